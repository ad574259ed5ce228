import { describe, expect, it } from 'vitest';
import { choices, gateCost } from '../../src/logic/bist/monitor/cost.js';
import { decimalRatio } from '../../src/logic/bist/monitor/fixed-point.js';
import {
  completionLatency,
  faultLatencies,
  intermittentTest,
  transientCoverage,
} from '../../src/logic/bist/monitor/latency.js';
import { monitorOf } from '../../src/logic/bist/monitor/monitor.js';
import { chainDistribution, meanWait, waitDeviation, waitQuantiles } from '../../src/logic/bist/monitor/waiting.js';
import { some } from '../support/effort.js';

const single = (inputs, count) => monitorOf(inputs, 16, { scheme: 'single', count });
const stored = (inputs, count, slices) => monitorOf(inputs, 6, { scheme: 'stored', count, slices });
const quantiles = (collection, ...levels) => waitQuantiles(collection, levels.map(decimalRatio));
const cyclesOf = (latency) => latency.quantiles.map(({ cycles }) => Number(cycles));

/** Steps the chance of each number of hits, a cycle at a time. */
function steppedQuantiles({ inputs, groups, size }, levels) {
  const last = Number(groups) * size;
  const chances = new Float64Array(last + 1).fill(1, 0, 1);
  let cycle = 0;
  return levels.map((level) => {
    for (; chances[last] < level; cycle++) {
      for (let hits = last - 1; hits >= 0; hits--) {
        const moved = (chances[hits] * (size - (hits % size))) / 2 ** inputs;
        chances[hits + 1] += moved;
        chances[hits] -= moved;
      }
    }
    return BigInt(cycle);
  });
}

describe('quantiles', () => {
  it.each(
    some([
      [1, 1, 1],
      [1, 1, 2],
      [5, 4, 8],
      [6, 8, 8],
      [6, 1, 64],
      [7, 41, 1],
      [7, 1, 41],
      [2, 30, 4],
      [9, 1, 512],
      [9, 1, 300],
    ]),
  )('agree with plain stepping for %i inputs and %i groups of %i', (inputs, groups, size) => {
    const [collection, levels] = [{ inputs, groups: BigInt(groups), size }, [1e-6, 0.1, 0.5, 0.9, 0.999999]];
    expect(quantiles(collection, ...levels)).toEqual(steppedQuantiles(collection, levels));
  });

  it('take a chance that equals the confidence as enough', () => {
    // By symmetry, 2r - 1 tosses of a coin bring r heads half the time.
    for (const hits of [3n, 1000n])
      expect(quantiles({ inputs: 1, groups: hits, size: 1 }, 0.5)).toEqual([2n * hits - 1n]);
  });

  it('come out alike from the chain and from the transform at 64 inputs', () => {
    const chances = Array.from({ length: 48 }, (_, hit) => [BigInt(16 - (hit % 16)), 2n ** 64n]);
    expect(quantiles({ inputs: 64, groups: 3n, size: 16 }, 0.9)).toEqual([
      chainDistribution(chances, [[9n, 10n]]).quantile([9n, 10n]),
    ]);
  });

  // From mpmath at 75 digits: the beta integral, the alternating sum, and the quotient of logarithms.
  it('are right to the last digit far past 2^53', () => {
    expect(quantiles(single(32), 0.99)).toEqual([18447398888739449288n]);
    expect(quantiles(single(64), 0.99)).toEqual([340282367105250730919724071722611776851n]);
    expect(quantiles(stored(64, 12), 0.99)).toEqual([130703936795994457116n]);
    expect(quantiles(stored(64, 5000), 0.99)).toEqual([241972277055211502649n]);
    const { detection } = faultLatencies(stored(64, 12), { detecting: 3 }, undefined, { confidences: [0.99] });
    expect(detection.quantiles[0].cycles).toBe(28316798612266579345n);
  });
});

describe('single vectors', () => {
  const approximation = (size, z) =>
    (size * (z * Math.sqrt(1 - 1 / size) + Math.sqrt(z * z * (1 - 1 / size) + 4 * size - 2)) ** 2) / 4;

  it.each([
    [10, [1090762, 1103024, 1126270], [1090891, 1103330, 1127044], 1048576n, 1048064],
    [12, [17113991, 17210668, 17392996], [17114557, 17211892, 17395982], 16777216n, 16775168],
    [14, [271126466, 271894148, 273338093], [271129177, 271899147, 273349519], 268435456n, 268427264],
  ])(
    'have exact quantiles, under the published normal ones, at %i inputs',
    (inputs, exact, published, mean, average) => {
      const latency = completionLatency(single(inputs), { confidences: [0.5, 0.9, 0.95, 0.99] });
      const [median, ...rest] = cyclesOf(latency);
      expect([latency.meanCycles, rest]).toEqual([mean, exact]);
      for (const [at, z] of [1.282, 1.645, 2.326].entries()) {
        expect(Math.abs(approximation(2 ** inputs, z) - published[at])).toBeLessThan(20);
        expect(rest[at]).toBeLessThan(published[at]);
      }
      // The published average is nearer to the median.
      expect(Math.abs(average - median)).toBeLessThan(Math.abs(average - latency.mean));
    },
  );

  it('spread by 3.1% at 10 inputs, and the worked example is a little past 99%', () => {
    expect(Math.round(waitDeviation(single(10)))).toBe(32752);
    expect(Math.round(approximation(1024, 2.33))).toBe(1127185);
    const [below, above] = quantiles(single(10), 0.99, 0.991);
    expect([below < 1127185n, above > 1127185n]).toEqual([true, true]);
  });

  it('cost 17n + 12m, and a shorter test takes its share of the time', () => {
    expect([gateCost(single(10)), meanWait(single(10, 100))]).toEqual([362, 102400]);
  });
});

