import { LIMITS } from '../../../base/limits.js';
import { withoutMarkup } from '../../../base/markup.js';
import { BULLET, ITEM_NUMBER, PasteScanner } from '../../../base/paste-scanner.js';
import type { ParseMarchOptions } from '../../march/parse.js';
import { checkLengths, readTitle, takeLength } from '../../march/parse-prose.js';
import { CITATION, DIRECTIONS, LABEL, PAUSE_WORD } from '../../march/spellings.js';
import { TOO_LONG, wordOperation } from '../../march/test.js';
import type { Clock, PortOperation, Target, TwoPortElement, TwoPortTest } from './test.js';

const COMMENT = /(?:#|\/\/|%)[^\r\n]*/g;
const FILLER = new RegExp(String.raw`[\s"~]+|${COMMENT.source}`, 'y');
const OPERATION = /([rw]) *(?:_ ?)?(0x[\da-f]{1,256}|[01]|(?:[~¬] ?)?p)(?!\w)/iy;

/** Tells two-port notation from an ordinary march, whose titles and labels may have colons too. */
export function isTwoPortNotation(text: string): boolean {
  return /\([^(){};]{0,1000}:|\b[rw]_?[01]\s*\[/i.test(withoutMarkup(text).replace(COMMENT, ''));
}

/** Reads a test such as `{any(w0:n); up(r0:r0, w1[x]:r0[y])}`. Throws an `InputError` with the place. */
export function parseTwoPort(text: string, { name, file = '<test>' }: ParseMarchOptions = {}): TwoPortTest {
  const source = { name: file, text };
  return { name, source, elements: new TwoPortReader(source).elements() };
}

class TwoPortReader extends PasteScanner {
  private size = 0;

  elements(): TwoPortElement[] {
    const { lengths } = readTitle(this);
    const elements: TwoPortElement[] = [];
    do {
      elements.push(this.element());
      while (this.next(/[;,|]/y));
    } while (!this.atEnd && !this.peek(/[}.]/y) && !takeLength(this, lengths));
    // Only what closes a test may follow, so that a second test is never joined to the first.
    while (this.next(/[;.|]/y) || this.takeBracket(/[})\]]/y) || takeLength(this, lengths) || this.take(CITATION));
    if (!this.atEnd) throw this.expected('the end of the test');
    this.checkClosed('test');
    const clocks = elements.reduce((sum, element) => sum + element.clocks.length, 0);
    checkLengths(this, lengths, clocks, 'clock');
    return elements;
  }

  /** Takes a token after any spaces and comments. */
  private next(pattern: RegExp): RegExpExecArray | null {
    this.skip(FILLER);
    return this.take(pattern);
  }

  private count(start: number): void {
    if (++this.size > LIMITS.testOperations) throw this.errorFrom(start, TOO_LONG);
  }

  private element(): TwoPortElement {
    while (this.next(LABEL) || this.take(ITEM_NUMBER) || this.take(BULLET) || this.take(/\|/y));
    const pause = this.take(PAUSE_WORD);
    if (pause) {
      this.count(pause.index);
      return { order: 'pause', clocks: [] };
    }
    const order = DIRECTIONS.find(([, pattern]) => this.take(pattern))?.[0];
    if (!order) throw this.expected('a direction (up, down or any) or a pause (del)');
    if (!this.next(/\(/y)) throw this.expected('"("');
    const clocks: Clock[] = [];
    do clocks.push(this.clock());
    while (this.next(/,/y));
    if (!this.take(/\)/y)) throw this.expected('"," or ")"');
    return { order, clocks };
  }

  private clock(): Clock {
    this.skip(FILLER);
    const start = this.offset;
    const first = this.operation();
    if (!this.next(/:/y)) throw this.expected('":" and what port B does, such as :n');
    const second = this.operation();
    if (!first && !second) throw this.errorFrom(start, 'both ports are idle; for a wait, write del between elements');
    this.count(start);
    return [first, second];
  }

  private operation(): PortOperation | undefined {
    if (this.next(/n\b|-/iy)) return undefined;
    const match = this.take(OPERATION);
    if (!match) throw this.expected('an operation (r0, r1, w0 or w1), or n for none');
    const kind = match[1].toLowerCase() as 'r' | 'w';
    const data = match[2].toLowerCase();
    const place = { target: this.target(), span: [match.index, this.offset] as const };
    if (data.endsWith('p')) return { kind, value: data === 'p' ? 0 : 1, byParity: true, ...place };
    return { ...(data === '1' ? { kind, value: 1 } : wordOperation(kind, BigInt(data))), ...place };
  }

  private target(): Target {
    if (!this.take(/ *\[/y)) return 'x';
    const match = this.next(/([xyz])\b|a *(?:\^|⊕|\\oplus|xor) *1\b/iy);
    if (!match) throw this.expected('a target (x, y, z or a^1)');
    if (!this.next(/\]/y)) throw this.expected('"]"');
    return (match[1]?.toLowerCase() ?? 'a^1') as Target;
  }
}
