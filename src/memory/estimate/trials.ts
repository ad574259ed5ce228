import { InputError } from '../../base/errors.js';
import { withCommas } from '../../base/text.js';

export interface Sampling {
  /** By default 40,000, or fewer where they would be slow. With 0 nothing is simulated. */
  readonly trials?: number;
  readonly seed?: number;
}

const USUAL_TRIALS = 40_000;
const MIN_TRIALS = 30;
/** In simulated operations: a fraction of a second, and about a minute. */
const USUAL_WORK = 1e7;
const MAX_WORK = 1e9;

/** How many trials to run, where one takes about `work` operations. */
export function trialCount({ trials }: Sampling, work: number): number {
  if (trials === undefined) {
    const affordable = Math.min(USUAL_TRIALS, Math.floor(USUAL_WORK / work));
    return affordable < MIN_TRIALS ? 0 : affordable;
  }
  const most = Math.floor(MAX_WORK / work);
  if (trials <= most) return trials;
  throw new InputError(`${withCommas(trials)} trials would take too long; here the limit is ${withCommas(most)}`);
}
