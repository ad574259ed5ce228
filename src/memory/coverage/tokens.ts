import { type Bit, type Element, type MarchTest, marchTest, type Operation } from '../march/test.js';
import { ANY, DOWN, PAUSE, READ, UP } from './layout.js';
import type { Rules } from './rules.js';

/** A test as the kernel takes it; layout.ts describes the tokens. */
export function toTokens({ elements }: Pick<MarchTest, 'elements'>, rules: Pick<Rules, 'any'>): Uint8Array {
  const heads = { up: UP, down: DOWN, any: rules.any === 'up' ? UP : ANY, pause: PAUSE };
  const tokens = elements.flatMap(({ order, operations }) => [
    heads[order],
    ...operations.map(({ kind, value }) => (kind === 'r' ? READ : value)),
  ]);
  return Uint8Array.from(tokens);
}

const ORDERS: readonly Element['order'][] = ['up', 'down', 'any', 'pause'];

export function fromTokens(tokens: Iterable<number>): MarchTest {
  const elements: { order: Element['order']; operations: Operation[] }[] = [];
  let value: Bit = 0;
  for (const token of tokens) {
    if (token < READ) value = token as Bit;
    if (token >= UP) elements.push({ order: ORDERS[token - UP], operations: [] });
    else elements[elements.length - 1].operations.push({ kind: token === READ ? 'r' : 'w', value });
  }
  return marchTest(elements);
}

/** The length of a test: its tokens that are operations. */
export function operationCount(tokens: Uint8Array): number {
  return tokens.reduce((count, token) => count + (token < UP ? 1 : 0), 0);
}
