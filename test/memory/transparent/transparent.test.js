import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  adaptive,
  campaign,
  catalogueTest,
  coverage,
  faultSet,
  formatMarch,
  parseFaults,
  parseMarch,
  prediction,
  simulate,
  symmetric,
  transparent,
} from '../../../src/index.js';
import { finalValue, isSymmetric } from '../../../src/memory/march/test.js';
import { halvingSearch } from '../../../src/memory/transparent/halving.js';
import { marchTests } from '../../support/arbitraries.js';
import { slow, cases as tried } from '../../support/effort.js';

// Check values from Yarmolik, "Control and Diagnostics of Computing Systems", chapters 11 and 12, recomputed.

/** Each symmetric test, its length, and its detected cases of SAF, TF, CFid and CFin. */
const SYMMETRIC = {
  MATS: ['{up(ra,w~a); down(r~a)}', 3, [4, 2, 4, 4]],
  'MATS+': ['{up(ra,w~a); down(r~a,wa)}', 4, [4, 2, 8, 8]],
  'MATS++': ['{up(r~a,ra,w~a); down(r~a,wa,ra)}', 6, [4, 4, 8, 8]],
  X_1: ['{up(ra,w~a); down(r~a,wa); up(ra); down(r~a)}', 6, [4, 4, 12, 12]],
  X_2: ['{down(r~a); up(ra,w~a); down(r~a,wa); up(ra)}', 6, [4, 4, 16, 16]],
  Y: ['{down(r~a); up(r~a,ra,w~a,r~a); down(ra,r~a,wa,ra); up(ra)}', 10, [4, 4, 16, 16]],
  'C-': ['{up(r~a); up(ra,w~a); up(r~a,wa); down(ra,w~a); down(r~a,wa); down(ra)}', 10, [4, 4, 32, 16]],
  C_1: [
    '{up(ra,w~a); up(r~a,wa); up(ra); up(r~a); down(ra,w~a); down(r~a,wa); down(ra); down(r~a)}',
    12,
    [4, 4, 32, 16],
  ],
  C_2: [
    '{up(r~a); up(ra,w~a); up(r~a,wa); up(ra); down(r~a); down(ra,w~a); down(r~a,wa); down(ra)}',
    12,
    [4, 4, 32, 16],
  ],
  A_1: [
    '{up(ra,w~a,wa,w~a); up(r~a,wa,w~a); up(ra); down(r~a,wa,w~a,wa); down(ra,w~a,wa); down(r~a)}',
    16,
    [4, 4, 32, 12],
  ],
  A_2: [
    '{up(r~a); up(ra,w~a,wa,w~a); up(r~a,wa,w~a); down(ra); down(r~a,wa,w~a,wa); down(ra,w~a,wa)}',
    16,
    [4, 4, 32, 16],
  ],
  A_3: ['{up(ra,r~a,w~a,wa,w~a); up(r~a,ra,wa,w~a); down(r~a,ra,wa,w~a,wa); down(ra,r~a,w~a,wa)}', 18, [0, 2, 8, 12]],
  B_1: [
    '{up(ra,w~a,r~a,wa,ra,w~a); up(r~a,wa,w~a); up(ra); down(r~a,wa,w~a,wa); down(ra,w~a,wa); down(r~a,ra,r~a)}',
    20,
    [4, 4, 32, 12],
  ],
  B_2: [
    '{up(ra,w~a,r~a,wa,ra,w~a); up(r~a,ra,wa,w~a); down(r~a,ra,wa,w~a,wa); down(r~a,ra,r~a,w~a,wa)}',
    20,
    [4, 4, 8, 12],
  ],
  'Algorithm B': [
    '{up(ra,r~a,w~a,wa,w~a); up(r~a,wa,ra,w~a); down(r~a,ra,wa,w~a,wa); down(ra,w~a,r~a,wa)}',
    18,
    [4, 4, 8, 12],
  ],
};
const sta = (name) => parseMarch(SYMMETRIC[name][0]);
const MARCH_C = transparent(catalogueTest('March C-'));
const at = (text, ...addresses) => ({
  kind: 'cells',
  fault: parseFaults(text)[0],
  cells: addresses.map((address) => ({ address, bit: 0 })),
});
const RISE_INVERTS = '<0w1;0/1/-> -> <0w1;1/0/->';
/** The coupling faults in the book's numbering, from 1: four CFid below, the same above, then CFin. */
const FORCING = ['<0w1;1/0/->', '<0w1;0/1/->', '<1w0;1/0/->', '<1w0;0/1/->'];
const INVERTING = [RISE_INVERTS, '<1w0;0/1/-> -> <1w0;1/0/->'];
const COUPLINGS = [FORCING, INVERTING].flatMap((texts) => [
  ...texts.map((text) => at(text, 2, 1)),
  ...texts.map((text) => at(text, 1, 2)),
]);

