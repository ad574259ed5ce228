import type { Random } from '../../../base/random.js';
import { ROWS, type Rules, ruleOf } from './automaton.js';
import type { Score } from './grade.js';

export interface Individual extends Score {
  readonly rules: Rules;
  /** For each fault, the first vector that detects it, or -1. */
  readonly firsts: Float64Array;
}

/** A search yields each generation's candidates, and gets them back graded, in order. Its caller decides when it ends. */
export type Search = Generator<Rules[], never, Individual[]>;

/** Fills rows at random, each with this chance of a 1. */
export function randomise(rows: Uint8Array, random: Random, chance = 0.5): Uint8Array {
  for (let row = 0; row < rows.length; row++) rows[row] = random.fraction() < chance ? 1 : 0;
  return rows;
}

/** A child that takes each whole rule from either parent. */
export function crossed(mother: Rules, father: Rules, random: Random): Rules {
  const child = mother.slice();
  for (let stage = 0; stage < child.length / ROWS; stage++)
    if (random.below(2)) ruleOf(child, stage).set(ruleOf(father, stage));
  return child;
}
