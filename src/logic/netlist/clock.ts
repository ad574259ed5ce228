import type { InputError } from '../../base/errors.js';
import { addTo } from '../../base/lists.js';
import { option } from '../../base/options.js';
import type { Driver } from './driver.js';
import { KIND, MARK } from './netlist.js';

/** The part of an unresolved netlist that concerns its clocks. */
interface ClockedCircuit {
  readonly drivers: (Driver | undefined)[];
  readonly offsets: readonly number[];
  readonly outputs: readonly { readonly name: string; readonly net: number }[];
  readonly clocks: ReadonlySet<number>;
  nameOf(net: number): string;
  error(offset: number, reason: string): InputError;
}

/** The net that a clock repeats through buffers and inverters. */
export interface ClockOrigin {
  readonly root: number;
  readonly inverts: boolean;
}

/** A way in which a circuit differs from one with a single clock. */
export interface Irregularity {
  /** In a few words, such as "several clocks". */
  readonly kind: string;
  error(): InputError;
}

const isRepeater = (driver?: Driver): driver is Driver =>
  (driver?.kind === KIND.buffer || driver?.kind === KIND.not) && driver.operands.length === 1;

/** The clocks of a circuit, with the buffers, inverters and clock gates that carry them. */
export class ClockTree {
  /** For each net of the tree. */
  readonly origins = new Map<number, ClockOrigin>();

  constructor(private readonly circuit: ClockedCircuit) {
    const { drivers } = circuit;
    const repeaters = new Map<number, number[]>();
    const sinks = [...circuit.clocks];
    for (const [net, driver] of drivers.entries()) {
      if (driver?.clock) sinks.push(driver.clock.net);
      if (driver?.gatedClock !== undefined) sinks.push(net, driver.gatedClock);
      if (isRepeater(driver)) addTo(repeaters, driver.operands[0], net);
    }
    const feeding = new Set(sinks);
    for (const net of feeding) {
      const driver = drivers[net];
      if (isRepeater(driver)) feeding.add(driver.operands[0]);
      else this.origins.set(net, { root: net, inverts: false });
    }
    // A flip-flop or a gate that makes a clock may have data among its other loads.
    for (const [net, { root, inverts }] of this.origins) {
      for (const next of repeaters.get(net) ?? [])
        if (feeding.has(next) || !this.isLogic(root))
          this.origins.set(next, { root, inverts: inverts !== (drivers[next]?.kind === KIND.not) });
    }
  }

  isInput(net: number): boolean {
    const driver = this.circuit.drivers[net];
    return driver ? driver.kind === KIND.input : this.circuit.clocks.has(net);
  }

  /** Whether a root is more than a clock: a gate or a flip-flop of the circuit, or the output of a black box. */
  private isLogic(root: number): boolean {
    const driver = this.circuit.drivers[root];
    return driver !== undefined && driver.kind !== KIND.input && driver.gatedClock === undefined;
  }

  /** The first of each kind. There is none if all flip-flops take one edge of one input, which feeds nothing else. */
  irregularities(): Irregularity[] {
    const { circuit, origins } = this;
    const { drivers } = circuit;
    const found = new Map<string, Irregularity>();
    const note = (kind: string, offset: number, reason: () => string) => {
      const error = () => circuit.error(offset, `${reason()}, except with ${option('scan')}`);
      if (!found.has(kind)) found.set(kind, { kind, error });
    };
    let first: { root: number; isRising: boolean; net: number } | undefined;
    for (const [net, driver] of drivers.entries()) {
      if (!driver?.clock) continue;
      const { clock, offset } = driver;
      const flipFlop = () => `the flip-flop ${circuit.nameOf(net)}`;
      const origin = origins.get(clock.net);
      if (origin && !drivers[origin.root] && !this.isInput(origin.root))
        throw circuit.error(offset, `${flipFlop()} is clocked by ${circuit.nameOf(origin.root)}, which has no driver`);
      if (!origin || !this.isInput(origin.root)) {
        const why = 'which is no input; a gated or divided clock is not supported';
        note(
          'gated or divided clocks',
          offset,
          () => `${flipFlop()} is clocked by ${circuit.nameOf(clock.net)}, ${why}`,
        );
        continue;
      }
      const isRising = clock.isRising !== origin.inverts;
      first ??= { root: origin.root, isRising, net };
      const { root, net: other } = first;
      if (origin.root !== root)
        note('several clocks', offset, () => {
          const clocks = `${circuit.nameOf(origin.root)}, and ${circuit.nameOf(other)} by ${circuit.nameOf(root)}`;
          return `${flipFlop()} is clocked by ${clocks}; only one clock is supported`;
        });
      else if (isRising !== first.isRising)
        note('both edges of a clock', offset, () => {
          const edge = `${isRising ? 'rising' : 'falling'} edge of ${circuit.nameOf(root)}`;
          return `${flipFlop()} takes the ${edge}, and ${circuit.nameOf(other)} the other; only one edge is supported`;
        });
    }
    for (const { net, offset, reader } of this.reads()) {
      const { root } = origins.get(net) as ClockOrigin;
      if (this.isLogic(root)) continue;
      const reason = () => `the clock ${circuit.nameOf(root)} also feeds ${reader()}; it may only clock flip-flops`;
      note('a clock that also feeds logic', offset, reason);
    }
    return [...found.values()];
  }

  /** Where something outside the tree takes one of its nets as data. */
  private *reads(): Iterable<{ net: number; offset: number; reader(): string }> {
    const { circuit, origins } = this;
    for (const [reader, driver] of circuit.drivers.entries()) {
      if (!driver || (origins.has(reader) && isRepeater(driver))) continue;
      for (const net of driver.operands)
        if (origins.has(net)) yield { net, offset: driver.offset, reader: () => `the net ${circuit.nameOf(reader)}` };
    }
    for (const { net, name } of circuit.outputs)
      if (origins.has(net)) yield { net, offset: circuit.offsets[net], reader: () => `the output ${name}` };
  }

  /** Takes out the nets that only carry a clock. */
  remove(): void {
    const { drivers } = this.circuit;
    const kept = new Set(Array.from(this.reads(), ({ net }) => net));
    for (const net of kept) if (isRepeater(drivers[net])) kept.add(drivers[net].operands[0]);
    const spare = [...this.origins].filter(
      ([net, { root }]) => !kept.has(net) && !(net === root && this.isLogic(root)),
    );
    for (const [net] of spare) drivers[net] = undefined;
  }
}

/** Makes constants of the latches that only gate clocks, which full scan passes over like the gates themselves. */
export function ignoreGatingLatches({ drivers, outputs }: ClockedCircuit): void {
  if (!drivers.some((driver) => driver?.unsupported === 'a latch')) return;
  const behind = (nets: readonly number[]) => {
    const cone = new Set(nets);
    for (const net of cone) for (const operand of drivers[net]?.operands ?? []) cone.add(operand);
    return cone;
  };
  const flipFlops = drivers.flatMap((driver) => (driver?.kind === KIND.flipFlop ? driver : []));
  const data = behind([...outputs.map(({ net }) => net), ...flipFlops.flatMap(({ operands }) => operands)]);
  for (const net of behind(flipFlops.flatMap(({ clock }) => clock?.net ?? []))) {
    const driver = drivers[net];
    if (driver?.unsupported === 'a latch' && !data.has(net))
      drivers[net] = { kind: KIND.zero, operands: [], offset: driver.offset, marks: MARK.extra };
  }
}
