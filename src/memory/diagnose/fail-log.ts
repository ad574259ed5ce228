import { errorAt, type Source } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { option } from '../../base/options.js';
import {
  type Columns,
  checkOrder,
  fieldsOf,
  labelledFields,
  type TableFormat,
  wordsOf,
} from '../../base/table/columns.js';
import { headedTable } from '../../base/table/header.js';
import {
  countAt,
  declaredNotation,
  isBareHexadecimal,
  isNumber,
  notationOf,
  numberAt,
  type Radix,
} from '../../base/table/numbers.js';
import { readTable } from '../../base/table/read-table.js';
import { looksLikeRecord, withoutTotals } from '../../base/table/records.js';
import { cellError, type Row } from '../../base/table/row.js';
import { counted, hexText, listed } from '../../base/text.js';
import type { Memory } from '../array/geometry.js';
import { Addressing } from './addressing.js';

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

const HEADINGS = {
  cycle: /^(?:cycle|cyc|clock|clk)$/,
  element: /^(?:march)?(?:element|elem|el)$/,
  address: /^(?:logical|byte)?(?:address|addr|adr|location)$/,
  expected: /^(?:expected|expect|exp|good|golden|reference|ref|want|wanted)(?:read)?$/,
  actual: /^(?:actual|act|read|rd|readback|observed|obs|got|received|measured|captured|found|dout)(?:read)?$/,
  run: /^run$/,
};

type Field = keyof typeof HEADINGS;

const FORMAT: TableFormat<Field> = {
  headings: HEADINGS,
  required: ['address', 'expected', 'actual'],
  remarks: /\(.*\)|\[.*\]/g,
  filler: /fail(?:ing|ed|ure)?|data|value|word|number|index|hex(?:adecimal)?|dec(?:imal)?|bin(?:ary)?|no$/g,
  prefersExactName: true,
  lastResort: /^byte/,
};
export const COUNTS = ['cycle', 'element', 'run'] as const;
const WITHOUT_HEADER: Readonly<Record<number, Columns<Field>>> = {
  3: { address: 0, expected: 1, actual: 2 },
  5: { cycle: 0, element: 1, address: 2, expected: 3, actual: 4 },
};
const ADD_HEADER = 'add a header that names the columns, such as address,expected,actual';

interface Log {
  readonly header?: Row;
  readonly columns: Columns<Field>;
  readonly rows: readonly Row[];
}

/** How to read a table. Without a memory, addresses and words of any size are taken. */
export interface TableOptions {
  readonly memory?: Memory;
  readonly radix?: Radix;
  readonly addressing: Addressing;
}

/** The failures of a table, with addresses as the log has them. */
export interface FailTable {
  readonly failures: LoggedFailure[];
  /** Left out where the columns were taken by position. */
  readonly header?: Row;
  readonly columns: Columns<Field>;
  readonly rows: readonly Row[];
}

/**
 * Reads a fail log, ours or a tester's, as docs/reference/memory/simulation.md describes it. Rows that show no failure
 * are left out.
 */
export function parseFailLog(source: Source, memory: Memory, radix?: Radix): LoggedFailure[] {
  return parseFailTable(source, { memory, radix, addressing: new Addressing() }).failures;
}

export function parseFailTable(source: Source, { memory, radix, addressing }: TableOptions): FailTable {
  const table = readTable(source);
  const { header, columns, rows }: Log = headedTable(source, FORMAT, table) ?? withoutHeader(source, table);
  if (header && memory && addressing.step === 1) checkAddressUnit(source, header, columns.address as number, memory);
  const cellsOf = (field: Field) => rows.map((row) => row.cells[columns[field] as number] ?? '');
  // Addresses and words are judged apart, since testers often write one in decimal and the other in hexadecimal.
  const addresses = cellsOf('address');
  const words = [...cellsOf('expected'), ...cellsOf('actual')];
  const addressNotation = notationOf(addresses, radix, words.some(isBareHexadecimal));
  const wordNotation = notationOf(words, radix, addresses.some(isBareHexadecimal));
  const bits = memory?.bits ?? 0;
  const couldBeBinary = bits > 4 && words.every((word) => word.length === bits && /^[01]+$/.test(word));
  const reader = (field: Field, problemOf: (value: bigint) => string | undefined) => {
    const column = columns[field] as number;
    const declared = declaredNotation(header?.cells[column]);
    const notation = declared ?? (field === 'address' ? addressNotation : wordNotation);
    const refusesBinary = couldBeBinary && !declared && field !== 'address';
    const what = field === 'address' ? field : `${field} word`;
    return (row: Row) => {
      if (refusesBinary && /1./.test(row.cells[column])) {
        const reason = `the ${what} looks binary, with one digit for each bit; write 0b before it, or (bin) or (hex) in its heading`;
        throw cellError(source, row, column, reason);
      }
      const value = numberAt(source, row, column, what, notation);
      const problem = problemOf(value);
      if (!problem) return value;
      throw cellError(source, row, column, `the ${what} ${hexText(value)} ${problem}`);
    };
  };
  const address = reader('address', (value) => addressing.misfit(Number(value), memory));
  const expected = reader('expected', (word) => wordMisfit(word, memory));
  const actual = reader('actual', (word) => wordMisfit(word, memory));

  const failures = rows.flatMap((row) => {
    const failure: LoggedFailure = { address: Number(address(row)), expected: expected(row), actual: actual(row) };
    for (const field of COUNTS) {
      const column = columns[field];
      if (column !== undefined && row.cells[column]) failure[field] = countAt(source, row, column, field);
    }
    failure.line = row.line;
    return failure.expected === failure.actual ? [] : [failure];
  });
  return { failures, header, columns, rows };
}

