import type { Command } from 'commander';
import { InputError } from '../base/errors.js';
import { displayPath, readSource } from '../node/files.js';
import { completeSet, type PartKind, parsePart } from '../node/parts.js';
import { addHtmlOption } from './shared/html-option.js';
import { addExamples, addFormats, minimumEachOption, minimumOption, notationOption } from './shared/options.js';

interface Merger {
  /** Those of merge's options that fit, beside `--json`, `--markdown` and `--min`. */
  readonly options: readonly string[];
  load(): Promise<{ present(shares: never[], flags: never): Promise<void> }>;
}

const MERGERS: Readonly<Record<PartKind, Merger>> = {
  campaign: { options: ['html', 'min-each'], load: () => import('./memory/campaign.js') },
  'device campaign': { options: ['html', 'min-each'], load: () => import('./devices/campaign.js') },
  'logic sim': { options: ['html', 'csv', 'all'], load: () => import('./logic/sim.js') },
  generate: { options: ['notation', 'min-each'], load: () => import('./memory/generate.js') },
  'logic evolve': { options: [], load: () => import('./logic/evolve.js') },
};

export function define(command: Command): void {
  command
    .argument('<part...>', 'all the parts of one job, as --shard I/N --json printed them, in any order')
    .addOption(minimumOption())
    .addOption(minimumEachOption())
    .option('--all', 'with parts of "logic sim", list every undetected and aliased fault')
    .addOption(notationOption())
    .action(run);
  const shard = (index: number) =>
    `campaign MATS+ --memory 1Kx8 --faults static --shard ${index}/2 --json > ${index}.json`;
  addExamples(addHtmlOption(addFormats(command, 'json', 'csv', 'markdown')), shard(1), shard(2), 'merge 1.json 2.json');
}

async function run(paths: string[], flags: object, command: Command): Promise<void> {
  const parts = completeSet(paths.map((path) => [displayPath(path), parsePart(readSource(path))]));
  const [{ kind }] = parts;
  const { options, load } = MERGERS[kind];
  const misfit = command.options.find(
    (option) =>
      ['html', 'csv', 'all', 'notation', 'min-each'].includes(option.name()) &&
      command.getOptionValueSource(option.attributeName()) === 'cli' &&
      !options.includes(option.name()),
  );
  if (misfit) throw new InputError(`${misfit.long} does not apply to parts of "${kind}"`);
  await (await load()).present(
    parts.map(({ share }) => share as never),
    flags as never,
  );
}
