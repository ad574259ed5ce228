import { addTo, grouped } from '../../base/lists.js';
import { bitsIn, maskOf } from '../../sequences/masks.js';
import type { CellSet } from './evidence.js';
import { type BadBits, groupBits, stuckFault } from './patterns/data-bits.js';
import { type Misread, sampleOf } from './patterns/misread.js';
import type { Trials } from './trials.js';
import { stripeProposals } from './wide.js';

// Finds the data lines and lanes that no simulation gives exactly: lines of the log are lost, the fault comes and goes,
// or it is confined to a range of words.

interface WordRange {
  readonly from: number;
  readonly to: number;
}

export interface DataFault {
  readonly bad: BadBits;
  readonly cells: CellSet;
  /** Left out where the fault is on all words. */
  readonly range?: WordRange;
  readonly isExact: boolean;
}

/** A range has at least so many failing words, and ends at a gap of so many. */
const RANGE_WORDS = 8;
const MAX_RANGES = 4;
/** Fewer rows than this, in which most bits fail, are faulty rows. */
const RANGE_ROWS = 4;
/** So many scattered cells of one bit are put down to its line. */
const MIN_SCATTERED = 6;
const MAX_PROBED = 32;

/** The stretches in which most words fail. `words` are in rising order. */
function rangesIn(words: readonly number[]): (WordRange & { count: number })[] {
  const ranges = [];
  let start = 0;
  for (let end = 1; end <= words.length; end++) {
    if (words[end] - words[end - 1] <= RANGE_WORDS) continue;
    const range = { from: words[start], to: words[end - 1], count: end - start };
    if (range.count >= RANGE_WORDS && range.count > 0.6 * (range.to - range.from + 1)) ranges.push(range);
    start = end;
  }
  return ranges;
}

/** The words that the test expects of each of these addresses. */
function readsAt(trials: Trials, words: Iterable<number>): Map<number, bigint[]> {
  const reads = new Map<number, bigint[]>();
  trials.trace(new Set(words))([], {
    access(_run, _cycle, _element, address, isWrite, expected) {
      if (!isWrite) addTo(reads, address, expected);
      return false;
    },
    pause() {},
  });
  return reads;
}

/** Of some of these cells: how often each fails, and the share that fails at each of several reads of one value. */
function habitsOf(
  trials: Trials,
  bit: number,
  words: readonly number[],
): { failures: number; stuckShare: number; mayFailMore: boolean } {
  const mask = 1n << BigInt(bit);
  const probed = words.filter((_, at) => at % Math.ceil(words.length / MAX_PROBED) === 0);
  const reads = readsAt(trials, probed);
  const cells = probed.map((word) => {
    const failed = trials.evidence.entriesAt(word).filter(({ wrong }) => wrong & mask);
    const alike = (each: bigint) => (each & mask) === (failed[0].expected & mask);
    const chances = (reads.get(word) ?? []).filter(alike).length;
    const isStuck = chances > 1 && failed.length === chances && failed.every(({ expected }) => alike(expected));
    return { failures: failed.length, isStuck, mayFailMore: failed.length < chances };
  });
  return {
    failures: cells.reduce((sum, { failures }) => sum + failures, 0) / cells.length,
    stuckShare: cells.filter(({ isStuck }) => isStuck).length / cells.length,
    mayFailMore: cells.some(({ mayFailMore }) => mayFailMore),
  };
}

/** Where a bit is faulty: on its whole line, in some ranges, or in none where its cells have other causes. */
function extentOf(trials: Trials, bit: number, words: readonly number[], usual: number): 'line' | WordRange[] {
  const { memory } = trials.plan;
  const columns = grouped(words, (word) => memory.locate(word, bit).column);
  const full = [...columns].filter(([, cells]) => 2 * cells.length > memory.rows);
  const isStuckColumn = ([index]: [number, number[]]) =>
    stripeProposals(trials, { kind: 'column', index }).some(({ candidate }) => candidate.match === 'exact');
  const scattered = [...columns.values()].filter((cells) => 2 * cells.length <= memory.rows).flat();
  if (full.length > 0 && scattered.length < MIN_SCATTERED && full.every(isStuckColumn)) return [];

  const ranges = rangesIn(words);
  const inRanges = ranges.reduce((sum, { count }) => sum + count, 0);
  const length = ranges.reduce((sum, { from, to }) => sum + to - from + 1, 0);
  const isConfined = ranges.length <= MAX_RANGES && words.length - inRanges <= 3 + words.length / 16;
  if (ranges.length > 0 && isConfined && length < 0.85 * memory.words) {
    // A log that was cut short within one sweep ends in the middle of the memory too.
    const touchesEnd = ({ from, to }: WordRange) => from < RANGE_WORDS || to >= memory.words - RANGE_WORDS;
    const { failures, mayFailMore } = habitsOf(trials, bit, words);
    if (ranges.every(touchesEnd) && failures < 1.25 && mayFailMore) return 'line';
    const isRows = ({ from, to }: WordRange) =>
      to - from + 1 < RANGE_ROWS * memory.mux &&
      2 * (to - from + 1) > memory.mux &&
      2 * bitsIn(trials.evidence.open.get(from + 1) ?? 0n).length > memory.bits;
    return ranges.filter((range) => !isRows(range));
  }
  if (full.length === memory.mux && words.length >= 4) return 'line';
  if (full.length > 1 && 4 * words.length > 3 * memory.words) return 'line';
  const least = MIN_SCATTERED + (memory.bits < 4 ? 2 : 2 * usual + 3 * Math.sqrt(usual));
  const rows = new Set(scattered.map((word) => memory.locate(word, bit).row));
  return rows.size >= least && habitsOf(trials, bit, scattered).stuckShare < 0.5 ? 'line' : [];
}

