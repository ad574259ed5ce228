// The shortest run of an up-counter that matches every cube of a set. The first input is the counter's top bit.

import { InputError } from '../../../base/errors.js';
import { type LongRun, pacer } from '../../../base/pool.js';
import { listOf } from '../../../sequences/binary.js';
import { type Patterns, patternRows, X } from '../../patterns.js';

/** A cube, as the masks of the bits that must be 0 and of those that must be 1. */
export interface Cube {
  readonly zeros: bigint;
  readonly ones: bigint;
}

/** Both ends are applied. Its length is `stop - start`. */
export interface CounterWindow {
  readonly start: bigint;
  readonly stop: bigint;
}

export interface Embedding extends CounterWindow {
  readonly width: number;
  readonly cubes: readonly Cube[];
  /** By cube, the first value in the window that matches it. */
  readonly matches: readonly bigint[];
  /** The lengths of the windows if every x were 0, or 1. */
  readonly zeroFill: bigint;
  readonly oneFill: bigint;
}

/** Of equally short windows, the one that starts first. */
export async function embedCubes(patterns: Patterns, run: LongRun = {}): Promise<Embedding> {
  const { width } = patterns;
  if (patterns.count === 0 || width === 0) throw new InputError('there are no cubes to embed');
  const rows = patternRows(patterns);
  const maskOf = (row: Uint8Array, wanted: number) => BigInt(`0b${row.map((value) => +(value === wanted)).join('')}`);
  const cubes = rows.map((row) => ({ zeros: maskOf(row, 0), ones: maskOf(row, 1) }));
  const window = await shortestWindow(rows, cubes, run);
  const matches = cubes.map((cube) => {
    const match = nextMatch(cube, window.start, width);
    if (match === undefined || match > window.stop) throw new Error('the window misses a cube');
    return match;
  });
  const zeroFill = spread(cubes.map(({ ones }) => ones));
  const oneFill = spread(cubes.map(({ zeros }) => zeros));
  return { ...window, width, cubes, matches, zeroFill, oneFill };
}

function spread(values: readonly bigint[]): bigint {
  const sorted = [...values].sort((one, other) => Number(one - other));
  return sorted[sorted.length - 1] - sorted[0];
}

/** The least value from `from` on that matches a cube. */
export function nextMatch({ zeros, ones }: Cube, from: bigint, width: number): bigint | undefined {
  const wrong = (from & zeros) | (~from & ones);
  if (wrong === 0n) return from;
  // The lowest bit that may rise, of those not below the highest wrong one.
  const open = ~(from | zeros) & -(1n << BigInt(wrong.toString(2).length - 1));
  const rising = open & -open;
  return rising >> BigInt(width) > 0n ? undefined : (from & -rising) | rising | (ones & (rising - 1n));
}

/**
 * The ends of a window share a prefix, and then split: the start has 0 and the stop 1. So the window lies around a
 * middle, prefix 1 00..0. A cube is met below the middle at a distance that is its zeros after the split, read as a
 * number, or above it at a distance that is its ones. Neither depends on the prefix, which need only suit every cube:
 * the least one that does is the union of their ones. That leaves one sweep over the cubes for each place of the split.
 */
async function shortestWindow(rows: Uint8Array[], cubes: readonly Cube[], run: LongRun): Promise<CounterWindow> {
  const width = rows[0].length;
  const allOnes = cubes.reduce((union, { ones }) => union | ones, 0n);
  const conflicts = allOnes & cubes.reduce((union, { zeros }) => union | zeros, 0n);
  if (conflicts === 0n) return { start: allOnes, stop: allOnes };
  const lastSplit = width - conflicts.toString(2).length;

  const pace = pacer(run);
  let best = { start: 0n, stop: 1n << BigInt(width) };
  // The cubes by their distances, farthest first. A radix sort keeps both orders as the split moves up.
  let byBelow = listOf(rows.length, (cube) => cube);
  let byAbove = byBelow;
  for (let split = width - 1; split >= 0; split--) {
    const column = rows.map((row) => row[split]);
    if (split <= lastSplit) {
      const half = 1n << BigInt(width - 1 - split);
      const middle = (allOnes & -half) | half;
      const suffix = half - 1n;
      for (const [below, above] of farthestPairs(column, byBelow, byAbove)) {
        const start = middle - 1n - (cubes[below].zeros & suffix);
        const stop = middle + (above === undefined ? 0n : cubes[above].ones & suffix);
        const gain = best.stop - best.start - (stop - start);
        if (gain > 0n || (gain === 0n && start < best.start)) best = { start, stop };
      }
    }
    const leading = (order: number[], value: number) =>
      order.filter((cube) => column[cube] === value).concat(order.filter((cube) => column[cube] !== value));
    byBelow = leading(byBelow, 0);
    byAbove = leading(byAbove, 1);
    await pace(1 - split / width);
  }
  return best;
}

/**
 * The farthest cube below the middle and the farthest above it, for each division of the cubes that may be the best.
 * A cube's value in the column of the split ties it to a side, unless it is X.
 */
function* farthestPairs(
  column: readonly number[],
  byBelow: readonly number[],
  byAbove: readonly number[],
): Iterable<[below: number, above: number | undefined]> {
  const ranks = new Int32Array(column.length);
  for (let rank = 0; rank < byAbove.length; rank++) ranks[byAbove[rank]] = rank;
  let above = byAbove.find((cube) => column[cube] === 1);
  for (const cube of byBelow) {
    const isMetAbove = column[cube] !== 0 && above !== undefined && ranks[cube] >= ranks[above];
    if (isMetAbove) continue;
    yield [cube, above];
    if (column[cube] !== X) return;
    above = cube;
  }
}
