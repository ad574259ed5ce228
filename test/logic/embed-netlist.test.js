import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { faultCubes } from '../../src/logic/bist/embed/fault-cubes.js';
import { designWindowTest } from '../../src/logic/bist/embed/window-test.js';
import { generatedPatterns } from '../../src/logic/generators.js';
import { faultList } from '../../src/logic/netlist/faults.js';
import { joinedPatterns, packPatterns, patternRows, X } from '../../src/logic/patterns.js';
import { NO_FAULT, plainResponses } from '../../src/logic/simulate/reference.js';
import { range } from '../sequences/support.js';
import { bistlab, folderWith, json, ROOT, refusal } from '../support/cli.js';
import { slow, some } from '../support/effort.js';
import { allPatterns, bench, benchmarkPath, randomNetlist, randomPatterns } from '../support/netlists.js';

const ADDER = join(ROOT, 'examples/logic/adder.bench');

const embed = (path, ...words) => ['logic', 'embed', '--netlist', path, ...words];

/** The indices of the patterns that show a fault, by the plain simulator. */
function testsOf(netlist, patterns, fault) {
  const [good, faulty] = [NO_FAULT, fault].map((each) => plainResponses(netlist, patterns, each, 'zero'));
  return range(patterns.count).filter((at) => good[at].some((bit, output) => bit + faulty[at][output] === 1));
}

function wideAnd(width) {
  const inputs = range(width).map((at) => `i${at}`);
  return `${inputs.map((name) => `INPUT(${name})\n`).join('')}OUTPUT(y)\ny = AND(${inputs})`;
}

test.for(
  some([
    ['adder', [], { start: '239', stop: '272', vectors: '34', detected: 98, total: 98, random: 0 }],
    ['adder', ['--random', '8'], { hard: 11, start: '29', stop: '31', vectors: '3', detected: 98, random: 8 }],
    ['c17', [], { start: '12', stop: '20' }],
    ['s27', ['--scan'], { start: '51', stop: '72' }],
    ['s298', ['--scan'], { start: '32766', stop: '69632', vectors: '36867', detected: 308, total: 308 }],
    ['s298', ['--scan', '--random', '256'], { hard: 6, start: '9726', stop: '17410' }],
    ['s1488', ['--scan'], { start: '8142', stop: '13196', vectors: '5055', detected: 1486, lfsrAlone: 2605 }],
    [
      's1488',
      ['--scan', '--random', 'auto'],
      { random: 2605, hard: 0, start: null, stop: null, vectors: '0', detected: 1486 },
    ],
  ]),
)('the window of %s %j is the shortest', ([name, words, expected], context) => {
  expect(json(embed(name === 'adder' ? ADDER : benchmarkPath(context, name), ...words))).toMatchObject({
    ...expected,
    exact: true,
  });
});

test('the written vectors are those of the LFSR and then the window, and detect every fault', (context) => {
  const s1488 = benchmarkPath(context, 's1488');
  const cwd = folderWith();
  const lines = (name) => readFileSync(join(cwd, name), 'utf8').trimEnd().split('\n');
  const result = json(embed(s1488, '--scan', '--random', '2000', '--out', 'all.txt'), { cwd });
  expect(result).toMatchObject({ hard: 6, start: '10966', stop: '13196' });
  expect(json(['logic', 'sim', s1488, '--scan', '--patterns', 'all.txt'], { cwd }).detected).toBe(1486);
  bistlab(['logic', 'sim', s1488, '--scan', '--generator', 'external-lfsr', '--count', '2000', '--out', 'lfsr.txt'], {
    cwd,
  });
  const window = range(2231).map((at) => `${2001 + at}: ${(10966 + at).toString(2)}`);
  expect(lines('all.txt')).toEqual([...lines('lfsr.txt'), ...window]);
});

test('the window of a random netlist is the one that trying every start gives', async () => {
  for (const seed of range(24)) {
    const inputs = 1 + (seed % 10);
    const random = [0, 3, 33][seed % 3];
    const netlist = randomNetlist(seed, { inputs, flipFlops: 0, gates: 4 + (seed % 9), outputs: 3 });
    const all = allPatterns(inputs);
    const before = generatedPatterns('external-lfsr', inputs, { count: random });
    const hard = [...faultList(netlist)]
      .filter((fault) => testsOf(netlist, before, fault).length === 0)
      .map((fault) => testsOf(netlist, all, fault))
      .filter((tests) => tests.length > 0);
    const stopOf = (start) =>
      Math.max(...hard.map((tests) => tests.find((at) => at >= start) ?? Number.POSITIVE_INFINITY));
    const windows = range(all.count).map((start) => [start, stopOf(start)]);
    const best = windows.reduce((one, other) => (other[1] - other[0] < one[1] - one[0] ? other : one));
    const { embedding, ...result } = await designWindowTest(netlist, { random });
    expect(result.hard, `seed ${seed}`).toBe(hard.length);
    expect(embedding && [embedding.start, embedding.stop], `seed ${seed}`).toEqual(
      hard.length > 0 ? best.map(BigInt) : undefined,
    );
  }
});

slow('the cube of a fault detects it, and has no bit that could be X', async () => {
  const netlist = randomNetlist(5, { inputs: 9, flipFlops: 0, gates: 25, outputs: 3 });
  for (const fault of faultList(netlist).slice(0, 40)) {
    const [cube] = (await faultCubes(netlist, Int32Array.of(fault), {})).cubes;
    if (!cube) continue;
    const freed = range(9).flatMap((input) => (cube[input] === X ? [] : [cube.with(input, X)]));
    expect(testsOf(netlist, packPatterns([cube, ...freed], 9), fault)).toEqual([0]);
  }
});

test('a wide netlist gets a cube for each hard fault', async () => {
  // Only the output stuck at 1 is easy. The others each have one test: all ones, or all ones but for one input.
  const result = await designWindowTest(bench(wideAnd(40)), { random: 'auto' });
  expect(result).toMatchObject({ method: 'fault-cubes', random: 1, hard: 41, lfsrAlone: undefined });
  expect(result.embedding).toMatchObject({ start: 2n ** 39n - 1n, stop: 2n ** 40n - 1n });
  expect(result.coverage).toMatchObject({ detected: 42, total: 42, isExact: false });
  expect(refusal(embed('-', '--out', 'all.txt'), { input: wideAnd(40), cwd: folderWith() })).toContain(
    'too many to list',
  );
});

test('patterns are joined at any place in a word', () => {
  for (const [first, second] of [
    [0, 5],
    [5, 0],
    [31, 2],
    [32, 32],
    [45, 70],
  ]) {
    const parts = [randomPatterns(1, 3, first), randomPatterns(2, 3, second)];
    expect(joinedPatterns(...parts)).toEqual(packPatterns(parts.flatMap(patternRows), 3));
  }
});

test('a random phase does not fit given cubes', () => {
  const words = ['logic', 'embed', '-', '--netlist', ADDER, '--random', '4'];
  expect(refusal(words, { input: '1xxxxxxx0' })).toContain('--random leaves some faults to the window');
});
