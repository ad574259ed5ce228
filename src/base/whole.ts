import { InputError } from './errors.js';
import { withCommas } from './text.js';

/** Gives back a whole number in the range, and refuses anything else. */
export function checkWhole(what: string, value: number, least: number, most = Number.MAX_SAFE_INTEGER): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new InputError(`${what} must be a whole number from ${least} to ${withCommas(most)}, not ${value}`);
}