describe('windows', () => {
  const rows = (inputs) => choices(monitorOf(inputs, 16), 1e8).filter(({ size }) => size >= 64);
  const column = (inputs, pick) => rows(inputs).map((row) => Number(pick(row).toFixed(2)));

  it('of 8 among 32 have the known mean and deviation', () => {
    const monitor = monitorOf(5, 2, { window: 8 });
    expect([meanWait(monitor).toFixed(3), waitDeviation(monitor).toFixed(2)]).toEqual(['347.886', '76.87']);
  });

  it('give the seconds and the costs of the ROM case study', () => {
    expect([14, 16, 18].map((inputs) => column(inputs, (row) => row.meanSeconds))).toEqual([
      [0.2, 0.11, 0.06, 0.04, 0.02],
      [3.18, 1.82, 1.03, 0.57, 0.31],
      [50.94, 29.17, 16.44, 9.15, 5.04],
    ]);
    expect(column(16, (row) => row.gates)).toEqual([785, 1008, 1455, 2350, 4141]);
    expect(column(16, (row) => row.squareArray.percentOfRom)).toEqual([0.34, 0.49, 0.79, 1.4, 2.58]);
    expect(column(14, (row) => row.percentOfRom)).toEqual([1.15, 1.49, 2.17, 3.54, 6.27]);
    const [{ gates, squareArray, flipFlopTags }] = rows(16);
    expect([gates, squareArray.gates, flipFlopTags.gates]).toEqual([785, 888, 1104]);
  });
});

describe('stored tests', () => {
  const timing = { confidences: [0.5, 0.7, 0.9], hertz: 1e7 };
  const latencies = (exposing, detecting = 3) =>
    faultLatencies(stored(14, 12), { detecting, exposing }, undefined, timing);

  it('complete in the known times', () => {
    expect(choices(stored(14, 12)).map(({ meanCycles }) => meanCycles)).toEqual([50843n, 101686n, 152529n, 203372n]);
    expect(Math.round(waitDeviation(stored(14, 12)))).toBe(20495);
    expect(quantiles(stored(14, 12), 0.5, 0.9, 0.99)).toEqual([47189n, 77653n, 116085n]);
    expect([meanWait(stored(4, 5)).toFixed(3), quantiles(stored(4, 5), 0.5, 0.9, 0.99)]).toEqual([
      '36.533',
      [33n, 61n, 97n],
    ]);
  });

  it.each([
    [6, [1893, 974, 288], [1893, 5601, 12287]],
    [12, [947, 487, 144], [2839, 6088, 12431]],
    [24, [473, 244, 72], [3313, 6331, 12503]],
  ])('detect a fault that %i vectors expose in the known times', (exposing, manifest, gaps) => {
    const { detection, manifestation, error } = latencies(exposing);
    expect([detection, manifestation, error].map(cyclesOf)).toEqual([[3786, 6575, 12575], manifest, gaps]);
  });

  it('never detect a fault that no test does', () => {
    expect(latencies(6, 0)).toMatchObject({ detection: null, manifestation: { meanCycles: 2731n } });
  });

  it('cover the known share of transient faults', () => {
    const shares = (exposing, field, shape = 'uniform') =>
      transientCoverage(latencies(exposing), { shape, seconds: 0.02 }, timing).map((row) =>
        (100 * row[field]).toFixed(2),
      );
    expect(shares(6, 'coverage')).toEqual(['98.11', '96.71', '93.71']);
    expect(shares(6, 'errorSecure')).toEqual(['99.05', '97.20', '93.86']);
    expect(shares(24, 'errorSecure')).toEqual(['98.34', '96.83', '93.75']);
    expect(shares(6, 'coverage', 'exponential')[2]).toBe((100 * Math.exp(-1.2575 / 20)).toFixed(2));
  });

  it('need 15,346 passes for the intermittent example, in less time than was published', () => {
    const fault = { active: 0.0006, prior: 1e-4, escape: 1e-8 };
    const { passes, oneTest, rounds } = intermittentTest(stored(14, 12), fault, { confidences: [0.99], hertz: 1e7 });
    expect([passes, cyclesOf(oneTest), oneTest.quantiles[0].seconds.toFixed(2)]).toEqual([15346, [256174433], '25.62']);
    expect((275424870 - oneTest.mean) / oneTest.deviation).toBeGreaterThan(11);
    expect(Math.round(rounds.mean / passes)).toBe(50843);
    expect(intermittentTest(stored(4, 2), { active: 0.5, prior: 0.5, escape: 0.0625 }, timing).passes).toBe(4);
  });
});
