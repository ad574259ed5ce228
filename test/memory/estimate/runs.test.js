import { expect, it } from 'vitest';
import { completions, couponMean, orbitFacts } from '../../../src/memory/estimate/orbits.js';
import {
  fixedBackgrounds,
  mean,
  missedAfter,
  passiveCoverage,
  runsNeeded,
} from '../../../src/memory/estimate/repeated-runs.js';
import { parseFaults } from '../../../src/memory/faults/list.js';
import { coverage } from '../../../src/memory/grade.js';
import { catalogue, catalogueTest } from '../../../src/memory/march/catalogue.js';

const chances = (name, cells) => passiveCoverage(catalogueTest(name), cells);
const byFormula = (name, cells) => runsNeeded(chances(name, cells)).map((each) => each.runsByFormula);
const rounded = (values, digits) => values.map((value) => Number(value.toFixed(digits)));
const range = (length) => [...Array(length).keys()];

it.each([3, 5, 9])('one run finds the known number of passive faults among %i cells', (k) => {
  const found = ['MATS', 'MATS+', 'MATS++', 'March C-', 'March PS'].map((name) => mean(chances(name, k)) * k * 2 ** k);
  expect(rounded(found, 9)).toEqual([k, k, 2 * k, 4 * k, 8 * k - 8]);
});

it('three cells stand for four, in every catalogue test', () => {
  const patterns = range(8).map((pattern) => [...pattern.toString(2).padStart(3, '0')].join(';'));
  const faults = parseFaults(patterns.map((pattern) => `<${pattern};0w1/0/->,<${pattern};1w0/1/->`).join(','));
  for (const { name } of catalogue()) {
    const { detected, total } = coverage(catalogueTest(name), faults, { any: 'up', start: 'settled' });
    expect(mean(chances(name, 4)), name).toBe(detected / total);
  }
});

it('gives the known runs with random backgrounds', () => {
  expect(byFormula('MATS', 3)).toEqual([6, 18, 23, 35, 52]);
  expect(byFormula('MATS++', 3)).toEqual([3, 9, 11, 17, 25]);
  expect(byFormula('March C-', 3)).toEqual([1, 4, 5, 7, 10]);
  expect(byFormula('March PS', 3)).toEqual([1, 3, 3, 5, 7]);
  expect([5, 9].flatMap((k) => byFormula('MATS++', k).slice(3))).toEqual([72, 108, 1177, 1765]);
  expect([5, 9].flatMap((k) => byFormula('March C-', k).slice(3))).toEqual([35, 52, 588, 881]);
});

it('March PS needs more runs than the formula says, since it misses (2/3)(1/2)^runs', () => {
  expect(chances('March PS', 3)).toEqual([0.5, 1, 0.5]);
  expect(runsNeeded(chances('March PS', 3)).map((each) => each.runs)).toEqual([1, 3, 4, 7, 10]);
});

it('never reaches a coverage that needs faults which no run finds', () => {
  expect(runsNeeded([0, 0.5, 0.5, 0.5]).map((each) => each.runs)).toEqual([2, null, null, null, null]);
});

it('gives the known detection of a fault that a third of all orders expose', () => {
  const found = [1, 2, 3, 4, 6, 8, 10, 12].map((runs) => 1 - missedAfter([1 / 3], runs));
  expect(rounded(found, 4)).toEqual([0.3333, 0.5556, 0.7037, 0.8025, 0.9122, 0.961, 0.9827, 0.9923]);
});

it('gives the known coverage of the standard backgrounds', () => {
  const percents = (k, widths = [5, 10, 20, 30]) =>
    rounded(
      widths.map((m) => 100 * fixedBackgrounds(k, m).standard.coverage),
      2,
    );
  expect(percents(3, [4, 5, 10, 20, 30])).toEqual([76.27, 82.2, 95.78, 99.76, 99.99]);
  expect(percents(4)).toEqual([55.12, 76.98, 93.94, 98.41]);
  expect(percents(5)).toEqual([32.11, 50.83, 74.21, 86.48]);
});

it('gives the share of sets that Hadamard backgrounds exhaust, as enumeration does', () => {
  expect(fixedBackgrounds(4, 3).hadamard[0].share).toBeCloseTo(56 / 70, 12);
  const onesOf = (word) => range(16).filter((bit) => (word >> bit) & 1);
  const sets = range(2 ** 16)
    .map(onesOf)
    .filter((set) => set.length === 4);
  const { hadamard } = fixedBackgrounds(4, 4);
  expect(hadamard.map((each) => each.backgrounds)).toEqual([16, 32]);
  for (const { backgrounds, share } of hadamard) {
    const value = (set, row) => set.map((cell) => (onesOf(cell & (row >> 1)).length + row) % 2).join('');
    const full = sets.filter((set) => new Set(range(backgrounds).map((row) => value(set, row))).size === 16);
    expect(share).toBeCloseTo(full.length / sets.length, 12);
  }
});

it('gives the known overlaps of orbits, and bounds on the runs', () => {
  const facts = [3, 5, 10].map(orbitFacts);
  expect(facts.flatMap((each) => [each.overlapping, each.disjoint])).toEqual([6, 1, 15, 16, 55, 968]);
  expect(
    rounded(
      facts.map((each) => each.twoRunShare),
      5,
    ),
  ).toEqual([0.75, 0.33984, 0.02137]);
  expect(facts[1]).toMatchObject({ values: 6, orders: 120, mostUsefulOrders: 27 });
  expect(completions(5, { trials: 0 }).map((each) => each.leastRuns)).toEqual([6, 4, 10, 5]);
});

it("gives the coupon collector's means", () => {
  expect(
    rounded(
      [3, 4, 5, 8, 10].map((k) => couponMean(2 ** k)),
      2,
    ),
  ).toEqual([21.74, 54.09, 129.87, 1567.83, 7689.4]);
  const orders = [3, 4, 5, 8, 9, 10].map((k) => completions(k, { trials: 0 })[2].estimate);
  expect(rounded(orders, 2)).toEqual([5.5, 14.7, 29.29, 338.3, 682.6, 1539.37]);
  const [one, two] = completions(2, { trials: 0 });
  expect(rounded([one.estimate, two.estimate], 2)).toEqual([2.78, 2.08]);
});

it.each([
  [3, [4.4286, 2.3333, 6.7, 2.5]],
  [4, [9.4308, 4.4286, 15.5105, 5.9]],
])('gives the exact mean runs for %i cells, and the trials agree', (cells, means) => {
  const rows = completions(cells, { trials: 10_000 });
  expect(
    rounded(
      rows.map((row) => row.exactMean),
      4,
    ),
  ).toEqual(means);
  for (const { simulated, exactMean } of rows) {
    expect(Math.abs(simulated.mean - exactMean)).toBeLessThan(2 * simulated.margin);
    expect(simulated.margin).toBeLessThan(exactMean / 50);
  }
});

it('takes about 35 random orders for five cells', () => {
  expect(completions(5, { trials: 10_000 })[2].simulated.mean).toBeCloseTo(35, 0);
});
