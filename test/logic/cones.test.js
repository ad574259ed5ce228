import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Random } from '../../src/base/random.js';
import { inputPatterns, isSourceAlone, valuesSeen } from '../../src/logic/bist/cones/generators.js';
import { maximalCones, outputCones, sharedSignals } from '../../src/logic/bist/cones/inputs.js';
import { planCones } from '../../src/logic/bist/cones/plan.js';
import { generatedPatterns } from '../../src/logic/generators.js';
import { firstOutput } from '../../src/logic/netlist/netlist.js';
import { packPatterns, patternRows } from '../../src/logic/patterns.js';
import { simulateFaults } from '../../src/logic/simulate/simulate.js';
import { range } from '../sequences/support.js';
import { bistlab, folderWith, json, ROOT, refusal } from '../support/cli.js';
import { slow } from '../support/effort.js';
import { allPatterns, benchmark, randomNetlist } from '../support/netlists.js';

const ADDER = join(ROOT, 'examples/logic/adder.bench');
const named = (cones) => cones.map((inputs) => ({ name: inputs.join(), size: inputs.length, inputs }));
const ascending = (inputs) => [...new Set(inputs)].sort((one, other) => one - other);

test('a cone holds the inputs that a walk back from its output reaches', () => {
  for (const seed of range(20)) {
    const netlist = randomNetlist(seed, { inputs: 70, gates: 40 });
    const { firstPin, drivers } = netlist;
    const walk = (node) =>
      node < 70 ? [node] : ascending([...drivers.subarray(firstPin[node], firstPin[node + 1])].flatMap(walk));
    for (const [output, { size, inputs }] of outputCones(netlist).entries()) {
      const reached = walk(firstOutput(netlist) + output);
      expect(size).toBe(reached.length);
      if (size <= 32) expect(inputs).toEqual(reached);
    }
  }
});

test('cones that lie in others are dropped', () => {
  expect(maximalCones([[1], [], [0, 1], [0, 1, 2], [2, 3], [2, 3]], 4)).toEqual([
    [0, 1, 2],
    [2, 3],
  ]);
});

test('a ring of pairs takes two signals if it is even, and three if it is odd', () => {
  const ring = (size) => range(size).map((at) => ascending([at, (at + 1) % size]));
  expect([8, 9].map((size) => sharedSignals(ring(size), size).signals)).toEqual([2, 3]);
});

test('values are counted without the padding of the last word', () => {
  expect(
    valuesSeen(
      packPatterns(
        [
          [0, 1, 1],
          [1, 0, 1],
          [0, 0, 1],
        ],
        3,
      ),
      [0, 2],
    ),
  ).toBe(2);
});

slow('every generator gives random cones all their values, and logic sim makes those that it is said to', async () => {
  const random = new Random(1, Number(process.env.TEST_SEED ?? 0));
  const names = new Set();
  for (let round = 0; round < 60; round++) {
    const [width, size] = [1 + random.below(9), 1 + random.below(4)];
    const cones = range(1 + random.below(20)).map(() => ascending(range(size).map(() => random.below(width))));
    const { generators, maximal } = await planCones(named(cones), width);
    expect(generators[0].count).toBe(Math.min(...generators.map(({ count }) => count)));
    for (const generator of generators) {
      const rows = patternRows(inputPatterns(generator));
      const seen = (cone) => new Set(rows.map((row) => cone.map((input) => row[input]).join(''))).size;
      expect(cones.map(seen), generator.name).toEqual(cones.map(({ length }) => 2 ** length));
      expect(generator.verified).toBe(maximal);
      if (isSourceAlone(generator)) expect(patternRows(generatedPatterns(generator.source, width))).toEqual(rows);
      names.add(generator.name);
    }
  }
  expect([...names]).toEqual(expect.arrayContaining(['chain', 'longer-chain', 'reed-solomon', 'shared-cyclic']));
});

test('exhausting the cones detects what exhausting the circuit does', async () => {
  for (const seed of range(10)) {
    const netlist = randomNetlist(seed, { inputs: 10, gates: 12 });
    const { undetected } = await simulateFaults(netlist, allPatterns(10));
    for (const generator of (await planCones(outputCones(netlist), 10)).generators)
      expect((await simulateFaults(netlist, inputPatterns(generator))).undetected).toEqual(undetected);
  }
});

test('inputs 1 and 7 of c17 share a signal, which halves its test', async (context) => {
  const { generators } = await planCones(outputCones(benchmark(context, 'c17')), 5);
  const { count, wiring } = generators.find(({ name }) => name === 'shared-counter');
  expect([generators[0].count, count, wiring[0]]).toEqual([16, 16, wiring[4]]);
});

test('a generator too long to make is offered unverified, and a wider cone is named', async () => {
  const { generators, tooWide } = await planCones(named([range(30), range(31)]), 31, { widest: 30 });
  expect([generators[0].count, generators[0].verified, tooWide[0].size]).toEqual([2 ** 30, 0, 31]);
});

test('logic sim agrees on the written patterns and takes the generator, with wide cones left out', () => {
  const cwd = folderWith();
  const result = json(['logic', 'cones', ADDER, '--widest', '5', '--out', 'cones.test'], { cwd });
  expect(result).toMatchObject({ tooWide: ['c4', 's3', 's2'], patterns: 32 });
  const { detected, undetected } = result;
  expect(json(['logic', 'sim', ADDER, '--patterns', 'cones.test'], { cwd })).toMatchObject({ detected, undetected });
  expect(json(['logic', 'sim', ADDER, '--generator', result.chain.generator]).patterns).toBe(31);
});

test('a polynomial has not passed where there is no cone to check', () => {
  const cwd = folderWith({ 'c.blif': '.inputs a\n.outputs y\n.names y\n1\n' });
  expect(bistlab(['logic', 'cones', 'c.blif', '--polynomial', '1+x+x^4'], { cwd }).status).toBe(1);
});

test('a polynomial that fails a cone ends with status 1, and gives no generator', () => {
  const { chain, generators } = json(['logic', 'cones', '--cone', '5,1,4', '--polynomial', '1+x^3+x^4'], { status: 1 });
  expect(chain.failed).toEqual([{ name: '{1,4,5}', size: 3, rank: 2 }]);
  expect(generators.map(({ name }) => name)).not.toContain('chain');
});

test.each([
  [[], 'either a netlist or cones'],
  [['--cone', '1,4,4'], 'stage 4 twice'],
  [['--cone', '1,4', '--stages', '3'], 'the chain has 3 stages'],
  [['--cone', '1,4', '--polynomial', '1+x^2+x^4'], 'not primitive'],
  [[ADDER, '--widest', '2', '--min', '100'], 'no generator was found'],
])('cones %j is refused', (words, message) => {
  expect(refusal(['logic', 'cones', ...words])).toContain(message);
});
