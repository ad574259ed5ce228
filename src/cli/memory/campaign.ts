import type { Command } from 'commander';
import type { Shard } from '../../base/shard.js';
import { listed } from '../../base/text.js';
import { Memory, type MemorySpec } from '../../memory/array/geometry.js';
import { type Campaign, type CampaignOptions, campaignShare, joinCampaign } from '../../memory/campaign/campaign.js';
import { planRuns } from '../../memory/campaign/plan-runs.js';
import type { RamFacts } from '../../memory/campaign/ram-share.js';
import type { CampaignShare } from '../../memory/campaign/result.js';
import type { Rules } from '../../memory/coverage/rules.js';
import type { SliceOptions } from '../../memory/plan/slices.js';
import { ramDevice } from '../../memory/simulate/ram.js';
import { campaignReport } from '../../report/memory/campaign.js';
import { defineForDevice } from '../devices/choice.js';
import {
  ARRAY_TEST_HELP,
  addMemoryOptions,
  addRunOptions,
  loadArrayTest,
  loadMemory,
  type MemoryFlags,
  type RunFlags,
} from '../shared/array-options.js';
import { addGradingOptions, campaignGrade, loadCampaignFaults } from '../shared/campaign-options.js';
import type { GateFlags } from '../shared/gates.js';
import { addHtmlOption } from '../shared/html-option.js';
import { namesOf } from '../shared/inputs.js';
import { startLateProgress } from '../shared/late-progress.js';
import { addLongWorkOptions, type LongWorkFlags, percentDone, withPool } from '../shared/long-work.js';
import { addExamples, addFormats, addRules, faultsOption, wholeNumber } from '../shared/options.js';
import { type FormatFlags, show, warn } from '../shared/output.js';
import { addShardOptions, sharesOf } from '../shared/shard-options.js';
import { addSliceOptions } from '../shared/slice-options.js';

interface Flags extends FormatFlags, GateFlags, LongWorkFlags, MemoryFlags, RunFlags, Partial<Rules>, SliceOptions {
  readonly faults: string;
  readonly samples?: number;
  readonly exact?: boolean;
  readonly plan?: number;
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
    .option(
      '--plan <runs>',
      'choose the best set of this many runs, from all starts or from the given orders and backgrounds',
      wholeNumber(1),
    )
    .action(run);
  addSliceOptions(command, 'grade the run-time test of "emit c", with this many words in each step');
  addFormats(addLongWorkOptions(addRules(addGradingOptions(command))), 'json', 'markdown');
  addExamples(
    addHtmlOption(addShardOptions(command, 'plan')),
    'campaign "March C-" --memory 64Kx8 --faults static --backgrounds standard',
    'campaign "March C-" --memory 16x1 --faults ppsf5 --starts 0,8 --start settled',
    'campaign "March C-" --memory 4Kx32 --faults classic,address-lines --slice 8 --address-test',
    'campaign MATS+ --memory 8x1 --faults ppsf5 --plan 3 --start settled',
  );
}

interface Share {
  readonly counted: CampaignShare & RamFacts;
  readonly memory: MemorySpec;
  readonly set: string;
  readonly seed?: number;
}

type ResultFlags = FormatFlags & GateFlags;

async function withProgress<Result>(
  flags: Flags,
  work: (options: CampaignOptions) => Promise<Result>,
): Promise<Result> {
  const progress = await startLateProgress(flags);
  const onProgress = percentDone(progress, 'graded');
  return withPool(flags, (pool) => work({ ...flags, pool, onProgress })).finally(progress.stop);
}

async function run(argument: string, given: Flags, command: Command): Promise<void> {
  // The library's default for `any` depends on whether there are slices.
  const flags = command.getOptionValueSource('any') === 'default' ? { ...given, any: undefined } : given;
  const test = loadArrayTest(argument, flags);
  const { spec: memory } = await loadMemory(flags);
  const faults = loadCampaignFaults(flags.faults);
  const { plan, faults: set, seed } = flags;
  if (plan) {
    const result = await withProgress(flags, (options) => planRuns(test, memory, faults, plan, options));
    return showCampaign(result, { memory, set, seed }, flags);
  }
  const ram = ramDevice(test, memory, flags);
  const work = async (shard: Shard): Promise<Share> => {
    const counted = await withProgress(flags, (options) => campaignShare(ram, faults, options, shard));
    return { counted: counted as Share['counted'], memory, set, seed };
  };
  const shares = await sharesOf({ kind: 'campaign', inputs: () => [test, memory, namesOf(faults)], work }, command);
  if (shares) await present(shares, flags);
}

export function present(shares: readonly Share[], flags: ResultFlags): Promise<void> {
  return showCampaign(joinCampaign(shares.map(({ counted }) => counted)), shares[0], flags);
}

async function showCampaign(
  result: Campaign,
  { memory: spec, set, seed }: Omit<Share, 'counted'>,
  flags: ResultFlags,
): Promise<void> {
  const memory = new Memory(spec);
  const { words, bits, rows, columns } = memory;
  await show(flags, {
    seed,
    grades: [campaignGrade(result.test.name, result)],
    json: () => ({ ...result, memory: { words, bits, rows, columns }, set, seed }),
    report: () => campaignReport(result, memory),
    page: async () => (await import('../../report/figures/campaign.js')).campaignPage(result, memory, set),
  });
  if (result.unplaced.length > 0)
    warn(`faults of ${listed(result.unplaced, 'and')} do not fit in ${memory.name}, and are not counted`);
}
