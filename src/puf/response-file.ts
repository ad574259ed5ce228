import { InputError, type Source } from '../base/errors.js';
import { grouped } from '../base/lists.js';
import { option } from '../base/options.js';
import { type Columns, checkOrder, fieldOf, fieldsOf, headingName, type TableFormat } from '../base/table/columns.js';
import { headedTable } from '../base/table/header.js';
import { countAt } from '../base/table/numbers.js';
import { readTable } from '../base/table/read-table.js';
import { recordsOf } from '../base/table/records.js';
import { cellError, type Row } from '../base/table/row.js';
import { CHALLENGE_CELL, challengeColumn } from './challenge-file.js';
import { isBalanced, whyUnbalanced } from './challenges.js';
import type { Challenge } from './race.js';
import { blankReadings, checkSize, RESPONSES, type Readings } from './readings.js';

const HEADINGS = {
  design: /^design$/,
  instance: /^(instance|chip|device|board)(id|no|number)?$/,
  challenge: /^challenge$/,
  repeat: /^(repeat|repetition|reading|trial|run)(id|no|number)?$/,
  response: /^response(bit)?$/,
  delay: /^(?:delay(?:diff|difference)?|difference|delta|d)(?:in)?([fpnuμm]?s)?$/,
};
type Field = keyof typeof HEADINGS;
const FORMAT: TableFormat<Field> = {
  headings: HEADINGS,
  required: ['instance', 'challenge', 'response'],
  names: ['instance', 'design'],
  values: { challenge: CHALLENGE_CELL, response: /^(?:[01](?:[.,]0+)?|x|true|false)$/i },
};
const NS_PER_UNIT: Readonly<Record<string, number>> = { fs: 1e-6, ps: 1e-3, ns: 1, us: 1e3, μs: 1e3, ms: 1e6, s: 1e9 };

interface Layout extends Columns<Field> {
  readonly instance: number;
  readonly challenge: number;
  readonly response: number;
  readonly nsPerUnit: number;
}

const WITHOUT_HEADER = { instance: 0, challenge: 1, repeat: 2, response: 3, delay: 4 };
const COLUMNS = 'instance, challenge, repeat, response, and optionally delay_ns';

export interface ResponseFile {
  readonly stages: number;
  readonly designs: readonly Readings[];
  readonly warnings: readonly string[];
}

export const RESPONSE_HEADER = 'design,instance,challenge,repeat,response,delay_ns';

/** Simulated readings as rows under `RESPONSE_HEADER`. The 0b keeps a spreadsheet from taking a challenge for a number. */
export function* responseLines(readings: Readings, repeats: number): Iterable<string> {
  const { design, instances, challenges, instance, challenge, response, delayNs } = readings;
  for (let at = 0; at < response.length; at++)
    yield `${design},${instances[instance[at]]},0b${challenges[challenge[at]]},${(at % repeats) + 1},${RESPONSES[response[at]]},${delayNs[at]}`;
}

/** `design` names the readings of a file that has no column for it. */
export function parseResponses(source: Source, options: { stages?: number; design?: string } = {}): ResponseFile {
  const table = readTable(source);
  const { layout, rows, unread } = withHeader(source, table) ?? withoutHeader(source, table);
  if (rows.length === 0) throw new InputError(`${source.name} holds no readings; its columns are ${COLUMNS}`);
  if (options.design && layout.design !== undefined)
    throw new InputError(`${source.name} names its designs in a column, so ${option('design')} does not apply`);

  const { stages, challenges, warnings } = challengeColumn(source, rows, layout.challenge, options.stages);
  const delays = delayColumn(source, rows, layout);
  const groups = grouped(rows.keys(), (index) =>
    layout.design === undefined ? (options.design ?? 'measured') : nameAt(source, rows[index], layout.design, 'design'),
  );
  const designs = [...groups].map(([design, indices]) =>
    readingsOf(
      source,
      layout,
      design,
      indices.map((index) => [rows[index], challenges[index], delays[index]]),
    ),
  );
  return {
    stages,
    designs,
    warnings: [...unread.map((heading) => `${source.name}: the column "${heading}" is not used`), ...warnings],
  };
}

interface ResponseTable {
  readonly layout: Layout;
  readonly rows: readonly Row[];
  /** The headings that mean nothing here. */
  readonly unread: readonly string[];
}

function withHeader(source: Source, table: readonly Row[]): ResponseTable | undefined {
  const headed = headedTable(source, FORMAT, table);
  if (!headed) return undefined;
  const { header, columns, width, rows } = headed;
  const wide = rows.find(({ cells }) => cells.length > width);
  if (wide) throw cellError(source, wide, width, 'this cell has no heading');
  const delayHeading = columns.delay === undefined ? '' : headingName(FORMAT, header.cells[columns.delay]);
  const unit = HEADINGS.delay.exec(delayHeading)?.[1] ?? 'ns';
  return {
    layout: { ...columns, nsPerUnit: NS_PER_UNIT[unit] } as Layout,
    rows,
    unread: header.cells.filter((cell) => cell && !fieldOf(FORMAT, cell)),
  };
}

