import { InputError } from '../../base/errors.js';
import { counted, hexText } from '../../base/text.js';
import { onesOf } from '../masks.js';
import { codeBits } from './codes.js';

/** A register shifts from line 0 towards the last line. This gives line 0's next bit from the two end bits. */
export type Feedback = (first: number, last: number) => number;

export const FEEDBACK = {
  ring: (_, last) => last,
  johnson: (_, last) => last ^ 1,
  lfsr: (first, last) => first ^ last,
} as const satisfies Record<string, Feedback>;

function shifted(state: bigint, lines: number, feedback: Feedback): bigint {
  const entering = feedback(Number(state & 1n), Number(state >> BigInt(lines - 1)));
  return ((state << 1n) & onesOf(lines)) | BigInt(entering);
}

/** Ring and Johnson counters repeat within half of this. */
function maxVectors(lines: number): number {
  return 4 * lines;
}

/** The register's states from `first` on, up to the one that makes the set complete. */
export function registerVectors(lines: number, feedback: Feedback, first: bigint): bigint[] {
  // Per line, the lines that have been high whenever it was. In a complete set that is the line alone.
  const alone = Array.from({ length: lines }, (_, line) => 1n << BigInt(line));
  const together = alone.map(() => onesOf(lines));
  let everHigh = 0n;
  let alwaysHigh = onesOf(lines);
  const vectors: bigint[] = [];
  for (let state = first; vectors.length < maxVectors(lines); state = shifted(state, lines, feedback)) {
    vectors.push(state);
    everHigh |= state;
    alwaysHigh &= state;
    for (const [line, bit] of alone.entries()) if (state & bit) together[line] &= state;
    const toggled = everHigh === onesOf(lines) && alwaysHigh === 0n;
    if (toggled && together.every((mask, line) => mask === alone[line])) return vectors;
  }
  const within = counted(maxVectors(lines), 'vector');
  throw new InputError(`from ${hexText(first)} the register gives no complete set within ${within}; try 0x1`);
}

/** The lowest non-zero first state among those that give the fewest vectors. It tries all, so `lines` must be small. */
export function bestFirstState(lines: number, feedback: Feedback): bigint {
  if (lines === 1) return 1n;
  const mask = 2 ** lines - 1;
  const states = new Int32Array(maxVectors(lines));
  let best = 1;
  let fewest = states.length + 1;
  for (let first = 1; first <= mask; first++) {
    for (let at = 0, state = first; at < fewest - 1; at++) {
      states[at] = state;
      state = ((state << 1) & mask) | feedback(state & 1, state >> (lines - 1));
    }
    while (isComplete(states, fewest - 1, lines)) [best, fewest] = [first, fewest - 1];
  }
  return BigInt(best);
}

function isComplete(states: Int32Array, count: number, lines: number): boolean {
  for (let line = 0; line < lines; line++) {
    let together = -1;
    for (let at = 0; at < count; at++) if ((states[at] >> line) & 1) together &= states[at];
    if (together !== 1 << line) return false;
  }
  return true;
}

/** A ring counter that gives each state and then its inverse. */
export function invertingRingVectors(lines: number): bigint[] {
  const vectors: bigint[] = [];
  let state = lines === 1 ? 1n : distinctWindows(lines);
  for (let turn = 0; turn < codeBits(lines); turn++) {
    vectors.push(state, state ^ onesOf(lines));
    state = shifted(state, lines, FEEDBACK.ring);
  }
  return vectors;
}

/** A ring of bits whose windows of `codeBits` all differ, found depth first with 1 before 0. */
function distinctWindows(lines: number): bigint {
  const width = codeBits(lines);
  const mask = 2 ** width - 1;
  const bits = Array<number>(width).fill(1);
  const used = new Set([mask]);
  const extend = (window: number): boolean => {
    if (bits.length === lines + width - 1) return true;
    // The last windows wrap round into the opening ones.
    for (const bit of bits.length < lines ? [1, 0] : [1]) {
      const next = ((window << 1) & mask) | bit;
      if (used.has(next)) continue;
      used.add(next);
      bits.push(bit);
      if (extend(next)) return true;
      used.delete(next);
      bits.pop();
    }
    return false;
  };
  if (!extend(mask)) throw new Error(`no ring of ${lines} bits has distinct windows`);
  return BigInt(`0b${bits.slice(0, lines).reverse().join('')}`);
}
