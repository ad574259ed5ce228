import { errorAt, type Source } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { counted, plainText, withCommas } from '../base/text.js';

/** The third value, beside 0 and 1: unknown in a simulation, and free in a cube. */
export const X = 2;

/** Values for the inputs of a circuit, in their order. */
export interface Patterns {
  readonly width: number;
  readonly count: number;
  /** Input i of pattern p is bit `p % 32` of word `floor(p / 32) * width + i`. An X is 0 here. */
  readonly ones: Uint32Array;
  /** The X's, laid out alike. Left out where there are none. */
  readonly unknown?: Uint32Array;
}

/** From rows of 0, 1 and `X`. */
export function packPatterns(rows: readonly ArrayLike<number>[], width: number): Patterns {
  return pack(rows.length, width, (index, input) => rows[index][input]);
}

function pack(count: number, width: number, valueAt: (index: number, input: number) => number): Patterns {
  const ones = new Uint32Array(Math.ceil(count / 32) * width);
  let unknown: Uint32Array | undefined;
  for (let index = 0; index < count; index++) {
    const base = (index >> 5) * width;
    for (let input = 0; input < width; input++) {
      const value = valueAt(index, input);
      if (value === X) unknown ??= new Uint32Array(ones.length);
      if (value !== 0) (value === X ? (unknown as Uint32Array) : ones)[base + input] |= 1 << index;
    }
  }
  return { width, count, ones, ...(unknown && { unknown }) };
}

export function patternAt({ width, ones, unknown }: Patterns, index: number): Uint8Array {
  const base = Math.floor(index / 32) * width;
  const row = new Uint8Array(width);
  for (let input = 0; input < width; input++)
    row[input] = unknown && (unknown[base + input] >>> index) & 1 ? X : (ones[base + input] >>> index) & 1;
  return row;
}

export function patternRows(patterns: Patterns): Uint8Array[] {
  return Array.from({ length: patterns.count }, (_, index) => patternAt(patterns, index));
}

export function formatValues(values: ArrayLike<number>): string {
  return Array.from(values, (value) => '01x'[value]).join('');
}

/** The lines of a pattern file, each `index: bits`. */
export function* patternLines(patterns: Patterns): Iterable<string> {
  for (let index = 0; index < patterns.count; index++)
    yield `${index + 1}: ${formatValues(patternAt(patterns, index))}`;
}

/** An optional index, the values, and whatever follows up to a comment. */
const LINE = /^([^\S\r\n]*(?:(?:test[^\S\r\n]*)?\d+[^\S\r\n]*:[^\S\r\n]*)?)([^\r\n*#/]*(?:\/(?!\/))?)/gim;
/** Atalanta lists the ports on plain lines under a comment, and can head each group of cubes with the name of a fault. */
const NOTES =
  /^\* *Primary (?:in|out)puts *:[^*]*(?=\* *(?:Primary outputs|Test patterns))|^[ \t]*[^\s:]+ \/[01][ \t]*$/gim;
const SEPARATORS = /[\s,;"'_]+/g;

/**
 * Reads patterns or cubes, one a line, as `index: bits` or bare. After the bits and a space may stand the good outputs,
 * which are ignored. Without `width`, the first line gives it.
 */
export function parsePatterns(source: Source, width?: number, noun = 'pattern'): Patterns {
  const rows = Array.from(writtenPatterns(source, width, noun), ({ digits }) => digits);
  return pack(rows.length, rows[0].length, (index, input) => {
    const digit = rows[index][input];
    return digit === '0' ? 0 : digit === '1' ? 1 : X;
  });
}

/** A pattern's values as its file has them, without separators, and where they stand. */
export interface WrittenPattern {
  readonly digits: string;
  readonly offset: number;
  readonly length: number;
}

/** The patterns that `parsePatterns` reads, with their places. There is at least one. */
export function* writtenPatterns(source: Source, width: number | undefined, noun: string): Iterable<WrittenPattern> {
  let count = 0;
  let [wanted, why] = [width, `the circuit has ${counted(width ?? 0, 'input')}`];
  const text = plainText(source.text).replace(NOTES, (note) => note.replace(/./g, ' '));
  for (const { 1: head, 2: body, index } of text.matchAll(LINE)) {
    const groups = body.split(SEPARATORS).filter(Boolean);
    if ((groups.length === 0 && !head.includes(':')) || /^end$/i.test(groups[0])) continue;
    const start = index + head.length;
    const bad = body.search(/[^01x\s,;"'_-]/i);
    if (bad >= 0) throw errorAt(source, start + bad, 1, `a ${noun} has only 0, 1 and x, not "${body[bad]}"`);
    // Two groups are inputs and outputs. Values may also stand apart, as in the columns of a spreadsheet.
    const hasOutputs = groups.length === 2 && (wanted === undefined ? head.includes(':') : groups[0].length === wanted);
    const digits = hasOutputs ? groups[0] : groups.join('');
    if (wanted === undefined) [wanted, why] = [digits.length, `the first has ${digits.length}`];
    const isSplit = groups.length === 2 && !hasOutputs && head.includes(':') && wanted > 2;
    if (digits.length !== wanted || wanted === 0 || isSplit) {
      const found = counted((isSplit ? groups[0] : digits).length, 'value');
      throw errorAt(source, start, body.trimEnd().length, `this ${noun} has ${found}, but ${why}`);
    }
    if (++count > LIMITS.patterns)
      throw errorAt(source, start, 1, `a file may have at most ${withCommas(LIMITS.patterns)} ${noun}s`);
    yield { digits, offset: start, length: body.trimEnd().length };
  }
  if (count === 0) throw errorAt(source, 0, 1, `the file has no ${noun}s; write one a line, such as 01101`);
}
