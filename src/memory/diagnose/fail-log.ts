import { errorAt, type Source } from '../../base/errors.js';
import { cellError, type Row, readTable } from '../../base/table.js';
import { countAt, evidentRadix, isNumber, numberAt, type Radix } from '../../base/table-numbers.js';
import { counted, listed } from '../../base/text.js';
import type { Memory } from '../array/geometry.js';
import type { Failure } from '../array/simulate.js';

/** A failing read as a log has it. `line` is its line in the file. */
export interface LoggedFailure {
  address: number;
  expected: bigint;
  actual: bigint;
  element?: number;
  cycle?: number;
  run?: number;
  line?: number;
}

/** What headers call each column, once case, punctuation and `FILLER` are gone. */
const HEADINGS = {
  cycle: /^(?:cycle|cyc|clock|clk)$/,
  element: /^(?:march)?(?:element|elem|el)$/,
  address: /^(?:logical)?(?:address|addr|adr|location)$/,
  expected: /^(?:expected|expect|exp|good|golden|reference|ref|want|wanted)(?:read)?$/,
  actual: /^(?:actual|act|read|rd|readback|observed|obs|got|received|measured|captured|found|dout)(?:read)?$/,
  run: /^run$/,
};
const FILLER = /fail(?:ing|ed|ure)?|data|value|word|number|index|hex(?:adecimal)?|dec(?:imal)?|no$/g;

type Field = keyof typeof HEADINGS;
type Columns = Partial<Record<Field, number>>;

const FIELDS = Object.keys(HEADINGS) as Field[];
const NEEDED: readonly Field[] = ['address', 'expected', 'actual'];
const COUNTS = ['cycle', 'element', 'run'] as const;
const WITHOUT_HEADER: Readonly<Record<number, Columns>> = {
  3: { address: 0, expected: 1, actual: 2 },
  5: { cycle: 0, element: 1, address: 2, expected: 3, actual: 4 },
};
const LONGEST_HEADING = 200;
const ADD_HEADER = 'add a header that names the columns, such as address,expected,actual';

export function failLogHeader(hasRuns: boolean): string {
  return FIELDS.filter((field) => hasRuns || field !== 'run').join(',');
}

export function failLogLine(failure: Failure, memory: Memory, hasRuns: boolean): string {
  const { cycle, element, address, expected, actual, run } = failure;
  const line = `${cycle},${element},0x${address.toString(16)},${memory.hex(expected)},${memory.hex(actual)}`;
  return hasRuns ? `${line},${run}` : line;
}

/** Reads a fail log, ours or a tester's, as docs/simulation.md describes it. Rows that show no failure are left out. */
export function parseFailLog(source: Source, memory: Memory, radix?: Radix): LoggedFailure[] {
  const { header, columns, rows } = layoutOf(source, readTable(source));
  // Addresses and words are judged apart, since testers often write one in decimal and the other in hexadecimal.
  const radixOf = (field: Field, alike: readonly Field[]) =>
    declaredRadix(header?.cells[columns[field] as number]) ??
    radix ??
    evidentRadix(alike.flatMap((each) => rows.map((row) => row.cells[columns[each] as number] ?? '')));
  const reader = (field: Field, alike: readonly Field[], most: bigint, range: string) => {
    const [column, base] = [columns[field] as number, radixOf(field, alike)];
    const what = field === 'address' ? field : `${field} word`;
    return (row: Row) => {
      const value = numberAt(source, row, column, what, base);
      if (value <= most) return value;
      throw cellError(source, row, column, `the ${what} 0x${value.toString(16)} ${range}`);
    };
  };
  const last = BigInt(memory.words - 1);
  const outside = `is outside the memory: ${memory.name} has addresses 0x0 to 0x${last.toString(16)}`;
  const tooWide = `is wider than the memory's ${counted(memory.bits, 'bit')}`;
  const address = reader('address', ['address'], last, outside);
  const expected = reader('expected', ['expected', 'actual'], memory.ones, tooWide);
  const actual = reader('actual', ['expected', 'actual'], memory.ones, tooWide);

  return rows.flatMap((row) => {
    const failure: LoggedFailure = { address: Number(address(row)), expected: expected(row), actual: actual(row) };
    for (const field of COUNTS) {
      const column = columns[field];
      if (column !== undefined && row.cells[column]) failure[field] = countAt(source, row, column, field);
    }
    failure.line = row.line;
    return failure.expected === failure.actual ? [] : [failure];
  });
}

/** A heading such as `Address (dec)` settles its column. */
function declaredRadix(heading = ''): Radix | undefined {
  if (/hex/i.test(heading)) return 'hex';
  return /(?:^|[^a-z])dec(?:imal)?(?:$|[^a-z])/i.test(heading) ? 'decimal' : undefined;
}

