import type { Task } from '../../base/pool.js';
import { AtpgContext } from './context.js';
import { SIMULATE_BLOCK } from './detection-counts.js';
import { SIMULATE_SLICE } from './exhaustive.js';
import { HELPER_TASK, type Problem } from './helpers.js';
import { BUILD_PATTERN } from './pattern-pipeline.js';
import { type Round, STOPPED, takeJobs, type Work } from './rounds.js';
import { SEARCH_PIECE } from './search-pass.js';
import { SHORTEN_TEST } from './static-compaction.js';

const WORKS: readonly Work<never, unknown>[] = [
  SIMULATE_BLOCK,
  SIMULATE_SLICE,
  SEARCH_PIECE,
  BUILD_PATTERN,
  SHORTEN_TEST,
];

/** A worker thread has no events to let through, and learns from the round whether to stop. */
class HelperContext extends AtpgContext {
  board: Int32Array = new Int32Array(2);

  override get isStopped(): boolean {
    return Atomics.load(this.board, STOPPED) === 1;
  }

  override async pause(): Promise<void> {}
}

let latest: { readonly id: number; readonly context: HelperContext } | undefined;

/** Takes part in a round. Without one it only loads, so that a thread can get ready while its caller does. */
export const ATPG_ROUND: Task<(Round<never> & { readonly problem: Problem }) | undefined, unknown> = {
  name: HELPER_TASK,
  run(round) {
    if (!round) return undefined;
    const { id, netlist, faults } = round.problem;
    if (latest?.id !== id) latest = { id, context: new HelperContext(netlist, faults, 0, {}) };
    const { context } = latest;
    context.board = round.board;
    const work = WORKS.find(({ name }) => name === round.name) as Work<never, unknown>;
    return context.isStopped ? [] : takeJobs(context, work, round);
  },
};
