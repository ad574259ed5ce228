import { binomial } from '../../base/statistics.js';
import { bitsFor, countOnes } from '../binary.js';
import { onesOf } from '../masks.js';

/** The bits needed to give every line a number of its own; at least one. */
export function codeBits(lines: number): number {
  return Math.max(1, bitsFor(lines));
}

/** The vectors in which line i sends `codes[i]`, lowest bit first. */
function sending(codes: readonly number[], bits: number): bigint[] {
  return Array.from({ length: bits }, (_, bit) =>
    codes.reduce((vector, code, line) => vector | (BigInt((code >> bit) & 1) << BigInt(line)), 0n),
  );
}

/**
 * A smallest complete set. No line's code may contain another's, and by Sperner's theorem the most such codes of t bits
 * are those with half their bits set. Even a single line needs two vectors, for its stuck faults.
 */
export function minimumVectors(lines: number): bigint[] {
  let bits = 2;
  while (binomial(bits, bits >> 1) < lines) bits++;
  const codes: number[] = [];
  for (let code = 0; codes.length < lines; code++) if (countOnes(code) === bits >> 1) codes.push(code);
  return sending(codes, bits);
}

/** Each line sends its own number, and then the inverse. */
export function hammingVectors(lines: number): bigint[] {
  const plain = sending([...Array(lines).keys()], codeBits(lines));
  return [...plain, ...plain.map((vector) => vector ^ onesOf(lines))];
}

/** One line high at a time. A single line would never be low, so it gets a zero as well. */
export function walkingOneVectors(lines: number): bigint[] {
  return lines === 1 ? [1n, 0n] : Array.from({ length: lines }, (_, line) => 1n << BigInt(line));
}
