import { InputError } from '../../../base/errors.js';
import { grouped } from '../../../base/lists.js';
import type { CellLibrary } from '../../liberty/cell.js';
import { cellLogic } from '../../netlist/cell-logic.js';
import type { CellInstance } from '../../netlist/driver.js';
import { operandsOf } from '../../netlist/gate-list.js';
import { firstOutput, type Netlist, scanned } from '../../netlist/netlist.js';
import type { Schematic, Wire } from '../../netlist/schematic.js';
import { stateOutput } from '../../scan/cell-choice.js';
import { insertChains, type PlacedCell, type ScanInsertion } from '../../scan/insert.js';
import type { Element } from '../../scan/setup.js';

/** A bit of one of the circuit's own ports, counted from the right, with its input or output of the logic. */
export interface PortBit {
  readonly port: Wire;
  readonly bit: number;
  readonly net?: number;
  readonly node: number;
}

/** One of the circuit's flip-flops. The next cell reads its bit from the node `shown`, if the logic has that net. */
export interface ScanCell extends Element {
  readonly shown?: number;
}

/** From the phase shifter on. An output cell without a port fills the chain up, and captures 0. */
export interface SelfTestChain {
  readonly inputs: readonly PortBit[];
  readonly cells: readonly ScanCell[];
  readonly outputs: readonly (PortBit | undefined)[];
}

/** The chains of a self-test, which are all of one length, laid over the circuit as it was given. */
export interface Layout {
  /** With its chains, and the ports that it had before them. */
  readonly schematic: Schematic;
  readonly ports: readonly Wire[];
  readonly insertion: ScanInsertion;
  /** The given circuit as full scan sees it. All nodes and pins here are its. */
  readonly logic: Netlist;
  readonly chains: readonly SelfTestChain[];
  readonly length: number;
  /** By input that is a reset, and by pin of a reset that test mode takes over: the value at which it does not act. */
  readonly held: ReadonlyMap<number, number>;
  readonly overridden: ReadonlyMap<number, number>;
  /** By node that a black box or a cell outside the chains drives: that instance. */
  readonly outsiders: ReadonlyMap<number, string>;
}

/** Inserts the chains into the schematic, and shares the ports' cells out among them. */
export function layOut(schematic: Schematic, count: number, library?: CellLibrary): Layout {
  const { netlist } = schematic.given;
  const ports = schematic.wires.filter(({ direction }) => direction);
  const inout = ports.find(({ direction }) => direction === 'inout');
  if (inout) throw new InputError(`the port ${inout.name} is an inout, which a self-test cannot pass through`);
  const given = new GivenCircuit(schematic);
  const { logic } = given;
  const { insertion, placed } = insertChains(schematic, count, library);
  const { clocks, resets, violations } = insertion;

  const bitsOf = (direction: Wire['direction']): PortBit[] =>
    ports
      .filter((port) => port.direction === direction)
      .flatMap((port) => port.nets.toReversed().map((net, bit) => ({ port, bit, net, node: given.node(net) ?? -1 })));
  const nameOf = ({ net }: PortBit) => schematic.names[net as number] as string;
  const read = bitsOf('input').filter((bit) => bit.node >= 0 && bit.node < netlist.inputs);
  const isReset = (bit: PortBit) => Object.hasOwn(resets, nameOf(bit));
  const inputs = read.filter((bit) => !isReset(bit) && !clocks.includes(nameOf(bit)));
  const shown = grouped(bitsOf('output'), ({ node }) => node);
  const outputs = Array.from({ length: netlist.outputs }, (_, at) => {
    const node = firstOutput(logic) + at;
    const bit = shown.get(operandsOf(logic, node)[0])?.shift();
    if (!bit) throw new Error(`no port shows the output ${logic.names[node]}`);
    return { ...bit, node };
  });

  const length = Math.ceil((placed.flat().length + inputs.length + outputs.length) / count);
  const chains = placed.map((cells) => {
    const before = inputs.splice(0, length - cells.length);
    return {
      inputs: before,
      cells: cells.map((cell) => given.scanCell(cell)),
      outputs: Array.from({ length: length - cells.length - before.length }, () => outputs.shift()),
    };
  });
  const unchained = new Set(violations.map(({ cell }) => cell));
  const outside = schematic.parts.filter(({ name, cell }) => !cell || unchained.has(name));
  return {
    schematic,
    ports,
    insertion,
    logic,
    chains,
    length,
    held: new Map(read.filter(isReset).map((bit) => [bit.node, resets[nameOf(bit)]])),
    overridden: new Map(placed.flat().flatMap((cell) => given.overriddenPins(cell))),
    outsiders: new Map(
      outside.flatMap(({ name, pins }) => [...pins.values()].map((net) => [given.node(net) ?? -1, name] as const)),
    ),
  };
}

