import { subsets } from '../../../base/lists.js';
import { bitsIn, onesOf } from '../../../sequences/masks.js';
import { aliasedWords, badBitsBeside, type InContext, nearest } from './aliased-words.js';
import { Aliasing, faultsOn } from './aliasing.js';
import { addressCount, isWordWide, type LogShape, type Misread } from './misread.js';

// In data that counts, a wrong word tells at which address it was written, and so names the faulty address lines.

const MAX_LINES = 4;
/** Each faulty address line, and each data bit that must be faulty besides, scales the score by so much. */
const LINE_COST = 0.9;
const BIT_COST = 0.8;
/** Faulty lines are judged on so many failures, if they first pass on a few. */
const MAX_JUDGED = 256;
const FEW_JUDGED = 24;

/** Faulty address lines that the data of a log points to. */
export interface CountedAliasing {
  readonly aliasing: Aliasing;
  /** One of the failures, and the address whose data it read. */
  readonly example: { readonly address: number; readonly source: number };
  /** Some of the failures that it explains. */
  readonly explained: readonly Misread[];
  /** The data bits that also fail by themselves. */
  readonly badBits: bigint;
}

/** The address bits in which a word differs from the one whose data it read. Another fault may spoil its high bytes. */
function differingBits({ misread, stride = 1 }: InContext, { bits, tested }: LogShape): Set<number> {
  const { address = 0, expected, actual } = misread;
  const differing = new Set<number>();
  for (const width of [bits, 24, 16, 8].filter((each) => each <= bits)) {
    // A word that was cleared tells nothing.
    if (differing.size > 0 || BigInt.asUintN(Math.min(16, bits), actual) === 0n) break;
    const rise = (word: bigint) => Number(BigInt.asUintN(width, BigInt(Math.sign(stride)) * (word - expected)));
    const later = rise(actual) * Math.abs(stride);
    const swept = Number(BigInt.asIntN(width, (actual ^ onesOf(bits)) - expected)) * stride;
    for (const other of [address + later, address + swept]) {
      if (other < (tested?.from ?? 0) || other > (tested?.to ?? 2 ** 52)) continue;
      const lines = bitsIn(BigInt(address) ^ BigInt(other));
      for (const line of lines.length <= MAX_LINES ? lines : []) differing.add(line);
    }
  }
  return differing;
}

function subsetsOf(items: readonly number[]): number[][] {
  return subsets(items)
    .filter(({ length }) => length > 0 && length <= MAX_LINES)
    .sort((a, b) => a.length - b.length);
}

/** An odd gap, so that the lines taken have all values of each address bit. */
function thinned<Item>(items: readonly Item[], most = MAX_JUDGED): Item[] {
  const gap = 2 * Math.floor(items.length / most / 2) + 1;
  return items.filter((_, at) => at % gap === 0);
}

/** The faulty address lines that best explain the failures in counting data, if any explain many of them. */
export function aliasingInCounts(sample: readonly InContext[], shape: LogShape): CountedAliasing | undefined {
  const counted = thinned(sample.filter(({ stride }) => stride));
  const others = thinned(sample.filter(({ stride, misread }) => !stride && !isWordWide(misread.wrong, shape.bits)));
  const votes = new Map<number, number>();
  for (const each of counted) for (const bit of differingBits(each, shape)) votes.set(bit, (votes.get(bit) ?? 0) + 1);
  const suspects = [...votes]
    .filter(([bit]) => 2 ** bit >= shape.step)
    .sort((a, b) => b[1] - a[1])
    .slice(0, MAX_LINES + 1)
    .map(([bit]) => bit)
    .sort((a, b) => a - b);

  const few = thinned(counted, FEW_JUDGED);
  const fewOthers = thinned(others, FEW_JUDGED);
  let best: CountedAliasing | undefined;
  let bestScore = 0;
  for (const faults of subsetsOf(suspects).flatMap(faultsOn)) {
    const aliasing = new Aliasing(faults);
    if (aliasing.bits.length > 2 && !judged(aliasing, few, fewOthers, shape, 0)) continue;
    const weight = LINE_COST ** aliasing.bits.length;
    const found = judged(aliasing, counted, others, shape, bestScore / weight);
    const score = found ? found.explained.length * weight * BIT_COST ** bitsIn(found.badBits).length : 0;
    if (score <= bestScore) continue;
    best = found;
    bestScore = score;
  }
  return best;
}

/** The failures that these lines explain, if they are more than `toBeat` and few others speak against the lines. */
function judged(
  aliasing: Aliasing,
  counted: readonly InContext[],
  others: readonly InContext[],
  shape: LogShape,
  toBeat: number,
): CountedAliasing | undefined {
  const tried = counted.map(({ misread, stride = 1 }) => ({
    misread,
    words: [{ word: misread.expected, distance: 0 }, ...aliasedWords(misread, stride, aliasing, shape)],
  }));
  if (
    tried.filter(({ misread, words }) => nearest(words, misread.actual, 0n).distance !== 0).length <=
    Math.max(2, toBeat)
  )
    return undefined;
  // A data bit that also fails where these lines cannot be the cause is faulty itself, and is no evidence for them.
  const badBits = badBitsBeside(aliasing, [...counted, ...others], shape);
  const open = tried
    .filter(({ misread }) => misread.wrong & ~badBits)
    .map(({ misread, words }) => ({ misread, ...nearest(words, misread.actual, badBits) }));
  const fitting = open.filter(({ misread, word }) => ((word ^ misread.actual) & ~badBits) === 0n);
  const against = open
    .filter(({ misread }) => !isWordWide(misread.wrong, shape.bits))
    .filter((each) => !fitting.includes(each));
  const explained = fitting.map(({ misread }) => misread);
  const isWeak = addressCount(explained) < 3 || fitting.length < 2 * against.length || 4 * fitting.length < open.length;
  if (isWeak || fitting.length <= toBeat) return undefined;
  const { misread, distance } = fitting[0];
  const { address = 0 } = misread;
  return { aliasing, example: { address, source: address + distance }, explained, badBits };
}
