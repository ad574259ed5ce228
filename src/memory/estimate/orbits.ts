import { permutations } from '../../base/lists.js';
import { Random } from '../../base/random.js';
import { binomial, Z_95 } from '../../base/statistics.js';
import { type Sampling, trialCount } from './trials.js';

/** An orbit is the k + 1 values that k cells pass through while one element inverts them in turn. */
export interface OrbitFacts {
  readonly values: number;
  /** Of the orbits of the other backgrounds, how many share two values with a given one, and how many none. */
  readonly overlapping: number;
  readonly disjoint: number;
  /** The mean share of all values that two random backgrounds visit. */
  readonly twoRunShare: number;
  /** The different orbits that address orders give, and the most runs needed if each adds a value. */
  readonly orders: number;
  readonly mostUsefulOrders: number;
}

export function orbitFacts(cells: number): OrbitFacts {
  const values = cells + 1;
  const all = 2 ** cells;
  const overlapping = (cells * values) / 2;
  let orders = 1;
  for (let factor = 2; factor <= cells; factor++) orders *= factor;
  const twoRunShare = (2 * values - values ** 2 / all) / all;
  return { values, overlapping, disjoint: all - overlapping - 1, twoRunShare, orders, mostUsefulOrders: all - cells };
}

/** The mean number of uniform draws until each of `coupons` has come up. */
export function couponMean(coupons: number): number {
  let sum = 0;
  for (let missing = 1; missing <= coupons; missing++) sum += coupons / missing;
  return sum;
}

interface Scheme {
  /** What is drawn afresh for each run. */
  readonly vary: 'background' | 'order';
  /** Whether a run also visits the complement of its orbit, as March C- does and MATS++ does not. */
  readonly complement: boolean;
}

/** The runs until one set of k cells has taken all its values. */
export interface Completion extends Scheme {
  /** No choice of runs does with fewer. */
  readonly leastRuns: number;
  /** The coupon collector's figure: about the mean for backgrounds, and a lower bound on it for orders. */
  readonly estimate: number | null;
  readonly exactMean: number | null;
  readonly simulated: { readonly trials: number; readonly mean: number; readonly margin: number | null } | null;
}

/** The exact chain has a state for each set of values. */
const MAX_EXACT_CELLS = 4;

export function completions(cells: number, sampling: Sampling = {}): Completion[] {
  const all = 2 ** cells;
  // An order passes through one value of each weight, so the commonest weight sets the pace.
  const widest = Number(binomial(cells, cells >> 1));
  const draws = couponMean(all);
  const trials = trialCount(sampling, 4 * draws);
  const rows = [
    { vary: 'background', complement: false, leastRuns: Math.ceil(all / (cells + 1)), estimate: draws / (cells + 1) },
    { vary: 'background', complement: true, leastRuns: Math.ceil(all / (2 * cells)), estimate: draws / (2 * cells) },
    { vary: 'order', complement: false, leastRuns: widest, estimate: couponMean(widest) },
    { vary: 'order', complement: true, leastRuns: Math.ceil(widest / 2), estimate: null },
  ] as const;
  return rows.map((row, index) => ({
    ...row,
    exactMean: cells <= MAX_EXACT_CELLS ? exactMean(cells, row) : null,
    simulated: trials > 0 ? simulate(cells, row, trials, new Random(sampling.seed ?? 1, index)) : null,
  }));
}

function visitOrbit(
  background: number,
  order: readonly number[],
  scheme: Scheme,
  visit: (value: number) => void,
): void {
  for (let step = 0, value = background; step <= order.length; step++) {
    visit(value);
    if (scheme.complement) visit(value ^ ((1 << order.length) - 1));
    if (step < order.length) value ^= 1 << order[step];
  }
}

function exactMean(cells: number, scheme: Scheme): number {
  const ascending = [...Array(cells).keys()];
  const asSet = (background: number, order: readonly number[]) => {
    let set = 0;
    visitOrbit(background, order, scheme, (value) => {
      set |= 1 << value;
    });
    return set;
  };
  const orbits =
    scheme.vary === 'order'
      ? permutations(ascending).map((order) => asSet(0, order))
      : Array.from({ length: 2 ** cells }, (_, background) => asSet(background, ascending));
  const means = new Map([[2 ** (2 ** cells) - 1, 0]]);
  const meanFrom = (seen: number): number => {
    let result = means.get(seen);
    if (result === undefined) {
      const useful = orbits.filter((orbit) => orbit & ~seen);
      result = useful.reduce((sum, orbit) => sum + meanFrom(seen | orbit), orbits.length) / useful.length;
      means.set(seen, result);
    }
    return result;
  };
  return meanFrom(0);
}

function simulate(cells: number, scheme: Scheme, trials: number, random: Random): Completion['simulated'] {
  const order = [...Array(cells).keys()];
  const seen = new Uint8Array(2 ** cells);
  let missing = 0;
  let sum = 0;
  let squares = 0;
  const visit = (value: number) => {
    missing -= 1 - seen[value];
    seen[value] = 1;
  };
  for (let trial = 0; trial < trials; trial++) {
    seen.fill(0);
    let runs = 0;
    for (missing = seen.length; missing > 0; runs++) {
      for (let last = scheme.vary === 'order' ? cells - 1 : 0; last > 0; last--) {
        const other = random.below(last + 1);
        [order[last], order[other]] = [order[other], order[last]];
      }
      visitOrbit(scheme.vary === 'order' ? 0 : random.below(seen.length), order, scheme, visit);
    }
    sum += runs;
    squares += runs * runs;
  }
  const variance = Math.max(0, squares - (sum * sum) / trials) / (trials - 1);
  return { trials, mean: sum / trials, margin: trials > 1 ? Z_95 * Math.sqrt(variance / trials) : null };
}
