import { expect, it } from 'vitest';
import { randomLengths } from '../../../src/memory/estimate/random-length.js';

const lengths = (kind, cells, { ones = 0.5, wanted = 0.001, trials = 0 } = {}) =>
  randomLengths({ fault: { kind, cells }, escape: wanted, ones }, { trials });

it('gives the known lengths of the forced-transition test', () => {
  const operations = (kind, cells) => lengths(kind, cells)[0].operationsPerCell;
  expect(operations('SAF', 1)).toBe(38);
  expect([2, 3, 4, 5].map((cells) => operations('CFid', cells))).toEqual([42, 102, 210, 434]);
  expect([2, 3, 4, 5].map((cells) => operations('CFin', cells))).toEqual([10, 58, 134, 282]);
});

it('leaves 0.00104 at the 278 operations that were printed for a 5-cell CFin', () => {
  const [forced] = lengths('CFin', 5, { wanted: 0.00105 });
  expect([forced.operationsPerCell, forced.escape.toFixed(5)]).toEqual([278, '0.00104']);
});

it('follows the closed forms for biased data, and counts an exact tie as met', () => {
  const [forced] = lengths('CFid', 4, { ones: 0.3 });
  const perPass = 0.3 + 0.7 * (1 - 0.3 ** 2);
  expect(forced.passes).toBe(Math.ceil(Math.log(0.001) / Math.log(perPass)));
  expect(forced.escape).toBeCloseTo(perPass ** forced.passes, 12);
  expect(forced.passesForAnyPolarity).toBe(Math.ceil(Math.log(0.001) / Math.log(1 - 0.3 ** 3)));
  // 0.1^3 = 0.001, and for the opposite polarity 0.9^66 < 0.001 < 0.9^65.
  expect(lengths('SAF', 1, { ones: 0.1 })[0]).toMatchObject({ passes: 2, passesForAnyPolarity: 65 });
});

it.each([
  ['CFid', 2, 0, 10, 0.001],
  ['CFid', 3, 0, 25, 0.0006],
  ['CFin', 2, 0, 2, 0],
  ['CFin', 3, 0, 14, 0.001],
  ['CFid', 2, 1, 44, 0.0009],
])('%s on %i cells, test %i, escapes %i passes as in an independent simulation', (kind, cells, test, passes, share) => {
  const result = lengths(kind, cells, { trials: 40_000 })[test];
  expect(result.passes).toBe(passes);
  // Three standard deviations of the difference between two such experiments.
  expect(Math.abs(result.simulated.escape - share)).toBeLessThanOrEqual(3 * Math.sqrt((2 * share) / 40_000));
});

it.each([
  ['SAF', 1, 0.5],
  ['SAF', 1, 0.8],
  ['CFid', 2, 0.3],
  ['CFid', 4, 0.7],
  ['CFin', 2, 0.8],
  ['CFin', 4, 0.6],
])('every chain for %s on %i cells, writing 1 with chance %f, agrees with the trials', (kind, cells, ones) => {
  for (const result of lengths(kind, cells, { ones, wanted: 0.3, trials: 40_000 })) {
    const deviation = Math.sqrt((result.escape * (1 - result.escape)) / 40_000);
    expect(Math.abs(result.simulated.escape - result.escape)).toBeLessThanOrEqual(4 * deviation);
    expect(Math.abs(result.simulated.passes - result.passes)).toBeLessThanOrEqual(1 + result.passes / 50);
  }
});

it('gives no simulated length from trials too few to see an escape', () => {
  expect(lengths('CFid', 2, { trials: 100 })[0].simulated.passes).toBeNull();
});
