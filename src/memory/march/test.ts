import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { hexText, withCommas } from '../../base/text.js';

export type Bit = 0 | 1;

export const BITS: readonly Bit[] = [0, 1];

/** A write of `value`, or a read that expects it. */
export interface Operation {
  readonly kind: 'r' | 'w';
  readonly value: Bit;
  /** In a word-oriented test, the whole word; `value` is then its bit 0. Otherwise every bit is `value`. */
  readonly word?: bigint;
}

/** `down` is the exact reverse of `up`; `any` leaves the choice to whoever implements the test. */
export type Order = 'up' | 'down' | 'any';

/** An element applies all its operations to one address, then moves on. A pause has no operations. */
export interface Element {
  readonly order: Order | 'pause';
  readonly operations: readonly Operation[];
}

/** A march test that a good memory passes. */
export interface MarchTest {
  /** A catalogue name or a file's name; an unnamed test goes by its notation. */
  readonly name?: string;
  readonly elements: readonly Element[];
  /** Operations per address: 10 for a 10N test. */
  readonly length: number;
  /** Set where the test keeps the contents. Its 0 then stands for a cell's own first value `a`, and its 1 for `~a`. */
  readonly isTransparent?: true;
}

export const PAUSE: Element = { order: 'pause', operations: [] };

export function flip(bit: Bit): Bit {
  return bit ? 0 : 1;
}

export function wordOperation(kind: Operation['kind'], word: bigint): Operation {
  return word === 0n ? { kind, value: 0 } : { kind, value: word & 1n ? 1 : 0, word };
}

/** An operation's data as it is written: `0`, `1` or a word such as `0x55`. */
export function dataOf({ value, word }: Operation): string {
  return word === undefined ? String(value) : hexText(word);
}

export function isWordOriented({ elements }: MarchTest): boolean {
  return elements.some(({ operations }) => operations.some(({ word }) => word !== undefined));
}

/** Checks a test that a caller may have built by hand, for the engines that know only single cells. */
export function bitOrientedTest(test: MarchTest): MarchTest {
  if (test.isTransparent) throw new InputError('this works on ordinary tests only, and the test is transparent');
  if (!isWordOriented(test)) return marchTest(test.elements, test.name);
  throw new InputError('this test has data words, so its coverage depends on the memory; grade it with "campaign"');
}

export const TOO_LONG = `a test may have at most ${withCommas(LIMITS.testOperations)} operations and pauses`;

/** Builds an error about one operation, so that a reader can point at it in the source. */
type Blame = (reason: string, element: number, operation: number) => Error;

const plainBlame: Blame = (reason) => new InputError(reason);

function lengthOf(elements: readonly Element[]): number {
  const odd = elements.findIndex(({ order, operations }) => (order === 'pause') !== (operations.length === 0));
  if (odd >= 0) throw new InputError(`element ${odd} must be a pause or have operations, and not both`);
  const length = elements.reduce((sum, { operations }) => sum + operations.length, 0);
  if (length === 0) throw new InputError('the test has no operations');
  if (length > LIMITS.testOperations) throw new InputError(TOO_LONG);
  return length;
}

/** Makes a test from its elements, refusing one that a good memory would fail. */
export function marchTest(elements: readonly Element[], name?: string, blame = plainBlame): MarchTest {
  const length = lengthOf(elements);
  let held: string | undefined;
  for (const [index, { operations }] of elements.entries()) {
    for (const [position, operation] of operations.entries()) {
      const value = dataOf(operation);
      if (operation.kind === 'w') held = value;
      else if (held === undefined) {
        throw blame(`element ${index} reads before any write; start with a write, such as any(w0)`, index, position);
      } else if (held !== value) {
        const reason = `a good memory fails this test: element ${index} reads ${value}, but the cell holds ${held}`;
        throw blame(reason, index, position);
      }
    }
  }
  return name === undefined ? { elements, length } : { name, elements, length };
}

/** How a transparent test writes its 0 and its 1. */
export const RELATIVE_DATA = ['a', '~a'];

/**
 * Makes a transparent test. In a symmetric test or a prediction pass, a read may name the value that the cell does not
 * hold, which means that its result is inverted. Anywhere else that is a slip, and is refused.
 */
export function transparentTest(elements: readonly Element[], name?: string, blame = plainBlame): MarchTest {
  const length = lengthOf(elements);
  const mayInvert =
    isSymmetric({ elements }) || elements.every(({ operations }) => operations.every(({ kind }) => kind === 'r'));
  let held: Bit = 0;
  for (const [index, { operations }] of elements.entries()) {
    if (operations[0]?.kind === 'w')
      throw blame(`element ${index} must read the cell before it can write its value`, index, 0);
    for (const [position, { kind, value }] of operations.entries()) {
      if (kind === 'w') held = value;
      else if (value !== held && !mayInvert) {
        const reads = `element ${index} reads ${RELATIVE_DATA[value]}, but the cell holds ${RELATIVE_DATA[held]}`;
        throw blame(`a good memory fails this test: ${reads}, and the test is not symmetric`, index, position);
      }
    }
  }
  return { ...(name !== undefined && { name }), elements, length, isTransparent: true };
}

/** Checks a test that a caller may have built by hand. */
export function checkedTest({ elements, name, isTransparent }: MarchTest): MarchTest {
  return isTransparent ? transparentTest(elements, name) : marchTest(elements, name);
}

export const NO_READ = 'the test has no read, so no memory can fail it; add one, such as any(r0) after a w0';

/** Such a test can be graded, at 0%, but gives no verdict on a memory. */
export function readsNothing({ elements }: Pick<MarchTest, 'elements'>): boolean {
  return elements.every((element) => readValues(element).length === 0);
}

export function readValues({ operations }: Element): Bit[] {
  return operations.flatMap(({ kind, value }) => (kind === 'r' ? value : []));
}

/** Whether each read from the start has the address, and the opposite value, of that read from the end. */
export function isSymmetric({ elements }: Pick<MarchTest, 'elements'>): boolean {
  const sweeps = elements.filter(({ order }) => order !== 'pause');
  return sweeps.every((element, index) => {
    const mirror = sweeps[sweeps.length - 1 - index];
    const isOpposite = (element.order === 'down') !== (mirror.order === 'down');
    return isOpposite && `${readValues(element)}` === `${readValues(mirror).reverse().map(flip)}`;
  });
}

/** The last value written. For a transparent test, 1 means that it leaves the contents inverted. */
export function finalValue({ elements }: Pick<MarchTest, 'elements'>): Bit {
  return elements.flatMap(({ operations }) => operations).findLast(({ kind }) => kind === 'w')?.value ?? 0;
}
