import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { counted, withCommas } from '../base/text.js';
import { checkWhole } from '../base/whole.js';
import type { Patterns } from './patterns.js';

/** Seeded random patterns. They are made as they are needed, and a shorter run is the start of a longer one. */
export interface RandomPatterns {
  readonly width: number;
  readonly count: number;
  readonly seed: number;
  /** Each input's chance of a 1, which is rounded to 256ths, from 1 to 255. The default is a half. */
  readonly weights?: readonly number[];
}

export type Stimulus = Patterns | RandomPatterns;

export function hasUnknowns(stimulus: Stimulus): boolean {
  return 'ones' in stimulus && stimulus.unknown !== undefined;
}

export function checkRandomPatterns({ width, seed, weights }: RandomPatterns): void {
  checkWhole('the seed', seed, 0);
  if (weights && !(weights.length === width && weights.every((weight) => weight >= 0 && weight <= 1)))
    throw new InputError(`the weights must be ${counted(width, 'chance')} from 0 to 1, one for each input`);
}

/** Refuses patterns that are too many to hold at once. */
export function checkStorable(width: number, count: number): void {
  if (width * count <= LIMITS.patternBits) return;
  const most = withCommas(Math.floor(LIMITS.patternBits / width));
  throw new InputError(
    `${withCommas(count)} patterns of ${counted(width, 'bit')} are too many to hold; the limit is ${most}`,
  );
}

/** Patterns without an X. `patternAt` is called for each index in turn, and its result for each input in turn. */
export function makePatterns(
  width: number,
  count: number,
  patternAt: (index: number) => (input: number) => number,
): Patterns {
  checkStorable(width, count);
  const ones = new Uint32Array(Math.ceil(count / 32) * width);
  for (let index = 0; index < count; index++) {
    const valueAt = patternAt(index);
    const base = Math.floor(index / 32) * width;
    for (let input = 0; input < width; input++) ones[base + input] |= valueAt(input) << index;
  }
  return { width, count, ones };
}
