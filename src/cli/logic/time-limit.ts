import { Option } from 'commander';
import { interruptible } from '../../node/interrupts.js';
import { parseSeconds } from '../shared/options.js';
import { warn } from '../shared/output.js';

/** A timer with a longer delay would fire at once. */
const MAX_MILLISECONDS = 2 ** 31 - 1;

export function timeOption(): Option {
  return new Option('--time <time>', 'stop after this long, such as 90s or 10m, with the best result so far').argParser(
    parseSeconds,
  );
}

/** Runs test generation with a signal for Ctrl-C and for the time limit, which counts from the start of the process. */
export function untilStopped<Result>(
  { time }: { readonly time?: number },
  work: (stop: AbortSignal) => Promise<Result>,
): Promise<Result> {
  return interruptible(async (interrupt) => {
    const controller = new AbortController();
    interrupt.addEventListener('abort', () => controller.abort());
    const delay = time === undefined ? MAX_MILLISECONDS : 1000 * time - performance.now();
    const timer = delay < MAX_MILLISECONDS ? setTimeout(() => controller.abort(), Math.max(0, delay)) : undefined;
    const result = await work(controller.signal).finally(() => clearTimeout(timer));
    if (controller.signal.aborted)
      warn(`${interrupt.aborted ? 'interrupted' : 'the time is up'}, so these are the patterns so far`);
    return result;
  });
}
