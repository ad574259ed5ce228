import { option } from '../../base/options.js';
import { counted, listed } from '../../base/text.js';
import { CHALLENGE_KINDS } from '../../puf/challenges.js';
import type { Metric, Quality } from '../../puf/metrics.js';
import type { Population } from '../../puf/population.js';
import type { PufResult } from '../../puf/study.js';
import type { Section } from '../render/document.js';

const LABELS: Readonly<Record<Metric, string>> = {
  stability: 'Stability',
  uniformity: 'Uniformity',
  uniqueness: 'Uniqueness',
  asymmetryNs: 'Asymmetry',
};

/** Only a share that is 1 is shown as 1. */
export function share(value: number | null): string {
  return value === null ? 'n/a' : (value < 1 ? Math.min(value, 0.9999) : value).toFixed(4);
}

function delay(value: number | null): string {
  return value === null ? 'n/a' : value.toFixed(4);
}

export function pufReport(result: PufResult, listsInstances = false): Section[] {
  const { designs, population, files } = result;
  const row = (label: string, ideal: string, cell: (design: (typeof designs)[number]) => string | number) => [
    label,
    ...designs.map(cell),
    ideal,
  ];
  const notes = [
    ...missingMetrics(designs),
    ...result.leftOut.map(({ design, reason }) => `Left out ${design}: ${reason}.`),
  ];
  if (designs.some(({ design, source }) => design === 'one-line' || source === 'balanced'))
    notes.push(`${(100 * result.balancedShare).toFixed(1)}% of all challenges of ${result.stages} bits are balanced.`);
  return [
    {
      heading: `${population ? 'Simulated arbiter PUFs' : `Responses in ${result.responses}`}, ${counted(result.stages, 'stage')}`,
    },
    {
      table: {
        header: ['Design', ...designs.map(({ design }) => design), 'Ideal'],
        align: `l${'r'.repeat(designs.length + 1)}`,
        rows: [
          row(LABELS.stability, '1', ({ stability }) => share(stability)),
          row(LABELS.uniformity, '1', ({ uniformity }) => share(uniformity)),
          row(LABELS.uniqueness, '1', ({ uniqueness }) => share(uniqueness)),
          row(`${LABELS.asymmetryNs}, ns`, '0', ({ asymmetryNs }) => delay(asymmetryNs)),
          row('Share of ones', '0.5', ({ shareOfOnes }) => share(shareOfOnes)),
          row('Mean distance', '0.5', ({ meanDistance }) => share(meanDistance)),
          row('Metastable', '0', ({ metastable }) => metastable),
          row('Readings', '', ({ readings }) => readings),
          row('Instances', '', ({ instances }) => instances.length),
          row('Challenges', '', ({ challenges }) => challenges),
          ...(population
            ? [row('Taken from', '', ({ source }) => CHALLENGE_KINDS.find((kind) => kind === source) ?? 'file')]
            : []),
        ],
      },
    },
    ...(notes.length > 0 ? [{ lines: notes }] : []),
    ...(population ? [{ lines: modelLines(population) }] : []),
    ...(listsInstances ? designs.flatMap(instanceSections) : []),
    ...(files ? [{ lines: files }] : []),
  ];
}

function missingMetrics(designs: readonly Quality[]): string[] {
  return (Object.keys(LABELS) as Metric[]).flatMap((metric) =>
    [...new Set(designs.flatMap(({ unavailable }) => unavailable[metric] ?? []))].map((reason) => {
      const names = designs.filter(({ unavailable }) => unavailable[metric] === reason).map(({ design }) => design);
      return `No ${LABELS[metric].toLowerCase()}${names.length < designs.length ? ` for ${listed(names)}` : ''}: ${reason}.`;
    }),
  );
}

function modelLines({ variationNs, biasNs, biasSpreadNs, noiseNs, bandNs, seed }: Population): string[] {
  return [
    `Model, in ns: variation ${variationNs}, bias ${biasNs} with spread ${biasSpreadNs}, noise ${noiseNs}, band ${bandNs}. Seed ${seed}.`,
    `Placement and routing decide the quality of a real PUF; ${option('responses')} judges measured ones.`,
  ];
}

function instanceSections({ design, instances }: Quality): Section[] {
  const header = ['Instance', 'Stability', 'Uniformity', 'Share of ones', 'Mean delay, ns', 'Metastable'];
  const rows = instances.map(({ name, stability, uniformity, shareOfOnes, meanDelayNs, metastable }) => [
    name,
    ...[stability, uniformity, shareOfOnes].map(share),
    delay(meanDelayNs),
    metastable,
  ]);
  return [{ heading: `Instances of ${design}` }, { table: { header, rows, align: 'lrrrrr' } }];
}
