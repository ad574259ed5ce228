import fc from 'fast-check';
import { expect, it } from 'vitest';
import { catalogueTest, coverage, explain, parseFaults, parseMarch } from '../../../src/index.js';
import { faults, marchTests, rules } from '../../support/arbitraries.js';

const explained = (test, fault, options) => explain(test, parseFaults(fault)[0], options)[0];

it('names the operation that sensitises a caught fault, and the read that sees it', () => {
  const { steps, sensitised, seen } = explained(catalogueTest('March C-'), '<0w1;1/0/->', { placement: 'v<a' });
  expect(steps[sensitised]).toMatchObject({ element: 1, cell: 'a', operation: 'w1', fired: ['<0w1;1/0/->'] });
  expect(steps[seen]).toMatchObject({ element: 2, cell: 'v', operation: 'r1', returned: 0 });
});

it('blames the read itself where it returns the wrong value', () => {
  const { sensitised, seen } = explained(catalogueTest('MATS+'), '<1r1/1/0>');
  expect(sensitised).toBe(seen);
});

it('gives the power-up state under which a fault escapes', () => {
  // From 0 the write fires and the read sees it, so only 1 escapes.
  expect(explained(parseMarch('{any(w0); any(r0)}'), '<0w0/1/->')).toMatchObject({
    detected: false,
    powerUp: { v: 1 },
  });
});

it('gives the direction under which a fault escapes', () => {
  const { directions } = explained(parseMarch('{up(w0); any(r0,w1)}'), '<0w1;0/1/->', { placement: 'a<v' });
  expect(directions).toEqual([{ element: 1, direction: 'down' }]);
});

it('explains an escape at an edge', () => {
  const test = parseMarch('{up(w0); down(r0,w0,r0,r0)}');
  expect(['first', 'last'].map((at) => explained(test, '<0w0r0/1/0>', { at }).detected)).toEqual([true, false]);
});

it('lists the placements when asked for one that the fault lacks', () => {
  expect(() => explained(catalogueTest('MATS'), '<0;0/1/->', { placement: 'v' })).toThrow('it has a<v, v<a');
});

it('gives traces that bear out the verdicts of coverage', () => {
  const property = fc.property(marchTests(), faults(), rules, (test, fault, options) => {
    const verdicts = coverage(test, [fault], options).faults;
    for (const [index, { steps, detected }] of explain(test, fault, options).entries()) {
      const wrong = steps.filter(({ operation, returned }) => operation?.[0] === 'r' && `r${returned}` !== operation);
      expect(detected).toBe(verdicts[index].detected);
      expect(wrong).toEqual(detected ? [steps.at(-1)] : []);
      const length = test.length - (options.start === 'settled' ? 1 : 0);
      if (!detected) expect(steps.filter(({ event }) => event === 'operation')).toHaveLength(length * fault.cells);
    }
  });
  fc.assert(property, { numRuns: 300 });
});
