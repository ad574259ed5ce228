// The entry points of the march kernel.

import { BLOCK_SIZE, MASK } from '../src/memory/coverage/layout';
import { prepare, run, undetected } from './test';

export { compile, measure } from './compile';

const STATE: usize = memory.data(2 * MASK, 16);

export function heap(): usize {
  return __heap_base;
}

/** Writes one mask per block to `missed`: the lanes that the test does not detect. */
export function grade(blocks: usize, count: i32, tokens: usize, length: i32, start: i32, missed: usize): void {
  const end = prepare(tokens, length, start);
  let block = blocks;
  for (let index = 0; index < count; index++) {
    run(block, start, end, STATE);
    v128.store(missed + index * MASK, undetected(STATE));
    block += load<u32>(block, BLOCK_SIZE);
  }
}
