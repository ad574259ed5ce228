import { StoppedError } from '../base/errors.js';
import { isOutOfMemory } from '../base/out-of-memory.js';

/** `cause` is the error that the thread died of, or its exit code. */
export function lostThread(thread: string, cause: unknown): StoppedError {
  if (isOutOfMemory(cause))
    return new StoppedError('lost', `${thread} ran out of memory; try a smaller job or a larger machine`);
  const how = typeof cause === 'number' ? `exit code ${cause}` : String((cause as Error)?.message ?? cause);
  return new StoppedError('lost', `${thread} was lost (${how.split('\n', 1)[0]}); run the command again`);
}
