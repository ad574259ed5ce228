// Signature registers: an LFSR (see lfsr.ts for the bit orders) with inputs XORed into its stages.

import { applyMatrix, type Matrix, matrixOf, reverseBits, squareMatrix } from './binary.js';
import { externalStep, type Step } from './lfsr.js';
import { degreeOf, type Polynomial, reciprocalOf } from './polynomial.js';

/** One clock of a signature register: the state that follows a state and an input word. */
export type SignatureStep = (state: number, word: number) => number;

/** A multiple-input signature register (MISR). The LFSR steps, and then bit i of the word is XORed into bit i. */
export function misrStep(step: Step): SignatureStep {
  return (state, word) => (step(state) ^ word) >>> 0;
}

/** A single-input signature register (SISR) with external XORs. The input is XORed into stage 1, the top bit. */
export class Sisr {
  readonly polynomial: Polynomial;
  readonly width: number;
  private readonly step: SignatureStep;
  /** Entry i moves a state on by 2^i clocks of zeros. */
  private readonly jumps: Matrix[];
  private reciprocalRegister?: Sisr;

  constructor(polynomial: Polynomial) {
    const step = externalStep(polynomial);
    this.polynomial = polynomial;
    this.width = degreeOf(polynomial);
    this.step = misrStep(step);
    this.jumps = [matrixOf(step, this.width)];
  }

  clock(state: number, input: number): number {
    return this.step(state, input << (this.width - 1));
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
    return reverseBits(state, this.width);
  }

  /** The SISR of the reciprocal polynomial. From a reversed state, it undoes what this one did with a reversed stream. */
  reciprocal(): Sisr {
    this.reciprocalRegister ??= new Sisr(reciprocalOf(this.polynomial));
    return this.reciprocalRegister;
  }
}
