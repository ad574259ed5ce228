import { capitalised, counted, withCommas } from '../../base/text.js';
import type { GeneratedTest } from '../../logic/atpg/generate.js';
import { type GradedTest, testCoverageOf } from '../../logic/atpg/graded-test.js';
import { mapUntestable } from '../../logic/atpg/untestable.js';
import { faultName } from '../../logic/netlist/faults.js';
import type { Netlist } from '../../logic/netlist/netlist.js';
import type { ChainTest } from '../../logic/scan/chain-test.js';
import { countOnes } from '../../sequences/binary.js';
import type { Section } from '../render/document.js';
import { percent } from '../render/table.js';
import { nameLines } from './fault-lines.js';

export interface AtpgView {
  readonly cubes?: boolean;
  readonly uncollapsed?: boolean;
  /** Whether to list the untestable faults. */
  readonly all?: boolean;
}

export type ReportedTest = GradedTest &
  Pick<ChainTest, 'columns' | 'notes'> &
  Partial<Pick<ChainTest, 'chains' | 'cycles'>>;

const KINDS = [
  ['tied', 'tied'],
  ['unused', 'unused'],
  ['blocked', 'blocked by X'],
  ['redundant', 'redundant'],
] as const;

/** The bits that are not X. */
function specifiedBits({ patterns }: GeneratedTest): number {
  return patterns.count * patterns.width - (patterns.unknown?.reduce((sum, word) => sum + countOnes(word), 0) ?? 0);
}

function named(netlist: Netlist, faults: Int32Array): string[] {
  return Array.from(faults, (fault) => faultName(netlist, fault));
}

export function atpgJson(netlist: Netlist, test: ReportedTest, view: AtpgView & { seed: number }): object {
  return {
    circuit: netlist.name,
    total: test.total,
    detected: test.detected,
    redundant: test.redundant.length,
    aborted: test.aborted.length,
    untestable: mapUntestable(test.untestable, ({ length }) => length),
    faultCoverage: test.total > 0 ? (100 * test.detected) / test.total : null,
    testCoverage: testCoverageOf(test),
    patterns: test.patterns.count,
    inputs: test.columns.length,
    columns: test.columns,
    chains: test.chains,
    cycles: test.cycles,
    specifiedBits: specifiedBits(test),
    faultModel: netlist.transitions ? 'transition' : 'stuck-at',
    collapsed: !view.uncollapsed,
    seed: view.seed,
    solverCalls: test.solverCalls,
    redundantFaults: named(netlist, test.redundant),
    abortedFaults: named(netlist, test.aborted),
    untestableFaults: mapUntestable(test.untestable, (faults) => named(netlist, faults)),
    notes: test.notes,
  };
}

function testerLines({ chains, cycles = 0 }: ReportedTest): string[] {
  if (!chains) return [];
  const longest = counted(Math.max(...chains.map(({ length }) => length)), 'cell');
  return [
    `Through ${counted(chains.length, 'chain')} of up to ${longest}, the test takes ${counted(cycles, 'cycle')}.`,
  ];
}

export function atpgReport(netlist: Netlist, test: ReportedTest, view: AtpgView): Section[] {
  const { total, detected, redundant, aborted, patterns } = test;
  const row = (verdict: string, count: number) => [verdict, withCommas(count), percent(count, total, 2)];
  const list = (heading: string, faults: Int32Array): Section[] =>
    faults.length > 0 ? [{ heading }, { lines: nameLines(named(netlist, faults)) }] : [];
  const bits = patterns.count * patterns.width;
  const specified = specifiedBits(test);
  const faults = counted(
    total,
    `${view.uncollapsed ? '' : 'collapsed '}${netlist.transitions ? 'transition ' : ''}fault`,
  );
  // The logic before a slow gate need not be redundant: it may only be unable to launch a change.
  const kinds = KINDS.filter(([kind]) => kind === 'redundant' || test.untestable[kind].length > 0).map(
    ([kind, words]) => ({
      words: kind === 'redundant' && netlist.transitions ? 'untestable' : words,
      faults: test.untestable[kind],
    }),
  );
  const rows = [
    row('detected', detected),
    ...kinds.map(({ words, faults }) => row(words, faults.length)),
    row('aborted', aborted.length),
  ];
  const coverage = `Fault coverage: ${percent(detected, total, 2)}. Test coverage: ${percent(detected, total - redundant.length, 2)}.`;
  return [
    { heading: `${netlist.name}: ${counted(patterns.count, view.cubes ? 'cube' : 'pattern')} for ${faults}` },
    { table: { header: ['Verdict', 'Faults', 'Share'], rows, align: 'lrr' } },
    { lines: [coverage, ...testerLines(test), ...test.notes] },
    ...(view.cubes && bits > 0
      ? [{ lines: [`${withCommas(specified)} of ${counted(bits, 'bit')} specified (${percent(specified, bits)})`] }]
      : []),
    ...(view.all ? kinds.flatMap(({ words, faults }) => list(capitalised(words), faults)) : []),
    ...list('Aborted', aborted),
  ];
}
