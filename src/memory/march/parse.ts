import { errorAt } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { withoutMarkup } from '../../base/markup.js';
import { BULLET, ITEM_NUMBER, PasteScanner } from '../../base/paste-scanner.js';
import { withCommas } from '../../base/text.js';
import { checkLengths, readTitle, skipDescription, startsLoneElement, type Title, takeLength } from './parse-prose.js';
import {
  AN_OPERATION,
  EXPONENT,
  readBracketed,
  readSequence,
  type SequenceGrammar,
  type WrittenOperation,
} from './parse-sequence.js';
import {
  CITATION,
  DIRECTION_BEHIND,
  DIRECTIONS,
  EVERY_CELL,
  kindOf,
  LABEL,
  OPERATION,
  OPERATION_IN_WORDS,
  operationOf,
  orderOf,
  PAUSE_WORD,
  RELATIVE_OPERATION,
} from './spellings.js';
import { type Element, type MarchTest, marchTest, type Operation, TOO_LONG, transparentTest } from './test.js';

const SEPARATOR = /[;,|•\r\n]+|[-=]>|\.(?=[\s"}]|$)/y;
const TRAILER =
  /(?:(?<![\r\n] {0,80})\(\d{1,3}(?:\.\d{1,3})?\)|\| *(\d{1,5}) *\||((?:m_?\d{1,3}[ \t]*){2,200}))(?=\s*$)/iy;
const A_DIRECTION = 'a direction (up, down or any) or a pause (del)';
const PAUSE_INSIDE =
  'a pause stands between elements, not inside one; end the element first, or write "down" for a direction';

export interface ParseMarchOptions {
  /** The test's name in reports. */
  readonly name?: string;
  /** What errors call the text; by default `<test>`. */
  readonly file?: string;
}

/**
 * Reads a march test in any of the spellings in docs/reference/memory/march-tests.md. Throws an `InputError` with the
 * place.
 */
export function parseMarch(text: string, options: ParseMarchOptions = {}): MarchTest {
  const source = { name: options.file ?? '<test>', text };
  if (text.length > LIMITS.testCharacters) {
    const reason = `the text of a test may have at most ${withCommas(LIMITS.testCharacters)} characters`;
    throw errorAt(source, LIMITS.testCharacters, 1, reason);
  }
  return new MarchReader(source).read(options.name);
}

/** Whether text is meant as notation, rather than as a name or a path. */
export function looksLikeMarch(text: string): boolean {
  const notation = /[{(;↑↓↕\n]|[\s,[][rw] ?_?(?:[01]|~?[ad]c?\b)|(?:^|\s)(?:read|write) [01]/i;
  return text.includes('{') || notation.test(withoutMarkup(text));
}

/** An element, with how it was written. */
interface WrittenElement {
  readonly order: Element['order'];
  readonly sequence: readonly WrittenOperation[];
  /** The direction or the pause as it was spelled; empty where there is none. */
  readonly direction: string;
  readonly isBracketed: boolean;
  readonly start: number;
}

function elementOf({ order, sequence }: WrittenElement): Element {
  return { order, operations: sequence.map(({ operation }) => operation) };
}

class MarchReader extends PasteScanner implements SequenceGrammar {
  private readonly elements: WrittenElement[] = [];
  private title: Title = { lengths: [] };
  private lastItem = '';
  private size = 0;
  private isTransparent: boolean | undefined;
  /** Whether the current element has its operations in words, once it has any. */
  private isInWords: boolean | undefined;
  /** Whether the current element has had a phrase such as "to all cells". */
  private hasSwept = false;

  read(name: string | undefined): MarchTest {
    this.title = readTitle(this);
    for (this.skipBetweenElements(); !this.atEnd; this.skipBetweenElements()) {
      this.skipLabels();
      const element = this.element();
      this.elements.push(element);
      if (element.order !== 'pause' && !this.isInWords)
        skipDescription(this, elementOf(element), element.direction !== '');
    }
    const count = this.elements.reduce((sum, { sequence }) => sum + sequence.length, 0);
    if (count === 0) {
      const reason = 'the test has no operations; write one such as {any(w0); up(r0,w1); down(r1,w0)}';
      throw errorAt(this.source, 0, 1, reason);
    }
    this.checkClosed('test');
    this.checkOneTest();
    this.checkUndirected();
    checkLengths(this, this.title.lengths, count, 'operation');
    const build = this.isTransparent ? transparentTest : marchTest;
    return build(this.elements.map(elementOf), name, (reason, element, operation) => {
      const { start, end } = this.elements[element].sequence[operation];
      return this.errorBetween(start, end, reason);
    });
  }

  /** Two tests on two lines, each in its braces, would be graded as one that is stronger than either. */
  private checkOneTest(): void {
    const gaps = this.elements.slice(1).map(({ start }, at) => this.gapAfter(this.elements[at], start));
    for (const [at, gap] of gaps.entries()) {
      const { sequence, start, direction } = this.elements[at + 1];
      const initialises = sequence.length === 1 && sequence[0].operation.kind === 'w' && !sequence[0].operation.word;
      if (initialises && at > 0 && !gaps[at - 1].includes('}') && /\}\.?[ \t]*[\r\n][^;,{}]*\{/.test(gap)) {
        const reason = 'a second test seems to start here; give one at a time, or join the two with ";"';
        throw this.errorBetween(start, start + direction.length, reason);
      }
    }
  }

  /** Only a lone first write and a lone last read may go without a direction. */
  private checkUndirected(): void {
    for (const [index, { direction, sequence, start }] of this.elements.entries()) {
      if (direction !== '') continue;
      const place = sequence[0].operation.kind === 'w' ? 0 : this.elements.length - 1;
      if (sequence.length === 1 && index === place) continue;
      this.offset = start;
      throw this.expected(A_DIRECTION);
    }
  }

  /** Moves past what means nothing anywhere in a line: spaces, quotes, braces and comments. */
  private skipFiller(): void {
    do this.skipSpaces();
    while (this.take(/["\v]+/y) || this.takeBracket(/[{}]/y) || this.skipComment());
  }

  private skipBetweenElements(): void {
    do this.skipFiller();
    while (
      this.takeTrailer() ||
      this.take(SEPARATOR) ||
      takeLength(this, this.title.lengths) ||
      this.take(CITATION) ||
      this.takeBracket(/[)\]]/y) ||
      this.takeOuterBracket()
    );
  }

  private takeOuterBracket(): boolean {
    return !startsLoneElement(this) && !this.peek(ITEM_NUMBER) && this.takeBracket(/[([]/y);
  }

  /** Takes what only the end of a test may have: an equation's number, its length in a table, or a row of its labels. */
  private takeTrailer(): boolean {
    const trailer = this.peek(TRAILER);
    if (!trailer) return false;
    const [whole, length, labels] = trailer;
    if (labels && labels.match(/m/gi)?.length !== this.elements.length) return false;
    if (length) this.title.lengths.push(trailer);
    this.offset += whole.length;
    return true;
  }

  /** A `d.` is a pause, unless it follows item `c.`. */
  private takeItemNumber(): boolean {
    const item = this.peek(ITEM_NUMBER)?.[0];
    if (!item || (item === 'd.' && this.lastItem !== 'c.')) return false;
    this.lastItem = item;
    this.offset += item.length;
    return true;
  }

  /** Moves past the bullet, number and label of an element, which may then start on the next line. */
  private skipLabels(): void {
    const start = this.offset;
    while (this.take(LABEL) || this.takeItemNumber() || this.take(BULLET) || this.takeRowNumber()) {
      do this.skipFiller();
      while (this.take(/\|/y));
    }
    if (this.offset === start) return;
    do this.skipFiller();
    while (this.take(/[\r\n]+/y) || this.take(BULLET) || this.takeOuterBracket());
  }

  /** A bare number could be a count of repetitions, so it is a label only where the rows are numbered in turn. */
  private takeRowNumber(): boolean {
    const written = this.peek(/\d{1,4}(?=[ \t|])/y)?.[0];
    if (!written || Number(written) - 1 !== this.title.rowNumber) return false;
    this.title.rowNumber = Number(written);
    this.offset += written.length;
    return true;
  }

  private element(): WrittenElement {
    const start = this.offset;
    this.isInWords = undefined;
    this.hasSwept = false;
    const pause = this.take(PAUSE_WORD);
    if (pause) return this.pause(start, pause[0]);
    const order = DIRECTIONS.find(([, pattern]) => this.take(pattern))?.[0];
    if (!order) return this.undirected();
    const direction = this.text.slice(start, this.offset);
    const isLetterD = /^d$/i.test(direction);
    this.skipFiller();
    if (!isLetterD && this.take(/[:|]|-(?!>)/y)) this.skipFiller();
    const isBracketed = !this.peek(CITATION) && this.take(/\s*(?=[([])/y) !== null;
    const sequence = this.operations(isBracketed);
    // Tables of tests write a delay as a bare D.
    if (sequence.length === 0 && isLetterD) return this.pause(start, direction);
    if (sequence.length === 0) throw this.expected(AN_OPERATION);
    if (isLetterD && !isBracketed && this.mayBeDelay(start, sequence[0].start)) {
      throw this.errorBetween(start, start + 1, PAUSE_INSIDE);
    }
    return { order, sequence, direction, isBracketed, start };
  }

  /** Reads an element that does not start with a direction. It may still end with one. */
  private undirected(): WrittenElement {
    const start = this.offset;
    const isBracketed = startsLoneElement(this);
    const isOperation = isBracketed || this.peek(OPERATION) || this.peek(OPERATION_IN_WORDS);
    const previous = this.elements.at(-1);
    const gap = previous ? this.gapAfter(previous, start) : '';
    // After a comma, this may be the rest of an element that was too long for its line.
    const mayContinue = previous?.order !== 'pause' && !previous?.isBracketed && /^[^;]*,\s*$/.test(gap);
    if (!isOperation || mayContinue) throw this.expected(A_DIRECTION);
    if (previous?.order === 'pause' && !/[;\r\n]/.test(gap) && this.followsOpenElement(previous.start, -2)) {
      throw this.errorBetween(previous.start, previous.start + previous.direction.length, PAUSE_INSIDE);
    }
    const sequence = this.operations(isBracketed);
    this.skipSpaces();
    const direction = this.take(DIRECTION_BEHIND)?.[1] ?? '';
    return { order: orderOf(direction) ?? 'any', sequence, direction, isBracketed, start };
  }

  private pause(start: number, direction: string): WrittenElement {
    if (this.take(/ *\((?!\d+ ?n\))\d[^)\r\n]*\)?/iy))
      throw this.errorFrom(start, 'a pause has no length in a test: write del; "emit" sets its length');
    this.reserve(1, start);
    return { order: 'pause', sequence: [], direction, isBracketed: false, start };
  }

  /** The text from an element's last operation up to `end`. */
  private gapAfter({ sequence, direction, start }: WrittenElement, end: number): string {
    return this.text.slice(sequence.at(-1)?.end ?? start + direction.length, end);
  }

  /** Whether nothing has ended the element at this index by `offset`: no bracket, no semicolon and no new line. */
  private followsOpenElement(offset: number, index: number): boolean {
    const element = this.elements.at(index);
    return element !== undefined && element.order !== 'pause' && /^[ \t,"]*$/.test(this.gapAfter(element, offset));
  }

  /**
   * Whether a `D` with bare operations after it could be a delay, as in `up,r0,w1,D,r1`. It is a direction where the
   * commas show it, as in `up r0 w1, D r1 w0`, and in a one-line test whose directions are letters.
   */
  private mayBeDelay(start: number, operationsStart: number): boolean {
    const previous = this.elements.at(-1);
    if (!previous) return false;
    const gap = this.gapAfter(previous, start);
    const hasCommaBehind = this.text.slice(start, operationsStart).includes(',');
    if (previous.order === 'pause') return hasCommaBehind && gap === ',' && previous.direction.length === 1;
    if (previous.isBracketed) return hasCommaBehind && /^[)\]] *, *$/.test(gap);
    if (!this.followsOpenElement(start, -1) || (gap.includes(',') && !hasCommaBehind)) return false;
    const isOneLine = !/[\r\n]/.test(this.text.slice(this.elements[0].start, start));
    return !(isOneLine && /^[a-z]$/i.test(previous.direction));
  }

  private operations(isBracketed: boolean): WrittenOperation[] {
    const sequence = isBracketed ? readBracketed(this, this) : readSequence(this, this);
    const start = this.offset;
    if (isBracketed && this.take(EXPONENT)) {
      const reason = 'this may repeat the element or its operations; write the element again, or up((r0,w1)^2)';
      throw this.errorFrom(start, reason);
    }
    if (!isBracketed && this.peek(/[rw]/iy)) throw this.expected(AN_OPERATION);
    return sequence;
  }

  skipGap(isBracketed: boolean): void {
    do this.skipFiller();
    while (this.take(isBracketed ? /[,;\r\n]+/y : /,+/y) || (this.isInWords && this.take(/(?:and|then)\b/iy)));
  }

  operation(): Operation | undefined {
    const start = this.offset;
    const inWords = this.take(OPERATION_IN_WORDS);
    const absolute = inWords ?? this.take(OPERATION);
    const match = absolute ?? this.take(RELATIVE_OPERATION);
    if (!match) return undefined;
    this.isTransparent ??= !absolute;
    if (this.isTransparent === Boolean(absolute)) {
      throw this.errorFrom(start, 'a test has either fixed data (0, 1) or transparent data (a, ~a), and not both');
    }
    this.isInWords ??= Boolean(inWords);
    if (this.isInWords !== Boolean(inWords)) {
      throw this.errorFrom(
        start,
        'an element has its operations either as letters (r0) or as words (read 0), and not both',
      );
    }
    if (this.hasSwept) {
      throw this.errorFrom(
        start,
        'this may come after all cells or after each; give it a direction, or drop the words before it',
      );
    }
    this.hasSwept = this.take(EVERY_CELL) !== null;
    if (absolute) return operationOf(absolute);
    return { kind: kindOf(match[1]), value: match[2] || match[3] || match[4] ? 1 : 0 };
  }

  reserve(count: number, start: number): void {
    this.size += count;
    if (this.size > LIMITS.testOperations) throw this.errorFrom(start, TOO_LONG);
  }
}