const MAX_WORD = (1n << BigInt(LIMITS.wordBits)) - 1n;

export function wordMisfit(word: bigint, memory: Memory | undefined): string | undefined {
  if (word <= (memory?.ones ?? MAX_WORD)) return undefined;
  return `is wider than ${memory ? `the memory's ${counted(memory.bits, 'bit')}` : counted(LIMITS.wordBits, 'bit')}`;
}

function checkAddressUnit(source: Source, header: Row, column: number, memory: Memory): void {
  if (memory.bits === 8 || !/byte/i.test(header.cells[column])) return;
  const reason = `these addresses count bytes, but those of a log count words of ${counted(memory.bits, 'bit')}`;
  throw cellError(source, header, column, `${reason}, unless you give ${option('byteAddresses')}`);
}

/** Data, or data with a slip in it, where no header says where the data begin. */
function isData(row: Row): boolean {
  const { cells, isComment } = row;
  if (isComment) return false;
  if (isNumber(cells[0]) || cells.some((cell) => /^0x/i.test(cell))) return true;
  const words = wordsOf(row);
  const isDate = /^\d+([-./])\d+\1\d+(?:[ T]\d+:[\d:]+)?$/.test(cells.join());
  if (words.length >= 3 && words.every(isNumber) && !isDate) return true;
  return looksLikeRecord(FORMAT, { columns: WITHOUT_HEADER[3], width: 3 }, row);
}

/** Takes three or five columns by position. Titles above them are passed over. */
function withoutHeader(source: Source, table: readonly Row[]): Log {
  const firstData = table.findIndex(isData);
  const above = firstData < 0 ? table : table.slice(0, firstData);
  const sentence = (firstData < 0 ? table : [table[firstData]]).find((row) => labelledFields(FORMAT, row).size > 1);
  if (sentence) {
    const reason = 'this line has its values between words, but a fail log is a table';
    throw cellError(
      source,
      sentence,
      0,
      `${reason}; write a row for each failure under the header address,expected,actual`,
    );
  }
  const unknown = above.findLast((row) => !row.isComment && row.cells.filter(Boolean).length > 2);
  if (unknown) {
    const missing = FORMAT.required.filter((field) => !fieldsOf(FORMAT, unknown).includes(field));
    const problem =
      missing.length > 0 ? `this header has no column named ${listed(missing)}` : 'this header holds values';
    throw cellError(source, unknown, 0, `${problem}; a log needs ${listed(FORMAT.required, 'and')}`);
  }
  if (firstData < 0) {
    throw errorAt(source, 0, 1, 'this is no fail log; even one without failures has a header: address,expected,actual');
  }
  const data = table.slice(firstData).filter((row) => !row.isComment);
  const rows = withoutTotals(source, data, () => false);
  const width = rows[0].cells.length;
  const odd = WITHOUT_HEADER[width] ? rows.find((row) => row.cells.length !== width) : rows[0];
  if (odd) {
    const count = counted(odd.cells.length, 'column');
    const reason =
      odd === rows[0] ? `a log of ${count} is unclear` : `this row has ${count}, but the first has ${width}`;
    throw cellError(source, odd, 0, `${reason}; ${ADD_HEADER}`);
  }
  if (width === 5 && rows[0].cells[0].startsWith('#'))
    throw cellError(source, rows[0], 0, `this could be a cycle or the number of the row; ${ADD_HEADER}`);
  const remarks = table.filter((row) => row.isComment || row.line < rows[0].line);
  checkOrder(source, FORMAT, remarks, Object.keys(WITHOUT_HEADER[width]) as Field[]);
  return { columns: WITHOUT_HEADER[width], rows };
}
