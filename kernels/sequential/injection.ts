// The faults on a cell are masks: a vector of lanes for each thing that a fault can do to it.

import { HOLD_ONE, HOLD_ZERO, IGNORE_LEFT, IGNORE_RIGHT } from '../../src/logic/simulate/sequential-layout';

export const INJECTION_BYTES = 64;

/** A cell's first rail from those of its operands, under the faults in `masks`. */
export function faultyOnes(left: v128, right: v128, masks: usize): v128 {
  const ones = v128.and(
    v128.or(left, v128.load(masks, 16 * IGNORE_LEFT)),
    v128.or(right, v128.load(masks, 16 * IGNORE_RIGHT)),
  );
  return v128.andnot(v128.or(ones, v128.load(masks, 16 * HOLD_ONE)), v128.load(masks, 16 * HOLD_ZERO));
}

/** The same for the second rails. */
export function faultyZeros(left: v128, right: v128, masks: usize): v128 {
  const zeros = v128.or(
    v128.andnot(left, v128.load(masks, 16 * IGNORE_LEFT)),
    v128.andnot(right, v128.load(masks, 16 * IGNORE_RIGHT)),
  );
  return v128.andnot(v128.or(zeros, v128.load(masks, 16 * HOLD_ZERO)), v128.load(masks, 16 * HOLD_ONE));
}
