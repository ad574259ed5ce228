export function none(): v128 {
  return i32x4.splat(0);
}

export function all(): v128 {
  return i32x4.splat(-1);
}

/** Bit by bit, `ifSet` where `condition` is 1 and `ifClear` where it is 0. */
export function pick(condition: v128, ifSet: v128, ifClear: v128): v128 {
  return v128.bitselect(ifSet, ifClear, condition);
}
