import { type DecoderFault, type Fault, type Part, type PrimitiveFault, VICTIM } from '../faults/fault.js';
import { operationsOf, type Primitive } from '../faults/primitive.js';
import type { Bit, Operation } from '../march/test.js';

// What one operation does to the cells of one fault: the plain statement of the rules in
// docs/reference/memory/coverage.md.

/** An operation as the cell met it. */
export interface Access {
  readonly operation: Operation;
  /** What the cell really held just before. */
  readonly held: Bit;
}

export interface Outcome {
  /** What the fault's cells hold afterwards, by cell number. */
  readonly values: readonly Bit[];
  /** What a read returned. */
  readonly returned?: Bit;
  /** The primitives that fired. */
  readonly fired: readonly Primitive[];
}

/** Applies an operation to one cell. `earlier` holds the accesses that ran back to back before it on that cell. */
export function operate(
  fault: Fault,
  values: readonly Bit[],
  cell: number,
  operation: Operation,
  earlier: readonly Access[],
): Outcome {
  if (fault.kind === 'primitives') return operateWithPrimitives(fault, values, cell, operation, earlier);
  if (fault.kind === 'decoder') return operateThroughDecoder(fault, values, cell, operation);
  // A stuck cell never changes. For a stuck-open one, the value is that of the sense amplifier, which no write reaches.
  return { values, returned: operation.kind === 'r' ? values[cell] : undefined, fired: [] };
}

function operateWithPrimitives(
  fault: PrimitiveFault,
  before: readonly Bit[],
  cell: number,
  operation: Operation,
  earlier: readonly Access[],
): Outcome {
  const values = [...before];
  const fired: Primitive[] = [];
  let returned = operation.kind === 'r' ? before[cell] : undefined;
  if (operation.kind === 'w') values[cell] = operation.value;
  for (const part of fault.parts) {
    const { primitive } = part;
    if (primitive.trigger !== 'operation' || part.cells[primitive.active] !== cell) continue;
    if (!othersHold(part, before) || !endsWith([...earlier, { operation, held: before[cell] }], primitive)) continue;
    values[VICTIM] = primitive.faulty;
    returned = primitive.returned ?? returned;
    fired.push(primitive);
  }
  return settle(fault, { values, returned, fired });
}

function operateThroughDecoder(
  fault: DecoderFault,
  values: readonly Bit[],
  address: number,
  operation: Operation,
): Outcome {
  const reached = fault.reaches[address];
  if (operation.kind === 'w') {
    return { values: values.map((value, cell) => (reached.includes(cell) ? operation.value : value)), fired: [] };
  }
  const bits = reached.map((cell) => values[cell]);
  const combined = fault.wired === 'and' ? Math.min(...bits) : Math.max(...bits);
  return { values, returned: bits.length === 0 ? fault.floating : (combined as Bit), fired: [] };
}

/** Lets the memory sit through a pause. */
export function wait(fault: Fault, values: readonly Bit[]): Outcome {
  const part = firstHolding(fault, 'pause', values);
  if (!part) return { values, fired: [] };
  return settle(fault, { values: values.with(VICTIM, part.primitive.faulty), fired: [part.primitive] });
}

/** The state of the cells just after power-up, or after a load that fires nothing. */
export function powerUp(fault: Fault, values: readonly Bit[]): Outcome {
  return settle(fault, { values: fault.kind === 'stuck-at' ? [fault.value] : values, fired: [] });
}

/**
 * Fires the first state primitive whose condition holds, once. Operations on cells outside the fault never get here,
 * which matters only if two state primitives undo each other.
 */
function settle(fault: Fault, outcome: Outcome): Outcome {
  const primitive = firstHolding(fault, 'state', outcome.values)?.primitive;
  if (!primitive) return outcome;
  return { ...outcome, values: outcome.values.with(VICTIM, primitive.faulty), fired: [...outcome.fired, primitive] };
}

function firstHolding(fault: Fault, trigger: 'state' | 'pause', values: readonly Bit[]): Part | undefined {
  if (fault.kind !== 'primitives') return undefined;
  return fault.parts.find((part) => part.primitive.trigger === trigger && othersHold(part, values));
}

/** Whether every cell without operations holds its stated value. */
function othersHold({ primitive, cells }: Part, values: readonly Bit[]): boolean {
  return primitive.conditions.every(
    ({ stored, operations }, at) => operations.length > 0 || values[cells[at]] === stored,
  );
}

/** Whether the latest accesses are the first `count` operations of a primitive, starting from its stored value. */
function endsWith(accesses: readonly Access[], primitive: Primitive, count = operationsOf(primitive).length): boolean {
  const { stored, operations } = primitive.conditions[primitive.active];
  const first = accesses.length - count;
  if (first < 0 || accesses[first].held !== stored) return false;
  for (let index = 0; index < count; index++) {
    const { operation, held } = accesses[first + index];
    const value = operation.kind === 'r' ? held : operation.value;
    if (operation.kind !== operations[index].kind || value !== operations[index].value) return false;
  }
  return true;
}

/** The latest of a cell's accesses, cut down to those that could still be the start of a sensitising sequence. */
export function stillRelevant(fault: Fault, cell: number, accesses: readonly Access[]): readonly Access[] {
  let longest = 0;
  for (const { primitive, cells } of fault.kind === 'primitives' ? fault.parts : []) {
    if (cells[primitive.active] !== cell) continue;
    for (let count = operationsOf(primitive).length - 1; count > longest; count--) {
      if (endsWith(accesses, primitive, count)) longest = count;
    }
  }
  return accesses.slice(accesses.length - longest);
}

/** Equal for two histories exactly when no primitive can tell them apart. */
export function historyKey(accesses: readonly Access[]): string {
  return accesses.map(({ operation, held }) => held + (operation.kind === 'r' ? 'r' : `w${operation.value}`)).join('');
}
