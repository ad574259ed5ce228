import { errorAt, InputError, lineStarts, type Source } from '../../base/errors.js';
import { abridged, counted } from '../../base/text.js';
import { NetlistBuilder } from './builder.js';
import { type ClockOrigin, ClockTree, ignoreGatingLatches } from './clock.js';
import { type AsynchronousControl, type CellInstance, type Driver, type Instance, WIRE } from './driver.js';
import { KIND, MARK, type Netlist } from './netlist.js';
import type { ReadOptions } from './options.js';

const MAX_NAMED = 4;

/**
 * A circuit as richer formats describe it, with clock nets, nets of several names and nets of none. `finish` makes a
 * netlist of it. An offset counts through all the sources, with one character between each and the next.
 */
export class UnresolvedNetlist {
  /** By net. */
  readonly names: (string | undefined)[] = [];
  readonly drivers: (Driver | undefined)[] = [];
  readonly offsets: number[] = [];
  outputs: { readonly name: string; net: number }[] = [];
  /** The nets that the file declares as clocks. */
  readonly clocks = new Set<number>();
  readonly controls: AsynchronousControl[] = [];
  readonly warnings: string[] = [];
  /** The library cells, black boxes and fillers, as the file connects them. */
  readonly instances: Instance[] = [];
  /** The library cells that have logic. */
  readonly cells: CellInstance[] = [];
  /** The nets on power pins, each with its value. */
  readonly supplies = new Map<number, number>();
  /** The nets of `inout` ports, each with its port. One may be a supply, or be left unused. */
  readonly inouts = new Map<number, string>();
  /** Set by `finish`: the net that each is another name for, or else itself; and the name that each has in the netlist. */
  sourceOf: ArrayLike<number> = [];
  finalNames: readonly string[] = [];
  /** Also set by `finish`: the origin of each net that carries a clock. */
  clockOrigins: ReadonlyMap<number, ClockOrigin> = new Map();
  /** The flip-flops to which the file gives an initial 0 or 1. */
  initialised = 0;
  private readonly sources: readonly Source[];
  private readonly driven: number[] = [];
  private readonly constants: number[] = [];
  private unknown: number | undefined;

  constructor(
    sources: readonly Source[],
    readonly options: ReadOptions = {},
  ) {
    this.sources = sources;
  }

  net(name: string | undefined, offset: number): number {
    this.offsets.push(offset);
    this.drivers.push(undefined);
    return this.names.push(name) - 1;
  }

  drive(net: number, driver: Driver): void {
    const first = this.drivers[net];
    if (first) {
      const earlier = Math.min(first.offset, driver.offset);
      const later = Math.max(first.offset, driver.offset);
      const [there, here] = [earlier, later].map((offset) => this.error(offset, '').place);
      const where = `line ${there?.line}${there?.file === here?.file ? '' : ` of ${there?.file}`}`;
      const hint = earlier === later ? '' : `; it is first driven on ${where}`;
      throw this.error(later, `the net ${this.nameOf(net)} is driven twice${hint}`);
    }
    this.drivers[net] = driver;
    this.driven.push(net);
  }

  /** Adds a gate on a net without a name, and returns the net. */
  gate(kind: number, operands: number[], offset: number): number {
    const net = this.net(undefined, offset);
    this.drive(net, { kind, operands, offset });
    return net;
  }

  /** Drives a net from a latch or the like. */
  driveUnsupported(net: number, unsupported: string, offset: number): void {
    this.drive(net, { kind: KIND.zero, operands: [], offset, unsupported });
  }

  constant(value: number): number {
    this.constants[value] ??= this.gate(KIND.zero + value, [], 0);
    return this.constants[value];
  }

  /** 0 or 1 for a net from `constant`, and otherwise -1. */
  constantOf(net: number): number {
    return this.constants.indexOf(net);
  }

  /** The nets that the library cells drive. */
  cellOutputs(): Set<number | undefined> {
    return new Set(this.cells.flatMap(({ cell, pins }) => [...cell.functions.keys()].map((pin) => pins.get(pin))));
  }

