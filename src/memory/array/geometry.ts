import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { hexText, plainText } from '../../base/text.js';
import { checkWhole } from '../../base/whole.js';
import type { ArrayShape, Location } from '../../sequences/array-shape.js';
import { parity } from '../../sequences/binary.js';
import type { MacroSpec } from './macro-spec.js';
import { type Parity, parseParity, Scramble } from './scramble.js';

/**
 * A memory as plain data; docs/reference/memory/arrays.md describes the fields. Give at most one of `mux`, `rows` and
 * `columns`.
 */
export interface MemorySpec extends MacroSpec {
  readonly words: number;
  readonly bits: number;
  readonly mux?: number;
  readonly rows?: number;
  readonly columns?: number;
  readonly scramble?: readonly string[];
  readonly bitOrder?: readonly number[];
  readonly invert?: string;
}

/** One bit of one word. */
export interface Cell {
  readonly address: number;
  readonly bit: number;
}

/**
 * A memory's shape and layout. A row holds `mux` words, interleaved: first one bit of each, then the next bit of each.
 * So a cell's column is its bit's position times `mux`, plus its word's slot in the row.
 */
export class Memory implements ArrayShape {
  readonly spec: MemorySpec;
  readonly words: number;
  readonly bits: number;
  readonly mux: number;
  readonly rows: number;
  readonly columns: number;
  readonly addressBits: number;
  /** The word with every bit set. */
  readonly ones: bigint;
  private readonly scramble: Scramble | undefined;
  private readonly bitOrder: readonly number[];
  private readonly positions: readonly number[];
  private readonly polarity: Parity | undefined;

  constructor(spec: MemorySpec) {
    this.spec = spec;
    this.words = checkWhole('the number of words', spec.words, 1, LIMITS.words);
    this.bits = checkWhole('the number of bits in a word', spec.bits, 1, LIMITS.wordBits);
    this.mux = muxOf(spec);
    this.rows = Math.ceil(this.words / this.mux);
    this.columns = this.mux * this.bits;
    this.addressBits = Math.max(1, Math.ceil(Math.log2(this.words)));
    this.ones = (1n << BigInt(this.bits)) - 1n;
    this.scramble = spec.scramble?.length ? new Scramble(spec.scramble, this.words, this.addressBits) : undefined;
    const natural = Array.from({ length: this.bits }, (_, bit) => bit);
    this.bitOrder = spec.bitOrder ?? natural;
    this.positions = natural.map((bit) => this.bitOrder.indexOf(bit));
    if (this.bitOrder.length !== this.bits || this.positions.includes(-1)) {
      throw new InputError(`the bit order must list each bit from 0 to ${this.bits - 1} once`);
    }
    const widths = { r: Math.ceil(Math.log2(this.rows)), c: Math.ceil(Math.log2(this.columns)) };
    this.polarity = spec.invert ? parseParity(spec.invert, widths) : undefined;
  }

  /** Such as `1024x32`. */
  get name(): string {
    return `${this.words}x${this.bits}`;
  }

  placeOf(address: number): number {
    return this.scramble ? this.scramble.apply(address) : address;
  }

  addressAt(place: number): number {
    return this.scramble ? this.scramble.undo(place) : place;
  }

  locate(address: number, bit: number): Location {
    const place = this.placeOf(address);
    const row = Math.floor(place / this.mux);
    const column = this.positions[bit] * this.mux + (place % this.mux);
    const { polarity } = this;
    const isInverted =
      polarity !== undefined &&
      (parity(row & polarity.masks.r) ^ parity(column & polarity.masks.c) ^ polarity.constant) === 1;
    return { row, column, isInverted };
  }

  /** The cell at a physical position, if there is one: the last row may be short. */
  cellAt(row: number, column: number): Cell | undefined {
    const place = row * this.mux + (column % this.mux);
    if (row < 0 || column < 0 || column >= this.columns || place >= this.words) return undefined;
    return { address: this.addressAt(place), bit: this.bitOrder[Math.floor(column / this.mux)] };
  }

  /** The addresses of the words in a row; none for a row outside the array. */
  addressesInRow(row: number): number[] {
    const count = row < 0 ? 0 : Math.max(0, Math.min(this.mux, this.words - row * this.mux));
    return Array.from({ length: count }, (_, slot) => this.addressAt(row * this.mux + slot));
  }

  /** A word in hexadecimal, padded to the memory's width. */
  hex(word: bigint): string {
    return hexText(word, this.bits);
  }
}

/** Left open, it is the power of two that makes the array most nearly square, with no more columns than rows. */
function muxOf({ words, bits, mux, rows, columns }: MemorySpec): number {
  const implied = [
    mux === undefined ? undefined : checkWhole('mux, the words in a row,', mux, 1, words),
    columns === undefined ? undefined : checkWhole('the number of columns', columns, 1, words * bits) / bits,
    rows === undefined ? undefined : Math.ceil(words / checkWhole('the number of rows', rows, 1, words)),
  ];
  const chosen =
    implied.find((each) => each !== undefined) ?? 2 ** Math.max(0, Math.floor(Math.log2(words / bits) / 2));
  if (!Number.isInteger(chosen))
    throw new InputError(`columns count cells, so ${columns} must be a multiple of the ${bits} bits`);
  if (
    (rows !== undefined && Math.ceil(words / chosen) !== rows) ||
    (columns !== undefined && chosen * bits !== columns)
  ) {
    const shape = `${Math.ceil(words / chosen)} rows of ${chosen * bits} columns`;
    throw new InputError(`the layout does not fit: ${words}x${bits} with ${chosen} words in a row has ${shape}`);
  }
  return chosen;
}

/** Reads `WORDSxBITS`, such as `1024x32` or `64Kx8`. K, M and G are powers of 1,024. */
export function parseMemory(text: string): MemorySpec {
  const match = /^\s*(\d[\d_,]*)\s*(?:([kmg])i?)?\s*[x×*]\s*(\d+)\s*$/i.exec(plainText(text));
  if (!match) throw new InputError(`"${text}" is no memory size; write WORDSxBITS, such as 1024x32 or 64Kx8`);
  const scale = match[2] ? 1024 ** (1 + 'kmg'.indexOf(match[2].toLowerCase())) : 1;
  return { words: Number(match[1].replace(/[_,]/g, '')) * scale, bits: Number(match[3]) };
}

export function memoryOf(spec: MemorySpec | string): Memory {
  return new Memory(typeof spec === 'string' ? parseMemory(spec) : spec);
}
