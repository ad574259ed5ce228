import { Random } from '../dist/base/random.js';
import { faultSet } from '../dist/index.js';
import { primitivesWith, unlinkedFaults } from '../dist/memory/faults/families.js';

function subset(faults, count) {
  const random = new Random(count);
  return [...new Set(Array.from({ length: count }, () => random.pick(faults)))];
}

/** Seeded random lists, of the kind that users bring. */
export const ODD_LISTS = {
  '40 of dynamic': subset(faultSet('dynamic'), 40),
  '80 of dynamic3': subset(faultSet('dynamic3'), 80),
  '300 of linked-dynamic': subset(faultSet('linked-dynamic'), 300),
  '60 with 4 operations': subset(unlinkedFaults(primitivesWith(4)), 60),
  '20 with 7 operations': subset(unlinkedFaults(primitivesWith(7)), 20),
};
