import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Random } from '../../src/base/random.js';
import { windowCounterFiles } from '../../src/emit/logic/window-counter.js';
import { counterPatterns } from '../../src/logic/bist/embed/counter.js';
import { embedCubes, nextMatch } from '../../src/logic/bist/embed/embed.js';
import { designWindowTest } from '../../src/logic/bist/embed/window-test.js';
import { packPatterns, parsePatterns } from '../../src/logic/patterns.js';
import { simulateFaults } from '../../src/logic/simulate/simulate.js';
import { range } from '../sequences/support.js';
import { bistlab, folderWith, json, ROOT, refusal } from '../support/cli.js';
import { isCleanHardware, passesInIcarus } from '../support/devices.js';
import { cases, some } from '../support/effort.js';
import { bench, benchmark } from '../support/netlists.js';
import { requireTools } from '../support/tools.js';
import { workbench } from '../support/verilog.js';

/** Of Voyiatzis et al.: the cubes, then start, stop, and the lengths as they are, filled with 0 and filled with 1. */
const SETS = [
  ['c17', '101xx x10xx 100xx 0111x x10x0 x00x0 xx011 xx101 x00x1', '15 24 9 20 14'],
  ['1', '0100xxxx1x xx11x11x0x 1xxx0xx111 xxxxx11110 0xx1x11x1x 1111xxxxx1', '319 961 642 931 704'],
  ['2', 'xxxx01001x xx1xx1100x 1xxx0x1111 x11xxx1110 0xx1x11x1x 1101xx1x10', '510 842 332 824 511'],
  ['3', 'x11x01001x xx1x11xx0x 1xxx0x1x11 011x11xx10 0101x11x1x 1101xx1x10', '383 842 459 666 638'],
  ['4', '011x01001x1x 1x1x11xx0xx0 1xxx0x1x11xx 011x11xx101x 0101x11x1x10 1101xx1x10x0', '1534 3368 1834 1982 2552'],
  ['5', '100101001x1x 1x1x1x1x0xx0 1xxx100111xx x111xx11101x x001x11x1x10 100xxx1x10x0', '2043 2720 677 2358 1708'],
  ['6', '1xx0111x0x1x 1xx01x1x0xx0 0x001x000x10 11x01x0010x1 1xx001x111x1 0x11x11x1xx0', '1222 3209 1987 3079 2609'],
  [
    '7',
    '1xx0111x0x1x010 1xx01x1x0xx011x 0x001x000x10xx1 11x01x0010x110x 1xx001x111x11xx 0x11x11x1xx0x11',
    '9783 25676 15893 24635 20867',
  ],
  [
    '8',
    '1xx0111x0x1x010 xxx0xx1x0xx0x11 0xx01x000x10xx1 11x0xx0010x1101 1xxx01x111x11xx 0x11x11x1xx0x11',
    '13879 24653 10774 24394 17864',
  ],
  [
    '9',
    'x0x0111x0x1x010 xx10x01x0x10x11 x0x01x0001x0x11 1x00x10x10x1101 xxxx01x111111xx 1x11x11x1xx0x11',
    '21943 25165 3222 22599 10688',
  ],
];
const C17 = SETS[0][1].split(' ');
const ADDER = join(ROOT, 'examples/logic/adder.bench');

const read = (cubes) => parsePatterns({ name: 'test.cubes', text: cubes.join('\n') });
const embed = (cubes) => embedCubes(read(cubes));
const figures = ({ start, stop, zeroFill, oneFill }) => [start, stop, stop - start, zeroFill, oneFill].join(' ');
const expand = (cube) =>
  cube.includes('x') ? ['0', '1'].flatMap((bit) => expand(cube.replace('x', bit))) : [Number.parseInt(cube, 2)];

