import type { Source } from '../../base/errors.js';
import { addTo } from '../../base/lists.js';
import type { BoxedLatch, ClockSource, Design, SequentialCell, StateCell, Variable } from './design.js';
import type { Driver } from './driver.js';
import { KIND, type Netlist, STORED } from './netlist.js';
import type { Wire } from './schematic.js';
import type { UnresolvedNetlist } from './unresolved.js';
import { bitsOf, isHidden, pathOf } from './yosys.js';
import { isSet, type YosysModule } from './yosys-design.js';

/** The attribute that a script gives each `reg` with a flip-flop, since its net may have other names too. */
export const REGISTER_ATTRIBUTE = 'bistlab_register';

/** A flattened module, and the circuit that was made of it and then finished. */
export interface ReadModule {
  readonly top: string;
  readonly module: YosysModule;
  readonly circuit: UnresolvedNetlist;
  /** The circuit's net for each of Yosys's bits. */
  readonly nets: ReadonlyMap<number, number>;
  readonly sources: readonly Source[];
}

/** The ports and the wires of a module, before its circuit is finished. */
export function wiresOf({ module, circuit, nets }: ReadModule): Wire[] {
  const outputs = new Map(circuit.outputs.map(({ name, net }) => [name, net]));
  const others = Object.entries(module.netnames).filter(
    ([name]) => !isHidden(name) && !Object.hasOwn(module.ports, name),
  );
  return [...Object.entries(module.ports), ...others].map(([name, bus]) => {
    const { bits, offset, upto } = bus;
    const direction = Object.hasOwn(module.ports, name) ? module.ports[name].direction : undefined;
    const last = offset + bits.length - 1;
    const netOf = (bit: (typeof bits)[number]) =>
      bit === '0' || bit === '1' ? circuit.constant(Number(bit)) : nets.get(bit as number);
    return {
      name: name.replace(/^\\/, ''),
      direction,
      range: last === 0 && offset === 0 ? undefined : upto ? [offset, last] : [last, offset],
      nets: bitsOf(name, bus).map((each) => (direction === 'output' ? outputs.get(each.name) : netOf(each.bit))),
    };
  });
}

/** Finds the ports and the flip-flops of a netlist in its Verilog. */
export function designOf(netlist: Netlist, read: ReadModule): Design {
  const { top, module, circuit, nets, sources } = read;
  const ports = Object.entries(module.ports).map(([name, bus]) => ({
    name: name.replace(/^\\/, ''),
    direction: bus.direction,
    bits: bitsOf(name, bus).map(({ bit, name }) => ({
      name,
      level: circuit.supplies.get(nets.get(bit as number) ?? -1),
    })),
  }));
  const escaped = new Set(sources.flatMap(({ text }) => Array.from(text.matchAll(/\\(\S+)/g), ([, name]) => name)));
  const clockOf = clockFinder(circuit);
  return {
    netlist,
    top,
    ports,
    cells: sequentialCells(circuit),
    registers: variables(read, clockOf),
    flipFlops: stateCells(circuit, clockOf),
    latches: boxedLatches(circuit, clockOf),
    escaped,
  };
}

type ClockOf = (clock: Driver['clock']) => ClockSource;

function clockFinder({ cells, clockOrigins, sourceOf, finalNames }: UnresolvedNetlist): ClockOf {
  const gates = new Map(cells.map((instance) => [instance.pins.get(instance.cell.clockGate?.output ?? ''), instance]));
  const sourceAt = (net: number, isInverted: boolean, outer: readonly number[]): ClockSource => {
    const { root, inverts } = clockOrigins.get(sourceOf[net]) ?? { root: sourceOf[net], inverts: false };
    const source = { net: finalNames[root], inverts: inverts !== isInverted };
    const { cell, pins, pinNets } = gates.get(root) ?? {};
    if (!cell?.clockGate || !pins || !pinNets || outer.includes(root)) return source;
    const clock = sourceAt(pins.get(cell.clockGate.clock) as number, false, [...outer, root]);
    const enables = Array.from(pinNets.values(), (pin) => finalNames[pin]);
    return { ...source, gate: { clock, enables, idleLevel: cell.clockGate.idleLevel } };
  };
  return (clock) => (clock ? sourceAt(clock.net, !clock.isRising, []) : { net: '', inverts: false });
}

function stateCells(
  { drivers, cells, controls, finalNames, sourceOf }: UnresolvedNetlist,
  clockOf: ClockOf,
): StateCell[] {
  const instances = new Map(cells.flatMap(({ name, states }) => states.map((net) => [net, name])));
  const forcing = new Map<number, StateCell['controls'][number][]>();
  for (const { stored, net, level, value } of controls)
    addTo(forcing, stored, { net: finalNames[sourceOf[net]], level, value });
  return drivers.flatMap((driver, net) => {
    if (driver?.kind !== KIND.flipFlop) return [];
    const stored = finalNames[net];
    const cell = instances.get(net) ?? stored.replace(STORED, '');
    return { cell, stored, clock: clockOf(driver.clock), controls: forcing.get(net) ?? [] };
  });
}

function boxedLatches({ instances, options, finalNames }: UnresolvedNetlist, clockOf: ClockOf): BoxedLatch[] {
  return instances.flatMap(({ name, type, pins }) => {
    const latch = options.liberty?.get(type)?.latch;
    const output = latch && pins.get(latch.output);
    const net = latch && pins.get(latch.enable);
    if (!latch || output === undefined || net === undefined || !pins.has(latch.data)) return [];
    const enable = clockOf({ net, isRising: latch.openLevel === 1 });
    return { cell: name, output: finalNames[output], data: `${name}.${latch.data}`, enable };
  });
}

function sequentialCells({ cells, finalNames }: UnresolvedNetlist): SequentialCell[] {
  const named = (pins: Iterable<[string, number]>) => Array.from(pins, ([pin, net]) => [pin, finalNames[net]] as const);
  return cells
    .filter(({ cell }) => cell.flipFlops.length > 0 && !cell.clockGate)
    .map(({ name, path = [name], cell, pins, pinNets }) => ({
      path,
      inputs: named(pinNets),
      outputs: named([...pins].filter(([pin]) => cell.functions.has(pin))),
    }));
}

function variables({ module, circuit, nets }: ReadModule, clockOf: ClockOf): Variable[] {
  const { drivers, finalNames, sourceOf } = circuit;
  const storing = new Map(circuit.controls.map(({ output, stored }) => [sourceOf[output], stored]));
  const inCells = circuit.cellOutputs();
  const isRegister = ([, { attributes }]: (typeof wires)[number]) => Number(isSet(attributes[REGISTER_ATTRIBUTE]));
  const wires: [string, YosysModule['netnames'][string]][] = Object.entries(module.netnames).filter(
    ([name]) => !isHidden(name),
  );
  const found = new Map<number, Variable>();
  // The words of a memory have no attribute, and no other name.
  for (const [wire, bus] of wires.sort((one, other) => isRegister(other) - isRegister(one))) {
    for (const { bit, name: select } of bitsOf('', bus)) {
      const shown = nets.get(bit as number) ?? -1;
      const stored = storing.get(shown) ?? shown;
      if (drivers[stored]?.kind !== KIND.flipFlop || inCells.has(shown) || found.has(stored)) continue;
      found.set(stored, {
        path: pathOf(wire, bus.attributes),
        select,
        stored: finalNames[stored],
        shown: finalNames[drivers[shown] ? shown : stored],
        clock: clockOf(drivers[stored].clock),
      });
    }
  }
  return [...found.values()];
}
