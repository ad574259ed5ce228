import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bistlab, folderWith, json, ROOT, refusal } from '../support/cli.js';

const EXAMPLE = ['diagnose', join(ROOT, 'examples/row-and-cell.csv'), '--test', 'March C-', '--memory', '64x8'];
const PIPED = ['diagnose', '-', '--test', 'MATS+', '--memory', '4x2'];

test('the JSON holds the causes and the repair', () => {
  // With two words in a row, word 0x2a bit 3 lies in row 21, column 6.
  const { causes, repair } = json([...EXAMPLE, '--spare-rows', '2']);
  expect(causes.map(({ place }) => place)).toEqual(['row 5', 'word 0x2a bit 3']);
  expect(causes[1].candidates.find(({ family }) => family === 'CFid').aggressors).toMatchObject([
    [{ from: 0, to: 0x29, side: 'below' }],
  ]);
  expect(repair).toMatchObject({ repairable: true, rows: [5, 21], columns: [] });
});

test('too few spares give status 1 and a proof', () => {
  const { repair } = json([...EXAMPLE, '--spare-rows', '1'], { status: 1 });
  expect(repair.witnesses.map(({ row }) => row).sort((a, b) => a - b)).toEqual([5, 21]);
});

test('a repair of a line fault comes with a warning', () => {
  const input = 'address,expected,actual\n0,0,2\n1,0,2\n2,0,2\n3,0,2\n';
  const { stdout, stderr } = bistlab([...PIPED, '--mux', '2', '--spare-columns', '2', '--markdown'], { input });
  expect(stdout).toContain('### Cause 1: data line 1 (exact)');
  expect(stderr).toContain('spares do not mend');
});

test('a log from another test is refused, with its line', () => {
  const cwd = folderWith({ 'log.csv': 'address,expected,actual\n1,2,3\n' });
  expect(refusal(PIPED.with(1, 'log.csv'), { cwd })).toContain('line 2: the test never expects 0x2 from word 0x1');
});
