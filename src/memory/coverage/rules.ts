import { InputError } from '../../base/errors.js';

/** What a verdict assumes. The defaults assume nothing; the other values are the conventions of older papers. */
export interface Rules {
  /** `both`: a fault must be caught whichever way each `any` element runs. `up`: `any` runs upward. */
  readonly any: 'both' | 'up';
  /**
   * `unknown`: a fault must be caught from every power-up state. `settled`: the test's first write loads every cell
   * without firing anything.
   */
  readonly start: 'unknown' | 'settled';
}

export function rulesOf({ any = 'both', start = 'unknown' }: Partial<Rules> = {}): Rules {
  if (any !== 'both' && any !== 'up') throw new InputError(`the rule "any" must be "both" or "up", not "${any}"`);
  if (start !== 'unknown' && start !== 'settled') {
    throw new InputError(`the rule "start" must be "unknown" or "settled", not "${start}"`);
  }
  return { any, start };
}
