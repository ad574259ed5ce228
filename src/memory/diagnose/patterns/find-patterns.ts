import { hasSeveral, onesOf } from '../../../sequences/masks.js';
import type { FailLog, FailureLine } from '../logs/log.js';
import { addressFault } from './address-lines.js';
import { inContext } from './aliased-words.js';
import { addCells } from './cells.js';
import { type BadBits, groupBits, joinRepeats, recurringBits } from './data-bits.js';
import { addressCount, isWordWide, type Misread, misreadOf, sampleOf, spanOf } from './misread.js';
import { type DataPattern, type Pattern, Share } from './pattern.js';

// Finds the faults of a log whose test is not known, from the patterns in its addresses and words.

/** Each round explains what a sample shows, and leaves the rarer faults to the next. */
const MAX_ROUNDS = 4;
/** A lane that fails in a range takes no failure that lies further from it than so many of its own gaps. */
const RANGE_SLACK = 16;

export interface Patterns {
  /** Those that explain the most failures come first. */
  readonly patterns: readonly Pattern[];
  /** What is left once there are `maxCells` single cells. */
  readonly unexplained: readonly FailureLine[];
}

export function findPatterns(log: FailLog, maxCells: number, signal?: AbortSignal): Patterns {
  const wordless: FailureLine[] = [];
  let open: Misread[] = [];
  for (const line of log.failures) {
    const misread = misreadOf(line);
    if (misread) open.push(misread);
    else wordless.push(line);
  }
  const patterns: Pattern[] = [];
  const { address, rival } = addressFault(open, log);
  if (address) patterns.push(address);
  // Behind faulty address lines, one bad cell fails at several addresses.
  const inOneWord = (each: Misread) =>
    address?.kind === 'address' && each.address !== undefined
      ? { ...each, address: address.aliasing.firstOf(each.address) }
      : each;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    signal?.throwIfAborted();
    open = open.filter(({ wrong }) => wrong !== 0n);
    const sample = sampleOf(open).map(inOneWord);
    const groups = joinRepeats(groupBits(sample, recurringBits(sample, log.bits), log.bits), log.bits);
    if (groups.length === 0) break;
    for (const bad of groups)
      patterns.push({ ...claimBits(bad, open, log), rival: rival?.mask === bad.mask ? rival.aliasing : undefined });
  }
  for (const burst of bursts(open, log)) patterns.push(burst);
  const unexplained = addCells(
    patterns,
    open.filter(({ wrong }) => wrong !== 0n),
    wordless,
    log,
    maxCells,
  );
  return { patterns: patterns.sort((a, b) => b.share.failures - a.share.failures), unexplained };
}

/** Words that lie close together and hold other data altogether, as where something else wrote to them. */
function* bursts(open: readonly Misread[], { bits, step }: FailLog): Iterable<Pattern> {
  const placed = open.filter(({ address, wrong }) => address !== undefined && hasSeveral(wrong));
  placed.sort((a, b) => Number(a.address) - Number(b.address));
  let start = 0;
  for (let end = 1; end <= placed.length; end++) {
    if (Number(placed[end]?.address) - Number(placed[end - 1].address) <= RANGE_SLACK * step) continue;
    const burst = placed.slice(start, end);
    start = end;
    const wide = burst.filter(({ wrong, source }) => !source.isPair && isWordWide(wrong, bits));
    if (addressCount(wide) < 2) continue;
    const share = new Share();
    for (const misread of burst) {
      share.add(misread.source, misread.wrong);
      misread.wrong = 0n;
    }
    yield { kind: 'data', bad: { kind: 'lane', mask: onesOf(bits), faults: [] }, isConfined: true, share };
  }
}

function claimBits(bad: BadBits, all: readonly Misread[], { step, tested }: FailLog): DataPattern & { share: Share } {
  const { mask } = bad;
  let reach = { from: -Infinity, to: Infinity };
  if (bad.kind === 'lane') {
    const together = all.filter(({ wrong }) => hasSeveral(wrong & mask));
    const span = spanOf(together.map(({ address }) => address));
    const slack = span && RANGE_SLACK * Math.max(step, (span.to - span.from) / addressCount(together));
    if (span && slack && 2 * together.length > all.length) reach = { from: span.from - slack, to: span.to + slack };
  }
  const share = new Share();
  const first: Misread[] = [];
  for (const misread of all) {
    const { address = reach.from, wrong } = misread;
    const own = wrong & mask;
    if (own === 0n || address < reach.from || address > reach.to) continue;
    share.add(misread.source, own);
    misread.wrong = own === wrong ? 0n : wrong ^ own;
    if (first.length < 4) first.push(misread);
  }
  const span = spanOf(share.cells.keys());
  const isDense = span !== undefined && share.cells.size >= 8 && 2 * share.cells.size * step > span.to - span.from;
  const startsLate = span !== undefined && tested !== undefined && span.from - tested.from >= RANGE_SLACK * step;
  // In counting data a high bit keeps its value for long, so a stuck line too may begin to fail anywhere.
  const isCounting = first.length > 1 && inContext(first, 0, 64).stride !== undefined;
  return { kind: 'data', bad, isConfined: isDense && startsLate && !isCounting, share };
}
