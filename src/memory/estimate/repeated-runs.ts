import { parseFaults } from '../faults/list.js';
import { coverage } from '../grade.js';
import type { MarchTest } from '../march/test.js';
import { isAtMost } from './markov.js';

const TARGET_PERCENTS = [50, 90, 95, 99, 99.9];

/**
 * The share of passive k-cell faults that one run finds, for each position of the victim among the k cells in address
 * order. While a march test works on a cell, all lower cells hold one value and all higher cells hold one value. So
 * no other pattern can fire, and one neighbour on each side can stand for them all.
 */
export function passiveCoverage(test: MarchTest, cells: number): number[] {
  const share = (patterns: string[], placement: string) => {
    const primitives = patterns.flatMap((pattern) => [`<${pattern};0w1/0/->`, `<${pattern};1w0/1/->`]);
    const { faults } = coverage(test, parseFaults(primitives.join(',')), { any: 'up', start: 'settled' });
    return faults.filter((each) => each.detected && each.placement === placement).length / 2 ** cells;
  };
  const inner = share(['0;0', '0;1', '1;0', '1;1'], 'a1<v<a2');
  return [share(['0', '1'], 'v<a'), ...Array(cells - 2).fill(inner), share(['0', '1'], 'a<v')];
}

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** The share that independent runs miss, of equally large groups of faults with these chances in one run. */
export function missedAfter(chances: readonly number[], runs: number): number {
  return mean(chances.map((chance) => Math.exp(runs * Math.log1p(-chance))));
}

/** The fewest runs that reach a coverage, or null if no number does. */
function runsToReach(chances: readonly number[], percent: number): number | null {
  const allowed = (100 - percent) / 100;
  if (isAtMost(allowed, mean(chances.map((chance) => Number(chance === 0))))) return null;
  const suffices = (runs: number) => isAtMost(missedAfter(chances, runs), allowed);
  let enough = 1;
  while (!suffices(enough)) enough *= 2;
  for (let step = enough / 4; step >= 1; step /= 2) if (suffices(enough - step)) enough -= step;
  return enough;
}

export interface RunsNeeded {
  readonly percent: number;
  readonly runs: number | null;
  /** By 1 - (1 - p)^runs on the mean coverage p, which is too few where some faults are harder than others. */
  readonly runsByFormula: number | null;
}

export function runsNeeded(chances: readonly number[]): RunsNeeded[] {
  return TARGET_PERCENTS.map((percent) => ({
    percent,
    runs: runsToReach(chances, percent),
    runsByFormula: runsToReach([mean(chances)], percent),
  }));
}

/** What the standard backgrounds do for a memory of 2^addressBits cells. */
export interface FixedBackgrounds {
  /** Solid, and one for each address bit, each with its complement. */
  readonly standard: { readonly backgrounds: number; readonly coverage: number };
  /** Hadamard rows and their complements, with the share of k-sets that is sure to take every value. */
  readonly hadamard: readonly { readonly backgrounds: number; readonly share: number }[];
}

export function fixedBackgrounds(cells: number, addressBits: number): FixedBackgrounds {
  const pairs = addressBits + 1;
  const hadamard = [];
  for (let bits = cells - 1; bits <= addressBits; bits++) {
    // The cells take every value just when their addresses, modulo the rows' period, are affinely independent.
    let share = 1;
    for (let placed = 1; placed < cells; placed++)
      share *= (1 - 2 ** (placed - 1 - bits)) / (1 - placed / 2 ** addressBits);
    hadamard.push({ backgrounds: 2 ** (bits + 1), share });
  }
  return { standard: { backgrounds: 2 * pairs, coverage: 1 - missedAfter([2 ** (1 - cells)], pairs) }, hadamard };
}
