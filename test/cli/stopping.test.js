import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { bistlab, COMMAND, folderWith, ROOT, refusal } from '../support/cli.js';
import { slow } from '../support/effort.js';
import { residueChecker } from '../support/hard-circuits.js';

const ADDER = join(ROOT, 'examples/logic/adder.bench');
const COUNTER = join(ROOT, 'examples/logic/counter.bench');
/** It has faults that no pattern detects, and too many inputs to try all patterns, so neither job ends early. */
const REDUNDANT = `INPUT(a)\nINPUT(b)\nOUTPUT(y)\ng = AND(a, b)\nh = OR(a, g)\ny = NOT(h)
${Array.from({ length: 20 }, (_, at) => `INPUT(i${at})\nOUTPUT(i${at})\n`).join('')}`;
const contents = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]));

/** Sends signals once the command has shown progress. */
async function signalled(words, cwd, ...signals) {
  const child = spawn(process.execPath, [COMMAND, ...words], { cwd, timeout: 20_000, killSignal: 'SIGKILL' });
  const printed = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (chunk) => (printed[name] += chunk));
  child.stderr.once('data', () => signals.map((signal) => child.kill(signal)));
  const [status, signal] = await once(child, 'close');
  return { status, signal, ...printed };
}

/** Runs a command with a script that each of its threads loads first. */
function withPreload(script, words) {
  const cwd = folderWith({ 'preload.cjs': `const { isMainThread } = require('node:worker_threads');\n${script}` });
  const result = bistlab(words, {
    cwd,
    input: REDUNDANT,
    timeout: 20_000,
    killSignal: 'SIGKILL',
    env: { ...process.env, NODE_OPTIONS: '--require ./preload.cjs' },
  });
  expect(readdirSync(cwd)).toEqual(['preload.cjs']);
  return result;
}

describe.skipIf(process.platform === 'win32')('a signal', () => {
  const ENDLESS = ['dram', 'run', '--cycles', '100000000000', '--log', 'log.csv', '--html', 'report.html'];

  test('Ctrl-C breaks into synchronous work with one line and status 130, and the earlier file stays', async () => {
    const folder = folderWith({ 'log.csv': 'earlier' });
    const { status, stdout, stderr } = await signalled(ENDLESS, folder, 'SIGINT');
    expect({ status, stdout }).toEqual({ status: 130, stdout: '' });
    expect(stderr.replace(/^near cycle.*\n/gm, '')).toBe('interrupted: stopped before the work was complete\n');
    expect(contents(folder)).toEqual({ 'log.csv': 'earlier' });
  });

  test('SIGTERM leaves nothing behind', async () => {
    const folder = folderWith({ 'log.csv': 'earlier' });
    expect((await signalled(ENDLESS, folder, 'SIGTERM')).signal).toBe('SIGTERM');
    expect(contents(folder)).toEqual({ 'log.csv': 'earlier' });
  });

  slow('a search gives its best, also when a wrapper delivers Ctrl-C twice', async () => {
    const folder = folderWith();
    const words = ['logic', 'evolve', COUNTER, '--vectors', '2', '--time', '100', '--threads', '1', '--out', 'best'];
    expect((await signalled(words, folder, 'SIGINT', 'SIGINT')).status).toBe(0);
    expect(readdirSync(folder)).toEqual(['best']);
  });

  slow('test generation writes the patterns so far, although it has not decided every fault', async () => {
    const folder = folderWith();
    const netlist = join(folderWith({ 'c.bench': residueChecker(20) }), 'c.bench');
    const words = ['logic', 'atpg', netlist, '--conflicts', '1000000000', '--out', 'test', '--json'];
    const { status, stdout, stderr } = await signalled(words, folder, 'SIGINT');
    expect(status).toBe(0);
    expect(stderr).toContain('interrupted, so these are the patterns so far');
    expect(JSON.parse(stdout).abortedFaults).toContain('error /0');
    expect(contents(folder).test.match(/^\d+: /gm)).toHaveLength(JSON.parse(stdout).patterns);
  });
});

describe('a lost thread', () => {
  const EXITS = 'if (!isMainThread) process.exit(3);';
  const THROWS = "if (!isMainThread) throw new Error('broken');";

  test.each([
    ['a search', EXITS, ['generate', '--faults', 'static', '--time', '100', '--threads', '2']],
    ['a simulation', THROWS, ['logic', 'sim', '-', '--random', '2000000000', '--threads', '2']],
  ])('ends %s with status 75', (_, script, words) => {
    const { status, stdout, stderr } = withPreload(script, [...words, '--quiet']);
    expect({ status, stdout }).toEqual({ status: 75, stdout: '' });
    expect(stderr).toMatch(/^error: a worker thread was lost \((exit code 3|broken)\); run the command again\n$/);
  });

  test('of the SAT solver ends test generation with status 75', () => {
    const { status, stderr } = withPreload(EXITS, [
      'logic',
      'atpg',
      '-',
      '--conflicts',
      '0',
      '--out',
      'test',
      '--quiet',
    ]);
    expect(status).toBe(75);
    expect(stderr).toBe("error: the SAT solver's thread was lost (exit code 3); run the command again\n");
  });

  test('an allocation that fails is named as such', () => {
    const script = "require('node:v8').setFlagsFromString('--wasm-max-mem-pages=0');";
    const { status, stderr } = withPreload(script, ['logic', 'sim', ADDER, '--random', '100']);
    expect(status).toBe(75);
    expect(stderr).toMatch(/^error: there is not enough memory[^\n]*\n$/);
  });
});

describe('outputs', () => {
  test.skipIf(!existsSync('/dev/full'))('a full disk under one file keeps the others from appearing', () => {
    const cwd = folderWith({ out: 'earlier' });
    const words = ['logic', 'sim', ADDER, '--random', '9', '--out', 'out', '--html', '/dev/full'];
    expect(bistlab(words, { cwd })).toMatchObject({
      status: 2,
      stderr: 'error: cannot write /dev/full: the disk is full\n',
    });
    expect(contents(cwd)).toEqual({ out: 'earlier' });
  });

  test.skipIf(process.platform === 'win32')('a limit on file size leaves neither a part nor a new folder', () => {
    const cwd = folderWith();
    const words = [process.execPath, COMMAND, 'emit', 'c', 'MATS+', '--out', 'new/folder'];
    const { status, stderr } = spawnSync('sh', ['-c', 'ulimit -f 1; exec "$@"', 'sh', ...words], { cwd });
    expect(status).toBe(2);
    expect(`${stderr}`).toMatch(/^error: cannot write new.folder.ramtest.*larger than the system allows\n$/);
    expect(readdirSync(cwd)).toEqual([]);
  });

  test('a folder for Verilog that cannot be made is refused before the search', () => {
    const cwd = folderWith({ file: '' });
    expect(refusal(['logic', 'evolve', COUNTER, '--time', '100', '--verilog', 'file/rtl'], { cwd })).toBe(
      'error: cannot make file/rtl: a part of the path is not a folder\n',
    );
  });

  test('not even --force replaces an input', () => {
    const cwd = folderWith({ 'ramtest.c': '{any(w0); up(r0)}' });
    expect(refusal(['emit', 'c', 'ramtest.c', '--out', '.', '--force'], { cwd })).toContain('is an input');
    expect(contents(cwd)).toEqual({ 'ramtest.c': '{any(w0); up(r0)}' });
  });
});
