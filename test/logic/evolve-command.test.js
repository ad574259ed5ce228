import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { bistlab, COMMAND, folderWith, json, ROOT, refusal } from '../support/cli.js';
import { slow } from '../support/effort.js';

const COUNTER = join(ROOT, 'examples/logic/counter.bench');
const EVOLVE = ['logic', 'evolve', COUNTER];
const COUNTING = [...EVOLVE, '--rules', '0,ffffffffffffffff'];

test('the vectors and the LFSR grade the same in logic sim, and threads change nothing', () => {
  const out = join(folderWith(), 'vectors.txt');
  const words = [...EVOLVE, '--evaluations', '300'];
  const result = json([...words, '--threads', '2', '--out', out]);
  expect(json([...words, '--threads', '1'])).toEqual(result);
  const sim = (...more) => json(['logic', 'sim', COUNTER, '--start', 'zero', ...more]);
  const { detected, total, undetected, lfsr } = result;
  expect(sim('--patterns', out)).toMatchObject({ patterns: 800, detected, total, undetected });
  expect(sim('--generator', 'external-lfsr', '--stages', `${lfsr.stages}`, '--count', '800').detected).toBe(
    lfsr.detected,
  );
});

slow('Ctrl-C ends the search with the best so far', async () => {
  const child = spawn(process.execPath, [COMMAND, ...EVOLVE, '--time', '1h', '--threads', '1', '--json']);
  onTestFinished(() => child.kill('SIGKILL'));
  child.stderr.once('data', () => child.kill('SIGINT'));
  const [printed, [status]] = await Promise.all([text(child.stdout), once(child, 'close')]);
  expect([status, JSON.parse(printed).search.stoppedBy]).toEqual([0, 'signal']);
});

test('the testbench holds the injected fault, and --min is a gate', () => {
  const folder = folderWith();
  const words = [...COUNTING, '--verilog', folder, '--name', 'ring', '--inject', 'e4 /0', '--min', '100'];
  const { files } = json(words, { status: 1 });
  expect(files).toEqual(['ring.v', 'ring_tb.v'].map((name) => join(folder, name)));
  // After the zero vector, fifteen clocks fill the counter.
  expect(readFileSync(files[1], 'utf8')).toContain('vector 17 is the first to show the fault');
});

test('a folder that cannot be written does not cost the search', () => {
  const folder = folderWith({ 'automaton.v': 'mine' });
  const { status, stderr } = bistlab([...EVOLVE, '--evaluations', '1', '--verilog', folder]);
  expect(status).toBe(2);
  expect(stderr).toMatch(/The search found --rules 0x\w{16},0x\w{16}\n.*--force overwrites it/);
});

test('options that do not fit are refused', () => {
  expect(refusal([...COUNTING, '--seed', '2'])).toContain('cannot be used with');
  expect(refusal([...EVOLVE, '--inject', 'e4 /0'])).toContain('--inject needs --verilog');
  expect(refusal([...EVOLVE, '--verilog', folderWith(), '--name', 'pattern'])).toContain('the name of a signal');
});
