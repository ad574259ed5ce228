import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Random } from '../../src/base/random.js';
import { faultList, faultName } from '../../src/logic/netlist/faults.js';
import { patternRows } from '../../src/logic/patterns.js';
import { CombinationalSimulator } from '../../src/logic/simulate/combinational.js';
import { PlainCircuit, plainResponses } from '../../src/logic/simulate/reference.js';
import { cuttingBounds } from '../../src/logic/testability/bounds.js';
import { GateEstimate } from '../../src/logic/testability/estimate.js';
import { testLength } from '../../src/logic/testability/lengths.js';
import { testability } from '../../src/logic/testability/testability.js';
import { testabilityReport } from '../../src/report/logic/testability.js';
import { renderText } from '../../src/report/render/document.js';
import { folderWith, json, ROOT, refusal } from '../support/cli.js';
import { slow, some } from '../support/effort.js';
import { allPatterns, bench, benchmark, randomNetlist } from '../support/netlists.js';

const names = (count, prefix = 'x') => Array.from({ length: count }, (_, at) => `${prefix}${at + 1}`);
const circuit = (inputs, outputs, gates) =>
  bench([...inputs.map((name) => `INPUT(${name})`), ...outputs.map((name) => `OUTPUT(${name})`), gates].join('\n'));
const gate = (kind, width) => circuit(names(width), ['y'], `y = ${kind}(${names(width)})`);
const analyse = (netlist, options) => testability(netlist, { optimise: false, patterns: 1000, ...options });
const signal = ({ signals }, name) => signals.find(({ net }) => net === name);
const fault = ({ faults }, name) => faults.find((each) => each.fault === name);

function randomWeights(seed, count) {
  const random = new Random(seed);
  return Array.from({ length: count }, () => (32 + random.below(192)) / 256);
}

/** The probabilities by the plain simulator, one pattern at a time. */
function enumerated(netlist, weights) {
  const patterns = allPatterns(netlist.inputs);
  const rows = patternRows(patterns);
  const chances = rows.map((row) => row.reduce((all, bit, at) => all * (bit ? weights[at] : 1 - weights[at]), 1));
  const sum = (holds) => chances.reduce((total, chance, at) => total + (holds(at) ? chance : 0), 0);
  const [plain, good] = [new PlainCircuit(netlist), plainResponses(netlist, patterns)];
  const values = rows.map((row) => plain.step(row) && plain.values.slice());
  return {
    signal: (net) => sum((at) => values[at][net]),
    detection(each) {
      const faulty = plainResponses(netlist, patterns, each);
      return sum((at) => faulty[at].some((value, output) => value !== good[at][output]));
    },
  };
}

