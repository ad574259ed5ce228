import type { Gate } from './driver.js';
import { KIND, STORED } from './netlist.js';
import type { UnresolvedNetlist } from './unresolved.js';

/** One of Yosys's one-bit cells, as a JSON or BLIF file connects it. */
export interface Cell {
  readonly type: string;
  readonly pins: ReadonlyMap<string, number>;
  readonly offset: number;
  /** It stays although no output depends on it. */
  readonly isKept: boolean;
}

/** Adds the gates inside one cell. */
class Parts {
  private readonly circuit: UnresolvedNetlist;
  private readonly cell: Cell;
  private readonly unread: Set<string>;
  private readonly inverses = new Map<number, number>();

  constructor(circuit: UnresolvedNetlist, cell: Cell) {
    this.circuit = circuit;
    this.cell = cell;
    this.unread = new Set(cell.pins.keys());
  }

  pin(name: string): number {
    const net = this.cell.pins.get(name);
    if (net === undefined)
      throw this.circuit.error(this.cell.offset, `the pin ${name} of this ${this.cell.type} is open`);
    this.unread.delete(name);
    return net;
  }

  /** The nets on the pins of these one-letter names. */
  pins(names: string): number[] {
    return [...names].map((name) => this.pin(name));
  }

  add(...[kind, operands]: Gate): number {
    return kind === KIND.buffer ? operands[0] : this.circuit.gate(kind, operands, this.cell.offset);
  }

  not(net: number): number {
    if (!this.inverses.has(net)) this.inverses.set(net, this.add(KIND.not, [net]));
    return this.inverses.get(net) as number;
  }

  /** A constant side takes no gate of its own: that would add faults which no pattern can detect. */
  choice(select: number, low: number, high: number): Gate {
    const [lowValue, highValue] = [low, high].map((net) => this.circuit.constantOf(net));
    if (low === high) return [KIND.buffer, [low]];
    if (lowValue >= 0 && highValue >= 0) return [KIND.buffer + lowValue, [select]];
    if (lowValue >= 0) return lowValue ? [KIND.or, [this.not(select), high]] : [KIND.and, [select, high]];
    if (highValue >= 0) return highValue ? [KIND.or, [select, low]] : [KIND.and, [this.not(select), low]];
    return [KIND.or, [this.add(KIND.and, [this.not(select), low]), this.add(KIND.and, [select, high])]];
  }

  /** The first of `selects` is the lowest bit of the index into `data`. */
  multiplexer(data: string, selects: string): Gate {
    if (selects === '') return [KIND.buffer, this.pins(data)];
    const halves = [data.slice(0, data.length / 2), data.slice(data.length / 2)];
    const [low, high] = halves.map((half) => this.add(...this.multiplexer(half, selects.slice(0, -1))));
    return this.choice(this.pin(selects.slice(-1)), low, high);
  }

  checkPins(): void {
    for (const name of this.unread)
      throw this.circuit.error(this.cell.offset, `a ${this.cell.type} has no pin ${name}`);
  }
}

const inverse = ([kind, operands]: Gate): Gate => [kind ^ 1, operands];

const GATES = new Map<string, (parts: Parts) => Gate>([
  ['$_BUF_', (parts) => [KIND.buffer, parts.pins('A')]],
  ['$_NOT_', (parts) => [KIND.not, parts.pins('A')]],
  ['$_AND_', (parts) => [KIND.and, parts.pins('AB')]],
  ['$_NAND_', (parts) => [KIND.nand, parts.pins('AB')]],
  ['$_OR_', (parts) => [KIND.or, parts.pins('AB')]],
  ['$_NOR_', (parts) => [KIND.nor, parts.pins('AB')]],
  ['$_XOR_', (parts) => [KIND.xor, parts.pins('AB')]],
  ['$_XNOR_', (parts) => [KIND.xnor, parts.pins('AB')]],
  ['$_ANDNOT_', (parts) => [KIND.and, [parts.pin('A'), parts.not(parts.pin('B'))]]],
  ['$_ORNOT_', (parts) => [KIND.or, [parts.pin('A'), parts.not(parts.pin('B'))]]],
  ['$_AOI3_', (parts) => [KIND.nor, [parts.add(KIND.and, parts.pins('AB')), parts.pin('C')]]],
  ['$_OAI3_', (parts) => [KIND.nand, [parts.add(KIND.or, parts.pins('AB')), parts.pin('C')]]],
  ['$_AOI4_', (parts) => [KIND.nor, ['AB', 'CD'].map((pair) => parts.add(KIND.and, parts.pins(pair)))]],
  ['$_OAI4_', (parts) => [KIND.nand, ['AB', 'CD'].map((pair) => parts.add(KIND.or, parts.pins(pair)))]],
  ['$_MUX_', (parts) => parts.multiplexer('AB', 'S')],
  ['$_NMUX_', (parts) => inverse(parts.multiplexer('AB', 'S'))],
  ['$_MUX4_', (parts) => parts.multiplexer('ABCD', 'ST')],
  ['$_MUX8_', (parts) => parts.multiplexer('ABCDEFGH', 'STU')],
  ['$_MUX16_', (parts) => parts.multiplexer('ABCDEFGHIJKLMNOP', 'STUV')],
]);

