import type { Random } from '../../../base/random.js';
import { loadBlocks, marchKernel } from '../../coverage/kernel.js';
import { LANES } from '../../coverage/layout.js';
import type { PlacedFault } from '../../faults/placement.js';
import { placementsAt } from '../problem/problem.js';
import type { Scorer } from '../problem/scorer.js';
import { countDemands, type Demand, demandOf } from './demands.js';
import { Exhaustion } from './exhaust.js';
import { graphOf } from './graph.js';
import { MoveLister } from './moves.js';
import { Pricer, ROUNDING } from './prices.js';

/** Lanes added for each test that detects the chosen lanes but not all. */
const COUNTEREXAMPLES = 12;
/** The work that is worth doing where no proof was asked for: about two seconds on prices, and a moment on search. */
const FREE_PRICING_WORK = 45_000_000;
const FREE_SEARCH_WORK = 3_000_000;

/**
 * Raises the lower bound: by counting, then by prices, and then by exact search, one length after another. It searches
 * on a few lanes only: no test for them means no test for all, and a test for them alone shows which lanes to add.
 */
export class Prover {
  /** No complete test is shorter. The limit on elements and the base are ignored, which leaves the bound true. */
  bound: number;
  /** A complete test of that length, once one has been met. */
  found: Uint8Array | undefined;
  isFinished = false;
  /** What is left of the work that is worth doing unasked, at the present stage. */
  freeWork = FREE_PRICING_WORK;
  private readonly scorer: Scorer;
  private readonly demands: readonly (Demand | undefined)[];
  private readonly steps: Generator<number, void>;
  private readonly kernel = marchKernel.instantiate();

  /** `targets` has the placement in each lane. */
  constructor(scorer: Scorer, targets: readonly PlacedFault[], random: Random) {
    this.scorer = scorer;
    const demands = targets.map(demandOf);
    const { depth, bound } = countDemands(demands);
    this.demands = demands.map((demand) => (demand?.sequence.length === depth + 1 ? demand : undefined));
    this.bound = bound;
    this.steps = this.prove(targets, random);
  }

  /** Works until the bound reaches `goal`, or about `work` units are spent. A unit is some tens of nanoseconds. */
  advance(work: number, goal: number): void {
    for (let spent = 0; spent < work && this.bound < goal && !this.isFinished; ) {
      const step = this.steps.next();
      if (step.done) this.isFinished = true;
      spent += step.value ?? 0;
      this.freeWork -= step.value ?? 0;
    }
  }

  private *prove(targets: readonly PlacedFault[], random: Random): Generator<number, void> {
    const graph = yield* graphOf(targets);
    for (const pricer = graph && new Pricer(graph); pricer && !pricer.isFinished; ) {
      yield* pricer.round();
      this.bound = Math.max(this.bound, Math.ceil(pricer.best.bound - ROUNDING));
      yield 0;
    }
    this.freeWork = FREE_SEARCH_WORK;
    const lanes = this.firstLanes();
    for (;;) {
      const outcome = yield* this.search([...lanes].sort((a, b) => a - b));
      if (outcome === 'too large') return;
      if (outcome === 'none') {
        this.bound++;
        yield 0;
        continue;
      }
      const missed = this.scorer.missedBy(outcome);
      if (missed.length === 0) {
        this.found = outcome;
        return;
      }
      for (let added = 0; added < COUNTEREXAMPLES; added++) lanes.add(random.pick(missed));
      yield 10 * this.scorer.laneCount;
    }
  }

  /** All the lanes if they fit one block, and otherwise one for each distinct demand. */
  private firstLanes(): Set<number> {
    if (this.demands.length <= LANES) return new Set(this.demands.keys());
    return new Set(new Map(this.demands.map((demand, lane) => [JSON.stringify(demand), lane])).values());
  }

  private *search(lanes: readonly number[]): Generator<number, Uint8Array | 'none' | 'too large'> {
    const { kernel, bound } = this;
    const { table, isSettled, usesPauses, maxOperations } = this.scorer.problem;
    const demands = lanes.map((lane) => this.demands[lane]);
    const { depth, operations } = countDemands(demands);
    kernel.release();
    const blocks = loadBlocks(kernel, kernel.store(table.records), placementsAt(table, lanes));
    const sequences = new Set(demands.flatMap((demand) => demand?.sequence ?? []));
    const limits = { waste: bound - 1 - operations, sequences, depth, usesPauses };
    const lister = (length: number) =>
      new MoveLister(kernel, blocks, { ...limits, length: Math.min(length, maxOperations) });

    const openings = yield* lister(bound).openings(isSettled);
    const later = lister(bound - 1);
    const from0 = openings && (yield* later.following(0));
    const from1 = from0 && (yield* later.following(1));
    if (!openings || !from0 || !from1) return 'too large';
    const pauses = usesPauses ? [later.pause(0), later.pause(1)] : [];
    return (yield* new Exhaustion({ openings, following: [from0, from1], pauses }, demands).find(bound)) ?? 'none';
  }
}
