import { InputError } from '../../base/errors.js';
import { wilsonInterval } from '../../base/statistics.js';
import { counted } from '../../base/text.js';
import { faultList, faultName } from '../netlist/faults.js';
import { checkKnown, hasMark, MARK, type Netlist } from '../netlist/netlist.js';
import { ChanceFinder, type Chances, type Sampling, simulatedWeight } from './chances.js';
import { exhaustiveInputs } from './exhaustive.js';
import { expectedMisses, isBetter, type Lengths, lengthsOf, testLength } from './lengths.js';
import { optimiseWeights } from './optimise.js';

export const DEFAULTS = { confidence: 0.99, threshold: 1e-4, seed: 1 } as const;

export interface TestabilityOptions extends Partial<Sampling> {
  /** Each input's chance of a 1. The default is a half. */
  readonly weights?: readonly number[];
  readonly confidence?: number;
  /** A fault is resistant if its probability is below this. */
  readonly threshold?: number;
  readonly uncollapsed?: boolean;
  /** The default is to look for better weights. */
  readonly optimise?: boolean;
  readonly onProgress?: (share: number) => void;
}

/** A probability, and how it is known. */
export interface Probability {
  /** `estimated` means that simulation never saw the event. */
  readonly method: 'exact' | 'measured' | 'estimated';
  /** Null where the event was never seen although the estimate says that it should have been. */
  readonly probability: number | null;
  /** The gate-by-gate estimate, whatever the method. */
  readonly estimate: number;
  /** Unless it is exact: what the simulation counted, and its 95% interval. */
  readonly hits?: number;
  readonly trials?: number;
  readonly low?: number;
  readonly high?: number;
}

export interface SignalProbability extends Probability {
  readonly net: string;
  /** The cutting bounds, which are certain. */
  readonly atLeast: number;
  readonly atMost: number;
}

export interface FaultProbability extends Probability {
  readonly fault: string;
  /** Null unless the fault is known to be detectable. */
  readonly length: number | null;
}

/** How random patterns do under one set of weights. */
export interface CoverageEstimate {
  readonly weights: readonly number[];
  readonly lengths: Lengths;
  readonly resistant: number;
  /** Faults detected by so many patterns: on average, and in one run on other patterns than the measurement's. */
  readonly coverage: readonly { patterns: number; expected: number; simulated: number }[];
}

export interface Testability extends CoverageEstimate {
  readonly netlist: string;
  readonly inputs: readonly string[];
  readonly total: number;
  readonly confidence: number;
  readonly threshold: number;
  readonly patterns: number;
  readonly seed: number;
  /** Null if no better weights were found, and left out if none were sought. */
  readonly optimised?: CoverageEstimate | null;
  readonly signals: readonly SignalProbability[];
  /** Hardest first, so the resistant ones lead. The redundant ones come last. */
  readonly faults: readonly FaultProbability[];
}