/** The oracle: from each value of the expanded cubes, the window up to the first value that completes the set. */
function expandedWindows(cubes) {
  const sets = cubes.map(expand);
  const values = [...new Set(sets.flat())].sort((one, other) => one - other);
  const windows = values.map((start) => [
    start,
    Math.max(...sets.map((set) => set.find((at) => at >= start) ?? 1 / 0)),
  ]);
  const least = Math.min(...windows.map(([start, stop]) => stop - start));
  return { values, windows, shortest: windows.filter(([start, stop]) => stop - start === least) };
}

function randomCubes(random, width, count, free) {
  const cube = () => range(width).map(() => (random.fraction() < free ? 'x' : random.below(2)));
  return range(count).map(() => cube().join(''));
}

test.each(SETS)('set %s has its published window, and no other as short', async (_, cubes, expected) => {
  expect(figures(await embed(cubes.split(' ')))).toBe(expected);
  expect(expandedWindows(cubes.split(' ')).shortest).toEqual([expected.split(' ', 2).map(Number)]);
});

test('the short cube of set 9 is refused, and only one repair gives the published lengths', async () => {
  const [cubes, printed] = [SETS[9][1].split(' '), 'xxxx01x11111xx'];
  expect(() => read(cubes.with(4, printed))).toThrow(
    'test.cubes:5:1: this pattern has 14 values, but the first has 15',
  );
  const repairs = range(15).flatMap((at) =>
    [...'01x'].map((value) => printed.slice(0, at) + value + printed.slice(at)),
  );
  const fitting = [];
  for (const repair of new Set(repairs))
    if (figures(await embed(cubes.with(4, repair))).endsWith(' 3222 22599 10688')) fitting.push(repair);
  expect(fitting).toEqual([cubes[4]]);
});

test('of the 325 pairs of values for c17, the two pruning rules of the expanding method save 80 and 78', () => {
  const { values, windows } = expandedWindows(C17);
  const skipped = windows.filter(([, stop]) => stop < 1 / 0).map(([, stop]) => values.filter((at) => at > stop).length);
  const untried = values.length - skipped.length - 1;
  expect([values.length, (values.length * (values.length + 1)) / 2]).toEqual([25, 325]);
  expect(skipped.filter(Boolean)).toEqual([...Array(8).fill(8), ...Array(4).fill(4)]);
  expect((untried * (untried + 1)) / 2).toBe(78);
});

test('random sets get the first of the shortest windows that expansion finds', async () => {
  const random = new Random(1, Number(process.env.TEST_SEED ?? 0));
  let ties = 0;
  for (let round = 0; round < cases(3000); round++) {
    const cubes = randomCubes(random, 1 + random.below(8), 1 + random.below(9), random.fraction());
    const [{ start, stop, matches }, { shortest }] = [await embed(cubes), expandedWindows(cubes)];
    expect([start, stop].map(Number), cubes.join(' ')).toEqual(shortest[0]);
    expect(matches.map(Number)).toEqual(cubes.map((cube) => expand(cube).find((at) => at >= start)));
    if (shortest.length > 1) ties++;
  }
  expect(ties).toBeGreaterThan(100);
});

test('a cube has no match past its last value', () => {
  expect([2n, 3n, 6n, 7n].map((from) => nextMatch({ zeros: 1n, ones: 2n }, from, 3))).toEqual([2n, 6n, 6n, undefined]);
});

test('a window that repeats 2^300 times is found under the least prefix', async () => {
  const wide = C17.map((cube, at) => (at === 3 ? '1' : 'x') + 'x'.repeat(300) + cube);
  expect(await embed(wide)).toMatchObject({ start: 2n ** 305n + 15n, stop: 2n ** 305n + 24n });
});

test('a window may cross a carry through 200 bits', async () => {
  const cubes = [`x${'1'.repeat(200)}x`, `x${'0'.repeat(200)}x`];
  expect(await embed(cubes)).toMatchObject({ start: 2n ** 201n - 1n, stop: 2n ** 201n });
});

