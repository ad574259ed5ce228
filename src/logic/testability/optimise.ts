import { Random } from '../../base/random.js';
import { wilsonInterval } from '../../base/statistics.js';
import { type ChanceFinder, type Chances, type Sampling, simulatedWeight } from './chances.js';
import { GateEstimate } from './estimate.js';
import { exhaustiveInputs } from './exhaustive.js';
import { isBetter, lengthsOf } from './lengths.js';

/**
 * Each round lowers the sum of `p ** -power` over the faults. A high power serves only the hardest, which is right where
 * one set of weights can serve them all. A low one gives up the hopeless for the many.
 */
const POWERS = [1, 0.5, 1, 8, 0.25, 0.5, 1, 2];
/** Beyond so many pins, only the first rounds are run. */
const LARGE_PINS = 20_000;
const LARGE_ROUNDS = 3;
const MAX_STEPS = 100;
const MIN_STEPS = 20;
/** Steps times pins, in one round. */
const ROUND_WORK = 1_500_000;
/** A round is judged on this share of the patterns, but on no fewer than these. */
const TRIAL_SHARE = 1 / 16;
const MIN_TRIAL_PATTERNS = 4096;
const MAX_LOG_ODDS = Math.log(255);

export interface Search extends Sampling {
  readonly confidence: number;
  readonly onProgress?: (share: number) => void;
}

/**
 * Weights in 256ths under which random patterns do better, or nothing if none were found. The gate-by-gate estimate
 * proposes them, corrected by what is known of each fault, and simulation judges them.
 */
export async function optimiseWeights(
  finder: ChanceFinder,
  start: readonly number[],
  known: Chances,
  search: Search,
): Promise<number[] | undefined> {
  const { netlist } = finder;
  const random = new Random(search.seed, 1);
  const patterns = Math.max(Math.ceil(TRIAL_SHARE * search.patterns), MIN_TRIAL_PATTERNS);
  const powers = netlist.drivers.length > LARGE_PINS ? POWERS.slice(0, LARGE_ROUNDS) : POWERS;
  const sampling = { ...search, patterns, seed: random.word() };
  const isSmall = netlist.inputs <= Math.min(Math.log2(patterns), exhaustiveInputs(netlist));
  const trial = (weights: readonly number[]) => finder.detections(weights, sampling, isSmall);
  // An undetected fault is pursued only if the estimate explains why it was missed. Otherwise it is likely redundant.
  const scales = known.estimates.map((estimate, at) =>
    known.trials[at] > 0 && estimate <= wilsonInterval(0, known.trials[at])[1] ? 1 : 0,
  );
  const correct = ({ values, estimates }: Chances) => {
    for (let at = 0; at < values.length; at++)
      if (values[at] > 0 && estimates[at] > 1e-300) scales[at] = values[at] / estimates[at];
  };
  correct(known);
  let best: number[] | undefined;
  let record = lengthsOf(await trial(start), search.confidence);
  for (const [round, power] of powers.entries()) {
    search.signal?.throwIfAborted();
    const weights = descend(finder, best ?? start, scales, power, random);
    const chances = await trial(weights);
    const lengths = lengthsOf(chances, search.confidence);
    if (isBetter(lengths, record)) {
      best = weights;
      record = lengths;
      correct(chances);
    }
    search.onProgress?.((round + 1) / powers.length);
  }
  return best;
}

/** Moves each input's log-odds by a stride of its own, which grows while the slope keeps its sign and halves when not. */
function descend(
  { netlist, faults }: ChanceFinder,
  start: readonly number[],
  scales: Float64Array,
  power: number,
  random: Random,
): number[] {
  // At a half, a comparator has no slope although both sides high, or both low, would help. The jitter tips it.
  const odds = start.map((weight) => Math.log(weight / (1 - weight)) + 0.2 * (random.fraction() - 0.5));
  const weights = () => odds.map((each) => 1 / (1 + Math.exp(-each)));
  const estimate = new GateEstimate(netlist, start);
  const [strides, signs, isPulled] = [0.2, 0, 0].map((value) => new Float64Array(odds.length).fill(value));
  const shares = new Float64Array(faults.length);
  const steps = Math.max(MIN_STEPS, Math.min(MAX_STEPS, ROUND_WORK / netlist.drivers.length));
  for (let step = 0; step < steps; step++) {
    estimate.weigh(weights());
    let least = 1;
    for (let at = 0; at < faults.length; at++) {
      shares[at] = scales[at] * estimate.detection(faults[at]);
      if (shares[at] > 0 && shares[at] < least) least = shares[at];
    }
    for (let at = 0; at < faults.length; at++)
      if (shares[at] > 0) shares[at] = Math.exp(power * Math.log(least / shares[at]));
    const slopes = estimate.slopes(faults, shares);
    for (let input = 0; input < odds.length; input++) {
      const sign = Math.sign(slopes[input]) || 0;
      const agreement = sign * signs[input];
      strides[input] = Math.min(1, strides[input] * (agreement > 0 ? 1.2 : agreement < 0 ? 0.5 : 1));
      signs[input] = agreement < 0 ? 0 : sign;
      isPulled[input] ||= sign;
      odds[input] = Math.max(-MAX_LOG_ODDS, Math.min(MAX_LOG_ODDS, odds[input] + signs[input] * strides[input]));
    }
  }
  return weights().map((weight, input) => simulatedWeight(isPulled[input] ? weight : start[input]));
}
