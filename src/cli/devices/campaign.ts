import type { Command } from 'commander';
import type { Shard } from '../../base/shard.js';
import { listed } from '../../base/text.js';
import { campaignShare, joinCampaign } from '../../memory/campaign/campaign.js';
import { deviceFamilies } from '../../memory/campaign/device-share.js';
import type { GradingOptions } from '../../memory/campaign/method.js';
import type { CampaignShare } from '../../memory/campaign/result.js';
import type { Device } from '../../memory/simulate/device.js';
import { deviceCampaignReport, type GradedDevice } from '../../report/memory/device.js';
import { addGradingOptions, campaignGrade, loadCampaignFaults } from '../shared/campaign-options.js';
import type { GateFlags } from '../shared/gates.js';
import { addHtmlOption } from '../shared/html-option.js';
import { namesOf } from '../shared/inputs.js';
import { startLateProgress } from '../shared/late-progress.js';
import { addLongWorkOptions, type LongWorkFlags, ONE_THREAD_HELP, percentDone } from '../shared/long-work.js';
import { addFormats, faultsOption, seedOption } from '../shared/options.js';
import { type FormatFlags, show, warn } from '../shared/output.js';
import { addShardOptions, sharesOf } from '../shared/shard-options.js';

type ResultFlags = FormatFlags & GateFlags;

interface Flags extends GradingOptions, ResultFlags, LongWorkFlags {
  readonly faults: string;
}

interface Share {
  readonly device: GradedDevice;
  readonly counted: CampaignShare;
  readonly set: string;
  readonly seed?: number;
}

export function defineDeviceCampaign(command: Command, load: (test: string, flags: object) => Promise<Device>): void {
  const faults = faultsOption("sets, families, files or faults; also signals, and the device's own families");
  addGradingOptions(command.addOption(faults.makeOptionMandatory())).addOption(seedOption());
  addShardOptions(addLongWorkOptions(command, ONE_THREAD_HELP));
  addHtmlOption(addFormats(command, 'json', 'markdown')).action(async (test: string, flags: Flags) =>
    run(await load(test, flags), flags, command),
  );
}

async function run(device: Device, flags: Flags, command: Command): Promise<void> {
  const faults = loadCampaignFaults(flags.faults, deviceFamilies(device));
  const { kind, test, title, parts } = device;
  const work = async (shard: Shard): Promise<Share> => {
    const progress = await startLateProgress(flags);
    const onProgress = percentDone(progress, 'graded');
    try {
      const counted = await campaignShare(device, faults, { ...flags, onProgress }, shard);
      const hasCells = parts.some(({ memory }) => memory);
      return { device: { kind, test, title, hasCells }, counted, set: flags.faults, seed: flags.seed };
    } finally {
      progress.stop();
    }
  };
  const shares = await sharesOf({ kind: 'device campaign', inputs: () => [device, namesOf(faults)], work }, command);
  if (shares) await present(shares, flags);
}

export async function present(shares: readonly Share[], flags: ResultFlags): Promise<void> {
  const [{ device, set, seed }] = shares;
  const result = joinCampaign(shares.map(({ counted }) => counted));
  await show(flags, {
    seed,
    grades: [campaignGrade(device.test.name, result)],
    json: () => ({ device: device.kind, test: device.test, ...result, set, seed }),
    report: () => deviceCampaignReport(device, result),
    page: async () => (await import('../../report/figures/device.js')).deviceCampaignPage(device, result, set),
  });
  if (result.unplaced.length > 0)
    warn(`faults of ${listed(result.unplaced, 'and')} do not fit in ${device.title}, and are not counted`);
}
