import { InputError } from '../../../base/errors.js';
import { finalValue, isSymmetric, type MarchTest } from '../../../memory/march/test.js';
import { prediction } from '../../../memory/march/transparent.js';
import { Analyser } from '../../../sequences/analyser.js';
import { MAX_DEGREE, parsePolynomial, primitivePolynomial } from '../../../sequences/polynomial.js';
import { Spec } from '../../../sequences/spec.js';
import { type EmitCOptions, type Outline, outlineOf } from '../design.js';

/** All that the C files of a transparent test are written from. */
export interface TransparentDesign extends Outline {
  readonly analyser: Analyser;
  /** The pass that predicts the signature. The symmetric checker has none. */
  readonly prediction: MarchTest | undefined;
  /** Whether the test leaves the contents inverted. */
  readonly inverts: boolean;
}

function analyserOf(text: string | undefined): Analyser {
  if (text === undefined) return new Analyser(primitivePolynomial(MAX_DEGREE));
  const spec = new Spec('polynomial', text);
  return new Analyser(parsePolynomial(spec, spec.text));
}

export function transparentDesignOf(test: MarchTest, options: EmitCOptions): TransparentDesign {
  const outline = outlineOf(test, options);
  const { checker = isSymmetric(test) ? 'symmetric' : 'signature' } = options;
  if (options.backgrounds !== undefined)
    throw new InputError("--backgrounds does not apply to a transparent test, which works on the memory's contents");
  if (checker !== 'signature' && checker !== 'symmetric')
    throw new InputError(`C is written for the checkers signature and symmetric only, not for "${checker}"`);
  if (checker === 'symmetric' && !isSymmetric(test))
    throw new InputError('the test is not symmetric, so the symmetric checker would fail a good memory; use signature');
  return {
    ...outline,
    analyser: analyserOf(options.polynomial),
    prediction: checker === 'signature' ? prediction(test) : undefined,
    inverts: finalValue(test) === 1,
  };
}
