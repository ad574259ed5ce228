import { breathe } from '../../base/pool.js';
import { Random } from '../../base/random.js';
import { countOnes } from '../../sequences/binary.js';
import { faultNode } from '../netlist/faults.js';
import { firstOutput, type Netlist } from '../netlist/netlist.js';
import { BLOCK_WORDS } from '../simulate/block-simulator.js';
import { CombinationalSimulator } from '../simulate/combinational.js';
import { BLOCK_PATTERNS } from '../simulate/layout.js';
import type { RandomPatterns } from '../stimulus.js';
import { type Bounds, cuttingBounds } from './bounds.js';
import { GateEstimate, inOutputCones, treeNodes } from './estimate.js';
import { exhaustiveChances } from './exhaustive.js';

/** What is known of the probabilities of some events. */
export interface Chances {
  /** Exact where `trials` is 0, and otherwise `hits / trials`. */
  readonly values: Float64Array;
  readonly hits: Float64Array;
  readonly trials: Float64Array;
  /** Gate by gate. */
  readonly estimates: Float64Array;
}

export interface Sampling {
  /** The most patterns that a measurement takes. */
  readonly patterns: number;
  readonly seed: number;
  readonly signal?: AbortSignal;
}

/** An event that was seen this often is known to a tenth of its value, 95% of the time, and is followed no further. */
const ENOUGH_HITS = 400;
const FIRST_STAGE = 1024;

/** The weight that the simulator applies when it is given this one. */
export function simulatedWeight(weight: number): number {
  return Math.min(255, Math.max(1, Math.round(256 * weight))) / 256;
}

/** Finds the probabilities in one combinational circuit, each in the best way that can be afforded. */
export class ChanceFinder {
  readonly netlist: Netlist;
  readonly faults: Int32Array;
  readonly simulator: CombinationalSimulator;

  constructor(netlist: Netlist, faults: Int32Array) {
    this.netlist = netlist;
    this.faults = faults;
    this.simulator = new CombinationalSimulator(netlist);
  }

  /** By net: the chance of a 1. */
  async signals(weights: readonly number[], sampling: Sampling): Promise<Chances & Bounds> {
    const { netlist } = this;
    const estimate = new GateEstimate(netlist, weights);
    const bounds = cuttingBounds(netlist, estimate);
    const estimates = estimate.chances[1].slice(0, firstOutput(netlist));
    const values = estimates.map((value, net) => (bounds.isUncut[net] ? value : Number.NaN));
    const open = openPlaces(values);
    const { signals } = exhaustiveChances(netlist, weights, open, new Int32Array(0));
    for (const [at, net] of open.entries()) values[net] = signals[at];
    const counts = await measure(values, weights, sampling, (nets, each) => this.simulator.goodMasks(nets, each));
    return { values, estimates, ...counts, ...bounds };
  }

  /** By fault: the chance that one pattern detects it. */
  async detections(weights: readonly number[], sampling: Sampling, triesCones = true): Promise<Chances> {
    const { netlist, faults } = this;
    const faultsAt = (places: Int32Array) => places.map((place) => faults[place]);
    const estimate = new GateEstimate(netlist, weights);
    const estimates = Float64Array.from(faults, (fault) => estimate.detection(fault));
    const isTree = treeNodes(netlist);
    const isLive = inOutputCones(netlist, () => true);
    const isInTree = inOutputCones(netlist, (at) => isTree[at] > 0);
    const values = estimates.map((value, at) => {
      const node = faultNode(netlist, faults[at]);
      // A zero may be an underflow, which must not pass for a proof of redundancy.
      return !isLive[node] ? 0 : isInTree[node] && value > 1e-300 ? value : Number.NaN;
    });
    const open = openPlaces(values);
    if (triesCones && open.length > 0) {
      const { detections } = exhaustiveChances(netlist, weights, new Int32Array(0), faultsAt(open));
      for (const [at, place] of open.entries()) values[place] = detections[at];
    }
    const masksOf: Masks = (places, each) => this.simulator.detectionMasks(faultsAt(places), each);
    return { values, estimates, ...(await measure(values, weights, sampling, masksOf)) };
  }
}

type Masks = (places: Int32Array, patterns: RandomPatterns) => Iterable<Uint32Array>;

function openPlaces(values: Float64Array): Int32Array {
  const places: number[] = [];
  for (let place = 0; place < values.length; place++) if (Number.isNaN(values[place])) places.push(place);
  return Int32Array.from(places);
}

/** Fills in the values that are NaN. It runs in stages that double, so that most patterns go to the rare events. */
async function measure(values: Float64Array, weights: readonly number[], sampling: Sampling, masksOf: Masks) {
  const hits = new Float64Array(values.length);
  const trials = new Float64Array(values.length);
  const seeds = new Random(sampling.seed);
  let open = openPlaces(values);
  for (let done = 0; done < sampling.patterns && open.length > 0; ) {
    const count = Math.min(Math.max(FIRST_STAGE, done), sampling.patterns - done, 2 ** 20);
    let left = count;
    const seed = seeds.below(2 ** 53);
    for (const masks of masksOf(open, { width: weights.length, count, seed, weights })) {
      addHits(masks, Math.min(left, BLOCK_PATTERNS), open, hits);
      left -= BLOCK_PATTERNS;
    }
    done += count;
    for (const place of open) {
      trials[place] = done;
      values[place] = hits[place] / done;
    }
    // A signal that is nearly always 1 is as rare as one that is nearly always 0.
    open = open.filter((place) => Math.min(hits[place], done - hits[place]) < ENOUGH_HITS);
    if (sampling.signal) await breathe();
    sampling.signal?.throwIfAborted();
  }
  return { hits, trials };
}

function addHits(masks: Uint32Array, patterns: number, places: Int32Array, hits: Float64Array): void {
  const words = patterns >> 5;
  const rest = patterns & 31;
  for (let at = 0; at < places.length; at++) {
    const first = BLOCK_WORDS * at;
    let count = rest > 0 ? countOnes(masks[first + words] << (32 - rest)) : 0;
    for (let word = first; word < first + words; word++) if (masks[word] !== 0) count += countOnes(masks[word] | 0);
    hits[places[at]] += count;
  }
}
