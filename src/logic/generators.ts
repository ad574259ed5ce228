import { InputError } from '../base/errors.js';
import { option } from '../base/options.js';
import { counted, withCommas } from '../base/text.js';
import type { ArrayShape } from '../sequences/array-shape.js';
import { backgrounds } from '../sequences/backgrounds/backgrounds.js';
import { bitsFor } from '../sequences/binary.js';
import { familyOf } from '../sequences/generators/family.js';
import { shiftRegister } from '../sequences/generators/shift-registers.js';
import { addressOrder } from '../sequences/orders/address-orders.js';
import { MAX_DEGREE } from '../sequences/polynomial.js';
import type { Patterns } from './patterns.js';
import { makePatterns } from './stimulus.js';

export interface GeneratorOptions {
  /** By default the whole sequence. */
  readonly count?: number;
  readonly seed?: number;
  /** Of a shift register: its stages, its first state in binary, and the clocks from one pattern to the next. */
  readonly stages?: number;
  readonly from?: string;
  readonly shifts?: number;
}

/** A sequence that is longer than this is not taken whole unasked. */
const MAX_UNASKED = 2 ** 24;

/** The patterns of any sequence that `bistlab sequence` knows. The first input is the top bit, or stage 1. */
export function generatedPatterns(text: string, width: number, options: GeneratorOptions = {}): Patterns {
  const family = familyOf(text);
  const { seed = 1, stages, from, shifts } = options;
  if (family === 'register') return registerPatterns(text, width, options);
  if (family === 'polynomials' || family === 'points') throw new InputError(`${text} gives no patterns of bits`);
  if ((stages ?? from ?? shifts) !== undefined)
    throw new InputError(
      `${option('stages')}, ${option('from')} and ${option('shifts')} are for a shift register, and ${text} is none`,
    );
  if (family === 'background') {
    const set = text.split(',').flatMap((spec) => backgrounds(spec, rowShape(1, width), seed));
    return makePatterns(
      width,
      countWithin(text, set.length, options),
      (index) => (input) => set[index].bit(0, width - 1 - input),
    );
  }
  if (width > MAX_DEGREE || width < 1)
    throw new InputError(
      `${text} has 1 to ${MAX_DEGREE} bits, but the circuit has ${counted(width, 'input')}; a shift register such as external-lfsr feeds any number`,
    );
  const order = addressOrder(text, rowShape(2 ** width, 1), seed);
  return makePatterns(width, countWithin(text, order.size, options), (index) => {
    const word = order.at(index);
    return (input) => (word >>> (width - 1 - input)) & 1;
  });
}

/** A stage for each input, and enough of them that the register does not repeat within the test. */
export function stagesFor(inputs: number, vectors: number): number {
  return Math.min(MAX_DEGREE, Math.max(2, inputs, bitsFor(vectors + 1)));
}

/** Inputs past the last stage hang on a chain that continues the register. It is filled before the first pattern. */
function registerPatterns(
  text: string,
  width: number,
  { count, seed, stages, from, shifts = 1 }: GeneratorOptions,
): Patterns {
  const isSized = /x/i.test(text.split(':')[1] ?? '') || from !== undefined;
  const fallback = isSized ? undefined : Math.max(2, Math.min(width, MAX_DEGREE));
  const register = shiftRegister(text, { stages: stages ?? fallback, start: from, seed });
  const wanted = count ?? countWithin(text, register.period ?? Number.POSITIVE_INFINITY, {});
  const length = Math.max(0, width - register.stages);
  const states = register.outputs(Number.POSITIVE_INFINITY)[Symbol.iterator]();
  // The chain is a ring whose head moves, so a clock costs the same at any length.
  const chain = new Uint8Array(Math.max(1, length));
  let state = states.next().value as number;
  let head = 0;
  return makePatterns(width, wanted, (index) => {
    for (let clocks = index === 0 ? length : shifts; clocks > 0; clocks--) {
      head = (head + chain.length - 1) % chain.length;
      chain[head] = state & 1;
      state = states.next().value;
    }
    const own = register.stages;
    return (input) => (input < own ? (state >>> (own - 1 - input)) & 1 : chain[(head + input - own) % length]);
  });
}

function countWithin(text: string, length: number, { count }: GeneratorOptions): number {
  if (count === undefined && length > MAX_UNASKED)
    throw new InputError(`${text} is very long; say with ${option('count')} how much of it to apply`);
  if (count !== undefined && count > length)
    throw new InputError(`${text} has only ${counted(length, 'pattern')}, not ${withCommas(count)}`);
  return count ?? length;
}

/** One word to a row, with nothing scrambled. */
function rowShape(words: number, bits: number): ArrayShape {
  return {
    words,
    bits,
    mux: 1,
    placeOf: (address) => address,
    addressAt: (place) => place,
    locate: (address, bit) => ({ row: address, column: bit, isInverted: false }),
  };
}