  /** The constant x of a mapped netlist. */
  unknownConstant(): number {
    if (this.unknown === undefined) {
      this.unknown = this.net(undefined, 0);
      this.drive(this.unknown, { kind: KIND.zero, operands: [], offset: 0, marks: MARK.unknown | MARK.inner });
    }
    return this.unknown;
  }

  isUnknownConstant(net: number): boolean {
    return net === this.unknown;
  }

  /** For messages. A net without a name goes by that of a net which it feeds. */
  nameOf(net: number): string {
    return this.names[net] ?? this.completeNames()[net];
  }

  error(offset: number, reason: string): InputError {
    let at = 0;
    let rest = offset;
    while (at < this.sources.length - 1 && rest > this.sources[at].text.length)
      rest -= this.sources[at++].text.length + 1;
    const source = this.sources[at];
    return errorAt(source, rest, source.text.slice(rest, rest + 100).search(/[\s;]|$/), reason);
  }

  /** An error for which no line is to blame. */
  wholeError(reason: string): InputError {
    return new InputError(`${this.sources[0].name}: ${reason}`);
  }

  finish(name: string): Netlist {
    for (const net of this.inouts.keys()) if (this.drivers[net] && !this.isTie(net)) throw this.inoutError(net);
    this.joinWires();
    this.tieSupplies();
    if (this.cells.length > 0) this.dropOpenOutputs();
    const live = this.removeDead();
    for (const net of this.inouts.keys()) if (live.has(net) && !this.drivers[net]) throw this.inoutError(net);
    if (this.options.scan) ignoreGatingLatches(this);
    for (const [net, driver] of this.drivers.entries()) {
      if (!driver?.unsupported) continue;
      const reason = `the net ${this.nameOf(net)} is driven by ${driver.unsupported}`;
      throw this.error(driver.offset, `${reason}; only gates and edge-triggered flip-flops are supported`);
    }
    const idealised = this.removeClocks();
    const names = this.completeNames();
    this.finalNames = names;
    const joined = { name: this.sources[0].name, text: this.sources.map(({ text }) => text).join('\n') };
    const builder = new NetlistBuilder(joined);
    const built = (net: number) => builder.net(names[net], this.offsets[net]);
    for (const warning of this.warnings) builder.warn(warning);
    if (this.initialised > 0) builder.warnOfInitialValues(this.initialised);
    try {
      for (const net of this.driven) {
        const driver = this.drivers[net];
        if (driver) builder.drive(built(net), driver.kind, driver.operands.map(built), driver.offset);
        if (driver?.marks) builder.mark(built(net), driver.marks);
      }
      for (const output of this.outputs) builder.output(built(output.net), output.name);
      return { ...builder.finish(name), ...(idealised.length > 0 && { idealised }) };
    } catch (error) {
      if (!(error instanceof InputError) || !error.place) throw error;
      throw this.error(lineStarts(joined)[error.place.line - 1] + error.place.column - 1, error.reason);
    }
  }

  private isTie(net: number): boolean {
    const driver = this.drivers[net];
    return this.supplies.has(net) && (driver?.kind === KIND.zero || driver?.kind === KIND.one);
  }

  private inoutError(net: number): InputError {
    return this.error(this.offsets[net], `the port ${this.inouts.get(net)} is an inout; tri-states are not supported`);
  }

  /** A supply is no input. It is a constant if a signal pin is tied to it, and otherwise it is dead. */
  private tieSupplies(): void {
    for (const [pin, level] of this.supplies) {
      const net = this.sourceOf[pin];
      const driver = this.drivers[net];
      this.supplies.set(net, level);
      if (driver && driver.kind !== KIND.input) continue;
      if (!driver) this.driven.push(net);
      this.drivers[net] = { kind: KIND.zero + level, operands: [], offset: this.offsets[net], marks: MARK.extra };
    }
  }

  /** Synthesis leaves the outputs that a design does not use at x, or open. No tester can expect a value of them. */
  private dropOpenOutputs(): void {
    const isOpen = ({ net }: { net: number }) => !this.drivers[net] || net === this.unknown;
    const open = this.outputs.filter(isOpen).map(({ name }) => name);
    if (open.length === 0) return;
    this.outputs = this.outputs.filter((output) => !isOpen(output));
    const names = abridged(open, MAX_NAMED);
    this.warnings.push(`no cell drives ${counted(open.length, 'output')}, which will not be checked: ${names}`);
  }

