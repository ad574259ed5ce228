import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { campaign, coverage, faultSet, parseMarch } from '../../../src/index.js';
import { marchTests } from '../../support/arbitraries.js';
import { slow } from '../../support/effort.js';

const FAMILIES = [
  ...['classic', 'static', 'dynamic', 'DRF', 'SOF', 'ppsf3-local', 'apsf3-local', 'spsf3-local', 'CFin3-local'],
  ...['decoder-opens', 'hammer:2', 'hammer:5', 'address-lines', 'data-lines'],
];

function expectNoLoss(unknown, settled) {
  const lower = settled.families.filter(({ detected }, at) => detected < unknown.families[at].detected);
  expect(lower.map(({ name }) => name)).toEqual([]);
}

describe('a settled start', () => {
  it.each([
    // Of 4 rows of 4, each inner one meets 4 writes and 4 reads beside it between its own write and read.
    ['{up(w1); up(r1)}', 'hammer:8', {}, 8n],
    // In both decoders the steps from line 0 to 1 and from 2 to 3 change one bit, and the write spoils the earlier line.
    ['{up(w0); up(r0)}', 'decoder-opens', { backgrounds: ['checkerboard'] }, 4n],
  ])('still plays the first writes of %s past %s', async (test, faults, options, detected) => {
    const result = await campaign(parseMarch(test), '16x1', faults, { ...options, start: 'settled' });
    expect(result).toMatchObject({ detected, total: 16n });
  });

  slow('lowers no family of a campaign', () =>
    fc.assert(
      fc.asyncProperty(
        fc.oneof(
          { weight: 4, arbitrary: marchTests({ elements: 3, operations: 3 }) },
          {
            weight: 1,
            arbitrary: fc.constantFrom('Checkerboard', 'Butterfly', 'WALPAT').map((pattern) => ({ pattern })),
          },
        ),
        fc.constantFrom('4x1', '8x1', '4x2', '6x1'),
        fc.record({ backgrounds: fc.constantFrom(['solid'], ['checkerboard']), any: fc.constantFrom('both', 'up') }),
        async (test, memory, options) => {
          const grade = (start) => campaign(test, memory, FAMILIES, { ...options, start, exact: true });
          expectNoLoss(await grade('unknown'), await grade('settled'));
        },
      ),
      { numRuns: 40 },
    ),
  );

  // Of a linked fault, the first write can fire a part from every power-up state, and a settled start fires none.
  it('lowers no unlinked family of the exact engine', () => {
    const faults = faultSet('classic', 'static', 'dynamic', 'dynamic3', 'DRF', 'SOF');
    fc.assert(
      fc.property(marchTests({ elements: 4, operations: 4 }), (test) =>
        expectNoLoss(coverage(test, faults), coverage(test, faults, { start: 'settled' })),
      ),
    );
  });
});
