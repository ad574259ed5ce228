import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { catalogueTest, faultSet } from '../../../src/index.js';
import { READ } from '../../../src/memory/coverage/layout.js';
import { judge } from '../../../src/memory/coverage/reference.js';
import { placeAll } from '../../../src/memory/faults/placement.js';
import { graphOf } from '../../../src/memory/generate/exact/graph.js';
import { Pricer, ROUNDING } from '../../../src/memory/generate/exact/prices.js';
import { endElement, operate, targetOf } from '../../../src/memory/generate/exact/targets.js';
import { marchTests, primitiveFaults, rules } from '../../support/arbitraries.js';
import { cases, slow } from '../../support/effort.js';

const WEAKEST = { any: 'up', start: 'settled' };

function finish(steps) {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

function pricedBound(placements, rounds = Number.POSITIVE_INFINITY) {
  const graph = finish(graphOf(placements));
  if (!graph) return 0;
  const pricer = new Pricer(graph);
  for (let round = 0; round < rounds && !pricer.isFinished; round++) finish(pricer.round());
  return Math.ceil(pricer.best.bound - ROUNDING);
}

const detectedBy = (test, list, options) => placeAll(list).filter((placed) => judge(test, placed, options).detected);

/** The lanes that are detected when the targets are followed through a test. */
function follow(test, targets) {
  const [first, ...later] = test.elements.filter(({ order }) => order !== 'pause');
  const elements = [{ ...first, operations: first.operations.slice(1) }, ...later];
  const startsWithRead = (index) => elements[index]?.operations[0]?.kind === 'r';
  const detected = [];
  let point = { good: first.operations[0].value, cells: new Uint16Array(targets.length) };
  for (const [index, { order, operations }] of elements.entries()) {
    const frame = {
      isUp: order !== 'down',
      before: point.good,
      after: operations.at(-1)?.value ?? point.good,
      startsWithRead: startsWithRead(index),
      nextStartsWithRead: startsWithRead(index + 1),
    };
    for (const { kind, value } of operations) {
      const step = operate(targets, point, frame, kind === 'r' ? READ : value);
      point = step.next;
      detected.push(...step.detected);
    }
    point = endElement(point, frame, detected);
  }
  return new Set(detected.map((target) => targets[target].lane));
}

it('follows lone primitives to the verdicts of the weakest rules, which miss nothing that other rules detect', () => {
  const more = fc.array(primitiveFaults({ links: 1, depth: 4 }), { maxLength: 20 });
  const property = fc.property(marchTests({ operations: 12 }), more, rules, (test, extra, options) => {
    const placements = placeAll([...faultSet('static', 'dynamic', 'dynamic3'), ...extra]);
    const targets = placements.flatMap((placed, lane) => targetOf(placed, lane) ?? []);
    const detected = follow(test, targets);
    const isDetected = (lane, given) => judge(test, placements[lane], given).detected;
    const differs = ({ lane }) =>
      detected.has(lane) ? !isDetected(lane, WEAKEST) : isDetected(lane, WEAKEST) || isDetected(lane, options);
    expect(targets.filter(differs)).toEqual([]);
  });
  fc.assert(property, { numRuns: cases(100) });
});

describe('the bound from prices', () => {
  it('never passes the length of a test, on all that the test detects', () => {
    const more = fc.array(primitiveFaults({ links: 1 }), { maxLength: 20 });
    const tests = marchTests({ elements: 5, operations: 4 }).filter(({ length }) => length > 1);
    let tight = 0;
    const property = fc.property(tests, more, rules, (test, extra, options) => {
      const bound = pricedBound(detectedBy(test, [...faultSet('static', 'dynamic'), ...extra], options), 4);
      expect(bound).toBeLessThanOrEqual(test.length);
      if (bound === test.length) tight++;
    });
    fc.assert(property, { numRuns: cases(100) });
    expect(tight).toBeGreaterThan(0);
  });

  it.each(['MATS+', 'March C-', 'March SS', 'March MSL'])('never passes %s, on all that it detects', (name) => {
    const test = catalogueTest(name);
    const detected = detectedBy(test, faultSet('static', 'dynamic'), WEAKEST);
    expect(pricedBound(detected, 4)).toBeLessThanOrEqual(test.length);
  });

  slow('shows that March D226 is as short as can be', () => {
    expect(pricedBound(placeAll(faultSet('dynamic3')))).toBe(catalogueTest('March D226').length);
  });
});
