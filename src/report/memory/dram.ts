import { counted, hexText, withCommas } from '../../base/text.js';
import type { FaultEntry } from '../../memory/array/fault-file.js';
import type { BusCommand } from '../../memory/dram/channel.js';
import type { Dram } from '../../memory/dram/dram.js';
import type { TestFailure, Verdict } from '../../memory/dram/self-check.js';
import type { Checker } from '../../memory/dram/self-test.js';
import type { Completion, DramEvent, DramResult } from '../../memory/dram/types.js';
import type { Verification } from '../../memory/dram/verify.js';
import { summarise } from '../../memory/march/format.js';
import type { Section } from '../render/document.js';
import { csvLine } from '../render/table.js';

/** A finished run. `events` may hold only the first of `eventCount`. */
export interface DramRun {
  readonly dram: Dram;
  readonly result: DramResult;
  readonly faults: readonly FaultEntry[];
  readonly events: readonly DramEvent[];
  readonly eventCount: number;
}

const SHOWN_EVENTS = 20;

const VERDICTS: Record<Verdict, string> = {
  healthy: 'healthy: no signature was wrong',
  corrected: 'corrected: each wrong signature was assumed to be a single error',
  'multiple-soft-errors': 'multiple soft errors: data was lost, but the march test passed',
  'hard-fault': 'hard fault: the march test failed',
};

/** The thesis gives differences in decimal, and bit addresses in hexadecimal. */
function differenceText(difference: number): string {
  return `${hexText(difference)} (${difference})`;
}

function describeSuspect({ suspect }: TestFailure): string {
  if (!suspect) return 'several';
  const { bitAddress, word, bit, channel, rank, bank, row, column } = suspect;
  return `${hexText(bitAddress)}: word ${word}, bit ${bit}, in channel ${channel}, rank ${rank}, bank ${bank}, row ${row}, column ${column}`;
}

function describeEvent(event: DramEvent): string {
  switch (event.kind) {
    case 'soft-error':
      return `injected at bit ${hexText(event.bitAddress)}`;
    case 'late-refresh':
      return `${counted(event.overdueCycles, 'cycle')} overdue`;
    case 'mismatch':
      return `the signatures differ by ${differenceText(event.difference)}`;
    case 'corrected':
      return `assumed one error, and ${event.isMiscorrection ? 'damaged the good' : 'flipped'} bit ${hexText(event.bitAddress)}`;
    case 'correction-failed':
      return `${event.isMiscorrection ? 'damaging the good' : 'flipping'} bit ${hexText(event.bitAddress)} did not restore the signature`;
    case 'test-passed':
      return 'the march test found no hard fault';
    case 'test-failed': {
      const failures = event.failures.map(({ element, difference, suspect }) => {
        const named = suspect ? `, which names bit ${hexText(suspect.bitAddress)}` : '';
        return `element ${element} by ${differenceText(difference)}${named}`;
      });
      return `the march test failed in ${failures.join('; ')}`;
    }
  }
}

function describeVerdict({ verdict, checks, selfTests, miscorrections, damagedBits }: DramResult): string {
  if (checks + selfTests === 0) return 'none: the run ended before the first check, which comes with a refresh';
  if (miscorrections === 0) return VERDICTS[verdict];
  const bits = `${damagedBits.length === 1 ? 'bit' : 'bits'} ${damagedBits.map((bit) => hexText(bit)).join(', ')}`;
  const damage = `damaged the good ${bits}${miscorrections > damagedBits.length ? `, in ${counted(miscorrections, 'miscorrection')}` : ''}`;
  return verdict === 'corrected'
    ? `corrected, as the DRAM believes, but it ${damage}`
    : `${VERDICTS[verdict]}; the DRAM also ${damage}`;
}

/** What the simulator knows of the injected faults, whatever the DRAM concluded. */
function faultLines({ firstActedCycles, verdict }: DramResult): string[] {
  const acted = firstActedCycles.filter((cycle) => cycle !== null);
  const idle = firstActedCycles.length - acted.length;
  const lines: string[] = [];
  if (acted.length > 0) {
    const first = withCommas(acted.reduce((a, b) => Math.min(a, b)));
    const missed = verdict === 'hard-fault' ? '' : ', and the DRAM did not recognise a hard fault';
    lines.push(`${counted(acted.length, 'injected fault')} acted, from cycle ${first} on${missed}.`);
  }
  if (idle > 0)
    lines.push(`${counted(idle, 'injected fault')} lay idle, and ${idle === 1 ? 'was' : 'were'} never set off.`);
  return lines;
}

function firstFailureSections(events: readonly DramEvent[]): Section[] {
  const failed = events.find((event) => event.kind === 'test-failed');
  if (!failed) return [];
  const rows = failed.failures.map((each) => [
    each.element,
    each.read,
    differenceText(each.difference),
    describeSuspect(each),
  ]);
  return [
    { heading: `The first march test that failed, at cycle ${withCommas(failed.cycle)}` },
    { table: { header: ['Element', 'Read', 'Difference', 'Assumed wrong bit'], rows } },
  ];
}

export const EVENT_LOG_HEADER = 'cycle,event,detail';
export const COMMAND_LOG_HEADER = 'cycle,command,channel,rank,bank,row,column';
export const READ_LOG_HEADER = 'cycle,address,data';

export function readLogLine({ cycle, address, data }: Completion): string {
  return [cycle, hexText(address), hexText(data)].join();
}