function fieldOf(heading: string): Field | undefined {
  if (heading.length > LONGEST_HEADING) return undefined;
  const letters = heading.toLowerCase().replace(/\(.*\)|\[.*\]|[^a-z]/g, '');
  const name = letters.replace(FILLER, '');
  return FIELDS.find((field) => HEADINGS[field].test(name));
}

/** Nothing but numbers, even if badly separated. No title or header is like that. */
function isAllNumbers({ cells, isComment }: Row): boolean {
  const words = cells
    .join(' ')
    .trim()
    .split(/[\s,;]+/);
  return !isComment && words.length >= 3 && words.every(isNumber);
}

/** Data, or data with a slip in it, where no header says where the data begin. */
function isData(row: Row): boolean {
  const { cells, isComment } = row;
  return isAllNumbers(row) || (!isComment && (isNumber(cells[0]) || cells.some((cell) => /^0x/i.test(cell))));
}

/** Where spaces part the cells, the heading `#` of a first column of numbers looks like the start of a comment. */
function isNumbered(source: Source, header: Row, rows: readonly Row[]): boolean {
  const [line] = source.text.slice(header.offset).split(/[\r\n]/, 1);
  const fits = ({ cells }: Row) => cells.length === header.cells.length + 1 && /^\d+$/.test(cells[0]);
  return header.isComment && /^\s*#\s[^,;\t]*$/.test(line) && rows.every(fits);
}

/** Finds the header, if there is one, and the rows of data. Titles above them are passed over. */
function layoutOf(source: Source, table: readonly Row[]): { header?: Row; columns: Columns; rows: Row[] } {
  const before = (index: number) => (index < 0 ? table : table.slice(0, index));
  const above = before(table.findIndex(isAllNumbers));
  const isHeader = (row: Row) => NEEDED.every((field) => row.cells.some((cell) => fieldOf(cell) === field));
  const header = above.find((row) => !row.isComment && isHeader(row)) ?? above.findLast(isHeader);
  if (header) {
    const isRepeat = (row: Row) => row.cells[0] === header.cells[0] && isHeader(row);
    const rows = table.filter((row) => row.line > header.line && !row.isComment && !isRepeat(row));
    if (isNumbered(source, header, rows)) {
      const whole = { ...header, cells: ['#', ...header.cells] };
      return { header: whole, columns: columnsOf(source, whole), rows };
    }
    const wide = header.isComment ? rows.find((row) => row.cells.length > header.cells.length) : undefined;
    if (wide) throw cellError(source, wide, 0, `this row does not fit the header in the comment; ${ADD_HEADER}`);
    return { header, columns: columnsOf(source, header), rows };
  }
  const firstData = table.findIndex(isData);
  const unknown = before(firstData).findLast((row) => !row.isComment && row.cells.filter(Boolean).length > 2);
  if (unknown) {
    const missing = NEEDED.filter((field) => !unknown.cells.some((cell) => fieldOf(cell) === field));
    const reason = `this header has no column named ${listed(missing)}; a log needs ${listed(NEEDED, 'and')}`;
    throw cellError(source, unknown, 0, reason);
  }
  if (firstData < 0) {
    throw errorAt(source, 0, 1, 'this is no fail log; even one without failures has a header: address,expected,actual');
  }
  const rows = table.slice(firstData).filter((row) => !row.isComment);
  const width = rows[0].cells.length;
  const odd = WITHOUT_HEADER[width] ? rows.find((row) => row.cells.length !== width) : rows[0];
  if (!odd) return { columns: WITHOUT_HEADER[width], rows };
  const count = counted(odd.cells.length, 'column');
  const reason = odd === rows[0] ? `a log of ${count} is unclear` : `this row has ${count}, but the first has ${width}`;
  throw cellError(source, odd, 0, `${reason}; ${ADD_HEADER}`);
}

/** Of several headings that could mean one field, the one with its very name counts. */
function columnsOf(source: Source, header: Row): Columns {
  const columns: Columns = {};
  for (const field of FIELDS) {
    const all = header.cells.flatMap((cell, column) => (fieldOf(cell) === field ? [column] : []));
    const exact = all.filter((column) => header.cells[column].toLowerCase() === field);
    const [column, rival] = exact.length > 0 ? exact : all;
    if (rival !== undefined) {
      const reason = `both "${header.cells[column]}" and "${header.cells[rival]}" could be the ${field} column; rename one`;
      throw cellError(source, header, rival, reason);
    }
    columns[field] = column;
  }
  return columns;
}
