import { addTo } from '../../../base/lists.js';
import { bitsIn, hasSeveral, onesOf } from '../../../sequences/masks.js';
import type { FailLog, FailureLine } from '../logs/log.js';

/** A failure with both its words, while its cause is sought. */
export interface Misread {
  readonly source: FailureLine;
  readonly address: number | undefined;
  /** What a memory with the address faults found so far would give. */
  expected: bigint;
  readonly actual: bigint;
  /** The wrong bits that have no cause yet. */
  wrong: bigint;
}

/** What the search needs to know of a log. */
export type LogShape = Pick<FailLog, 'bits' | 'step' | 'tested'>;

export function misreadOf(source: FailureLine): Misread | undefined {
  const { address, expected, actual } = source;
  if (expected === undefined || actual === undefined || expected === actual) return undefined;
  return { source, address, expected, actual, wrong: expected ^ actual };
}

const BLOCKS = 32;
const BLOCK_LENGTH = 128;

/** All of a short list, or blocks from all over a long one. Lines that are repeated count once. */
export function sampleOf<Item extends Misread>(all: readonly Item[]): Item[] {
  const gap = (all.length - BLOCK_LENGTH) / (BLOCKS - 1);
  const block = (at: number) => all.slice(Math.round(at * gap), Math.round(at * gap) + BLOCK_LENGTH);
  const some = gap <= BLOCK_LENGTH ? all : Array.from({ length: BLOCKS }, (_, at) => block(at)).flat();
  return [...new Map(some.map((each) => [`${each.address} ${each.expected} ${each.actual}`, each])).values()];
}

/** Whether the wrong bits lie in most of the word's bytes, or in most quarters of a short word. */
export function isWordWide(wrong: bigint, bits: number): boolean {
  if (!hasSeveral(wrong)) return bits === 1;
  const width = Math.min(8, Math.ceil(bits / 4));
  const lanes = Math.ceil(bits / width);
  const lane = onesOf(width);
  let touched = 0;
  for (let rest = wrong; rest !== 0n; rest >>= BigInt(width)) if (rest & lane) touched++;
  return 2 * touched > lanes;
}

/** For each bit, the failures in which it is wrong. */
export function byBit(misreads: readonly Misread[]): Map<number, Misread[]> {
  const groups = new Map<number, Misread[]>();
  for (const misread of misreads) for (const bit of bitsIn(misread.wrong)) addTo(groups, bit, misread);
  return groups;
}

export function addressCount(misreads: readonly Misread[]): number {
  return new Set(misreads.map(({ address }) => address)).size;
}

/** The lowest and highest of some addresses. */
export function spanOf(addresses: Iterable<number | undefined>): { from: number; to: number } | undefined {
  let from = Infinity;
  let to = -Infinity;
  for (const address of addresses) {
    if (address === undefined) continue;
    from = Math.min(from, address);
    to = Math.max(to, address);
  }
  return from <= to ? { from, to } : undefined;
}
