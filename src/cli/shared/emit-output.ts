import { readdirSync } from 'node:fs';
import { join, normalize, parse } from 'node:path';
import { type Command, Option } from 'commander';
import { InputError } from '../../base/errors.js';
import { listed } from '../../base/text.js';
import { checkModuleName } from '../../base/verilog-names.js';
import { type EmittedFile, isUntouched } from '../../emit/files.js';
import { exists, peekText, realPath } from '../../node/files.js';
import type { Write } from '../../node/output-file.js';
import { isStream, sharedDescriptor } from '../../node/output-stream.js';
import { checkFolder, withOutputs } from '../../node/outputs.js';
import type { Section } from '../../report/render/document.js';
import { OUTPUT_HEADING } from './help.js';
import { addFormats } from './options.js';
import { type FormatFlags, show, warn } from './output.js';

export interface EmitFlags extends FormatFlags {
  readonly out: string;
  readonly force?: boolean;
}

function overwriteOption(): Option {
  return new Option('--force', 'overwrite files that bistlab did not write, or that were edited since').helpGroup(
    OUTPUT_HEADING,
  );
}

/** A command that prints tables offers `markdown` too. */
export function addEmitOptions(command: Command, ...formats: 'markdown'[]): Command {
  command.requiredOption('--out <folder>', 'write the files into this folder').addOption(overwriteOption());
  return addFormats(command, 'json', ...formats);
}

/** Writes all the files or none, and lists them after `summary`. `facts` join the JSON, and may need the path of a file. */
export async function writeEmitted(
  files: readonly EmittedFile[],
  flags: EmitFlags,
  facts: object | ((pathOf: (name: string) => string) => object) = {},
  summary: readonly Section[] = [],
): Promise<void> {
  const paths = await writeFolder(files, flags, '--out');
  const pathOf = (name: string) => paths[files.findIndex((file) => file.name === name)];
  const more = typeof facts === 'function' ? facts(pathOf) : facts;
  await show(flags, { json: () => ({ files: paths, ...more }), report: () => [...summary, { lines: paths }] });
}

/** Of a command that has a result of its own, and can write its hardware too. */
export interface VerilogFlags {
  readonly verilog?: string;
  readonly name?: string;
  readonly force?: boolean;
}

export function addVerilogOptions(command: Command, usualName: string): Command {
  return command
    .option('--verilog <folder>', 'write the Verilog and a testbench into this folder')
    .option('--name <name>', `the name of the module and of its files (default: ${usualName})`)
    .addOption(overwriteOption())
    .hook('preAction', () => {
      const { verilog, name, force } = command.opts<VerilogFlags>();
      if (verilog === undefined && name !== undefined) throw new InputError('--name needs --verilog');
      if (verilog === undefined && force) throw new InputError('--force needs --verilog');
      if (name !== undefined) checkModuleName(name);
      if (verilog !== undefined) checkFolder(verilog, '--verilog');
    });
}

/** Returns the paths, or undefined without `--verilog`. */
export async function writeVerilog(
  { verilog, force }: VerilogFlags,
  files: () => readonly EmittedFile[],
): Promise<string[] | undefined> {
  return verilog === undefined ? undefined : writeFolder(files(), { out: verilog, force }, '--verilog');
}

async function writeFolder(files: readonly EmittedFile[], flags: EmitFlags, flag: string): Promise<string[]> {
  checkFolder(flags.out, flag);
  // Joining would turn `link/..` into another folder than the system means by it.
  const folder = realPath(flags.out) === realPath(normalize(flags.out)) ? flags.out : realPath(flags.out);
  const paths = files.map(({ name }) => join(folder, name));
  const fill = (writers: (Write | undefined)[]) => {
    for (const [index, { text }] of files.entries()) writers[index]?.(text);
  };
  const redirected = paths.find((path) => sharedDescriptor(path) !== undefined);
  if (redirected) throw new InputError(`${redirected} is one of the files to write; redirect to another file`);
  // Reading a pipe would wait for ever.
  const isForeign = (path: string) => exists(path) && (isStream(path) || !isUntouched(peekText(path)));
  const foreign = flags.force ? undefined : paths.find(isForeign);
  if (foreign)
    throw new InputError(`${foreign} was not written by bistlab, or was edited since; --force overwrites it`);
  await withOutputs(paths, [], fill, { makesFolders: true });
  const stale = leftOver(folder, files);
  if (stale.length > 0)
    warn(`an earlier run left ${listed(stale, 'and')} in ${flags.out}, which may not fit the files written now`);
  return paths;
}

/** The files that bistlab once wrote for a design of the same name, and that this design lacks. */
function leftOver(folder: string, files: readonly EmittedFile[]): string[] {
  const stem = parse(files[0].name).name;
  try {
    return readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isFile() && [`${stem}.`, `${stem}_`].some((start) => entry.name.startsWith(start)))
      .map(({ name }) => name)
      .filter((name) => !files.some((file) => file.name === name) && isUntouched(peekText(join(folder, name))));
  } catch {
    // The folder is new, or may be written but not read.
    return [];
  }
}
