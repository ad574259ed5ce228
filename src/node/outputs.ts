import { closeSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../base/errors.js';
import { exists, fileError, inputPaths, realPath } from './files.js';
import { nextTurn, watchInterrupts, withTidying } from './interrupts.js';
import { journal } from './journal.js';
import { nearestExisting, OutputFile, openNameless, type Write } from './output-file.js';
import { processWide } from './process-wide.js';

/** The outputs of the command that are not yet saved. */
const unsaved = processWide<OutputFile[]>('outputs', []);

function checkName(path: string): void {
  if (path === '' || path === '-') throw new InputError(`"${path}" is no name for an output file`);
}

/** Refuses a path that could not be written later, and leaves nothing behind. */
export function checkOutput(path: string): void {
  checkName(path);
  // Opening and closing a pipe would tell its reader that all has been written.
  if (!exists(path) || !statSync(path).isFIFO()) new OutputFile(path).close();
}

/** The same for a folder, which need not exist yet. */
export function checkFolder(path: string, flag: string): void {
  if (path === '') throw new InputError(`${flag} needs a folder; "." is the current one`);
  if (exists(resolve(path)) && !exists(`${path}/.`)) throw new InputError(`${path} is a file; ${flag} needs a folder`);
  try {
    closeSync(openNameless(nearestExisting(resolve(path))));
  } catch (error) {
    throw fileError(exists(path) ? 'write in' : 'make', path, error);
  }
}

function checkNoInput(path: string, inputs: readonly (string | undefined)[]): void {
  const real = realPath(path);
  if (inputs.some((input) => input && input !== '-' && exists(input) && realPath(input) === real))
    throw new InputError(`${path} is an input of this command; write to another file`);
}

/**
 * Runs work with a writer for each output path that is given. The files appear at `saveOutputs`, which a command that
 * fails never reaches. No output may be another output, a file that the command has read, or one of `inputs`.
 */
export async function withOutputs<Result>(
  outputs: readonly (string | undefined)[],
  inputs: readonly (string | undefined)[],
  work: (writers: (Write | undefined)[]) => Result | Promise<Result>,
  { makesFolders = false } = {},
): Promise<Result> {
  const files = outputs.map((path) => {
    if (path === undefined) return undefined;
    watchInterrupts();
    checkName(path);
    checkNoInput(path, [...inputs, ...inputPaths]);
    if (unsaved.some(({ target }) => target === realPath(path)))
      throw new InputError(`${path} is named for two outputs; give each its own file`);
    journal()?.onWrite(path);
    const file = new OutputFile(path, makesFolders);
    unsaved.push(file);
    return file;
  });
  return work(files.map((file) => file?.write));
}

/** Puts all the outputs so far in their places, or none. Only during this call does an unfinished file have a name. */
export async function saveOutputs(): Promise<void> {
  const files = unsaved.splice(0);
  if (files.length === 0) return;
  for (const file of files) {
    checkNoInput(file.path, [...inputPaths]);
    file.flush();
  }
  let isSaved = false;
  const tidy = () => {
    if (!isSaved) for (const file of files) file.takeBack();
    for (const file of files) file.tidy();
  };
  await withTidying(tidy, async () => {
    for (const file of files) for (const _ of file.prepare()) await nextTurn();
    for (const file of files) file.place();
    isSaved = true;
  }).finally(() => {
    for (const file of files) file.close();
  });
}
