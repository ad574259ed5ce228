import { concat, constant, type Expression, HIGH, stepNetwork } from '../../rtl/index.js';
import { externalStep } from '../../sequences/lfsr.js';
import { primitivePolynomial } from '../../sequences/polynomial.js';

// The logic around the feedback registers of logic BIST.

/** The next state of `deBruijnStep`, under the usual polynomial. */
export function deBruijnNetwork(state: Expression): Expression {
  const { width } = state;
  const next = stepNetwork(state, externalStep(primitivePolynomial(width)));
  return next.xor(width > 1 ? concat(state.part(1, width - 1).equals(0), constant(width - 1, 0)) : HIGH);
}
