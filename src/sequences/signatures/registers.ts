import { InputError } from '../../base/errors.js';
import { counted } from '../../base/text.js';
import { Analyser } from '../analyser.js';
import { bitOf, parity } from '../binary.js';
import { degreeOf, MAX_DEGREE, type Polynomial } from '../polynomial.js';

export const REGISTER_FORMS = ['external', 'internal'] as const;

/**
 * With external XORs, stage 1 is the top bit of a state. With internal XORs the register divides by its polynomial:
 * stage i + 1 is bit i, the coefficient of x^i. In both, bit i of an input word enters stage i + 1.
 */
export interface Register {
  readonly polynomial: Polynomial;
  /** The default is `external`. */
  readonly form?: (typeof REGISTER_FORMS)[number];
  /** The bits taken at each clock. The default is 1, a serial register. */
  readonly inputs?: number;
  /** The first state. The default is 0. */
  readonly start?: number;
}

export function checkWidth(width: number, least = 1, most = MAX_DEGREE): number {
  if (Number.isInteger(width) && width >= least && width <= most) return width;
  throw new InputError(`the register must have ${least} to ${most} stages, not ${width}`);
}

export function checkFits(value: number, bits: number, what: string): number {
  if (Number.isInteger(value) && value >= 0 && value < 2 ** bits) return value;
  throw new InputError(`${what}, ${value}, does not fit in ${counted(bits, 'bit')}`);
}

function clockOf({ polynomial, form, inputs = 1 }: Register): (state: number, word: number) => number {
  const width = degreeOf(polynomial);
  if (form === 'internal') {
    const reduction = Number(BigInt.asIntN(32, polynomial));
    return (state, word) => ((state << 1) ^ (-((state >>> (width - 1)) & 1) & reduction) ^ word) >>> 0;
  }
  const analyser = new Analyser(polynomial);
  return (state, word) => {
    let next = analyser.clock(state, word & 1);
    for (let input = 1; input < inputs; input++) next ^= ((word >>> input) & 1) << (width - 1 - input);
    return next >>> 0;
  };
}

/** The first state, and then the state after each word. */
export function registerStates(words: readonly number[], register: Register): Uint32Array {
  const { polynomial, inputs = 1, start = 0 } = register;
  const width = checkWidth(degreeOf(polynomial));
  if (!Number.isInteger(inputs) || inputs < 1 || inputs > width)
    throw new InputError(`a register of ${counted(width, 'stage')} takes 1 to ${width} inputs, not ${inputs}`);
  const clock = clockOf(register);
  const states = new Uint32Array(words.length + 1);
  states[0] = checkFits(start, width, 'the first state');
  for (let at = 0; at < words.length; at++) states[at + 1] = clock(states[at], checkFits(words[at], inputs, 'a word'));
  return states;
}

export function signatureOf(words: readonly number[], register: Register): number {
  return registerStates(words, register)[words.length];
}

/** The bits that leave an internal-XOR register's last stage, from the `registerStates` of a run. */
export function quotientOf(states: Uint32Array, polynomial: Polynomial): bigint {
  const last = degreeOf(polynomial) - 1;
  return BigInt(
    `0b0${states
      .subarray(0, -1)
      .map((state) => bitOf(state, last))
      .join('')}`,
  );
}

/** Turns a serial external-XOR signature from state 0 into the stream's remainder by the reciprocal polynomial. */
export function remainderOf(signature: number, polynomial: Polynomial): number {
  const divisor = new Analyser(polynomial).reciprocal().polynomial;
  let remainder = 0;
  for (let bit = 0; bit < degreeOf(divisor); bit++)
    remainder += parity(signature & Number(divisor >> BigInt(bit + 1))) * 2 ** bit;
  return remainder;
}

/** The two compactions that only count. */
export interface Counts {
  readonly ones: number;
  readonly transitions: number;
  readonly rises: number;
  readonly falls: number;
}

export function countsOf(bits: readonly number[]): Counts {
  let [ones, rises, falls] = [0, 0, 0];
  for (let at = 0; at < bits.length; at++) {
    ones += bits[at];
    if (at > 0 && bits[at] > bits[at - 1]) rises++;
    if (at > 0 && bits[at] < bits[at - 1]) falls++;
  }
  return { ones, transitions: rises + falls, rises, falls };
}
