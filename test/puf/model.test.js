import { describe, expect, it } from 'vitest';
import { balancedShare, challengeNegating, generateChallenges, isBalanced } from '../../src/puf/challenges.js';
import { asymmetry } from '../../src/puf/delay-figures.js';
import { qualityOf } from '../../src/puf/metrics.js';
import { simulateReadings, USUAL_POPULATION } from '../../src/puf/population.js';
import { balancedDelays, DESIGNS, delayDifference, responseTo } from '../../src/puf/race.js';

const every = (stages) => Array.from({ length: 2 ** stages }, (_, at) => at.toString(2).padStart(stages, '0'));
const ONES = [1, 1, 1, 1];

/** The sign with which each stage's delay reaches the arbiter of a balanced design. */
const signs = (challenge) =>
  [...challenge].map((_, stage) =>
    delayDifference(balancedDelays([...challenge].map((_, at) => Number(at === stage))), challenge),
  );

describe('the recurrence', () => {
  it.each([
    ['classical', { straight: ONES, swapped: ONES }, '4 -2 0 2 2 0 2 0 4 -2 0 2 2 0 2 0', '10X11X1X10X11X1X'],
    ['balanced', balancedDelays(ONES), '4 -4 -2 2 0 0 2 -2 2 -2 0 0 2 -2 0 0', '1001XX1010XX10XX'],
  ])('gives the table of the %s design with unit delays', (_, delays, differences, responses) => {
    const found = every(4).map((challenge) => delayDifference(delays, challenge));
    expect(found.join(' ')).toBe(differences);
    expect(found.map((difference) => responseTo(difference)).join('')).toBe(responses);
  });

  it('negates a balanced stage when an odd number of swaps follow, its own included', () => {
    expect(signs('1001')).toEqual([1, -1, -1, -1]);
    for (const challenge of every(6))
      expect(signs(challenge)).toEqual(
        [...challenge].map((_, at) => (-1) ** challenge.slice(at).replaceAll('0', '').length),
      );
  });

  it('counts the edges of the band as metastable', () => {
    expect([-1.5, -1, 1, 1.5].map((difference) => responseTo(difference, 1)).join('')).toBe('0XX1');
  });
});

describe('challenges', () => {
  it('turns the six balanced sign patterns of four stages into challenges', () => {
    const found = ['0011', '0101', '0110', '1001', '1010', '1100'].map((marks) =>
      challengeNegating([...marks].map(Number)),
    );
    expect(found).toEqual(['0101', '1111', '1010', '1011', '1110', '0100']);
    expect(every(4).filter(isBalanced)).toEqual(found.sort());
    expect(generateChallenges('balanced', 4, 1).sort()).toEqual(found);
  });

  it('knows the balanced share, which is 13.995% and not 13.9% for 32 stages', () => {
    const shares = [8, 16, 24, 32, 40, 48, 56, 64].map((stages) => (100 * balancedShare(stages)).toFixed(1));
    expect(shares.join(' ')).toBe('27.3 19.6 16.1 14.0 12.5 11.5 10.6 9.9');
    expect((100 * balancedShare(32)).toFixed(3)).toBe('13.995');
    expect(balancedShare(7)).toBe(0);
  });

  it('shifts an LFSR once a challenge, through every state but zero', () => {
    expect(generateChallenges('lfsr', 6, 3).sort()).toEqual(every(6).slice(1));
    const long = generateChallenges('lfsr', 64, 1, 50);
    expect(long.slice(1).map((challenge) => challenge.slice(1))).toEqual(
      long.slice(0, -1).map((each) => each.slice(0, -1)),
    );
  });

  it('refuses more challenges than there are', () => {
    expect(() => generateChallenges('balanced', 4, 1, 7)).toThrow('4 stages have only 6 balanced challenges, not 7');
    expect(() => generateChallenges('balanced', 5, 1)).toThrow('an even number of stages');
  });
});

