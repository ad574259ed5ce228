import type { Command } from 'commander';
import type { Shard } from '../../base/shard.js';
import { digestOf, formatPart } from '../../node/parts.js';
import { printLines } from './output.js';
import { type Job, RESULT_OPTIONS } from './shard-job.js';

/** These change how a job runs but not what it finds, or name files whose contents count instead. */
const INDIFFERENT = ['json', 'quiet', 'threads', 'force', 'shard', 'slurm', 'parts', 'sbatch'];
const FILES = ['faults', 'memory', 'extend', 'patterns', 'weights', 'with', 'include'];

function versionOf(command: Command): string {
  return command.parent ? versionOf(command.parent) : (command.version() ?? '');
}

/** The same for all shards of a job, wherever they run. */
export function jobId({ kind, inputs }: Job<unknown>, command: Command): string {
  const ignored = [...RESULT_OPTIONS, ...INDIFFERENT, ...FILES];
  const options = Object.entries(command.opts()).filter(([name]) => !ignored.includes(name));
  return digestOf([versionOf(command), kind, Object.fromEntries(options), inputs()]);
}

export async function printPart(job: Job<unknown>, command: Command, shard: Shard): Promise<void> {
  const id = jobId(job, command);
  printLines([
    formatPart({ bistlab: versionOf(command), kind: job.kind, job: id, shard, share: await job.work(shard) }),
  ]);
}
