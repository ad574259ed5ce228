import { availableParallelism } from 'node:os';
import { Tinypool } from 'tinypool';
import { InputError, type StoppedError } from '../base/errors.js';
import type { Pool } from '../base/pool.js';
import { lostThread } from './lost-thread.js';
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
  let loss: StoppedError | undefined;
  let isClosed = false;
  const waiting = new Set<(error: Error) => void>();
  const lose = (cause: unknown) => {
    if (isClosed) return;
    loss ??= lostThread('a worker thread', cause);
    for (const reject of waiting) reject(loss);
  };
  const start = () => {
    const started = new Tinypool({ filename, minThreads: threads, maxThreads: threads }).on('error', lose);
    // Tinypool would wait for ever for a thread that has exited.
    for (const thread of started.threads) for (const event of ['error', 'exit']) thread.on(event, lose);
    return started;
  };
  return {
    threads,
    async run(task, input) {
      if (loss) throw loss;
      pool ??= start();
      const running = pool.run({ task, input });
      const reply = await new Promise<Reply>((resolve, reject) => {
        waiting.add(reject);
        running.then(resolve, reject).finally(() => waiting.delete(reject));
      });
      if ('refusal' in reply) throw new InputError(reply.refusal);
      return reply.output;
    },
    async close() {
      isClosed = true;
      const closing = pool?.destroy();
      if (loss) closing?.catch(() => {});
      else await closing;
    },
  };
}
