// Sets of bits, as masks of any width.

export function bitsIn(mask: bigint): number[] {
  const digits = mask.toString(2);
  const bits: number[] = [];
  for (let at = digits.length - 1; at >= 0; at--) if (digits[at] === '1') bits.push(digits.length - 1 - at);
  return bits;
}

export function maskOf(bits: Iterable<number>): bigint {
  let mask = 0n;
  for (const bit of bits) mask |= 1n << BigInt(bit);
  return mask;
}

/** `count` bits in a row, from bit `from` up. */
export function onesOf(count: number, from = 0): bigint {
  return ((1n << BigInt(count)) - 1n) << BigInt(from);
}

export function hasSeveral(mask: bigint): boolean {
  return (mask & (mask - 1n)) !== 0n;
}
