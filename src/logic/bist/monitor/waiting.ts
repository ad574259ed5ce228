// The time to collect groups of vectors from uniform traffic. With i members untagged, the wait for a hit is geometric
// with the chance i / 2^inputs, and the whole is the sum of such waits. Doubles would lose the last digits of a quantile
// from about 26 inputs on, so quantiles are worked out in fixed point, as wide as the case needs.

import { bitLength, type Complex, FixedPoint, type Ratio } from './fixed-point.js';

export interface Collection {
  readonly inputs: number;
  readonly groups: bigint;
  /** The members of each group. */
  readonly size: number;
}

/** Of the cycle in which a collection is complete. */
interface Distribution {
  quantile(confidence: Ratio): bigint;
  chanceWithin(cycles: bigint): number;
}

/** Up to so many hits the chain is cheap, and the transform falls off too slowly to be summed. */
const CHAIN_HITS = 40n;
/** How much finer than the step from one cycle to the next a probability is resolved. */
const SPARE_BITS = 40;

/** The sum of 1 / i^power up to `last`, smallest terms first. */
function reciprocalSum(last: number, power: number): number {
  let sum = 0;
  for (let i = last; i > 0; i--) sum += 1 / i ** power;
  return sum;
}

export function meanWait({ inputs, groups, size }: Collection): number {
  return Number(groups) * 2 ** inputs * reciprocalSum(size, 1);
}

export function waitDeviation(collection: Collection): number {
  return Math.sqrt(Math.max(0, sumOfSquares(collection) - meanWait(collection)));
}

/** Of the mean waits for all the hits. */
function sumOfSquares({ inputs, groups, size }: Collection): number {
  return Number(groups) * 4 ** inputs * reciprocalSum(size, 2);
}

/** The mean to the nearest cycle, with every digit right. */
export function roundedMeanWait({ inputs, groups, size }: Collection): bigint {
  const scaled = groups << BigInt(inputs + 64);
  let sum = 1n << 63n;
  for (let i = BigInt(size); i > 0n; i--) sum += scaled / i;
  return sum >> 64n;
}

/** For each confidence, the fewest cycles within which the collection is complete with at least that chance. */
export function waitQuantiles(collection: Collection, confidences: readonly Ratio[]): bigint[] {
  return confidences.map(distributionOf(collection, confidences).quantile);
}

/** To about twelve decimal places. */
export function completionChance(collection: Collection, cycles: number): number {
  return distributionOf(collection, [[1n, 2n]]).chanceWithin(BigInt(cycles));
}

/** It resolves tails as thin as those of the confidences. */
function distributionOf(collection: Collection, confidences: readonly Ratio[]): Distribution {
  const { inputs, groups, size } = collection;
  const hits = groups * BigInt(size);
  if (hits > CHAIN_HITS) return transformDistribution(collection, confidences);
  const chanceOf = (_: unknown, hit: number): Ratio => [BigInt(size - (hit % size)), 1n << BigInt(inputs)];
  return chainDistribution(Array.from({ length: Number(hits) }, chanceOf), confidences);
}

function asNumber(value: bigint, fixed: FixedPoint): number {
  return Number((value << 52n) / fixed.one) / 2 ** 52;
}

/** The bits that it takes to resolve the thinnest of these tails. */
function tailBits(confidences: readonly Ratio[]): number {
  return Math.max(
    ...confidences.flatMap(([part, whole]) => [part, whole - part].map((tail) => bitLength(whole / tail))),
  );
}

/** A sum of geometric waits with these chances, by squaring the matrix of their Markov chain. */
export function chainDistribution(chances: readonly Ratio[], confidences: readonly Ratio[]): Distribution {
  const rarest = Math.max(...chances.map(([part, whole]) => bitLength(whole / part)));
  const resolved = rarest + tailBits(confidences) + SPARE_BITS;
  const fixed = new FixedPoint(resolved + rarest + 32);
  const last = chances.length;
  const rowOf = (entries: Record<number, bigint>) => Array.from({ length: last + 1 }, (_, at) => entries[at] ?? 0n);
  const advance = (row: readonly bigint[], matrix: readonly bigint[][]) =>
    row.map((_, to) => {
      let sum = 0n;
      for (let from = 0; from <= to; from++) if (row[from] !== 0n) sum += row[from] * matrix[from][to];
      return sum >> fixed.bits;
    });
  const moves = chances.map((chance, at) =>
    rowOf({ [at]: fixed.one - fixed.from(chance), [at + 1]: fixed.from(chance) }),
  );
  const jumps = [[...moves, rowOf({ [last]: fixed.one })]];
  const doubleJump = () => {
    const matrix = jumps[jumps.length - 1];
    jumps.push(matrix.map((row) => advance(row, matrix)));
  };
  return {
    quantile(confidence) {
      // The margin lets a chance that equals the confidence count as reaching it.
      const wanted = fixed.from(confidence) - (fixed.one >> BigInt(resolved));
      while (jumps[jumps.length - 1][0][last] < wanted) doubleJump();
      let state = rowOf({ 0: fixed.one });
      let tooFew = 0n;
      for (let power = jumps.length - 1; power >= 0; power--) {
        const later = advance(state, jumps[power]);
        if (later[last] >= wanted) continue;
        state = later;
        tooFew += 1n << BigInt(power);
      }
      return tooFew + 1n;
    },
    chanceWithin(cycles) {
      while (cycles >> BigInt(jumps.length) > 0n) doubleJump();
      const taken = jumps.filter((_, power) => (cycles >> BigInt(power)) & 1n);
      return asNumber(taken.reduce(advance, rowOf({ 0: fixed.one }))[last], fixed);
    },
  };
}

