import { BITS, type Bit, flip } from '../march/test.js';
import { linkFault, type PrimitiveFault, singleFault } from './fault.js';
import { type Condition, holding, makePrimitive, type Primitive, writing } from './primitive.js';

/**
 * Faults that depend on what all the other cells of a set hold. `passive`: no write changes the base. `one-way`: it
 * cannot rise, or cannot fall. `static`: it is forced to a value. `active`: one neighbour's transition forces it.
 * `inversion`: that transition inverts it.
 */
export type PatternModel = 'passive' | 'one-way' | 'static' | 'active' | 'inversion';

function changing(stored: Bit): Condition {
  return writing(stored, flip(stored));
}

/** Every fault of one base cell with `cells - 1` neighbours, which are the aggressors of its primitives. */
export function patternFaults(model: PatternModel, cells: number): PrimitiveFault[] {
  const both = ([first, second]: Primitive[]) => [linkFault(singleFault(first), '->', second)];
  const each = (primitives: Primitive[]) => primitives.map((primitive) => singleFault(primitive));
  return Array.from({ length: 2 ** (cells - 1) }, (_, bits) => {
    const pattern = Array.from({ length: cells - 1 }, (_, at) => holding(((bits >> at) & 1) as Bit));
    const flipping = (neighbours: Condition[]) =>
      BITS.map((bit) => makePrimitive([...neighbours, holding(bit)], flip(bit)));
    if (model === 'static') return each(flipping(pattern));
    if (model === 'active' || model === 'inversion') {
      const join = model === 'active' ? each : both;
      return pattern.flatMap(({ stored }, at) => join(flipping(pattern.with(at, changing(stored)))));
    }
    const blocked = BITS.map((bit) => makePrimitive([...pattern, changing(bit)], bit));
    return model === 'passive' ? both(blocked) : each(blocked);
  }).flat();
}
