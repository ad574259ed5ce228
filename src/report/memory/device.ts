import { option } from '../../base/options.js';
import { counted, hexText, listed, withCommas } from '../../base/text.js';
import type { DeviceCampaign } from '../../memory/campaign/campaign.js';
import type { Device, DeviceFailure } from '../../memory/simulate/device.js';
import type { DeviceFaultEntry } from '../../memory/simulate/fault-file.js';
import type { DeviceSimulation } from '../../memory/simulate/simulate.js';
import type { Section } from '../render/document.js';
import { tableIfAny } from '../render/document.js';
import { escapeLines, hasEscaped } from '../render/verdict.js';
import { describeMethod, SCORE_HEADER, scoreCells } from './campaign.js';

export function deviceTitle({ test, title }: Pick<Device, 'test' | 'title'>): string {
  return `${test.name} on ${title}`;
}

function failureJson({ outputs }: Device, failure: DeviceFailure) {
  const { cycle, element, run, address, signal, expected, actual } = failure;
  const hex = (word: bigint) => hexText(word, outputs[signal]);
  return { cycle, element, address, expected: hex(expected), actual: hex(actual), signal, run };
}

export function deviceSimulationJson(
  device: Device,
  result: DeviceSimulation,
  lines: readonly DeviceFaultEntry[],
): object {
  const { passed, operations, failed, failures, findings } = result;
  return {
    device: device.kind,
    test: device.test,
    injected: lines.map(({ part, line, written, became }) => ({
      part: device.parts[part].name,
      line,
      kind: written,
      fault: became,
    })),
    passed,
    escaped: hasEscaped(passed, lines.length),
    untested: device.untested ?? [],
    operations,
    failed,
    ...findings,
    failures: failures.map((failure) => failureJson(device, failure)),
  };
}

/** The verdict, with what the test left out and the escape of any of the `injected` faults. */
export function deviceVerdict({ untested = [] }: Device, result: DeviceSimulation, injected: number): string[] {
  const { passed, operations, failed } = result;
  const found = failed > 0 ? counted(failed, 'failing comparison') : 'the fail flag rose, but no failure was captured';
  const pass = `Passed${untested.length > 0 ? ' in part' : ''}: no failing comparison`;
  return [
    `${passed ? pass : `Failed: ${found}`} in ${counted(operations, 'operation')}.`,
    ...escapeLines(passed, injected),
    ...(untested.length > 0 ? [`The test leaves ${listed(untested, 'and')} untested.`] : []),
  ];
}

/** A broken flag fails in every clock, which nobody wants to scroll through. */
const MAX_LISTED = 100;

export function deviceSimulationReport(
  device: Device,
  result: DeviceSimulation,
  lines: readonly DeviceFaultEntry[],
  findings: readonly Section[],
): Section[] {
  const { failed, failures } = result;
  const hasRuns = failures.some(({ run }) => run > 0);
  const rows = failures.slice(0, MAX_LISTED).map((failure) => {
    const { cycle, element, address, signal, expected, actual, run } = failureJson(device, failure);
    return [cycle, element, hexText(address), signal, expected, actual, ...(hasRuns ? [run] : [])];
  });
  const cut = `Only the first ${withCommas(rows.length)} are listed; ${option('onFailure')} writes them all.`;
  return [
    { heading: deviceTitle(device) },
    ...tableIfAny(
      ['Part', 'Line', 'Kind', 'Injected as'],
      lines.map(({ part, line, written, became }) => [device.parts[part].name, line, written, became]),
    ),
    ...tableIfAny(['Cycle', 'Element', 'Address', 'Signal', 'Expected', 'Actual', ...(hasRuns ? ['Run'] : [])], rows),
    ...findings,
    { lines: [...deviceVerdict(device, result, lines.length), ...(failed > rows.length ? [cut] : [])] },
  ];
}

const RULES = 'Detected means from every power-up state, with "any" upward as it is built.';

/** What the report of a campaign tells of its device. */
export interface GradedDevice extends Pick<Device, 'kind' | 'test' | 'title'> {
  readonly hasCells: boolean;
}

const MAX_LISTED_ESCAPES = 20;

/** What each phase detects, and what they all miss. Parts that fare alike are shown as one. */
function phaseSections({ phases, parts = [], escapes = [], total, detected }: DeviceCampaign): Section[] {
  if (!phases) return [];
  const rowsOf = (scores: typeof phases = []) =>
    scores.map(({ phase, detected: alone, soFar }) => [
      phase,
      withCommas(alone),
      withCommas(soFar.detected),
      scoreCells(soFar)[2],
    ]);
  const [first] = parts;
  const areAlike = parts.every((part) => part.exact && `${rowsOf(part.phases)}` === `${rowsOf(first.phases)}`);
  const header = ['Phase', 'Detected', 'So far', 'Coverage'];
  const scope = areAlike ? `for each RAM, of ${withCommas(first.total)}` : `for all RAMs, of ${withCommas(total)}`;
  const missed = escapes.filter(({ part }) => !areAlike || part === first.name).slice(0, MAX_LISTED_ESCAPES);
  const isCut = missed.length < (areAlike ? first.total - first.detected : total - detected);
  const listing = missed.map(({ part, fault }) => `  ${areAlike ? '' : `${part}: `}${fault}`);
  return [
    { lines: [`By phase, ${scope}:`] },
    { table: { header, rows: rowsOf(areAlike ? first.phases : phases), align: 'rrrr' } },
    ...(missed.length > 0
      ? [
          {
            lines: [
              `${isCut ? 'Among the escapes' : 'The escapes'}${areAlike ? ` in ${first.name}` : ''}:`,
              ...listing,
            ],
          },
        ]
      : []),
  ];
}

export function deviceCampaignReport(device: GradedDevice, result: DeviceCampaign): Section[] {
  const table = (what: string, scores: DeviceCampaign['families']): Section => {
    const rows = [...scores, ...(scores.length > 1 ? [{ ...result, name: 'All' }] : [])];
    const header = [what, ...SCORE_HEADER];
    return { table: { header, rows: rows.map((score) => [score.name, ...scoreCells(score)]), align: 'lrrr' } };
  };
  return [
    { heading: deviceTitle(device) },
    table('Family', result.families),
    ...(result.parts && result.parts.length > 1 ? [table('Part', result.parts)] : []),
    ...phaseSections(result),
    { lines: [describeMethod(result), ...(device.hasCells ? [RULES] : [])] },
  ];
}
