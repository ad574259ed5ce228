import type { Source } from '../../base/errors.js';
import { walkJson } from '../../base/json-syntax.js';
import { markPulsedControls } from './asynchronous.js';
import { WIRE } from './driver.js';
import { Instances } from './instances.js';
import { KIND, MARK, type Netlist } from './netlist.js';
import type { ReadOptions } from './options.js';
import { UnresolvedNetlist } from './unresolved.js';
import { addCell, isNote, isSimpleCell, unsupportedKind } from './yosys-cells.js';
import { type Bit, type Bus, readDesign, type YosysCell, type YosysModule } from './yosys-design.js';

/** The offset in the user's files of a cell or a net, from its name and its `src` attribute. */
export type Locate = (name: string, src: unknown) => number | undefined;

/** Reads Yosys JSON whose top module has only one-bit gates and flip-flops. */
export function parseYosysJson(source: Source, name = source.name, options: ReadOptions = {}): Netlist {
  return unresolvedModule(readDesign(source, options).module, [source], locateInJson(source), options).finish(name);
}

export function locateInJson(source: Source): Locate {
  const offsets = new Map<unknown, number>();
  walkJson(source, (path, offset, _length, isObject) => {
    if (isObject && !offsets.has(path.at(-1))) offsets.set(path.at(-1), offset);
  });
  return (name) => offsets.get(name);
}

/** Yosys makes up names that start with `$`, and those of a function's variables. */
export const isHidden = (name: string) => /^\$|\$func\$/.test(name);

/** The bits of a bus with their names, from the top bit down. */
export function bitsOf(name: string, { bits, offset, upto }: Bus): { bit: Bit; name: string }[] {
  const plain = name.replace(/^\\/, '');
  const index = (at: number) => offset + (upto ? bits.length - 1 - at : at);
  const isScalar = bits.length === 1 && offset === 0;
  return bits.map((bit, at) => ({ bit, name: isScalar ? plain : `${plain}[${index(at)}]` })).reverse();
}

/** The names that lead to a cell or a wire of a flattened module. */
export function pathOf(name: string, { hdlname }: YosysCell['attributes']): string[] {
  return typeof hdlname === 'string' ? hdlname.trim().split(' ') : [name.replace(/^\\/, '')];
}

/** Whether a module has cells of a library. */
export function isMapped({ cells }: YosysModule, { liberty }: ReadOptions): boolean {
  return liberty !== undefined && Object.values(cells).some(({ type }) => liberty.has(type));
}

