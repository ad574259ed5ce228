import { availableParallelism } from 'node:os';
import { type Command, Option } from 'commander';
import type { Pool } from '../../base/pool.js';
import { quietOption, wholeNumber } from './options.js';

export interface LongWorkFlags {
  readonly threads?: number;
  readonly quiet?: boolean;
}

const MAX_THREADS = 256;
/** For the commands that take `--threads` only so that a script can give it to all. */
export const ONE_THREAD_HELP = 'has no effect here, since this work runs on one thread';

export function addLongWorkOptions(
  command: Command,
  help = 'use at most this many threads (default: one per core)',
): Command {
  return command
    .addOption(new Option('--threads <n>', help).argParser(wholeNumber(1, MAX_THREADS)))
    .addOption(quietOption());
}

/** Runs work with threads, unless one is enough. */
export async function withPool<Result>(flags: LongWorkFlags, work: (pool?: Pool) => Promise<Result>): Promise<Result> {
  const threads = flags.threads ?? availableParallelism();
  if (threads === 1) return work();
  const pool = (await import('../../node/pool.js')).createPool(threads);
  try {
    return await work(pool);
  } finally {
    await pool.close();
  }
}

export interface Progress {
  /** `share` runs from 0 to 1. A log gets a line only when `status` changes. */
  update(share: number, status: string): void;
  stop(): void;
}

/** A callback for `onProgress` that shows the share in steps of 10%, as in "30% simulated". */
export function percentDone(progress: Progress, done: string): (share: number) => void {
  return (share) => progress.update(share, `${10 * Math.floor(10 * share)}% ${done}`);
}