/**
 * Inverts the discrete Fourier transform of the wait, over a span of cycles that holds all but a negligible chance. The
 * transform falls with the frequency, so some hundred terms do, however long the span is.
 */
function transformDistribution(collection: Collection, confidences: readonly Ratio[]): Distribution {
  const { inputs, groups, size } = collection;
  const squares = sumOfSquares(collection);
  const resolved = Math.ceil(Math.log2(squares) / 2) + tailBits(confidences) + SPARE_BITS;
  // Bernstein's bounds, which hold since a geometric wait's moment function lies under that of an exponential one.
  const exponent = (resolved + 8) * Math.LN2;
  const reach = BigInt(Math.ceil(Math.sqrt(2 * squares * exponent)));
  const mean = roundedMeanWait(collection);
  const first = mean > reach ? mean - reach : 0n;
  const span = (mean + reach + BigInt(Math.ceil(exponent * 2 ** inputs)) - first) | 1n;
  const fixed = new FixedPoint(resolved + bitLength(first + span) + 48);
  const { one } = fixed;
  const turn = 2n * fixed.pi();
  const delay = (cycles: bigint) => fixed.exp([0n, (-turn * (cycles % span)) / span]);
  const groupTransform = groupTransformOf(size, fixed);
  const step = delay(1n);
  const shift = delay(first);
  const negligible = (one >> BigInt(resolved + 12)) ** 2n;
  const terms: Complex[] = [];
  let root = step;
  let shifted = shift;
  for (let frequency = 1n; 2n * frequency < span; frequency++) {
    const s: Complex = [(root[0] - one) << BigInt(inputs), root[1] << BigInt(inputs)];
    const value = fixed.power(groupTransform(s), groups);
    if (value[0] ** 2n + value[1] ** 2n < negligible) break;
    terms.push(fixed.times(fixed.times(value, shifted), fixed.inverse([(one - root[0]) * span, -root[1] * span])));
    root = fixed.times(root, step);
    shifted = fixed.times(shifted, shift);
  }
  const constant = terms.reduce((sum, [real]) => sum + real, 0n);
  /** The chance of an end within the first `count` cycles of the span. */
  const chanceWithin = (count: bigint) => {
    const factor = delay(count);
    const [varying] = terms.reduceRight((sum, [a, b]) => fixed.times([sum[0] + a, sum[1] + b], factor), [0n, 0n]);
    return fixed.from([count, span]) + 2n * (constant - varying);
  };
  return {
    quantile(confidence) {
      const wanted = fixed.from(confidence) - (one >> BigInt(resolved));
      let tooFew = 0n;
      let enough = span;
      while (enough - tooFew > 1n) {
        const middle = (tooFew + enough) / 2n;
        if (chanceWithin(middle) >= wanted) enough = middle;
        else tooFew = middle;
      }
      return first + enough - 1n;
    },
    chanceWithin(cycles) {
      const count = cycles - first + 1n;
      return count <= 0n ? 0 : count >= span ? 1 : asNumber(chanceWithin(count), fixed);
    },
  };
}

const PLAIN_FACTORS = 256;
const SERIES_RADIUS = 96n;

/**
 * A group's generating function at z: the product of 1 / (1 + s / i) over its members, where s = 2^inputs (1 / z - 1).
 * The far factors of a large group are taken together, as the series of their logarithm.
 */
function groupTransformOf(size: number, fixed: FixedPoint): (s: Complex) => Complex {
  const { one } = fixed;
  /** Entry k is the sum of (radius / i)^(k + 1) over the far factors. */
  const sums: bigint[] = [];
  for (let i = BigInt(PLAIN_FACTORS + 1); i <= size; i++) {
    for (let k = 0, term = (one * SERIES_RADIUS) / i; term > 0n; k++, term = (term * SERIES_RADIUS) / i)
      sums[k] = (sums[k] ?? 0n) + term;
  }
  return ([a, b]) => {
    const usesSeries = size > PLAIN_FACTORS && a * a + b * b < (SERIES_RADIUS * one) ** 2n;
    let product: Complex = [one, 0n];
    for (let i = BigInt(usesSeries ? PLAIN_FACTORS : size); i > 0n; i--)
      product = fixed.times(product, [one + a / i, b / i]);
    if (!usesSeries) return fixed.inverse(product);
    const scaled: Complex = [-a / SERIES_RADIUS, -b / SERIES_RADIUS];
    const logarithm = sums.reduceRight<Complex>(
      ([real, imaginary], sum, k) => fixed.times([real + sum / BigInt(k + 1), imaginary], scaled),
      [0n, 0n],
    );
    return fixed.times(fixed.inverse(product), fixed.exp(logarithm));
  };
}
