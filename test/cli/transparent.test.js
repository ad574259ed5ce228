import { expect, it } from 'vitest';
import { bistlab, folderWith, json, refusal } from '../support/cli.js';
import { some } from '../support/effort.js';

const BASE = '{up(ra,w~a); up(r~a,wa); down(ra,w~a); down(r~a,wa); any(ra)}';

it('gives the transparent test with its prediction, and the symmetric one', () => {
  expect(json(['transform', 'C-', '--transparent'])).toMatchObject({
    test: { notation: BASE, length: 9 },
    prediction: { length: 5 },
    restores: true,
  });
  expect(json(['transform', 'C-', '--symmetric']).test.length).toBe(10);
});

it('compares an ordinary test with a transparent one, each under its own rules', () => {
  const { results } = json(['coverage', 'C-', BASE, '--faults', 'CFid', '--checker', 'signature']);
  expect(results).toMatchObject([
    { detected: 8 },
    { detected: 8, checker: 'signature', families: [{ cases: { total: 32, detected: 32 } }] },
  ]);
  expect(results[0]).not.toHaveProperty('checker');
});

it('says when a test leaves the contents inverted', () => {
  for (const words of [
    ['coverage', '3N', '--faults', 'SAF'],
    ['simulate', '3N', '--memory', '8x1'],
  ]) {
    expect(bistlab(words).stderr).toContain('March 3N does not restore the contents');
  }
});

it('passes, and says what the checker missed, where a signature aliases', () => {
  const cwd = folderWith({ 'faults.tsv': 'SAF\t0x4\t1\n' });
  const words = ['simulate', BASE, '--memory', '8x1', '--inject', 'faults.tsv', '--checker', 'signature'];
  expect(bistlab([...words, '--polynomial', '1+x+x^4'], { cwd }).stdout).toContain(
    'Passed: the signature checker misses 2 failing reads',
  );
  expect(json(words, { cwd, status: 1 })).toMatchObject({ passed: false, operations: 14 * 8 });
});

it('finds a word by halving', () => {
  const cwd = folderWith({ 'faults.tsv': 'SAF\t0x2b\t0\n' });
  const result = json(
    ['diagnose', '--search', 'divide-and-test', '--test', BASE, '--memory', '16x8', '--inject', 'faults.tsv'],
    { cwd },
  );
  expect(result).toMatchObject({ rounds: [{ found: { size: 1, first: 5 } }], passed: true });
});

it.each(
  some([
    [['coverage', 'C-', '--checker', 'signature'], 'are for transparent tests'],
    // This campaign is large enough for threads, so its refusal comes from one.
    [
      ['campaign', BASE, '--memory', '4Kx8', '--faults', 'address-lines', '--threads', '2'],
      'depends on all the contents',
    ],
    [['explain', BASE, 'SA0'], 'ordinary tests only'],
    [['campaign', BASE, '--memory', '8x1', '--faults', 'SAF', '--backgrounds', 'random:2'], '--start settled'],
    [['diagnose', '--test', BASE, '--memory', '8x1'], 'give either a fail log, or --search'],
    [['emit', 'verilog', BASE, '--memory', '8x1', '--spare-words', '2', '--out', '.'], 'takes no stop, log or spares'],
    [
      ['emit', 'verilog', BASE, '--memory', '8x1', '--checker', 'every-read', '--out', '.'],
      'choices are signature, symmetric',
    ],
  ]),
)('refuses %j', (words, message) => {
  expect(refusal(words, { cwd: folderWith() })).toContain(message);
});
