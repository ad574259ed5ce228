import { watchInterrupts } from '../../node/interrupts.js';
import type { LongWorkFlags, Progress } from './long-work.js';
import { isTerminal, printError, showStatus } from './output.js';

const DELAY_MILLISECONDS = 1000;
/** A command that must start fast pays for the watch on Ctrl-C only once it has run this long. */
const UNWATCHED_MILLISECONDS = 400;
const BAR_LENGTH = 20;

/** Progress on standard error: a bar in a terminal, and plain lines in a log. Nothing shows during the first second. */
export async function startLateProgress({ quiet }: LongWorkFlags): Promise<Progress> {
  const due = performance.now() + DELAY_MILLISECONDS;
  let hasBar: boolean | undefined;
  let shown = '';
  return {
    update(share, status) {
      if (performance.now() >= UNWATCHED_MILLISECONDS) watchInterrupts();
      if (quiet || performance.now() < due) return;
      hasBar ??= isTerminal(2);
      const line = hasBar ? withBar(share, status) : status;
      if (line !== shown) (hasBar ? showStatus : printError)(line);
      shown = line;
    },
    stop: () => showStatus(''),
  };
}

/** Work that cannot tell its share gives 0, and gets no bar. */
function withBar(share: number, status: string): string {
  if (!(share > 0)) return status;
  return `[${'='.repeat(BAR_LENGTH * Math.min(share, 1)).padEnd(BAR_LENGTH)}] ${status}`;
}
