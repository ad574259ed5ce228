import { option } from '../../base/options.js';
import { counted, hexText, withCommas } from '../../base/text.js';
import { type Block, blockFaultName, isRom } from '../../logic/bist/monitor/block.js';
import type { Rival } from '../../logic/bist/monitor/cost.js';
import type { Round } from '../../logic/bist/monitor/engine.js';
import type { Grades } from '../../logic/bist/monitor/grade.js';
import type { Latency } from '../../logic/bist/monitor/latency.js';
import { isSignatureRegister, type Monitor } from '../../logic/bist/monitor/monitor.js';
import type { Study } from '../../logic/bist/monitor/study.js';
import { formatPolynomial, primitivePolynomial } from '../../sequences/polynomial.js';
import type { Section } from '../render/document.js';
import { detectedShare, nameLines } from './fault-lines.js';

export interface MonitorView {
  readonly monitor: Monitor;
  readonly block?: Block;
  readonly hertz?: number;
  /** Where the traffic came from, in words. */
  readonly source: string;
  readonly injected?: string;
  readonly uncollapsed?: boolean;
  readonly all?: boolean;
  readonly files?: readonly string[];
}

const MAX_LISTED = { report: 10, json: 10_000 };

const hex = (word: bigint | number | undefined) => (word === undefined ? undefined : hexText(word));
const short = (value: number) => String(Number(value.toPrecision(4)));
const level = (confidence: number) => `${Number((100 * confidence).toPrecision(15))}%`;
const vectorsText = (count: number) => (Number.isInteger(count) ? withCommas(count) : count.toFixed(2));
const cyclesText = (cycles: number) =>
  cycles < 1e4
    ? cycles.toFixed(1).replace(/\d(?=\d{3}\.)/, '$&,')
    : cycles < 1e15
      ? withCommas(Math.round(cycles))
      : cycles.toExponential(3);

export function detectedCount({ detecting, aliased }: Grades): number {
  return detecting.reduce((sum, count, at) => sum + (count > 0 && !aliased[at] ? 1 : 0), 0);
}

/** The faults that escape, by cause. One that the vectors miss counts as redundant only if all vectors were tried. */
function escapes({ faults, detecting, exposing, aliased }: Grades, block: Block, most: number) {
  const group = (belongs: (at: number) => boolean) => {
    const found = faults.filter((_, at) => belongs(at));
    return { count: found.length, names: Array.from(found.subarray(0, most), (fault) => blockFaultName(block, fault)) };
  };
  return {
    aliased: group((at) => aliased[at] === 1),
    missed: group((at) => detecting[at] === 0 && exposing?.[at] !== 0),
    redundant: group((at) => exposing?.[at] === 0),
  };
}

export function monitorJson({ grades, round, signature, ...study }: Study, view: MonitorView): object {
  const { monitor, block, hertz, source, injected, files } = view;
  const { tests: _, ...shape } = monitor;
  const lost = grades && block && escapes(grades, block, view.all ? Number.POSITIVE_INFINITY : MAX_LISTED.json);
  return {
    circuit: block?.name,
    ...shape,
    polynomial: isSignatureRegister(monitor) ? formatPolynomial(primitivePolynomial(monitor.width)) : undefined,
    hertz,
    signature: hex(signature),
    ...study,
    ...(lost && {
      collapsed: !isRom(block) && !view.uncollapsed,
      total: grades.faults.length,
      detected: detectedCount(grades),
      aliased: lost.aliased.count,
      missed: lost.missed.count,
      redundant: lost.redundant.count,
      aliasedFaults: lost.aliased.names,
      missedFaults: lost.missed.names,
      redundantFaults: lost.redundant.names,
    }),
    round: round && { source, injected, ...round, awaited: hex(round.awaited), signature: hex(round.signature) },
    files,
  };
}

const CHECKER_NAMES = {
  misr: 'a MISR',
  positional: 'a positional MISR',
  accumulator: 'an accumulator',
  comparator: 'a comparator',
};

function description({ scheme, groups, size, generator, checker, width }: Monitor): string {
  if (scheme === 'stored')
    return `${counted(size, 'stored test')}, compared as they come${groups > 1n ? `, roving over ${groups} slices` : ''}`;
  const unit = `${scheme === 'single' ? 'single vector' : 'window'}${groups > 1n ? 's' : ''}`;
  const register = `${CHECKER_NAMES[checker]} of ${counted(width, 'bit')}`;
  return `${withCommas(groups)} ${unit}${scheme === 'window' ? ` of ${size}` : ''} in ${generator} order, into ${register}`;
}

