import type { Source } from './errors.js';
import { cellError, type Row } from './table.js';

export type Radix = 'hex' | 'decimal';

/** `0x1F`, and as testers and Verilog write it, `1Fh` and `8'h1F`. */
const MARKED = /^(?:0x|\d*'h)([\da-f][\da-f_]*)$|^([\da-f]+)h$/i;
const BARE = /^[\da-f]+$/i;
/** Spreadsheets may group the digits, or add a fraction of zero. */
const DECIMAL = /^\+?(\d+|[1-9]\d{0,2}(?:[, _']\d{3})+)(?:[.,]00?)?$/;

export function isNumber(text: string): boolean {
  return MARKED.test(text) || BARE.test(text) || DECIMAL.test(text);
}

/** Hexadecimal, if one of these cells can be nothing else. `1E5` proves nothing, as spreadsheets write powers so. */
export function evidentRadix(cells: readonly string[]): Radix | undefined {
  return cells.some((cell) => BARE.test(cell) && !/^\d+(?:e\d+)?$/i.test(cell)) ? 'hex' : undefined;
}

/** The number in a cell, which errors call `what`. Without a radix, a bare number must mean the same in both. */
export function numberAt(source: Source, row: Row, column: number, what: string, radix: Radix | undefined): bigint {
  const text = row.cells[column] ?? '';
  const marked = MARKED.exec(text);
  if (marked) return BigInt(`0x${(marked[1] ?? marked[2]).replaceAll('_', '')}`);
  if (radix === 'hex' && BARE.test(text)) return BigInt(`0x${text}`);
  const digits = DECIMAL.exec(text)?.[1].replace(/\D/g, '');
  if (digits && (radix === 'decimal' || Number(digits) < 10)) return BigInt(digits);
  throw cellError(source, row, column, whyNoNumber(text, what, radix));
}

function whyNoNumber(text: string, what: string, radix: Radix | undefined): string {
  if (text === '') return `the ${what} is missing`;
  const subject = `the ${what} "${text.slice(0, 40)}"`;
  if (!radix && (BARE.test(text) || DECIMAL.test(text))) {
    return `${subject} could be hexadecimal or decimal; give --radix hex or --radix decimal, or write 0x before hexadecimal numbers`;
  }
  if (/^[\d.,]+e[+-]\d+$/i.test(text)) return `${subject} was rounded by a spreadsheet; save the column as text`;
  if (radix === 'hex') return `${subject} is no hexadecimal number, such as 0x1f`;
  return `${subject} is no ${radix ?? 'whole'} number; write one such as 31, or 0x1f for hexadecimal`;
}

/** A count or an index, which is decimal unless it is marked otherwise. */
export function countAt(source: Source, row: Row, column: number, what: string): number {
  // Scientific format is exact if it shows every digit. In an address or word it may be mangled hexadecimal.
  const [, first, rest = '', power] = /^(\d)(?:[.,](\d*[1-9])?0*)?e\+(\d+)$/i.exec(row.cells[column] ?? '') ?? [];
  const isExact =
    power !== undefined &&
    rest.length <= Number(power) &&
    row.cells[column].replace(/e.*|\D/gi, '').length > Number(power);
  const count = Number(isExact ? `${first}.${rest}e${power}` : numberAt(source, row, column, what, 'decimal'));
  if (Number.isSafeInteger(count)) return count;
  throw cellError(source, row, column, `the ${what} is too large; it must be below 2^53`);
}
