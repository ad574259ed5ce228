/** What a command has read and warned of, kept only while a report on it is wanted. */
export interface Journal {
  /** The first three may refuse the path, by throwing. `bytes` are what was read, since a pipe cannot be read again. */
  onRead(path: string, bytes: Uint8Array): void;
  /** For an input that is too large to hold. */
  onStream(path: string): void;
  onWrite(path: string): void;
  onWarning(message: string): void;
}

// Each bundle has its own copy of this module, so the one journal of the process hangs on the global object.
const KEY = Symbol.for('bistlab.journal');
const shared = globalThis as { [KEY]?: Journal };

export function journal(): Journal | undefined {
  return shared[KEY];
}

export function keepJournal(kept: Journal | undefined): void {
  shared[KEY] = kept;
}
