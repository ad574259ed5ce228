import { processWide } from './process-wide.js';

/** What a command has read and warned of, kept only while a report on it is wanted. */
export interface Journal {
  /** The first three may refuse the path, by throwing. `bytes` are what was read, since a pipe cannot be read again. */
  onRead(path: string, bytes: Uint8Array): void;
  /** For an input that is too large to hold. */
  onStream(path: string): void;
  onWrite(path: string): void;
  onWarning(message: string): void;
}

const shared = processWide<{ kept?: Journal }>('journal', {});

export function journal(): Journal | undefined {
  return shared.kept;
}

export function keepJournal(kept: Journal | undefined): void {
  shared.kept = kept;
}