test('the patterns of a counter are its values, from any start', () => {
  for (const [start, count] of [
    [0n, 1],
    [5n, 32],
    [2n ** 69n - 45n, 100],
    [2n ** 70n - 64n, 64],
  ]) {
    const row = (at) => [...(start + BigInt(at)).toString(2).padStart(70, '0')].map(Number);
    expect(counterPatterns(start, count, 70)).toEqual(packPatterns(range(count).map(row), 70));
  }
});

test('the window detects all 34 faults of c17, and the cubes filled with 0 miss one', async (context) => {
  const [c17, options] = [benchmark(context, 'c17'), { uncollapsed: true }];
  const { coverage } = await designWindowTest(c17, { ...options, cubes: read(C17) });
  expect(coverage).toMatchObject({ total: 34, detected: 34, patterns: 10, isExact: true });
  const filled = await simulateFaults(c17, read(C17.map((cube) => cube.replaceAll('x', '0'))), options);
  expect(filled.undetected).toEqual([expect.stringMatching(/11->\D*19 ?\/1/)]);
});

test('of a window too long to simulate, the matching values give a lower bound', async () => {
  const inputs = range(80).map((at) => `i${at}`);
  const gate = bench(`${inputs.map((name) => `INPUT(${name})\n`).join('')}OUTPUT(y)\ny = AND(${inputs})`);
  // All ones find the output stuck at 0, and one zero finds it and that input stuck at 1.
  const { coverage } = await designWindowTest(gate, { cubes: read(['1'.repeat(80), '0'.padEnd(80, '1')]) });
  expect(coverage).toMatchObject({ isExact: false, patterns: 2, total: 82, detected: 3 });
});

test.for(
  some([
    ['the cubes of c17', C17],
    ['one cube of one bit', ['1']],
    ['a window that ends at the top', ['111', '000']],
    ['a window too long to count through', randomCubes(new Random(2), 70, 6, 0.5)],
  ]),
)('the counter for %s is clean and hits every cube', async ([, cubes], context) => {
  requireTools(context, 'iverilog', 'verilator', 'yosys');
  const files = windowCounterFiles(await embed(cubes));
  expect(passesInIcarus(files)).toContain('ok: it hits every cube');
  isCleanHardware(files);
});

test('a counter of 1,100 bits passes, and one that starts late or stops early fails', async (context) => {
  requireTools(context, 'iverilog');
  passesInIcarus(windowCounterFiles(await embed(randomCubes(new Random(3), 1100, 4, 0.9))));
  const embedding = await embed(C17);
  for (const wrong of [{ start: 16n }, { stop: 23n }]) {
    const files = [windowCounterFiles({ ...embedding, ...wrong })[0], windowCounterFiles(embedding)[1]];
    expect(workbench(files).simulate(files.map(({ name }) => name))).toMatch(/WRONG: it hits every cube.*FAIL/s);
  }
});

test('cubes come from standard input or from the file of logic atpg', () => {
  expect(json(['logic', 'embed', '-'], { input: C17.join('\r\n') })).toMatchObject({ start: '15', stop: '24' });
  const cwd = folderWith();
  bistlab(['logic', 'atpg', ADDER, '--cubes', '--out', 'adder.cubes'], { cwd });
  const fromFile = json(['logic', 'embed', 'adder.cubes', '--netlist', ADDER], { cwd });
  expect(fromFile).toMatchObject({ detected: fromFile.total, exact: true });
});

test.each([
  [['-'], ':2:1: this cube has 2 values, but the first has 3'],
  [['-', '--netlist', ADDER], 'but the circuit has 9 inputs'],
  [['-', '--min', '100'], '--min needs --netlist'],
  [['-', '--random', '4'], '--random needs --netlist'],
  [[], 'the cubes are missing'],
])('embed %j is refused', (words, message) => {
  expect(refusal(['logic', 'embed', ...words], { input: '1x0\n01\n' })).toContain(message);
});