/** How well random patterns test a combinational circuit for stuck-at faults, and which input weights do better. */
export async function testability(netlist: Netlist, options: TestabilityOptions = {}): Promise<Testability> {
  const { confidence = DEFAULTS.confidence, threshold = DEFAULTS.threshold, signal, onProgress } = options;
  const { patterns = affordablePatterns(netlist), seed = DEFAULTS.seed } = options;
  const sampling = { patterns, seed, signal };
  const weights = usableWeights(netlist, options.weights);
  const finder = new ChanceFinder(netlist, faultList(netlist, !options.uncollapsed));
  const coverageEstimateOf = (each: readonly number[], chances: Chances): CoverageEstimate => ({
    weights: each,
    lengths: lengthsOf(chances, confidence),
    resistant: chances.values.filter((value, at) => value < threshold && !isRedundant(chances, at)).length,
    coverage: coverageOf(finder, each, chances, sampling),
  });

  const signals = await finder.signals(weights, sampling);
  onProgress?.(0.1);
  const detections = await finder.detections(weights, sampling);
  const prediction = coverageEstimateOf(weights, detections);
  onProgress?.(0.3);
  let optimised: CoverageEstimate | null | undefined;
  if (options.optimise ?? true) {
    const search = { ...sampling, confidence, onProgress: (share: number) => onProgress?.(0.3 + 0.5 * share) };
    const found = await optimiseWeights(finder, weights, detections, search);
    const rival = found && coverageEstimateOf(found, await finder.detections(found, sampling));
    optimised = rival && isBetter(rival.lengths, prediction.lengths) ? rival : null;
  }
  onProgress?.(1);
  return {
    netlist: netlist.name,
    inputs: netlist.names.slice(0, netlist.inputs),
    total: finder.faults.length,
    confidence,
    threshold,
    patterns,
    seed,
    ...prediction,
    optimised,
    signals: Array.from(signals.values, (_, net) => ({
      net: netlist.names[net],
      ...probabilityAt(signals, net),
      atLeast: signals.low[net],
      atMost: signals.high[net],
    })).filter((_, net) => !hasMark(netlist, net, MARK.inner)),
    faults: hardestFirst(detections).map((at) => ({
      fault: faultName(netlist, finder.faults[at]),
      ...probabilityAt(detections, at),
      length: detections.values[at] > 0 ? testLength(detections.values[at], confidence) : null,
    })),
  };
}

/** 2^20 up to 4,096 nodes, and fewer beyond, so that the work stays about the same. */
function affordablePatterns({ kinds }: Netlist): number {
  return 2 ** Math.max(14, Math.min(20, 32 - Math.ceil(Math.log2(kinds.length))));
}

/** Where anything may be measured, the exact figures too are for the simulator's weights, so that all agree. */
function usableWeights(netlist: Netlist, given: readonly number[] = new Array(netlist.inputs).fill(0.5)): number[] {
  if (netlist.flipFlops > 0)
    throw new InputError(`${netlist.name} has flip-flops; testability needs its full-scan view`);
  checkKnown(netlist);
  if (given.length !== netlist.inputs || !given.every((weight) => weight > 0 && weight < 1))
    throw new InputError(`${netlist.name} needs ${counted(netlist.inputs, 'weight')} above 0 and below 1`);
  // A product of twenty smaller weights could underflow, and pass for an exact 0.
  const isExact = netlist.inputs <= exhaustiveInputs(netlist) && given.every((weight) => weight >= 1e-12);
  return given.map((weight) => (isExact ? weight : simulatedWeight(weight)));
}

function isRedundant({ values, trials }: Chances, at: number): boolean {
  return values[at] === 0 && trials[at] === 0;
}

function probabilityAt(chances: Chances, at: number): Probability {
  const value = chances.values[at];
  const estimate = chances.estimates[at];
  const hits = chances.hits[at];
  const trials = chances.trials[at];
  if (trials === 0) return { method: 'exact', probability: value, estimate };
  const [low, high] = wilsonInterval(hits, trials);
  if (hits > 0) return { method: 'measured', probability: value, estimate, hits, trials, low, high };
  return { method: 'estimated', probability: estimate <= high ? estimate : null, estimate, hits, trials, low, high };
}

function hardestFirst(chances: Chances): number[] {
  const { values, estimates } = chances;
  const ranks = values.map((value, at) => (isRedundant(chances, at) ? 2 : value));
  return [...values.keys()].sort((a, b) => ranks[a] - ranks[b] || estimates[a] - estimates[b]);
}

/** At each power of ten that the measurement can speak for. */
function coverageOf(
  { simulator, faults }: ChanceFinder,
  weights: readonly number[],
  { values }: Chances,
  { patterns: most, seed }: Sampling,
): CoverageEstimate['coverage'] {
  const lengths = [Math.min(10, most)];
  for (let length = 100; length <= most; length *= 10) lengths.push(length);
  const count = lengths[lengths.length - 1];
  const firsts = simulator.firstDetections(faults, { width: weights.length, count, seed, weights });
  return lengths.map((patterns) => ({
    patterns,
    expected: faults.length - expectedMisses(values, patterns),
    simulated: firsts.filter((first) => first >= 0 && first < patterns).length,
  }));
}
