import fc from 'fast-check';
import { expect, it } from 'vitest';
import { catalogueTest, coverage, faultSet, parseFaults, parseMarch } from '../../../src/index.js';
import { judge } from '../../../src/memory/coverage/reference.js';
import { rulesOf } from '../../../src/memory/coverage/rules.js';
import { placeAll } from '../../../src/memory/faults/placement.js';
import { faults, marchTests, rules } from '../../support/arbitraries.js';
import { cases, slow } from '../../support/effort.js';

function expectAgreement(test, list, options) {
  const verdicts = coverage(test, list, options).faults;
  const placed = placeAll(list);
  expect(
    verdicts.filter(({ detected }, at) => detected !== judge(test, placed[at], rulesOf(options)).detected),
  ).toEqual([]);
}

it('agrees with the reference on random tests and random faults', () => {
  const lists = fc.array(faults(), { minLength: 1, maxLength: 60, size: 'max' });
  fc.assert(fc.property(marchTests(), lists, rules, expectAgreement), { numRuns: cases(400) });
});

it('agrees with the reference on long chains and long primitives', () => {
  const lists = fc.array(faults({ links: 6, aggressors: 1, depth: 5, cells: 5 }), { minLength: 1, maxLength: 8 });
  fc.assert(fc.property(marchTests({ operations: 12 }), lists, rules, expectAgreement), { numRuns: cases(100) });
});

it('agrees with the reference on the built-in sets', () => {
  const list = faultSet('classic', 'DRF', 'SOF', 'static', 'dynamic', 'linked');
  fc.assert(
    fc.property(marchTests(), rules, (test, options) => expectAgreement(test, list, options)),
    { numRuns: cases(15) },
  );
});

it('takes the longest primitive and the longest test', () => {
  const fault = parseFaults(`<0${'w1w0'.repeat(50)}/1/->`);
  const withPairs = (pairs) => parseMarch(`any(w0); up(${'w1,w0,'.repeat(pairs)}r0)`);
  expect([49, 50, 4999].map((pairs) => coverage(withPairs(pairs), fault).detected)).toEqual([0, 1, 1]);
});

slow('takes a fault with the most cells', () => {
  // Each aggressor can only set the victim, so none hides another.
  const fault = parseFaults(new Array(8).fill('<0w1;0/1/->').join(' => '));
  expect(coverage(catalogueTest('March C-'), fault)).toMatchObject({ total: 362880, detected: 362880 });
});
