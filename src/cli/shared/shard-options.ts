import { type Command, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { type Shard, WHOLE } from '../../base/shard.js';
import { withCommas } from '../../base/text.js';
import { repeated, wholeNumber } from './options.js';
import { type Job, RESULT_OPTIONS, type ShardFlags } from './shard-job.js';

function parseShard(text: string): Shard {
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count && count <= LIMITS.shards) return { index, count };
  throw new InvalidArgumentError(
    `It must be I/N, such as 2/8, with I from 1 to N and N up to ${withCommas(LIMITS.shards)}.`,
  );
}

/** `whole` names the options with which the work cannot be cut up. */
export function addShardOptions(command: Command, ...whole: string[]): Command {
  const shard = new Option('--shard <I/N>', 'do shard I of N; with --json, this prints a part for "bistlab merge"');
  const slurm = new Option('--slurm <n>', 'run this many shards as a Slurm job array, wait for them and merge them');
  const sbatch = new Option(
    '--sbatch <option>',
    'a further option for sbatch, such as --sbatch=--time=60; may be repeated',
  );
  return command
    .addOption(shard.argParser(parseShard).conflicts(['slurm', ...whole, ...RESULT_OPTIONS]))
    .addOption(slurm.argParser(wholeNumber(1, LIMITS.shards)).conflicts(whole))
    .option('--parts <folder>', 'the folder for the parts and logs of --slurm (default: bistlab-parts)')
    .addOption(sbatch.argParser(repeated))
    .hook('preAction', () => {
      const flags = command.opts<ShardFlags & { json?: boolean }>();
      if (flags.shard && !flags.json)
        throw new InputError('a shard is no result on its own; add --json, and give all parts to "bistlab merge"');
      if (!flags.slurm && (flags.parts ?? flags.sbatch) !== undefined)
        throw new InputError('--parts and --sbatch need --slurm');
    });
}

/** The shares of a job: one if it runs here, and one for each task under Slurm. With `--shard` it prints a part instead. */
export async function sharesOf<Share>(job: Job<Share>, command: Command): Promise<Share[] | undefined> {
  const { shard, slurm } = command.opts<ShardFlags>();
  if (slurm) return (await import('./slurm.js')).runOnSlurm(job, command, slurm);
  if (!shard) return [await job.work(WHOLE)];
  await (await import('./shard.js')).printPart(job, command, shard);
  return undefined;
}
