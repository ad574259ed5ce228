import type { Kernel } from '../../../base/kernel.js';
import { countOnes } from '../../../sequences/binary.js';
import { type Blocks, loadBlocks, type MarchKernel } from '../../coverage/kernel.js';
import { MASK, MAX_TOKENS, PAUSE, READ, TRANSFER_SIZE, UP } from '../../coverage/layout.js';
import { type Problem, placementsAt } from '../problem/problem.js';

/** Stands for the value of good cells before the first write. */
export const UNWRITTEN = 2;
/** With more distinct elements than this, a search through them is hopeless. */
const MAX_MOVES = 300_000;

/** An element, as a move of the exact search. The first move of a test includes any pause before it. */
export interface Move {
  /** A character for each token. */
  readonly tokens: string;
  readonly length: number;
  /** What good cells hold before and afterwards. */
  readonly before: number;
  readonly after: number;
  /** The transfer of each block. A first move takes a victim from 0 to whatever it may hold. Fewer bits are better. */
  readonly masks: Int32Array;
}

/** Finds out what elements do to some lanes. It takes the kernel over. */
export class MoveMaker {
  readonly blocks: Blocks;
  private readonly kernel: Kernel<MarchKernel>;
  private readonly isSettled: boolean;
  private readonly input: Uint8Array;
  private readonly states: Int32Array;
  private readonly masks: Int32Array;
  private made = 0;

  constructor(kernel: Kernel<MarchKernel>, { table, isSettled }: Problem, lanes: readonly number[]) {
    kernel.release();
    this.kernel = kernel;
    this.isSettled = isSettled;
    this.blocks = loadBlocks(kernel, kernel.store(table.records), placementsAt(table, lanes));
    const { count } = this.blocks;
    const input = kernel.allocate(MAX_TOKENS);
    const states = kernel.allocate(count * 2 * MASK);
    const masks = kernel.allocate(count * TRANSFER_SIZE);
    this.input = new Uint8Array(kernel.buffer, input, MAX_TOKENS);
    this.states = new Int32Array(kernel.buffer, states, count * 8);
    this.masks = new Int32Array(kernel.buffer, masks, count * 16);
  }

  /** Whether it has given up, and so left elements out. */
  get isFull(): boolean {
    return this.made > MAX_MOVES;
  }

  /** Sorts elements by what they do: each move comes with all the elements of its length that do the same. */
  *group(elements: Iterable<string>, before: number): Generator<number, Map<Move, string[]>> {
    const { masks } = this;
    const halves = new Uint16Array(masks.buffer, masks.byteOffset, 2 * masks.length);
    const known = new Map<string, string[]>();
    const groups = new Map<Move, string[]>();
    for (const tokens of elements) {
      if (this.isFull) break;
      const { length, after } = this.simulate(tokens, before);
      const key = String.fromCharCode(length, after) + Reflect.apply(String.fromCharCode, undefined, halves);
      const alike = known.get(key) ?? [];
      if (alike.push(tokens) === 1) {
        this.made++;
        known.set(key, alike);
        groups.set({ tokens, length, before, after, masks: masks.slice() }, alike);
      }
      yield 100 * this.blocks.count;
    }
    return groups;
  }

  /** Leaves the transfer in `masks`. */
  private simulate(tokens: string, before: number): Pick<Move, 'length' | 'after'> {
    const { kernel, input, states, masks } = this;
    const { address, count } = this.blocks;
    let length = 0;
    let after = before;
    for (let at = 0; at < tokens.length; at++) {
      input[at] = tokens.charCodeAt(at);
      if (input[at] < UP) length++;
      if (input[at] < READ) after = input[at];
    }
    if (before === UNWRITTEN) {
      kernel.exports.finalStates(address, count, input.byteOffset, tokens.length, this.isSettled, states.byteOffset);
      masks.fill(0);
      for (let at = 0; at < states.length; at++) masks[at + (at & ~7)] = states[at];
    } else kernel.exports.transfers(address, count, input.byteOffset, tokens.length, before, masks.byteOffset);
    return { length, after };
  }
}

export function isPause({ tokens }: Move): boolean {
  return tokens === String.fromCharCode(PAUSE);
}

/** Of moves from one value, those that no other element, as short or shorter, matches or beats in every lane. */
export function* undominated(moves: readonly Move[]): Generator<number, Set<Move>> {
  const bits = new Map(moves.map((move) => [move, move.masks.reduce((sum, word) => sum + countOnes(word), 0)]));
  const sorted = moves.toSorted((a, b) => a.length - b.length || (bits.get(a) ?? 0) - (bits.get(b) ?? 0));
  const kept: Move[][] = [[], []];
  for (const move of sorted.filter((each) => !isPause(each))) {
    const rivals = kept[move.after];
    if (!rivals.some((other) => isSubset(other.masks, move.masks))) rivals.push(move);
    yield rivals.length >> 2;
  }
  return new Set([...kept.flat(), ...moves.filter(isPause)]);
}

function isSubset(part: Int32Array, whole: Int32Array): boolean {
  for (let at = 0; at < part.length; at++) if (part[at] & ~whole[at]) return false;
  return true;
}
