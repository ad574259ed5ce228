import { applyMatrix, listOf, type Matrix, parity, squareMatrix } from './binary.js';
import { externalStep } from './complete-generators.js';
import { degreeOf, type Polynomial, tapsOf } from './polynomial.js';

/**
 * A serial signature analyser with external XORs. Stage 1 is the top bit of a state. At each clock the register shifts
 * right, and stage 1 takes the input XOR the tapped stages.
 */
export class Analyser {
  readonly polynomial: Polynomial;
  readonly width: number;
  /** The tapped stages, as a mask of a state. */
  readonly tapped: number;
  /** Entry i moves a state on by 2^i clocks of zeros. */
  private readonly jumps: Matrix[];

  constructor(polynomial: Polynomial) {
    this.polynomial = polynomial;
    this.width = degreeOf(polynomial);
    this.tapped = tapsOf(polynomial).reduce((mask, stage) => mask + 2 ** (this.width - stage), 0);
    const step = externalStep(polynomial);
    this.jumps = [listOf(this.width, (bit) => step(2 ** bit))];
  }

  clock(state: number, input: number): number {
    return ((state >>> 1) | ((parity(state & this.tapped) ^ input) << (this.width - 1))) >>> 0;
  }

  /** Feeds the bits of a word, from the lowest up or from the highest down. */
  feed(start: number, word: bigint, bits: number, fromTop = false): number {
    const digits = word.toString(2).padStart(bits, '0');
    let state = start;
    for (let at = 0; at < bits; at++) state = this.clock(state, digits.charCodeAt(fromTop ? at : bits - 1 - at) & 1);
    return state;
  }

  /** Feeds this many zeros, in time that grows only with the number's length. */
  skip(start: number, clocks: number | bigint): number {
    const digits = clocks.toString(2);
    let state = start;
    for (let power = 0; power < digits.length && state !== 0; power++) {
      this.jumps[power] ??= squareMatrix(this.jumps[power - 1]);
      if (digits[digits.length - 1 - power] === '1') state = applyMatrix(this.jumps[power], state);
    }
    return state;
  }

  /** A state with its stages in the opposite order. */
  reverse(state: number): number {
    return Number.parseInt([...state.toString(2).padStart(this.width, '0')].reverse().join(''), 2);
  }

  /** The analyser of the reciprocal polynomial. From a reversed state, it undoes what this one did with a reversed stream. */
  reciprocal(): Analyser {
    return new Analyser(BigInt(`0b${[...this.polynomial.toString(2)].reverse().join('')}`));
  }
}

/**
 * What a word adds to the adaptive signature: the XOR of 2a + 1 over its bit addresses a that hold 1. The low bit is a
 * parity, so that bit address 0 counts too.
 */
export function addressSignature(address: number, word: bigint, bits: number): bigint {
  const digits = word.toString(2);
  let signature = 0n;
  for (let bit = 0; bit < digits.length; bit++) {
    if (digits[digits.length - 1 - bit] === '1') signature ^= BigInt(2 * (address * bits + bit) + 1);
  }
  return signature;
}
