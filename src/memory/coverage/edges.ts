import type { Fault } from '../faults/fault.js';
import type { PlacedFault } from '../faults/placement.js';
import { operationsOf } from '../faults/primitive.js';
import type { MarchTest } from '../march/test.js';
import { type Edge, judge } from './reference.js';
import type { Rules } from './rules.js';

/**
 * The ends of the memory at which a placement escapes, given that it is detected inside. `both` is listed only where
 * neither end is enough alone.
 */
export function escapingEdges(test: MarchTest, placed: PlacedFault, rules: Rules): Edge[] {
  const { order } = placed.placement;
  const candidates: Edge[] = [];
  if (remembers(placed.fault, order[0])) candidates.push('first');
  if (remembers(placed.fault, order[order.length - 1])) candidates.push('last');
  const escapes = (edge: Edge) => !judge(test, placed, rules, edge).detected;
  const edges = candidates.filter(escapes);
  return edges.length === 0 && candidates.length === 2 && order.length > 1 && escapes('both') ? ['both'] : edges;
}

/** Only a cell with a primitive of several operations can notice that two elements meet on it. */
function remembers(fault: Fault, cell: number): boolean {
  if (fault.kind !== 'primitives') return false;
  return fault.parts.some(
    ({ primitive, cells }) => cells[primitive.active] === cell && operationsOf(primitive).length > 1,
  );
}