describe('the transparent form', () => {
  it('gives March C- its base test and its prediction', () => {
    expect(formatMarch(MARCH_C)).toBe('{up(ra,w~a); up(r~a,wa); down(ra,w~a); down(r~a,wa); any(ra)}');
    expect(formatMarch(prediction(MARCH_C))).toBe('{up(ra); up(r~a); down(ra); down(r~a); any(ra)}');
  });

  it.each([
    // The book's 2+3 for MATS leaves out the element that restores the contents.
    ['MATS', 2 + 1, 3 + 2],
    ['MATS+', 2, 4],
    ['MATS++', 3, 5],
    ['X', 3, 5],
    ['Y', 5, 7],
    ['C-', 5, 9],
    ['A', 4, 14],
    ['B', 6, 16],
    ['U', 6, 12],
  ])('of %s takes %iN to predict and %iN to test', (name, ...lengths) => {
    const test = transparent(catalogueTest(name));
    expect([prediction(test).length, test.length]).toEqual(lengths);
  });

  it('takes the first value as a, and reads before it writes', () => {
    expect(formatMarch(transparent(parseMarch('any(w1); up(w0,r0); del; down(r0)')))).toBe(
      '{up(ra,w~a,r~a); del; down(r~a); any(r~a,wa)}',
    );
  });

  it('costs MATS+ 5N and March C- 10N with the adaptive signature', () => {
    expect(['MATS+', 'C-'].map((name) => adaptive(catalogueTest(name)).length)).toEqual([5, 10]);
  });

  slow('always restores, and passes good cells under every checker that suits it', () => {
    const tests = marchTests().filter(({ elements }) => elements.filter(({ order }) => order !== 'pause').length > 1);
    const property = fc.property(tests, (given) => {
      // Bits 0 and 1 always carry the same data here, so this bridge does nothing but make every word count.
      const inject = [{ kind: 'data-line', fault: { kind: 'and', first: 0, second: 1 } }];
      for (const [make, checker] of [
        [transparent, 'signature'],
        [transparent, 'last-read'],
        [symmetric, 'symmetric'],
        [adaptive, 'adaptive'],
      ]) {
        const test = parseMarch(formatMarch(make(given)));
        expect(finalValue(test)).toBe(0);
        expect(simulate(test, '5x3', { checker, inject, backgrounds: ['0x3', '0x4'] })).toMatchObject({
          passed: true,
          failed: 0,
        });
      }
    });
    fc.assert(property, { numRuns: tried(30) });
  });
});