/** By family, the pin whose polarity each letter of a type's name gives, as in `$_DFFE_PN0P_`. V is the value after reset. */
const FLIP_FLOPS = new Map([
  ['FF', ['']],
  ['DFF', ['C', 'CRV']],
  ['DFFE', ['CE', 'CRVE']],
  ['SDFF', ['CRV']],
  ['SDFFE', ['CRVE']],
  ['SDFFCE', ['CRVE']],
  ['DFFSR', ['CSR']],
  ['DFFSRE', ['CSRE']],
  ['ALDFF', ['CL']],
  ['ALDFFE', ['CLE']],
]);

function flipFlopType(type: string): { family: string; letters: Map<string, string> } | undefined {
  const [, family, code = ''] = /^\$_([A-Z]+)_(?:([NP01]+)_)?$/.exec(type) ?? [];
  const shape = code.replace(/[NP]/g, '.').replace(/[01]/g, 'V');
  const pins = FLIP_FLOPS.get(family)?.find((each) => each.replace(/[^V]/g, '.') === shape);
  return pins === undefined ? undefined : { family, letters: new Map([...pins].map((pin, at) => [pin, code[at]])) };
}

export function isSimpleCell(type: string): boolean {
  return GATES.has(type) || flipFlopType(type) !== undefined;
}

/** Cells that hold no logic: assertions, prints, timing, and the record of a flattened instance. */
export function isNote(type: string): boolean {
  return /^\$(scopeinfo|print|check|assert|assume|cover|live|fair|specify[23]|specrule)$/.test(type);
}

/** What a cell is, if it is of a kind that no netlist of gates and flip-flops can hold. */
export function unsupportedKind(type: string): string | undefined {
  if (/^\$_(DLATCH|SR_)/.test(type)) return 'a latch';
  return type === '$_TBUF_' ? 'a tri-state buffer' : undefined;
}

/** Adds a simple cell as gates and a plain flip-flop, or notes a cell of an unsupported kind. */
export function addCell(circuit: UnresolvedNetlist, cell: Cell): void {
  const { type, offset, isKept } = cell;
  const parts = new Parts(circuit, cell);
  const gate = GATES.get(type)?.(parts);
  const flipFlop = flipFlopType(type);
  const output = parts.pin(gate || cell.pins.has('Y') ? 'Y' : 'Q');
  if (gate) circuit.drive(output, { kind: gate[0], operands: gate[1], offset, isKept });
  else if (flipFlop) addFlipFlop(circuit, cell, parts, flipFlop.family, flipFlop.letters);
  else circuit.driveUnsupported(output, unsupportedKind(type) ?? `a ${type}`, offset);
  if (gate || flipFlop) parts.checkPins();
}

function addFlipFlop(
  circuit: UnresolvedNetlist,
  cell: Cell,
  parts: Parts,
  family: string,
  letters: Map<string, string>,
): void {
  const { offset, isKept } = cell;
  const output = parts.pin('Q');
  /** `active` while this control pin is asserted, and else `idle`. */
  const control = (pin: string, active: () => number, idle: Gate): Gate => {
    if (!letters.has(pin)) return idle;
    const sides = [parts.add(...idle), active()];
    const [low, high] = letters.get(pin) === 'P' ? sides : sides.reverse();
    return parts.choice(parts.pin(pin), low, high);
  };
  const plain = (net: number): Gate => [KIND.buffer, [net]];
  const enabled = (data: Gate) => (letters.has('E') ? control('E', () => parts.add(...data), plain(output)) : data);
  const forced = (data: Gate) => {
    const loaded = control('L', () => parts.pin('AD'), data);
    const set = control('S', () => circuit.constant(1), loaded);
    return control('R', () => circuit.constant(Number(letters.get('V') ?? 0)), set);
  };
  const data = plain(parts.pin('D'));
  const unforced = family === 'SDFFCE' ? undefined : parts.add(...enabled(data));
  const next = unforced === undefined ? enabled(forced(data)) : forced(plain(unforced));
  const clock = letters.has('C') ? { net: parts.pin('C'), isRising: letters.get('C') === 'P' } : undefined;
  const flipFlop = { kind: KIND.flipFlop, operands: [parts.add(...next)], offset, isKept, clock };
  if (family.startsWith('S') || !(letters.has('R') || letters.has('L'))) {
    circuit.drive(output, flipFlop);
    return;
  }
  // An asynchronous control shows at the output in the cycle in which it is asserted, so it acts on both sides.
  const name = circuit.names[output];
  const stored = circuit.net(name && name + STORED, offset);
  circuit.drive(stored, { ...flipFlop, data: unforced });
  for (const [pin, role] of Object.entries({ R: 'reset', S: 'set', L: 'load' })) {
    if (!letters.has(pin)) continue;
    const level = Number(letters.get(pin) === 'P');
    circuit.controls.push({
      role: letters.get('V') === '1' ? 'set' : role,
      net: parts.pin(pin),
      level,
      value: pin === 'S' ? 1 : Number(letters.get('V') ?? 0),
      stored,
      output,
    });
  }
  const [kind, operands] = forced(plain(stored));
  circuit.drive(output, { kind, operands, offset });
}
