import { breathe } from '../../base/pool.js';
import { fromTokens, operationCount } from '../coverage/tokens.js';
import type { MarchTest } from '../march/test.js';
import { LONG_TEST } from './anneal/cover.js';
import type { Chain } from './anneal/shrink.js';
import { Prover } from './exact/prover.js';
import { tidy } from './finish.js';
import { type Job, runJobs } from './job.js';
import { deadlineOf, type GenerateOptions, type ParetoPoint } from './options.js';
import type { Plan } from './plan.js';
import { validLength } from './problem/constraints.js';
import type { Rated } from './problem/frontier.js';

/** Why a search ended. */
export type Stop = 'optimal' | 'time' | 'steps' | 'signal';

/** The number of chains where the result must not depend on the number of threads. */
const FIXED_CHAINS = 8;
const STEPS_PER_JOB = 100_000;
const MILLISECONDS_PER_JOB = 200;
/** The prover's work per round where rounds are not timed. */
const PROOF_WORK = 5_000_000;
const PROOF_SLICE = 200_000;

let searches = 0;

/** Runs chains in rounds. They share their best tests between rounds only, so their timing cannot change a result. */
export class Search {
  steps = 0;
  private readonly plan: Plan;
  private readonly options: GenerateOptions;
  private readonly started: number;
  private readonly deadline: number;
  private readonly prover: Prover;
  private readonly chains: (Chain | undefined)[] = [];
  private readonly problemId = `${Date.now()}/${searches++}`;
  private tidied: { readonly tokens: Uint8Array; readonly test: MarchTest } | undefined;

  constructor(plan: Plan, options: GenerateOptions, started: number) {
    this.plan = plan;
    this.options = options;
    this.started = started;
    this.deadline = deadlineOf(options, started);
    this.prover = new Prover(plan.scorer, plan.targets);
  }

  get best(): Rated {
    return this.plan.frontier.best(this.options.maxLength);
  }

  /** No test that detects every target is shorter. */
  get lowerBound(): number {
    const { scorer, frontier, targets } = this.plan;
    const [shortest] = frontier.tests;
    if (targets.length === 0) return shortest.length;
    // Pauses add nothing to a length, so with them the base may do as it is.
    const needsMore =
      shortest.length === operationCount(scorer.problem.base) && shortest.missed > 0 && !scorer.problem.usesPauses;
    return Math.max(this.prover.bound, shortest.length + (needsMore ? 1 : 0));
  }

  get isOptimal(): boolean {
    return this.best.missed === 0 && this.best.length === this.lowerBound;
  }

  async run(): Promise<Stop> {
    for (let round = 0; ; round++) {
      const { length, missed } = this.best;
      const seconds = (performance.now() - this.started) / 1000;
      const { total, targets } = this.plan;
      this.options.onTests?.(this.testsSoFar(), targets.length);
      this.options.onProgress?.({
        length,
        detected: targets.length - missed,
        total,
        lowerBound: this.lowerBound,
        steps: this.steps,
        seconds,
      });
      const stop = this.reasonToStop();
      if (stop) return stop;
      await this.round(round);
    }
  }

  private testsSoFar(): ParetoPoint[] {
    const { best, plan, options } = this;
    const shorter = options.pareto ? plan.frontier.tests.filter(({ length }) => length < best.length) : [];
    if (this.tidied?.tokens !== best.tokens)
      this.tidied = { tokens: best.tokens, test: tidy(best.tokens, plan.scorer, options.extend) };
    const { test } = this.tidied;
    // To tidy all the shorter tests would take much of the search's time.
    return [...shorter, best].map(({ tokens, missed }) => ({
      test: tokens === best.tokens ? test : fromTokens(tokens),
      detected: plan.targets.length - missed,
    }));
  }

