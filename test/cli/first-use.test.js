import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test, vi } from 'vitest';
import { parseNetlist, simulateFaults } from '../../src/logic.js';
import { bistlab, COMMAND, folderWith, json, ROOT, refusal } from '../support/cli.js';
import { some } from '../support/effort.js';

const ADDER = join(ROOT, 'examples/logic/adder.bench');
const WIRE = 'INPUT(a)\nOUTPUT(a)\n';

describe('in a folder without examples', () => {
  test('the example of a help runs as it is shown', () => {
    const cwd = folderWith();
    const [, example] = /Examples:\n {2}bistlab (.*)/.exec(bistlab(['logic', 'sim', '--help'], { cwd }).stdout);
    const script = `"${process.execPath}" "${COMMAND}" ${example}`;
    expect(spawnSync('sh', ['-c', script], { cwd, encoding: 'utf8' }).stdout).toContain('100 patterns on adder.bench');
  });

  test("a command from the manual tells where the package's file is", () => {
    const words = ['logic', 'sim', 'examples/logic/adder.bench', '--random', '1'];
    expect(refusal(words, { cwd: folderWith() })).toMatch(/example is at .+examples.logic.adder\.bench\n$/);
  });
});

test.each([
  [['logic', 'sim', '-', '--patterns', '-'], 'only one file can come from standard input'],
  [['logic', 'embed', '--netlist', '-', '--force'], '--force needs --verilog'],
])('%j is refused', (words, message) => {
  expect(refusal(words, { input: WIRE })).toContain(message);
});

describe('a common slip gets a hint', () => {
  const FILES = {
    'a.bench': WIRE,
    'a.vhd': 'library ieee;\n',
    'a.f': 'rtl/a.v\nrtl/b.v\n',
    'a.stil': 'STIL 1.0;\n',
    'cells.v': 'module inv; endmodule\n',
    'cells.lib': 'library (cells) { cell (\n',
  };
  const errorOf = (line) => refusal(line.split(' '), { cwd: folderWith(FILES) });

  test.each(
    some([
      ['coverage March C-', 'needs quotes, as in "March C-"'],
      ['simulate March SS --memory 8x1', 'needs quotes, as in "March SS"'],
      ['emit c --test MATS --out c', 'The test needs no flag here, as in: bistlab emit c "March C-"'],
      ['atpg a.bench', 'Did you mean "bistlab logic atpg"?'],
      ['logic scan a.bench', '"bistlab logic scan --help" shows the usage'],
      ['logic sim a.bench cells.v --random 1', 'other Verilog files with --with'],
      ['logic sim a.vhd --random 1', 'a.vhd seems to be VHDL'],
      ['logic sim a.f --random 1', 'a.f seems to be a list of files'],
      ['logic sim a.bench --patterns a.stil', 'a.stil seems to be STIL'],
      ['logic sim cells.lib --random 1', 'cells.lib seems to be a Liberty library'],
      ['logic sim a.bench --random 1 --liberty cells.v', "--liberty takes the cells' Liberty file"],
      ['logic sim a.bench --random 1 --chains 2', '--chains takes the chains.json'],
      ['logic sim a.bench --patterns 1000', '--random takes a number'],
      ['simulate MATS --memory cells.v', '--memory takes a size such as 1024x32'],
      ['simulate MATS --memory 8x1 --inject SA0', '--inject takes a fault file'],
      ['insert cells.v --test MATS --library cells.lib --out rtl', '--library takes a JSON description'],
    ]),
  )('%s', (line, hint) => {
    expect(errorOf(line)).toContain(hint);
  });

  test.each(['logic sim a.bench --random 1 --liberty cells.lib', 'logic sim missing.vhd --random 1'])(
    'but %s gets none',
    (line) => {
      expect(errorOf(line)).not.toMatch(/seems to be| takes /);
    },
  );
});

test.each(
  some([
    ['logic/adder.bench', ['logic', 'sim', '--random', '10']],
    ['u-boot.log', ['diagnose']],
  ]),
)('%s reads the same when gzip has compressed it, and is refused when cut short', (name, words) => {
  const input = readFileSync(join(ROOT, 'examples', name));
  expect(json([...words, '-'], { input: gzipSync(input) })).toEqual(json([...words, '-'], { input }));
  expect(refusal([...words, '-'], { input: gzipSync(input).subarray(0, 60) })).toContain('<stdin> is damaged');
});

test.each([
  ['emit c MATS --out --force', '--out <folder> has no value, since the flag --force follows it'],
  ['coverage MATS --faults TF --html --min=100', '--html <file> has no value'],
])('in %s, a flag is not taken for the value of another', (line, message) => {
  const cwd = folderWith();
  expect(refusal(line.split(' '), { cwd })).toContain(message);
  expect(readdirSync(cwd)).toEqual([]);
});

test('a choice may be in capitals', () => {
  const words = ['transform', 'MATS', '--notation'];
  expect(bistlab([...words, 'LaTeX']).stdout).toContain('\\Updownarrow');
});

test('a file whose name promises another format gets a warning', () => {
  const { status, stderr } = bistlab('simulate MATS --memory 8x1 --map map.png'.split(' '), { cwd: folderWith() });
  expect(status).toBe(0);
  expect(stderr).toBe('warning: map.png will hold SVG, the only format that --map writes\n');
});

test('a monitor whose sum wraps names the width at which it cannot', () => {
  // 2^9 responses of 5 bits.
  expect(bistlab(['logic', 'monitor', ADDER, '--width', '5']).stdout).toContain('with --width 14 its sum cannot wrap');
});

test.each([
  [{ seed: undefined }, {}, 'the seed must be a whole number'],
  [{ weights: [2] }, {}, 'the weights must be 1 chance from 0 to 1'],
  [{ weights: [0.5, 0.5] }, {}, 'one for each input'],
  [{}, { start: 'one' }, 'start must be "unknown" or "zero", not "one"'],
  [{}, { polynomial: '1+x+x^4' }, 'the polynomial must be a bigint'],
])('simulateFaults refuses %j with %j', async (patterns, options, message) => {
  const stimulus = { width: 1, count: 4, seed: 1, ...patterns };
  await expect(simulateFaults(parseNetlist(WIRE), stimulus, options)).rejects.toThrow(message);
});

test.skipIf(process.platform === 'win32').each([
  ['SIGINT', [130, null]],
  ['SIGTERM', [null, 'SIGTERM']],
])('%s while Yosys runs leaves no folder behind', async (signal, end) => {
  const cwd = folderWith({ yosys: '#!/bin/sh\necho started > "$STARTED_LOG"\nexec sleep 30\n' });
  const [temporary, log] = [join(cwd, 'temporary'), join(cwd, 'log')];
  chmodSync(join(cwd, 'yosys'), 0o755);
  mkdirSync(temporary);
  const env = { ...process.env, TMPDIR: temporary, STARTED_LOG: log, PATH: cwd + delimiter + process.env.PATH };
  const words = ['logic', 'sim', join(ROOT, 'examples/logic/adder.v'), '--random', '1'];
  const child = spawn(process.execPath, [COMMAND, ...words], { env, stdio: 'ignore', timeout: 20_000 });
  await vi.waitUntil(() => existsSync(log) && readFileSync(log, 'utf8'), { timeout: 15_000 });
  expect(readdirSync(temporary)).toHaveLength(1);
  child.kill(signal);
  expect(await once(child, 'close')).toEqual(end);
  expect(readdirSync(temporary)).toEqual([]);
});
