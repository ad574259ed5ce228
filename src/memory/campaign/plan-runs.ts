import { InputError } from '../../base/errors.js';
import { combinations } from '../../base/lists.js';
import { breathe } from '../../base/pool.js';
import { binomial } from '../../base/statistics.js';
import { checkEffort } from '../array/effort.js';
import type { MemorySpec } from '../array/geometry.js';
import type { ArrayTest } from '../plan/array-test.js';
import { type Run, startingAt } from '../plan/runs.js';
import { planOf } from '../plan/test-plan.js';
import { type Campaign, type CampaignOptions, campaignOn } from './campaign.js';
import { type CampaignFaults, faultListOf } from './fault-list.js';
import { chooseMethods, secondsOf } from './method.js';
import { Grader } from './part.js';
import { collect, scoreOf } from './result.js';
import { gradingOf } from './sliced-plan.js';
import { groupsOf } from './universe.js';

export interface PlannedCampaign extends Campaign {
  /** Whether every choice was graded exactly, so that none is better. */
  readonly optimal: boolean;
}

/** Estimated seconds for the whole search, and the samples on which a choice is graded where it cannot be counted. */
const BUDGET = 20;
const TRIAL_SAMPLES = 20_000;
const MAX_TRIALS = 2000;
const MAX_RUNS = 100;

/**
 * Picks the `count` runs that detect the most, and grades them. It chooses among the runs that the options describe or,
 * if that is a single one, among the starts of that run.
 */
export async function planRuns(
  test: ArrayTest,
  memory: MemorySpec | string,
  faults: CampaignFaults,
  count: number,
  options: CampaignOptions = {},
): Promise<PlannedCampaign> {
  const { plan, rules } = gradingOf(planOf(test, memory, options), options);
  const entries = faultListOf(faults);
  const choosesStarts = plan.runs.length === 1;
  if (choosesStarts && plan.steps)
    throw new InputError('slices have no starts to choose from; give several backgrounds');
  const choices = choosesStarts ? plan.memory.words : plan.runs.length;
  if (!Number.isInteger(count) || count < 1 || count > Math.min(choices, MAX_RUNS)) {
    throw new InputError(
      `a plan can have 1 to ${Math.min(choices, MAX_RUNS)} runs here, from ${choices} ${choosesStarts ? 'starts' : 'runs'}`,
    );
  }
  const runAt = (choice: number): Run => (choosesStarts ? startingAt(plan.runs[0], choice) : plan.runs[choice]);
  const groups = groupsOf(entries, plan);
  const planFor = (picked: readonly number[]) => ({ ...plan, runs: picked.map(runAt) });

  // Starts far apart make runs differ the most, so the search begins there.
  const spread = Array.from({ length: count }, (_, at) => (choosesStarts ? Math.round((at * choices) / count) : at));
  const typical = choosesStarts ? planFor(spread) : plan;
  let methods = chooseMethods(groups, typical, rules, options);
  const sampled = chooseMethods(groups, typical, rules, { samples: TRIAL_SAMPLES });
  if (secondsOf(methods) > BUDGET / 20 && secondsOf(sampled) < secondsOf(methods)) methods = sampled;
  const trials = Math.max(10, Math.min(MAX_TRIALS, Math.floor(BUDGET / secondsOf(methods))));
  checkEffort('this plan', trials * secondsOf(methods), options.force);

  const scores = new Map<string, bigint>();
  let best = spread;
  const attempt = async (picked: readonly number[]): Promise<boolean> => {
    const sorted = picked.toSorted((a, b) => a - b);
    if (scores.has(`${sorted}`) || scores.size >= trials || new Set(sorted).size < count) return false;
    if (scores.size % 16 === 0) await breathe();
    options.signal?.throwIfAborted();
    const trial = planFor(sorted);
    const tallies = new Grader(trial, groups, rules, options.seed ?? 1).grade(methods, 0, 1);
    const { detected } = scoreOf(collect(groups, trial, methods, tallies), count - 1);
    const isBetter = detected > (scores.get(`${best}`) ?? -1n);
    scores.set(`${sorted}`, detected);
    options.onProgress?.(scores.size / trials);
    if (isBetter) best = sorted;
    return isBetter;
  };

  await attempt(spread);
  const isExhaustive = binomial(choices, count) <= trials;
  if (isExhaustive) for (const picked of combinations(choices, count)) await attempt(picked);
  // Otherwise, change one run at a time for as long as that helps.
  const steps = Array.from({ length: Math.ceil(Math.log2(choices / count)) }, (_, power) => [
    2 ** power,
    choices - 2 ** power,
  ]).flat();
  for (let improves = !isExhaustive; improves; ) {
    improves = false;
    for (let at = count - 1; at >= 0; at--) {
      const others = choosesStarts ? steps.map((step) => (best[at] + step) % choices) : [...plan.runs.keys()];
      for (const other of others) improves = (await attempt(best.with(at, other))) || improves;
    }
  }
  // Threads would rebuild the runs from the options, so the chosen ones are graded here.
  const result = await campaignOn(test, planFor(best), entries, { ...options, pool: undefined });
  return { ...result, optimal: isExhaustive && methods.every(({ samples }) => samples === 0) };
}
