import type { Bit, YosysCell, YosysModule } from './yosys-design.js';
import { DONT_CARE, type Remark } from './yosys-rtlil.js';

/** A rule for `techmap`: no 0 or 1 is identical to an x or a z. Yosys's own rule treats `===` as `==`. */
export const IDENTITY_RULE = `(* techmap_celltype = "$eqx $nex" *)
module identity(A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1, _TECHMAP_CELLTYPE_ = "";
  parameter _TECHMAP_CONSTMSK_A_ = 0, _TECHMAP_CONSTVAL_A_ = 0, _TECHMAP_CONSTMSK_B_ = 0, _TECHMAP_CONSTVAL_B_ = 0;
  input [A_WIDTH-1:0] A;
  input [B_WIDTH-1:0] B;
  output [Y_WIDTH-1:0] Y;
  wire _TECHMAP_FAIL_ =
    ^{_TECHMAP_CONSTMSK_A_ & _TECHMAP_CONSTVAL_A_, _TECHMAP_CONSTMSK_B_ & _TECHMAP_CONSTVAL_B_} !== 1'bx;
  assign Y = _TECHMAP_CELLTYPE_ == "$nex";
endmodule
`;

const COMPARISON = /^\$(eq|ne|[lg][te])$/;
const OUTPUT_PINS = new Set(['Y', 'Q', 'RD_DATA']);

const isUnknown = (bit: Bit) => bit === 'x' || bit === 'z';
const isOutput = ({ type }: YosysCell, pin: string) =>
  OUTPUT_PINS.has(pin) || (pin === 'DATA' && type.startsWith('$memrd'));
const inputsOf = (cell: YosysCell) =>
  Object.entries(cell.connections).flatMap(([pin, bits]) => (isOutput(cell, pin) ? [] : bits));

/** A flat module of word-level cells, seen from each net back to its sources. */
class Cones {
  private readonly drivers = new Map<Bit, YosysCell>();
  private readonly inputs: Set<Bit>;
  /** The cells that no x or z can reach. */
  private readonly known = new Set<YosysCell>();

  constructor({ cells, ports }: YosysModule) {
    this.inputs = new Set(Object.values(ports).flatMap(({ direction, bits }) => (direction === 'output' ? [] : bits)));
    for (const cell of Object.values(cells))
      for (const [pin, bits] of Object.entries(cell.connections))
        if (isOutput(cell, pin)) for (const bit of bits) if (typeof bit === 'number') this.drivers.set(bit, cell);
  }

  /** The cells on which these bits depend, other than through those of `skipped`. */
  cellsBehind(bits: readonly Bit[], skipped?: ReadonlySet<YosysCell>): Set<YosysCell> {
    const cells = new Set<YosysCell>();
    const reach = (bit: Bit) => {
      const cell = this.drivers.get(bit);
      if (cell && !skipped?.has(cell)) cells.add(cell);
    };
    bits.forEach(reach);
    for (const cell of cells) inputsOf(cell).forEach(reach);
    return cells;
  }

  /** What a bit repeats through buffers and inverters. */
  origin(bit: Bit): Bit {
    const seen = new Set([bit]);
    let origin = bit;
    for (origin of seen) {
      const cell = this.drivers.get(origin);
      const next = cell && /^\$(_BUF_|_NOT_|not|pos)$/.test(cell.type) ? cell.connections : undefined;
      if (next) seen.add(next.A?.[next.Y?.indexOf(origin)] ?? origin);
    }
    return origin;
  }

  mayBeUnknown(bits: readonly Bit[]): boolean {
    const isSource = (bit: Bit) =>
      typeof bit === 'number' ? !this.drivers.has(bit) && !this.inputs.has(bit) : isUnknown(bit);
    const cells = [...this.cellsBehind(bits, this.known)];
    const yieldsUnknown = (cell: YosysCell) => {
      if (cell.type === '$tribuf' || selectsOutside(cell)) return true;
      // Yosys gives an x to the pins of a memory that are not in use, and to the default of a case that needs none.
      const { B = [], S = [] } = cell.connections;
      if (cell.type === '$pmux') return [...B, ...S].some(isSource);
      return !/^\$(mem|eqx|nex)/.test(cell.type) && inputsOf(cell).some(isSource);
    };
    if (bits.some(isSource) || cells.some(yieldsUnknown)) return true;
    for (const cell of cells) this.known.add(cell);
    return false;
  }
}

