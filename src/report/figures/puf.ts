import { counted, listed } from '../../base/text.js';
import type { Quality } from '../../puf/metrics.js';
import type { PufResult } from '../../puf/study.js';
import { pufReport, share } from '../logic/puf.js';
import type { Figure, Page } from '../render/html-page.js';

/** Even, so that one bar is centred on the ideal distance of a half. */
const DISTANCE_STEPS = 40;
const JUDGED = ['stability', 'uniformity', 'uniqueness'] as const;
/** What each score's distance from 1 means. */
const WEAKNESSES = {
  stability: 'a chip does not always give the same answer',
  uniformity: 'a chip leans towards 0 or towards 1',
  uniqueness: 'two chips do not differ in half of their answers',
};

function delayFigures({ design, histogram }: Quality): Figure[] {
  if (!histogram) return [];
  const { fromNs, widthNs, counts } = histogram;
  const points = counts.map((y, bin) => ({ x: fromNs + (bin + 0.5) * widthNs, y }));
  return [
    {
      chart: {
        title: `${design}: delay differences, ideally centred on 0`,
        x: { label: 'Delay difference (ns)', domain: [fromNs, fromNs + counts.length * widthNs] },
        y: { label: 'Readings', isWhole: true },
        series: [{ name: design, kind: 'bars', points }],
      },
    },
  ];
}

function distanceFigures({ design, distances }: Quality): Figure[] {
  if (distances.length === 0) return [];
  const points = Array.from({ length: DISTANCE_STEPS + 1 }, (_, bin) => ({ x: bin / DISTANCE_STEPS, y: 0 }));
  for (const { distance } of distances) points[Math.round(distance * DISTANCE_STEPS)].y++;
  const half = 0.5 / DISTANCE_STEPS;
  return [
    {
      chart: {
        title: `${design}: distances between instances, ideally near 0.5`,
        x: { label: 'Share of challenges that two instances answer differently', domain: [-half, 1 + half] },
        y: { label: 'Pairs', isWhole: true },
        series: [{ name: design, kind: 'bars', points }],
      },
    },
  ];
}

/** Designs are ranked by the lowest of their three scores. One that lacks a score cannot be judged. */
function conclusion({ designs, population }: PufResult): string {
  const missing = JUDGED.filter((metric) => designs.some((design) => design[metric] === null));
  if (missing.length > 0) return `The quality cannot be judged in full: these readings give no ${listed(missing)}.`;
  const weakest = designs.map((quality) => {
    const score = Math.min(...JUDGED.map((metric) => Number(quality[metric])));
    return { design: quality.design, score, metric: JUDGED.find((metric) => quality[metric] === score) ?? JUDGED[0] };
  });
  const [best, second] = weakest.toSorted((a, b) => b.score - a.score);
  const weakness =
    best.score === 1
      ? 'is ideal in all three scores'
      : `is weakest in ${best.metric}, at ${share(best.score)}: ${WEAKNESSES[best.metric]}`;
  if (!population) return `The measured PUF ${weakness}.`;
  if (!second) return `The ${best.design} design ${weakness}.`;
  const rank = second.score < best.score ? 'does best' : 'ties for best';
  return `The ${best.design} design ${rank}, judged by each design's lowest score. It ${weakness}.`;
}

export function pufPage(result: PufResult, listsInstances = false): Page {
  const { stages, designs, population, responses } = result;
  const sections = pufReport(result, listsInstances);
  // The verdict quotes the table, so that the two cannot round differently.
  const [rows] = sections.flatMap((section) => ('table' in section ? [section.table.rows] : []));
  const judged = rows.filter(([label]) => JUDGED.some((metric) => metric === String(label).toLowerCase()));
  const scores = designs.map(
    ({ design }, at) => `${design}: ${judged.map((row) => `${row[0]} ${row[at + 1]}`.toLowerCase()).join(', ')}.`,
  );
  return {
    title: `Arbiter PUFs of ${counted(stages, 'stage')}`,
    verdict: [conclusion(result), `${population ? 'Simulated' : 'Measured'} quality, where 1 is ideal:`, ...scores],
    figures: designs.flatMap((design) => [...delayFigures(design), ...distanceFigures(design)]),
    sections,
    facts: [
      ['Responses', responses ?? 'simulated'],
      ['Challenges', population && designs.map(({ design, source }) => `${source} for ${design}`).join('; ')],
      ['Rules', 'a metastable reading is no answer: it agrees with no majority, and is neither a 0 nor a 1.'],
    ],
  };
}
