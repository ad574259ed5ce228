import { InputError } from '../../base/errors.js';
import {
  type Bit,
  bitOrientedTest,
  type Element,
  finalValue,
  type MarchTest,
  marchTest,
  type Operation,
  transparentTest,
} from './test.js';

function named(test: MarchTest, kind: string): string | undefined {
  return test.name && `${test.name}, ${kind}`;
}

/**
 * Makes a test keep the memory's contents, by Nicolaidis's rules: drop a first element that only initialises, start
 * every element with a read, take the first value as `a`, and restore the contents if they end inverted.
 */
export function transparent(given: MarchTest): MarchTest {
  if (given.isTransparent) throw new InputError('the test is transparent already');
  const test = bitOrientedTest(given);
  const opening = test.elements.findIndex(({ order }) => order !== 'pause');
  const first = test.elements[opening].operations;
  const initialises = first.every(({ kind }) => kind === 'w');
  const origin = first[initialises ? first.length - 1 : 0].value;
  let held: Bit = 0;
  const elements = test.elements.slice(opening + (initialises ? 1 : 0)).map(({ order, operations }): Element => {
    const mapped = operations.map(({ kind, value }): Operation => ({ kind, value: (value ^ origin) as Bit }));
    if (mapped[0]?.kind === 'w') mapped.unshift({ kind: 'r', value: held });
    held = mapped.at(-1)?.value ?? held;
    return { order, operations: mapped };
  });
  if (elements.every(({ order }) => order === 'pause'))
    throw new InputError('the test only initialises, so nothing is left of it');
  if (finalValue({ elements }) === 1)
    elements.push({
      order: 'any',
      operations: [
        { kind: 'r', value: 1 },
        { kind: 'w', value: 0 },
      ],
    });
  return transparentTest(elements, named(test, 'transparent'));
}

export function asTransparent(test: MarchTest): MarchTest {
  return test.isTransparent
    ? transparentTest(test.elements, test.name)
    : transparent(marchTest(test.elements, test.name));
}

/** A transparent test's reads alone. Run first, with each `r~a` inverted, they give the signature that it should. */
export function prediction(test: MarchTest): MarchTest {
  const elements = test.elements.map(({ order, operations }) => ({
    order,
    operations: operations.filter(({ kind }) => kind === 'r'),
  }));
  return transparentTest(
    elements.filter(({ order }) => order !== 'pause'),
    named(test, 'prediction'),
  );
}

/** The form for the adaptive signature: a first element that only reads gives the reference, so no prediction is needed. */
export function adaptive(test: MarchTest): MarchTest {
  const reference: Element = { order: 'any', operations: [{ kind: 'r', value: 0 }] };
  return transparentTest([reference, ...asTransparent(test).elements], named(test, 'adaptive'));
}
