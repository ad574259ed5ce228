import { formatOperation } from '../march/format.js';
import type { Bit, Operation } from '../march/test.js';

/** What one cell of a primitive must hold and then undergo: `0w1` is a stored 0 and a write of 1. */
export interface Condition {
  readonly stored: Bit;
  readonly operations: readonly Operation[];
  /** The cell sits through a pause, written `T`. */
  readonly pauses?: boolean;
}

/** A fault primitive `<Sa;Sv/F/R>`. */
export interface Primitive {
  /** The canonical spelling. */
  readonly name: string;
  /** One per cell, as written: the aggressors, then the victim. At most one has operations. */
  readonly conditions: readonly Condition[];
  readonly trigger: 'operation' | 'state' | 'pause';
  /** The index in `conditions` of the cell with operations; the victim's where none has any. */
  readonly active: number;
  /** F: what the victim holds afterwards. */
  readonly faulty: Bit;
  /** R: what the last operation returns, if it reads the victim. */
  readonly returned: Bit | undefined;
}

export function holding(stored: Bit): Condition {
  return { stored, operations: [] };
}

export function writing(stored: Bit, value: Bit): Condition {
  return { stored, operations: [{ kind: 'w', value }] };
}

export function makePrimitive(conditions: readonly Condition[], faulty: Bit, returned?: Bit): Primitive {
  const operated = conditions.findIndex(({ operations }) => operations.length > 0);
  const idleTrigger = conditions.some(({ pauses }) => pauses) ? 'pause' : 'state';
  const cells = conditions.map(
    ({ stored, operations, pauses }) => stored + operations.map(formatOperation).join('') + (pauses ? 'T' : ''),
  );
  return {
    name: `<${cells.join(';')}/${faulty}/${returned ?? '-'}>`,
    conditions,
    trigger: operated < 0 ? idleTrigger : 'operation',
    active: operated < 0 ? conditions.length - 1 : operated,
    faulty,
    returned,
  };
}

export function victimOf({ conditions }: Primitive): Condition {
  return conditions[conditions.length - 1];
}

export function aggressorCount({ conditions }: Primitive): number {
  return conditions.length - 1;
}

/** The operations that sensitise a primitive, on whichever cell takes them. */
export function operationsOf({ conditions, active }: Primitive): readonly Operation[] {
  return conditions[active].operations;
}

/** What a good cell holds at the end of a condition. */
export function goodValue({ stored, operations }: Condition): Bit {
  return operations.at(-1)?.value ?? stored;
}

export function corruptsVictim(primitive: Primitive): boolean {
  return primitive.faulty !== goodValue(victimOf(primitive));
}

export function readsWrongly(primitive: Primitive): boolean {
  return primitive.returned !== undefined && primitive.returned !== goodValue(victimOf(primitive));
}

/** A family's name on one cell, and with an aggressor. */
const FAMILIES = {
  state: ['SF', 'CFst'],
  transition: ['TF', 'CFtr'],
  writeDestructive: ['WDF', 'CFwd'],
  readDestructive: ['RDF', 'CFrd'],
  deceptiveRead: ['DRDF', 'CFdrd'],
  incorrectRead: ['IRF', 'CFir'],
  disturb: ['', 'CFds'],
  retention: ['DRF', 'DRF'],
};

function effectOf(primitive: Primitive): keyof typeof FAMILIES {
  if (primitive.trigger === 'state') return 'state';
  if (primitive.trigger === 'pause') return 'retention';
  const { stored, operations } = victimOf(primitive);
  const last = operations.at(-1);
  if (!last) return 'disturb';
  if (last.kind === 'w') return last.value === (operations.at(-2)?.value ?? stored) ? 'writeDestructive' : 'transition';
  if (!corruptsVictim(primitive)) return 'incorrectRead';
  return readsWrongly(primitive) ? 'readDestructive' : 'deceptiveRead';
}

/** The family is named after the last operation, with a `d` in front where there are several. */
export function familyOf(primitive: Primitive): string {
  const name = FAMILIES[effectOf(primitive)][Math.min(aggressorCount(primitive), 1)];
  return operationsOf(primitive).length > 1 ? `d${name}` : name;
}