it('takes asymmetry as a root mean square, not as the root of a sum', () => {
  const classical = asymmetry([0.4434, 0.1082, 0.1289, 0.5406]);
  expect([classical.toFixed(4), (2 * classical).toFixed(4)]).toEqual(['0.3596', '0.7191']);
  expect(asymmetry([0.0188, -0.0003, 0.0134, 0.0242]).toFixed(4)).toBe('0.0167');
});

describe('a population', () => {
  const PLAIN = { ...USUAL_POPULATION, stages: 8, repeats: 1, variationNs: 1, biasNs: 0, biasSpreadNs: 0, noiseNs: 0 };
  const quality = async (design, settings, count) => {
    const population = { ...PLAIN, ...settings };
    const challenges = generateChallenges(design === 'one-line' ? 'balanced' : 'random', population.stages, 1, count);
    return qualityOf(await simulateReadings(design, population, challenges));
  };
  /** The variance of one stage's difference, in that of one part, with four buffers to a line. */
  const PARTS = { classical: 2, 'two-line': 8, 'one-line': 4 };

  /** Holds the mean over independent populations to four standard errors, which must themselves be small. */
  async function agrees(expected, figure) {
    const values = [];
    for (let seed = 1; seed <= 200; seed++) values.push(await figure(seed));
    const mean = values.reduce((sum, value) => sum + value) / values.length;
    const error = Math.hypot(...values.map((value) => value - mean)) / values.length;
    expect(Math.abs(mean - expected)).toBeLessThan(4 * error);
    expect(error).toBeLessThan(0.03 * expected);
  }

  // Two normal variables with correlation r differ in sign with chance acos(r) / pi.
  it.each(DESIGNS)('of the %s design is as stable as its noise allows', (design) => {
    const signal = 8 * PARTS[design];
    return agrees(
      Math.acos(signal / (signal + 9)) / Math.PI / 2,
      async (seed) => 1 - (await quality(design, { seed, repeats: 2, noiseNs: 3 }, 40)).stability,
    );
  });

  it.each(DESIGNS)('of the %s design is as alike as its common routing makes it', (design) =>
    agrees(
      Math.acos(4 / (4 + PARTS[design])) / Math.PI,
      async (seed) => (await quality(design, { seed, biasSpreadNs: 2 }, 40)).meanDistance,
    ),
  );

  it.each(DESIGNS)('of the %s design is metastable 68.27 times in 100 with a band of one deviation', (design) =>
    agrees(
      0.6827,
      async (seed) => (await quality(design, { seed, bandNs: Math.sqrt(8 * PARTS[design]) }, 40)).metastable / 400,
    ),
  );

  it('of the classical design has the asymmetry of its last stage', () =>
    agrees(2 ** 2 + 1, async (seed) => (await quality('classical', { seed, stages: 4, biasNs: 2 })).asymmetryNs ** 2));

  it.each(['two-line', 'one-line'])(
    'of the %s design is exactly even over all challenges, whatever the bias',
    async (design) => {
      const { uniformity, asymmetryNs, stability } = await quality(design, { biasNs: 5, biasSpreadNs: 3, repeats: 2 });
      expect([uniformity, stability]).toEqual([1, 1]);
      expect(asymmetryNs).toBeCloseTo(0, 8);
    },
  );

  it('of flawless one-line chips ties in every race, and is given no uniformity or uniqueness', async () => {
    const found = await quality('one-line', { variationNs: 0, bufferDelayNs: 0.0333, repeats: 2 });
    expect(found).toMatchObject({ metastable: 1400, stability: 0, uniformity: null, uniqueness: null });
  });

  it('of the one-line design refuses an unbalanced challenge', () =>
    expect(simulateReadings('one-line', { ...PLAIN, stages: 4 }, ['0101', '0001'])).rejects.toThrow(
      /^0001: .* every chip answers 0/,
    ));
});
