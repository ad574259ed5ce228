import { type Command, Option } from 'commander';
import { listed } from '../base/text.js';
import { type CampaignFaults, campaign } from '../memory/campaign/campaign.js';
import { planRuns } from '../memory/campaign/plan.js';
import { findArrayFaults, nearestArrayFaults } from '../memory/campaign/terms.js';
import type { Rules } from '../memory/coverage/rules.js';
import type { Fault } from '../memory/faults/fault.js';
import { splitFaultList } from '../memory/faults/list.js';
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
import { loadFaultItem } from './inputs.js';
import { addLongWorkOptions, type LongWorkFlags, startProgress, withPool } from './long-work.js';
import { addExamples, addFormats, addRules, faultsOption, gate, minimumOption, wholeNumber } from './options.js';
import { type FormatFlags, show, warn } from './output.js';

interface Flags extends FormatFlags, LongWorkFlags, MemoryFlags, RunFlags, Rules {
  readonly faults: string;
  readonly samples?: number;
  readonly exact?: boolean;
  readonly plan?: number;
  readonly min?: string;
  readonly force?: boolean;
}

export function define(command: Command): void {
  command
    .argument('<test>', ARRAY_TEST_HELP)
    .addOption(
      faultsOption('sets, families, files or faults, also array families such as ppsf5').makeOptionMandatory(),
    );
  addRunOptions(addMemoryOptions(command))
    .option('--plan <runs>', 'pick this many runs: the best starts, or the best of the runs described', wholeNumber(1))
    .option('--samples <n>', 'grade a sample of this many faults', wholeNumber(1))
    .addOption(new Option('--exact', 'count every fault, however long that takes').conflicts('samples'))
    .addOption(minimumOption())
    .option('--force', 'run even if it would take over a minute')
    .action(run);
  addFormats(addLongWorkOptions(addRules(command)), 'json', 'markdown');
  addExamples(
    command,
    'campaign "March C-" --memory 64Kx8 --faults static --backgrounds standard',
    'campaign "March C-" --memory 16x1 --faults ppsf5 --starts 0,8 --start settled',
    'campaign MATS+ --memory 8x1 --faults ppsf5 --plan 3 --start settled',
  );
}

function loadCampaignFaults(list: string): CampaignFaults {
  return splitFaultList(list).flatMap<Fault | string>((item) =>
    findArrayFaults(item) ? item : loadFaultItem(item, nearestArrayFaults),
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
  });
  if (result.unplaced.length > 0)
    warn(`faults of ${listed(result.unplaced, 'and')} do not fit in ${memory.name}, and are not counted`);
  // A sample must clear the gate with the low end of its interval.
  if (result.exact) gate(flags.min, result.test.name, result.detected, result.total);
  else
    gate(
      flags.min,
      `${result.test.name}, at the low end`,
      Math.min(Math.floor(1e9 * result.interval[0]), 1e9 - 1),
      1e9,
    );
}