/** With `keepsAll`, even the cells that nothing reads are part of the circuit. */
export function unresolvedModule(
  module: YosysModule,
  sources: readonly Source[],
  locate: Locate,
  options: ReadOptions,
  keepsAll = true,
  /** Is filled with the net of each of Yosys's bits. */
  nets = new Map<number, number>(),
): UnresolvedNetlist {
  const circuit = new UnresolvedNetlist(sources, options);
  const instances = new Instances(circuit);
  const mapped = isMapped(module, options);
  const netOf = (bit: Bit, name: string | undefined, offset: number) => {
    if (bit === 'z') {
      const floating = circuit.net(name, offset);
      circuit.driveUnsupported(floating, 'the value z', offset);
      return floating;
    }
    if (bit === 'x' && keepsAll && circuit.warnings.length === 0)
      circuit.warnings.push(`${name ?? 'a pin of a cell'} is tied to x, which is graded as 0`);
    if (typeof bit === 'string') return circuit.constant(bit === '1' ? 1 : 0);
    if (!nets.has(bit)) nets.set(bit, circuit.net(name, offset));
    return nets.get(bit) as number;
  };
  /** Outside logic that Yosys has derived, an x or a z of a mapped netlist is just that. */
  const wireOf: typeof netOf = (bit, name, offset) =>
    mapped && (bit === 'x' || bit === 'z') ? circuit.unknownConstant() : netOf(bit, name, offset);
  const declared = (name: string) => locate(name, module.netnames[name]?.attributes?.src) ?? 0;

  // Of a net's names the first counts: an input's, an output's, and then the one highest in the hierarchy.
  for (const direction of ['inout', 'input', 'output']) {
    for (const [port, bus] of Object.entries(module.ports).filter(([, each]) => each.direction === direction)) {
      const offset = declared(port);
      for (const { bit, name } of bitsOf(port, bus)) {
        const net = wireOf(bit, name, offset);
        if (direction === 'inout') circuit.inouts.set(net, port);
        else if (direction === 'output') circuit.outputs.push({ name, net });
        else if (typeof bit === 'string') throw circuit.error(offset, `the net ${name} is driven twice`);
        else circuit.drive(net, { kind: KIND.input, operands: [], offset });
      }
    }
  }
  const wires = Object.entries(module.netnames).filter(([name]) => !isHidden(name));
  for (const [wire, bus] of wires.sort(([one], [other]) => one.split('.').length - other.split('.').length)) {
    const offset = declared(wire);
    for (const { bit, name } of bitsOf(wire, bus)) if (typeof bit === 'number') netOf(bit, name, offset);
  }

  const cells = Object.entries(module.cells).filter(([, { type }]) => !isNote(type));
  const feeders = new Map(cells.map((entry) => [entry[1].connections.Y?.[0], entry]));
  /** Yosys puts a signed constant on a net of its own. */
  const tieOf = (bit: Bit) => {
    const [, feeder] = feeders.get(bit) ?? [];
    const [source] = feeder?.type === '$_BUF_' ? (feeder.connections.A ?? []) : [];
    return typeof source === 'string' && circuit.names[nets.get(bit as number) ?? -1] === undefined ? source : bit;
  };
  /** Yosys gives no place for the buffer or the inverter that ends an expression, so the expression's own is taken. */
  const placeOf = (name: string, cell: YosysCell, steps = 2): number | undefined => {
    const [input] = cell.connections.A ?? [];
    const feeder = steps > 0 && typeof input === 'number' && !nets.has(input) ? feeders.get(input) : undefined;
    return locate(name, cell.attributes.src) ?? (feeder && placeOf(...feeder, steps - 1));
  };
  const placed = cells.map(([name, cell]) => {
    const outputs = instances.cellOf(cell.type)?.functions.keys() ?? ['Q', 'Y'];
    const [bit] = [...outputs].flatMap((pin) => cell.connections[pin] ?? []);
    const net = nets.get(bit as number);
    const offset = placeOf(name, cell) ?? (net === undefined ? 0 : circuit.offsets[net]);
    return { name, cell, offset, bit, net: net ?? nets.size };
  });
  // Flip-flops go in the order of their names, and not of the cells, which changes with the version of Yosys.
  for (const { name, cell, offset: at, bit } of placed.sort((one, other) => one.net - other.net)) {
    const { type, connections, parameters } = cell;
    if (instances.describes(type) || !type.startsWith('$')) {
      const pins = new Map(pinsOf(cell, instances, tieOf).map(([pin, each]) => [pin, wireOf(each, undefined, at)]));
      const path = pathOf(name, cell.attributes);
      const label = (isHidden(name) && circuit.names[nets.get(bit as number) ?? -1]) || name;
      if (instances.add({ type, name: label, path, pins, parameters, offset: at })) continue;
      const instance = isHidden(name) ? '' : `, but ${name} is an instance of it`;
      throw circuit.error(at, `the module ${type} is unknown or empty${instance}; ${instances.advice(type)}`);
    }
    if (!isSimpleCell(type) && !unsupportedKind(type)) throw circuit.error(at, whyUnknown(name, cell));
    if (typeof bit === 'string') throw circuit.error(at, `the net that this drives is also tied to ${bit}`);
    if (mapped && type === '$_BUF_' && bit !== undefined && connections.A?.length === 1) {
      addAssignment(circuit, netOf(bit, undefined, at), wireOf(connections.A[0], undefined, at), at);
      continue;
    }
    const pins = new Map<string, number>();
    for (const [pin, bits] of Object.entries(connections)) {
      if (bits.length > 1)
        throw circuit.error(at, `the pin ${pin} of the cell ${name} has ${bits.length} bits, not one`);
      if (bits.length > 0) pins.set(pin, netOf(bits[0], undefined, at));
    }
    addCell(circuit, { type, pins, offset: at, isKept: keepsAll });
  }
  instances.finish();
  const initialised = Object.values(module.netnames).flatMap(({ bits, attributes: { init } }) => {
    const digits = typeof init === 'number' ? '0'.repeat(bits.length) : String(init ?? '');
    return bits.filter((_, at) => /[01]/.test(digits.at(-1 - at) ?? ''));
  });
  circuit.initialised = new Set(initialised.filter((bit) => typeof bit === 'number')).size;
  markPulsedControls(circuit);
  return circuit;
}

/** In a mapped netlist every gate is a cell, so an assignment only names a net, or ties it. */
function addAssignment(circuit: UnresolvedNetlist, net: number, source: number, offset: number): void {
  const value = circuit.constantOf(source);
  if (value < 0) circuit.drive(net, { kind: WIRE, operands: [source], offset });
  else circuit.drive(net, { kind: KIND.zero + value, operands: [], offset, marks: MARK.extra });
}

/** An instance's connections, bit by bit. */
function pinsOf({ type, connections }: YosysCell, instances: Instances, tieOf: (bit: Bit) => Bit): [string, Bit][] {
  const cell = instances.cellOf(type);
  return Object.entries(connections).flatMap(([pin, given]) => {
    const bits = given.map(tieOf);
    // A constant may be written wider than its pin, as a plain 0 is.
    const isScalar = bits.length === 1 || (cell?.pins.has(pin) && bits.every((bit) => typeof bit === 'string'));
    const members = cell?.buses.get(pin);
    if (isScalar && !members) return bits.slice(0, 1).map((bit) => [pin, bit]);
    return bits.map((bit, at): [string, Bit] => [members?.at(-1 - at) ?? `${pin}[${at}]`, bit]);
  });
}

function whyUnknown(name: string, { type, parameters }: YosysCell): string {
  if (type.startsWith('$mem')) {
    const memory = String(parameters.MEMID ?? name).replace(/^\\/, '');
    return `the memory ${memory} is not mapped to flip-flops; leave it outside the top module, or run memory_map in Yosys`;
  }
  return `the cell ${name} is a ${type}, which is no gate or flip-flop; run synth in Yosys first`;
}
