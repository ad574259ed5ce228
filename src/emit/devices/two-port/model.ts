import type { Cell } from '../../../memory/array/geometry.js';
import {
  actualModes,
  actualRegisters,
  type TwoPortFault,
  type WeakFault,
  weakFaults,
} from '../../../memory/devices/two-port/faults.js';
import { PORTS } from '../../../memory/devices/two-port/test.js';
import type { TwoPortRam } from '../../../memory/devices/two-port/two-port.js';
import { type DeviceFault, faultsOfPart } from '../../../memory/simulate/device.js';
import { beginEnd, bit, indent, type Lines, range } from '../../../rtl/text.js';
import { cellsModule } from '../../mbist/models/cell-array.js';
import type { Model } from '../design.js';
import { stuckNet } from '../model.js';

/** The register of a two-port fault's cell. The one with `_forced` after it says that it overrides the array. */
const stateOf = ({ address, bit: column }: Cell) => `cell_${address}_${column}`;

function sensitised({ primitive: { operations, stored }, cells }: WeakFault): string {
  const applied = (ports: readonly string[]) =>
    operations.map(({ kind, value, cell }, at) => {
      const port = ports[at];
      const { address, bit: column } = cells[cell];
      const does = kind === 'w' ? `${port}_writes && ${port}_data[${column}] == ${bit(value)}` : `${port}_reads`;
      return `${does} && ${port}_at == ${address}`;
    });
  const holds = cells.map((cell, at) => `${stateOf(cell)} == ${bit(stored[at])}`);
  const either = [PORTS, PORTS.toReversed()].map((ports) => applied(ports).join(' && '));
  return `${holds.join(' && ')}\n  && (${either.join('\n   || ')})`;
}

/** The RAM with its faults, by the rules of the simulator. */
export function twoPortModel(
  { memory, writeMode, outputRegister }: TwoPortRam,
  name: string,
  faults: readonly DeviceFault<TwoPortFault>[],
  pauseCycles: number,
): Model {
  const { bits, addressBits } = memory;
  const { array, signals, own } = faultsOfPart(faults);
  const modes = actualModes(own, writeMode);
  const registers = actualRegisters(own, outputRegister);
  const weak = weakFaults(own);
  const cells = [...new Map(weak.flatMap((fault) => fault.cells).map((cell) => [stateOf(cell), cell])).values()];

  const declarations = (port: string, index: number): Lines => {
    const net = (signal: string, width: number, driven = `${port}_${signal}`) =>
      stuckNet(signals, `${port}_${signal}`, width, driven);
    const shown = net('register', bits, registers[index] ? `${port}_register` : `${port}_latch`);
    return [
      `// Port ${port.toUpperCase()}, ${modes[index]}.`,
      `wire ${port}_reads = ${net('en', 1)} && !${net('we', 1)};`,
      `wire ${port}_writes = ${net('en', 1)} && ${net('we', 1)};`,
      `wire ${port}_senses = ${port}_reads${modes[index] === 'read-first' ? ` || ${port}_writes` : ''};`,
      `wire ${range(addressBits)}${port}_at = ${net('addr', addressBits)};`,
      `wire ${range(bits)}${port}_data = ${net('wdata', bits)};`,
      `reg  ${range(bits)}${port}_word, ${port}_latch = 0${registers[index] ? `, ${port}_register = 0` : ''};`,
      registers[index] && `always @(posedge clk) ${port}_register <= ${port}_latch;`,
      `assign ${port}_rdata = ${net('rdata', bits, shown)};`,
      '',
    ];
  };
  const read = (port: string): Lines =>
    indent(
      `array.access(0, ${port}_at, ${port}_data);`,
      `${port}_word = array.word;`,
      cells.map(
        (cell) =>
          `if (${stateOf(cell)}_forced && ${port}_at == ${cell.address}) ${port}_word[${cell.bit}] = ${stateOf(cell)};`,
      ),
    );
  const finish = (port: string, index: number): Lines => [
    beginEnd(
      `if (${port}_writes)`,
      `array.access(1, ${port}_at, ${port}_data);`,
      cells.map(
        (cell) =>
          `if (${port}_at == ${cell.address}) {${stateOf(cell)}, ${stateOf(cell)}_forced} = {${port}_data[${cell.bit}], 1'b0};`,
      ),
      modes[index] === 'write-first' && `${port}_latch <= ${port}_data;`,
      modes[index] === 'undefined' && `${port}_latch <= ${port}_we ? {${bits}{1'bx}} : ${port}_data;`,
    ),
    weak.map(
      ({ primitive: { returned }, cells: [victim] }, at) =>
        returned !== undefined &&
        `if (fires[${at}] && ${port}_reads && ${port}_at == ${victim.address}) ${port}_word[${victim.bit}] = ${bit(returned)};`,
    ),
    `if (${port}_senses) ${port}_latch <= ${port}_word;`,
  ];
  const body = [
    `${name}_cells array ();`,
    cells.map((cell) => `reg  ${stateOf(cell)} = 0, ${stateOf(cell)}_forced = 0;`),
    weak.length > 0 && `reg  ${range(weak.length)}fires;`,
    '',
    PORTS.map(declarations),
    '// The array sees the reads and then the writes. A word that both ports read is read once.',
    beginEnd(
      'always @(posedge clk)',
      'if (a_en === 1 || b_en === 1) begin',
      indent(
        weak.map((fault, at) => [`// ${fault.description}`, `fires[${at}] = ${sensitised(fault)};`]),
        'if (!(a_reads || a_writes || b_reads || b_writes)) array.pass;',
        ['if (a_senses) begin', read('a'), 'end'],
        'if (b_senses && a_senses && a_at == b_at) b_word = a_word;',
        ['else if (b_senses) begin', read('b'), 'end'],
        PORTS.map(finish),
        weak.map(
          ({ primitive, cells: [victim] }, at) =>
            `if (fires[${at}]) {${stateOf(victim)}, ${stateOf(victim)}_forced} = {${bit(primitive.faulty)}, 1'b1};`,
        ),
      ),
      'end else array.rest;',
    ),
  ];
  return { body, modules: cellsModule(`${name}_cells`, memory, array, pauseCycles) };
}
