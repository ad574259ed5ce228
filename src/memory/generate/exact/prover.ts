import type { PlacedFault } from '../../faults/placement.js';
import type { Scorer } from '../problem/scorer.js';
import { countedBound } from './demands.js';
import { ExactSearch } from './exact-search.js';
import { graphOf } from './graph.js';
import { Pricer, ROUNDING } from './prices.js';

/** The work that is worth doing where no proof was asked for: about two seconds on prices, and a moment on search. */
const FREE_PRICING_WORK = 45_000_000;
const FREE_SEARCH_WORK = 3_000_000;

/** Raises the lower bound: by counting, then by prices, and then by exact search, one length after another. */
export class Prover {
  /** No complete test is shorter. The limit on elements and the base are ignored, which leaves the bound true. */
  bound: number;
  /** A complete test of that length, once one has been met. */
  found: Uint8Array | undefined;
  isFinished = false;
  /** What is left of the work that is worth doing unasked, at the present stage. */
  freeWork = FREE_PRICING_WORK;
  private readonly steps: Generator<number, void>;

  /** `targets` has the placement in each lane. */
  constructor(scorer: Scorer, targets: readonly PlacedFault[]) {
    this.bound = countedBound(targets);
    this.steps = this.prove(scorer, targets);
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

  private *prove(scorer: Scorer, targets: readonly PlacedFault[]): Generator<number, void> {
    const pricer = new Pricer(yield* graphOf(targets));
    while (!pricer.isFinished) {
      yield* pricer.round();
      this.bound = Math.max(this.bound, Math.ceil(pricer.best.bound - ROUNDING));
      yield 0;
    }
    this.freeWork = FREE_SEARCH_WORK;
    const search = new ExactSearch(scorer, targets, pricer.best);
    for (;;) {
      const outcome = yield* search.find(this.bound);
      if (outcome !== 'none') {
        if (outcome !== 'too large') this.found = outcome;
        return;
      }
      this.bound++;
      yield 0;
    }
  }
}
