import { errorAt } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { Scanner } from '../../base/scanner.js';
import {
  type Element,
  type MarchTest,
  marchTest,
  type Operation,
  type Order,
  PAUSE,
  TOO_LONG,
  transparentTest,
  wordOperation,
} from './test.js';

/** What means nothing anywhere in a line: spaces, comments, quotes, braces and LaTeX's layout commands. */
const FILLER =
  /[^\S\r\n]+|(?:#|\/\/|%)[^\r\n]*|\\(?:left|right|[bB]igg?[lr]?|q?quad|text\w*|math\w+)(?![a-z])|\\[\\,;:! [\]]|\\?[{}]|[$&"]/y;
const LINE_BREAK = /[\r\n]+/y;
const SEPARATOR = /[;,\r\n]+|\.(?=\s|$)/y;
const LABEL = /m(?:e|_)?\{?\d+\}?[^\S\r\n]*[:=]/iy;
/** What tables put around a test: its name before the opening brace, and its length. */
const TITLE = /[\w+*'/. -]{1,40}(?:\(\d+ ?n\) *)?[:=] *(?=(?:\$ *)?\\?\{)/iy;
const LENGTH = /\(?(\d+) ?n\b\)?/iy;
const OPERATION = /([rw])[^\S\r\n]*_?\{?(0x[\da-f]{1,256}|[01])(?![\dx])/iy;
/** A transparent operation. Its complement has a mark in front, a mark behind, or a bar on top. */
const RELATIVE =
  /([rw]) *_?(?:([~!¬/]|\\(?:bar|overline|sim|neg)) *(?:\{[ad]\}|[ad])|(ā)|[ad]([c*'′]|\u0304|\u0305|\^\{?[c*]\}?)?)(?=[rw]|[^a-z\d]|$)/iy;
const PAUSE_WORD = /(?:delay|del|pause)(?![a-z0-9])/iy;

const UP = String.raw`[⇑↑⇧⬆]|\\uparrow`;
const DOWN = String.raw`[⇓↓⇩⬇]|\\downarrow`;

function direction(symbols: string, words: string): RegExp {
  return new RegExp(`${symbols}|(?:${words})(?=[rw][01]|[^a-z0-9]|$)`, 'iy');
}

/** Two arrows side by side also mean `any`, so that row comes first. */
const DIRECTIONS: readonly [Order, RegExp][] = [
  ['any', direction(String.raw`[⇕↕⇳⇅⇵]|\\updownarrow|(?:${UP}) ?(?:${DOWN})`, 'any|either|both|updown|b')],
  ['up', direction(String.raw`${UP}|\^`, 'up|u')],
  ['down', direction(DOWN, 'down|d|v')],
];

export interface ParseMarchOptions {
  /** The test's name in reports. */
  readonly name?: string;
  /** What errors call the text; by default `<test>`. */
  readonly file?: string;
}

/** Reads a march test in any of the spellings in docs/march-tests.md. Throws an `InputError` with the place. */
export function parseMarch(text: string, options: ParseMarchOptions = {}): MarchTest {
  return new MarchReader({ name: options.file ?? '<test>', text }).read(options.name);
}

class MarchReader extends Scanner {
  private readonly elements: Element[] = [];
  /** Where each operation starts and ends, by element. */
  private readonly spans: [number, number][][] = [];
  private size = 0;
  private isTransparent: boolean | undefined;

  read(name: string | undefined): MarchTest {
    this.skipSeparators();
    this.take(TITLE);
    let stated: RegExpExecArray | null = null;
    for (this.skipSeparators(); !this.atEnd; this.skipSeparators()) {
      const length: RegExpExecArray | null = stated ? null : this.take(LENGTH);
      stated ??= length;
      if (length) continue;
      this.spans.push([]);
      this.elements.push(this.element());
    }
    if (this.elements.every(({ order }) => order === 'pause')) {
      throw errorAt(
        this.source,
        0,
        1,
        'the test has no operations; write one such as {any(w0); up(r0,w1); down(r1,w0)}',
      );
    }
    this.checkBraces();
    const count = this.spans.reduce((sum, { length }) => sum + length, 0);
    if (stated && Number(stated[1]) !== count) {
      throw errorAt(
        this.source,
        stated.index,
        stated[0].length,
        `the test is said to be ${stated[1]}N, but has ${count} operations`,
      );
    }
    return (this.isTransparent ? transparentTest : marchTest)(this.elements, name, (reason, element, operation) => {
      const [start, end] = this.spans[element][operation];
      return errorAt(this.source, start, end - start, reason);
    });
  }

  /** Braces are optional, but an unmatched one is the mark of a paste that was cut short. */
  private checkBraces(): void {
    const open: number[] = [];
    for (const { 0: token, index } of this.text.matchAll(/\\%|(?:#|\/\/|%)[^\r\n]*|[{}]/g)) {
      if (token === '{') open.push(index);
      else if (token === '}' && open.pop() === undefined) throw errorAt(this.source, index, 1, 'this "}" has no "{"');
    }
    if (open.length > 0) throw errorAt(this.source, open[0], 1, 'this "{" is never closed; is the test cut short?');
  }

  private skipSeparators(): void {
    do this.skip(FILLER);
    while (this.take(SEPARATOR));
  }

  private element(): Element {
    if (this.take(LABEL)) this.skip(FILLER);
    const start = this.offset;
    if (this.take(PAUSE_WORD)) return this.pause(start);
    const order = DIRECTIONS.find(([, pattern]) => this.take(pattern))?.[0];
    if (!order) throw this.expected('a direction (up, down or any) or a pause (del)');
    const isLetterD = /^d$/i.test(this.text.slice(start, this.offset));
    const operations = this.operations();
    if (operations.length > 0) return { order, operations };
    // Tables of tests write a delay as a bare D.
    if (isLetterD) return this.pause(start);
    throw this.expected('an operation (r0, r1, w0 or w1)');
  }

  private pause(start: number): Element {
    if (this.take(/ *\(\d[^)\r\n]*\)?/y))
      throw this.errorFrom(start, 'a pause has no length in a test: write del; "emit" sets its length');
    this.count(start);
    return PAUSE;
  }

  private operations(): Operation[] {
    const operations: Operation[] = [];
    this.skip(FILLER);
    if (this.take(/\s*\(/y)) {
      do {
        this.addOperations(operations);
      } while (this.take(LINE_BREAK));
      if (operations.length === 0) throw this.expected('an operation (r0, r1, w0 or w1)');
      if (!this.take(/\)/y)) throw this.expected('an operation (r0, r1, w0 or w1) or ")"');
    } else {
      this.addOperations(operations);
      if (this.peek(/[rw]/iy)) throw this.expected('an operation (r0, r1, w0 or w1)');
    }
    return operations;
  }

  /** Reads operations up to the end of the line, or to the first thing that is none. */
  private addOperations(operations: Operation[]): void {
    for (;;) {
      do this.skip(FILLER);
      while (this.take(/,/y));
      const start = this.offset;
      const absolute = this.take(OPERATION);
      const match = absolute ?? this.take(RELATIVE);
      if (!match) return;
      this.isTransparent ??= !absolute;
      if (this.isTransparent === Boolean(absolute)) {
        throw this.errorFrom(start, 'a test has either fixed data (0, 1) or transparent data (a, ~a), and not both');
      }
      this.count(start);
      this.spans[this.spans.length - 1].push([start, this.offset]);
      const kind = match[1].toLowerCase() === 'r' ? 'r' : 'w';
      if (!absolute) operations.push({ kind, value: match[2] || match[3] || match[4] ? 1 : 0 });
      else operations.push(match[2] === '1' ? { kind, value: 1 } : wordOperation(kind, BigInt(match[2])));
    }
  }

  private count(start: number): void {
    if (++this.size > LIMITS.testOperations) throw this.errorFrom(start, TOO_LONG);
  }
}