describe('signatures', () => {
  const signed = (test, checker, ...inject) => {
    const { signatures, passed } = simulate(test, '8x1', {
      checker,
      inject,
      polynomial: '1+x+x^4',
      backgrounds: ['patterns:00011001'],
    });
    return [...Object.values(signatures[0]).map((value) => value.toString(2).padStart(4, '0')), passed];
  };

  it('has the published values, and lets an aliased fault pass', () => {
    expect(signed(MARCH_C, 'signature')).toEqual(['0101', '0101', true]);
    expect(signed(MARCH_C, 'signature', at(RISE_INVERTS, 4, 3))).toEqual(['0101', '1110', false]);
    expect(signed(MARCH_C, 'signature', at('SA1', 4))).toEqual(['0101', '0101', true]);
    expect(signed(sta('C-'), 'symmetric')).toEqual(['0000', '0000', true]);
    expect(signed(sta('C-'), 'symmetric', at('SA1', 4))).toEqual(['0000', '0001', false]);
  });

  it('shows in a campaign what a short register loses', async () => {
    const detected = async (options) => (await campaign(MARCH_C, '8x1', 'SAF', options)).detected;
    expect(await detected({})).toBe(16n);
    expect(await detected({ checker: 'signature' })).toBe(16n);
    expect(await detected({ checker: 'signature', polynomial: '1+x+x^4' })).toBeLessThan(16n);
  });

  it('sees a stuck cell with the adaptive signature, and none of MATS++ in the last reads', () => {
    expect(
      simulate(adaptive(catalogueTest('MATS+')), '8x1', { checker: 'adaptive', inject: [at('SA1', 4)] }),
    ).toMatchObject({ passed: false, failures: [{ element: 2, address: 4 }] });
    const stuck = (checker) =>
      coverage(transparent(catalogueTest('MATS++')), faultSet('SAF'), { checker, start: 'settled' }).families[0]
        .detected;
    expect(stuck('every-read')).toBe(2);
    expect(stuck('last-read')).toBeLessThan(2);
  });

  it('signs MATS+ with a stuck cell 011, 011, 111, of which the difference is the address', () => {
    const options = { checker: 'adaptive', inject: [at('SA1', 4)], backgrounds: ['patterns:01011100'] };
    const { failures } = simulate(adaptive(catalogueTest('MATS+')), '8x1', options);
    const signatureOf = (element) =>
      failures.reduce((sum, each) => sum ^ (each.element === element ? each.address : 0), 1 ^ 3 ^ 4 ^ 5);
    expect([0, 1, 2].map(signatureOf)).toEqual([0b011, 0b011, 0b111]);
  });

  it('checks later reads against the first under the adaptive checker', () => {
    const test = parseMarch('any(ra); up(ra,w~a,r~a,wa)');
    expect(coverage(test, faultSet('SAF'), { checker: 'adaptive' }).detected).toBe(2);
  });
});

describe('March 3N', () => {
  const test = catalogueTest('March 3N');
  const exposing = (fault) =>
    ['00', '01', '10', '11'].filter(([aggressor, victim]) => {
      const bits = fault.cells[0].address === 2 ? aggressor + victim : victim + aggressor;
      return !simulate(test, '4x1', { inject: [fault], backgrounds: [`patterns:0${bits}0`] }).passed;
    });

  it('exposes each coupling from the published starting values', () => {
    expect(COUPLINGS.slice(0, 8).flatMap(exposing)).toEqual(['01', '00', '11', '10', '00', '01', '10', '11']);
    expect(COUPLINGS.slice(8).map((fault) => exposing(fault).join())).toEqual(['00,01', '10,11', '00,01', '10,11']);
  });

  it('finds stuck cells and a third of the couplings in one run, and says that it inverts', async () => {
    expect(coverage(test, faultSet('SAF,TF'))).toMatchObject({
      restores: false,
      families: [{ detected: 2 }, { detected: 0 }],
    });
    expect(await campaign(test, '10x1', 'CFid,CFin', { start: 'settled' })).toMatchObject({
      detected: 180n,
      total: 540n,
    });
  });

  it('gains from random contents as predicted', async () => {
    const { families } = await campaign(test, '64Kx1', 'CFid,CFin', {
      start: 'settled',
      backgrounds: ['random:3'],
      any: 'up',
      samples: 8000,
    });
    expect(families[0].coverage).toBeCloseTo(1 - 0.75 ** 3, 1);
    expect(families[1].coverage).toBeCloseTo(1 - 0.5 ** 3, 1);
  });
});

