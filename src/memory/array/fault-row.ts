import type { InputError, Source } from '../../base/errors.js';
import { countAt, type Notation, numberAt } from '../../base/table/numbers.js';
import { cellError, type Row } from '../../base/table/row.js';
import { hexText } from '../../base/text.js';
import type { Bit } from '../march/test.js';
import type { Cell, Memory } from './geometry.js';

/** What a kind of fault has in each column after the first; `undefined` where the column stays empty. */
export type Slots = readonly (string | undefined)[];

/** One line of a fault file. Its fields are taken from left to right, once `expect` has said which there are. */
export class FaultRow {
  private readonly source: Source;
  private readonly row: Row;
  private readonly memory: Memory;
  private readonly notationAt: (column: number) => Notation;
  private pending: { column: number; what: string }[] = [];
  /** The bit addresses that were read, by column. */
  private readonly addresses = new Map<number, bigint>();
  /** Where the kind and the fields stand in the row, in the standard order. */
  private readonly columns: readonly number[];

  constructor(
    source: Source,
    row: Row,
    columns: readonly number[],
    memory: Memory,
    notationAt: (column: number) => Notation,
  ) {
    this.source = source;
    this.row = row;
    this.columns = columns;
    this.memory = memory;
    this.notationAt = notationAt;
  }

  /** The text of a field, with the kind as field 0. A dash counts as empty. */
  text(field: number): string {
    const text = this.row.cells[this.columns[field]] ?? '';
    return text === '-' ? '' : text;
  }

  /** The kind and the fields, once they are read. Bare addresses get a `0x`, since a heading may have set their radix. */
  standardCells(): string[] {
    return this.columns.map((column, field) => {
      const address = this.addresses.get(column);
      return address === undefined || /^(?:0x|\d$)/i.test(this.text(field)) ? this.text(field) : hexText(address);
    });
  }

  /** Which of `standardCells` are bit addresses, in the order in which they were read. */
  addressFields(): number[] {
    return [...this.addresses.keys()].map((column) => this.columns.indexOf(column));
  }

  error(field: number, reason: string): InputError {
    return cellError(this.source, this.row, this.columns[field] ?? this.row.cells.length, reason);
  }

  /** Empty columns may be left out altogether, unless a 0 or 1 would then stand where a value could. */
  expect(slots: Slots): void {
    const used = slots.filter((slot) => slot !== undefined);
    const filled = this.columns.flatMap((_, field) => (field > 0 && this.text(field) ? [field] : []));
    const isCompact =
      filled.length === used.length &&
      filled.every((field, at) => field === at + 1 && (slots[at] !== undefined || !/^[01]$/.test(this.text(field))));
    const layout = isCompact ? used : slots;
    const usage = `${this.text(0)} takes: ${slots.map((slot) => slot ?? '(empty)').join(', ')}`;
    const extra = filled.find((field) => layout[field - 1] === undefined);
    if (extra) throw this.error(extra, `this column must be empty; ${usage}`);
    const missing = layout.findIndex((slot, at) => slot !== undefined && !filled.includes(at + 1));
    if (missing >= 0) throw this.error(missing + 1, `the ${layout[missing]} is missing; ${usage}`);
    this.pending = layout.flatMap((what, at) => (what ? [{ column: this.columns[at + 1], what }] : [])).reverse();
  }

  private next(): { column: number; what: string } {
    return this.pending.pop() as { column: number; what: string };
  }

  /** The cell at a bit address. */
  cell(): Cell {
    const { column, what } = this.next();
    const { words, bits, name } = this.memory;
    const index = numberAt(this.source, this.row, column, what, this.notationAt(column));
    this.addresses.set(column, index);
    if (index < words * bits) return { address: Math.floor(Number(index) / bits), bit: Number(index) % bits };
    const range = `${name} has bit addresses 0x0 to ${hexText(words * bits - 1)}`;
    throw cellError(this.source, this.row, column, `the ${what} ${hexText(index)} is outside the memory: ${range}`);
  }

  bit(): Bit {
    const { column, what } = this.next();
    const match = /^(?:0[xb]|1?'[bh])?0*([01])(?:[.,]0+)?(?:e\+0+)?$/i.exec(this.row.cells[column]);
    if (!match) throw cellError(this.source, this.row, column, `the ${what} must be 0 or 1`);
    return match[1] === '1' ? 1 : 0;
  }

  count(): number {
    const { column, what } = this.next();
    return countAt(this.source, this.row, column, what);
  }

  word(): string {
    return this.row.cells[this.next().column].toLowerCase();
  }
}
