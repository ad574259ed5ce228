import { SIMULATED_ACCESS, SKIPPED_ACCESS } from '../array/effort.js';
import type { Rules } from '../coverage/rules.js';
import { sliceCount } from '../plan/slices.js';
import { secondsFor, type TestPlan } from '../plan/test-plan.js';
import { classesOf, isDynamic, representativeCount, singleCells } from './classes.js';
import { KEY_DATA_BITS } from './placement-grader.js';
import { Neighbourhoods } from './sites.js';
import { MAX_CLASSIFIED_CELLS } from './slice-classes.js';
import type { GradedPlan, RunTimeSteps } from './sliced-plan.js';
import { type Group, isAlikeEverywhere, isSolid, type ListGroup, type SiteGroup, siteCounts } from './universe.js';

// Chooses between counting and sampling. The choice rests on estimates, never on a clock, so a result is repeatable.

export interface MethodOptions {
  /** Sample this many faults in all, even where they could be counted. */
  readonly samples?: number;
  /** Count every fault, however long that takes. */
  readonly exact?: boolean;
}

export interface GradingOptions extends MethodOptions {
  readonly seed?: number;
  /** Run even if it would take over a minute. */
  readonly force?: boolean;
  readonly signal?: AbortSignal;
  /** Called now and then with the share done. */
  readonly onProgress?: (share: number) => void;
}

/** How one group is graded. */
export interface Method {
  /** Faults to draw from each stratum of the group; 0 to count them all. */
  readonly samples: number;
  readonly seconds: number;
}

/** What a campaign may spend unasked, in estimated seconds. */
const DEFAULT_BUDGET = 30;
const DEFAULT_SAMPLES = 1_000_000;
const MIN_SAMPLES = 100;
/** Rough costs in seconds: of looking up one site in one run, and of one event on a few cells. */
const LOOK_UP = 150e-9;
const EVENT = 40e-9;
/** Of setting up one trial of a transparent test. */
const TRIAL = 15e-6;
/** About how many kinds of pairs of words the run-time test tells apart, for each that the whole test does. */
const KINDS_OF_PAIRS = 10;

/** The sizes of a group's strata, which are sampled apart: between words and inside one, or else the whole group. */
export function strataOf(group: Group, { memory }: TestPlan): bigint[] {
  if ('count' in group) return [BigInt(group.count)];
  const sites =
    group.sites === 'local' ? [BigInt(new Neighbourhoods(memory, group.cells).count)] : siteCounts(group, memory);
  return sites.map((count) => count * BigInt(group.variants.length));
}

export function secondsOf(methods: readonly Method[]): number {
  return methods.reduce((sum, { seconds }) => sum + seconds, 1e-3);
}

interface Costs {
  readonly counting: number;
  readonly sampling: (samples: number) => number;
}

export function chooseMethods(
  groups: readonly Group[],
  plan: GradedPlan,
  rules: Rules,
  options: MethodOptions,
  budget = DEFAULT_BUDGET,
): Method[] {
  const strata = groups.map((group) => strataOf(group, plan).filter((size) => size > 0n).length);
  const wanted = Math.ceil(
    (options.samples ?? DEFAULT_SAMPLES) /
      Math.max(
        1,
        strata.reduce((sum, count) => sum + count, 0),
      ),
  );
  const share = budget / groups.length;
  return groups.map((group, index) => {
    const { counting, sampling } = costsOf(group, plan, rules);
    let samples = wanted;
    while (!options.samples && samples > MIN_SAMPLES && sampling(samples * strata[index]) > share / 3)
      samples = Math.ceil(samples / 2);
    const seconds = sampling(samples * strata[index]);
    const counts = options.exact || strata[index] === 0 || (!options.samples && counting <= Math.max(share, seconds));
    return counts ? { samples: 0, seconds: counting } : { samples, seconds };
  });
}

function costsOf(group: Group, plan: GradedPlan, rules: Rules): Costs {
  if (plan.steps) return slicedCosts(group, plan, plan.steps, rules);
  return 'count' in group ? listCosts(group, plan) : siteCosts(group, plan, rules);
}