/** Whether an index can point past its vector. An index of 32 bits comes from arithmetic, whose range is not known. */
function selectsOutside({ type, connections: { A = [], B = [], Y = [] } }: YosysCell): boolean {
  if (type !== '$shiftx' || B.slice(31).some((bit) => bit !== '0')) return false;
  const highest = B.reduce((sum: number, bit, at) => (bit === '0' ? sum : sum + 2 ** at), 0);
  return highest + Y.length > A.length;
}

function whyRefused({ type, connections: { A = [], B = [], S = [] } }: YosysCell, cones: Cones): string | undefined {
  const origins = (bits: readonly Bit[]) => bits.map((bit) => cones.origin(bit));
  if (type === '$eqx' || type === '$nex') {
    const sides = [A, B].map((side) => side.filter((bit) => !isUnknown(bit)));
    if ((A.some(isUnknown) && B.some(isUnknown)) || cones.mayBeUnknown(sides.flat()))
      return 'this compares a net that can be x or z, which no gate can tell from 0 or 1';
  } else if (type === '$mux' || type === '$pmux') {
    if (origins(S).some(isUnknown)) return 'the condition here is x or z, so its logic is unknown';
    if (origins([...A, ...B]).includes('z')) return 'this gives the value z; tri-states are not supported';
  } else if (COMPARISON.test(type) && origins([...A, ...B]).some(isUnknown))
    return 'this compares with an x or a z, or with a bit from outside its vector, so the result is unknown';
  return undefined;
}

/** The memories that are read and never written, and whose initial values leave words out. */
function partlyFilledRoms({ cells, memories }: YosysModule): Remark[] {
  const ports = Object.values(cells).filter(({ type }) => type.startsWith('$mem'));
  const numberOf = (value: unknown) => (typeof value === 'string' ? Number.parseInt(value, 2) : Number(value));
  return Object.entries(memories).flatMap(([name, { size, attributes }]) => {
    const own = ports.filter(({ parameters }) => `${parameters.MEMID}`.replace(/^\\/, '') === name);
    const ofKind = (kind: string) => own.filter(({ type }) => type.startsWith(kind));
    if (ofKind('$memwr').length > 0 || ofKind('$memrd').length === 0) return [];
    const filled = new Set<number>();
    for (const { connections, parameters } of ofKind('$meminit')) {
      const first = numberOf(connections.ADDR?.toReversed().join(''));
      const words = Math.min(numberOf(parameters.WORDS), connections.DATA?.length ?? 0);
      for (let word = 0; word < words; word++) filled.add(first + word);
    }
    const reason = `the ROM ${name} has values for ${filled.size} of its ${size} words; each other word ${DONT_CARE}`;
    return filled.size < size ? [{ src: attributes.src, reason }] : [];
  });
}

/** The places in a flat module of word-level cells where an x or a z would change the logic on its way to gates. */
export function unknownsIn(module: YosysModule): { errors: Remark[]; warnings: Remark[] } {
  const cones = new Cones(module);
  const outputs = Object.values(module.ports).flatMap(({ direction, bits }) => (direction === 'input' ? [] : bits));
  const errors: Remark[] = [];
  const warnings = partlyFilledRoms(module);
  for (const cell of cones.cellsBehind(outputs)) {
    // Yosys keeps no line for a select, so the place of what it reads is taken.
    const read = () => Object.values(module.netnames).find(({ bits }) => bits.includes(cell.connections.A?.[0]));
    const src = () => (/:[1-9]\d*\.\d/.test(`${cell.attributes.src}`) ? cell : read())?.attributes.src;
    const reason = whyRefused(cell, cones);
    if (reason) return { errors: [{ src: src(), reason }], warnings };
    if (selectsOutside(cell) && warnings.length < 8)
      warnings.push({ src: src(), reason: `an index can point outside this vector; that x ${DONT_CARE}` });
  }
  return { errors, warnings };
}