function latencySections(
  { completion, fault, intermittent, maintenance }: Study,
  { monitor, hertz, injected }: MonitorView,
): Section[] {
  type Row = Pick<Latency, 'mean' | 'quantiles'> & Partial<Latency>;
  const rowsOf = (name: string, latency: Row | null | undefined): string[][] => {
    if (latency === undefined) return [];
    if (latency === null) return [[name, 'never', '', ...completion.quantiles.map(() => 'never')]];
    const { mean, meanCycles, meanSeconds = 0, deviation, deviationSeconds, quantiles } = latency;
    const meanText = meanCycles && mean >= 1e4 ? withCommas(meanCycles) : cyclesText(mean);
    const inCycles = [
      name,
      meanText,
      deviation === undefined ? '' : cyclesText(deviation),
      ...quantiles.map(({ cycles }) => withCommas(cycles)),
    ];
    const times = [meanSeconds, deviationSeconds, ...quantiles.map(({ seconds }) => seconds)];
    return hertz
      ? [inCycles, ['', ...times.map((time) => (time === undefined ? '' : `${short(time)} s`))]]
      : [inCycles];
  };
  const header = ['Cycles', 'Mean', 'Deviation', ...completion.quantiles.map(({ confidence }) => level(confidence))];
  const rows = [
    ...rowsOf('completion', completion),
    ...rowsOf('detection', fault?.detection),
    ...rowsOf('first error, at least', fault?.manifestation),
    ...rowsOf('error latency', fault?.error),
    ...rowsOf('passes of one test', intermittent?.oneTest),
    ...rowsOf('passes of all', intermittent?.rounds),
  ];
  const lines: string[] = [];
  if (completion.meanStalls !== undefined)
    lines.push(`The time-out stalls the system in ${cyclesText(completion.meanStalls)} cycles of a round, on average.`);
  if (maintenance) {
    const chance = `${maintenance.isUpperBound ? 'at most ' : ''}${short(maintenance.overdueChance)}`;
    lines.push(
      `A round outlasts the maintenance interval of ${counted(maintenance.interval, 'cycle')} with a chance of ${chance}.`,
    );
  }
  if (fault) {
    const subject = { given: 'The fault', injected: `Fault ${injected}`, average: 'The average detected fault' }[
      fault.basis
    ];
    const facts = [
      monitor.scheme === 'stored' && fault.detecting !== undefined && `${vectorsText(fault.detecting)} of the tests`,
      fault.exposing !== undefined && `${vectorsText(fault.exposing)} of all vectors`,
    ].filter(Boolean);
    if (facts.length > 0) lines.push(`${subject} shows under ${facts.join(' and ')}.`);
    if (monitor.scheme === 'stored' && monitor.groups > 1n)
      lines.push('Its latencies count only the cycles in which its slice is watched.');
  }
  if (intermittent) lines.push(`The intermittent fault needs ${counted(intermittent.passes, 'pass', 'passes')}.`);
  return [
    { heading: 'Latency under uniform random traffic' },
    { table: { header, rows, align: 'l'.padEnd(header.length, 'r') } },
    ...(lines.length > 0 ? [{ lines }] : []),
  ];
}

function transientSections({ transient }: Study): Section[] {
  if (!transient) return [];
  // Only all is shown as 100%.
  const share = (value?: number) =>
    value === undefined ? '' : value === 1 ? '100%' : `${Math.min(99.99, 100 * value).toFixed(2)}%`;
  const rows = transient.map((row) => [level(row.confidence), share(row.coverage), share(row.errorSecure)]);
  return [
    { heading: 'Transient faults' },
    { table: { header: ['Confidence', 'Coverage', 'Error-secure'], rows, align: 'rrr' } },
  ];
}

const RIVALS: readonly (readonly [Rival, string])[] = [
  ['squareArray', 'SWIM'],
  ['flipFlopTags', 'w-MCBIST'],
  ['ramTags', 'R-CBIST less RAM'],
  ['orderIndependent', 'OISAT'],
  ['multipleSignatures', 'MHSAT'],
];

function checkerSections({ checkers = [] }: Study, { monitor }: MonitorView): Section[] {
  const rows = checkers.map(({ checker, width, gates, aliased, passesDeadBlock }) => [
    `${checker}${checker === monitor.checker && width === monitor.width ? ' (chosen)' : ''}`,
    width,
    withCommas(Math.ceil(gates)),
    aliased,
    passesDeadBlock ? 'passes' : 'fails',
  ]);
  const header = ['Checker', 'Bits', 'Gates', 'Aliased', 'Block stuck at 0'];
  return rows.length > 1 ? [{ heading: 'Checkers that were graded' }, { table: { header, rows, align: 'lrrrl' } }] : [];
}

function choiceSections({ choices }: Study, { monitor, hertz }: MonitorView): Section[] {
  const isStored = monitor.scheme === 'stored';
  const gates = (cost?: { gates: number }) => (cost ? withCommas(Math.ceil(cost.gates)) : '');
  const header = [
    isStored ? 'Slices' : 'Window',
    'Gates',
    'Of a ROM',
    'Mean cycles',
    ...(hertz ? ['Seconds'] : []),
    ...(isStored ? [] : RIVALS.map(([, name]) => name)),
  ];
  const rows = choices.map((choice) => [
    choice.scheme === 'single' ? 'single' : (choice.slices ?? choice.size),
    ...[gates(choice), `${choice.percentOfRom.toFixed(2)}%`, withCommas(choice.meanCycles)],
    ...(hertz ? [short(choice.meanSeconds ?? 0)] : []),
    ...(isStored ? [] : RIVALS.map(([rival]) => gates(choice[rival]))),
  ]);
  return [{ heading: 'Cost against latency' }, { table: { header, rows, align: 'r'.repeat(header.length) } }];
}