  /** Refuses all but one plain clock, unless the netlist is for full scan. Returns what that passes over. */
  private removeClocks(): string[] {
    const tree = new ClockTree(this);
    const irregularities = tree.irregularities();
    const pulsed = this.drivers.find((driver) => driver?.refusal);
    if (pulsed) {
      const error = () => this.error(pulsed.offset, pulsed.refusal as string);
      irregularities.unshift({ kind: 'asynchronous controls that can pulse', error });
    }
    if (irregularities.length > 0 && !this.options.scan) throw irregularities[0].error();
    this.clockOrigins = tree.origins;
    tree.remove();
    return irregularities.map(({ kind }) => kind);
  }

  /** Makes all that reads a wire read its source, which takes over the wire's name if it has none. */
  private joinWires(): void {
    const { drivers, names } = this;
    const sourceOf = Int32Array.from(drivers, (_, net) => net);
    for (const start of this.driven) {
      const path = new Set<number>();
      let net = start;
      for (let wire = drivers[net]; wire?.kind === WIRE; wire = drivers[net]) {
        // A ring of wires is left to be reported as the loop that it is.
        if (path.has(net)) wire.kind = KIND.buffer;
        else {
          path.add(net);
          net = sourceOf[wire.operands[0]];
        }
      }
      const source = sourceOf[net];
      for (const wire of [...path].reverse().filter((each) => each !== source)) {
        if (this.constantOf(source) < 0 && source !== this.unknown) names[source] ??= names[wire];
        if (this.clocks.delete(wire)) this.clocks.add(source);
        if (drivers[wire]?.isKept && drivers[source]) drivers[source].isKept = true;
        [sourceOf[wire], drivers[wire], names[wire]] = [source, undefined, undefined];
      }
    }
    for (const [net, driver] of drivers.entries()) {
      if (!driver) continue;
      const clock = driver.clock && { ...driver.clock, net: sourceOf[driver.clock.net] };
      const gatedClock = driver.gatedClock === undefined ? undefined : sourceOf[driver.gatedClock];
      drivers[net] = { ...driver, clock, gatedClock, operands: driver.operands.map((operand) => sourceOf[operand]) };
    }
    this.sourceOf = sourceOf;
    for (const output of this.outputs) output.net = sourceOf[output.net];
  }

  /** Returns the nets that are left. */
  private removeDead(): Set<number> {
    const { drivers } = this;
    const kept = this.driven.filter((net) => drivers[net]?.isKept || drivers[net]?.kind === KIND.input);
    const live = new Set([...kept, ...this.outputs.map(({ net }) => net)]);
    for (const net of live) {
      const driver = drivers[net];
      for (const operand of driver?.operands ?? []) live.add(operand);
      if (driver?.clock) live.add(driver.clock.net);
      if (driver?.gatedClock !== undefined) live.add(driver.gatedClock);
    }
    for (const net of this.driven) if (!live.has(net)) drivers[net] = undefined;
    return live;
  }

  /** A name of its own for every net. Those without are called after the nearest named net that they feed, as `q~1`. */
  private completeNames(): string[] {
    const names: string[] = new Array(this.names.length);
    const taken = new Set(this.names);
    const counts = new Map<string, number>();
    const fresh = (base: string) => {
      let count = counts.get(base) ?? 0;
      while (taken.has(`${base}~${++count}`));
      counts.set(base, count);
      taken.add(`${base}~${count}`);
      return `${base}~${count}`;
    };
    const bases = new Map<number, string>();
    const used = new Set<string>();
    for (const [net, name] of this.names.entries()) {
      if (name === undefined) continue;
      names[net] = used.has(name) ? fresh(name) : name;
      used.add(name);
      bases.set(net, name.replace(/(?<=.)~.*/, ''));
    }
    for (const value of [0, 1]) if (value in this.constants) names[this.constants[value]] = fresh(`constant${value}`);
    for (const [net, base] of bases) {
      names[net] ??= fresh(base);
      for (const operand of this.drivers[net]?.operands ?? []) if (!bases.has(operand)) bases.set(operand, base);
    }
    return Array.from(names, (name) => name ?? fresh('net'));
  }
}
