import { READ } from '../../coverage/layout.js';
import { VICTIM } from '../../faults/fault.js';
import type { PlacedFault } from '../../faults/placement.js';
import { operationsOf } from '../../faults/primitive.js';

// A counting bound. Until a lone primitive fires, its cells are good, so the test must contain its operations, while
// the cells on one side hold a given value. In one element the cells below all hold one value and those above one
// value, so a sequence that is wanted with both values on one side must stand in two elements. Sequences of one length
// end on different operations, so these demands add up. The first write meets none: no one knows what it overwrites.

/** What a placement asks of a test. */
interface Demand {
  /** The value held, then the tokens of the operations. */
  readonly sequence: string;
  /** One bit: the cells below hold 0 or 1 (bits 0 and 1), those above do (2 and 3), or it does not matter (4). */
  readonly setting: number;
}

function demandOf({ fault, placement }: PlacedFault): Demand | undefined {
  if (fault.kind !== 'primitives' || fault.parts.length > 1) return undefined;
  const [{ primitive, cells }] = fault.parts;
  if (primitive.trigger !== 'operation') return undefined;
  const { active, conditions } = primitive;
  const tokens = operationsOf(primitive).map(({ kind, value }) => (kind === 'r' ? READ : value));
  const sequence = conditions[active].stored + tokens.join('');
  if (cells.length === 1) return { sequence, setting: 16 };
  const other = cells[active] === VICTIM ? 0 : cells.length - 1;
  const isAbove = placement.order.indexOf(cells[other]) > placement.order.indexOf(cells[active]);
  return { sequence, setting: 1 << (conditions[other].stored + (isAbove ? 2 : 0)) };
}

/** How many elements must contain a sequence that is wanted in these settings. */
function elementsNeeded(settings: number): number {
  if ((settings & 3) === 3 || (settings & 12) === 12) return 2;
  return settings === 0 ? 0 : 1;
}

/** No test that detects these placements is shorter. It counts the sequences of whichever length gives the most. */
export function countedBound(placements: readonly PlacedFault[]): number {
  const settings = new Map<string, number>();
  for (const demand of placements.map(demandOf)) {
    if (demand) settings.set(demand.sequence, (settings.get(demand.sequence) ?? 0) | demand.setting);
  }
  // Any test that detects something has a write and a read.
  let bound = 2;
  for (const depth of new Set([...settings.keys()].map((sequence) => sequence.length - 1))) {
    const needs = [...settings].flatMap(([sequence, each]) =>
      sequence.length - 1 === depth ? elementsNeeded(each) : [],
    );
    const operations = needs.reduce((sum, need) => sum + need, 0);
    // In each element, the first few operations can end no sequence.
    bound = Math.max(bound, 1 + operations + (depth - 1) * (needs.includes(2) ? 2 : 1));
  }
  return bound;
}
