import { errorAt, type InputError, type Source } from '../base/errors.js';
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
  return pack(rows.length, width, (index) => rows[index]);
}

function pack(count: number, width: number, rowAt: (index: number) => ArrayLike<number>): Patterns {
  const ones = new Uint32Array(Math.ceil(count / 32) * width);
  let unknown: Uint32Array | undefined;
  for (let index = 0; index < count; index++) {
    const base = (index >> 5) * width;
    const row = rowAt(index);
    for (let input = 0; input < width; input++) {
      const value = row[input];
      ones[base + input] |= (value & 1) << index;
      if (value !== X) continue;
      unknown ??= new Uint32Array(ones.length);
      unknown[base + input] |= 1 << index;
    }
  }
  return { width, count, ones, ...(unknown && { unknown }) };
}

/** The first patterns and then the second, neither with an X. */
export function joinedPatterns(first: Patterns, second: Patterns): Patterns {
  const { width } = first;
  const count = first.count + second.count;
  const ones = new Uint32Array(Math.ceil(count / 32) * width);
  ones.set(first.ones);
  const base = Math.floor(first.count / 32) * width;
  const shift = first.count % 32;
  for (let at = 0; at < second.ones.length; at++) {
    ones[base + at] |= second.ones[at] << shift;
    if (shift > 0 && base + width + at < ones.length) ones[base + width + at] = second.ones[at] >>> (32 - shift);
  }
  return { width, count, ones };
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

const DIGIT_CODES = new TextEncoder().encode('01x');
const DECODER = new TextDecoder();

export function formatValues(values: ArrayLike<number>): string {
  const codes = new Uint8Array(values.length);
  for (let at = 0; at < codes.length; at++) codes[at] = DIGIT_CODES[values[at]];
  return DECODER.decode(codes);
}

/** Values without an X as a number, the first highest. */
export function numberOf(values: ArrayLike<number>): bigint {
  return BigInt(`0b${formatValues(values)}`);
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
 * which are ignored. Without `width`, the first line gives it. With `width`, a pattern that has an index is read as
 * Atalanta reads it: it may go on over further lines, and values past the width are dropped, with a warning.
 */
export function parsePatterns(
  source: Source,
  width?: number,
  noun = 'pattern',
): Patterns & { readonly warning?: string } {
  let warning: string | undefined;
  const onSurplus = ({ message }: InputError) => {
    warning = `${message.split('\n')[0]}; surplus values are ignored, here and below, but the file may be another circuit's`;
  };
  const rows = Array.from(writtenPatterns(source, width, noun, onSurplus), ({ digits }) => digits);
  const row = new Uint8Array(rows[0].length);
  const patterns = pack(rows.length, row.length, (index) => {
    const digits = rows[index];
    for (let input = 0; input < row.length; input++)
      row[input] = digits[input] === '0' ? 0 : digits[input] === '1' ? 1 : X;
    return row;
  });
  return warning ? { ...patterns, warning } : patterns;
}

/** A warning, if Atalanta's heading in a pattern file has a circuit's inputs, but in another order. */
export function inputOrderWarning(source: Source, inputs: readonly string[]): string | undefined {
  const listed = /^\* *Primary inputs *:([^*]*)/im.exec(source.text)?.[1].trim().split(/\s+/) ?? [];
  const known = new Set(inputs);
  const at = listed.findIndex((name, index) => name !== inputs[index]);
  if (at < 0 || listed.length !== inputs.length || !listed.every((name) => known.has(name))) return undefined;
  return `${source.name} lists ${listed[at]} as input ${at + 1}, where the circuit has ${inputs[at]}; the values are applied in the circuit's order`;
}

/** A pattern's values as its file has them, without separators, and where they stand. */
export interface WrittenPattern {
  readonly digits: string;
  readonly offset: number;
  readonly length: number;
}

/** A line that has values or an index. */
interface PatternLine {
  readonly hasIndex: boolean;
  readonly groups: readonly string[];
  readonly offset: number;
  readonly length: number;
}

function* linesOf(source: Source, noun: string): Generator<PatternLine, undefined> {
  const text = plainText(source.text).replace(NOTES, (note) => note.replace(/./g, ' '));
  for (const { 1: head, 2: body, index } of text.matchAll(LINE)) {
    const groups = body.split(SEPARATORS).filter(Boolean);
    const hasIndex = head.includes(':');
    if ((groups.length === 0 && !hasIndex) || /^end$/i.test(groups[0])) continue;
    const offset = index + head.length;
    const bad = body.search(/[^01x\s,;"'_-]/i);
    if (bad >= 0) throw errorAt(source, offset + bad, 1, `a ${noun} has only 0, 1 and x, not "${body[bad]}"`);
    yield { hasIndex, groups, offset, length: body.trimEnd().length };
  }
}

function tooMany(source: Source, offset: number, noun: string): InputError {
  return errorAt(source, offset, 1, `a file may have at most ${withCommas(LIMITS.patterns)} ${noun}s`);
}

/** Counts the lines that surely start a pattern, which is far quicker than to read them. */
function checkSize(source: Source, noun: string): void {
  const { text } = source;
  if (text.length <= 2 * LIMITS.patterns) return;
  const indexes = /^[ \t]*(?:test[ \t]*)?\d+[ \t]*:/gim;
  const starts = text.search(indexes) >= 0 ? indexes : /^[ \t"']*[01x-]/gim;
  for (let count = 1; starts.test(text); count++)
    if (count > LIMITS.patterns) throw tooMany(source, starts.lastIndex - 1, noun);
}

/**
 * The patterns that `parsePatterns` reads, with their places. There is at least one. Without `onSurplus`, a pattern of
 * too many values is refused even after an index.
 */
export function* writtenPatterns(
  source: Source,
  width: number | undefined,
  noun: string,
  onSurplus?: (problem: InputError) => void,
): Iterable<WrittenPattern> {
  checkSize(source, noun);
  const lines = linesOf(source, noun);
  let count = 0;
  let wanted = width;
  let hasSurplus = false;
  for (let line = lines.next().value; line; ) {
    const { hasIndex, offset, length } = line;
    let { groups } = line;
    let written = groups.join('');
    line = lines.next().value;
    // Atalanta reads on across lines from an index, so a pattern may be wrapped.
    const mayWrap = hasIndex && width !== undefined && groups.length !== 2;
    while (mayWrap && line && !line.hasIndex && written.length < width) {
      const hasOutputs = line.groups.length === 2 && written.length + line.groups[0].length === width;
      written += hasOutputs ? line.groups[0] : line.groups.join('');
      groups = [written];
      line = lines.next().value;
    }
    // Two groups are inputs and outputs. Values may also stand apart, as in the columns of a spreadsheet.
    const hasOutputs =
      groups.length === 2 && (hasIndex ? wanted !== 2 || written.length !== 2 : groups[0].length === wanted);
    let digits = hasOutputs ? groups[0] : written;
    // What goes on below a whole pattern, and is not one itself, is more of it.
    while (
      mayWrap &&
      onSurplus &&
      line &&
      !line.hasIndex &&
      line.groups[0].length < width &&
      line.groups.length === 1
    ) {
      digits += line.groups[0];
      line = lines.next().value;
    }
    wanted ??= digits.length;
    if (digits.length !== wanted || wanted === 0) {
      const why = width === undefined ? `the first has ${wanted}` : `the circuit has ${counted(width, 'input')}`;
      const problem = () =>
        errorAt(source, offset, length, `this ${noun} has ${counted(digits.length, 'value')}, but ${why}`);
      if (!onSurplus || !hasIndex || !width || digits.length < width) throw problem();
      if (!hasSurplus) onSurplus(problem());
      hasSurplus = true;
    }
    if (++count > LIMITS.patterns) throw tooMany(source, offset, noun);
    yield { digits: digits.slice(0, wanted), offset, length };
  }
  if (count === 0) throw errorAt(source, 0, 1, `the file has no ${noun}s; write one a line, such as 01101`);
}
