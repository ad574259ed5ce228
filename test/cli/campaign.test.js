import { expect, it } from 'vitest';
import { bistlab, folderWith, json, refusal } from '../support/cli.js';
import { slow, some } from '../support/effort.js';

it('gives exact counts as decimal strings, run by run', () => {
  const result = json([
    'campaign',
    'C-',
    '--memory',
    '8x1',
    '--faults',
    'ppsf5',
    '--starts',
    '0,4',
    '--start',
    'settled',
  ]);
  expect(result).toMatchObject({
    total: '4480',
    detected: '1104',
    exact: true,
    runs: [{ detected: '560' }, { start: 4, detected: '1104' }],
  });
});

slow('draws the same sample on any number of threads, and another with another seed', () => {
  const run = (...words) =>
    json([
      'campaign',
      'C-',
      '--memory',
      '1Mx8',
      '--faults',
      'ppsf5',
      '--orders',
      'gray,sobol',
      '--samples',
      '8e6',
      ...words,
    ]);
  const alone = run('--threads', '1');
  expect(run('--threads', '3')).toEqual(alone);
  expect(run('--samples', '1e5', '--seed', '2').detected).not.toBe(run('--samples', '1e5').detected);
});

it('never lets a sample pass for 100%', () => {
  const { status, stdout } = bistlab([
    'campaign',
    'C-',
    '--memory',
    '1Kx8',
    '--faults',
    'SAF',
    '--samples',
    '1000',
    '--min',
    '100',
  ]);
  expect(status).toBe(1);
  expect(stdout).toMatch(/~100% \(99\.\d+ to 100\.00\)/);
});

it('warns of a family that does not fit the memory', () => {
  const { stdout, stderr } = bistlab(['campaign', 'C-', '--memory', '4x1', '--faults', 'ppsf5,SAF', '--json']);
  expect([JSON.parse(stdout).unplaced, stderr]).toEqual([
    ['ppsf5'],
    'warning: faults of ppsf5 do not fit in 4x1, and are not counted\n',
  ]);
});

it('reads a memory description, and lets flags override it', () => {
  const cwd = folderWith({ 'ram.json': '\ufeff{ "words": 64, "bits": 2, "mux": 4 }' });
  const shape = (...words) =>
    json(['campaign', 'C-', '--memory', 'ram.json', '--faults', 'SAF', ...words], { cwd }).memory;
  expect([shape(), shape('--rows', '8')]).toMatchObject([
    { rows: 16, columns: 8 },
    { rows: 8, columns: 16 },
  ]);
});

it('writes a word-oriented test that campaign reads', () => {
  const cwd = folderWith({ 'lr8.march': bistlab(['transform', 'March LR', '--word', '8']).stdout });
  expect(
    json(['campaign', 'lr8.march', '--memory', '1Kx8', '--faults', 'CFst,CFid', '--min', '100'], { cwd }).test.length,
  ).toBe(36);
});

it('shows the role matrix and the verdict of a graph in each order', () => {
  const { stdout } = bistlab(['explain', 'C-', 'graph(1>3:i 2>3:i)', '--start', 'settled']);
  expect(stdout).toMatch(/1<2<3 +<1,-,A> <-,2,A> <V,V,3> +no +missed/);
  expect(stdout).toMatch(/1<3<2 +<1,A,-> <V,3,V> <-,A,2> +yes +detected/);
});

it.each(
  some([
    [['--memory', 'bad.json'], 'bad.json:2:3: field "bits": should be a whole number'],
    [['--memory', 'odd.json'], 'odd.json:1:26: a description has no field "colums"'],
    [['--memory', '8x1', '--faults', 'ppsf55'], 'must have 2 to 9 cells'],
    [['--memory', '8x1', '--faults', 'decoder-open'], 'did you mean "decoder-opens"?'],
    [['--memory', '8x1', '--starts', '8'], 'the start 8 is outside the memory'],
    [['--memory', '8x1', '--passes', '3'], '--passes is for the pseudo-random tests'],
    [['--memory', '1Mx8', '--faults', 'ppsf5', '--backgrounds', 'random:2', '--exact'], 'would take about'],
  ]),
)('refuses %j', (words, message) => {
  const cwd = folderWith({
    'bad.json': '{ "words": 8,\n  "bits": "8" }',
    'odd.json': '{ "words": 8, "bits": 8, "colums": 8 }',
  });
  expect(refusal(['campaign', 'C-', '--faults', 'SAF', ...words], { cwd })).toContain(message);
});
