/** Text that a user supplied, and what to call it in messages: a file's path, or `<test>` for inline text. */
export interface Source {
  readonly name: string;
  readonly text: string;
}

/** Where bad input stands. Lines and columns count from 1. */
export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** How many characters are at fault. */
  readonly length: number;
  /** The whole line, for display. */
  readonly text: string;
}

/** Bad input or usage, as opposed to a defect in bistlab. The message is fit to show as it is. */
export class InputError extends Error {
  override readonly name = 'InputError';
  /** The cause alone, without the place and the quoted line. */
  readonly reason: string;
  readonly place: Place | undefined;

  constructor(reason: string, place?: Place) {
    super(place ? `${place.file}:${place.line}:${place.column}: ${reason}\n${quote(place)}` : reason);
    this.reason = reason;
    this.place = place;
  }
}

/** The keys and indexes that lead to a value in plain data. */
export type FieldPath = readonly (string | number)[];

/** Bad input in one field of plain data. The reader of a file turns the path into a place. */
export class FieldError extends InputError {
  readonly path: FieldPath;

  constructor(path: FieldPath, reason: string) {
    super(`field "${path.join('.')}": ${reason}`);
    this.path = path;
  }
}

/** Work that ended before its result, though the input was good: the user interrupted it, or a worker was lost. */
export class StoppedError extends Error {
  override readonly name = 'StoppedError';
  readonly why: 'interrupted' | 'lost';

  constructor(why: StoppedError['why'], message: string) {
    super(message);
    this.why = why;
  }
}

/** An error about `length` characters of `source`, from `offset` on. */
export function errorAt(source: Source, offset: number, length: number, reason: string): InputError {
  const linesBefore = source.text.slice(0, offset).split(/\r\n|\r|\n/);
  const head = linesBefore[linesBefore.length - 1];
  const [tail] = source.text.slice(offset).split(/[\r\n]/, 1);
  return new InputError(reason, {
    file: source.name,
    line: linesBefore.length,
    column: head.length + 1,
    length: Math.max(1, Math.min(length, tail.length)),
    text: head + tail,
  });
}

const CONTEXT = 60;

/** The offending line with carets under it. A long line is cut down to the part around the carets. */
function quote({ text, column, length }: Place): string {
  const marked = Math.min(length, CONTEXT);
  const from = Math.max(0, column - 1 - CONTEXT);
  const to = column - 1 + marked + CONTEXT;
  const lead = from > 0 ? '...' : '';
  const shown = lead + text.slice(from, to).replace(/\p{Cc}/gu, ' ') + (to < text.length ? '...' : '');
  return `  ${shown.trimEnd()}\n  ${' '.repeat(lead.length + column - 1 - from)}${'^'.repeat(marked)}`;
}

/** The offset of each line. */
export function lineStarts({ text }: Source): number[] {
  return [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)];
}
