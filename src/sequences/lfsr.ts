// Linear-feedback shift registers of 1 to 32 stages, for simulation, Verilog and C alike.
//
// A polynomial 1 + c1 x + ... + x^n is written in full: bit i is the coefficient of x^i, so 1 + x + x^4 is 0b10011.
// A state is an unsigned number. The two forms number its bits in opposite ways:
//
//   external XORs (Fibonacci)  Stage 1 is the top bit and stage n is bit 0. A clock shifts right, and stage 1 takes the
//                              XOR of the stages i for which ci is 1.
//   internal XORs (Galois)     Stage 1 is bit 0, and stage i + 1 is the coefficient of x^i. A clock shifts left: it
//                              multiplies the state by x, modulo the polynomial.
//
// `mirrored` gives either form in the other bit order. Hardware is derived from these steps, since they are linear.

import { parity, reverseBits } from './binary.js';
import { degreeOf, type Polynomial, tapsOf, timesX } from './polynomial.js';

/** One clock: the state that follows a state. */
export type Step = (state: number) => number;

/** Shifts right, with a bit entering the top stage. */
export function shiftIn(state: number, bit: number, stages: number): number {
  return ((state >>> 1) | (bit << (stages - 1))) >>> 0;
}

/** The stages that the external form feeds back, as a mask of a state. */
function tapMask(polynomial: Polynomial): number {
  const stages = degreeOf(polynomial);
  return tapsOf(polynomial).reduce((mask, stage) => mask + 2 ** (stages - stage), 0);
}

export function externalStep(polynomial: Polynomial): Step {
  const stages = degreeOf(polynomial);
  const tapped = tapMask(polynomial) | 0;
  return (state) => shiftIn(state, parity(state & tapped), stages);
}

export function internalStep(polynomial: Polynomial): Step {
  const step = timesX(polynomial);
  return (state) => step(state) >>> 0;
}

/** The same register, with the bits of its states in the opposite order. */
export function mirrored(step: Step, stages: number): Step {
  return (state) => reverseBits(step(reverseBits(state, stages)), stages);
}

/**
 * The external form with the zero state put in between 0..01 and 10..0: the NOR of all stages but the last inverts the
 * feedback. That is not linear. Under a primitive polynomial it runs through all 2^n states.
 */
export function deBruijnStep(polynomial: Polynomial): Step {
  const step = externalStep(polynomial);
  const firstStage = 2 ** (degreeOf(polynomial) - 1);
  return (state) => (state < 2 ? (step(state) ^ firstStage) >>> 0 : step(state));
}
