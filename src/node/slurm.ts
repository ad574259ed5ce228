import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { InputError } from '../base/errors.js';

export interface JobArray {
  /** A shell script, which finds its task's number in SLURM_ARRAY_TASK_ID. */
  readonly script: string;
  /** For sbatch, `--array` among them. */
  readonly options: readonly string[];
  /** Cancels the tasks. */
  readonly signal: AbortSignal;
  onSubmitted(id: string): void;
}

/** Submits a job array, and waits until all its tasks have ended, however they did. */
export async function runArray({ script, options, signal, onSubmitted }: JobArray): Promise<void> {
  // In a process group of its own it outlives Ctrl-C, and so can still tell which job to cancel.
  const child = spawn('sbatch', ['--parsable', '--wait', ...options], { detached: true });
  let [printed, complaint] = ['', ''];
  let id: string | undefined;
  const cancel = () => {
    if (id === undefined) return;
    spawnSync('scancel', [id]);
    child.kill();
  };
  child.stdout.on('data', (chunk) => {
    printed += chunk;
    if (id !== undefined) return;
    id = /^(\d+).*\n/m.exec(printed)?.[1];
    if (id !== undefined) onSubmitted(id);
    if (signal.aborted) cancel();
  });
  child.stderr.on('data', (chunk) => {
    complaint += chunk;
  });
  // An sbatch that refuses its options reads no script, and says why.
  child.stdin.on('error', () => {}).end(script);
  signal.addEventListener('abort', cancel);
  try {
    await once(child, 'close');
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new InputError(
      code === 'ENOENT'
        ? '--slurm needs sbatch on the PATH; without Slurm, use --shard and "bistlab merge"'
        : `cannot run sbatch: ${message}`,
    );
  } finally {
    signal.removeEventListener('abort', cancel);
  }
  if (id === undefined) throw new InputError(`Slurm did not take the job:\n${complaint.trimEnd()}`);
}
