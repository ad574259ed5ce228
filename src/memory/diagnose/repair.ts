import { InputError } from '../../base/errors.js';
import { addTo } from '../../base/lists.js';
import { counted } from '../../base/text.js';
import { bitsIn } from '../../sequences/masks.js';
import { type MemorySpec, memoryOf } from '../array/geometry.js';
import { failingCells } from './evidence.js';
import type { LoggedFailure } from './fail-log.js';

export interface Spares {
  readonly rows: number;
  readonly columns: number;
}

export interface Repair {
  readonly spares: Spares;
  readonly repairable: boolean;
  /** The physical rows and columns to replace, fewest in all. Without a repair, those that any repair would need. */
  readonly rows: readonly number[];
  readonly columns: readonly number[];
  /** Why there is no repair. */
  readonly reason?: string;
  /** Where they are the proof: failing cells of which no two share a row or a column, more than there are spares. */
  readonly witnesses?: readonly { readonly row: number; readonly column: number }[];
}

export const MAX_SPARES = 256;
/** The cells that the search may visit. */
const MAX_WORK = 2e7;

/** Each pair has the rows first, then the columns. */
type Pair<Item> = readonly [Item, Item];
type Spot = Pair<number>;
type Lines = Pair<readonly number[]>;

interface State {
  readonly spots: readonly Spot[];
  readonly used: Lines;
}

const countOf = ([rows, columns]: Lines) => rows.length + columns.length;
const ascending = (lines: readonly number[]) => [...lines].sort((a, b) => a - b);

/** Covers every failing cell with the fewest spare rows and columns, or shows that the spares cannot. */
export function repair(failures: readonly LoggedFailure[], spec: MemorySpec | string, spares: Spares): Repair {
  const limits = [spares.rows, spares.columns] as const;
  if (!limits.every((count) => Number.isInteger(count) && count >= 0 && count <= MAX_SPARES))
    throw new InputError(`the spare rows and columns must each be a whole number from 0 to ${MAX_SPARES}`);
  const memory = memoryOf(spec);
  const total = spares.rows + spares.columns;
  const spots: Spot[] = [];
  const inRow = new Map<number, number>();
  for (const [address, mask] of failingCells(failures)) {
    const { row } = memory.locate(address, 0);
    // A row with more failing cells than there are spares must be replaced, and further cells add nothing to that.
    const room = total + 1 - (inRow.get(row) ?? 0);
    const bits = room > 0 ? bitsIn(mask).slice(0, room) : [];
    inRow.set(row, total + 1 - room + bits.length);
    for (const bit of bits) spots.push([row, memory.locate(address, bit).column]);
  }
  const forced = mustRepair({ spots, used: [[], []] }, limits);
  const best = search(forced, limits);
  const [rows, columns] = (best ?? forced.used).map(ascending);
  if (best) return { spares, repairable: true, rows, columns };

  const failed = { spares, repairable: false, rows, columns };
  const apart = independent(spots, total + 1);
  if (apart.length > total) {
    const reason = `it takes a spare for each of ${counted(apart.length, 'failing cell')} in different rows and columns`;
    return { ...failed, rows: [], columns: [], reason, witnesses: apart.map(([row, column]) => ({ row, column })) };
  }
  const needs = `${counted(rows.length, 'row')} and ${counted(columns.length, 'column')}`;
  const reason = exceeds(forced.used, limits)
    ? `${needs} must be replaced, since each has more failing cells than there are spares left to cross it`
    : 'a search of every way to assign the spares found none that covers all failing cells';
  return { ...failed, reason };
}

function exceeds(used: Lines, limits: Pair<number>): boolean {
  return used[0].length > limits[0] || used[1].length > limits[1];
}

function degrees(spots: readonly Spot[], side: number): [line: number, count: number][] {
  const counts = new Map<number, number>();
  for (const spot of spots) counts.set(spot[side], (counts.get(spot[side]) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1]);
}

function replacing({ spots, used }: State, side: number, lines: readonly number[]): State {
  const taken = new Set(lines);
  return {
    spots: spots.filter((spot) => !taken.has(spot[side])),
    used: side === 0 ? [[...used[0], ...lines], used[1]] : [used[0], [...used[1], ...lines]],
  };
}

/** A line with more failing cells than there are spares to cross it must be replaced itself. */
function mustRepair(start: State, limits: Pair<number>): State {
  let state = start;
  for (let side = 0, idle = 0; idle < 2 && !exceeds(state.used, limits); side = 1 - side) {
    const [own, crossing] = [side, 1 - side].map((each) => limits[each] - state.used[each].length);
    const lines = degrees(state.spots, side).flatMap(([line, count]) => (count > crossing ? [line] : []));
    idle = lines.length > 0 ? 0 : idle + 1;
    if (lines.length > 0) state = replacing(state, side, lines.slice(0, own + 1));
  }
  return state;
}

/** As many cells as possible, up to `enough`, that share no row or column: a matching, by augmenting paths. */
function independent(spots: readonly Spot[], enough: number): Spot[] {
  const columnsOf = new Map<number, number[]>();
  for (const [row, column] of spots) addTo(columnsOf, row, column);
  const rowOf = new Map<number, number>();
  const seen = new Set<number>();
  const augment = (row: number): boolean =>
    (columnsOf.get(row) ?? []).some((column) => {
      if (seen.has(column)) return false;
      seen.add(column);
      const rival = rowOf.get(column);
      if (rival !== undefined && !augment(rival)) return false;
      rowOf.set(column, row);
      return true;
    });
  for (const row of columnsOf.keys()) if (rowOf.size < enough && augment(row)) seen.clear();
  return [...rowOf].map(([column, row]) => [row, column]);
}

/** Branch and bound: the fullest line is replaced, or else every line that crosses it at a failing cell. */
function search(start: State, limits: Pair<number>): Lines | undefined {
  let best: Lines | undefined;
  let work = 0;
  const visit = (from: State): void => {
    const state = mustRepair(from, limits);
    const { spots, used } = state;
    if (exceeds(used, limits)) return;
    work += spots.length;
    if (work > MAX_WORK)
      throw new InputError('there are too many ways to assign these spares for an exact answer; try fewer spares');
    const room = (best ? countOf(best) - 1 : limits[0] + limits[1]) - countOf(used);
    if (independent(spots, room + 1).length > room) return;
    const fullest = [degrees(spots, 0), degrees(spots, 1)];
    const left = [0, 1].map((side) => limits[side] - used[side].length);
    const reach = [0, 1].flatMap((side) => fullest[side].slice(0, left[side]));
    if (reach.reduce((sum, [, count]) => sum + count, 0) < spots.length) return;
    if (fullest.every((lines) => lines.length === spots.length)) {
      const rows = spots.slice(0, left[0]).map(([row]) => row);
      const columns = spots.slice(left[0]).map(([, column]) => column);
      best = [used[0].concat(rows), used[1].concat(columns)];
      return;
    }
    const side = fullest[0][0][1] >= fullest[1][0][1] ? 0 : 1;
    const [line] = fullest[side][0];
    const crossing = spots.flatMap((spot) => (spot[side] === line ? [spot[1 - side]] : []));
    visit(replacing(state, side, [line]));
    visit(replacing(state, 1 - side, crossing));
  };
  visit(start);
  return best;
}
