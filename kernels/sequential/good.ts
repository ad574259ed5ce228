// The good circuit over a block of cycles. A flip-flop is its input moved up by one lane, and the cells are swept until
// no flip-flop changes. Each sweep settles at least one more cycle, and most settle many.

import { LEFT, RIGHT } from '../../src/logic/simulate/sequential-layout';
import { CELL_BYTES, cells, GOOD, RAIL, RECORD_BYTES, railOf, rails, recordOf, sinkOf } from './circuit';
import { delayed, every, laneAt, lanesBelow, none } from './lanes';

let inputs: usize = 0;
let inputCount: i32 = 0;
let latched: usize = 0;
let flipFlops: i32 = 0;
/** A byte for each flip-flop: the two rails of its sink in the cycle before the block. */
let carried: usize = 0;
/** The block's length, and whether it is free of X's. */
export let cycles: i32 = 0;
export let isKnown = false;

export function setPorts(literals: usize, count: i32, sinks: usize, sinkCount: i32, bytes: usize): void {
  inputs = literals;
  inputCount = count;
  latched = sinks;
  flipFlops = sinkCount;
  carried = bytes;
}

function latchedAt(index: i32): usize {
  return railOf(2 * load<i32>(latched + 4 * index));
}

export function reset(isZero: bool): void {
  for (let index = 0; index < flipFlops; index++)
    store<u8>(carried + index, isZero ? <i32>2 >> (sinkOf(latchedAt(index)) & 1) : 0);
}

function wordOf(at: usize, skipped: i32): u32 {
  return <u32>((((<u64>load<u32>(at + 4 * inputCount)) << 32) | load<u32>(at)) >> skipped);
}

/** Moves a sink's values into its flip-flop, and returns the lanes that this changes. */
function clock(sink: usize, source: usize): v128 {
  const before = v128.load(source, GOOD);
  const after = inline.always(delayed(v128.load(sink, GOOD), before));
  v128.store(source, after, GOOD);
  return v128.xor(before, after);
}

function sweep(): void {
  let rail = rails + CELL_BYTES;
  for (let record = recordOf(1), end = recordOf(cells); record < end; record += RECORD_BYTES, rail += CELL_BYTES) {
    const left = load<u32>(record, 4 * LEFT);
    const right = load<u32>(record, 4 * RIGHT);
    v128.store(rail, v128.and(v128.load(left, GOOD), v128.load(right, GOOD)), GOOD);
    v128.store(rail, v128.or(v128.load(left ^ RAIL, GOOD), v128.load(right ^ RAIL, GOOD)), RAIL + GOOD);
  }
}

/** `ones` and `unknown`, which may be 0, are laid out as in `Patterns`. The block starts `skipped` bits into them. */
export function applyBlock(ones: usize, unknown: usize, skipped: i32, count: i32): void {
  const valid = lanesBelow(count);
  let known = valid;
  cycles = count;
  for (let input = 0; input < inputCount; input++) {
    const rail = railOf(load<i32>(inputs + 4 * input));
    if (rail === rails) continue;
    for (let word = 0; word < 4; word++) {
      const at = 4 * (word * inputCount + input);
      const value = wordOf(ones + at, skipped);
      const isSet = unknown ? ~wordOf(unknown + at, skipped) : <u32>-1;
      store<u32>(rail + 4 * word, value & isSet, GOOD);
      store<u32>(rail + 4 * word, ~value & isSet, RAIL + GOOD);
    }
    known = v128.and(known, v128.or(v128.load(rail, GOOD), v128.load(rail, RAIL + GOOD)));
  }
  isKnown = !v128.any_true(v128.xor(known, valid));
  for (let index = 0; index < flipFlops; index++) {
    const source = railOf(sinkOf(latchedAt(index)));
    const both = <i32>load<u8>(carried + index);
    v128.store(source, every(both), GOOD);
    v128.store(source ^ RAIL, every(both >> 1), GOOD);
    if (both === 0) isKnown = false;
  }
  for (let change = valid; v128.any_true(v128.and(change, valid)); ) {
    sweep();
    change = none();
    for (let index = 0; index < flipFlops; index++) {
      const sink = latchedAt(index);
      const source = railOf(sinkOf(sink));
      change = v128.or(change, inline.always(clock(sink, source)));
      change = v128.or(change, inline.always(clock(sink + RAIL, source ^ RAIL)));
    }
  }
  for (let index = 0; index < flipFlops; index++) {
    const values = latchedAt(index) + GOOD;
    store<u8>(carried + index, laneAt(values, count - 1) | (laneAt(values + RAIL, count - 1) << 1));
  }
}
