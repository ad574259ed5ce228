import { InputError } from '../../../base/errors.js';
import { counted, hexText } from '../../../base/text.js';
import { numberOf, type Patterns, patternAt } from '../../patterns.js';

/** The rows of one rule's truth table. */
export const ROWS = 64;

/**
 * A ring of stages, each with a current bit c, which drives an input, and a previous bit p. The next c[i] is the byte at
 * `ROWS * i + row`, where the row is p[i-1], p[i], p[i+1], c[i-1], c[i], c[i+1] from its top bit down.
 */
export type Rules = Uint8Array;

export interface AutomatonRun {
  readonly patterns: Patterns;
  /** Laid out like the rules: the first clock in which each row decides a vector, or 0 if it decides none. */
  readonly firstUses: Int32Array;
}

/** The first vectors from the zero state, which is the first of them unless it is skipped. */
export function runAutomaton(rules: Rules, count: number, skipZero = false): AutomatonRun {
  const width = rules.length / ROWS;
  const ones = new Uint32Array(Math.ceil(count / 32) * width);
  const firstUses = new Int32Array(rules.length);
  // A stage is 8 p + c, so that three neighbours shift together into a row.
  const stages = new Uint8Array(width);
  for (let clock = 1, vector = skipZero ? 0 : 1; vector < count; clock++, vector++) {
    const base = (vector >> 5) * width;
    const first = stages[0];
    let left = stages[width - 1];
    for (let stage = 0; stage < width; stage++) {
      const own = stages[stage];
      const at = ROWS * stage + ((left << 2) | (own << 1) | (stage + 1 < width ? stages[stage + 1] : first));
      if (firstUses[at] === 0) firstUses[at] = clock;
      stages[stage] = ((own & 1) << 3) | rules[at];
      ones[base + stage] |= rules[at] << vector;
      left = own;
    }
  }
  return { patterns: { width, count, ones }, firstUses };
}

/** The first vector, with the first input as its top bit. */
export function firstVector(rules: Rules, skipZero = false): bigint {
  return numberOf(patternAt(runAutomaton(rules, 1, skipZero).patterns, 0));
}

/** From one hexadecimal number for each input, whose bit j is row j. */
export function parseRules(texts: readonly string[], inputs: number): Rules {
  const rules = new Uint8Array(ROWS * texts.length);
  for (const [stage, text] of texts.entries()) {
    const digits = /^(?:0x)?([\da-f]{1,16})$/i.exec(text)?.[1];
    if (digits === undefined)
      throw new InputError(`the rule of stage ${stage} must be 1 to 16 hexadecimal digits, not "${text}"`);
    const value = BigInt(`0x${digits}`);
    for (let row = 0; row < ROWS; row++) rules[ROWS * stage + row] = Number((value >> BigInt(row)) & 1n);
  }
  if (texts.length !== inputs)
    throw new InputError(
      `each input needs one rule: the circuit has ${counted(inputs, 'input')}, but got ${counted(texts.length, 'rule')}`,
    );
  return rules;
}

export function formatRules(rules: Rules): string[] {
  return Array.from({ length: rules.length / ROWS }, (_, stage) => {
    const value = ruleOf(rules, stage).reduceRight((sum, bit) => 2n * sum + BigInt(bit), 0n);
    return hexText(value, ROWS);
  });
}

/** A view, through which the rule can be changed. */
export function ruleOf(rules: Rules, stage: number): Uint8Array {
  return rules.subarray(ROWS * stage, ROWS * (stage + 1));
}