/** Finds the parts of a schematic in the netlist that was read with it. */
class GivenCircuit {
  readonly logic: Netlist;
  private readonly nodes: Map<string, number>;
  private readonly instances: Map<string, CellInstance | undefined>;
  /** By the output of a plain flip-flop with a set or a reset: the net of its state. */
  private readonly states: Map<number, number>;

  constructor(private readonly schematic: Schematic) {
    const { netlist, circuit } = schematic.given;
    this.logic = scanned(netlist);
    this.nodes = new Map(netlist.names.slice(0, firstOutput(netlist)).map((name, node) => [name, node]));
    const cells = new Map(circuit?.cells.map((cell) => [cell.name, cell]));
    // The parts stand in the order of the instances, but may have other names.
    this.instances = new Map(circuit?.instances.map(({ name }, at) => [schematic.parts[at].name, cells.get(name)]));
    this.states = new Map(circuit?.controls.map(({ output, stored }) => [output, stored]));
  }

  node(net: number | undefined): number | undefined {
    const { circuit } = this.schematic.given;
    if (!circuit || net === undefined) return net;
    return this.nodes.get(circuit.finalNames[circuit.sourceOf[net]]);
  }

  scanCell({ site, clock, output, isFalling }: PlacedCell): ScanCell {
    const { inputs, outputs } = this.schematic.given.netlist;
    const instance = site.part && this.instances.get(site.label);
    const node = this.node(instance ? instance.states[0] : (this.states.get(output) ?? output));
    if (node === undefined) throw new Error(`the netlist has lost the flip-flop ${site.label}`);
    const enables = ({ name }: { name: string }) =>
      [...(this.instances.get(name)?.pinNets.values() ?? [])].flatMap((net) => this.node(net) ?? []);
    return {
      cell: site.label,
      node,
      data: firstOutput(this.logic) + outputs + node - inputs,
      clock: {
        input: this.schematic.names[clock.input] as string,
        idleLevel: Number(isFalling),
        gates: clock.gates.map(enables),
      },
      isFalling,
      controls: [],
      inverts: instance ? inversionOf(instance) : 0,
      shown: this.node(output),
    };
  }

  /** A library's cell has a node for the pin. The gates of a plain flip-flop read the net once on either side of it. */
  overriddenPins(cell: PlacedCell): [pin: number, idle: number][] {
    const { firstPin } = this.logic;
    return cell.overridden.flatMap(({ net, pin, idle }): [number, number][] => {
      if (pin !== undefined)
        return [[firstPin[this.node(this.instances.get(cell.site.label)?.pinNets.get(pin)) as number], idle]];
      const { shown, data } = this.scanCell(cell);
      return [shown, data].flatMap((end) => (end === undefined ? [] : [[this.nearestPin(end, net, cell), idle]]));
    });
  }

  private nearestPin(end: number, net: number, { site }: PlacedCell): number {
    const { firstPin, drivers } = this.logic;
    const source = this.node(net);
    const cone = new Set([end]);
    for (const node of cone) {
      for (let pin = firstPin[node]; pin < firstPin[node + 1]; pin++) {
        if (drivers[pin] === source) return pin;
        cone.add(drivers[pin]);
      }
    }
    throw new InputError(`the reset of ${site.label} cannot be followed; map the design to a cell library first`);
  }
}

/** 1 if the netlist's flip-flop holds the complement of the output that the chain takes. */
function inversionOf({ cell, pins }: CellInstance): number {
  const connected = [...cell.functions.keys()].filter((pin) => pins.has(pin));
  return Number(cellLogic(cell, connected).registers[0].isInverted) ^ (stateOutput(cell)?.inverts ?? 0);
}
