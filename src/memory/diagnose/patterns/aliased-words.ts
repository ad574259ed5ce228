import { bitsIn, hasSeveral, onesOf } from '../../../sequences/masks.js';
import type { Aliasing } from './aliasing.js';
import { recurringBits } from './data-bits.js';
import { isWordWide, type LogShape, type Misread } from './misread.js';

// What a word reads as if faulty address lines join it to others. Many tests write each word's address, or count up or
// down from word to word, and then that can be worked out.

/** How far the address moves while the data rises by one. It is negative where the data counts down. */
type Stride = number;

const STRIDES = [1, 2, 4, 8, 16].flatMap((stride) => [stride, -stride]);
const NEIGHBOURS = [1, -1, 2, -2, 3, -3];

/** A failure, with what the failures around it in the log show of the test's data. */
export interface InContext {
  readonly misread: Misread;
  readonly stride: Stride | undefined;
  /** Whether the test writes the same to other words. */
  readonly isConstant: boolean;
}

export function inContext(misreads: readonly Misread[], at: number, bits: number): InContext {
  const misread = misreads[at];
  const isAlike = (other: Misread | undefined) =>
    other?.source.expected === misread.source.expected && other?.address !== misread.address;
  const isConstant = NEIGHBOURS.some((by) => isAlike(misreads[at + by]));
  return { misread, isConstant, stride: isConstant ? undefined : strideAt(misreads, at, bits) };
}

function strideAt(misreads: readonly Misread[], at: number, bits: number): Stride | undefined {
  const { address, source } = misreads[at];
  const { expected = 0n, isPair } = source;
  if (address === undefined || isPair) return undefined;
  if (address >= 256 && expected === BigInt.asUintN(bits, BigInt(address))) return 1;
  for (const by of NEIGHBOURS) {
    const other = misreads[at + by];
    if (other?.address === undefined || other.source.expected === expected) continue;
    const stride = (other.address - address) / Number(BigInt.asIntN(bits, (other.source.expected ?? 0n) - expected));
    if (STRIDES.includes(stride)) return stride;
  }
  return undefined;
}

/** A word that may have been read, and how far away it was written. */
export interface AliasedWord {
  readonly word: bigint;
  readonly distance: number;
}

/** In counting data: the data of the last of the joined words to be written, or the complement that a sweep left in any. */
export function aliasedWords(
  { source, address = 0 }: Misread,
  stride: Stride,
  aliasing: Aliasing,
  { bits, tested }: LogShape,
): AliasedWord[] {
  const ones = source.compared ?? onesOf(bits);
  const distances = aliasing.distancesFrom(address).filter((each) => address + each <= (tested?.to ?? Infinity));
  const words: AliasedWord[] = [];
  for (const [at, distance] of distances.entries()) {
    if (distance === 0 || distance % stride !== 0) continue;
    const word = ((source.expected ?? 0n) + BigInt(distance / stride)) & ones;
    // Testers differ on whether the end of their range is tested.
    const mayBeLast = at === distances.length - 1 || address + distances[at + 1] === tested?.to;
    if (distance > 0 && mayBeLast) words.push({ word, distance });
    words.push({ word: word ^ ones, distance });
  }
  return words;
}

/** The one of these words that differs from the actual one in the fewest bits outside `ignored`; the first of equals. */
export function nearest(words: readonly AliasedWord[], actual: bigint, ignored: bigint): AliasedWord {
  const same = words.find(({ word }) => ((word ^ actual) & ~ignored) === 0n);
  if (same || words.length === 1) return same ?? words[0];
  const counts = words.map(({ word }) => bitsIn((word ^ actual) & ~ignored).length);
  return words[counts.indexOf(Math.min(...counts))];
}

/** The data bits that fail at many addresses even where these address lines are allowed for. */
export function badBitsBeside(aliasing: Aliasing, sample: readonly InContext[], shape: LogShape): bigint {
  const left = sample.flatMap(({ misread, stride, isConstant }): Misread[] => {
    const { address, expected, actual } = misread;
    let { wrong } = misread;
    if (stride) {
      const words = [{ word: expected, distance: 0 }, ...aliasedWords(misread, stride, aliasing, shape)];
      wrong = nearest(words, actual, 0n).word ^ actual;
    } else if (!isConstant && address !== undefined && hasSeveral(wrong) && aliasing.distancesFrom(address).at(-1)) {
      // Another word's random data may differ in any bits.
      return [];
    }
    const isOtherWord = isWordWide(wrong, shape.bits) || (isWordWide(misread.wrong, shape.bits) && wrong !== 0n);
    return wrong === 0n || isOtherWord ? [] : [{ ...misread, wrong }];
  });
  return recurringBits(left, shape.bits);
}

/** Takes from each failure what faulty address lines explain, and passes on those bits. */
export function explainByAliasing(
  aliasing: Aliasing,
  all: readonly Misread[],
  sample: readonly InContext[],
  shape: LogShape,
  onExplained: (misread: Misread, bits: bigint) => void,
): void {
  const badBits = badBitsBeside(aliasing, sample, shape);
  const strides = [...new Set(sample.flatMap(({ stride }) => stride ?? []))];
  /** What the word would have read as with no other fault. */
  const wordOf = ({ misread, stride, isConstant }: InContext, address: number): bigint => {
    const { expected, actual, wrong } = misread;
    const own = { word: expected, distance: 0 };
    const counted = (each: number) => aliasedWords(misread, each, aliasing, shape);
    const leftBy = ({ word }: AliasedWord) => (word ^ actual) & ~badBits;
    // A sweep leaves the complement in the other word, or clears it.
    const swept = isWordWide(wrong, shape.bits)
      ? [expected ^ onesOf(shape.bits), 0n].map((word) => ({ word, distance: 0 }))
      : [];
    const best = nearest([own, ...swept, ...(stride ? counted(stride) : [])], actual, badBits);
    if (leftBy(best) === 0n) return best.word;
    // The failures around it need not show that the data counts.
    const exact = isConstant ? undefined : strides.flatMap(counted).find((each) => leftBy(each) === 0n);
    if (exact) return exact.word;
    // One more wrong bit is a bad cell's, unless a short random word happens to be so near.
    const mayBeRandom = shape.bits <= 16 && !isConstant && !stride && aliasing.distancesFrom(address).at(-1);
    return hasSeveral(leftBy(best)) || mayBeRandom ? actual : best.word;
  };
  for (const [at, misread] of all.entries()) {
    const { address, wrong } = misread;
    if (address === undefined || aliasing.distancesFrom(address).length === 1) continue;
    misread.expected = wordOf(inContext(all, at, shape.bits), address);
    misread.wrong = misread.expected ^ misread.actual;
    if (wrong & ~misread.wrong) onExplained(misread, wrong & ~misread.wrong);
  }
}
