import { InputError, type Source } from '../base/errors.js';
import { largest } from '../base/lists.js';
import { option } from '../base/options.js';
import type { TableFormat } from '../base/table/columns.js';
import { headedTable } from '../base/table/header.js';
import { readTable } from '../base/table/read-table.js';
import { withoutTotals } from '../base/table/records.js';
import { cellError, type Row } from '../base/table/row.js';
import { counted } from '../base/text.js';
import { isBalanced, MAX_STAGES, whyUnbalanced } from './challenges.js';
import type { Challenge } from './race.js';

export interface ChallengeColumn {
  readonly stages: number;
  /** One for each row. */
  readonly challenges: readonly Challenge[];
  readonly warnings: readonly string[];
}

/** About how a challenge looks, which is enough to tell one from a word of a title. */
export const CHALLENGE_CELL = /^[='"]*(?:(?:0?b|\d*'b)?[01][01 _,.']*|(?:0x|\d*'h)[\da-f_]+)"?$/i;

const FORMAT: TableFormat<'challenge'> = {
  headings: { challenge: /^challenges?$/ },
  required: ['challenge'],
  values: { challenge: CHALLENGE_CELL },
  prefersExactName: true,
};

/** A spreadsheet keeps this many digits of a number, and turns the rest into zeros. */
const KEPT_DIGITS = 15;
/** So many zeros in those places, without a single 1, are no chance. */
const TELLING_ZEROS = 24;
const AS_TEXT = 'import the column as text, or write 0b before each challenge';

/** The binary digits of a cell, however it is marked, grouped or guarded against a spreadsheet. */
function digitsAt(source: Source, row: Row, column: number): string {
  const cell = row.cells[column] ?? '';
  const text = cell.replace(/^="(.*)"$|^'(?=\d)/, '$1').replace(/[.,]00?$/, '');
  const binary = /^(?:0?b|\d*'b)?([01]+(?:[ _][01]+)*|1[01]{0,2}(?:[,.'][01]{3})+)$/i.exec(text)?.[1];
  const hexadecimal = /^(?:0x|\d*'h)([\da-f][\da-f_]*)$/i.exec(text)?.[1];
  if (binary) return binary.replace(/\D/g, '');
  if (hexadecimal)
    return hexadecimal.replace(/./g, (digit) =>
      digit === '_' ? '' : Number.parseInt(digit, 16).toString(2).padStart(4, '0'),
    );
  if (cell === '') throw cellError(source, row, column, 'the challenge is missing');
  const cause = /^[\d.,]+e\+?\d+$/i.test(text)
    ? `was rounded by a spreadsheet; ${AS_TEXT}`
    : 'is not binary; write one such as 0110, 0b0110 or 0x6';
  throw cellError(source, row, column, `the challenge "${cell.slice(0, 40)}" ${cause}`);
}

/** Reads a column of challenges. Short ones get their leading zeros back, up to `stages` or else the longest. */
export function challengeColumn(source: Source, rows: readonly Row[], column: number, given?: number): ChallengeColumn {
  const distinct = new Map<string, { readonly row: Row; readonly digits: string }>();
  for (const row of rows) {
    if (!distinct.has(row.cells[column]))
      distinct.set(row.cells[column], { row, digits: digitsAt(source, row, column) });
  }
  const cells = [...distinct.values()];
  const longest = largest(cells, ({ digits }) => digits.length);
  const stages = given ?? Math.min(longest, MAX_STAGES);
  const padded = new Map<string, Challenge>();
  let short = 0;
  for (const [text, { row, digits }] of distinct) {
    const isHexadecimal = /[xh]/i.test(text);
    const { length } = isHexadecimal && given ? digits.replace(/^0+/, '') : digits;
    if (length > (given ?? MAX_STAGES)) {
      const limit = given ? `there are ${given} stages` : `the limit is ${MAX_STAGES}`;
      throw cellError(source, row, column, `this challenge has ${length} bits, but ${limit}`);
    }
    if (length < stages && !isHexadecimal) short++;
    padded.set(text, digits.padStart(stages, '0').slice(-stages));
  }

  const long = cells.filter(({ digits }) => digits.length > KEPT_DIGITS);
  const tails = long.map(({ digits }) => digits.slice(KEPT_DIGITS)).join('');
  if (
    tails.length >= TELLING_ZEROS &&
    !tails.includes('1') &&
    long.every(({ row }) => /^1[\d,.]*$/.test(row.cells[column]))
  ) {
    const cause = `every challenge has only zeros after its first ${KEPT_DIGITS} digits, as when a spreadsheet rounds them`;
    throw cellError(source, long[0].row, column, `${cause}; ${AS_TEXT}`);
  }
  return {
    stages,
    challenges: rows.map((row) => padded.get(row.cells[column]) as Challenge),
    warnings:
      short > 0
        ? [`${source.name}: leading zeros were added to ${counted(short, 'challenge')}, to make ${stages} bits`]
        : [],
  };
}

export interface ChallengeFile extends ChallengeColumn {
  /** About the first challenge that the one-line design refuses. */
  readonly unbalanced?: InputError;
}

/** One challenge a line, or a table with a column headed `challenge`. A repeated challenge is taken once. */
export function parseChallenges(source: Source, stages?: number): ChallengeFile {
  const table = readTable(source);
  const headed = headedTable(source, FORMAT, table);
  const lines = table.filter(({ isComment }) => !isComment);
  const rows = headed?.rows ?? withoutTotals(source, lines, () => false);
  const column = headed?.columns.challenge ?? 0;
  if (rows.length === 0) throw new InputError(`${source.name} holds no challenges`);
  const crowded = rows.find(({ cells }) => cells.length > (headed?.width ?? 1));
  if (crowded) {
    const reason = 'write one challenge a line, without spaces, or head its column "challenge"';
    throw cellError(source, crowded, crowded.cells.length - 1, reason);
  }
  const read = challengeColumn(source, rows, column, stages);
  // The longest challenge may have lost zeros too, and their number changes the responses.
  const short = stages ? undefined : rows.find((row) => digitsAt(source, row, column).length < read.stages);
  if (short) {
    const reason = `this challenge is shorter than the longest, of ${read.stages} bits; if leading zeros were lost, give ${option('stages')}`;
    throw cellError(source, short, column, reason);
  }
  const challenges = [...new Set(read.challenges)];
  const repeated = rows.length - challenges.length;
  const first = read.challenges.findIndex((challenge) => !isBalanced(challenge));
  return {
    stages: read.stages,
    challenges,
    warnings: [
      ...read.warnings,
      ...(repeated > 0 ? [`${source.name}: ${counted(repeated, 'repeated challenge')} left out`] : []),
    ],
    unbalanced: first < 0 ? undefined : cellError(source, rows[first], column, whyUnbalanced(read.challenges[first])),
  };
}
