import { availableParallelism } from 'node:os';
import { Tinypool } from 'tinypool';
import { InputError } from '../base/errors.js';
import type { Pool } from '../base/pool.js';
import type { Reply } from './worker.js';

export interface ThreadPool extends Pool {
  /** Stops the threads. */
  close(): Promise<void>;
}

/** Worker threads for long work: by default, one per core. */
export function createPool(threads = availableParallelism()): ThreadPool {
  if (!Number.isInteger(threads) || threads < 1)
    throw new InputError('a pool needs a whole number of threads, 1 or more');
  const filename = new URL('./worker.js', import.meta.url).href;
  // Threads start with the first task, so a job that turns out small never pays for them.
  let pool: Tinypool | undefined;
  return {
    threads,
    async run(task, input) {
      pool ??= new Tinypool({ filename, minThreads: threads, maxThreads: threads });
      const reply: Reply = await pool.run({ task, input });
      if ('refusal' in reply) throw new InputError(reply.refusal);
      return reply.output;
    },
    close: async () => pool?.destroy(),
  };
}