function gradeSections({ grades }: Study, { monitor, block, all, uncollapsed }: MonitorView): Section[] {
  if (!grades || !block) return [];
  const total = grades.faults.length;
  const detected = detectedCount(grades);
  const escaped = escapes(grades, block, all ? Number.POSITIVE_INFINITY : MAX_LISTED.report);
  // A round adds at most one response for each input vector, so a sum of this width cannot wrap.
  const roomy = monitor.inputs + monitor.outputs;
  const wraps = escaped.aliased.count > 0 && monitor.checker === 'accumulator' && monitor.width < roomy;
  const advice = wraps
    ? [`A wider accumulator may alias less: with ${option('width', roomy)} its sum cannot wrap.`]
    : [];
  if (escaped.aliased.count > 0 && monitor.checker === 'accumulator')
    advice.push(`In a sum, errors of opposite sign cancel; ${option('checker', 'positional')} tells them apart.`);
  const lists = Object.entries(escaped)
    .filter(([, { count }]) => count > 0)
    .flatMap(([cause, { count, names }]) => [`${withCommas(count)} ${cause}:`, ...nameLines(names, count)]);
  return [
    { heading: 'Faults' },
    { lines: [`Detected: ${detectedShare(detected, total, !isRom(block) && !uncollapsed)}.`, ...lists, ...advice] },
  ];
}

const ENDS: Record<Exclude<Round['end'], 'complete'>, string> = {
  traffic: 'the traffic has ended',
  starved: 'the traffic never brings what is missing',
  limit: `the ${option('limit')} is reached`,
};

function roundSections({ round, sample }: Study, { monitor, block, source, injected }: MonitorView): Section[] {
  if (!round) return [];
  const { end, cycles, hits, awaited = 0, signature, passed, firstError, detectedAt, stalls, overdueAt } = round;
  const lines = [
    end === 'complete'
      ? `Complete in cycle ${withCommas(cycles)}${signature === undefined ? '' : `, with the signature ${hex(signature)}`}.`
      : `Not complete after ${counted(cycles, 'cycle')} and ${counted(hits, 'hit')}: ${ENDS[end]}. It awaits ${awaited.toString(2).padStart(monitor.inputs, '0')}.`,
    stalls !== undefined && `The time-out injected ${counted(stalls, 'vector')}.`,
    overdueAt && `Maintenance was overdue after cycle ${withCommas(overdueAt)}.`,
    monitor.maintenance &&
      end === 'complete' &&
      `The next deadline is cycle ${withCommas(BigInt(cycles) + BigInt(monitor.maintenance))}.`,
    firstError && `The first wrong output is in cycle ${withCommas(firstError)}.`,
    detectedAt && `FAIL in cycle ${withCommas(detectedAt)}.`,
    passed === undefined && block && 'No verdict: the round did not test every vector.',
    passed && (injected ? 'PASS: the fault escapes.' : 'PASS'),
    sample &&
      `Over ${counted(sample.runs, 'run')}: mean ${cyclesText(sample.mean)} (standard error ${cyclesText(sample.standardError)}), deviation ${cyclesText(sample.deviation)}.`,
  ].filter((line) => typeof line === 'string');
  return [{ heading: `Simulation: ${source}${injected ? `, with ${injected}` : ''}` }, { lines }];
}

export function monitorReport(study: Study, view: MonitorView): Section[] {
  const { monitor, block, files } = view;
  const { cost, signature, notes } = study;
  const shape = `${counted(monitor.inputs, 'input')} and ${counted(monitor.outputs, 'output')}`;
  return [
    { heading: `Monitor for ${block ? `${block.name}, with ${shape}` : shape}` },
    {
      lines: [
        `Scheme: ${description(monitor)}`,
        `Cost: about ${counted(Math.ceil(cost.gates), 'gate')}`,
        ...(block || monitor.scheme === 'stored' || monitor.width > monitor.outputs
          ? []
          : ['A checker this narrow may alias many faults. Give the block to have one chosen and graded.']),
        ...(signature === undefined ? [] : [`Good signature: ${hex(signature)}`]),
      ],
    },
    ...latencySections(study, view),
    ...transientSections(study),
    ...choiceSections(study, view),
    ...checkerSections(study, view),
    ...gradeSections(study, view),
    ...roundSections(study, view),
    ...(notes.length > 0 ? [{ lines: notes }] : []),
    ...(files ? [{ lines: files }] : []),
  ];
}
