import { closeSync, openSync, readSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { decodeText } from '../base/text.js';
import { journal } from './journal.js';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'a part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
};

/** Words a failed system call for the user. */
export function fileError(action: string, path: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  const { code, message } = error as NodeJS.ErrnoException;
  return new InputError(`cannot ${action} ${path}: ${CAUSES[code ?? ''] ?? message}`);
}

/** Whether the path is `-`, for standard input, or names anything on disk. */
export function exists(path: string): boolean {
  try {
    return path === '-' || statSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch {
    return false;
  }
}

/** What messages call a path. */
export function displayPath(path: string): string {
  return path === '-' ? '<stdin>' : path;
}

/** Reads a whole text file, a pipe, or standard input for `-`, in any encoding that `decodeText` knows. */
export function readText(path: string): string {
  let descriptor = 0;
  try {
    if (path !== '-') descriptor = openSync(path, 'r');
    const chunks: Buffer[] = [];
    for (let size = 0; size <= LIMITS.fileBytes; ) {
      const chunk = Buffer.allocUnsafe(1 << 16);
      const count = readSync(descriptor, chunk);
      if (count === 0) {
        const bytes = Buffer.concat(chunks);
        journal()?.onRead(path, bytes);
        return decodeText(bytes);
      }
      chunks.push(chunk.subarray(0, count));
      size += count;
    }
    throw new InputError(`${displayPath(path)} is larger than the limit of ${LIMITS.fileBytes / 2 ** 20} MiB`);
  } catch (error) {
    throw fileError('read', displayPath(path), error);
  } finally {
    if (descriptor !== 0) closeSync(descriptor);
  }
}

/** Takes an output file's text, in one piece or many. */
export type Write = (text: string) => void;

/** An output file that is written beside its place, and moved there once it is whole. */
class OutputFile {
  private readonly path: string;
  private readonly target: string;
  /** None for a device or a pipe, which must not be replaced. */
  private readonly temporary: string | undefined;
  private descriptor: number | undefined;
  private pending = '';

  constructor(path: string) {
    this.path = path;
    this.target = realPath(path);
    const existing = this.attempt(() => statSync(path, { throwIfNoEntry: false }));
    if (!existing && !exists(dirname(this.target)))
      throw new InputError(`cannot write ${path}: there is no such folder`);
    this.temporary = existing && !existing.isFile() ? undefined : `${this.target}.${process.pid}.partial`;
    this.descriptor = this.attempt(() => openSync(this.temporary ?? path, this.temporary ? 'wx' : 'w', existing?.mode));
  }

  readonly write: Write = (text) => {
    this.pending += text;
    if (this.pending.length >= 1 << 16) this.flush();
  };

  flush(): void {
    this.attempt(() => writeFileSync(this.descriptor as number, this.pending));
    this.pending = '';
  }

  /** Puts the file in its place, or drops it. A second call does nothing more. */
  close(keeps: boolean): void {
    const { descriptor, temporary } = this;
    this.descriptor = undefined;
    this.attempt(() => {
      if (descriptor !== undefined) closeSync(descriptor);
      if (temporary && keeps) renameSync(temporary, this.target);
      else if (temporary) rmSync(temporary, { force: true });
    });
  }

  private attempt<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      throw fileError('write', this.path, error);
    }
  }
}

/** Follows links, also for a file that does not exist yet. */
function realPath(path: string): string {
  try {
    return exists(path) ? realpathSync.native(path) : join(realpathSync.native(dirname(path)), basename(path));
  } catch {
    return resolve(path);
  }
}

/** Whether both paths lead to one file, which need not exist yet. */
export function isSameFile(one: string, other: string): boolean {
  return one !== '-' && other !== '-' && realPath(one) === realPath(other);
}

function checkName(path: string | undefined): void {
  if (path === '' || path === '-') throw new InputError(`"${path}" is no name for an output file`);
}

/** Refuses a path that could not be written later, and leaves nothing behind. */
export function checkOutput(path: string): void {
  checkName(path);
  // Opening and closing a pipe would tell its reader that all has been written.
  if (!exists(path) || !statSync(path).isFIFO()) new OutputFile(path).close(false);
}

/**
 * Runs work with a writer for each output path that is given. The files appear whole once the work is done, and not at
 * all if it throws. No output may be one of `inputs`, or another output.
 */
export async function withOutputs<Result>(
  outputs: readonly (string | undefined)[],
  inputs: readonly (string | undefined)[],
  work: (writers: (Write | undefined)[]) => Result | Promise<Result>,
): Promise<Result> {
  const read = inputs.flatMap((path) => (path && path !== '-' && exists(path) ? [realPath(path)] : []));
  const written = new Set<string>();
  const files: (OutputFile | undefined)[] = [];
  try {
    for (const path of outputs) {
      checkName(path);
      if (path !== undefined) {
        const real = realPath(path);
        if (read.includes(real)) throw new InputError(`${path} is an input of this command; write to another file`);
        if (written.has(real)) throw new InputError(`${path} is named for two outputs; give each its own file`);
        journal()?.onWrite(path);
        written.add(real);
      }
      files.push(path === undefined ? undefined : new OutputFile(path));
    }
    const result = await work(files.map((file) => file?.write));
    for (const file of files) file?.flush();
    for (const file of files) file?.close(true);
    return result;
  } finally {
    for (const file of files) file?.close(false);
  }
}
