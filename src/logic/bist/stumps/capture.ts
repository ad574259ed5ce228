import { InputError } from '../../../base/errors.js';
import { abridged } from '../../../base/text.js';
import { listOf } from '../../../sequences/binary.js';
import { GateList, operandsOf } from '../../netlist/gate-list.js';
import { KIND } from '../../netlist/netlist.js';
import { addCycle } from '../../scan/cycle.js';
import { Constants } from '../../scan/paths.js';
import { mayShowIn } from '../../scan/shift-faults.js';
import type { Layout } from './layout.js';

const MAX_NAMED = 8;

/** The nodes of a gate list that stand for one clock of the self-test. */
export interface Capture {
  /** By chain and place: the bit that a cell hands on in a shift, and the bit that it has after a capture. */
  readonly shown: readonly (readonly (number | undefined)[])[];
  readonly captured: readonly (readonly number[])[];
  /** By node of the logic that was asked for. */
  readonly values: ReadonlyMap<number, number>;
  readonly faults: Int32Array;
}

/** The node of each cell's bit before the clock, by chain and place, and that of each clock's pulse. */
export interface CaptureStart {
  readonly bits: readonly (readonly (number | undefined)[])[];
  readonly pulses: readonly number[];
}

export function addCapture(
  gates: GateList,
  layout: Layout,
  faults: Int32Array,
  { bits, pulses }: CaptureStart,
  asked: readonly number[] = [],
): Capture {
  const { logic, chains, held, overridden } = layout;
  const { clocks } = layout.insertion;
  const values = new Map([...held].map(([node, value]) => [node, gates.add(KIND.zero + value)]));
  for (const [at, { inputs, cells }] of chains.entries()) {
    for (const [place, { node }] of inputs.entries()) values.set(node, bits[at][place] as number);
    for (const [place, { node, inverts }] of cells.entries())
      values.set(node, gates.inverted(bits[at][inputs.length + place] as number, inverts));
  }
  const watched = chains.flatMap(({ cells, outputs }) => [
    ...cells.flatMap(({ shown }) => shown ?? []),
    ...outputs.flatMap((port) => port?.node ?? []),
  ]);
  const setup = {
    logic,
    clocks,
    overridden,
    latches: new Map(),
    outputs: [...watched, ...asked],
    chains: chains.map(({ cells }) => ({ stages: cells.map((cell) => ({ cell, elements: [cell] })) })),
  };
  const cycle = addCycle(gates, setup, faults, {
    values,
    pulses: new Map(clocks.map((name, at) => [name, pulses[at]])),
  });
  const before = (node: number) => cycle.outputs.get(node) as number;
  return {
    shown: chains.map(({ inputs, cells }, at) =>
      bits[at].map((bit, place) => {
        const shown = cells[place - inputs.length]?.shown;
        return shown === undefined ? bit : before(shown);
      }),
    ),
    captured: chains.map(({ inputs, cells, outputs }, at) => [
      ...inputs.map((_, place) => bits[at][place] as number),
      ...cells.map(({ node, inverts }) => gates.inverted(cycle.next.get(node) as number, inverts)),
      ...outputs.map((port) => (port ? before(port.node) : gates.add(KIND.zero))),
    ]),
    values: cycle.outputs,
    faults: cycle.faults,
  };
}

/** A capture in a gate list of its own, whose inputs are the columns of `loadedPatterns`. */
export function loadedCapture(
  layout: Layout,
  faults: Int32Array,
  asked?: readonly number[],
): Capture & { gates: GateList } {
  const { logic, chains } = layout;
  const clocks = layout.insertion.clocks.length;
  const gates = new GateList(logic.inputs + (clocks > 1 ? clocks : 0));
  const bits = chains.map(({ inputs, cells }) => [
    ...inputs.map(({ node }) => node),
    ...cells.map(({ node, inverts }) => gates.inverted(node, inverts)),
  ]);
  const pulses = clocks > 1 ? listOf(clocks, (at) => logic.inputs + at) : [gates.add(KIND.one)];
  return { ...addCapture(gates, layout, faults, { bits, pulses }, asked), gates };
}

/** By fault: whether it can change the bits that are shifted, as one on a flip-flop's output or on its reset can. */
export function spoilsShifting(layout: Layout, faults: Int32Array): boolean[] {
  const { gates, shown, faults: standIns } = loadedCapture(layout, faults);
  return Array.from(standIns, mayShowIn(gates.finish('shift', shown.flat() as number[])));
}

/** Refuses a circuit in which a chain could capture a clock or an X. */
export function checkNoUnknowns(layout: Layout): void {
  const { logic, chains, outsiders, insertion } = layout;
  const cone = new Set(
    chains.flatMap(({ cells, outputs }) => [
      ...cells.flatMap(({ data, clock }) => [data, ...clock.gates.flat()]),
      ...outputs.flatMap((port) => port?.node ?? []),
    ]),
  );
  for (const node of cone) for (const driver of operandsOf(logic, node)) cone.add(driver);
  const sources = [...cone].filter((node) => operandsOf(logic, node).length === 0);
  const clock = sources.find((node) => node < logic.inputs && insertion.clocks.includes(logic.names[node]));
  if (clock !== undefined)
    throw new InputError(
      `the clock ${logic.names[clock]} is also data, which changes as it is captured and would spoil the signature`,
    );

  const { gates, captured, values } = loadedCapture(layout, new Int32Array(0), sources);
  const netlist = gates.finish('capture', captured.flat());
  const reaching = new Constants(netlist, new Map()).sourcesOf(captured.flat());
  const unknown = new Set(reaching.filter((node) => node >= netlist.inputs));
  if (unknown.size === 0) return;
  const culprits = sources.filter((node) => unknown.has(values.get(node) as number));
  const names = [...new Set(culprits.map((node) => outsiders.get(node) ?? `the net ${logic.names[node]}`))];
  const named = abridged(names, MAX_NAMED);
  throw new InputError(
    `an X from ${named} would reach the MISR and spoil the signature; put what is outside the chains outside the circuit too, so that its pins become ports`,
  );
}
