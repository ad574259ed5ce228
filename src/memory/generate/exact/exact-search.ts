import { marchKernel } from '../../coverage/kernel.js';
import { LANES } from '../../coverage/layout.js';
import type { PlacedFault } from '../../faults/placement.js';
import type { Scorer } from '../problem/scorer.js';
import { elementsOf } from './elements.js';
import { Estimates } from './estimates.js';
import { Exhaustion } from './exhaust.js';
import { type Move, MoveMaker, UNWRITTEN, undominated } from './moves.js';
import { Outline } from './outline.js';
import type { Prices } from './prices.js';

/** Once a search has found a test for its lanes, it goes on until it has this many, or for this much work. */
const MAX_CANDIDATES = 200;
const MAX_FURTHER_WORK = 30_000_000;
/** Lanes that are added against each test that detects the chosen lanes but not all. */
const COUNTEREXAMPLES = 2;
/** In nodes of an outline times blocks of lanes, which bounds the memory of a search. */
const MAX_SIZE = 1 << 23;

/** A move of the outline, with the elements that it stands for. */
type Group = readonly [Move, readonly string[]];

/**
 * Decides whether a complete test of some length exists. It outlines all tests that detect the dearest lanes, and tries
 * those on a few more lanes. No test for them means no test for all, and a test for them alone shows which lanes to add.
 */
export class ExactSearch {
  private readonly scorer: Scorer;
  private readonly targets: readonly PlacedFault[];
  private readonly prices: Prices;
  private readonly estimates: Estimates;
  private readonly lanes: Set<number>;
  private readonly kernel = marchKernel.instantiate();

  /** `targets` has the placement in each lane. */
  constructor(scorer: Scorer, targets: readonly PlacedFault[], prices: Prices) {
    this.scorer = scorer;
    this.targets = targets;
    this.prices = prices;
    this.estimates = new Estimates(prices, targets);
    this.lanes = new Set(targets.length <= LANES ? targets.keys() : this.estimates.lanes);
  }

  /** Returns the tokens of a complete test of at most this length. Yields the work done. */
  *find(length: number): Generator<number, Uint8Array | 'none' | 'too large'> {
    const { scorer, estimates } = this;
    const elements = yield* elementsOf(scorer.problem, this.targets, this.prices, length);
    if (!elements) return 'too large';
    const maker = new MoveMaker(this.kernel, scorer.problem, estimates.lanes);
    let groups: Group[] = [];
    for (const [before, some] of elements.entries()) groups = [...groups, ...(yield* maker.group(some, before))];
    if (maker.isFull) return 'too large';
    const moves = groups.map(([move]) => move);
    const outline = new Outline(moves, estimates);
    const root = yield* outline.build(length);
    if (outline.isTooLarge) return 'too large';
    if (root === undefined) return 'none';

    for (;;) {
      const candidates = yield* this.candidates(groups, outline, root);
      if (!candidates) return 'too large';
      if (candidates.length === 0) return 'none';
      const misses: number[][] = [];
      for (const tokens of candidates) {
        const missed = scorer.missedBy(tokens);
        if (missed.length === 0) return tokens;
        misses.push(missed);
        yield scorer.laneCount;
      }
      for (let round = 0; round < COUNTEREXAMPLES; round++) this.addLanes(misses);
    }
  }

  /** Some tests of the outline that detect the chosen lanes, if it has any. Undefined if the search is too large. */
  private *candidates(
    groups: readonly Group[],
    outline: Outline,
    root: number,
  ): Generator<number, Uint8Array[] | undefined> {
    const lanes = [...this.lanes].sort((a, b) => a - b);
    const maker = new MoveMaker(this.kernel, this.scorer.problem, lanes);
    const variants: Move[][] = groups.map(() => []);
    for (const at of outline.usedMoves()) {
      const [{ before }, elements] = groups[at];
      variants[at] = [...(yield* maker.group(elements, before)).keys()];
    }
    if (maker.isFull || outline.lefts.length * maker.blocks.count > MAX_SIZE) return undefined;
    const best: Set<Move>[] = [];
    for (const good of [0, 1, UNWRITTEN])
      best[good] = yield* undominated(variants.flat().filter(({ before }) => before === good));
    const kept = variants.map((moves) => moves.filter((move) => best[move.before].has(move)));

    const exhaustion = new Exhaustion(outline, kept, maker.blocks.count);
    const { found } = exhaustion;
    let further = 0;
    for (const work of exhaustion.from(root)) {
      if (found.length > 0) further += work;
      if (found.length >= MAX_CANDIDATES || further > MAX_FURTHER_WORK) break;
      yield work;
    }
    return found.slice(0, MAX_CANDIDATES);
  }

  /** Adds a new lane from each list that has one, and takes first the lanes that are in the most lists. */
  private addLanes(misses: readonly (readonly number[])[]): void {
    let left = misses.map((missed) => missed.filter((lane) => !this.lanes.has(lane)));
    for (;;) {
      const counts = new Map<number, number>();
      for (const lane of left.flat()) counts.set(lane, (counts.get(lane) ?? 0) + 1);
      if (counts.size === 0) return;
      const [commonest] = [...counts].reduce((a, b) => (b[1] > a[1] ? b : a));
      this.lanes.add(commonest);
      left = left.filter((missed) => !missed.includes(commonest));
    }
  }
}