describe('symmetric tests', () => {
  const cases = (test) =>
    coverage(test, faultSet('SAF,TF,CFid,CFin'), { checker: 'symmetric' }).families.map(
      (family) => family.cases.detected,
    );

  it.each(Object.keys(SYMMETRIC))('%s has the published length and detected cases', (name) => {
    expect([isSymmetric(sta(name)), sta(name).length, cases(sta(name))]).toEqual([true, ...SYMMETRIC[name].slice(1)]);
  });

  it.each([
    ['X_1', [1, 3, 6, 8], [2, 9]],
    ['X_2', [1, 3, 6, 8], []],
  ])('%s on zeros leaves the couplings %j without an error, and loses %j to symmetry', (name, ...expected) => {
    const results = COUPLINGS.map((fault) => simulate(sta(name), '4x1', { inject: [fault], checker: 'symmetric' }));
    const numbers = (isWanted) => results.flatMap((result, index) => (isWanted(result) ? index + 1 : []));
    expect([numbers(({ failed }) => failed === 0), numbers(({ failed, passed }) => failed > 0 && passed)]).toEqual(
      expected,
    );
  });

  it.each([
    ['MATS+', 'MATS+'],
    ['MATS++', 'MATS++'],
    ['March X', 'X_2'],
    ['March Y', 'Y'],
    ['March C-', 'C-'],
    ['March C', 'C_2'],
    ['March A', 'A_2'],
    ['March B', 'B_1'],
    ['Algorithm B', 'Algorithm B'],
  ])('makes %s no longer than the published %s, and at that length no worse', (name, published) => {
    const test = symmetric(catalogueTest(name));
    const sum = (counts) => counts.reduce((a, b) => a + b);
    expect([isSymmetric(test), cases(test)[0]]).toEqual([true, 4]);
    expect(test.length).toBeLessThanOrEqual(sta(published).length);
    if (test.length === sta(published).length)
      expect(sum(cases(test))).toBeGreaterThanOrEqual(sum(SYMMETRIC[published][2]));
  });
});

describe('halving searches', () => {
  const search = (kind, ...inject) =>
    halvingSearch(kind, sta('C-'), '8x1', inject).rounds.map(({ probes, found }) => {
      const steps = probes.map(({ size, first, passed }) => `(${size},${first})${passed ? 'P' : 'F'}`);
      return `${steps.join(' ')} -> ${found ? `(${found.size},${found.first})` : 'unsuccessful'}`;
    });

  it('finds three stuck cells one after another', () => {
    expect(search('divide-and-test', at('SA0', 3), at('SA1', 4), at('SA0', 7))).toEqual([
      '(4,0)F (2,0)P (1,2)P (1,3)F -> (1,3)',
      '(4,0)P (2,4)F (1,4)F -> (1,4)',
      '(4,0)P (2,4)P (1,6)P (1,7)F -> (1,7)',
    ]);
  });

  it('needs the whole memory to run for a coupling across the middle', () => {
    const fault = at(RISE_INVERTS, 4, 3);
    expect(search('divide-and-test', fault)).toEqual([expect.stringMatching(/unsuccessful$/)]);
    expect(search('divide-and-check', fault)).toEqual(['(4,0)P (2,4)F (1,4)F -> (1,4)']);
    expect(search('search-area', fault)).toEqual(['(4,0)P (4,4)P -> (8,0)']);
  });
});

it.each([
  [() => coverage(MARCH_C, faultSet('SAF'), { checker: 'symmetric' }), 'needs a symmetric test'],
  [() => coverage(MARCH_C, faultSet('SAF'), { checker: 'adaptive' }), 'needs a first element of one read'],
  [() => coverage(catalogueTest('C-'), faultSet('SAF'), { checker: 'signature' }), 'are for transparent tests'],
  [() => simulate(MARCH_C, '8x1', { polynomial: '1+x' }), 'the every-read checker has no polynomial'],
  [() => transparent(parseMarch('any(w0)')), 'only initialises'],
  [() => halvingSearch('search-area', MARCH_C, '6x1', []), 'a power of two'],
])('refuses case %#', (work, message) => {
  expect(work).toThrow(message);
});
