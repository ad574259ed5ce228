import { counted, withCommas } from '../base/text.js';
import type { ArrayTestSummary } from '../memory/array/array-test.js';
import type { Memory } from '../memory/array/geometry.js';
import type { Campaign } from '../memory/campaign/campaign.js';
import type { Score } from '../memory/campaign/result.js';
import { describeRules } from './coverage.js';
import type { Section } from './document.js';
import { percent } from './table.js';

function describeArrayTest({ name, notation, length, passes }: ArrayTestSummary): string {
  if (notation === undefined) return passes === undefined ? name : `${name}, ${counted(passes, 'pass', 'passes')}`;
  return name === notation ? `${notation} (${length}N)` : `${name} (${length}N)`;
}

function describeMemory({ name, rows, columns }: Memory): string {
  return `${name}, ${counted(rows, 'row')} of ${counted(columns, 'column')}`;
}

function count(value: bigint): string {
  return value < 10n ** 15n ? withCommas(value) : Number(value).toExponential(3).replace('e+', 'e');
}

/** An estimate is never shown as a bare percentage. */
function cellsOf({ total, detected, exact, interval: [low, high] }: Score): string[] {
  if (exact) return [count(detected), count(total), percent(detected, total, 2)];
  const range = `${(Math.floor(1e4 * low) / 100).toFixed(2)} to ${(Math.ceil(1e4 * high) / 100).toFixed(2)}`;
  return [`~${count(detected)}`, count(total), `~${percent(detected, total, 2)} (${range})`];
}

export function campaignReport(result: Campaign & { readonly optimal?: boolean }, memory: Memory): Section[] {
  const { families, runs, betweenWords, insideWord, optimal } = result;
  const header = ['Detected', 'Total', 'Coverage'];
  const rows = families.map((family) => [family.name, ...cellsOf(family)]);
  if (insideWord && betweenWords) rows.push(['Between words', ...cellsOf(betweenWords)]);
  if (insideWord) rows.push(['Inside a word', ...cellsOf(insideWord)]);
  if (rows.length > 1) rows.push(['All', ...cellsOf(result)]);
  const sections: Section[] = [
    { heading: `${describeArrayTest(result.test)} on ${describeMemory(memory)}` },
    { table: { header: ['Family', ...header], rows, align: 'lrrr' } },
  ];
  if (runs.length > 1 || optimal !== undefined) {
    const byRun = runs.map((run, index) => [index, run.order, run.start, run.background, ...cellsOf(run)]);
    const planned = optimal ? 'The best runs' : 'The best runs found';
    sections.push(
      { heading: `${optimal === undefined ? 'Runs' : planned}, with the coverage so far` },
      { table: { header: ['Run', 'Order', 'Start', 'Background', ...header], rows: byRun, align: 'rlrlrrr' } },
    );
  }
  const method = result.exact
    ? 'Exact: every fault is counted at every place.'
    : `~ marks an estimate from ${counted(result.samples, 'sampled fault')}, with its 95% confidence interval.`;
  return [...sections, { lines: [method, describeRules(result.rules, result.checker)] }];
}
