import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { coverage, faultSet, parseMarch } from '../../../src/index.js';
import { judge } from '../../../src/memory/coverage/reference.js';
import { fromTokens } from '../../../src/memory/coverage/tokens.js';
import { Prover } from '../../../src/memory/generate/exact/prover.js';
import { plan } from '../../../src/memory/generate/plan.js';
import { faults, marchTests, primitiveFaults, rules } from '../../support/arbitraries.js';
import { cases, slow } from '../../support/effort.js';
import { allTests } from './all-tests.js';

const USUAL = { any: 'both', start: 'unknown' };

/** Runs the prover alone until its bound reaches `goal`, or it finds a test. */
async function prove(list, options, goal) {
  const { scorer, targets } = await plan(list, options, {});
  const prover = new Prover(scorer, targets);
  prover.advance(Number.POSITIVE_INFINITY, goal);
  return { bound: prover.bound, found: prover.found && fromTokens(prover.found), targets };
}

/** The faults that a test detects in every placement. */
function detectedBy(test, list, options) {
  const missed = new Set(coverage(test, list, options).missed.map(({ fault }) => fault));
  return list.filter(({ name }) => !missed.has(name));
}

/** Checks that the prover stops at or below the length of a test, with a test of its own, on all that the test detects. */
async function expectToMatch(test, list, options) {
  const detected = detectedBy(test, list, options);
  if (detected.length === 0) return false;
  const { bound, found, targets } = await prove(detected, options, test.length + 1);
  expect(bound).toBeLessThanOrEqual(test.length);
  expect(found.length).toBe(bound);
  expect(targets.filter((placed) => !judge(found, placed, options).detected)).toEqual([]);
  return bound === test.length;
}

describe('the exact search', () => {
  slow('stops at the length that trying every test with the reference engine gives', async () => {
    const LONGEST = 5;
    const tests = [2, 3, 4, LONGEST].flatMap((length) => [...allTests(length, false)]);
    const fault = primitiveFaults({ links: 2, depth: 2, cells: 3 }).filter(({ name }) => !name.includes('T'));
    const optima = new Set();
    const property = fc.asyncProperty(fc.array(fault, { minLength: 1, maxLength: 2 }), rules, async (list, options) => {
      const { bound, targets } = await prove(list, options, LONGEST + 1);
      fc.pre(targets.length > 0);
      const shortest = tests.find((test) => targets.every((placed) => judge(test, placed, options).detected));
      expect(Math.min(bound, LONGEST + 1)).toBe(shortest?.length ?? LONGEST + 1);
      optima.add(shortest?.length);
    });
    await fc.assert(property, { numRuns: cases(150) });
    expect(optima.size).toBeGreaterThan(2);
  });

  it('matches a random test on the faults that it detects', async () => {
    const sets = fc.subarray(['classic', 'static', 'linked', 'dynamic', 'DRF', 'SOF'], { minLength: 1 });
    const more = fc.array(faults({ cells: 3 }), { maxLength: 30 });
    const tests = marchTests({ elements: 5, operations: 3 }).filter(({ length }) => length >= 6 && length <= 9);
    let tight = 0;
    const property = fc.asyncProperty(tests, sets, more, rules, async (test, names, extra, options) => {
      if (await expectToMatch(test, [...faultSet(...names), ...extra], options)) tight++;
    });
    await fc.assert(property, { numRuns: cases(100) });
    expect(tight).toBeGreaterThan(0);
  });

  it('matches a test that has no operation to spare for the static faults, and one that ends in a write', async () => {
    const tests = [
      '{any(w0); up(r0,r0,w1,w1); up(r1,r1,w0,w0); down(r0,r0,w1,w1); down(r1,r1,w0,w0); any(r0)}',
      '{any(w0); up(r0,w1); down(r1,w0)}',
    ];
    for (const test of tests) await expectToMatch(parseMarch(test), faultSet('static', 'linked'), USUAL);
  });

  slow('matches a test that has two operations more than prices ask for', async () => {
    const test = parseMarch('{any(w1); up(r1,w0,w1,w1,r1,r1,w0,w0,r0); up(r0,r0,w1,w0,w0,r0,w1,w1,r1); up(r1)}');
    expect(coverage(test, faultSet('static', 'LF3')).missed).toEqual([]);
    await expectToMatch(test, faultSet('static', 'LF3'), USUAL);
  });

  // The benchmark goes on to 23N, which takes over a minute.
  slow('rules out 21N for static,linked', async () => {
    expect(await prove(faultSet('static', 'linked'), USUAL, 22)).toMatchObject({ bound: 22, found: undefined });
  });
});
