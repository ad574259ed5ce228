import { InputError } from '../../base/errors.js';
import { largest } from '../../base/lists.js';
import { memoryOf } from '../array/geometry.js';
import { type Coverage, type CoverageOptions, tally } from '../coverage/coverage.js';
import { rulesOf } from '../coverage/rules.js';
import type { Fault } from '../faults/fault.js';
import { placeAll } from '../faults/placement.js';
import { checkedTest, finalValue, type MarchTest } from '../march/test.js';
import { checkingOf, transparentProgram } from '../plan/checking.js';
import { runsOf } from '../plan/runs.js';
import { casesOf } from './cases.js';

/** Far more than the built-in sets need, and about a minute's work. */
const MAX_CASES = 2_000_000;

/** Grades a transparent test on inner cells, over all starting contents. A signature register is taken never to alias. */
export function transparentCoverage(given: MarchTest, faults: readonly Fault[], options: CoverageOptions): Coverage {
  if (options.edges) throw new InputError('for a transparent test, "campaign" grades the first and last address');
  const test = checkedTest(given);
  const rules = rulesOf(options);
  const placed = placeAll(faults);
  if (placed.reduce((sum, { fault }) => sum + 2 ** fault.cells, 0) > MAX_CASES) {
    throw new InputError(
      'a transparent test can be graded on at most 2,000,000 cases, each a placement with one content',
    );
  }
  // A good word between the cells, and two at each end, keep every cell inner.
  const memory = memoryOf({ words: 3 + 2 * largest(faults, ({ cells }) => cells), bits: 1 });
  const checking = { ...checkingOf(test, memory, { checker: options.checker }), sisr: undefined };
  const plan = { memory, program: transparentProgram(test, memory), checking };
  const [run] = runsOf(memory, {});
  const cases = new Map<string, { total: number; detected: number }>();
  const detected = Uint8Array.from(placed, ({ fault, placement: { order } }) => {
    const cells = order.map((_, cell) => ({ address: 2 + 2 * order.indexOf(cell), bit: 0 }));
    const verdicts = [...casesOf(plan, run, { kind: 'cells', fault, cells }, rules)];
    const { total, detected } = cases.get(fault.family) ?? { total: 0, detected: 0 };
    cases.set(fault.family, { total: total + verdicts.length, detected: detected + verdicts.filter(Boolean).length });
    return verdicts.every(Boolean) ? 1 : 0;
  });
  const result = tally(test, rules, faults, detected);
  const families = result.families.map((family) => ({ ...family, cases: cases.get(family.name) }));
  return Object.assign(result, { families, checker: checking.checker, restores: finalValue(test) === 0 });
}
