// The entry points of the march kernel.

import { BLOCK_SIZE, MASK, TRANSFER_SIZE } from '../src/memory/coverage/layout';
import { ELEMENTS, prepare, run, transferOf, undetected } from './test';

export { compile, measure } from './compile';
export { configure, weigh } from './weigh';

const STATE: usize = memory.data(2 * MASK, 16);

export function heap(): usize {
  return __heap_base;
}

/** Writes one mask per block to `missed`: the lanes that the test does not detect. */
export function grade(blocks: usize, count: i32, tokens: usize, length: i32, isSettled: bool, missed: usize): void {
  const end = prepare(tokens, length, 0);
  for (let index = 0, block = blocks; index < count; index++, block += load<u32>(block, BLOCK_SIZE)) {
    run(block, isSettled, end, STATE);
    v128.store(missed + index * MASK, undetected(STATE));
  }
}

export function finalStates(
  blocks: usize,
  count: i32,
  tokens: usize,
  length: i32,
  isSettled: bool,
  states: usize,
): void {
  const end = prepare(tokens, length, 0);
  for (let index = 0, block = blocks; index < count; index++, block += load<u32>(block, BLOCK_SIZE)) {
    run(block, isSettled, end, states + index * 2 * MASK);
  }
}

export function transfers(blocks: usize, count: i32, tokens: usize, length: i32, before: i32, output: usize): void {
  prepare(tokens, length, before);
  for (let index = 0, block = blocks; index < count; index++, block += load<u32>(block, BLOCK_SIZE)) {
    transferOf(block, ELEMENTS, output + index * TRANSFER_SIZE);
  }
}
