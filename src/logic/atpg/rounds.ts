import { Random } from '../../base/random.js';
import type { AtpgContext } from './context.js';

// Threads share test generation in rounds of jobs. Each thread takes the next job from a common counter. A job's result
// depends only on the round and on the job's number, so the test is the same on any number of threads.

/** A kind of job. Its input and result must survive `structuredClone`. */
export interface Work<Input, Result> {
  readonly name: string;
  /** It must give the builder a pattern before it uses it, and take no random numbers but these. */
  run(context: AtpgContext, input: Input, job: number, random: Random): Result | Promise<Result>;
}

export interface Round<Input = unknown> {
  readonly name: string;
  readonly input: Input;
  readonly jobs: number;
  readonly seed: number;
  /** The next job, and whether the work is stopped. */
  readonly board: Int32Array;
}

const NEXT_JOB = 0;
export const STOPPED = 1;

export type Results<Result> = [job: number, result: Result][];

/** Does jobs until none is left. `first` is one that the caller has taken already. */
export async function takeJobs<Input, Result>(
  context: AtpgContext,
  work: Work<Input, Result>,
  { input, jobs, seed, board }: Round<Input>,
  first = Atomics.add(board, NEXT_JOB, 1),
): Promise<Results<Result>> {
  const results: Results<Result> = [];
  for (let job = first; job < jobs; job = Atomics.add(board, NEXT_JOB, 1)) {
    const random = new Random(seed, job);
    context.builder.reseed(random.word());
    results.push([job, await work.run(context, input, job, random)]);
    if (context.isPauseDue && (await context.mustStop())) break;
  }
  return results;
}

/** The results of so many jobs, in their order. Work that is stopped has fewer, but always the first. */
export async function runRound<Input, Result>(
  context: AtpgContext,
  work: Work<Input, Result>,
  input: Input,
  jobs: number,
): Promise<Result[]> {
  if (jobs === 0) return [];
  const { helpers, random, options } = context;
  const board = helpers.words(2);
  const round = { name: work.name, input, jobs, seed: random.word(), board };
  board[NEXT_JOB] = 1;
  const stop = () => Atomics.store(board, STOPPED, 1);
  const signals = [options.signal, options.stop];
  for (const signal of signals) signal?.addEventListener('abort', stop);
  try {
    const answers = new Set(context.isStopped ? [] : await helpers.call<Results<Result>>(round, jobs - 1));
    const results = await takeJobs(context, work, round, 0);
    // Threads that took no job, such as those that are still starting, are not waited for.
    const taken = Math.min(Atomics.exchange(board, NEXT_JOB, jobs), jobs);
    while (results.length < taken) {
      const answer = await Promise.race(Array.from(answers, (each) => each.then(() => ({ each }))));
      answers.delete(answer.each);
      results.push(...((await answer.each) ?? []));
      helpers.throwIfFailed();
    }
    context.builder.reseed(random.word());
    return results.sort(([a], [b]) => a - b).map(([, result]) => result);
  } finally {
    stop();
    for (const signal of signals) signal?.removeEventListener('abort', stop);
  }
}
