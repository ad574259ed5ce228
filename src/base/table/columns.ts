import type { Source } from '../errors.js';
import { isNumber } from './numbers.js';
import { cellError, type Row } from './row.js';

/** What one kind of table calls its columns. A new kind of table, or a new name for a column, is data of this form. */
export interface TableFormat<Field extends string> {
  /** Matched, in this order, against the letters of a heading in lower case. */
  readonly headings: Readonly<Record<Field, RegExp>>;
  readonly required: readonly Field[];
  /** Removed from a heading before its letters are taken, and from those letters. */
  readonly remarks?: RegExp;
  readonly filler?: RegExp;
  /** Fields that hold names, in which a `#` may be text. */
  readonly names?: readonly Field[];
  /** How the cells of other fields look, where they are not just numbers. This only tells data from titles. */
  readonly values?: Readonly<Partial<Record<Field, RegExp>>>;
  /** Of several headings that could mean one field, the one with its very name counts. Otherwise they are refused. */
  readonly prefersExactName?: boolean;
  /** A heading that matches this counts only where no other could mean its field. */
  readonly lastResort?: RegExp;
}

export type Columns<Field extends string> = Readonly<Partial<Record<Field, number>>>;

const MAX_HEADING_LENGTH = 200;

export function fieldOf<Field extends string>(format: TableFormat<Field>, heading: string): Field | undefined {
  if (heading.length > MAX_HEADING_LENGTH || /^(?:0x[\da-f]+|\d*)$/i.test(heading)) return undefined;
  const name = headingName(format, heading);
  for (const field in format.headings) if (format.headings[field].test(name)) return field;
  return undefined;
}

/** The part of a heading that `headings` are matched against. */
export function headingName({ remarks, filler }: TableFormat<string>, heading: string): string {
  const letters = (remarks ? heading.replace(remarks, '') : heading).toLowerCase().replace(/\P{L}/gu, '');
  return filler ? letters.replace(filler, '') : letters;
}

export function fieldsOf<Field extends string>(format: TableFormat<Field>, row: Row): (Field | undefined)[] {
  return row.cells.map((cell) => fieldOf(format, cell));
}

/** The column of each field that a header names. */
export function columnsOf<Field extends string>(
  source: Source,
  format: TableFormat<Field>,
  header: Row,
): Columns<Field> {
  const fields = fieldsOf(format, header);
  const columns: Partial<Record<Field, number>> = {};
  for (const field in format.headings) {
    const named = fields.flatMap((each, column) => (each === field ? [column] : []));
    const plain = named.filter((column) => !format.lastResort?.test(headingName(format, header.cells[column])));
    const all = plain.length > 0 ? plain : named;
    const exact = all.filter((column) => format.prefersExactName && header.cells[column].toLowerCase() === field);
    const [column, rival] = exact.length > 0 ? exact : all;
    if (rival !== undefined) {
      const reason = `both "${header.cells[column]}" and "${header.cells[rival]}" could be the ${field} column; rename one`;
      throw cellError(source, header, rival, reason);
    }
    if (column !== undefined) columns[field] = column;
  }
  return columns;
}

/** The words of a row, whatever parts them. A bit range such as `[7:0]` is left out. */
export function wordsOf({ cells }: Row): string[] {
  return (
    cells
      .join(' ')
      .replace(/[[(<]\d+(?::|\.\.)\d+[\])>]/g, ' ')
      .match(/[\p{L}\d][\p{L}\d_']*/gu) ?? []
  );
}

/** The required fields that a row follows with a value, as in `addr 0x14`, `addr=20` and `"addr": 20`. */
export function labelledFields<Field extends string>(format: TableFormat<Field>, row: Row): Set<Field> {
  const words = wordsOf(row);
  const labelled = new Set<Field>();
  for (const [at, word] of words.entries()) {
    const field = fieldOf(format, word);
    if (!field || !format.required.includes(field)) continue;
    const next = /^(?:data|value|word|is|was)$/i.test(words[at + 1]) ? words[at + 2] : words[at + 1];
    if (next && isNumber(next) && !/^dec$/i.test(next)) labelled.add(field);
  }
  return labelled;
}

/**
 * Columns are taken by position only if nothing above them says otherwise. This refuses a title or comment that
 * consists mostly of headings, and has them in another order than `order`.
 */
export function checkOrder<Field extends string>(
  source: Source,
  format: TableFormat<Field>,
  above: readonly Row[],
  order: readonly Field[],
): void {
  const contradicts = (headings: readonly string[], couldBeProse: boolean) => {
    const fields = headings.map((heading) => fieldOf(format, heading));
    const known = fields.filter((field) => field !== undefined);
    // Such as "aggressor below victim".
    if (couldBeProse && fields.length === 3 && !fields[1]) return false;
    const places = [...new Set(known)].map((field) => order.indexOf(field)).filter((place) => place >= 0);
    return 2 * known.length > fields.length && places.some((place, at) => place < places[at - 1]);
  };
  for (const row of above) {
    const words = wordsOf(row).filter((word) => headingName(format, word) !== '');
    if (!contradicts(words, true) && (row.isSpaced || !contradicts(row.cells, false))) continue;
    const reason = `this line names the columns in another order than ${order.join(', ')}, but is no full header`;
    throw cellError(source, row, 0, `${reason}; write one heading for each column, separated as the rows are`);
  }
}
