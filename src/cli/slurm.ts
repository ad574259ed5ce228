import { mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError, StoppedError } from '../base/errors.js';
import { counted, shellWord } from '../base/text.js';
import { fileError, readText } from '../node/files.js';
import { interruptible } from '../node/interrupts.js';
import { type Part, parsePart, rangesOf } from '../node/parts.js';
import { runArray } from '../node/slurm.js';
import type { LongWorkFlags } from './long-work.js';
import { printError } from './output.js';
import { jobId } from './shard.js';
import { type Job, RESULT_OPTIONS, type ShardFlags } from './shard-options.js';

const NOT_FOR_TASKS = [...RESULT_OPTIONS, 'json', 'threads', 'slurm', 'parts', 'sbatch'];

/** The words of this command line, without the options that concern only the submitter, and with `more`. */
function taskWords(command: Command, more: string): string {
  const given = process.argv.slice(2);
  const kept: string[] = [];
  let at = 0;
  for (; at < given.length && given[at] !== '--'; at++) {
    const option = command.options.find(({ long }) => long === given[at].split('=', 1)[0]);
    const words = given.slice(at, option?.required && !given[at].includes('=') ? ++at + 1 : at + 1);
    if (!option || !NOT_FOR_TASKS.includes(option.attributeName())) kept.push(...words);
  }
  if ([...kept, ...given.slice(at)].some((word) => /(^|[=,])-($|,)/.test(word)))
    throw new InputError('the tasks of --slurm cannot read standard input; give a file');
  return [...[process.execPath, process.argv[1], ...kept].map(shellWord), more, ...given.slice(at).map(shellWord)].join(
    ' ',
  );
}

/** Submits the shards that have no part yet, waits, and returns the shares of all. */
export async function runOnSlurm<Share>(job: Job<Share>, command: Command, count: number): Promise<Share[]> {
  const { parts: root = 'bistlab-parts', sbatch = [], threads = 1, quiet } = command.opts<ShardFlags & LongWorkFlags>();
  const id = jobId(job, command);
  const folder = join(root, `${job.kind.replace(' ', '-')}-${id}-of-${count}`);
  const task = taskWords(command, `--shard "$SLURM_ARRAY_TASK_ID/${count}" --json --threads ${threads}`);
  const say = (text: string) => quiet || printError(text);
  const parts = new Map<number, Part>();
  const collect = () =>
    Array.from({ length: count }, (_, at) => at + 1).filter((index) => {
      const part = parts.get(index) ?? storedPart(join(folder, `${index}.json`));
      if (part?.job === id && part.shard.index === index) parts.set(index, part);
      return !parts.has(index);
    });

  const missing = collect();
  if (missing.length < count) say(`${count - missing.length} of ${counted(count, 'part')} found in ${folder}`);
  if (missing.length > 0) {
    try {
      mkdirSync(folder, { recursive: true });
    } catch (error) {
      throw fileError('make', folder, error);
    }
    // A part gets its name only once it is whole.
    const script = `#!/bin/sh
part=${shellWord(resolve(folder))}/"$SLURM_ARRAY_TASK_ID".json
${task} >"$part.$SLURM_JOB_ID" && exec mv "$part.$SLURM_JOB_ID" "$part"
rm -f "$part.$SLURM_JOB_ID"
exit 1
`;
    const log = join(resolve(folder).replaceAll('%', '%%'), '%a.log');
    const options = [
      `--array=${rangesOf(missing)}`,
      '--job-name=bistlab',
      `--cpus-per-task=${threads}`,
      `--output=${log}`,
    ];
    await interruptible(async (signal) => {
      const onSubmitted = (number: string) =>
        say(`Slurm job ${number} has the tasks ${rangesOf(missing)} of ${count}; waiting`);
      await runArray({ script, options: [...options, ...sbatch], signal, onSubmitted });
      if (signal.aborted)
        throw new StoppedError(
          'interrupted',
          'the tasks were cancelled; the same command goes on from the parts that are done',
        );
    });
  }
  const lost = collect();
  if (lost.length === 0) return Array.from({ length: count }, (_, at) => parts.get(at + 1)?.share as Share);
  const log = join(folder, `${lost[0]}.log`);
  throw new StoppedError(
    'lost',
    `no part came from ${lost.length > 1 ? 'the tasks' : 'task'} ${rangesOf(lost)} of ${count}; the same command does just what is missing${lastWords(log)}`,
  );
}

/** A part that is absent or damaged is simply made again. */
function storedPart(path: string): Part | undefined {
  try {
    return parsePart({ name: path, text: readText(path) });
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function lastWords(log: string): string {
  try {
    const last = readText(log).trimEnd().split('\n').at(-1);
    return last ? `\n${log} ends with: ${last}` : '';
  } catch {
    return '';
  }
}
