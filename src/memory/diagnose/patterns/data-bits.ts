import { grouped } from '../../../base/lists.js';
import type { LineFault } from '../../../sequences/line-faults.js';
import { bitsIn, hasSeveral, maskOf, onesOf } from '../../../sequences/masks.js';
import { bitOf } from '../../array/faulty-memory.js';
import { addressCount, byBit, type Misread, spanOf } from './misread.js';

// Sorts the bits that fail at many addresses into data lines and lanes.

/** Data bits that share one fault. */
export interface BadBits {
  readonly kind: 'data-line' | 'lane';
  readonly mask: bigint;
  /** What each bit or pair does, where it always does the same. Empty if the bits fail only now and then. */
  readonly faults: readonly LineFault[];
  /** Set where the bits repeat in the word, as on a bus of this width. */
  readonly period?: number;
}

/** A bit must fail at so many addresses to be taken for a line. */
const MIN_ADDRESSES = 4;
/** Up to so many addresses that each fail again and again are single cells. */
const FEW_CELLS = 8;
/** So many different words are needed to tell which line overrides another. */
const MIN_WORDS = 12;

/** The failures that show what was read in these bits. */
function showing(sample: readonly Misread[], mask: bigint): Misread[] {
  return sample.filter(({ source }) => !source.isPair && ((source.compared ?? mask) & mask) === mask);
}

/** The bit as stuck, if it reads as the same value in every failure of the log, its own and all others. */
export function stuckFault(sample: readonly Misread[], line: number): LineFault | undefined {
  const values = new Set(showing(sample, 1n << BigInt(line)).map(({ actual }) => bitOf(actual, line)));
  return values.size === 1 ? { kind: 'stuck', line, value: values.has(1) ? 1 : 0 } : undefined;
}

/** The two bits as bridged, if they always read alike, and fail only where they should differ. */
function bridgeFault(sample: readonly Misread[], first: number, second: number): LineFault | undefined {
  const mask = maskOf([first, second]);
  const values = new Set<bigint>();
  for (const { wrong, actual } of showing(sample, mask)) {
    if (bitOf(actual, first) !== bitOf(actual, second) || (wrong & mask) === mask) return undefined;
    if (wrong & mask) values.add(actual & mask);
  }
  return values.size === 1 ? { kind: values.has(0n) ? 'and' : 'or', first, second } : undefined;
}

/** The bit as overridden by another, if just one other bit always reads as it does. */
function overriddenFault(sample: readonly Misread[], line: number, bits: number): LineFault | undefined {
  const lines = showing(sample, onesOf(bits));
  if (new Set(lines.map(({ actual }) => actual)).size < MIN_WORDS) return undefined;
  let alike = onesOf(bits) ^ (1n << BigInt(line));
  for (const { actual } of lines) alike &= bitOf(actual, line) ? actual : ~actual;
  return alike === 0n || hasSeveral(alike) ? undefined : { kind: 'dom', first: bitsIn(alike)[0], second: line };
}

/** The bits of the bytes in which several bits fail together, at several addresses. */
function laneBits(sample: readonly Misread[], bits: number): bigint {
  let lanes = 0n;
  for (let from = 0; from < bits; from += 8) {
    const byte = onesOf(8, from);
    const together = sample
      .map((each) => ({ ...each, wrong: each.wrong & byte }))
      .filter(({ wrong }) => hasSeveral(wrong));
    // A few words of other data share some wrong bits by chance.
    const confined = sample.filter(({ wrong }) => hasSeveral(wrong) && (wrong & ~byte) === 0n);
    if (addressCount(confined) < 3 && addressCount(together) < 2 * MIN_ADDRESSES) continue;
    const recurring = [...byBit(together)].filter(([, failures]) => addressCount(failures) > 1);
    if (recurring.length >= 4) lanes |= together.reduce((all, { wrong }) => all | wrong, 0n);
  }
  return lanes;
}

/** The bits that fail at more addresses than scattered cells would explain. */
export function recurringBits(sample: readonly Misread[], bits: number): bigint {
  const lanes = laneBits(sample, bits);
  const failing = byBit(sample);
  const counts = Array.from({ length: bits }, (_, bit) => bit)
    .filter((bit) => !bitOf(lanes, bit))
    .map((bit) => addressCount(failing.get(bit) ?? []))
    .sort((a, b) => a - b);
  const usual = counts.length < 4 ? 0 : counts[counts.length >> 2];
  const isLine = (failures: readonly Misread[]) => {
    const places = grouped(failures, ({ address }) => address);
    // A line without an address comes from a test of the data lines, which a bad cell at its one address also fails.
    if (places.has(undefined)) return places.size !== 2;
    const isRun = isContiguous([...places.keys()], bits);
    if (places.size === 3 && isRun && new Set(failures.map(({ wrong }) => wrong)).size === 1) return true;
    if (places.size <= FEW_CELLS && 2 * places.size <= failures.length && !isRun) return false;
    return places.size >= MIN_ADDRESSES + 2 * usual + 3 * Math.sqrt(usual);
  };
  return lanes | maskOf([...failing].flatMap(([bit, failures]) => (isLine(failures) ? [bit] : [])));
}