describe('probabilities', () => {
  const majority = circuit(names(3), ['f'], 'b = AND(x1, x2)\na = OR(x1, x2)\nc = AND(a, x3)\nf = OR(c, b)');

  test('a majority is a half, bounded by 0.25 and 0.625, and estimated as 0.53125', async () => {
    const expected = { method: 'exact', probability: 0.5, atLeast: 0.25, atMost: 0.625, estimate: 0.53125 };
    expect(signal(await analyse(majority), 'f')).toMatchObject(expected);
  });

  test.each([0.1, 0.3, 0.9])('a majority follows its polynomials at %f', async (p) => {
    const { probability, atLeast, atMost } = signal(await analyse(majority, { weights: [p, p, p] }), 'f');
    expect(probability).toBeCloseTo(3 * p ** 2 - 2 * p ** 3, 12);
    expect(atLeast).toBeCloseTo(p ** 2, 12);
    expect(atMost).toBeCloseTo(p + p ** 2 - p ** 3, 12);
  });

  test('the faults of one gate have their closed forms', async () => {
    const [p, q] = [0.3, 0.7];
    const forms = { AND: [p ** 4, q * p ** 3, p ** 4, 1 - p ** 4], OR: [p * q ** 3, q ** 4, 1 - q ** 4, q ** 4] };
    for (const [kind, expected] of Object.entries(forms)) {
      const result = await analyse(gate(kind, 4), { weights: [p, p, p, p], uncollapsed: true });
      for (const [at, name] of ['x1 /0', 'x1 /1', 'y /0', 'y /1'].entries())
        expect(fault(result, name).probability).toBeCloseTo(expected[at], 12);
    }
  });

  slow('exact values and bounds agree with the plain simulator on random circuits', async () => {
    for (let seed = 0; seed < 30; seed++) {
      const inputs = seed === 0 ? 10 : 1 + (seed % 6);
      const [netlist, weights] = [randomNetlist(seed, { inputs, gates: 6 + seed }), randomWeights(seed, inputs)];
      const [result, truth] = [await analyse(netlist, { weights, uncollapsed: true }), enumerated(netlist, weights)];
      for (const [net, { method, probability, atLeast, atMost }] of result.signals.entries()) {
        expect([method, probability]).toEqual(['exact', expect.closeTo(truth.signal(net), 12)]);
        expect(atLeast - 1e-12 <= probability && probability <= atMost + 1e-12).toBe(true);
      }
      for (const each of faultList(netlist, false)) {
        const { method, probability } = fault(result, faultName(netlist, each));
        expect([method, probability]).toEqual(['exact', expect.closeTo(truth.detection(each), 12)]);
      }
    }
  });

  test('bounds hold where a cone is too large to be looked at whole', () => {
    const [netlist, weights] = [randomNetlist(1, { gates: 600 }), randomWeights(1, 6)];
    const [{ low, high }, truth] = [
      cuttingBounds(netlist, new GateEstimate(netlist, weights)),
      enumerated(netlist, weights),
    ];
    expect(
      low.filter((each, net) => each > truth.signal(net) + 1e-12 || high[net] < truth.signal(net) - 1e-12),
    ).toHaveLength(0);
  });

  test('a wide tree is exact, however rare its faults', async () => {
    const result = await analyse(gate('OR', 80));
    expect(fault(result, 'y /1')).toMatchObject({ method: 'exact', probability: 2 ** -80 });
    expect(result.lengths.hardest / 2 ** 80).toBeCloseTo(Math.log(100), 9);
  });

  test('a probability that underflows is no proof of redundancy', async () => {
    expect((await analyse(gate('AND', 1100))).lengths).toMatchObject({ redundant: 0, undetected: 1101, all: null });
  });

  test('in a wide circuit, small cones are exact, the common is measured, and the rare has no length', async () => {
    const wide = names(40);
    const gates = `rare = AND(${wide})\nodd = XOR(${wide})\nn = NOT(x1)\nnever = AND(n, odd, x1)\nc = AND(a, b)\nd = OR(a, c)`;
    const weights = [0.75, ...Array(41).fill(0.5)];
    const result = await analyse(circuit([...wide, 'a', 'b'], ['rare', 'never', 'd'], gates), {
      weights,
      patterns: 5001,
    });
    expect(fault(result, 'd /1')).toMatchObject({ method: 'exact', probability: 0.5, length: 7 });
    expect(fault(result, 'b /1')).toMatchObject({ method: 'exact', probability: 0, length: null });
    expect(fault(result, 'n /1')).toMatchObject({ method: 'measured', probability: expect.closeTo(0.375, 1) });
    expect(fault(result, 'never /1')).toMatchObject({ method: 'measured', hits: 5001, trials: 5001 });
    expect(fault(result, 'rare /0')).toMatchObject({ method: 'estimated', probability: 0.75 * 2 ** -39, length: null });
    expect(fault(result, 'never /0')).toMatchObject({ method: 'estimated', probability: null, hits: 0, length: null });
    expect(result.lengths).toMatchObject({ hardest: null, all: null, exact: false });
    const text = [...renderText(testabilityReport(result, true))].join('\n');
    expect(text).toMatch(/rare \/0 +~1.36e-12 +estimated, never in 5,001 +unknown/);
    expect(text).toMatch(/For all faults +unknown/);
  });

  slow('a chain of 100,000 gates needs no deep stack', async () => {
    const chain = Array.from({ length: 100_000 }, (_, at) => `n${at + 1} = NOT(n${at})`).join('\n');
    const result = await analyse(circuit(['a', 'b'], ['y'], `n0 = AND(a, b)\n${chain}\ny = XOR(n100000, a)`));
    expect(signal(result, 'y')).toMatchObject({ method: 'exact', probability: 0.25 });
  });
});

