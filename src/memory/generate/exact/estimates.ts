import type { PlacedFault } from '../../faults/placement.js';
import { BETWEEN, END, type Graph, graphOf } from './graph.js';
import { Pricer, type Prices, ROUNDING } from './prices.js';

/** Two words of lanes. */
const MAX_LANES = 64;
const MIN_PRICE = 0.01;
const MAX_TARIFFS = 48;
/** How much a lane that a state has done with still counts, so that its prices suit other states too. */
const DONE_WEIGHT = 0.4;
const ROUNDS_PER_TARIFF = 3;

/** Prices for two words of lanes, laid out to be added up quickly. */
class Tariff {
  /** By good value, what the rest of a test costs besides its prices. */
  readonly climbs: readonly number[];
  /** The price of each value of each byte. */
  private readonly sums: Float64Array;

  constructor(heights: Float64Array, prices: readonly number[]) {
    this.climbs = [BETWEEN, BETWEEN + 2].map((node) => heights[END] - Math.max(heights[node], heights[node + 1]));
    this.sums = Float64Array.from({ length: 32 * MAX_LANES }, (_, at) =>
      prices.slice(8 * (at >> 8), 8 * (at >> 8) + 8).reduce((sum, price, bit) => sum + price * ((at >> bit) & 1), 0),
    );
  }

  priceOf(low: number, high: number): number {
    const { sums } = this;
    let sum = 0;
    for (let byte = 0; byte < 4; byte++)
      sum += sums[256 * byte + ((low >> (8 * byte)) & 255)] + sums[1024 + 256 * byte + ((high >> (8 * byte)) & 255)];
    return sum;
  }
}

/**
 * Bounds on the rest of a test, from the dearest lanes that it has still to detect. The prices that are best for a whole
 * test are weak once some lanes are done, so further prices are learnt from the states that a search meets.
 */
export class Estimates {
  /** The dearest lanes, and one at least. */
  readonly lanes: readonly number[];
  /** The prices for a whole test. */
  readonly main: Tariff;
  private readonly tariffs: Tariff[];
  private readonly placements: readonly PlacedFault[];
  private graph: Graph | undefined;

  /** `targets` has the placement in each lane. */
  constructor({ graph, values }: Prices, targets: readonly PlacedFault[]) {
    const dearest = graph.lanes
      .map((lane, at) => ({ lane, price: values[graph.nodeCount + at] }))
      .filter(({ price }) => price >= MIN_PRICE)
      .sort((a, b) => b.price - a.price)
      .slice(0, MAX_LANES);
    const prices = dearest.map(({ price }) => price);
    this.lanes = dearest.length > 0 ? dearest.map(({ lane }) => lane) : [0];
    this.placements = dearest.map(({ lane }) => targets[lane]);
    this.main = new Tariff(values, prices);
    this.tariffs = [this.main];
  }

  /** Whether one element or more, of `length` operations in all, cannot detect these lanes, starting from good victims. */
  exceed(length: number, low: number, high: number, good: number): boolean {
    const { tariffs } = this;
    for (let at = 0; at < tariffs.length; at++) {
      const tariff = tariffs[at];
      if (tariff.climbs[good] + tariff.priceOf(low, high) <= length + ROUNDING) continue;
      // Those that often decide drift to the front.
      tariffs[at] = tariffs[at >> 1];
      tariffs[at >> 1] = tariff;
      return true;
    }
    return false;
  }

  /** Adds prices that suit these lanes. Yields the work done. */
  *learn(low: number, high: number): Generator<number, void> {
    if (this.tariffs.length >= MAX_TARIFFS) return;
    this.graph ??= yield* graphOf(this.placements);
    const { lanes, nodeCount } = this.graph;
    const weights = lanes.map((lane) => (((lane < 32 ? low : high) >> (lane & 31)) & 1 ? 1 : DONE_WEIGHT));
    const pricer = new Pricer(this.graph, weights);
    for (let round = 0; round < ROUNDS_PER_TARIFF && !pricer.isFinished; round++) yield* pricer.round();
    const { values } = pricer.best;
    this.tariffs.push(new Tariff(values, [...values.subarray(nodeCount)]));
  }
}
