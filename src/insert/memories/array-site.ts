import { LIMITS } from '../../base/limits.js';
import type { PortSpec } from '../../memory/array/macro-spec.js';
import { bitsFor } from '../../rtl/index.js';
import type { Editor } from '../design/editor.js';
import { areSame, type Bits, type Cell, constantBits, isConstant, numberOf } from '../design/netlist.js';
import { type ArrayPort, portsOf } from './array-ports.js';
import type { Edge, PinNets, Site } from './site.js';

/** Further ports are only kept from writing during a test. */
const MAX_DESCRIBED_PORTS = LIMITS.macroPorts / 2;

/** How one pin of the description meets the cell. */
interface Tap {
  get(editor: Editor, cell: Cell): Bits;
  /** Left out for a pin that the cell has no use for, or that another tap takes care of. */
  set?(editor: Editor, cell: Cell, bits: Bits, all: PinNets): void;
}

function direct(ports: readonly ArrayPort[], pin: string): Tap {
  return {
    get: (_, cell) => ports[0].of(cell).get(pin),
    set(_, cell, bits) {
      for (const port of ports) port.of(cell).set(pin, bits);
    },
  };
}

const ALWAYS: Tap = { get: () => ['1'] };

/**
 * Describes an array as if it were a macro, or gives the reason why it cannot be tested. A write port and a read port
 * with one address become one port, so that synthesis still finds a single-port RAM.
 */
export function arraySite(name: string, cell: Cell, usesSpareWords: boolean): Site | string {
  const words = numberOf(cell.parameters.SIZE);
  const bits = numberOf(cell.parameters.WIDTH);
  const allWriters = portsOf(cell, 'WR').filter((port) => port.get('EN').some((bit) => bit !== '0'));
  const allReaders = portsOf(cell, 'RD');
  const reachesAll = (port: ArrayPort) => !isConstant(port.get('ADDR'));
  const writers = allWriters.filter(reachesAll).slice(0, MAX_DESCRIBED_PORTS);
  const isClocked = allReaders.some((port) => reachesAll(port) && port.isClocked);
  const readers = allReaders
    .filter((port) => reachesAll(port) && port.isClocked === isClocked)
    .slice(0, MAX_DESCRIBED_PORTS);
  const first = numberOf(cell.parameters.OFFSET) | 0;
  const obstacles: [boolean, string][] = [
    [allWriters.length === 0, 'it has no write port'],
    [/[01]/.test(String(cell.parameters.INIT)), 'it has initial contents, which a test would destroy'],
    [allWriters.some((port) => !port.isClocked), 'it is written without a clock'],
    [writers.length === 0, 'it is written only at fixed addresses'],
    [readers.length === 0, 'it is read only at fixed addresses'],
    [bits > LIMITS.wordBits, `its words have more than ${LIMITS.wordBits} bits`],
    [first < 0, 'it has negative addresses'],
    [2 ** numberOf(cell.parameters.ABITS) < first + words, 'its addresses are too narrow to reach every word'],
  ];
  const obstacle = obstacles.find(([applies]) => applies);
  if (obstacle) return obstacle[1];

  const pins = new ArrayPins(cell, words, first);
  const unpaired = new Set(readers);
  const pairs = writers.map((writer) => {
    const reader = [...unpaired].find(
      (each) =>
        areSame(each.get('ADDR'), writer.get('ADDR')) &&
        (!isClocked || JSON.stringify(each.clock) === JSON.stringify(writer.clock)) &&
        !(usesSpareWords && each.seesWriteOf(writer)),
    );
    if (reader) unpaired.delete(reader);
    return { writer, reader };
  });
  const ports = [
    ...pairs.map(({ writer, reader }) => pins.addPort(writer, writer, reader)),
    ...[...unpaired].map((reader) => pins.addPort(isClocked ? reader : writers[0], undefined, reader)),
  ];
  for (const writer of allWriters.filter((port) => !writers.includes(port))) pins.tieOff(writer, 'EN');
  const resets = readers.flatMap((reader) => ['SRST', 'ARST'].filter((pin) => pins.tieOff(reader, pin)));
  const seen = readers.flatMap((reader) => writers.map((writer) => reader.seesWriteOf(writer)));
  const isUneven = writers.length + readers.length < allWriters.length + allReaders.length || new Set(seen).size > 1;
  const taps = [...pins.taps];
  return {
    name,
    module: null,
    spec: {
      module: 'array_port_set',
      words,
      bits,
      latency: isClocked ? 1 : 0,
      ports,
      tie: pins.tie,
      readDuringWrite: seen[0] ? 'new' : 'old',
    },
    clocks: pins.clocks,
    oddity: resets.length > 0 ? 'its read data has a reset' : isUneven ? 'its ports are not all alike' : undefined,
    designSide: (editor, copy) => Object.fromEntries(taps.map(([pin, tap]) => [pin, tap.get(editor, copy)])),
    reconnect(editor, copy, nets) {
      for (const [pin, tap] of taps) tap.set?.(editor, copy, nets[pin], nets);
    },
  };
}

