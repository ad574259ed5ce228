import { closeSync, openSync, readlinkSync, readSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { InputError, type Source } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { decodeText, utf16Encoding } from '../base/text.js';
import { journal } from './journal.js';
import { processWide } from './process-wide.js';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'a part of the path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  ELOOP: 'its links form a loop',
  EFBIG: 'it would be larger than the system allows',
};

/** The paths that this process has read as input. No output may replace one. */
export const inputPaths = processWide('inputs', new Set<string>());

/** Words a failed system call for the user. */
export function fileError(action: string, path: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  const { code, message } = error as NodeJS.ErrnoException;
  return new InputError(`cannot ${action} ${path}: ${CAUSES[code ?? ''] ?? message}`);
}

/** Makes system calls, and words their failure. */
export function attempt<Result>(action: string, path: string, calls: () => Result): Result {
  try {
    return calls();
  } catch (error) {
    throw fileError(action, path, error);
  }
}

/** Whether the path is `-`, for standard input, or names anything on disk. */
export function exists(path: string): boolean {
  try {
    return path === '-' || statSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch {
    return false;
  }
}

/** Where the package holds a file of `examples/` that the current folder lacks. */
export function shippedExample(path: string): string | undefined {
  if (!path.startsWith('examples/') || exists(path)) return undefined;
  // The command is one folder below the package's root. Its bundle has no `import.meta`.
  const shipped = join(dirname(realPath(process.argv[1] ?? '.')), '..', path);
  if (!exists(shipped)) return undefined;
  const nearby = relative('.', shipped);
  return nearby.startsWith('..') ? shipped : nearby;
}

/** What messages call a path. */
export function displayPath(path: string): string {
  return path === '-' ? '<stdin>' : path;
}

/** Reads a whole text file, a pipe, or standard input for `-`, in any encoding that `decodeText` knows. */
export function readText(path: string): string {
  return decodeText(readBytes(path));
}

/** The same without decoding. A file that gzip has compressed is unpacked. */
export function readBytes(path: string, limit: number = LIMITS.fileBytes): Uint8Array {
  addInput(path);
  return unpacked(peekBytes(path, limit), path, limit);
}

const isGzip = (bytes: Uint8Array) => bytes[0] === 0x1f && bytes[1] === 0x8b;

function unpacked(bytes: Uint8Array, path: string, limit: number): Uint8Array {
  if (!isGzip(bytes)) return bytes;
  try {
    // Loaded only now, to keep start-up short.
    return process.getBuiltinModule('node:zlib').gunzipSync(bytes, { maxOutputLength: limit });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE')
      throw new InputError(`${displayPath(path)} unpacks to more than the limit of ${limit / 2 ** 20} MiB`);
    throw new InputError(`${displayPath(path)} is damaged: gzip says "${(error as Error).message}"`);
  }
}

function addInput(path: string): void {
  if (path === '-' && inputPaths.has(path)) throw new InputError('only one file can come from standard input');
  inputPaths.add(path);
}

/** A text, with the name that messages give it. */
export function readSource(path: string): Source {
  return { name: displayPath(path), text: readText(path) };
}

/** The text of a file that is no input, and may be replaced. */
export function peekText(path: string): string {
  return decodeText(peekBytes(path, LIMITS.fileBytes));
}

function peekBytes(path: string, limit: number): Uint8Array {
  const chunks: Buffer[] = [];
  let size = 0;
  for (const chunk of bytesOf(path)) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > limit) throw new InputError(`${displayPath(path)} is larger than the limit of ${limit / 2 ** 20} MiB`);
  }
  const bytes = Buffer.concat(chunks);
  journal()?.onRead(path, bytes);
  return bytes;
}

/** A file of up to this size is decoded whole, which finds any encoding. */
const WHOLE_BYTES = 1 << 22;

/** Reads an input of any size, in pieces, unless it is compressed. A large one must be UTF-8 or UTF-16, or else ASCII in all that matters. */
export function* streamText(path: string): Iterable<string> {
  addInput(path);
  const head: Buffer[] = [];
  let size = 0;
  let decoder: TextDecoder | undefined;
  for (const chunk of bytesOf(path)) {
    size += chunk.length;
    if (decoder) yield decoder.decode(chunk, { stream: true });
    else head.push(chunk);
    if (decoder || size <= (isGzip(head[0]) ? LIMITS.fileBytes : WHOLE_BYTES)) continue;
    if (isGzip(head[0])) throw new InputError(`${displayPath(path)} is too large to unpack; pipe it through gunzip`);
    journal()?.onStream(path);
    const bytes = Buffer.concat(head);
    decoder = new TextDecoder(utf16Encoding(bytes));
    yield decoder.decode(bytes, { stream: true });
  }
  if (decoder) return;
  const bytes = Buffer.concat(head);
  journal()?.onRead(path, bytes);
  yield decodeText(unpacked(bytes, path, LIMITS.fileBytes));
}

function* bytesOf(path: string): Iterable<Buffer> {
  let descriptor = 0;
  try {
    if (path !== '-') descriptor = openSync(path, 'r');
    for (;;) {
      const chunk = Buffer.allocUnsafe(1 << 16);
      const count = readSome(descriptor, chunk);
      if (count === 0) return;
      yield chunk.subarray(0, count);
    }
  } catch (error) {
    const shipped = shippedExample(path);
    if (shipped) throw new InputError(`cannot read ${path}: ${CAUSES.ENOENT}; bistlab's example is at ${shipped}`);
    throw fileError('read', displayPath(path), error);
  } finally {
    if (descriptor !== 0) closeSync(descriptor);
  }
}

/** Waits for input that is not there yet. Ctrl-C breaks off a read, and takes effect during the pause. */
function readSome(descriptor: number, chunk: Buffer): number {
  for (;;) {
    try {
      return readSync(descriptor, chunk);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code !== 'EINTR' && code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, code === 'EINTR' ? 200 : 1);
    }
  }
}

/** As many as Linux follows. */
const MAX_LINKS = 40;

/** The path and each one that its symbolic links lead to in turn, in folders that are free of links. None need exist. */
export function linkChain(path: string): string[] {
  const chain: string[] = [];
  for (let step = path; chain.length <= MAX_LINKS; ) {
    const folder = realFolder(dirname(step));
    const here = join(folder, basename(step));
    chain.push(here);
    try {
      const next = readlinkSync(here);
      // Joining them would drop a `..` before the link ahead of it is followed.
      step = isAbsolute(next) ? next : `${folder}/${next}`;
    } catch {
      break;
    }
  }
  return chain;
}

function realFolder(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return dirname(path) === path ? resolve(path) : join(realFolder(dirname(path)), basename(path));
  }
}

/** Follows links, also for a file that does not exist yet. */
export function realPath(path: string): string {
  return realFolder(linkChain(path).at(-1) ?? path);
}
