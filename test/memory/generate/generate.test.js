import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  catalogueTest,
  coverage,
  faultSet,
  formatMarch,
  generate,
  parseFaults,
  parseMarch,
} from '../../../src/index.js';
import { faults, rules } from '../../support/arbitraries.js';
import { cases, slow, some } from '../../support/effort.js';
import { allTests } from './all-tests.js';

const operationsOf = ({ operations }) => operations.map(({ kind, value }) => kind + value);

describe('known optima', () => {
  it.each(
    some([
      ['SF,TF,WDF,RDF,DRDF,IRF', 9],
      ['TF,CFid', 10],
      ['SAF', 4],
      ['static', 18],
      ['dynamic', 66],
    ]),
  )('finds and proves %s at %iN', async (list, length) => {
    const result = await generate(faultSet(list), { prove: true, steps: 1e8 });
    expect(result).toMatchObject({
      test: { length },
      lowerBound: length,
      optimal: true,
      stop: 'optimal',
      detected: result.total,
    });
  });

  slow('matches the shortest published test for static,linked, and knows that static alone needs 18N', async () => {
    const list = faultSet('static,linked');
    const result = await generate(list, { steps: 3e6 });
    expect(result.test.length).toBeLessThanOrEqual(23);
    expect(result.lowerBound).toBeGreaterThanOrEqual(18);
    expect(result.lowerBound).toBeLessThanOrEqual(result.test.length);
    expect(coverage(parseMarch(formatMarch(result.test)), list).missed).toEqual([]);
  });

  it('gives the prover its turn in a timed search with no threads', async () => {
    expect(await generate(faultSet('TF,CFid'), { prove: true, seconds: 250 })).toMatchObject({ stop: 'optimal' });
  });

  it('adds pauses for retention faults, and no more than it needs', async () => {
    const { test } = await generate(faultSet('DRF'), { steps: 1e6 });
    expect(formatMarch(test)).toMatch(/^\{any\(w(.)\); del; any\(r\1.*w(.)\); del; any\(r\2\)\}$/);
    expect(test.length).toBe(4);
  });
});

describe('undetectable faults', () => {
  slow('names the 16 linked coupling faults that no march test detects, and catches the other 710 in 15N', async () => {
    const result = await generate(faultSet('linked-coupling'), { start: 'settled', steps: 2e6 });
    expect(result).toMatchObject({ total: 726, detected: 710, missed: [] });
    expect(result.test.length).toBeLessThanOrEqual(15);
    const rise = '<0w1;0/1/-> -> <0w1;1/0/->';
    const fall = '<1w0;0/1/-> -> <1w0;1/0/->';
    const [both, follows] = [`${rise} -> ${fall}`, '<0w1;0/1/-> -> <1w0;1/0/->'];
    const oneSide = ['a1<a2<v', 'a2<a1<v', 'v<a1<a2', 'v<a2<a1'];
    const expected = [
      ...[rise, fall, both].flatMap((arc) => oneSide.map((placement) => `${arc} => ${arc} ${placement}`)),
      ...['a1<a2<v', 'v<a2<a1'].map((placement) => `${follows} => ${both} ${placement}`),
      ...['a2<a1<v', 'v<a1<a2'].map((placement) => `${both} => ${follows} ${placement}`),
    ];
    expect(result.undetectable.map(({ fault, placement }) => `${fault} ${placement}`).sort()).toEqual(expected.sort());
  });

  it('gives the reason, and still proves the rest', async () => {
    // Two aggressors on one side both invert the victim on every rise, so an element always flips it evenly.
    const inverts = '<0w1;0/1/-> -> <0w1;1/0/->';
    const result = await generate(parseFaults(`${inverts} => ${inverts}`), { start: 'settled', steps: 1e5 });
    expect(result).toMatchObject({ total: 6, detected: 2, missed: [], optimal: true });
    expect(result.undetectable[0].reason).toContain('always cancel');
  });

  it('finds tests for sequences too long to come up by chance', async () => {
    const list = parseFaults(`<0${'w1r1w1w0'.repeat(6)}/1/->, <1${'w0w0r0w1r1'.repeat(4)};0/1/->`);
    expect(await generate(list, { steps: 2e5 })).toMatchObject({ detected: 3, total: 3, undetectable: [] });
  });
});

