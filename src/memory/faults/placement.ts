import { permutations } from '../../base/lists.js';
import { cellNames, type Fault, VICTIM } from './fault.js';

/** One address order of a fault's cells. */
export interface Placement {
  /** Such as `v`, `a<v` or `a1<v<a2`. */
  readonly name: string;
  /** Cell numbers, lowest address first. */
  readonly order: readonly number[];
}

/** A fault in one placement: the unit that coverage counts. */
export interface PlacedFault {
  readonly fault: Fault;
  readonly placement: Placement;
}

const known = new Map<number, readonly Placement[]>();

/** Every address order of a fault's cells. Faults of one shape share the array. */
export function placementsOf(fault: Fault): readonly Placement[] {
  const shape = fault.kind === 'decoder' ? -fault.cells : fault.cells;
  let placements = known.get(shape);
  if (!placements) {
    const names = cellNames(fault);
    const cells = names.map((_, cell) => cell);
    const firstOrder = fault.kind === 'decoder' ? cells : [...cells.slice(1), VICTIM];
    placements = permutations(firstOrder).map((order) => ({ name: order.map((cell) => names[cell]).join('<'), order }));
    known.set(shape, placements);
  }
  return placements;
}

export function placementCount({ cells }: Fault): number {
  let count = 1;
  for (let factor = 2; factor <= cells; factor++) count *= factor;
  return count;
}

/** Every fault in every placement, in the order that results use. */
export function placeAll(faults: readonly Fault[]): PlacedFault[] {
  const placed: PlacedFault[] = [];
  for (const fault of faults) for (const placement of placementsOf(fault)) placed.push({ fault, placement });
  return placed;
}
