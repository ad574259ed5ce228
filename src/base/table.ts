import { CsvError, parse } from 'csv-parse/browser/esm/sync';
import { errorAt, type InputError, type Source } from './errors.js';
import { LIMITS } from './limits.js';
import { plainText, withCommas } from './text.js';

export interface Row {
  /** Where the row begins: its line, from 1, and its offset in the text. */
  readonly line: number;
  readonly offset: number;
  /** Trimmed, and without empty cells at the end. */
  readonly cells: readonly string[];
  /** A whole-line comment, with its `#` taken off. It is kept because some tools write their header so. */
  readonly isComment: boolean;
}

const LINE_END = /\r\n|\r|\n/g;
const SEPARATOR_LINE = /^ *"?sep=([^\r\n"])"?[,;\t ]*$/im;
/** A fault primitive or an argument list. Separators inside one are part of the cell, quoted or not. */
const BRACKETED = /[<⟨〈‹][\w ,;:]*\/[^<>⟨⟩〈‹\r\n"\t]*[>⟩〉›](?: *(?:[-=]>|[*→⇒]) *)?|\([^()\r\n"\t]*\)/g;
/** Stands in for those separators while the text is split. */
const HIDDEN = '\uffff';
/** `#` starts a comment, except in a heading such as `Cycle #` and in a spreadsheet's error values. */
const COMMENT = /(?:^|\s)#(?!$|N\/A$|[A-Z/0]+[!?]$)/;

/**
 * Reads a table as people and spreadsheets save it, with tabs, semicolons, commas or spaces between the cells.
 * Empty rows, rules of dashes, and empty columns at the left, are left out.
 */