function withoutHeader(source: Source, table: readonly Row[]): ResponseTable {
  for (const row of table.filter(({ isComment }) => !isComment)) {
    const fields = fieldsOf(FORMAT, row);
    const missing = FORMAT.required.find((field) => !fields.includes(field));
    if (missing && fields.filter(Boolean).length >= 2)
      throw cellError(source, row, fields.length, `no column is headed "${missing}"; the columns are ${COLUMNS}`);
  }
  const order = Object.keys(WITHOUT_HEADER) as Field[];
  const comments = table.filter(({ isComment }) => isComment);
  checkOrder(source, FORMAT, comments, order);
  const rows = recordsOf(source, FORMAT, { columns: WITHOUT_HEADER, width: order.length }, table);
  const misshapen = rows.find(({ cells }) => cells.length > order.length || cells.length < 4);
  if (misshapen) {
    const column = Math.min(order.length, misshapen.cells.length);
    throw cellError(source, misshapen, column, `without a header, the columns are ${COLUMNS}`);
  }
  return { layout: { ...WITHOUT_HEADER, nsPerUnit: 1 }, rows, unread: [] };
}

function nameAt(source: Source, row: Row, column: number, what: string): string {
  if (row.cells[column]) return row.cells[column];
  throw cellError(source, row, column, `the ${what} is missing`);
}

function responseAt(source: Source, row: Row, column: number): number {
  const cell = nameAt(source, row, column, 'response');
  const code = [/^(0([.,]0+)?|false)$/i, /^(1([.,]0+)?|true)$/i, /^x$/i].findIndex((form) => form.test(cell));
  if (code >= 0) return code;
  throw cellError(source, row, column, `the response "${cell.slice(0, 40)}" must be 0, 1, or X for metastable`);
}

function delayColumn(source: Source, rows: readonly Row[], { delay: column, nsPerUnit }: Layout): number[] {
  if (column === undefined) return rows.map(() => Number.NaN);
  const cells = rows.map((row) => row.cells[column] ?? '');
  const mayBeGrouped = (cell: string) => /^[+-]?[1-9]\d{0,2},\d{3}$/.test(cell);
  const hasDecimalComma = cells.some((cell) => cell.includes(',') && !mayBeGrouped(cell));
  return cells.map((cell, at) => {
    if (/^(#?n\/?a|nan|-)?$/i.test(cell)) return Number.NaN;
    const refuse = (cause: string) => cellError(source, rows[at], column, `the delay "${cell.slice(0, 40)}" ${cause}`);
    if (!hasDecimalComma && mayBeGrouped(cell))
      throw refuse('could have a decimal comma or grouped digits; write it with a point, or without the comma');
    if (!/^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i.test(cell))
      throw refuse('is no number; write one such as -0.125, with the unit in the heading');
    const delayNs = Number(cell.replace(',', '.')) * nsPerUnit;
    if (Math.abs(delayNs) > NS_PER_UNIT.s) throw refuse('is longer than a second');
    return delayNs;
  });
}

function indexIn(indices: Map<string, number>, name: string): number {
  if (!indices.has(name)) indices.set(name, indices.size);
  return indices.get(name) as number;
}

function readingsOf(
  source: Source,
  layout: Layout,
  design: string,
  entries: readonly (readonly [Row, Challenge, delayNs: number])[],
): Readings {
  const columns = blankReadings(entries.length);
  const [instances, challenges, lines] = [0, 1, 2].map(() => new Map<string, number>());
  for (const [at, [row, challenge, delayNs]] of entries.entries()) {
    if (design === 'one-line' && !challenges.has(challenge) && !isBalanced(challenge))
      throw cellError(source, row, layout.challenge, whyUnbalanced(challenge));
    columns.instance[at] = indexIn(instances, nameAt(source, row, layout.instance, 'instance'));
    columns.challenge[at] = indexIn(challenges, challenge);
    try {
      checkSize(instances.size, challenges.size);
    } catch (error) {
      throw error instanceof InputError ? cellError(source, row, layout.instance, error.reason) : error;
    }
    columns.response[at] = responseAt(source, row, layout.response);
    columns.delayNs[at] = delayNs;
    if (layout.repeat === undefined) continue;
    // A row that was pasted twice would pass for a stable response.
    const key = `${columns.instance[at]} ${columns.challenge[at]} ${countAt(source, row, layout.repeat, 'repeat')}`;
    if (lines.has(key))
      throw cellError(source, row, layout.repeat, `line ${lines.get(key)} has the same instance, challenge and repeat`);
    lines.set(key, row.line);
  }
  return { design, instances: [...instances.keys()], challenges: [...challenges.keys()], ...columns };
}
