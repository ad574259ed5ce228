import { hexText } from '../../base/text.js';
import { bitsIn } from '../../sequences/masks.js';
import type { PlacedCause } from './causes.js';
import { spanOf } from './patterns/misread.js';

/** Where the failures lie, by the log's addresses and the bits of its words. */
export interface CauseMap {
  /** The width of a word, and how many of its bits a mark stands for. */
  readonly bits: number;
  readonly bitsPerMark: number;
  readonly rows: readonly {
    /** The first and last address of the row, in hexadecimal. */
    readonly from: string;
    readonly to: string;
    /** From bit 0 up: the number of the cause that fails there, counted from 1, or 0 for none. */
    readonly marks: readonly number[];
  }[];
}

const MAX_ROWS = 16;
const MAX_MARKS = 64;

/** A row for each failing word if they are few, or else for each equal part of their range. Small causes lie on top. */
export function causeMap(
  causes: readonly PlacedCause[],
  bits: number,
  step: number,
  addressOf: (key: number) => bigint,
): CauseMap {
  const bitsPerMark = Math.ceil(bits / MAX_MARKS);
  const keys = new Set<number>();
  for (const { cells } of causes) for (const key of cells.keys()) if (keys.size <= MAX_ROWS) keys.add(key);
  const span = spanOf(causes.flatMap(({ cells }) => Object.values(spanOf(cells.keys()) ?? {})));
  if (!span) return { bits, bitsPerMark, rows: [] };
  let size = step;
  const isListed = keys.size <= MAX_ROWS;
  while (!isListed && Math.floor(span.to / size) - Math.floor(span.from / size) >= MAX_ROWS) size *= 2;
  const first = Math.floor(span.from / size);
  const starts = isListed
    ? [...keys].sort((a, b) => a - b)
    : Array.from({ length: Math.floor(span.to / size) - first + 1 }, (_, at) => (first + at) * size);
  const marks = starts.map(() => new Array<number>(Math.ceil(bits / bitsPerMark)).fill(0));
  for (const [index, { cells }] of causes.entries()) {
    const masks = new Map<number, bigint>();
    for (const [key, mask] of cells) {
      const row = isListed ? starts.indexOf(key) : Math.floor(key / size) - first;
      if (masks.get(row) !== mask) masks.set(row, (masks.get(row) ?? 0n) | mask);
    }
    for (const [row, mask] of masks)
      for (const bit of bitsIn(mask)) marks[row][Math.floor(bit / bitsPerMark)] = index + 1;
  }
  const rows = starts.map((start, at) => ({
    from: hexText(addressOf(start)),
    to: hexText(addressOf(start + size - step)),
    marks: marks[at],
  }));
  return { bits, bitsPerMark, rows };
}
