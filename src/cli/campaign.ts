import type { Command } from 'commander';
import { listed } from '../base/text.js';
import { campaign } from '../memory/campaign/campaign.js';
import { planRuns } from '../memory/campaign/plan.js';
import type { Rules } from '../memory/coverage/rules.js';
import { campaignReport } from '../report/campaign.js';
import {
  ARRAY_TEST_HELP,
  addMemoryOptions,
  addRunOptions,
  loadArrayTest,
  loadMemory,
  type MemoryFlags,
  type RunFlags,
} from './array-options.js';
import { addGradingOptions, gateScore, loadCampaignFaults } from './campaign-options.js';
import { defineForDevice } from './devices.js';
import { addHtmlOption } from './html-option.js';
import { addLongWorkOptions, type LongWorkFlags, startProgress, withPool } from './long-work.js';
import { addExamples, addFormats, addRules, faultsOption, wholeNumber } from './options.js';
import { type FormatFlags, show, warn } from './output.js';

interface Flags extends FormatFlags, LongWorkFlags, MemoryFlags, RunFlags, Rules {
  readonly faults: string;
  readonly samples?: number;
  readonly exact?: boolean;
  readonly plan?: number;
  readonly min?: string;
  readonly force?: boolean;
}

export function define(command: Command, words: readonly string[]): Promise<void> {
  return defineForDevice(command, 'campaign', words, defineForRam);
}

function defineForRam(command: Command): void {
  command
    .argument('<test>', ARRAY_TEST_HELP)
    .addOption(
      faultsOption('sets, families, files or faults, also array families such as ppsf5').makeOptionMandatory(),
    );
  addRunOptions(addMemoryOptions(command))
    .option('--plan <runs>', 'pick this many runs: the best starts, or the best of the runs described', wholeNumber(1))
    .action(run);
  addFormats(addLongWorkOptions(addRules(addGradingOptions(command))), 'json', 'markdown');
  addExamples(
    addHtmlOption(command),
    'campaign "March C-" --memory 64Kx8 --faults static --backgrounds standard',
    'campaign "March C-" --memory 16x1 --faults ppsf5 --starts 0,8 --start settled',
    'campaign MATS+ --memory 8x1 --faults ppsf5 --plan 3 --start settled',
  );
}

async function run(argument: string, flags: Flags): Promise<void> {
  const [test, memory, faults] = [
    loadArrayTest(argument, flags),
    await loadMemory(flags),
    loadCampaignFaults(flags.faults),
  ];
  const progress = await startProgress(flags);
  const started = performance.now();
  const onProgress = (share: number) => {
    if (performance.now() > started + 1000) progress.update(share, `${10 * Math.floor(10 * share)}% graded`);
  };
  const result = await withPool(flags, (pool) => {
    const options = { ...flags, pool, onProgress };
    return flags.plan
      ? planRuns(test, memory.spec, faults, flags.plan, options)
      : campaign(test, memory.spec, faults, options);
  }).finally(progress.stop);

  const { words, bits, rows, columns } = memory;
  await show(flags, {
    json: () => ({ ...result, memory: { words, bits, rows, columns }, set: flags.faults, seed: flags.seed }),
    report: () => campaignReport(result, memory),
    page: async () => (await import('../report/figures/campaign.js')).campaignPage(result, memory, flags.faults),
  });
  if (result.unplaced.length > 0)
    warn(`faults of ${listed(result.unplaced, 'and')} do not fit in ${memory.name}, and are not counted`);
  gateScore(flags.min, result.test.name, result);
}
