import { counted, withCommas } from '../../base/text.js';
import type { Embedding } from '../../logic/bist/embed/embed.js';
import { type WindowTest, windowLength } from '../../logic/bist/embed/window-test.js';
import type { Section } from '../render/document.js';
import { detectedShare } from './fault-lines.js';

/** Cubes without a netlist have only the `width` and the `embedding`. */
export interface EmbedResult extends Partial<WindowTest> {
  readonly width: number;
  readonly circuit?: string;
  readonly collapsed: boolean;
  readonly files?: readonly string[];
}

export function embedJson(result: EmbedResult): object {
  const { embedding, width, circuit, collapsed, coverage, files } = result;
  const decimal = (value: bigint | undefined) => value?.toString() ?? null;
  return {
    start: decimal(embedding?.start),
    stop: decimal(embedding?.stop),
    length: decimal(embedding && windowLength(embedding) - 1n),
    vectors: decimal(windowLength(embedding)),
    zeroFill: decimal(embedding?.zeroFill),
    oneFill: decimal(embedding?.oneFill),
    inputs: width,
    cubes: embedding?.cubes.length ?? 0,
    matches: embedding?.matches.map(String) ?? [],
    ...(coverage && {
      circuit,
      collapsed,
      method: result.method,
      random: result.random,
      hard: result.hard,
      lfsrAlone: result.lfsrAlone ?? null,
      total: coverage.total,
      detected: coverage.detected,
      exact: coverage.isExact,
      simulated: coverage.patterns,
      undetected: coverage.undetected,
    }),
    files,
  };
}

/** Past what any counter can run through, the size says more than the digits. */
function size(value: bigint): string {
  const digits = String(value);
  return digits.length <= 20 ? withCommas(value) : `about ${digits[0]}.${digits.slice(1, 3)}e${digits.length - 1}`;
}

export function embedReport(result: EmbedResult): Section[] {
  const { embedding, random, hard = 0, files } = result;
  return [
    ...(random
      ? [{ lines: [`First come ${counted(random, 'LFSR pattern')}, which leave ${counted(hard, 'hard fault')}.`] }]
      : []),
    ...(embedding
      ? windowSections(embedding, result.method === 'all-tests')
      : [{ lines: ['No fault needs a window.'] }]),
    ...coverageSections(result),
    ...(files ? [{ lines: files }] : []),
  ];
}

function windowSections({ start, stop, width, cubes, zeroFill, oneFill }: Embedding, isOfFaults: boolean): Section[] {
  const end = (value: bigint) => (width <= 64 ? `${value} (${value.toString(2).padStart(width, '0')})` : value);
  const rows = [
    ['left free', size(stop - start)],
    ['filled with 0', size(zeroFill)],
    ['filled with 1', size(oneFill)],
  ];
  const subject = isOfFaults
    ? counted(cubes.length, 'fault')
    : `${counted(cubes.length, 'cube')} of ${counted(width, 'bit')}`;
  return [
    { heading: `The shortest counter window for ${subject}` },
    { lines: [`Start: ${end(start)}`, `Stop: ${end(stop)}`, `Vectors: ${size(stop - start + 1n)}`] },
    ...(isOfFaults ? [] : [{ table: { header: ["Don't-care bits", 'Stop - start'], rows, align: 'lr' } }]),
  ];
}

function coverageSections({ coverage, collapsed, circuit, lfsrAlone, random = 0, embedding }: EmbedResult): Section[] {
  if (!coverage) return [];
  const { detected, total, patterns, isExact } = coverage;
  const lines = [`Detected in ${circuit}: ${isExact ? '' : 'at least '}${detectedShare(detected, total, collapsed)}.`];
  if (!isExact)
    lines.push(
      `This is a lower bound, from the ${counted(patterns - random, 'value')} at which cubes match: the window is too long to simulate.`,
    );
  if (lfsrAlone !== undefined && embedding)
    lines.push(`The LFSR alone detects as many in ${counted(lfsrAlone, 'pattern')}.`);
  return [{ lines }];
}
