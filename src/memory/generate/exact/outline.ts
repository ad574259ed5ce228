import type { Estimates } from './estimates.js';
import { isPause, type Move, UNWRITTEN, undominated } from './moves.js';
import { ROUNDING } from './prices.js';
import { StateTable } from './state-table.js';

const MAX_EDGES = 1 << 24;
/** Further prices are learnt from one state in so many. */
const STATES_PER_LESSON = 2000;
/** In place of a node: no test goes on from here. */
const DEAD = -1;

/**
 * All the tests within a length that detect the dearest lanes, as a graph with no cycles. A node is a state of those
 * lanes with the operations that are left, and an edge is a move. Each node comes after all those that it leads to.
 */
export class Outline {
  /** The edges from node n are the pairs of move and node in `edges`, from `firstEdges[n]` up to `firstEdges[n + 1]`. */
  readonly firstEdges: number[] = [0];
  edges = new Int32Array(1024);
  /** For each node: the operations left, and a tag for what else decides how a test may go on. */
  readonly lefts: number[] = [];
  readonly tags: number[] = [];
  /** If so, the outline is incomplete. */
  isTooLarge = false;
  private readonly moves: readonly Move[];
  /** For each move, its masks for the first two words, and its length less the most that it can earn. */
  private readonly masks: Int32Array;
  private readonly wastes: Float64Array;
  private readonly estimates: Estimates;
  /** By good value and operations left, the moves that fit, least waste first: the undominated, and then the others. */
  private readonly choices: Int32Array[][][] = [];
  private readonly known = new StateTable();
  private expansions = 0;

  constructor(moves: readonly Move[], estimates: Estimates) {
    this.moves = moves;
    this.estimates = estimates;
    this.masks = Int32Array.from(moves.flatMap(({ masks }) => [0, 1, 4, 5, 8, 9, 12, 13].map((at) => masks[at])));
    this.wastes = Float64Array.from(moves, (move) => this.wasteOf(move));
  }

  /** Returns the first node, or undefined if there is no such test. Yields the work done. */
  *build(length: number): Generator<number, number | undefined> {
    const { moves, wastes } = this;
    for (const good of [0, 1, UNWRITTEN]) {
      const best = yield* undominated(moves.filter(({ before }) => before === good));
      const all = [...moves.keys()].filter((at) => moves[at].before === good).sort((a, b) => wastes[a] - wastes[b]);
      this.choices[good] = Array.from({ length: length + 1 }, (_, left) =>
        [true, false].map((isBest) =>
          Int32Array.from(all.filter((at) => moves[at].length <= left && best.has(moves[at]) === isBest)),
        ),
      );
    }
    const root = yield* this.expand(-1, -1, 0, 0, UNWRITTEN, 0, length);
    return root === DEAD ? undefined : root;
  }

  /** A move earns the lanes that it catches or leaves wrong, and more must follow; or it is the last, and must catch them. */
  private wasteOf({ length, before, after, masks }: Move): number {
    if (before === UNWRITTEN) return Number.NEGATIVE_INFINITY;
    const { main } = this.estimates;
    const good = 8 * before + 4 * after;
    const wrong = good ^ 4;
    const disturbed = main.priceOf(~masks[good], ~masks[good + 1]);
    const caught = main.priceOf(~(masks[good] | masks[wrong]), ~(masks[good + 1] | masks[wrong + 1]));
    return length - Math.max(disturbed - main.climbs[after], caught);
  }

  /**
   * Returns the node for a state: two words of lanes that can be undetected with the victim at 0, and two with it at 1.
   * `pauses` counts those that came just before.
   */
  private *expand(
    low0: number,
    high0: number,
    low1: number,
    high1: number,
    good: number,
    pauses: number,
    left: number,
  ): Generator<number, number> {
    const { masks, wastes, moves, estimates } = this;
    const { main } = estimates;
    const slack = left + ROUNDING - (good === 1 ? main.priceOf(low1, high1) : main.priceOf(low0, high0));
    const isDone = (low0 | high0 | low1 | high1) === 0;
    const edges: number[] = [];
    let work = 5;
    for (const choices of this.choices[good][left]) {
      for (let index = 0; index < choices.length && wastes[choices[index]] <= slack && !this.isTooLarge; index++) {
        const move = choices[index];
        const { length, after } = moves[move];
        // Three pauses in a row do what one does.
        const paused = length === 0 && isPause(moves[move]) ? pauses + 1 : 0;
        if (paused > 2) continue;
        work++;
        const at = 8 * move;
        const nextLow0 = (low0 & masks[at]) | (low1 & masks[at + 4]);
        const nextHigh0 = (high0 & masks[at + 1]) | (high1 & masks[at + 5]);
        const nextLow1 = (low0 & masks[at + 2]) | (low1 & masks[at + 6]);
        const nextHigh1 = (high0 & masks[at + 3]) | (high1 & masks[at + 7]);
        const rest = left - length;
        // A lane whose victim may be good has its price still to earn.
        const low = after === 1 ? nextLow1 : nextLow0;
        const high = after === 1 ? nextHigh1 : nextHigh0;
        const isOpen = (nextLow0 | nextHigh0 | nextLow1 | nextHigh1) !== 0;
        if (isOpen && (rest === 0 || estimates.exceed(rest, low, high, after))) continue;
        const tag = 1 + after + 2 * paused + 8 * rest;
        let node = this.known.get(nextLow0, nextHigh0, nextLow1, nextHigh1, tag);
        if (node === undefined) {
          if (++this.expansions % STATES_PER_LESSON === 0) yield* estimates.learn(low, high);
          node = yield* this.expand(nextLow0, nextHigh0, nextLow1, nextHigh1, after, paused, rest);
          if (!this.known.add(nextLow0, nextHigh0, nextLow1, nextHigh1, tag, node)) this.isTooLarge = true;
        }
        if (node !== DEAD) edges.push(move, node);
      }
      // Where the best moves all fail, so do the others.
      if (edges.length === 0 && !isDone) break;
    }
    yield work;
    return edges.length > 0 || isDone ? this.addNode(edges, good + 4 * pauses, left) : DEAD;
  }

  /** The moves that some test of the outline has. */
  usedMoves(): Set<number> {
    const used = new Set<number>();
    for (let edge = 0; edge < this.firstEdges[this.lefts.length]; edge += 2) used.add(this.edges[edge]);
    return used;
  }

  private addNode(edges: readonly number[], tag: number, left: number): number {
    const first = this.firstEdges[this.lefts.length];
    const end = first + edges.length;
    if (end > 2 * MAX_EDGES) {
      this.isTooLarge = true;
      return DEAD;
    }
    if (end > this.edges.length) {
      const larger = new Int32Array(Math.min(2 * end, 2 * MAX_EDGES));
      larger.set(this.edges);
      this.edges = larger;
    }
    this.edges.set(edges, first);
    this.firstEdges.push(end);
    this.tags.push(tag);
    return this.lefts.push(left) - 1;
  }
}
