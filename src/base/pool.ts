/** Threads for long work. `createPool` in `bistlab/node` makes one; without one, work runs on the caller's thread. */
export interface Pool {
  readonly threads: number;
  /** Runs one of the library's own tasks on a free thread. Not for other callers. */
  run(task: string, input: unknown): Promise<unknown>;
}

/** A function that can run on any thread. Its input and output must survive `structuredClone`. */
export interface Task<Input, Output> {
  readonly name: string;
  readonly run: (input: Input) => Output;
}

/** Lets timers and signals be handled in the middle of long work. */
export function breathe(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, 0));
}

export interface LongRun {
  readonly pool?: Pool;
  readonly signal?: AbortSignal;
  /** Called now and then with the share done. */
  readonly onProgress?: (share: number) => void;
}

const BREATH_MILLISECONDS = 100;

/** Returns a function to call between slices of work, which now and then reports progress and lets events through. */
export function pacer({ signal, onProgress }: LongRun): (share: number) => Promise<void> | undefined {
  let due = performance.now() + BREATH_MILLISECONDS;
  return (share) => {
    signal?.throwIfAborted();
    if (performance.now() < due) return undefined;
    due = performance.now() + BREATH_MILLISECONDS;
    onProgress?.(share);
    return breathe();
  };
}

export async function runTask<Input, Output>(
  pool: Pool | undefined,
  task: Task<Input, Output>,
  input: Input,
): Promise<Output> {
  if (pool) return (await pool.run(task.name, input)) as Output;
  await breathe();
  return task.run(input);
}
