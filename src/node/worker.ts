import { InputError } from '../base/errors.js';
import type { Task } from '../base/pool.js';

const TASKS: Readonly<Record<string, () => Promise<Task<never, unknown>>>> = {
  search: async () => (await import('../memory/generate/job.js')).SEARCH,
  campaign: async () => (await import('../memory/campaign/part.js')).CAMPAIGN_PART,
  blocks: async () => (await import('../logic/simulate/shared-blocks.js')).SHARED_BLOCKS,
  faults: async () => (await import('../logic/simulate/shared-faults.js')).SHARED_FAULTS,
  atpg: async () => (await import('../logic/atpg/helper-task.js')).ATPG_ROUND,
  automata: async () => (await import('../logic/bist/evolve/grade.js')).GRADE_AUTOMATA,
};

/** An error loses its class on the way between threads, so bad input comes back as a value. */
export type Reply = { readonly output: unknown } | { readonly refusal: string };

export default async function runOnWorker({ task, input }: { task: string; input: never }): Promise<Reply> {
  try {
    return { output: await (await TASKS[task]()).run(input) };
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    throw error;
  }
}
