import { expect, it } from 'vitest';
import { json, refusal } from '../support/cli.js';
import { some } from '../support/effort.js';

it('gives the same estimate for a seed, and another for another', () => {
  const run = (seed) => json(['estimate', 'random', '--escape', '10%', '--trials', '2000', '--seed', seed]);
  const first = run('1');
  expect(first.results.map(({ test }) => test)).toEqual(['forced-transition', 'dadwrd', 'rarwrd']);
  expect(first.results[0]).toMatchObject({ passes: 4, operationsPerCell: 18, escape: 1 / 16 });
  expect(run('1')).toEqual(first);
  expect(run('2')).not.toEqual(first);
});

it('counts runs for a test, or for a given coverage', () => {
  const runs = (...words) => json(['estimate', 'runs', ...words]).repeats.targets.map((target) => target.runs);
  expect(runs('MATS', '--cells', '3', '--trials', '0')).toEqual([6, 18, 23, 35, 52]);
  expect(runs('--coverage', '1/4')).toEqual([3, 9, 11, 17, 25]);
});

it.each(
  some([
    ['random --fault SAF --cells 3', 'SAF has one cell'],
    ['random --escape 0', 'below 1'],
    ['random --cells 9 --ones 0.001', 'more than 1,073,741,824 passes'],
    ['random --trials 1e12', 'would take too long'],
    ['runs MATS', '--cells 3'],
    ['runs MATS --coverage 0.5', 'not both'],
    ['runs --coverage 0.5 --trials 9', 'cannot be used with'],
    ['runs --cells 5 --address-bits 2', 'fewer than --cells 5'],
  ]),
)('refuses estimate %s', (words, message) => {
  expect(refusal(['estimate', ...words.split(' ')])).toContain(message);
});
