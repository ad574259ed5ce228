import type { Memory } from '../../memory/array/geometry.js';
import type { Campaign } from '../../memory/campaign/campaign.js';
import type { Score } from '../../memory/campaign/result.js';
import { describeMethod, scoreCells } from '../campaign.js';
import type { Bar, Point } from '../chart.js';
import { describeRules } from '../coverage.js';
import type { Figure, Page } from '../html-page.js';
import { memoryFact, testFact } from './facts.js';
import { COVERAGE_AXIS, drawnPercent, gapNote, shareFigures } from './shares.js';

type Graded = Score & { readonly families: readonly (Score & { readonly name: string })[] };

/** A sample never shows that all are detected. */
function isAll({ exact, detected, total }: Score): boolean {
  return exact && detected === total;
}

function placeOf(score: Score): Pick<Bar, 'percent' | 'interval'> {
  const [low, high] = score.interval;
  return {
    percent: drawnPercent(score.coverage, isAll(score)),
    interval: score.exact ? undefined : [drawnPercent(low, false), 100 * high],
  };
}

/** The verdict and the bars, which a RAM and a device have alike. */
export function scorePage(result: Graded): Pick<Page, 'outcome' | 'verdict' | 'figures'> {
  const [detected, total, share] = scoreCells(result);
  const bars = result.families.map((each) => ({ group: each.name, ...placeOf(each), label: scoreCells(each)[2] }));
  return {
    outcome: isAll(result) ? 'good' : undefined,
    verdict: [`Detected: ${detected} of ${total} faults, ${share}.`, describeMethod(result)],
    figures: shareFigures('Coverage by family', bars),
  };
}

function runsFigure(runs: readonly Score[]): Figure {
  const points = runs.map((run, x): Point => {
    const { percent: y, interval } = placeOf(run);
    return { x, y, interval };
  });
  const notes = [
    `After the last run: ${scoreCells(runs[runs.length - 1])[2]}.`,
    runs.every(({ exact }) => exact) ? undefined : 'The band and its whiskers are 95% confidence intervals.',
    gapNote(points.map(({ y }) => y)),
  ];
  return {
    chart: {
      ...{ title: 'Coverage run by run', x: { label: 'Run', isWhole: true }, y: COVERAGE_AXIS },
      series: [{ name: 'Coverage so far', kind: 'line', points }],
    },
    note: notes.filter(Boolean).join(' '),
  };
}

export function campaignPage(result: Campaign, memory: Memory, faults: string): Page {
  const { figures, ...verdict } = scorePage(result);
  return {
    title: `Campaign: ${result.test.name} on ${memory.name}`,
    ...verdict,
    figures: result.runs.length > 1 ? [...figures, runsFigure(result.runs)] : figures,
    facts: [
      testFact(result.test),
      memoryFact(memory),
      ['Faults', faults],
      ['Rules', describeRules(result.rules, result.checker).replace(/^Rules: /, '')],
    ],
  };
}
