// The pattern sources of a self-test, and the vectors that each makes. The first input is a vector's top bit.

import { Random } from '../../../base/random.js';
import { binaryText } from '../../../base/text.js';
import { externalStep } from '../../../sequences/lfsr.js';
import { primitivePolynomial } from '../../../sequences/polynomial.js';
import { generatedPatterns } from '../../generators.js';
import type { Patterns } from '../../patterns.js';
import { checkStorable } from '../../stimulus.js';
import type { CounterWindow } from '../embed/embed.js';
import { windowTestPatterns } from '../embed/window-test.js';
import { parseRules, runAutomaton } from '../evolve/automaton.js';

export const SOURCE_KINDS = ['lfsr', 'weighted', 'automaton', 'window'] as const;

/** An external-XOR register under the usual polynomial. */
export interface Lfsr {
  readonly stages: number;
  readonly seed: number;
}

export type PatternSource =
  /** It shifts once a clock. Inputs past its last stage hang on a chain, which starts full. */
  | { readonly kind: 'lfsr'; readonly lfsr: Lfsr }
  /** The inputs take, in turn, the bits that leave the register. A weight is the chance of a 1, in 256ths. */
  | { readonly kind: 'weighted'; readonly lfsr: Lfsr; readonly weights: readonly number[] }
  | { readonly kind: 'automaton'; readonly rules: readonly string[]; readonly skipZero?: boolean }
  /** The first `random` vectors are those of the `lfsr`, as above. */
  | { readonly kind: 'window'; readonly lfsr: Lfsr; readonly random: number; readonly window?: CounterWindow };

/** A first state that mixes ones and zeros. From a lone 1, a long register gives mostly zeros for hundreds of clocks. */
export function seededLfsr(stages: number, seed: number): Lfsr {
  return { stages, seed: 1 + new Random(seed).below(2 ** stages - 1) };
}

export function lfsrPatterns({ stages, seed }: Lfsr, width: number, count: number): Patterns {
  return generatedPatterns('external-lfsr', width, { count, stages, from: binaryText(seed, stages) });
}

/** The random bits that it takes to make a weight: those of its binary fraction, up to the last 1. */
export function weightBits(weight: number): number {
  return 8 - Math.log2(weight & -weight);
}

/** An input is 1 if its bits, as a binary fraction with the first lowest, and its weight add up to 1 or more. */
function weightedPatterns({ stages, seed }: Lfsr, weights: readonly number[], count: number): Patterns {
  const width = weights.length;
  checkStorable(width, count);
  const step = externalStep(primitivePolynomial(stages));
  const lengths = weights.map(weightBits);
  const ones = new Uint32Array(Math.ceil(count / 32) * width);
  let state = seed;
  for (let vector = 0; vector < count; vector++) {
    for (let input = 0; input < width; input++) {
      let sum = weights[input];
      for (let bit = 8 - lengths[input]; bit < 8; bit++) {
        sum += (state & 1) << bit;
        state = step(state);
      }
      ones[(vector >> 5) * width + input] |= (sum >> 8) << vector;
    }
  }
  return { width, count, ones };
}

export function sourcePatterns(source: PatternSource, width: number, count: number): Patterns {
  switch (source.kind) {
    case 'lfsr':
      return lfsrPatterns(source.lfsr, width, count);
    case 'weighted':
      return weightedPatterns(source.lfsr, source.weights, count);
    case 'automaton':
      checkStorable(width, count);
      return runAutomaton(parseRules(source.rules, width), count, source.skipZero).patterns;
    case 'window':
      return windowTestPatterns({ width, random: source.random, embedding: source.window });
  }
}
