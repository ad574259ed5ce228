// The good circuit over a block of cycles. A flip-flop is its input moved up by one lane, and the cells are swept until
// no flip-flop changes. Each sweep settles at least one more cycle, and most settle many.

import { cells, GOOD, RAIL, railOf } from './circuit';
import { delayed, every, laneAt, lanesBelow, none } from './lanes';
import { carried, flipFlops, inputAt, inputCount, sinkValueAt, sourceValueAt } from './ports';
import { sweep, VALUE, valueOfLiteral } from './sweep';

/** The block's length, and whether it is free of X's. */
export let cycles: i32 = 0;
export let isKnown = false;

/** The two rails of each flip-flop at the start. */
export function reset(isZero: bool): void {
  for (let index = 0; index < flipFlops; index++)
    store<u8>(carried + index, !isZero ? 0 : sourceValueAt(index) & VALUE ? 1 : 2);
}

function wordOf(at: usize, skipped: i32): u32 {
  return <u32>((((<u64>load<u32>(at + 4 * inputCount)) << 32) | load<u32>(at)) >> skipped);
}

/** Moves a sink's values into its flip-flop, and returns the lanes that this changes. */
function clock(sink: usize, source: usize): v128 {
  const before = v128.load(source);
  const after = inline.always(delayed(v128.load(sink), before));
  v128.store(source, after);
  return v128.xor(before, after);
}

/** `ones` and `unknown`, which may be 0, are laid out as in `Patterns`. The block starts `skipped` bits into them. */
export function applyBlock(ones: usize, unknown: usize, skipped: i32, count: i32): void {
  const valid = lanesBelow(count);
  let known = valid;
  cycles = count;
  for (let input = 0; input < inputCount; input++) {
    const rail = valueOfLiteral(inputAt(input));
    if (inputAt(input) === 0) continue;
    for (let word = 0; word < 4; word++) {
      const at = 4 * (word * inputCount + input);
      const value = wordOf(ones + at, skipped);
      const isSet = unknown ? ~wordOf(unknown + at, skipped) : <u32>-1;
      store<u32>(rail + 4 * word, value & isSet);
      store<u32>(rail + 4 * word, ~value & isSet, VALUE);
    }
    known = v128.and(known, v128.or(v128.load(rail), v128.load(rail, VALUE)));
  }
  isKnown = !v128.any_true(v128.xor(known, valid));
  for (let index = 0; index < flipFlops; index++) {
    const source = sourceValueAt(index);
    const both = <i32>load<u8>(carried + index);
    v128.store(source, every(both));
    v128.store(source ^ VALUE, every(both >> 1));
    if (both === 0) isKnown = false;
  }
  for (let change = valid; v128.any_true(v128.and(change, valid)); ) {
    sweep(1, cells);
    change = none();
    for (let index = 0; index < flipFlops; index++) {
      const sink = sinkValueAt(index);
      const source = sourceValueAt(index);
      change = v128.or(change, inline.always(clock(sink, source)));
      change = v128.or(change, inline.always(clock(sink + VALUE, source ^ VALUE)));
    }
  }
  for (let index = 0; index < flipFlops; index++) {
    const values = sinkValueAt(index);
    store<u8>(carried + index, laneAt(values, count - 1) | (laneAt(values + VALUE, count - 1) << 1));
  }
  for (
    let from = valueOfLiteral(0), end = valueOfLiteral(2 * cells), to = railOf(0);
    from < end;
    from += VALUE, to += RAIL
  )
    v128.store(to, v128.load(from), GOOD);
}
