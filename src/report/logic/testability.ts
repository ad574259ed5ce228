import { counted, withCommas } from '../../base/text.js';
import type { Lengths } from '../../logic/testability/lengths.js';
import type {
  CoverageEstimate,
  FaultProbability,
  Probability,
  Testability,
} from '../../logic/testability/testability.js';
import type { Section } from '../render/document.js';
import { type Cell, percent } from '../render/table.js';
import { restLines } from './fault-lines.js';

const SHOWN_ROWS = 10;

/** With `isFull`, every signal, fault and weight is listed. */
export function testabilityReport(result: Testability, isFull = false): Section[] {
  const { inputs, total, signals, faults, optimised } = result;
  const predictions: [string, CoverageEstimate][] = [
    [result.weights.every((each) => each === 0.5) ? 'Uniform' : 'Given', result],
  ];
  if (optimised) predictions.push(['Optimised', optimised]);
  const methods = (items: readonly Probability[]) =>
    ['exact', 'measured', 'estimated'].map((method) => items.filter((each) => each.method === method).length);
  const rows = [
    ['Signals', ...methods(signals)],
    ['Faults', ...methods(faults)],
  ];
  return [
    { heading: `${result.netlist}: ${counted(inputs.length, 'input')}, ${counted(total, 'fault')}` },
    { table: { header: ['Probabilities', 'Exact', 'Measured', 'Estimated'], rows } },
    ...signalSections(result, isFull),
    ...faultSections(result, isFull),
    ...lengthSections(result, predictions),
    ...coverageSections(result, predictions),
    ...weightSections(result, isFull),
  ];
}

/** A chance near 1 is not rounded up to it. */
function chance(value: number): string {
  if (value > 0.9995 && value < 1) return `1 - ${(1 - value).toExponential(1)}`;
  return value > 0 && value < 0.001 ? value.toExponential(2) : String(Number(value.toPrecision(3)));
}

function length(patterns: number, isExact: boolean): string {
  if (patterns >= 1e12) return patterns.toExponential(2);
  return isExact ? withCommas(patterns) : `~${withCommas(Number(patterns.toPrecision(2)))}`;
}

function known({ method, probability, hits = 0, trials = 0, low = 0, high = 1 }: Probability): string[] {
  if (hits > 0 && hits === trials) return [`> ${chance(low)}`, `always in ${withCommas(trials)}`];
  if (probability === null) return [`< ${chance(high)}`, `never in ${withCommas(trials)}`];
  if (method === 'exact') return [chance(probability), 'exact'];
  const count = `${hits > 0 ? withCommas(hits) : 'never'} in ${withCommas(trials)}`;
  return [`~${chance(probability)}`, `${method}, ${count}`];
}

function listing(header: string[], align: string, rows: readonly Cell[][], count: number): Section[] {
  const more = restLines(rows.length, count).map((line) => ({ lines: [line] }));
  return rows.length > 0 ? [{ table: { header, rows, align } }, ...more] : [];
}

function signalSections({ signals }: Testability, isFull: boolean): Section[] {
  const rarity = ({ probability }: Probability) => Math.min(probability ?? 0, 1 - (probability ?? 0));
  const shown = isFull ? signals : [...signals].sort((a, b) => rarity(a) - rarity(b)).slice(0, SHOWN_ROWS);
  const rows = shown.map((each) => [
    each.net,
    ...known(each),
    `[${chance(each.atLeast)}, ${chance(each.atMost)}]`,
    chance(each.estimate),
  ]);
  const header = ['Net', 'Chance of 1', 'Method', 'Cutting bounds', 'Gate-by-gate estimate'];
  return [
    { heading: isFull ? 'Signals' : 'The most biased signals' },
    ...listing(header, 'lrllr', rows, signals.length),
  ];
}

function faultSections({ faults, resistant, threshold }: Testability, isFull: boolean): Section[] {
  const needed = (each: FaultProbability) => {
    if (each.length !== null) return length(each.length, each.method === 'exact');
    return each.method === 'exact' ? 'redundant' : 'unknown';
  };
  const shown = isFull ? faults : faults.slice(0, Math.min(SHOWN_ROWS, resistant || SHOWN_ROWS));
  const rows = shown.map((each) => [each.fault, ...known(each), needed(each)]);
  const title = `${counted(resistant, 'random-resistant fault')}, with a chance below ${chance(threshold)}`;
  return [
    { heading: isFull || resistant === 0 ? `${title}; these are the hardest faults` : title },
    ...listing(['Fault', 'Chance', 'Method', 'Patterns'], 'lrlr', rows, resistant || faults.length),
  ];
}

function lengthSections(result: Testability, predictions: readonly [string, CoverageEstimate][]): Section[] {
  const row = (title: string, cell: (lengths: Lengths, prediction: CoverageEstimate) => Cell) => [
    title,
    ...predictions.map(([, prediction]) => cell(prediction.lengths, prediction)),
  ];
  const lengthRow = (title: string, field: 'hardest' | 'all' | 'hardestDetectable' | 'allDetectable') =>
    row(title, (lengths) => (lengths[field] === null ? 'unknown' : length(lengths[field], lengths.exact)));
  const rows = [lengthRow('For the hardest fault', 'hardest'), lengthRow('For all faults', 'all')];
  const notes: string[] = [];
  if (predictions.some(([, { lengths }]) => lengths.undetected > 0)) {
    rows.push(
      lengthRow('For the hardest detectable fault', 'hardestDetectable'),
      lengthRow('For all detectable faults', 'allDetectable'),
      row('Faults never detected', ({ undetected }) => undetected),
    );
    notes.push(
      `A fault that none of ${counted(result.patterns, 'pattern')} detected may be redundant; "logic atpg" decides that.`,
      'It does not count as detectable.',
    );
  }
  rows.push(row('Resistant faults', (_, { resistant }) => resistant));
  const { redundant } = result.lengths;
  if (redundant > 0) notes.push(`The lengths leave out ${counted(redundant, 'fault')} proved redundant.`);
  return [
    { heading: `Patterns for ${Number((100 * result.confidence).toPrecision(15))}% confidence` },
    { table: { header: ['Weights', ...predictions.map(([name]) => name)], rows, align: 'lrr' } },
    ...(notes.length > 0 ? [{ lines: notes }] : []),
  ];
}

function coverageSections(
  { total, coverage }: Testability,
  predictions: readonly [string, CoverageEstimate][],
): Section[] {
  // An expectation never quite reaches all faults.
  const expected = (faults: number) =>
    `${(Math.min(9999, Math.floor((1e4 * faults) / (total || 1))) / 100).toFixed(2)}%`;
  const rows = coverage.map(({ patterns }, at) => [
    patterns,
    ...predictions.flatMap(([, each]) => [
      expected(each.coverage[at].expected),
      percent(each.coverage[at].simulated, total, 2),
    ]),
  ]);
  const header = ['Patterns', ...predictions.flatMap(([name]) => [`${name}, expected`, `${name}, simulated`])];
  return [{ heading: 'Coverage of all faults' }, { table: { header, rows, align: 'rrrrr' } }];
}

function weightSections({ inputs, optimised }: Testability, isFull: boolean): Section[] {
  if (!optimised) return optimised === null ? [{ lines: ['No better weights were found.'] }] : [];
  const rows = optimised.weights
    .slice(0, isFull ? undefined : SHOWN_ROWS)
    .map((weight, input) => [inputs[input], chance(weight), 256 * weight]);
  return [{ heading: 'Optimised weights' }, ...listing(['Input', 'Weight', '256ths'], 'lrr', rows, inputs.length)];
}
