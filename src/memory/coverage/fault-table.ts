import { type Fault, type Part, singleFault, VICTIM } from '../faults/fault.js';
import { type Placement, placementsOf } from '../faults/placement.js';
import { aggressorCount, holding, makePrimitive, operationsOf, type Primitive, writing } from '../faults/primitive.js';
import { BITS, type Bit, flip } from '../march/test.js';
import { EXPOSED_AT_0, EXPOSED_AT_1, PAUSE_RULES, READ, STATE_RULES, STUCK_OPEN, VICTIM_RULES } from './layout.js';

/** A fault list as the kernel takes it; layout.ts describes the records. */
export interface FaultTable {
  readonly records: Int32Array;
  /** Two integers per placement. Faults of one shape are adjacent, since a block costs as much as its hardest lane. */
  readonly placements: Int32Array;
  /** For each of those, its index in the order of `placeAll`. */
  readonly indexes: Int32Array;
}

/** A fault as the kernel sees it: one bit of state in the victim, and primitives that act on it. */
interface Lowered {
  readonly parts: readonly Part[];
  readonly flags?: number;
}

const GROUPS = { state: STATE_RULES, pause: PAUSE_RULES, operation: VICTIM_RULES };

function stuckAt(value: Bit): Lowered {
  return singleFault(makePrimitive([holding(flip(value))], value));
}

function lower(fault: Fault): Lowered {
  if (fault.kind === 'primitives') return fault;
  if (fault.kind === 'stuck-at') return stuckAt(fault.value);
  if (fault.kind === 'stuck-open') return { parts: [], flags: STUCK_OPEN };
  // An address that reaches no cell reads a constant, and whatever y reaches is only ever written through y.
  if (fault.floating !== undefined) return stuckAt(fault.floating);
  // Otherwise each write to y also lands in what x reads, and a read of y can be pulled to that value.
  const copies = BITS.flatMap((stored) =>
    BITS.map((value) => {
      return singleFault(makePrimitive([writing(stored, value), holding(flip(value))], value)).parts[0];
    }),
  );
  return {
    parts: copies,
    flags: (fault.wired === 'and' ? 0 : EXPOSED_AT_0) | (fault.wired === 'or' ? 0 : EXPOSED_AT_1),
  };
}

interface EncodedPrimitive {
  readonly offset: number;
  readonly depth: number;
  /** Adds up, over a fault's parts, to a number that tells how many rules of each kind it needs. */
  readonly weight: number;
}

class Records {
  readonly words: number[] = [];
  private readonly primitives = new Map<Primitive, EncodedPrimitive>();
  private readonly primitivesByName = new Map<string, EncodedPrimitive>();
  /** The shape of the fault added last. */
  shape = 0;

  /** Returns the offset of the fault's record. */
  addFault(fault: Fault): number {
    const { parts, flags = 0 } = lower(fault);
    const record = [fault.cells - 1, flags, parts.length];
    let depth = 0;
    let weight = 0;
    for (let at = 0; at < parts.length; at++) {
      const encoded = this.primitives.get(parts[at].primitive) ?? this.addPrimitive(parts[at].primitive);
      record.push(encoded.offset, parts[at].cells[0]);
      depth = Math.max(depth, encoded.depth);
      weight += encoded.weight;
    }
    this.shape = (depth * 16 + fault.cells) * 2 ** 16 + weight;
    return 4 * (this.words.push(...record) - record.length);
  }

  private addPrimitive(primitive: Primitive): EncodedPrimitive {
    const { name, trigger, faulty, returned, active, conditions } = primitive;
    let encoded = this.primitivesByName.get(name);
    if (!encoded) {
      const operations = operationsOf(primitive).map(({ kind, value }) => 2 * (kind === 'r' ? READ : value) + value);
      const aggressors = aggressorCount(primitive);
      const stored = conditions.reduce((bits, condition, at) => bits | (condition.stored << at), 0);
      const kind = GROUPS[trigger] + (active < aggressors ? 1 : 0);
      encoded = { offset: 4 * this.words.length, depth: operations.length, weight: 16 ** kind };
      this.words.push(
        GROUPS[trigger],
        faulty,
        returned ?? 0,
        aggressors,
        active,
        stored,
        operations.length,
        ...operations,
      );
      this.primitivesByName.set(name, encoded);
    }
    this.primitives.set(primitive, encoded);
    return encoded;
  }
}

function encodeOrder({ order }: Placement): number {
  let bits = 0;
  let rank = 0;
  for (const cell of order) bits |= cell === VICTIM ? rank : rank++ << (3 * cell + 1);
  return bits;
}

export function encodeFaults(faults: readonly Fault[]): FaultTable {
  const records = new Records();
  /** For each shape, its faults: the offset, the first placement's index and the fault's own index, in turn. */
  const byShape = new Map<number, number[]>();
  let total = 0;
  for (let index = 0; index < faults.length; index++) {
    const offset = records.addFault(faults[index]);
    const group = byShape.get(records.shape);
    if (group) group.push(offset, total, index);
    else byShape.set(records.shape, [offset, total, index]);
    total += placementsOf(faults[index]).length;
  }

  const placements = new Int32Array(2 * total);
  const indexes = new Int32Array(total);
  const encodedOrders = new Map<readonly Placement[], number[]>();
  let lane = 0;
  for (const [, group] of [...byShape].sort(([a], [b]) => a - b)) {
    for (let at = 0; at < group.length; at += 3) {
      const each = placementsOf(faults[group[at + 2]]);
      const orders = encodedOrders.get(each) ?? each.map(encodeOrder);
      encodedOrders.set(each, orders);
      for (let order = 0; order < orders.length; order++, lane++) {
        placements[2 * lane] = group[at];
        placements[2 * lane + 1] = orders[order];
        indexes[lane] = group[at + 1] + order;
      }
    }
  }
  return { records: Int32Array.from(records.words), placements, indexes };
}
