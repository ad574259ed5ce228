import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, it } from 'vitest';
import { bistlab, COMMAND, json, refusal } from '../support/cli.js';
import { slow, some } from '../support/effort.js';

it('gives a test that coverage confirms, with its bound', () => {
  const result = json(['generate', '--faults', 'TF,CFid', '--prove', '--time', '200']);
  expect(result).toMatchObject({
    test: { length: 10 },
    total: 10,
    detected: 10,
    undetectable: [],
    lowerBound: 10,
    optimal: true,
  });
  expect(bistlab(['coverage', result.test.notation, '--faults', 'TF,CFid', '--min', '100']).status).toBe(0);
});

slow('gives the same test for a seed and a number of steps, on any number of threads', () => {
  const run = (...words) => json(['generate', '--faults', 'dynamic,linked', '--steps', '1e6', ...words]);
  const alone = run('--seed', '7', '--threads', '1');
  expect(run('--seed', '7', '--threads', '3')).toEqual(alone);
  expect(run('--seed', '8').test).not.toEqual(alone.test);
});

slow('prints the best so far on Ctrl-C', async () => {
  const child = spawn(process.execPath, [COMMAND, 'generate', '--faults', 'dynamic', '--time', '1h', '--json']);
  const chunks = [];
  child.stdout.on('data', (chunk) => chunks.push(chunk));
  child.stderr.once('data', () => child.kill('SIGINT'));
  expect((await once(child, 'close'))[0]).toBe(0);
  expect(JSON.parse(Buffer.concat(chunks))).toMatchObject({ stop: 'signal', detected: 222, optimal: false });
});

it('warns, and can gate, when the limits leave the test incomplete', () => {
  const { status, stdout, stderr } = bistlab([
    'generate',
    '--faults',
    'static',
    '--max-elements',
    '2',
    '--steps',
    '2e5',
    '--min',
    '100',
  ]);
  expect(status).toBe(1);
  expect(stdout).toMatch(/It misses \d+ detectable placements/);
  expect(stderr).toContain('warning: the test is incomplete');
});

it('prints coverage against length, and what no test detects', () => {
  const { stdout } = bistlab([
    'generate',
    '--faults',
    'linked-coupling',
    '--start',
    'settled',
    '--pareto',
    '--steps',
    '5e5',
  ]);
  expect(stdout).toMatch(/Coverage against length.*No march test detects 16 placements/s);
});

it.each([
  [[], "required option '--faults <list>'"],
  [['--faults', 'SAF', '--time', '-1'], 'a time above 0'],
  [['--faults', 'SAF', '--threads', '0'], 'a whole number from 1 to 256'],
  [['--faults', 'SAF', '--weights', 'SAF=2'], '--weights needs --max-length'],
  [['--faults', 'SAF', '--append'], '--append needs --extend'],
  [['--faults', 'SAF', '--extend', 'C-', '--max-elements', '3'], 'already has 6 elements'],
])('refuses %j', (words, message) => {
  expect(refusal(['generate', ...words])).toContain(message);
});

// If the search overran, these would not end.
const LONG_BASE = `any(w0)\n${'up(r0,w1,r1,w0,r0)\n'.repeat(1998)}`;

slow('ends at --time with the best so far when the test to extend leaves no room', () => {
  const words = ['generate', '--faults', 'static', '--extend', '-', '--time', '0.3', '--json'];
  const { stdout, stderr } = bistlab(words, { input: LONG_BASE });
  expect(JSON.parse(stdout)).toMatchObject({ stop: 'time', optimal: false });
  expect(stderr).toContain('no complete one was found within the limit of 10,000 operations');
});

it.each(some(['1', '2']))('ends at Ctrl-C in a round of fixed steps on a long test, on %s threads', async (threads) => {
  const words = ['generate', '--faults', 'static', '--extend', '-', '--steps', '1e12', '--threads', threads, '--json'];
  const child = spawn(process.execPath, [COMMAND, ...words]);
  child.stdin.end(LONG_BASE);
  const output = child.stdout.toArray();
  await once(child.stderr, 'data');
  child.kill('SIGINT');
  expect(JSON.parse((await output).join(''))).toMatchObject({ stop: 'signal' });
});