describe('against brute force', () => {
  slow('never claims a bound above a real test, nor calls a detectable fault undetectable', async () => {
    const tests = [2, 3, 4].flatMap((length) => [...allTests(length, true)]).concat([...allTests(5, false)]);
    const strong = ['March LSD', 'March G', 'March SL'].map((name) => catalogueTest(name));
    let beaten = 0;
    const lists = fc.array(faults({ depth: 2, cells: 3 }), { minLength: 1, maxLength: 2 });
    const property = fc.asyncProperty(lists, rules, async (list, options) => {
      const result = await generate(list, { ...options, prove: true, steps: 2e5 });
      expect(result.detected + result.undetectable.length).toBe(result.total);
      expect(result.lowerBound).toBeLessThanOrEqual(result.test.length);
      for (const test of [...tests, ...strong]) {
        const { detected } = coverage(test, list, options);
        expect(detected).toBeLessThanOrEqual(result.detected);
        if (detected < result.detected || detected === 0) continue;
        expect(result.lowerBound).toBeLessThanOrEqual(test.length);
        if (test.length <= 5) beaten++;
      }
    });
    await fc.assert(property, { numRuns: cases(30) });
    expect(beaten).toBeGreaterThan(0);
  });

  slow('finds the best coverage within 5N', async () => {
    const list = faultSet('static');
    const best = Math.max(...[...allTests(5, false)].map((test) => coverage(test, list).detected));
    expect(await generate(list, { maxLength: 5, steps: 5e5 })).toMatchObject({ detected: best, optimal: false });
  });
});

describe('budgets and limits', () => {
  slow('reaches the published best coverage of the linked coupling faults at each length', async () => {
    const { pareto } = await generate(faultSet('linked-coupling'), { start: 'settled', pareto: true, steps: 6e6 });
    const within = (length) => pareto.findLast(({ test }) => test.length <= length).detected;
    for (const [index, published] of [656, 680, 686, 698, 700, 708, 710].entries()) {
      expect(within(9 + index)).toBeGreaterThanOrEqual(published);
    }
    for (const { test, detected } of pareto) {
      expect(coverage(test, faultSet('linked-coupling'), { start: 'settled' }).detected).toBe(detected);
    }
  });

  it('follows the weights', async () => {
    const detectedOf = async (family) => {
      const { families } = await generate(faultSet('WDF,DRDF'), {
        maxLength: 7,
        weights: { [family]: 10 },
        steps: 2e5,
      });
      return families.find(({ name }) => name === family).detected;
    };
    expect([await detectedOf('WDF'), await detectedOf('DRDF')]).toEqual([2, 2]);
  });

  it('fits a controller', async () => {
    const { test, missed } = await generate(faultSet('static'), { maxElements: 7, maxOperations: 4, steps: 1e6 });
    expect(missed).toEqual([]);
    expect(test.elements.length).toBeLessThanOrEqual(7);
    expect(Math.max(...test.elements.map(({ operations }) => operations.length))).toBeLessThanOrEqual(4);
  });

  it('does not call a fault undetectable because the limits rule it out', async () => {
    const result = await generate(faultSet('SAF,dTF'), { maxOperations: 1, steps: 1e5 });
    expect(result).toMatchObject({ detected: 2, total: 8, undetectable: [], optimal: false });
    expect(result.missed).toHaveLength(6);
  });

  slow('extends March C- to static with the 8 operations that it lacks', async () => {
    const base = catalogueTest('March C-');
    const { test, missed } = await generate(faultSet('static'), { extend: base, steps: 2e6 });
    expect([test.length, missed]).toEqual([18, []]);
    const pattern = base.elements.map(
      (element) => String.raw`${element.order}\([^)]*${operationsOf(element).join('[^)]*')}`,
    );
    expect(formatMarch(test)).toMatch(new RegExp(pattern.join('.*')));
  });

  it.each(['both', 'up'])('appends without touching the test (any: %s)', async (any) => {
    const base = catalogueTest('March C-');
    const { test, missed } = await generate(faultSet('WDF,CFid'), { extend: base, append: true, any, steps: 2e5 });
    expect([test.elements.slice(0, 6), missed]).toEqual([base.elements, []]);
  });

  it('leaves a test alone that already detects everything', async () => {
    const base = catalogueTest('March SS');
    expect(await generate(faultSet('static'), { extend: base })).toMatchObject({
      test: { elements: base.elements },
      optimal: true,
    });
  });
});

it('writes any for every direction that does not matter', async () => {
  const list = faultSet('static');
  const { test } = await generate(list, { steps: 5e5 });
  expect(test.elements[0].order).toBe('any');
  for (const [index, element] of test.elements.entries()) {
    const relaxed = { ...test, elements: test.elements.with(index, { ...element, order: 'any' }) };
    expect(coverage(relaxed, list).detected === 84).toBe(element.order === 'any');
  }
});

it('returns the best so far when it is told to stop', async () => {
  const controller = new AbortController();
  const options = { seconds: 1000, signal: controller.signal, onProgress: () => controller.abort() };
  expect(await generate(faultSet('dynamic'), options)).toMatchObject({ stop: 'signal', detected: 222 });
});

it.each([
  [{ maxLength: 0 }, 'maxLength must be a whole number, 1 or more'],
  [{ weights: { CFdz: 2 } }, 'no family "CFdz" to weigh; did you mean "CFds"?'],
  [{ extend: catalogueTest('March C-'), maxLength: 8 }, 'already has 10 operations, and the limit is 8'],
])('refuses %j', async (options, message) => {
  await expect(generate(faultSet('static'), options)).rejects.toThrow(message);
});
