// Operations on masks of four vectors, written out since the compiler unrolls nothing.

/** The AND of two masks, each complemented where its vector is all ones. */
export function meet(target: usize, left: usize, notLeft: v128, right: usize, notRight: v128): void {
  v128.store(target, v128.and(v128.xor(v128.load(left), notLeft), v128.xor(v128.load(right), notRight)));
  v128.store(target, v128.and(v128.xor(v128.load(left, 16), notLeft), v128.xor(v128.load(right, 16), notRight)), 16);
  v128.store(target, v128.and(v128.xor(v128.load(left, 32), notLeft), v128.xor(v128.load(right, 32), notRight)), 32);
  v128.store(target, v128.and(v128.xor(v128.load(left, 48), notLeft), v128.xor(v128.load(right, 48), notRight)), 48);
}

/** The XOR of two masks and a vector. */
export function flip(target: usize, left: usize, right: usize, not: v128): void {
  v128.store(target, v128.xor(v128.xor(v128.load(left), v128.load(right)), not));
  v128.store(target, v128.xor(v128.xor(v128.load(left, 16), v128.load(right, 16)), not), 16);
  v128.store(target, v128.xor(v128.xor(v128.load(left, 32), v128.load(right, 32)), not), 32);
  v128.store(target, v128.xor(v128.xor(v128.load(left, 48), v128.load(right, 48)), not), 48);
}

/** Sets in `target` all that is set in `mask`. */
export function fill(target: usize, mask: usize): void {
  v128.store(target, v128.or(v128.load(target), v128.load(mask)));
  v128.store(target, v128.or(v128.load(target, 16), v128.load(mask, 16)), 16);
  v128.store(target, v128.or(v128.load(target, 32), v128.load(mask, 32)), 32);
  v128.store(target, v128.or(v128.load(target, 48), v128.load(mask, 48)), 48);
}

export function copy(target: usize, mask: usize): void {
  v128.store(target, v128.load(mask));
  v128.store(target, v128.load(mask, 16), 16);
  v128.store(target, v128.load(mask, 32), 32);
  v128.store(target, v128.load(mask, 48), 48);
}

export function clear(target: usize): void {
  const zero = i32x4.splat(0);
  v128.store(target, zero);
  v128.store(target, zero, 16);
  v128.store(target, zero, 32);
  v128.store(target, zero, 48);
}

export function isEmpty(mask: usize): bool {
  return !v128.any_true(
    v128.or(v128.or(v128.load(mask), v128.load(mask, 16)), v128.or(v128.load(mask, 32), v128.load(mask, 48))),
  );
}

export function isFull(mask: usize): bool {
  const all = v128.and(
    v128.and(v128.load(mask), v128.load(mask, 16)),
    v128.and(v128.load(mask, 32), v128.load(mask, 48)),
  );
  return !v128.any_true(v128.not(all));
}

/** The lowest bit of a mask that is not empty. */
export function lowest(mask: usize): i32 {
  let at = 0;
  while (load<u64>(mask + at) === 0) at += 8;
  return 8 * at + <i32>ctz(load<u64>(mask + at));
}
