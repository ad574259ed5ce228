import { branches, input, Module, output, stepNetwork } from '../../../rtl/index.js';
import { internalStep } from '../../../sequences/lfsr.js';
import { degreeOf, formatPolynomial, type Polynomial } from '../../../sequences/polynomial.js';

/** A MISR for so many response bits, which are a circuit's outputs or the ends of scan chains. */
export function misrModule(name: string, polynomial: Polynomial, bits: number): Module {
  const stages = degreeOf(polynomial);
  const module = new Module(name, `A MISR of ${formatPolynomial(polynomial)}, with internal XORs.`);
  module.addClock();
  const { clear, enable, response, signature } = module.addPorts([
    input('clear', 'Sets the signature to 0'),
    input('enable', 'Takes the response'),
    input('response', `Bit j goes into stage j modulo ${stages}`, bits),
    output('signature', 'Stage 0 is bit 0', stages),
  ]);
  const shifted = module.wire('shifted', stepNetwork(signature, internalStep(polynomial)));
  module.clocked(branches([clear, signature.set(0)], [enable, signature.set(shifted.xor(response.folded(stages)))]));
  return module;
}
