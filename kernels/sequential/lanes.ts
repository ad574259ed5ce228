// A vector as 128 single bits.

import { LANES } from '../../src/logic/simulate/sequential-layout';

export function none(): v128 {
  return i64x2.splat(0);
}

/** All lanes, or none, by the lowest bit. */
export function every(bit: i32): v128 {
  return i32x4.splat(-(bit & 1));
}

export function lanesBelow(count: i32): v128 {
  const part = ((<u64>1) << count) - 1;
  return count < 64 ? i64x2(part, 0) : i64x2(-1, count < LANES ? part : -1);
}

/** The lowest lane that is set, or `LANES`. */
export function lowest(lanes: v128): i32 {
  const low = i64x2.extract_lane(lanes, 0);
  return <i32>(low !== 0 ? ctz(low) : 64 + ctz(i64x2.extract_lane(lanes, 1)));
}

/** Each lane moved up by one. The first is taken from `first`. */
export function delayed(lanes: v128, first: v128): v128 {
  const carry = i64x2.shr_u(i64x2.shuffle(none(), lanes, 0, 2), 63);
  return v128.or(v128.or(i64x2.shl(lanes, 1), carry), v128.and(first, i64x2(1, 0)));
}

export function laneAt(vector: usize, lane: i32): i32 {
  return (load<u8>(vector + (lane >> 3)) >> (<u8>lane & 7)) & 1;
}

export function flipLane(vector: usize, lane: i32): void {
  store<u8>(vector + (lane >> 3), <i32>load<u8>(vector + (lane >> 3)) ^ (1 << (lane & 7)));
}
