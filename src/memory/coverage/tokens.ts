import type { MarchTest } from '../march/test.js';
import { ANY, DOWN, PAUSE, READ, UNKNOWN_START, UP } from './layout.js';
import type { Rules } from './rules.js';

/** A test as the kernel takes it; layout.ts describes the tokens. */
export interface TokenTest {
  readonly tokens: Uint8Array;
  /** The value that a settled start loads, or `UNKNOWN_START`. The write that loads it is not among the tokens. */
  readonly start: number;
}

export function toTokens(test: MarchTest, rules: Rules): TokenTest {
  const heads = { up: UP, down: DOWN, any: rules.any === 'up' ? UP : ANY, pause: PAUSE };
  const tokens = test.elements.flatMap(({ order, operations }) => [
    heads[order],
    ...operations.map(({ kind, value }) => (kind === 'r' ? READ : value)),
  ]);
  if (rules.start === 'unknown') return { tokens: Uint8Array.from(tokens), start: UNKNOWN_START };
  const head = tokens.findIndex((token) => token !== PAUSE);
  return { tokens: Uint8Array.from([tokens[head], ...tokens.slice(head + 2)]), start: tokens[head + 1] };
}
