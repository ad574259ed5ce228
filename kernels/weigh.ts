// Grades the candidates of a local search. A candidate shares nearly all its elements with the one before, so their
// transfers are cached, and only what changed is simulated.

import { BLOCK_SIZE, LANES, MASK, MAX_TOKENS, TRANSFER_SIZE } from '../src/memory/coverage/layout';
import {
  advance,
  begin,
  ELEMENT_SIZE,
  ELEMENTS,
  HASH,
  opening,
  prepare,
  SCATTER,
  transferOf,
  undetected,
} from './test';

// A cache slot is one transfer's worth of header, then a transfer per block.
const KEY = 0;
/** How many blocks have been simulated: a hopeless candidate is dropped before the last. */
const KNOWN = 8;
/** The candidate that used the slot last. */
const USER = 12;

const STATE: usize = memory.data(2 * MASK, 16);
const UNCACHED: usize = memory.data(TRANSFER_SIZE, 16);
/** The slot of each element of the candidate, or 0. */
const SLOTS: usize = memory.data(MAX_TOKENS * 4, 16);

let blocks: usize = 0;
let blockCount = 0;
let settled = false;
let weights: usize = 0;
let missed: usize = 0;
let cache: usize = 0;
let slotCount = 0;
let candidate = 0;

/** `weightsAt` has a 32-bit float per lane and `missedAt` a mask per block. The cache is zeroed; `slots` is a power of two. */
export function configure(
  blocksAt: usize,
  count: i32,
  isSettled: bool,
  weightsAt: usize,
  missedAt: usize,
  cacheAt: usize,
  slots: i32,
): void {
  blocks = blocksAt;
  blockCount = count;
  settled = isSettled;
  weights = weightsAt;
  missed = missedAt;
  cache = cacheAt;
  slotCount = slots;
  candidate = 0;
}

/** Of a key's two possible slots, the one that holds it, or else the one unused for longer. */
function claim(key: u64): usize {
  const index = (((key * SCATTER) >> 40) as i32) & (slotCount - 1);
  const size = (blockCount + 1) * TRANSFER_SIZE;
  let slot = cache + index * size;
  if (load<u64>(slot, KEY) !== key) {
    const other = cache + (index ^ 1) * size;
    if (load<u64>(other, KEY) === key || load<i32>(other, USER) < load<i32>(slot, USER)) slot = other;
  }
  if (load<u64>(slot, KEY) !== key) {
    if (load<i32>(slot, USER) === candidate) return 0;
    store<u64>(slot, key, KEY);
    store<i32>(slot, 0, KNOWN);
  }
  store<i32>(slot, candidate, USER);
  return slot;
}

function weightOf(lanes: u64, first: usize): f32 {
  let sum: f32 = 0;
  for (let bits = lanes; bits !== 0; bits &= bits - 1) sum += load<f32>(first + (ctz(bits) as usize) * 4);
  return sum;
}

/** The summed weight of the lanes that a test misses, which it also writes out. Stops as soon as the sum is past `limit`. */
export function weigh(tokens: usize, length: i32, limit: f32): f32 {
  const end = prepare(tokens, length, 0);
  const first = opening();
  const count = ((end - first) / ELEMENT_SIZE) as i32;
  candidate++;
  // The opening slot holds a state and not a transfer, so its key is set apart.
  store<usize>(SLOTS, claim(~load<u64>(first, HASH) + ((first - ELEMENTS) as u64) * 0x100000001b3));
  for (let at = 1; at < count; at++) store<usize>(SLOTS + at * 4, claim(load<u64>(first + at * ELEMENT_SIZE, HASH)));

  let sum: f32 = 0;
  for (let index = 0, block = blocks; index < blockCount; index++, block += load<u32>(block, BLOCK_SIZE)) {
    let state = STATE;
    for (let at = 0; at < count; at++) {
      const slot = load<usize>(SLOTS + at * 4);
      const entry = slot ? slot + (index + 1) * TRANSFER_SIZE : UNCACHED;
      if (!slot || load<i32>(slot, KNOWN) === index) {
        if (at === 0) begin(block, settled, entry);
        else transferOf(block, first + at * ELEMENT_SIZE, entry);
        if (slot) store<i32>(slot, index + 1, KNOWN);
      }
      if (at > 0) advance(state, entry, STATE);
      state = at === 0 ? entry : STATE;
    }
    const lanes = undetected(state);
    v128.store(missed + index * MASK, lanes);
    const own = weights + index * LANES * 4;
    sum += weightOf(i64x2.extract_lane(lanes, 0), own) + weightOf(i64x2.extract_lane(lanes, 1), own + 64 * 4);
    if (sum > limit) break;
  }
  return sum;
}
