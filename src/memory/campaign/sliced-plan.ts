import { InputError } from '../../base/errors.js';
import { addTo } from '../../base/lists.js';
import { option } from '../../base/options.js';
import type { AddressOrder, Background } from '../../sequences/array-shape.js';
import { type Rules, rulesOf } from '../coverage/rules.js';
import { marchStep, scheduleOf, uniformPattern } from '../plan/march-schedule.js';
import { scheduled } from '../plan/program.js';
import type { Run } from '../plan/runs.js';
import {
  type AddressPair,
  addressSteps,
  type SliceOptions,
  type Slicing,
  sliceAt,
  slicesHolding,
  slicingOf,
} from '../plan/slices.js';
import type { TestPlan } from '../plan/test-plan.js';

// A step of the run-time test is a march on a few words. So it is graded as a run whose order visits only those.
// The application may change any word between steps, so each step is judged by itself, from every content. That also
// covers whatever saving a slice does to its cells.

/** The steps of the firmware's run-time test on one memory. */
export class RunTimeSteps {
  readonly slicing: Slicing;
  /** The address test's distinct pairs of words, and the march that a pair gets. */
  readonly pairs: readonly AddressPair[];
  readonly pairPlan: TestPlan;
  private readonly words: number;
  private readonly ones: bigint;
  private readonly pairsByWord = new Map<number, AddressPair[]>();

  constructor(slicing: Slicing, { memory, runs }: TestPlan) {
    this.slicing = slicing;
    this.words = memory.words;
    this.ones = memory.ones;
    const pairs = addressSteps(slicing, memory.words).flat();
    this.pairs = [...new Map(pairs.map((pair) => [`${pair}`, pair])).values()];
    for (const pair of this.pairs) for (const word of pair) addTo(this.pairsByWord, word, pair);
    const elements = [true, false].map((isWrite) => ({
      title: 'pair',
      order: 'up' as const,
      steps: [marchStep(isWrite, 0)],
    }));
    this.pairPlan = { memory, runs, program: scheduled(scheduleOf(elements, [uniformPattern(0n)], memory)) };
  }

  pairsWith(address: number): readonly AddressPair[] {
    return this.pairsByWord.get(address) ?? [];
  }

  /** The indexes of the slices that hold any of these words. */
  slicesWith(addresses: Iterable<number>): Set<number> {
    const indexes = new Set<number>();
    for (const address of addresses) {
      const [first, last] = slicesHolding(this.slicing, this.words, address);
      for (let index = first; index <= last; index++) indexes.add(index);
    }
    return indexes;
  }

  sliceRun(index: number, { background }: Run): Run {
    const { first, size } = sliceAt(this.slicing, this.words, index);
    return runOf({ name: 'slice', size, at: (step) => first + step, stepOf: (address) => address - first }, background);
  }

  pairRun(pair: AddressPair): Run {
    return runOf(
      { name: 'pair', size: 2, at: (step) => pair[step], stepOf: (address) => pair.indexOf(address) },
      {
        name: 'pair',
        isUniform: false,
        bit: (address) => (address === pair[1] ? 1 : 0),
        word: (address) => (address === pair[1] ? this.ones : 0n),
      },
    );
  }
}

function runOf(order: AddressOrder, background: Background): Run {
  return { base: order, start: 0, order, background };
}

/** A plan as a campaign grades it. With `steps`, its runs are made in slices, and the address test ends the last. */
export interface GradedPlan extends TestPlan {
  readonly steps?: RunTimeSteps;
}

/** The plan and the rules that the options ask for. Those of the run-time test are the rules of the generated C. */
export function gradingOf(plan: TestPlan, options: SliceOptions & Partial<Rules>): { plan: GradedPlan; rules: Rules } {
  if (options.slice === undefined) {
    const stray = options.addressTest ? 'addressTest' : options.overlap !== undefined && 'overlap';
    if (stray) throw new InputError(`${option(stray)} needs ${option('slice')}`);
    return { plan, rules: rulesOf(options) };
  }
  const rules = rulesOf({ any: options.any ?? 'up', start: options.start });
  if (plan.checking || !('elements' in plan.program))
    throw new InputError('only an ordinary march test runs in slices; a transparent test or a pattern test does not');
  if (rules.any !== 'up' || rules.start !== 'unknown')
    throw new InputError('slices are graded as the firmware runs them: on any contents, with "any" upward');
  if (plan.runs.some(({ base, start }) => base.name !== 'counter' || start !== 0))
    throw new InputError(
      'the run-time test counts through each slice from its start, so it takes no other orders or starts',
    );
  if (![...plan.program.patterns, ...plan.runs.map(({ background }) => background)].every(({ isUniform }) => isUniform))
    throw new InputError(
      'the run-time test takes only data that is the same in every word, such as solid, standard or 0x55',
    );
  return { plan: { ...plan, steps: new RunTimeSteps(slicingOf(options), plan) }, rules };
}