function slicedCosts(group: Group, plan: TestPlan, { slicing, pairs }: RunTimeSteps, rules: Rules): Costs {
  const { memory, program, runs } = plan;
  const slicesOfWord = Math.ceil(slicing.slice / (slicing.slice - slicing.overlap));
  if ('count' in group) {
    const kind = group.count > 0 ? group.faultAt(0).kind : undefined;
    const slices = sliceCount(slicing, memory.words);
    const played = kind === 'cells' || kind === 'hammer' ? 4 : Math.min(slicing.slice, memory.words);
    const step = TRIAL + (played * program.operations * SIMULATED_ACCESS) / memory.words;
    let each = runs.length * step * (kind === 'data-line' || kind === 'address-line' ? 1 : 2 * slicesOfWord);
    if (kind === 'decoder-open') each = runs.length * slices * step + pairs.length * TRIAL;
    // Few faults of the address lines are looked for in every slice.
    if (kind === 'address-line') each += ((runs.length * slices) / 100 + 4 * pairs.length) * LOOK_UP;
    return { counting: group.count * each, sampling: (samples) => samples * each };
  }
  const { cells } = group;
  const whole = siteCosts(group, plan, rules);
  const lookUps = 4 * cells * slicesOfWord;
  const sampling = (samples: number) => lookUps * whole.sampling(samples);
  if (cells <= MAX_CLASSIFIED_CELLS) {
    const classifying = memory.words * Math.min(slicing.slice, memory.words) * slicesOfWord * EVENT;
    return { counting: classifying + KINDS_OF_PAIRS * lookUps * whole.counting, sampling };
  }
  const sites =
    group.sites === 'local'
      ? new Neighbourhoods(memory, cells).span
      : representativeCount(singleCells(group, memory), cells);
  return { counting: lookUps * (sites * runs.length * LOOK_UP + whole.counting), sampling };
}

function listCosts(group: ListGroup, plan: TestPlan): Costs {
  if (group.count === 0) return { counting: 0, sampling: () => 0 };
  const fault = group.faultAt(Math.floor(group.count / 2));
  const { program, memory } = plan;
  const isProbed =
    !plan.checking && (fault.kind === 'address-line' || (fault.kind === 'data-line' && isAlikeEverywhere(plan)));
  const probing =
    program.operations * ((4 * SIMULATED_ACCESS) / memory.words + ('walk' in program ? SKIPPED_ACCESS : 0));
  const perBit = fault.kind === 'cells' && fault.fault.kind === 'decoder' ? 3e-6 * memory.bits : 0;
  const each = 30e-6 + perBit + 2 * (isProbed ? probing : secondsFor(plan, [fault]));
  return { counting: group.count * each, sampling: (samples) => samples * each };
}

function siteCosts(group: SiteGroup, plan: TestPlan, rules: Rules): Costs {
  const { memory, program, runs } = plan;
  const { cells, variants } = group;
  const sites =
    group.sites === 'local'
      ? new Neighbourhoods(memory, cells).span
      : representativeCount(classesOf(group, plan), cells);
  const events = (cells * program.operations) / memory.words;
  const starts = rules.start === 'settled' ? 1 : 2 ** cells;
  if (plan.checking) {
    const each = runs.length * starts * (TRIAL + 6 * events * SIMULATED_ACCESS);
    return { counting: sites * variants.length * each, sampling: (samples) => samples * each };
  }
  // In a march, power-up states merge after the first element.
  const verdict = EVENT * ('walk' in program ? events * starts : 2 * events + 3 * starts * cells) + 2e-6;
  const lookUp =
    'walk' in program
      ? program.operations * SKIPPED_ACCESS + events * SIMULATED_ACCESS
      : LOOK_UP * program.patterns.length;

  let situations = Number.POSITIVE_INFINITY;
  if ('elements' in program && program.patterns.length * cells <= KEY_DATA_BITS) {
    let orders = 1;
    for (let factor = 2; factor <= cells; factor++) orders *= factor;
    if (runs.every(({ base }) => base.name === 'counter') && !memory.spec.scramble)
      orders = Math.min(orders, runs.length, cells);
    const varied =
      program.patterns.filter((pattern) => !isSolid(pattern)).length +
      (runs.every(({ background }) => isSolid(background)) ? 0 : 1);
    situations = orders * 2 ** (cells * varied) * (memory.bits > 1 ? cells : 1) * (isDynamic(group) ? 4 : 1);
  }
  const visits = sites * runs.length;
  return {
    counting: visits * (lookUp + variants.length * 1e-10) + Math.min(visits, situations) * variants.length * verdict,
    sampling: (samples) =>
      samples * runs.length * lookUp + Math.min(samples * runs.length, situations * variants.length) * verdict,
  };
}
