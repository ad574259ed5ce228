// Runs a whole test over a block, by chaining the transfers of its elements.

import {
  BLOCK_AGGRESSORS,
  BLOCK_USED,
  MASK,
  MAX_TOKENS,
  NONE,
  PAUSE,
  READ,
  TRANSFER_SIZE,
  UP,
} from '../src/memory/coverage/layout';
import { SYMBOLS, transfer, transferPowerUp } from './element';
import { none } from './masks';

// The elements of the current test. Each has its head, its first token, its end, the good value before and after, and
// a 64-bit hash of all that decides its transfer.
export const ELEMENT_SIZE = 32;
const HEAD = 0;
const FIRST = 4;
const END = 8;
const BEFORE = 12;
const AFTER = 16;
export const HASH = 24;
export const ELEMENTS: usize = memory.data(MAX_TOKENS * ELEMENT_SIZE, 16);

/** An odd multiplier that spreads small numbers over all 64 bits. */
export const SCATTER: u64 = ((0x9e3779b9 as u64) << 32) | (0x7f4a7c15 as u64);

const TRANSFER: usize = memory.data(TRANSFER_SIZE, 16);
const TRIAL: usize = memory.data(2 * MASK, 16);

/** Makes these tokens the current test, with good cells holding `before` at first. Returns the end of its elements. */
export function prepare(tokens: usize, length: i32, before: i32): usize {
  let element = ELEMENTS;
  let good = before;
  for (let at = 0; at < length; element += ELEMENT_SIZE) {
    const head = load<u8>(tokens + at) as i32;
    let hash = (head * 2 + good) as u64;
    store<u8>(SYMBOLS + at++, NONE * 2 * MASK);
    store<i32>(element, head, HEAD);
    store<i32>(element, at, FIRST);
    store<i32>(element, good, BEFORE);
    for (; at < length; at++) {
      const token = load<u8>(tokens + at) as i32;
      if (token >= UP) break;
      store<u8>(SYMBOLS + at, (token * 2 + good) * MASK);
      good = select<i32>(token, good, token < READ);
      // In base 3 the hash is exact for up to 37 operations.
      hash = hash * 3 + (token as u64);
    }
    store<i32>(element, at, END);
    store<i32>(element, good, AFTER);
    store<u64>(element, hash + ((at - load<i32>(element, FIRST)) as u64) * SCATTER, HASH);
  }
  return element;
}

function transferFrom(block: usize, element: usize, skip: i32, before: i32, output: usize): void {
  const first = load<i32>(element, FIRST) + skip;
  transfer(block, load<i32>(element, HEAD), first, load<i32>(element, END), before, load<i32>(element, AFTER), output);
}

/** The transfer of an element that comes after the first write, when all aggressors hold the good value. */
export function transferOf(block: usize, element: usize, output: usize): void {
  transferFrom(block, element, 0, -load<i32>(element, BEFORE), output);
}

/** A state is two masks: the lanes that can be undetected with the victim at 0, and at 1. */
export function advance(state: usize, transfer: usize, output: usize): void {
  const at0 = v128.load(state);
  const at1 = v128.load(state, MASK);
  v128.store(output, v128.or(v128.and(at0, v128.load(transfer)), v128.and(at1, v128.load(transfer, 2 * MASK))));
  const to1 = v128.or(v128.and(at0, v128.load(transfer, MASK)), v128.and(at1, v128.load(transfer, 3 * MASK)));
  v128.store(output, to1, MASK);
}

/** The first element that is no pause. */
export function opening(): usize {
  let element = ELEMENTS;
  while (load<i32>(element, HEAD) === PAUSE) element += ELEMENT_SIZE;
  return element;
}

/** Runs power-up and the elements up to the opening one, from every state that the rules allow. */
export function begin(block: usize, isSettled: bool, state: usize): void {
  const used = v128.load(block, BLOCK_USED);
  const last = opening();
  const firstWrite = SYMBOLS + load<i32>(last, FIRST);
  const symbol = load<u8>(firstWrite) as i32;
  const loaded = symbol >> 5;
  // A load is no operation, so no rule may look back at it.
  if (isSettled) store<u8>(firstWrite, NONE * 2 * MASK);
  const trials = isSettled ? 1 : 1 << load<i32>(block, BLOCK_AGGRESSORS);
  v128.store(state, none());
  v128.store(state, none(), MASK);
  for (let trial = 0; trial < trials; trial++) {
    const before = isSettled ? -loaded : trial;
    v128.store(TRIAL, isSettled && loaded === 1 ? none() : used);
    v128.store(TRIAL, isSettled && loaded === 0 ? none() : used, MASK);
    transferPowerUp(block, before, TRANSFER);
    advance(TRIAL, TRANSFER, TRIAL);
    for (let element = isSettled ? last : ELEMENTS; element <= last; element += ELEMENT_SIZE) {
      transferFrom(block, element, isSettled ? 1 : 0, before, TRANSFER);
      advance(TRIAL, TRANSFER, TRIAL);
    }
    v128.store(state, v128.or(v128.load(state), v128.load(TRIAL)));
    v128.store(state, v128.or(v128.load(state, MASK), v128.load(TRIAL, MASK)), MASK);
  }
  store<u8>(firstWrite, symbol);
}

export function undetected(state: usize): v128 {
  return v128.or(v128.load(state), v128.load(state, MASK));
}

/** Runs the current test, whose elements stop at `end`, and leaves the final state. */
export function run(block: usize, isSettled: bool, end: usize, state: usize): void {
  begin(block, isSettled, state);
  for (let element = opening() + ELEMENT_SIZE; element < end; element += ELEMENT_SIZE) {
    if (!v128.any_true(undetected(state))) return;
    transferOf(block, element, TRANSFER);
    advance(state, TRANSFER, state);
  }
}