export function eventLogLine(event: DramEvent): string {
  return csvLine([event.cycle, event.kind, describeEvent(event)]);
}

export function commandLogLine({ cycle, name, channel, rank, bank, row, column }: BusCommand): string {
  return [cycle, name, channel, rank, bank, row, column].join();
}

export function hasEscaped({ result, faults }: Pick<DramRun, 'result' | 'faults'>): boolean {
  return result.passed && faults.length > 0;
}

function eventJson(event: DramEvent): unknown {
  if (event.kind === 'mismatch') return { ...event, difference: hexText(event.difference) };
  if (event.kind !== 'test-failed') return event;
  return { ...event, failures: event.failures.map((each) => ({ ...each, difference: hexText(each.difference) })) };
}

export function dramJson({ dram, result, faults, events, eventCount }: DramRun): unknown {
  const { memory, ranks, system, device } = dram.organisation;
  const { firstActedCycles, ...figures } = result;
  return {
    memory: { words: memory.words, bits: memory.bits, channels: system.NUM_CHANS, ranks, banks: device.NUM_BANKS },
    test: summarise(dram.test),
    ...figures,
    escaped: hasEscaped({ result, faults }),
    faults: faults.map(({ line, written, became }, at) => ({
      line,
      written,
      became,
      firstActedCycle: firstActedCycles[at],
    })),
    eventCount,
    events: events.map(eventJson),
  };
}

export function dramReport({ dram, result, faults, events, eventCount }: DramRun): Section[] {
  const { memory, ranks, system, device } = dram.organisation;
  const { watts } = result;
  const latency = (nanoseconds: number | null) => nanoseconds?.toFixed(1) ?? '-';
  const shape = [counted(system.NUM_CHANS, 'channel'), counted(ranks, 'rank'), counted(device.NUM_BANKS, 'bank')];
  const parts = (['background', 'activate', 'burst', 'refresh'] as const).map(
    (part) => `${part} ${watts[part].toFixed(3)}`,
  );
  const unfinished = result.pending > 0 ? `, ${withCommas(result.pending)} unfinished` : '';
  const sections: Section[] = [
    {
      heading: `DRAM of ${(memory.words * memory.bits) / 2 ** 23} MiB in ${memory.bits}-bit words: ${shape.join(', ')}`,
    },
    {
      lines: [
        `${counted(result.cycles, 'cycle')} of ${device.tCK} ns: ${counted(result.reads, 'read')}, ${counted(result.writes, 'write')}${unfinished}`,
        `Bandwidth ${result.gibibytesPerSecond.toFixed(3)} GiB/s, mean read latency ${latency(result.readLatencyNanoseconds)} ns`,
        `Power ${watts.total.toFixed(3)} W: ${parts.join(', ')}`,
      ],
    },
    {
      table: {
        header: ['Channel', 'Rank', 'Bank', 'Reads', 'Writes', 'GiB/s', 'Read latency, ns'],
        align: 'rrrrrrr',
        rows: result.banks.map((each) => [
          ...[each.channel, each.rank, each.bank, each.reads, each.writes],
          each.gibibytesPerSecond.toFixed(3),
          latency(each.readLatencyNanoseconds),
        ]),
      },
    },
  ];
  if (faults.length > 0) {
    const rows = faults.map(({ line, written, became }, at) => [
      line,
      written,
      became,
      result.firstActedCycles[at] ?? 'never',
    ]);
    sections.push(
      { heading: 'Faults' },
      { table: { header: ['Line', 'Kind', 'Injected as', 'First active cycle'], rows } },
    );
  }
  if (eventCount > 0) {
    const rows = events.slice(0, SHOWN_EVENTS).map((event) => [event.cycle, event.kind, describeEvent(event)]);
    const heading =
      eventCount > rows.length ? `The first ${rows.length} of ${withCommas(eventCount)} events` : 'Events';
    sections.push({ heading }, { table: { header: ['Cycle', 'Event', 'Detail'], rows } });
  }
  sections.push(...firstFailureSections(events));
  const actions = [
    counted(result.checks, 'check'),
    counted(result.corrections, 'assumed correction'),
    counted(result.selfTests, 'march test'),
  ];
  const truth = [
    counted(result.wrongReads, 'wrong read'),
    counted(result.miscorrections, 'miscorrection'),
    counted(result.wrongBits, 'wrong bit'),
  ];
  const lines = [
    `Self-check: ${actions.join(', ')}`,
    `Verdict: ${describeVerdict(result)}`,
    `Ground truth: ${truth.join(', ')} at the end`,
    ...faultLines(result),
    result.passed ? 'PASS' : result.tested ? 'FAIL' : 'FAIL: nothing was tested, since no transaction completed',
  ];
  return [...sections, { lines }];
}

export function verificationReport(results: readonly Verification[], checker: Checker): Section[] {
  const [{ families, total }] = results;
  const header = ['Test', 'Length', ...families.map((family) => `${family.name}/${family.total}`), `All/${total}`];
  const rows = results.map((each) => [
    each.test.name,
    `${each.test.length}N`,
    ...each.families.map(({ detected }) => detected),
    each.detected,
  ]);
  return [
    { heading: `Faults detected by the DRAM's self-test, with the ${checker} checker` },
    { table: { header, rows, align: 'l'.padEnd(header.length, 'r') } },
  ];
}
