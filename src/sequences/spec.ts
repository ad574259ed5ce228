import { InputError } from '../base/errors.js';
import { suggestion } from '../base/names.js';
import { counted, listed, plainText, withCommas } from '../base/text.js';

/** A row in a table of kinds. `usage` is the name and its parameters, such as `decimation:STEP[:START]`. */
export interface Kind {
  readonly usage: string;
  readonly description: string;
}

export function kind<Build>(usage: string, description: string, build: Build): Kind & { readonly build: Build } {
  return { usage, description, build };
}

export function kindName({ usage }: Kind): string {
  return usage.split(/[:[]/, 1)[0];
}

/** A name with parameters after colons, as a user wrote it. Its errors quote it. */
export class Spec {
  readonly text: string;
  readonly name: string;
  readonly parameters: string[];
  private readonly noun: string;

  constructor(noun: string, text: string) {
    this.noun = noun;
    this.text = plainText(text).replace(/\s+/g, '').toLowerCase();
    [this.name, ...this.parameters] = this.text.split(':');
  }

  error(reason: string): InputError {
    const shown = this.text.length > 80 ? `${this.text.slice(0, 77)}...` : this.text;
    return new InputError(`${this.noun} "${shown}": ${reason}`);
  }

  /** The row that has this name, once the number of parameters is seen to suit it. */
  kindIn<Row extends Kind>(kinds: readonly Row[]): Row {
    const names = kinds.map(kindName);
    const kind = kinds[names.indexOf(this.name)];
    if (!kind)
      throw this.error(`there is none of that name${suggestion(this.name, names) || `; use ${listed(names)}`}`);
    const [least, most] = [kind.usage.split('[')[0], kind.usage].map((usage) => usage.split(':').length - 1);
    const given = this.parameters.length;
    if (given < least || given > most || this.parameters.includes('')) throw this.error(`write it as ${kind.usage}`);
    return kind;
  }

  /** Removes the parameter that matches, wherever it stands, and returns the pattern's first group. */
  take(pattern: RegExp): string | undefined {
    const at = this.parameters.findIndex((parameter) => pattern.test(parameter));
    return at < 0 ? undefined : pattern.exec(this.parameters.splice(at, 1)[0])?.[1];
  }

  /** A decimal, `0x` or `0b` number in a range. */
  whole(text: string, what: string, least: number, most: number): number {
    const value = /^(\d+|0x[\da-f]+|0b[01]+)$/.test(text) ? Number(text) : Number.NaN;
    if (value >= least && value <= most) return value;
    throw this.error(`${what} must be a whole number from ${least} to ${withCommas(most)}, not "${text}"`);
  }

  /** A `0x` number that fits in `width` bits. */
  word(text: string, width: number): bigint {
    if (!/^0x[\da-f][\da-f_]*$/.test(text)) throw this.error('a word must be hexadecimal, such as 0x55');
    const word = BigInt(text.replaceAll('_', ''));
    if (word >> BigInt(width) === 0n) return word;
    throw this.error(`the word needs ${word.toString(2).length} bits, but there is room for ${width}`);
  }

  /** Rows of `width` binary digits, with slashes between them. */
  binaryRows(text: string, width: number): string[] {
    const rows = text.split('/');
    const bad = rows.find((row) => row.length !== width || /[^01]/.test(row));
    if (bad === undefined) return rows;
    throw this.error(`each row must be ${counted(width, 'binary digit')}, and "${bad.slice(0, 80)}" is not`);
  }
}
