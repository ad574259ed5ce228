import fc from 'fast-check';
import { expect, it } from 'vitest';
import { catalogueTest, coverage, faultSet, parseFaults, parseMarch } from '../../../src/index.js';
import { marchTests } from '../../support/arbitraries.js';
import { cases } from '../../support/effort.js';

it('lists a dynamic fault that is masked where two elements meet', () => {
  const result = coverage(parseMarch('{up(w0); down(r0,w0,r0,r0)}'), parseFaults('<0w0r0/1/0>'), { edges: true });
  expect(result.detected).toBe(1);
  // At the top address the first w0 and r0 already fire, so the second w0 finds a 1 and nothing fires again.
  expect(result.edges).toEqual([{ fault: '<0w0r0/1/0>', placement: 'v', family: 'dDRDF', at: ['last'] }]);
});

it('lists nothing where the elements do not meet, or a pause lies between them', () => {
  for (const test of ['{up(w0); up(r0,w0,r0,r0)}', '{up(w0); del; down(r0,w0,r0,r0)}']) {
    expect(coverage(parseMarch(test), parseFaults('<0w0r0/1/0>'), { edges: true }).edges).toEqual([]);
  }
});

it('lists nothing for static faults', () => {
  expect(coverage(catalogueTest('March SS'), faultSet('static', 'linked'), { edges: true }).edges).toEqual([]);
});

/** Whether one primitive can escape in a real four-cell memory, by trying every start and every choice of directions. */
function escapesInArray(test, name, victim, aggressor) {
  const [, first, second, faulty, returned] = /<(\w+)(?:;(\w+))?\/(.)\/(.)>/.exec(name);
  const onAggressor = second !== undefined && first.length > 1;
  const [active, sequence] = onAggressor ? [aggressor, first] : [victim, second ?? first];
  const [passive, needed] = onAggressor ? [victim, second] : [aggressor, second && first];
  const count = (sequence.length - 1) / 2;
  for (let choice = 0; choice < 4 << test.elements.length; choice++) {
    const cells = [0, 0, 0, 0];
    cells[aggressor] = choice & 1;
    cells[victim] = (choice >> 1) & 1;
    const stream = [];
    const isCaught = test.elements.some(({ order, operations }, index) => {
      const isUp = order === 'any' ? (choice >> (index + 2)) & 1 : order === 'up';
      return (isUp ? [0, 1, 2, 3] : [3, 2, 1, 0]).some((address) =>
        operations.some(({ kind, value }) => {
          let read = cells[address];
          stream.push({ address, held: read, text: kind + (kind === 'r' ? read : value) });
          const recent = stream.slice(-count);
          const fires =
            recent.every((access) => access.address === active) &&
            recent[0].held + recent.map(({ text }) => text).join('') === sequence &&
            (needed === undefined || cells[passive] === Number(needed));
          if (kind === 'w') cells[address] = value;
          if (fires) cells[victim] = Number(faulty);
          if (fires && returned !== '-') read = Number(returned);
          return kind === 'r' && read !== value;
        }),
      );
    });
    if (!isCaught) return true;
  }
  return false;
}

it('agrees with a real array, inside and at each end', () => {
  let escapes = 0;
  const property = fc.property(marchTests({ elements: 4, pauses: false }), (test) => {
    const { faults, edges } = coverage(test, faultSet('dynamic'), { edges: true });
    for (const { fault, placement, detected } of faults) {
      const at = (low, high) =>
        placement === 'a<v' ? escapesInArray(test, fault, high, low) : escapesInArray(test, fault, low, high);
      expect(detected).toBe(!at(1, 2));
      if (!detected) continue;
      const last = placement === 'v' ? at(3, 1) : at(1, 3);
      const ends = [...(at(0, 2) ? ['first'] : []), ...(last ? ['last'] : [])];
      const listed = edges.find((edge) => edge.fault === fault && edge.placement === placement);
      expect(listed?.at ?? []).toEqual(ends);
      escapes += ends.length;
    }
  });
  // Masking needs a rare pattern around a turn, so these cases are certain to be among those tried.
  const turns = ['{up(w0); down(r0,w0,r0,r0)}', '{down(w1); any(r1,w1,r1,r1); down(w0); up(r0,w0,r0,r0)}'];
  fc.assert(property, { numRuns: cases(150), examples: turns.map((test) => [parseMarch(test)]) });
  expect(escapes).toBeGreaterThan(0);
});
