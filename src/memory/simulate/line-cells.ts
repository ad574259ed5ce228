import type { AddressOrder } from '../../sequences/array-shape.js';
import { type LineFault, linesOf, received } from '../../sequences/line-faults.js';

// The words of a memory behind faulty address lines. Each holds the number of a value, in one byte.

/** Value 0 is a word of zeros. This one is for an address past the last word, which reads as 0 and keeps nothing. */
export const NOWHERE = 1;
const BLOCK = 2 ** 12;
const WORDS_PER_TICK = 2 ** 17;
const MAX_GROUP_LINES = 6;

/** A march element, as what it does to each value. A turn is one of its visits, counted from 0. */
export interface ElementEffect {
  readonly order: AddressOrder;
  readonly isDown: boolean;
  /** By the value that a word holds: the value that a visit leaves there, and how many of its reads are wrong. */
  readonly leaves: Uint8Array;
  readonly wrongCounts: Int32Array;
  /** Is given each turn that has a wrong read, with the value that it met, for as long as it returns true. */
  readonly list?: (turn: number, held: number) => boolean;
  tick(turn: number): void;
}

export interface LineCells {
  /** Returns the number of wrong reads. */
  apply(element: ElementEffect): number;
}

/** `isCounting` promises that every element takes the addresses in ascending or descending order. */
export function lineCellsOf(words: number, faults: readonly LineFault[], isCounting: boolean): LineCells {
  const misdirections = faults.map(misdirection);
  const lines = [...new Set(faults.flatMap(linesOf))].sort((a, b) => a - b);
  return isCounting && lines.length <= MAX_GROUP_LINES
    ? groupedWords(words, misdirections, lines)
    : everyWord(words, misdirections);
}

function everyWord(words: number, misdirections: readonly Misdirection[]): LineCells {
  const cells = new Uint8Array(words + 1).fill(NOWHERE, words);
  const reached = new Int32Array(BLOCK);
  return {
    apply({ order, isDown, leaves, wrongCounts, list, tick }) {
      let wrong = 0;
      let listener = list;
      for (let done = 0; done < words; done += BLOCK) {
        if (done % WORDS_PER_TICK === 0) tick(done);
        const count = Math.min(BLOCK, words - done);
        fillAddresses(reached, count, order, isDown ? words - 1 - done : done, isDown ? -1 : 1);
        for (const line of misdirections) misdirect(reached, count, line);
        let turn = 0;
        for (; turn < count && listener; turn++) {
          const held = cells[Math.min(reached[turn], words)];
          wrong += visitAll(cells, reached, turn, turn + 1, leaves, wrongCounts);
          if (wrongCounts[held] > 0 && !listener(done + turn, held)) listener = undefined;
        }
        wrong += visitAll(cells, reached, turn, count, leaves, wrongCounts);
      }
      return wrong;
    },
  };
}

/**
 * Only addresses that differ in nothing but the faulty lines can reach each other's words, and a counter takes the members
 * of each such group in the same order. So all groups of one size fare alike, and one of each size is simulated.
 */
function groupedWords(words: number, misdirections: readonly Misdirection[], lines: readonly number[]): LineCells {
  const offsets = [0];
  for (const line of lines) offsets.push(...offsets.map((offset) => offset + 2 ** line));
  const memberOf = (address: number) => {
    let member = 0;
    for (let at = 0; at < lines.length; at++) member |= ((address >> lines[at]) & 1) << at;
    return member;
  };
  const arrivals = Int32Array.from(offsets);
  for (const line of misdirections) misdirect(arrivals, arrivals.length, line);
  const reached = arrivals.map(memberOf);
  // The end of the memory cuts some groups short. This is how many have each member, and then there are none.
  const having = [...offsets.map((offset) => countWithLowLines(words - offset, lines)), 0];
  const groups = offsets.map((_, last) => ({
    count: having[last] - having[last + 1],
    cells: new Uint8Array(offsets.length).fill(NOWHERE, last + 1),
    /** The value that each member met in the latest element. */
    met: new Uint8Array(last + 1),
  }));
  const metAt = (address: number) => {
    const member = memberOf(address);
    let last = offsets.length - 1;
    while (address - offsets[member] + offsets[last] >= words) last--;
    return groups[last].met[member];
  };
  return {
    apply({ isDown, leaves, wrongCounts, list, tick }) {
      let wrong = 0;
      tick(0);
      for (const { count, cells, met } of groups) {
        for (const member of isDown ? [...met.keys()].reverse() : met.keys()) {
          met[member] = cells[reached[member]];
          cells[reached[member]] = leaves[met[member]];
          wrong += count * wrongCounts[met[member]];
        }
      }
      for (let turn = 0, unlisted = wrong; list && unlisted > 0; turn++) {
        if (turn % WORDS_PER_TICK === 0) tick(turn);
        const held = metAt(isDown ? words - 1 - turn : turn);
        unlisted -= wrongCounts[held];
        if (wrongCounts[held] > 0 && !list(turn, held)) break;
      }
      return wrong;
    },
  };
}

/** How many addresses below `end` have 0 on all of `lines`, which ascend. */
function countWithLowLines(end: number, lines: readonly number[]): number {
  if (end <= 0 || lines.length === 0) return Math.max(0, end);
  const lower = lines.slice(0, -1);
  const half = 2 ** lines[lower.length];
  const whole = Math.floor(end / (2 * half));
  return (whole * half) / 2 ** lower.length + countWithLowLines(Math.min(half, end % (2 * half)), lower);
}

function fillAddresses(addresses: Int32Array, count: number, order: AddressOrder, first: number, stride: number): void {
  for (let turn = 0; turn < count; turn++) addresses[turn] = order.at(first + stride * turn);
}

/** The address bits that a fault inverts, by the levels of its one or two lines. */
interface Misdirection {
  readonly one: number;
  readonly other: number;
  readonly changes: Int32Array;
}

function misdirection(fault: LineFault): Misdirection {
  const [one, other = one] = linesOf(fault);
  const changes = Int32Array.from([0, 1, 2, 3], (levels) => {
    const driven = ((levels & 1) << one) | ((levels >> 1) << other);
    return driven ^ Number(received(fault, BigInt(driven)));
  });
  return { one, other, changes };
}

/** Replaces each address with the one that arrives. */
function misdirect(addresses: Int32Array, count: number, { one, other, changes }: Misdirection): void {
  for (let turn = 0; turn < count; turn++) {
    const address = addresses[turn];
    addresses[turn] = address ^ changes[((address >> one) & 1) | (((address >> other) & 1) << 1)];
  }
}

/** Returns the number of wrong reads. */
function visitAll(
  cells: Uint8Array,
  reached: Int32Array,
  from: number,
  to: number,
  leaves: Uint8Array,
  wrongCounts: Int32Array,
): number {
  const nowhere = cells.length - 1;
  let wrong = 0;
  for (let turn = from; turn < to; turn++) {
    const cell = Math.min(reached[turn], nowhere);
    const held = cells[cell];
    wrong += wrongCounts[held];
    cells[cell] = leaves[held];
  }
  return wrong;
}
