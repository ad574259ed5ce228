import {
  closeSync,
  constants,
  ftruncateSync,
  linkSync,
  mkdirSync,
  openSync,
  readSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../base/errors.js';
import { exists, fileError, realPath } from './files.js';

/** Takes an output file's text, in one piece or many. */
export type Write = (text: string) => void;

/** Linux's O_TMPFILE, for which Node has no name. */
const NAMELESS = 0o20000000 | constants.O_DIRECTORY | constants.O_RDWR;
const COPY_BYTES = 1 << 22;

function spareName(folder: string): string {
  return join(folder, `.bistlab-${process.pid}-${process.hrtime.bigint()}`);
}

/** A file without a name, which the system removes however the process ends. */
export function openNameless(folder: string): number {
  try {
    if (process.platform === 'linux') return openSync(folder, NAMELESS, 0o600);
  } catch {
    // Not every file system has them.
  }
  const name = spareName(folder);
  const descriptor = openSync(name, 'wx+', 0o600);
  rmSync(name);
  return descriptor;
}

/** The path, or the nearest folder above it that exists. */
export function nearestExisting(path: string): string {
  return exists(path) || dirname(path) === path ? path : nearestExisting(dirname(path));
}

/** An output that has no name while the work goes on. It is then copied beside its place, and moved there. */
export class OutputFile {
  readonly path: string;
  readonly target: string;
  /** A device or a pipe must not be replaced, and is written as the work goes. */
  private readonly isDirect: boolean;
  private readonly mode: number | undefined;
  private readonly descriptor: number;
  /** The folder that exists already. Those between it and the target are made last. */
  private readonly base: string;
  private copy: string | undefined;
  private earlier: string | undefined;
  private pending = '';
  private size = 0;

  constructor(path: string, makesFolder = false) {
    this.path = path;
    this.target = realPath(path);
    const existing = this.attempt(() => statSync(path, { throwIfNoEntry: false }));
    this.base = nearestExisting(dirname(this.target));
    if (!existing && !makesFolder && this.base !== dirname(this.target))
      throw new InputError(`cannot write ${path}: there is no such folder`);
    this.isDirect = existing !== undefined && !existing.isFile();
    this.mode = existing?.mode;
    this.descriptor = this.attempt(() => (this.isDirect ? openSync(path, 'w') : openNameless(this.base)));
  }

  readonly write: Write = (text) => {
    this.pending += text;
    if (this.pending.length >= 1 << 16) this.flush();
  };

  flush(): void {
    const bytes = Buffer.from(this.pending);
    this.attempt(() => writeFileSync(this.descriptor, bytes));
    this.size += bytes.length;
    this.pending = '';
  }

  /** Makes the copy, and yields after each piece. It goes from the end and cuts the original, to need the space once. */
  *prepare(): Iterable<void> {
    if (this.isDirect) return;
    const folder = dirname(this.target);
    const name = spareName(folder);
    this.copy = name;
    this.attempt(() => mkdirSync(folder, { recursive: true }));
    const copy = this.attempt(() => openSync(name, 'wx', this.mode));
    try {
      const piece = Buffer.allocUnsafe(Math.min(this.size, COPY_BYTES));
      while (this.size > 0) {
        const from = Math.floor((this.size - 1) / COPY_BYTES) * COPY_BYTES;
        const length = this.size - from;
        this.attempt(() => {
          if (readSync(this.descriptor, piece, 0, length, from) < length) throw new Error('a part of it was lost');
          ftruncateSync(this.descriptor, from);
          for (let done = 0; done < length; ) done += writeSync(copy, piece, done, length - done, from + done);
        });
        this.size = from;
        yield;
      }
    } finally {
      this.attempt(() => closeSync(copy));
    }
  }

  /** Moves the copy into place. The earlier file is held on to, for `takeBack`, where the file system has links. */
  place(): void {
    const { copy, target } = this;
    if (!copy) return;
    this.earlier = `${copy}.earlier`;
    quietly(() => linkSync(target, `${copy}.earlier`));
    this.attempt(() => renameSync(copy, target));
  }

  /** Undoes `place`, however far that came. */
  takeBack(): void {
    const { copy, earlier, target } = this;
    if (!copy || !earlier || exists(copy)) return;
    quietly(() => (this.mode === undefined ? rmSync(target) : renameSync(earlier, target)));
  }

  /** Removes all but a file that is in its place. */
  tidy(): void {
    for (const name of [this.copy, this.earlier]) if (name) quietly(() => rmSync(name));
    for (let folder = dirname(this.target); this.copy && folder !== this.base; folder = dirname(folder))
      quietly(() => rmdirSync(folder));
  }

  close(): void {
    quietly(() => closeSync(this.descriptor));
  }

  private attempt<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      throw fileError('write', this.path, error);
    }
  }
}

/** For clearing up, where a failure would only hide the one that matters. */
function quietly(action: () => void): void {
  try {
    action();
  } catch {}
}
