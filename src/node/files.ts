import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { decodeText } from '../base/text.js';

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
      if (count === 0) return decodeText(Buffer.concat(chunks));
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
