import fc from 'fast-check';
import { expect, it } from 'vitest';
import { catalogueTest, simulate, wordOriented } from '../../../src/index.js';
import { planOf } from '../../../src/memory/plan/test-plan.js';
import { suitsFaultyLines } from '../../../src/memory/simulate/faulty-lines.js';
import { runFaults } from '../../../src/memory/simulate/ram.js';
import { lineFaults } from '../../../src/sequences/line-faults.js';
import { readingTests } from '../../support/arbitraries.js';
import { cases, slow } from '../../support/effort.js';

const MARCH_C = catalogueTest('March C-');

slow('gives the failures of the plain simulator, and counts those that it does not list', () => {
  const tests = fc.oneof(readingTests(), fc.constant(wordOriented(MARCH_C, 4)));
  const memories = fc.record({
    words: fc.oneof(fc.integer({ min: 9, max: 50 }), fc.constantFrom(16, 37, 4100)),
    bits: fc.constantFrom(4, 70),
  });
  const fault = fc.record({
    kind: fc.constantFrom('address-line', 'data-line'),
    fault: fc.constantFrom(...lineFaults(4)),
  });
  const settings = fc.record({
    inject: fc.array(fault, { minLength: 1, maxLength: 3 }),
    orders: fc.constantFrom(['counter'], ['counter'], ['gray'], ['random', 'reverse']),
    starts: fc.constantFrom([0], [0], [5]),
    backgrounds: fc.constantFrom(['solid'], ['0x5', '0x3']),
    maxFailures: fc.constantFrom(0, 1, 7, 300),
  });
  const property = fc.property(tests, memories, settings, (test, memory, options) => {
    const plan = planOf(test, memory, options);
    expect(suitsFaultyLines(plan, options.inject)).toBe(true);
    const all = [];
    const operations = runFaults(plan, options.inject, ({ signal: _, ...failure }) => all.push(failure) < 0);
    const result = simulate(test, memory, options);
    expect([result.operations, result.failed, result.passed]).toEqual([operations, all.length, all.length === 0]);
    expect(result.failures).toEqual(all.slice(0, options.maxFailures));
  });
  fc.assert(property, { numRuns: cases(200) });
});

it('finds two wrong reads in every word behind a stuck data line, and gives each to a listener', () => {
  const inject = [{ kind: 'data-line', fault: { kind: 'stuck', line: 31, value: 0 } }];
  expect(simulate(MARCH_C, '1Mx32', { inject, maxFailures: 1 }).failed).toBe(2 * 2 ** 20);
  let heard = 0;
  simulate(MARCH_C, '8Kx32', { inject, maxFailures: 1, onFailure: () => heard++ });
  expect(heard).toBe(2 * 2 ** 13);
});

it('counts the failures behind the top address line of a large memory', () => {
  // The halves are one. Each of the four elements that read and write finds, in its second half, what it wrote in the first.
  const inject = [{ kind: 'address-line', fault: { kind: 'stuck', line: 24, value: 0 } }];
  const { failed, failures } = simulate(MARCH_C, '32Mx32', { inject, maxFailures: 1 });
  expect(failed).toBe(4 * 2 ** 24);
  expect(failures).toMatchObject([{ element: 1, address: 2 ** 24, cycle: 2 ** 25 + 2 * 2 ** 24 + 1 }]);
});
