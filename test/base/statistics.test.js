import { expect, test } from 'vitest';
import { binomial, wilsonInterval } from '../../src/base/statistics.js';

// Newcombe, "Two-sided confidence intervals for the single proportion", table II.
test.each([
  [81, 263, '0.2553', '0.3662'],
  [15, 148, '0.0624', '0.1605'],
  [0, 20, '0.0000', '0.1611'],
  [1, 29, '0.0061', '0.1718'],
])('%i of %i has the published Wilson interval', (successes, trials, ...bounds) => {
  expect(wilsonInterval(successes, trials).map((bound) => bound.toFixed(4))).toEqual(bounds);
});

test('an interval never leaves 0 to 1', () => {
  expect([wilsonInterval(0, 7)[0], wilsonInterval(7, 7)[1], ...wilsonInterval(0, 0)]).toEqual([0, 1, 0, 1]);
});

test("binomial coefficients follow Pascal's rule, past 2^53 too", () => {
  expect([binomial(0, 0), binomial(3, -1), binomial(3, 4)]).toEqual([1n, 0n, 0n]);
  for (let n = 1; n <= 70; n++)
    for (let k = 0; k <= n; k++) expect(binomial(n, k)).toBe(binomial(n - 1, k - 1) + binomial(n - 1, k));
});