function overlaps(first: WordRange, second: WordRange): boolean {
  const shared = Math.min(first.to, second.to) - Math.max(first.from, second.from) + 1;
  return shared > 0.7 * (Math.max(first.to, second.to) - Math.min(first.from, second.from) + 1);
}

/** The data lines and lanes among the cells that have no cause yet. */
export function partialDataFaults(trials: Trials): DataFault[] {
  const { evidence } = trials;
  const { memory } = trials.plan;
  const words = [...evidence.open.keys()].sort((a, b) => a - b);
  const byBit = Array.from({ length: memory.bits }, (): number[] => []);
  let last = { mask: 0n, bits: [] as number[] };
  for (const word of words) {
    const mask = evidence.open.get(word) as bigint;
    if (mask !== last.mask) last = { mask, bits: bitsIn(mask) };
    for (const bit of last.bits) byBit[bit].push(word);
  }
  const usual = byBit.map(({ length }) => length).sort((a, b) => a - b)[memory.bits >> 2];
  const lines: number[] = [];
  const lanes: { range: WordRange; bits: number[] }[] = [];
  for (const [bit, failing] of byBit.entries()) {
    const extent = failing.length < 4 ? [] : extentOf(trials, bit, failing, usual);
    if (extent === 'line') lines.push(bit);
    for (const { from, to } of extent === 'line' ? [] : extent) {
      const lane = lanes.find(({ range }) => overlaps(range, { from, to }));
      if (!lane) lanes.push({ range: { from, to }, bits: [bit] });
      else {
        lane.range = { from: Math.min(from, lane.range.from), to: Math.max(to, lane.range.to) };
        lane.bits.push(bit);
      }
    }
  }
  const cellsOf = (mask: bigint, some: readonly number[]): CellSet =>
    new Map(
      some
        .map((word): [number, bigint] => [word, (evidence.open.get(word) ?? 0n) & mask])
        .filter(([, own]) => own !== 0n),
    );
  const misreadsAt = (some: readonly number[]): Misread[] => {
    const gap = 2 * Math.floor(some.length / 4096) + 1;
    const entries = some.filter((_, at) => at % gap === 0).flatMap((word) => evidence.entriesAt(word));
    return sampleOf(entries.map((entry) => ({ ...entry, source: entry })));
  };
  const onLines = lines.length === 0 ? [] : groupBits(misreadsAt(words), maskOf(lines), memory.bits);
  return [
    ...onLines.map((bad) => ({ bad, cells: cellsOf(bad.mask, words), isExact: false })),
    ...lanes.map(({ range, bits }) => {
      const mask = maskOf(bits);
      const cells = cellsOf(
        mask,
        words.filter((word) => word >= range.from && word <= range.to),
      );
      const sample = misreadsAt([...cells.keys()]);
      const stuck = bits.flatMap((bit) => stuckFault(sample, bit) ?? []);
      const bad: BadBits = { kind: 'lane', mask, faults: stuck.length === bits.length ? stuck : [] };
      return { bad, cells, range, isExact: bad.faults.length > 0 && isWhole(trials, bad, cells, range) };
    }),
  ];
}

/** Whether the log has a line for every read that stuck bits would fail. */
function isWhole(trials: Trials, { mask, faults }: BadBits, cells: CellSet, { from, to }: WordRange): boolean {
  if (cells.size !== to - from + 1) return false;
  const value = maskOf(faults.flatMap((fault) => (fault.kind === 'stuck' && fault.value ? [fault.line] : [])));
  return [...readsAt(trials, cells.keys())].every(([word, reads]) => {
    const failed = trials.evidence.entriesAt(word).filter(({ wrong }) => wrong & mask);
    return (
      failed.length === reads.filter((expected) => (expected & mask) !== value).length &&
      failed.every(({ actual }) => (actual & mask) === value)
    );
  });
}
