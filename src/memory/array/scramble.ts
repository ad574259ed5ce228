import { InputError } from '../../base/errors.js';
import { listed } from '../../base/text.js';
import { parity } from '../../sequences/binary.js';

/** An XOR of named bits, and perhaps of 1. `masks` has the bits taken from each source. */
export interface Parity {
  readonly masks: Readonly<Record<string, number>>;
  readonly constant: number;
}

/** Reads an expression such as `~a0^a3`. `widths` gives the letter of each source, and how many bits it has. */
export function parseParity(text: string, widths: Readonly<Record<string, number>>): Parity {
  const masks = Object.fromEntries(Object.keys(widths).map((letter) => [letter, 0]));
  let constant = 0;
  for (const term of text.toLowerCase().split('^')) {
    const [, not, letter, index] = /^\s*([~!]?)([a-z])(\d+)\s*$/.exec(term) ?? [];
    if (!(Number(index) < widths[letter])) {
      const ranges = Object.entries(widths).flatMap(([name, width]) =>
        width > 0 ? `${name}0 to ${name}${width - 1}` : [],
      );
      throw new InputError(`in "${text}", "${term.trim()}" must be one of the bits ${listed(ranges)}, joined by ^`);
    }
    masks[letter] ^= 1 << Number(index);
    constant ^= not ? 1 : 0;
  }
  return { masks, constant };
}

/** A one-to-one map of addresses that replaces their low bits, each by an XOR of address bits. */
export class Scramble {
  private readonly terms: readonly Parity[];
  /** For each scrambled bit, the change of address that flips that bit alone. */
  private readonly flips: readonly number[];

  constructor(expressions: readonly string[], words: number, addressBits: number) {
    const count = expressions.length;
    if (words % 2 ** count !== 0) {
      throw new InputError(`scrambling ${count} address bits needs a word count that is a multiple of ${2 ** count}`);
    }
    this.terms = expressions.map((text) => parseParity(text, { a: addressBits }));
    // Gauss-Jordan elimination, on pairs of a change of address and the change of place that it causes.
    const pairs = this.terms.map((_, bit) => [1 << bit, this.apply(2 ** bit) ^ this.apply(0)]);
    for (let bit = 0; bit < count; bit++) {
      const pivot = pairs.findIndex(([, place], at) => at >= bit && (place >>> bit) & 1);
      if (pivot < 0) throw new InputError(`the scramble ${expressions.join(',')} sends two addresses to one place`);
      [pairs[bit], pairs[pivot]] = [pairs[pivot], pairs[bit]];
      for (const [at, pair] of pairs.entries()) {
        if (at !== bit && (pair[1] >>> bit) & 1) pairs[at] = [pair[0] ^ pairs[bit][0], pair[1] ^ pairs[bit][1]];
      }
    }
    this.flips = pairs.map(([address]) => address);
  }

  apply(address: number): number {
    let place = address;
    for (let bit = 0; bit < this.terms.length; bit++) {
      const { masks, constant } = this.terms[bit];
      place = (place & ~(1 << bit)) | ((parity(address & masks.a) ^ constant) << bit);
    }
    return place >>> 0;
  }

  undo(place: number): number {
    const wrong = this.apply(place) ^ place;
    let address = place;
    for (let bit = 0; bit < this.flips.length; bit++) if ((wrong >>> bit) & 1) address ^= this.flips[bit];
    return address >>> 0;
  }
}