function isContiguous(addresses: readonly (number | undefined)[], bits: number): boolean {
  const { from = 0, to = 0 } = spanOf(addresses) ?? {};
  return to - from < 2 * addresses.length * Math.ceil(bits / 8);
}

/** Sorts these bits into faults: first lanes, then bridges, then single lines. */
export function groupBits(sample: readonly Misread[], mask: bigint, bits: number): BadBits[] {
  const bytes = Array.from({ length: Math.ceil(bits / 8) }, (_, at) => onesOf(Math.min(8, bits - 8 * at), 8 * at));
  const countIn = (some: bigint) => bitsIn(some).length;
  let open = mask;
  const lanes: bigint[] = [];
  const takeLanes = (least: number) => {
    for (const byte of bytes.filter((each) => countIn(open & each) >= least)) {
      lanes.push(countIn(open & byte) >= 6 ? byte : open & byte);
      open &= ~byte;
    }
  };
  takeLanes(5);
  const lines: BadBits[] = [];
  const isNibble = (bit: number) => (~mask & onesOf(4, bit - (bit % 4))) === 0n;
  const loose = bitsIn(open).filter((bit) => !isNibble(bit));
  const pairs = loose.flatMap((first, at) => loose.slice(at + 1).map((second) => [first, second]));
  for (const [first, second] of pairs.sort((a, b) => a[1] - a[0] - (b[1] - b[0]))) {
    const both = maskOf([first, second]);
    const fault = (open & both) === both ? bridgeFault(sample, first, second) : undefined;
    if (!fault) continue;
    lines.push({ kind: 'data-line', mask: both, faults: [fault] });
    open &= ~both;
  }
  takeLanes(3);
  for (const bit of bitsIn(open)) {
    const fault = stuckFault(sample, bit) ?? overriddenFault(sample, bit, bits);
    lines.push({ kind: 'data-line', mask: 1n << BigInt(bit), faults: fault ? [fault] : [] });
  }
  const joined = joinLanes(lanes, bytes.length).map((lane): BadBits => {
    const stuck = bitsIn(lane).flatMap((bit) => stuckFault(sample, bit) ?? []);
    return { kind: 'lane', mask: lane, faults: stuck.length === countIn(lane) ? stuck : [] };
  });
  return [...joined, ...lines];
}

/** The bytes of one wider chip, or most bytes of the word, are one lane. */
function joinLanes(lanes: readonly bigint[], bytes: number): bigint[] {
  if (2 * lanes.length > bytes) return [lanes.reduce((all, lane) => all | lane)];
  const join = (some: readonly bigint[], width: number) =>
    [...grouped(some, (lane) => Math.floor(bitsIn(lane)[0] / width)).values()].flatMap((group) => {
      const all = group.reduce((sum, lane) => sum | lane);
      return 4 * bitsIn(all).length >= 3 * width ? [all] : group;
    });
  return join(join(lanes, 16), 32);
}

/** On a bus that is narrower than the word, one faulty line spoils a bit in each transfer. This joins such bits. */
export function joinRepeats(groups: readonly BadBits[], bits: number): BadBits[] {
  let open = [...groups];
  const joined: BadBits[] = [];
  const behaviourOf = ({ kind, faults }: BadBits) =>
    `${kind} ${faults.map((each) => ('value' in each ? each.value : each.kind))}`;
  for (let period = 8; period < bits && bits % period === 0; period *= 2) {
    for (const first of open.filter(({ mask }) => mask < 1n << BigInt(period))) {
      const copies = Array.from({ length: bits / period }, (_, at) =>
        open.find(
          (each) => each.mask === first.mask << BigInt(at * period) && behaviourOf(each) === behaviourOf(first),
        ),
      ).filter((each) => each !== undefined);
      if (copies.length < bits / period) continue;
      const mask = copies.reduce((all, each) => all | each.mask, 0n);
      joined.push({ kind: first.kind, mask, faults: copies.flatMap(({ faults }) => faults), period });
      open = open.filter((each) => !copies.includes(each));
    }
  }
  return [...joined, ...open];
}
