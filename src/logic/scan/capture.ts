import { GateList } from '../netlist/gate-list.js';
import { columnNames, KIND, MARK, type Netlist } from '../netlist/netlist.js';
import { addCycle, addFastCycles } from './cycle.js';
import type { Element, ScanSetup } from './setup.js';

/** The cycle between a load and an unload, as a combinational netlist with a stand-in for each fault. */
export interface CaptureModel {
  /** Its inputs are the columns. Its outputs are the ports, and then what each stage unloads, chain by chain. */
  readonly netlist: Netlist;
  readonly faults: Int32Array;
  readonly columns: readonly string[];
  /** By column: the node with the value that a tester applies, which obeys the rules of the test. */
  readonly applied: readonly number[];
}

/** The inputs other than clocks, the scan cells chain by chain, and the clocks. */
export function captureColumns({ logic, inputs, chains, clocks }: ScanSetup): string[] {
  const names = columnNames(logic);
  const cells = chains.flatMap(({ stages }) => stages.map(({ cell }) => cell.node));
  return [...[...inputs, ...cells].map((node) => names[node]), ...clocks];
}

export function captureModel(setup: ScanSetup, faults: Int32Array): CaptureModel {
  const { logic, inputs, clocks, chains, shifting, rivals } = setup;
  // Shifting is not meant to work at speed.
  const held = logic.transitions ? new Map([...setup.held, [setup.scanEnable, 0]]) : setup.held;
  const stages = chains.flatMap((chain) => chain.stages);
  const columns = captureColumns(setup);
  const gates = new GateList(columns.length);
  /** Of several that are 1, only the first stays so. */
  const onlyOne = (nodes: readonly number[]) =>
    nodes.map((node, at) => (at > 0 ? gates.add(KIND.and, [node, gates.add(KIND.nor, nodes.slice(0, at))]) : node));

  const values = new Map(
    inputs.map((node, column) => [node, held.has(node) ? gates.add(KIND.zero + Number(held.get(node))) : column]),
  );
  const active = onlyOne(
    rivals.map((node) => gates.inverted(values.get(node) as number, shifting.get(node) as number)),
  );
  for (const [at, node] of rivals.entries()) values.set(node, gates.inverted(active[at], shifting.get(node) as number));
  for (const [at, { cell, elements }] of stages.entries())
    for (const { node, inverts } of elements)
      values.set(node, gates.inverted(inputs.length + at, inverts ^ cell.inverts));
  // With one clock at a time, no result depends on the skew between two.
  const pulses = onlyOne(clocks.map((_, at) => inputs.length + stages.length + at));
  const add = logic.transitions ? addFastCycles : addCycle;
  const cycle = add(gates, setup, faults, {
    values,
    pulses: new Map(clocks.map((name, at) => [name, pulses[at]])),
  });
  for (const node of cycle.hidden) gates.mark(gates.add(KIND.buffer, [node]), MARK.boxed);

  const unloaded = chains.flatMap((chain) =>
    chain.stages.map(({ elements }) => {
      const { node, inverts } = elements.at(-1) as Element;
      return gates.inverted(cycle.next.get(node) as number, inverts ^ chain.inverts);
    }),
  );
  return {
    netlist: gates.finish(logic.name, [...cycle.outputs.values(), ...unloaded]),
    faults: cycle.faults,
    columns,
    applied: [
      ...[...inputs, ...stages.map(({ cell }) => cell.node)].map((node) => values.get(node) as number),
      ...pulses,
    ],
  };
}
