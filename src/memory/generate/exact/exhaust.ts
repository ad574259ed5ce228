import type { Move } from './moves.js';
import type { Outline } from './outline.js';
import { mix } from './state-table.js';

/** The most 32-bit words in the table of states already tried. */
const TABLE_WORDS = 1 << 25;
/** After finding a test, the search goes back to this depth: tests that start differently miss different lanes. */
const BRANCHING_DEPTH = 3;

/**
 * Tries every test of an outline on more lanes, depth first, an element at a time. A state is the kernel's: per block,
 * four words of lanes that can be undetected with the victim at 0, then four with it at 1.
 */
export class Exhaustion {
  /** Tests that detect every lane. */
  readonly found: Uint8Array[] = [];
  private readonly outline: Outline;
  private readonly variants: readonly (readonly Move[])[];
  private readonly words: number;
  /** For each node, as a state: the lanes that no way on from there detects. */
  private readonly doomed: Int32Array;
  /** Rows of a state, its tag, and the most operations with which it has been tried. A new state may evict an old one. */
  private readonly tried: Int32Array;
  private readonly rows: number;
  private readonly path: Move[] = [];
  private readonly states: Int32Array[] = [];

  /** `variants` has, for each move of the outline, the moves that it stands for on these blocks. */
  constructor(outline: Outline, variants: readonly (readonly Move[])[], blocks: number) {
    this.outline = outline;
    this.variants = variants;
    this.words = 8 * blocks;
    this.doomed = new Int32Array(outline.lefts.length * this.words).fill(-1);
    const likely = Math.min(variants.flat().length ** 2 * 4, TABLE_WORDS / (this.words + 2));
    this.rows = 2 ** Math.max(10, Math.floor(Math.log2(likely)));
    this.tried = new Int32Array(this.rows * (this.words + 2));
  }

  /** Fills `found`, which stays empty only if there is no such test. Yields the work done. */
  *from(root: number): Generator<number, void> {
    yield* this.findDoomed();
    yield* this.search(
      Int32Array.from({ length: this.words }, (_, at) => (at & 4 ? 0 : -1)),
      root,
      0,
    );
  }

  private *findDoomed(): Generator<number, void> {
    const { doomed, words, variants } = this;
    const { firstEdges, edges, lefts } = this.outline;
    for (let node = 0; node < lefts.length; node++) {
      let work = 1;
      for (let edge = firstEdges[node]; edge < firstEdges[node + 1]; edge += 2) {
        for (const { masks } of variants[edges[edge]]) {
          retreat(doomed, node * words, edges[edge + 1] * words, masks);
          work += words >> 3;
        }
      }
      yield work;
    }
  }

  /** Tells whether it found a test and went back. */
  private *search(state: Int32Array, node: number, depth: number): Generator<number, boolean> {
    const { doomed, words, variants } = this;
    const { firstEdges, edges, lefts, tags } = this.outline;
    this.states[depth] ??= new Int32Array(words);
    const next = this.states[depth];
    let work = 10;
    for (let edge = firstEdges[node]; edge < firstEdges[node + 1]; edge += 2) {
      const child = edges[edge + 1];
      const moves = variants[edges[edge]];
      for (let index = 0; index < moves.length; index++) {
        work++;
        if (!advance(state, moves[index].masks, next, doomed, child * words)) continue;
        this.path[depth] = moves[index];
        const isComplete = next.every((word) => word === 0);
        if (isComplete) this.keep(depth + 1);
        const isFound =
          isComplete ||
          (this.isNew(next, 1 + tags[child], lefts[child]) && (yield* this.search(next, child, depth + 1)));
        if (isFound && depth >= BRANCHING_DEPTH) return true;
      }
    }
    yield work;
    return false;
  }

  private keep(depth: number): void {
    const tokens = this.path.slice(0, depth).flatMap((move) => [...move.tokens]);
    this.found.push(Uint8Array.from(tokens, (token) => token.charCodeAt(0)));
  }

  /** Records a visit, and tells whether it may get further than those before. */
  private isNew(state: Int32Array, tag: number, left: number): boolean {
    const { tried, words } = this;
    let hash = tag;
    for (let at = 0; at < words; at++) hash = mix(hash, state[at]);
    const row = ((hash ^ (hash >>> 16)) & (this.rows - 1)) * (words + 2);
    let isKnown = tried[row + words] === tag && tried[row + words + 1] >= left;
    for (let at = 0; at < words && isKnown; at++) isKnown = tried[row + at] === state[at];
    if (isKnown) return false;
    for (let at = 0; at < words; at++) tried[row + at] = state[at];
    tried[row + words] = tag;
    tried[row + words + 1] = left;
    return true;
  }
}

/** Writes the state after a transfer to `next`. Gives up, and returns false, at a lane that the state at `from` dooms. */
function advance(state: Int32Array, transfer: Int32Array, next: Int32Array, doomed: Int32Array, from: number): boolean {
  for (let block = 0; block < state.length; block += 8) {
    for (let at = block, mask = 2 * block; at < block + 4; at++, mask++) {
      const at0 = (state[at] & transfer[mask]) | (state[at + 4] & transfer[mask + 8]);
      const at1 = (state[at] & transfer[mask + 4]) | (state[at + 4] & transfer[mask + 12]);
      if ((at0 & doomed[from + at]) | (at1 & doomed[from + at + 4])) return false;
      next[at] = at0;
      next[at + 4] = at1;
    }
  }
  return true;
}

/** Keeps, of the doomed lanes at `node`, those that a transfer can take to doomed lanes at `child`. */
function retreat(doomed: Int32Array, node: number, child: number, transfer: Int32Array): void {
  for (let block = 0; 2 * block < transfer.length; block += 8) {
    for (let at = block, mask = 2 * block; at < block + 4; at++, mask++) {
      const at0 = doomed[child + at];
      const at1 = doomed[child + at + 4];
      doomed[node + at] &= (at0 & transfer[mask]) | (at1 & transfer[mask + 4]);
      doomed[node + at + 4] &= (at0 & transfer[mask + 8]) | (at1 & transfer[mask + 12]);
    }
  }
}
