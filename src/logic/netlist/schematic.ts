import { grouped } from '../../base/lists.js';
import { claimName } from '../../base/verilog-names.js';
import type { LibraryCell } from '../liberty/cell.js';
import { type Driver, type Instance, WIRE } from './driver.js';
import { operandsOf } from './gate-list.js';
import { firstOutput, KIND, MARK, type Netlist } from './netlist.js';
import type { UnresolvedNetlist } from './unresolved.js';

/** A port or a wire. Several may hold one net, and the first of them names it. */
export interface Wire {
  readonly name: string;
  readonly direction?: 'input' | 'output' | 'inout';
  /** Left out for a single bit. */
  readonly range?: readonly [left: number, right: number];
  /** From the left. Undefined for a bit that nothing drives. */
  readonly nets: readonly (number | undefined)[];
}

/** A flat circuit that has been read but not yet resolved, so that it is still as its file has it. */
export interface OpenNetlist {
  readonly top: string;
  readonly circuit: UnresolvedNetlist;
  /** Where the file declares them. */
  wires?(): Wire[];
  finish(): Netlist;
}

/** An instance of a library cell, a black box or a filler. */
export interface Part extends Pick<Instance, 'name' | 'parameters'> {
  type: string;
  /** Left out for a black box. */
  cell?: LibraryCell;
  pins: Map<string, number>;
}

/** A flip-flop that is no library cell. */
export interface PlainFlipFlop {
  readonly output: number;
  data: number;
  clock?: { net: number; readonly isRising: boolean };
  /** While `net` is at `level`, the flip-flop is `value`. The first has priority. */
  readonly controls: { net: number; readonly level: number; readonly value: number }[];
}

/** A circuit to edit and to write as Verilog: all its cells, gates and names, with its clocks and supplies. */
export interface Schematic {
  readonly top: string;
  /** By net. */
  readonly names: (string | undefined)[];
  /** The ports, in their order, and then the wires. */
  readonly wires: Wire[];
  readonly parts: Part[];
  readonly gates: Map<number, Pick<Driver, 'kind' | 'operands'>>;
  readonly flipFlops: PlainFlipFlop[];
  /** The nets that are a constant x. */
  readonly unknown: Set<number>;
  readonly supplies: ReadonlyMap<number, number>;
  readonly warnings: readonly string[];
  /** The circuit as it was read, which no edit changes. Without `circuit`, a net has the number of its node. */
  readonly given: { readonly netlist: Netlist; readonly circuit?: UnresolvedNetlist };
}

/** Finishes the netlist on the way, which refuses what no command could read. */
export function schematicOf({ top, circuit, wires: declared, finish }: OpenNetlist): Schematic {
  const wires = declared?.() ?? portsOf(circuit);
  const names = [...circuit.names];
  const supplies = new Map(circuit.supplies);
  const drivers = circuit.drivers.map((driver) => driver && { ...driver });
  const controls = grouped(circuit.controls, ({ stored }) => stored);
  const netlist = finish();
  const { warnings } = netlist;

  // In JSON and BLIF an instance may go by the net that it drives, which Verilog does not allow.
  const netNames = new Set([...names, ...wires.map(({ name }) => name)]);
  const taken = new Set([...netNames, ...circuit.instances.map(({ name }) => name)]);
  const parts = circuit.instances.map(({ name: own, type, pins, parameters }) => {
    const name = netNames.has(own) ? claimName(taken, `${own}_cell`) : own;
    const cell = circuit.options.blackBoxes?.includes(type) ? undefined : circuit.options.liberty?.get(type);
    return { name, type, cell, pins: new Map(pins), parameters };
  });
  const ofCells = circuit.cellOutputs();
  const gates: Schematic['gates'] = new Map();
  const flipFlops: PlainFlipFlop[] = [];
  const unknown = new Set<number>();
  for (const [net, driver] of drivers.entries()) {
    if (circuit.isUnknownConstant(net)) unknown.add(net);
    if (!driver || driver.kind === KIND.input || ofCells.has(net) || (driver.marks ?? 0) & ~MARK.extra) continue;
    const { kind, operands, offset, unsupported, clock, data = operands[0] } = driver;
    const isLive = circuit.drivers[net] !== undefined;
    const own = controls.get(net) ?? [];
    if (isLive && (unsupported || own.some(({ role }) => role === 'load'))) {
      const what = unsupported ?? 'a flip-flop with an asynchronous load';
      throw circuit.error(offset, `${circuit.nameOf(net)} is ${what}; map the design to a cell library first`);
    }
    if (kind !== KIND.flipFlop && !unsupported) gates.set(net, { kind: kind === WIRE ? KIND.buffer : kind, operands });
    if (kind !== KIND.flipFlop || !isLive) continue;
    const forcing = own.map(({ net, level, value }) => ({ net, level, value }));
    flipFlops.push({ output: own[0]?.output ?? net, data, clock: clock && { ...clock }, controls: forcing });
  }
  // These gates only stood for the asynchronous controls, and for the pins that a constant ties.
  for (const { output } of flipFlops) gates.delete(output);
  if (declared) {
    const isDeclared = new Set(wires.flatMap(({ nets }) => nets));
    for (const net of names.keys()) if (!isDeclared.has(net)) names[net] = undefined;
  }
  return { top, names, wires, parts, gates, flipFlops, unknown, supplies, warnings, given: { netlist, circuit } };
}

function portsOf({ drivers, names, clocks, outputs }: UnresolvedNetlist): Wire[] {
  const inputs = [...drivers.keys()].filter((net) =>
    drivers[net] ? drivers[net].kind === KIND.input : clocks.has(net),
  );
  return scalarPorts(
    inputs.map((net) => ({ name: names[net] as string, net })),
    outputs,
  );
}

/** An output that is also an input gets a name of its own. */
function scalarPorts(...[inputs, outputs]: readonly (readonly { name: string; net: number }[])[]): Wire[] {
  const taken = new Set(inputs.map(({ name }) => name));
  return [
    ...inputs.map(({ name, net }): Wire => ({ name, direction: 'input', nets: [net] })),
    ...outputs.map(
      ({ name, net }): Wire => ({ name: taken.has(name) ? `${name}_PO` : name, direction: 'output', nets: [net] }),
    ),
  ];
}

/** For the formats that have only gates and flip-flops without a clock. */
export function plainSchematic(netlist: Netlist, top: string): Schematic {
  const { kinds, names, inputs, warnings } = netlist;
  const end = firstOutput(netlist);
  const gates: Schematic['gates'] = new Map();
  const flipFlops: PlainFlipFlop[] = [];
  for (let node = inputs; node < end; node++) {
    const operands = operandsOf(netlist, node);
    if (kinds[node] === KIND.flipFlop) flipFlops.push({ output: node, data: operands[0], controls: [] });
    else gates.set(node, { kind: kinds[node], operands });
  }
  const wires = scalarPorts(
    names.slice(0, inputs).map((name, net) => ({ name, net })),
    names.slice(end).map((name, at) => ({ name, net: operandsOf(netlist, end + at)[0] })),
  );
  return {
    top,
    names: names.slice(0, end),
    wires,
    parts: [],
    gates,
    flipFlops,
    unknown: new Set(),
    supplies: new Map(),
    warnings,
    given: { netlist },
  };
}
