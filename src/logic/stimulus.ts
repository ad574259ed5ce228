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