/** Gathers the pins of an array's description. */
class ArrayPins {
  readonly taps = new Map<string, Tap>();
  readonly tie: Record<string, string> = {};
  readonly clocks: Edge[] = [];
  private readonly addressBits: number;

  constructor(
    private readonly cell: Cell,
    words: number,
    /** The address of the first word. */
    private readonly first: number,
  ) {
    this.addressBits = bitsFor(words);
  }

  /** `timing` has the port's clock, which an asynchronous read borrows. */
  addPort(timing: ArrayPort, writer: ArrayPort | undefined, reader: ArrayPort | undefined): PortSpec {
    const number = this.clocks.push(timing.clock) - 1;
    const add = (role: string, tap: Tap) => {
      this.taps.set(role + number, tap);
      return role + number;
    };
    const members = [writer, reader].filter((port) => port !== undefined);
    const clocked = members.filter((port) => port.isClocked);
    const clock = add('clk', clocked.length > 0 ? direct(clocked, 'CLK') : { get: () => [timing.clock.bit] });
    const hasEnable = reader?.isClocked && reader.get('EN')[0] !== '1';
    return {
      clock: timing.clock.isFalling ? `!${clock}` : clock,
      address: this.addAddress(members, number),
      ...(reader && {
        read: add('re', hasEnable ? direct([reader], 'EN') : ALWAYS),
        dataOut: add('rdata', direct([reader], 'DATA')),
      }),
      ...(writer && { dataIn: add('wdata', direct([writer], 'DATA')), ...enablesOf(writer, add) }),
    };
  }

  /** Holds a pin at 0 during a test, unless it always is. Tells whether it had to. */
  tieOff(port: ArrayPort, pin: string): boolean {
    const distinct: Bits = [...new Set(port.get(pin))].filter((bit) => bit !== '0');
    if (distinct.length === 0) return false;
    const name = `${port.kind}${port.index}_${pin}`.toLowerCase();
    this.tie[name] = '0'.repeat(distinct.length);
    this.taps.set(name, {
      get: () => distinct,
      set(_, cell, bits) {
        const replaced = port.get(pin).map((bit) => bits[distinct.indexOf(bit)] ?? bit);
        port.of(cell).set(pin, replaced);
      },
    });
    return true;
  }

  /** The test counts from 0, and needs only the low bits. The high ones are tied, unless they are constant already. */
  private addAddress(ports: readonly ArrayPort[], number: number): string {
    const { addressBits, first } = this;
    const width = numberOf(this.cell.parameters.ABITS);
    const shift = first % 2 ** addressBits === 0 ? undefined : constantBits(first, width);
    const wanted = constantBits(shift ? 0 : first, width).slice(addressBits);
    const low = `addr${number}`;
    const high = `addr${number}_high`;
    const isTied =
      wanted.length > 0 && (shift !== undefined || !areSame(ports[0].get('ADDR').slice(addressBits), wanted));
    const counted = (editor: Editor) => (shift ? editor.minus(ports[0].get('ADDR'), shift) : ports[0].get('ADDR'));
    this.taps.set(low, {
      get: (editor) => counted(editor).slice(0, addressBits),
      set(editor, cell, bits, all) {
        const whole = [...bits, ...(isTied ? all[high] : wanted)];
        const address = shift ? editor.plus(whole, shift) : whole;
        for (const port of ports) port.of(cell).set('ADDR', address);
      },
    });
    if (isTied) {
      this.tie[high] = wanted.toReversed().join('');
      this.taps.set(high, { get: (editor) => counted(editor).slice(addressBits) });
    }
    return low;
  }
}

/** Yosys has a write enable for each bit. Equal neighbours make a lane, and one lane needs no mask. */
function enablesOf(writer: ArrayPort, add: (role: string, tap: Tap) => string): Partial<PortSpec> {
  const enables = writer.get('EN');
  let maskBits = enables.length;
  while (enables.some((bit, at) => bit !== enables[at - (at % maskBits)])) maskBits--;
  const lanes = enables.filter((_, at) => at % maskBits === 0);
  const spread = (cell: Cell, bits: Bits) =>
    writer.of(cell).set(
      'EN',
      enables.map((_, at) => bits[Math.floor(at / maskBits)]),
    );
  if (lanes.length === 1) return { write: add('we', { get: () => lanes, set: (_, cell, bits) => spread(cell, bits) }) };
  const write = add('we', ALWAYS);
  const mask = add('wmask', {
    get: () => lanes,
    set: (editor, cell, bits, all) => spread(cell, editor.and(bits, new Array(bits.length).fill(all[write][0]))),
  });
  return { write, mask, maskBits };
}
