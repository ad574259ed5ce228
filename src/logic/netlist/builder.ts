import { errorAt, InputError, type Source } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { abridged, counted, withCommas } from '../../base/text.js';
import { KIND, linked, type Netlist } from './netlist.js';

const UNDRIVEN = 255;
const MAX_NAMED = 8;

/**
 * Collects a netlist in any order, and checks it. Nets go by the numbers that `net` gives. Every `offset` is a place in
 * the source for errors to point at; a netlist that is built by a program has neither.
 */
export class NetlistBuilder {
  private readonly source: Source | undefined;
  private readonly numbers = new Map<string, number>();
  private readonly names: string[] = [];
  /** By net: its driver's kind, where that driver's pins start and end in `pins`, and where the net is driven or else first named. */
  private readonly kinds: number[] = [];
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];
  private readonly offsets: number[] = [];
  private readonly pins: number[] = [];
  /** The driven nets, in the order of their drivers. */
  private readonly driven: number[] = [];
  private readonly outputs = new Map<string, number>();
  private readonly warnings: string[] = [];
  private readonly marks = new Map<number, number>();

  constructor(source?: Source) {
    this.source = source;
  }

  /** The net of this name, which is added if it is new. */
  net(name: string, offset = 0): number {
    let net = this.numbers.get(name);
    if (net !== undefined) return net;
    net = this.names.push(name) - 1;
    this.numbers.set(name, net);
    this.kinds.push(UNDRIVEN);
    this.starts.push(0);
    this.ends.push(0);
    this.offsets.push(offset);
    if (net >= LIMITS.nets) throw this.error(net, `a netlist may have at most ${withCommas(LIMITS.nets)} nets`);
    return net;
  }

  /** Drives a net from an input, a flip-flop or a gate, and returns the net. */
  drive(net: number, kind: number, operands: readonly number[] = [], offset = 0): number {
    const earlier = this.offsets[net];
    this.offsets[net] = offset;
    if (this.kinds[net] !== UNDRIVEN) {
      const first = this.source && `; it is first driven on line ${errorAt(this.source, earlier, 1, '').place?.line}`;
      throw this.error(net, `the net ${this.names[net]} is driven twice${first ?? ''}`);
    }
    this.kinds[net] = kind;
    this.starts[net] = this.pins.length;
    for (let at = 0; at < operands.length; at++) this.pins.push(operands[at]);
    this.ends[net] = this.pins.length;
    this.driven.push(net);
    return net;
  }

  mark(net: number, marks: number): void {
    this.marks.set(net, marks);
  }

  isDriven(net: number): boolean {
    return this.kinds[net] !== UNDRIVEN;
  }

  /** The net of this name, if anything has named it. */
  find(name: string): number | undefined {
    return this.numbers.get(name);
  }

  output(net: number, name = this.names[net]): void {
    if (this.outputs.has(name)) this.warn(`the output ${name} is listed twice, and counts once`);
    this.outputs.set(name, net);
  }

  warn(warning: string): void {
    this.warnings.push(this.source ? `${this.source.name}: ${warning}` : warning);
  }

  warnOfInitialValues(flipFlops: number): void {
    this.warn(`the initial values are ignored (${counted(flipFlops, 'flip-flop')} with one)`);
  }

  finish(name: string): Netlist {
    const { kinds, starts, ends, pins } = this;
    const [inputs, flipFlops] = [KIND.input, KIND.flipFlop].map((kind) =>
      this.driven.filter((net) => kinds[net] === kind),
    );
    if (this.outputs.size + flipFlops.length === 0)
      throw new InputError(`${this.source?.name ?? name}: the netlist has no outputs`);
    const observed = [...flipFlops.map((net) => pins[starts[net]]), ...this.outputs.values()];
    const order = inputs.concat(flipFlops, this.withoutUndriven(this.sortedGates(), observed));

    const nodeOf = new Int32Array(kinds.length);
    for (let node = 0; node < order.length; node++) nodeOf[order[node]] = node;
    const nodeKinds = new Uint8Array(order.length + this.outputs.size).fill(KIND.output);
    const firstPin = new Int32Array(nodeKinds.length + 1);
    const drivers = new Int32Array(pins.length + this.outputs.size);
    let node = 0;
    let pin = 0;
    for (; node < order.length; firstPin[++node] = pin) {
      const net = order[node];
      nodeKinds[node] = kinds[net];
      for (let at = starts[net]; at < ends[net]; at++) drivers[pin++] = nodeOf[pins[at]];
    }
    for (const net of this.outputs.values()) {
      drivers[pin++] = nodeOf[net];
      firstPin[++node] = pin;
    }
    return linked({
      name,
      firstPin,
      kinds: nodeKinds,
      drivers: drivers.slice(0, pin),
      warnings: this.warnings,
      ...(this.marks.size > 0 && { marks: nodeKinds.map((_, at) => this.marks.get(order[at]) ?? 0) }),
      inputs: inputs.length,
      flipFlops: flipFlops.length,
      outputs: this.outputs.size,
      gates: order.length - inputs.length - flipFlops.length,
      names: order.map((net) => this.names[net]).concat([...this.outputs.keys()]),
    });
  }

  /** Each gate after those that drive it: depth first, with a stack of its own, since a chain may be very deep. */
  private sortedGates(): number[] {
    const { kinds, starts, ends, pins } = this;
    const NEW = 0;
    const OPEN = 1;
    const DONE = 2;
    const states = new Uint8Array(kinds.length);
    for (let net = 0; net < kinds.length; net++)
      if (kinds[net] <= KIND.flipFlop || kinds[net] === UNDRIVEN) states[net] = DONE;
    const next = new Int32Array(starts);
    const sorted: number[] = [];
    const stack: number[] = [];
    for (let root = 0; root < this.driven.length; root++) {
      if (states[this.driven[root]] === NEW) stack.push(this.driven[root]);
      while (stack.length > 0) {
        const net = stack[stack.length - 1];
        states[net] = OPEN;
        if (next[net] === ends[net]) {
          states[net] = DONE;
          sorted.push(stack.pop() as number);
          continue;
        }
        const driver = pins[next[net]++];
        if (states[driver] === OPEN) throw this.loopError(stack.slice(stack.indexOf(driver)));
        if (states[driver] === NEW) stack.push(driver);
      }
    }
    return sorted;
  }

  /** Each net of `loop` is driven from the next, and the last from the first. */
  private loopError(loop: readonly number[]): InputError {
    const [first] = loop;
    const path = [first, ...loop.toReversed()].slice(0, MAX_NAMED).map((net) => this.names[net]);
    const rest = loop.length < MAX_NAMED ? '' : ` -> ... (${counted(loop.length, 'gate')})`;
    return this.error(first, `the net ${this.names[first]} is in a combinational loop: ${path.join(' -> ')}${rest}`);
  }

  /** Leaves out the gates that depend on an undriven net, unless that is `observed`, which is an error. */
  private withoutUndriven(gates: number[], observed: readonly number[]): number[] {
    const { kinds, starts, ends, pins, names } = this;
    if (this.driven.length === kinds.length) return gates;
    const cause = Int32Array.from(kinds, (kind, net) => (kind === UNDRIVEN ? net : -1));
    for (const net of gates)
      for (let at = starts[net]; at < ends[net]; at++) cause[net] = Math.max(cause[net], cause[pins[at]]);
    const seen = observed.find((net) => cause[net] >= 0);
    if (seen !== undefined) throw this.error(cause[seen], `the net ${names[cause[seen]]} has no driver`);
    const kept = gates.filter((net) => cause[net] < 0);
    const undriven = names.filter((_, net) => kinds[net] === UNDRIVEN);
    const named = abridged(undriven, MAX_NAMED);
    const lost = counted(gates.length - kept.length, 'gate');
    this.warn(`nothing drives ${named}; no output depends on that, so the ${lost} behind it are left out`);
    return kept;
  }

  private error(net: number, reason: string): InputError {
    return this.source
      ? errorAt(this.source, this.offsets[net], this.names[net].length, reason)
      : new InputError(reason);
  }
}