  private reasonToStop(): Stop | undefined {
    const { pareto, signal, steps } = this.options;
    if (this.isOptimal && (!pareto || this.best === this.plan.frontier.tests[0])) return 'optimal';
    if (signal?.aborted) return 'signal';
    if (performance.now() >= this.deadline) return 'time';
    return steps !== undefined && this.steps >= steps ? 'steps' : undefined;
  }

  private async round(round: number): Promise<void> {
    const { scorer, frontier } = this.plan;
    const { pool, prove, steps, seed = 1 } = this.options;
    const isProving = prove && !this.prover.isFinished && this.prover.bound < frontier.best().length;
    // The prover runs on this thread, so it takes the place of one chain.
    const count = steps ? FIXED_CHAINS : Math.max(1, (pool?.threads ?? 1) - (isProving ? 1 : 0));
    const left = this.deadline - performance.now();
    // Early rounds are short, so that an easy list is done at once.
    const ramp = Math.min(1, (round + 1) / 5);
    const size = STEPS_PER_JOB * ramp * Math.min(1, LONG_TEST / frontier.best().length);
    const shared = {
      problemId: this.problemId,
      problem: scorer.problem,
      frontier: frontier.tests,
      steps: steps ? Math.min(size, (steps - this.steps) / count) : Number.POSITIVE_INFINITY,
      milliseconds: steps ? left : Math.min(MILLISECONDS_PER_JOB * ramp, left),
      deadline: Date.now() + left,
    };
    const jobs = Array.from(
      { length: count },
      (_, index): Job => ({
        ...shared,
        seeds: [seed, round, index],
        chain: this.chains[index],
        lengths: this.lengthsFor(round + index),
      }),
    );
    const running = runJobs(jobs, this.options);
    // Without a pool the jobs run on this thread, so the prover's time starts after them.
    if (!pool) await running;
    const [results] = await Promise.all([running, this.prove(shared.milliseconds)]);
    for (const [index, result] of results.entries()) {
      if (!result) continue;
      this.chains[index] = result.chain;
      this.steps += result.steps;
      for (const test of result.frontier) frontier.offer(test);
    }
  }

  /** The lengths at which a job should cover the most, or undefined if it should shorten a complete test. */
  private lengthsFor(turn: number): Job['lengths'] {
    const { frontier, scorer } = this.plan;
    const { pareto, maxLength = Number.POSITIVE_INFINITY } = this.options;
    const leader = frontier.best();
    const longest = Math.min(
      maxLength,
      leader.missed === 0
        ? leader.length - 1
        : Math.min(2 * leader.length + 8, scorer.problem.maxElements * scorer.problem.maxOperations),
    );
    const shortest = frontier.tests[0].length;
    const mayComplete = !this.isOptimal && this.lowerBound <= maxLength;
    if (longest < shortest || (mayComplete && turn % (pareto ? 4 : 2) === 0)) return undefined;
    if (pareto) return [shortest, longest];
    return this.best.missed > 0 ? [longest, longest] : undefined;
  }

  private async prove(milliseconds: number): Promise<void> {
    const { prover, options } = this;
    const { scorer, frontier } = this.plan;
    const goal = frontier.best().missed === 0 ? frontier.best().length : Number.POSITIVE_INFINITY;
    let work = options.steps ? PROOF_WORK : Number.POSITIVE_INFINITY;
    await breathe();
    if (options.signal?.aborted) return;
    const end = Math.min(performance.now() + milliseconds, this.deadline);
    // Unasked, the prover gets a little work only, which is enough to end the search on many lists.
    const mayGoOn = () => !prover.isFinished && (options.prove || prover.freeWork > 0) && performance.now() < end;
    while (work > 0 && prover.bound < goal && mayGoOn()) {
      prover.advance(PROOF_SLICE, goal);
      work -= PROOF_SLICE;
    }
    const { found } = prover;
    if (found && validLength(found, found.length, scorer.problem) >= 0) frontier.offer(scorer.rate(found));
  }
}
