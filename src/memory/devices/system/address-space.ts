import { InputError } from '../../../base/errors.js';
import { LIMITS } from '../../../base/limits.js';
import { withCommas } from '../../../base/text.js';
import { bitsFor } from '../../../sequences/binary.js';
import { Memory } from '../../array/geometry.js';
import type { MemberSpec } from './description.js';

/** Which part of the address steps fastest: the word address (the row) or the bit address (the column). */
export type Ripple = 'word' | 'bit';

export const RIPPLES: readonly Ripple[] = ['word', 'bit'];

/** One memory of a system. */
export type Member = MemberSpec & {
  /** Its cells. The word at a row and a column has the address row × columns + column. */
  readonly memory: Memory;
  readonly columns: number;
  /** The widths of its address pins. A memory of one column has no column pins. */
  readonly rowBits: number;
  readonly columnBits: number;
};

export function memberOf(spec: MemberSpec): Member {
  const [columns, bits] = spec.kind === 'cam' ? [1, spec.segments * spec.bits] : [spec.columns, spec.bits];
  const memory = new Memory({ words: spec.rows * columns, bits, mux: columns });
  return { ...spec, memory, columns, rowBits: Math.max(1, bitsFor(spec.rows)), columnBits: bitsFor(columns) };
}

/** What the one counter sweeps. Both fields are powers of two, so that a ripple order is only a matter of wiring. */
export class AddressSpace {
  readonly rowBits: number;
  readonly columnBits: number;
  readonly rows: number;
  readonly columns: number;
  readonly positions: number;

  constructor(members: readonly Member[]) {
    this.rowBits = Math.max(...members.map(({ rowBits }) => rowBits));
    this.columnBits = Math.max(...members.map(({ columnBits }) => columnBits));
    this.rows = 2 ** this.rowBits;
    this.columns = 2 ** this.columnBits;
    this.positions = this.rows * this.columns;
    if (this.positions > LIMITS.words) {
      const shape = `${withCommas(this.rows)} rows of ${withCommas(this.columns)} columns`;
      throw new InputError(`the counter would sweep ${shape}, and can have ${withCommas(LIMITS.words)} addresses`);
    }
  }

  rowAt(position: number, ripple: Ripple): number {
    return ripple === 'word' ? position % this.rows : Math.floor(position / this.columns);
  }

  columnAt(position: number, ripple: Ripple): number {
    return ripple === 'word' ? Math.floor(position / this.rows) : position % this.columns;
  }

  positionOf(row: number, column: number, ripple: Ripple): number {
    return ripple === 'word' ? column * this.rows + row : row * this.columns + column;
  }
}