export function readTable(source: Source): Row[] {
  const plain = plainText(source.text);
  const starts = lineStarts(source, plain);
  const separator = SEPARATOR_LINE.exec(plain)?.[1] ?? separatorOf(plain);
  // Each replacement keeps the length, so that offsets hold.
  const text = plain
    .replace(SEPARATOR_LINE, (line) => ' '.repeat(line.length))
    .replace(/^ *#.*/gm, (line) => line.replaceAll('"', ' '))
    .replace(BRACKETED, (part) => part.replaceAll(separator, HIDDEN));

  const rows: Row[] = [];
  let line = 1;
  for (const record of split(source, text, separator, starts)) {
    const cells = record.map((cell) => cell.replaceAll(HIDDEN, separator).trim());
    const row = (separator === ' ' ? spacedRowOf : rowOf)(cells, line, starts[line - 1]);
    if (!row.isComment && row.cells.length > LIMITS.tableColumns)
      throw errorAt(source, row.offset, 1, `a table may have at most ${withCommas(LIMITS.tableColumns)} columns`);
    if (row.cells.some((cell) => /[^-=_]/.test(cell))) rows.push(row);
    line++;
    for (const cell of record) line += cell.match(LINE_END)?.length ?? 0;
  }
  const indentOf = ({ cells, isComment }: Row) => (isComment ? Infinity : cells.findIndex(Boolean));
  const margin = rows.reduce((least, row) => Math.min(least, indentOf(row)), Infinity);
  return margin === 0 ? rows : rows.map((row) => (row.isComment ? row : { ...row, cells: row.cells.slice(margin) }));
}

/** Where each line begins. A table past the limits is refused here, before it takes any memory. */
function lineStarts(source: Source, text: string): number[] {
  const starts = [0];
  const check = (end: number) => {
    const start = starts[starts.length - 1];
    if (end - start > LIMITS.tableLineLength)
      throw errorAt(source, start, 1, `a line may have at most ${withCommas(LIMITS.tableLineLength)} characters`);
    if (starts.length > LIMITS.tableLines && start < text.length)
      throw errorAt(source, start, 1, `a table may have at most ${withCommas(LIMITS.tableLines)} lines`);
  };
  for (let at = 0; at < text.length; at++) {
    if (text[at] !== '\n' && text[at] !== '\r') continue;
    check(at);
    if (text[at] === '\r' && text[at + 1] === '\n') at++;
    starts.push(at + 1);
  }
  check(text.length);
  return starts;
}

/** The separator that most lines have, outside comments, quotes and brackets. */
function separatorOf(text: string): string {
  const lines = text
    .slice(0, 1 << 16)
    .replace(BRACKETED, 'x')
    .replace(/"[^"]*"/g, 'x')
    .split(LINE_END)
    .map((line) => line.replace(/(?:^|\s)#(?![,;\t]).*/, '').trim());
  const count = (separator: string) => lines.filter((line) => line.includes(separator)).length;
  const best = ['\t', ';', ','].reduce((most, each) => (count(each) > count(most) ? each : most));
  return count(best) > 0 ? best : ' ';
}

function* split(source: Source, text: string, delimiter: string, starts: readonly number[]): Iterable<string[]> {
  // A log can have millions of lines. While quotes only wrap whole cells, plain splitting is many times faster.
  const isSimple = (cell: string) => /^(?:[^"]*|"[^"]*")$/.test(cell);
  for (const [index, line] of text.split(LINE_END).entries()) {
    const cells = line.split(delimiter);
    if (!line.includes('"')) yield cells;
    else if (cells.every(isSimple)) yield cells.map((cell) => cell.replaceAll('"', ''));
    else return yield* splitQuoted(source, text, delimiter, starts).slice(index);
  }
}

function splitQuoted(source: Source, text: string, delimiter: string, starts: readonly number[]): string[][] {
  try {
    const lenient = { relax_column_count: true, relax_quotes: true, ltrim: delimiter !== ' ' && delimiter !== '\t' };
    return parse(text, { delimiter, record_delimiter: ['\r\n', '\n', '\r'], ...lenient });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const isOpen = error.code === 'CSV_QUOTE_NOT_CLOSED';
    const quote = isOpen ? text.lastIndexOf('"') : text.indexOf('"', starts[Number(error.lines) - 1]);
    throw errorAt(source, Math.max(0, quote), 1, 'a quoted cell must begin and end with a quote');
  }
}

/** Where spaces part the cells, a `#` that stands alone starts a comment: at the start of a line, or after data. */
function spacedRowOf(all: string[], line: number, offset: number): Row {
  const cells = all.filter(Boolean);
  const mark = cells.indexOf('#');
  if (mark === 0) return { line, offset, cells: cells.slice(1), isComment: true };
  const isAfterData = mark > 0 && cells.slice(0, mark).some((cell) => /^\d/.test(cell));
  return rowOf(isAfterData ? cells.slice(0, mark) : cells, line, offset);
}

function rowOf(cells: string[], line: number, offset: number): Row {
  const first = cells.findIndex(Boolean);
  const isHeading = cells[first] === '#' && cells.filter((cell) => /^[a-z]\w*$/i.test(cell)).length > 1;
  const isComment = cells[first] === '#' ? !isHeading : cells[first]?.search(COMMENT) === 0;
  if (isComment) cells[first] = cells[first].replace(/^#+\s*/, '');
  else {
    const commented = cells.findIndex((cell) => COMMENT.test(cell));
    if (commented >= 0) cells.splice(commented, cells.length, cells[commented].split(COMMENT)[0].trim());
  }
  while (cells.at(-1) === '') cells.pop();
  return { line, offset, cells, isComment };
}

/** An error about a cell, or about the end of the row if the cell is missing. */
export function cellError(source: Source, row: Row, column: number, reason: string): InputError {
  const text = plainText(source.text.slice(row.offset, row.offset + LIMITS.tableLineLength));
  let [start, end] = [0, 0];
  for (const cell of row.cells.slice(0, column + 1)) {
    start = Math.max(end, text.indexOf(cell, end));
    end = start + cell.length;
  }
  if (column >= row.cells.length) start = end;
  return errorAt(source, row.offset + start, end - start, reason);
}
