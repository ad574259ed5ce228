import type { Task } from '../../base/pool.js';
import { Random } from '../../base/random.js';
import { anneal } from './cover.js';
import { Frontier, type Rated } from './frontier.js';
import type { Problem } from './problem.js';
import { Scorer } from './scorer.js';
import { type Chain, Shrinker } from './shrink.js';

/** A slice of a search. With a limit in steps alone, its result depends on nothing but these fields. */
export interface Job {
  /** Tells a thread whether it has compiled this problem already. */
  readonly problemId: string;
  readonly problem: Problem;
  readonly seeds: readonly number[];
  readonly steps: number;
  readonly milliseconds: number;
  readonly frontier: readonly Rated[];
  /** The range of lengths at which to cover the most. Without it, the job shortens the best test. */
  readonly lengths?: readonly [number, number];
  readonly chain?: Chain;
}

export interface JobResult {
  readonly frontier: readonly Rated[];
  readonly chain?: Chain;
  readonly steps: number;
}

let compiled: { id: string; scorer: Scorer } | undefined;

function runJob(job: Job): JobResult {
  if (compiled?.id !== job.problemId) compiled = { id: job.problemId, scorer: new Scorer(job.problem) };
  const { scorer } = compiled;
  const random = new Random(...job.seeds);
  const frontier = new Frontier(job.frontier);
  const end = performance.now() + job.milliseconds;
  let steps = 0;
  const hasRoom = () => steps < job.steps && performance.now() < end;

  if (job.lengths) {
    const [shortest, longest] = job.lengths;
    // An anneal is worth little until it has cooled, so it may overrun.
    const isOver = () => performance.now() > end + 3 * job.milliseconds;
    while (hasRoom())
      steps += anneal(scorer, random, frontier, shortest + random.below(longest - shortest + 1), isOver);
    return { frontier: frontier.tests, chain: job.chain, steps };
  }
  const shrinker = new Shrinker(scorer, random, frontier.best().tokens, job.chain);
  while (hasRoom()) steps += shrinker.advance();
  if (shrinker.best) frontier.offer(scorer.rate(shrinker.best));
  return { frontier: frontier.tests, chain: shrinker.chain, steps };
}

export const SEARCH: Task<Job, JobResult> = { name: 'search', run: runJob };