describe('lengths and weights', () => {
  test('a length that just reaches the confidence is not rounded up', () => {
    expect([testLength(0.5, 0.875), testLength(0.9, 0.99), testLength(1, 0.99)]).toEqual([3, 2, 1]);
  });

  test.each([
    ['AND', 8, 1177, 7 / 8, 92],
    ['OR', 8, 1177, 1 / 8, 92],
    ['AND', 10, 4714, 0.9, 117],
  ])('%s of %i needs %i patterns, and at %f only %i', async (kind, width, before, weight, after) => {
    const { lengths, optimised } = await analyse(gate(kind, width), { optimise: true });
    expect([lengths.hardest, optimised.lengths.hardest]).toEqual([before, after]);
    for (const each of optimised.weights) expect(Math.abs(each - weight)).toBeLessThan(1 / 256);
    expect((await analyse(gate(kind, width), { weights: Array(width).fill(weight) })).lengths.hardest).toBe(after);
  });

  test('a half is best for an OR of two', async () => {
    expect((await analyse(gate('OR', 2), { optimise: true })).optimised).toBeNull();
  });

  test('the length for all faults, the resistant faults and the coverage follow from the probabilities', async () => {
    const { lengths, resistant, coverage } = await analyse(gate('AND', 8), { threshold: 0.004 });
    expect([lengths.all, resistant]).toEqual([Math.ceil(Math.log(0.01 / 9) / Math.log(255 / 256)), 9]);
    expect(coverage[1]).toMatchObject({ patterns: 100, expected: expect.closeTo(10 - 9 * (255 / 256) ** 100, 9) });
  });

  test('the slopes are those of the estimate', () => {
    for (let seed = 0; seed < 20; seed++) {
      const [netlist, weights] = [randomNetlist(seed), randomWeights(seed, 6)];
      const estimate = new GateEstimate(netlist, weights);
      const faults = faultList(netlist).filter((each) => estimate.detection(each) > 0);
      const slopes = estimate.slopes(faults, new Float64Array(faults.length).fill(1));
      const moved = (input, by) => {
        estimate.weigh(weights.map((weight, at) => weight + (at === input ? by * weight * (1 - weight) : 0)));
        return faults.reduce((sum, each) => sum + Math.log(estimate.detection(each)), 0);
      };
      for (let at = 0; at < 6; at++) expect(slopes[at]).toBeCloseTo((moved(at, 1e-5) - moved(at, -1e-5)) / 2e-5, 4);
    }
  });

  test.for(
    some([
      ['c2670', 117],
      ['c7552', 131],
    ]),
  )('on %s the weights leave a fifth of the misses, or fewer', async ([name, redundant], context) => {
    const netlist = benchmark(context, name);
    const { optimised } = await testability(netlist, { patterns: 2 ** 16 });
    const missed = (weights) =>
      new CombinationalSimulator(netlist)
        .firstDetections(faultList(netlist), { width: netlist.inputs, count: 10_000, seed: 77, weights })
        .filter((first) => first < 0).length - redundant;
    expect(missed(optimised.weights)).toBeLessThan(missed() / 5);
  });

  test('an aborted analysis stops', async () => {
    await expect(testability(gate('AND', 8), { signal: AbortSignal.abort() })).rejects.toThrow(/abort/);
  });
});

describe('the command', () => {
  const words = ['logic', 'testability', join(ROOT, 'examples/logic/resistant.bench')];

  test('written weights can be given back', () => {
    const file = join(folderWith(), 'weights.txt');
    expect(json([...words, '--out', file]).lengths.hardest).toBe(1177);
    expect(readFileSync(file, 'utf8')).toBe(
      names(8)
        .map((name) => `${name} 0.875\n`)
        .join(''),
    );
    expect(json([...words, '--weights', file])).toMatchObject({ lengths: { hardest: 92 }, optimised: null });
  });

  test('options that do not fit are refused', () => {
    expect(refusal([...words, '--no-optimise', '--out', join(folderWith(), 'w')])).toContain('--no-optimise');
    expect(refusal([...words, '--confidence', '1'])).toContain('below 1');
  });
});
