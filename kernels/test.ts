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
  UNKNOWN_START,
  UP,
} from '../src/memory/coverage/layout';
import { SYMBOLS, transfer, transferPowerUp } from './element';
import { none } from './masks';

// The elements of the current test. Each has its head, its first token, its end, and the good value before and after.
export const ELEMENT_SIZE = 32;
const HEAD = 0;
const FIRST = 4;
const END = 8;
const BEFORE = 12;
const AFTER = 16;
export const ELEMENTS: usize = memory.data(MAX_TOKENS * ELEMENT_SIZE, 16);

const TRANSFER: usize = memory.data(TRANSFER_SIZE, 16);
const TRIAL: usize = memory.data(2 * MASK, 16);

/** Makes these tokens the current test, and returns the end of its elements. */
export function prepare(tokens: usize, length: i32, start: i32): usize {
  let element = ELEMENTS - ELEMENT_SIZE;
  let good = start & 1;
  for (let at = 0; at < length; at++) {
    const token = load<u8>(tokens + at) as i32;
    if (token >= UP) {
      element += ELEMENT_SIZE;
      store<i32>(element, token, HEAD);
      store<i32>(element, at + 1, FIRST);
      store<i32>(element, good, BEFORE);
    }
    store<u8>(SYMBOLS + at, (min(token, NONE) * 2 + good) * MASK);
    if (token < READ) good = token;
    store<i32>(element, at + 1, END);
    store<i32>(element, good, AFTER);
  }
  return element + ELEMENT_SIZE;
}

function transferFrom(block: usize, element: usize, before: i32, output: usize): void {
  const first = load<i32>(element, FIRST);
  transfer(block, load<i32>(element, HEAD), first, load<i32>(element, END), before, load<i32>(element, AFTER), output);
}

/** The transfer of an element that comes after the first write, when all aggressors hold the good value. */
export function transferOf(block: usize, element: usize, output: usize): void {
  transferFrom(block, element, -load<i32>(element, BEFORE), output);
}

/** A state is two masks: the lanes that can be undetected with the victim at 0, and at 1. */
export function advance(state: usize, transfer: usize, output: usize): void {
  const at0 = v128.load(state);
  const at1 = v128.load(state, MASK);
  v128.store(output, v128.or(v128.and(at0, v128.load(transfer)), v128.and(at1, v128.load(transfer, 2 * MASK))));
  const to1 = v128.or(v128.and(at0, v128.load(transfer, MASK)), v128.and(at1, v128.load(transfer, 3 * MASK)));
  v128.store(output, to1, MASK);
}

/** Runs power-up and the elements up to the first write, from every state allowed. Returns the next element. */
export function begin(block: usize, start: i32, state: usize): usize {
  const used = v128.load(block, BLOCK_USED);
  const isSettled = start !== UNKNOWN_START;
  const trials = isSettled ? 1 : 1 << load<i32>(block, BLOCK_AGGRESSORS);
  let element = ELEMENTS;
  v128.store(state, none());
  v128.store(state, none(), MASK);
  for (let trial = 0; trial < trials; trial++) {
    const before = isSettled ? -start : trial;
    v128.store(TRIAL, start === 1 ? none() : used);
    v128.store(TRIAL, start === 0 ? none() : used, MASK);
    transferPowerUp(block, before, TRANSFER);
    advance(TRIAL, TRANSFER, TRIAL);
    element = ELEMENTS;
    do {
      transferFrom(block, element, before, TRANSFER);
      advance(TRIAL, TRANSFER, TRIAL);
      element += ELEMENT_SIZE;
    } while (load<i32>(element - ELEMENT_SIZE, HEAD) === PAUSE);
    v128.store(state, v128.or(v128.load(state), v128.load(TRIAL)));
    v128.store(state, v128.or(v128.load(state, MASK), v128.load(TRIAL, MASK)), MASK);
  }
  return element;
}

export function undetected(state: usize): v128 {
  return v128.or(v128.load(state), v128.load(state, MASK));
}

/** Runs the current test, whose elements stop at `end`, and leaves the final state. */
export function run(block: usize, start: i32, end: usize, state: usize): void {
  for (let element = begin(block, start, state); element < end; element += ELEMENT_SIZE) {
    if (!v128.any_true(undetected(state))) return;
    transferOf(block, element, TRANSFER);
    advance(state, TRANSFER, state);
  }
}
