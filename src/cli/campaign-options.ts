import { type Command, Option } from 'commander';
import { suggestion } from '../base/names.js';
import type { Score } from '../memory/campaign/result.js';
import { findArrayFaults, nearestArrayFaults } from '../memory/campaign/terms.js';
import type { Fault } from '../memory/faults/fault.js';
import { splitFaultList } from '../memory/faults/list.js';
import { loadFaultItem } from './inputs.js';
import { gate, minimumOption, wholeNumber } from './options.js';

export function addGradingOptions(command: Command): Command {
  return command
    .option('--samples <n>', 'grade a sample of this many faults', wholeNumber(1))
    .addOption(new Option('--exact', 'count every fault, however long that takes').conflicts('samples'))
    .addOption(minimumOption())
    .option('--force', 'run even if it would take over a minute');
}

/** The names of array families, and those of `more`, stay names. */
export function loadCampaignFaults(list: string, more: readonly string[] = []): (Fault | string)[] {
  return splitFaultList(list).flatMap<Fault | string>((item) =>
    findArrayFaults(item) || more.some((name) => name.toLowerCase() === item.toLowerCase())
      ? item
      : loadFaultItem(item, (name) => suggestion(name, more) || nearestArrayFaults(name)),
  );
}

/** Applies `--min`. A sample must clear it with the low end of its interval. */
export function gateScore(minimum: string | undefined, subject: string, score: Score): void {
  if (score.exact) gate(minimum, subject, score.detected, score.total);
  else gate(minimum, `${subject}, at the low end`, Math.min(Math.floor(1e9 * score.interval[0]), 1e9 - 1), 1e9);
}
