import { InputError } from '../../base/errors.js';
import { permutations } from '../../base/lists.js';
import type { Rules } from '../coverage/rules.js';
import { type GraphFault, hasLoneVictim, roleMatrix } from '../faults/graph.js';
import { bitOrientedTest, type MarchTest } from '../march/test.js';
import { planOf } from '../plan/test-plan.js';
import { PlacementGrader } from './placement-grader.js';

/** A graph with its cells in one address order. */
export interface GraphPlacement {
  /** Cell numbers as written, lowest address first, such as `1<3<2`. */
  readonly placement: string;
  readonly roles: readonly (readonly string[])[];
  readonly loneVictim: boolean;
  readonly detected: boolean;
}

const MAX_CELLS = 6;

/** For each order of a graph's cells: its role matrix, the hint that it gives, and the simulated verdict. */
export function explainGraph(test: MarchTest, fault: GraphFault, rules: Rules): GraphPlacement[] {
  const { family, cells } = fault;
  if (cells > MAX_CELLS)
    throw new InputError(`a graph of over ${MAX_CELLS} cells has too many orders to list; use "campaign"`);
  const numbers = Array.from({ length: cells }, (_, at) => at);
  const orders = permutations(numbers);
  const variants = orders.map((order) => ({ fault, positions: numbers.map((cell) => order.indexOf(cell)) }));
  const plan = planOf(bitOrientedTest(test), { words: cells, bits: 1 }, {});
  const grader = new PlacementGrader({ family, cells, variants, sites: 'cells' }, plan, rules);
  grader.site.addresses.set(numbers);
  return orders.map((order, index) => {
    const roles = roleMatrix(fault, order);
    return {
      placement: order.map((cell) => cell + 1).join('<'),
      roles,
      loneVictim: hasLoneVictim(roles),
      detected: grader.firstRun(index) === 0,
    };
  });
}
