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

export async function runTask<Input, Output>(
  pool: Pool | undefined,
  task: Task<Input, Output>,
  input: Input,
): Promise<Output> {
  if (pool) return (await pool.run(task.name, input)) as Output;
  await breathe();
  return task.run(input);
}
