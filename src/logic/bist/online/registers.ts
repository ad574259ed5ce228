import { externalStep, mirrored, type Step } from '../../../sequences/lfsr.js';
import { MAX_DEGREE, primitivePolynomial } from '../../../sequences/polynomial.js';
import { misrStep } from '../../../sequences/signature-register.js';
import type { Operator } from './schedule.js';

// The LFSRs and MISRs of a datapath. All shift upward, and bit 0 takes the parity of the taps of a primitive polynomial.

/** Any will do that mix ones and zeros. They are odd, so that no part cut from the low end is zero. */
const SEEDS = [0x9e3779b9, 0x7f4a7c15];
/** Fewer would alias too often. */
const MIN_SIGNATURE_STAGES = 8;

/** One register with the left operand in its low half or, where that would be too long, one for each operand. */
export function generatorsFor(width: number): { stages: number; seed: number }[] {
  const lengths = 2 * width <= MAX_DEGREE ? [2 * width] : [width, width];
  return lengths.map((stages, at) => ({ stages, seed: SEEDS[at] % 2 ** stages }));
}

export function signatureStages(width: number): number {
  return Math.max(width, MIN_SIGNATURE_STAGES);
}

/** The external form, with stage 1 as bit 0. */
export function upwardStep(stages: number): Step {
  return mirrored(externalStep(primitivePolynomial(stages)), stages);
}

const ARITHMETIC: Record<Operator, (left: bigint, right: bigint) => bigint> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '<': (left, right) => BigInt(left < right),
};

/** What a wrapper's MISR makes of a good unit's results. */
export function goodSignature(operator: Operator, width: number, patterns: number): number {
  const generators = generatorsFor(width);
  const steps = generators.map(({ stages }) => upwardStep(stages));
  const compact = misrStep(upwardStep(signatureStages(width)));
  let states = generators.map(({ seed }) => seed);
  let signature = 0;
  for (let pattern = 0; pattern < patterns; pattern++) {
    const [low, high = low >> BigInt(width)] = states.map(BigInt);
    const result = BigInt.asUintN(width, ARITHMETIC[operator](BigInt.asUintN(width, low), high));
    signature = compact(signature, Number(result));
    states = states.map((state, at) => steps[at](state));
  }
  return signature;
}
