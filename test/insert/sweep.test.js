import { expect, it } from 'vitest';
import { Random } from '../../src/base/random.js';
import { cases, some } from '../support/effort.js';
import { requireTools } from '../support/tools.js';
import { arrayLeaf, comparison, parent, randomDesign, randomShape, STYLES } from './hierarchies.js';
import { fixture, insert, simulator } from './support.js';

const LIBRARY = [JSON.parse(fixture('spram_48x16.json'))];
const pathOf = ({ names }) => names.join('.');
const byPath = (one, other) => one.path.localeCompare(other.path);

async function check(design, random, options = {}) {
  const result = await insert(design.texts.join('\n'), {
    top: 'block_top',
    clock: 'clk',
    library: LIBRARY,
    ...options,
  });
  const tested = design.memories.filter((memory) => !options.exclude?.includes(pathOf(memory)));
  const expected = tested.map((memory) => ({
    path: pathOf(memory),
    module: memory.module,
    words: memory.words,
    bits: memory.bits,
  }));
  expect(result.memories.toSorted(byPath)).toEqual(expected.toSorted(byPath));
  expect(result.skipped.map(({ path }) => path)).toEqual(options.exclude ?? []);
  expect(result.equivalent, result.warnings.join('\n')).toBe(true);
  const { texts, printed } = comparison(design, tested, random);
  expect(simulator(result, [...texts, fixture('spram_48x16.v')])()).toBe(printed);
}

it.for(some(Object.keys(STYLES)))('tests an array with %s, and leaves it as it was', async (style, context) => {
  requireTools(context, 'iverilog');
  const random = new Random(Object.keys(STYLES).indexOf(style));
  const leaf = arrayLeaf('block_leaf', style, randomShape(random));
  await check(parent('block_top', [leaf], random), random, { testMask: true, testPorts: true });
});

const SEEDS = Array.from({ length: cases(25) }, (_, at) => 100 + at);

it.for(some(SEEDS))('tests every memory of the random hierarchy %i, and leaves it as it was', async (seed, context) => {
  requireTools(context, 'iverilog');
  const random = new Random(seed);
  const design = randomDesign(random);
  const sometimes = () => random.below(3) === 0;
  await check(design, random, {
    exclude: sometimes() ? [pathOf(design.memories[random.below(design.memories.length)])] : undefined,
    pipeline: sometimes() ? 1 + random.below(2) : 0,
    reset: sometimes() ? 'sync' : 'async',
    orders: [['counter', 'gray', 'lfsr'][random.below(3)]],
    testMask: sometimes(),
    testPorts: sometimes(),
    clear: sometimes(),
  });
});
