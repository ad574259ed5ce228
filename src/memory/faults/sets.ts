import { nameKey, suggestion } from '../../base/names.js';
import { linkedCouplingFaults } from './arcs.js';
import {
  decoderFaults,
  idempotentCouplingFaults,
  inversionCouplingFaults,
  linkedFaults,
  primitivesWith,
  retentionFaults,
  stuckAtFaults,
  stuckOpenFaults,
  unlinkedFaults,
} from './families.js';
import type { Fault } from './fault.js';

/** A name that stands for several faults. */
export interface NamedFaults {
  readonly name: string;
  readonly kind: 'set' | 'family';
  readonly description: string;
  readonly faults: () => readonly Fault[];
}

function once(build: () => readonly Fault[]): () => readonly Fault[] {
  let faults: readonly Fault[] | undefined;
  return () => {
    faults ??= Object.freeze(build());
    return faults;
  };
}

function only(family: string, faults: () => readonly Fault[]): () => readonly Fault[] {
  return () => faults().filter((fault) => fault.family === family);
}

const staticPrimitives = () => [...primitivesWith(0), ...primitivesWith(1)];
const staticFaults = once(() => unlinkedFaults(staticPrimitives()));
const dynamicFaults = once(() => unlinkedFaults(primitivesWith(2)));
const dynamic3Faults = once(() => unlinkedFaults(primitivesWith(3)));
const linkedStatic = once(() => linkedFaults(staticPrimitives()));
const linkedDynamic = once(() => linkedFaults([...staticPrimitives(), ...primitivesWith(2)]));
const classicFaults = once(() => ['SAF', 'TF', 'AF', 'CFin', 'CFid', 'CFst'].flatMap((name) => findFaults(name) ?? []));

/** The families that have a two-operation twin, whose name starts with `d`. */
const OPERATION_FAMILIES = [
  ['TF', 'transition: a write fails to change the cell'],
  ['WDF', 'write destructive: writing the value that the cell holds flips it'],
  ['RDF', 'read destructive: a read flips the cell and returns the wrong value'],
  ['DRDF', 'deceptive read destructive: a read returns the right value, then flips the cell'],
  ['IRF', 'incorrect read: a read returns the wrong value and leaves the cell alone'],
  ['CFds', 'disturb coupling: an operation on the aggressor flips the victim'],
  ['CFtr', 'TF while the aggressor holds a given value'],
  ['CFwd', 'WDF while the aggressor holds a given value'],
  ['CFrd', 'RDF while the aggressor holds a given value'],
  ['CFdrd', 'DRDF while the aggressor holds a given value'],
  ['CFir', 'IRF while the aggressor holds a given value'],
];

type Row = readonly [name: string, description: string, faults: () => readonly Fault[]];

const SETS: readonly Row[] = [
  ['classic', 'the textbook faults: SAF, TF, AF, CFin, CFid and CFst', classicFaults],
  ['static', 'every primitive with at most one operation', staticFaults],
  ['dynamic', 'every primitive with two back-to-back operations', dynamicFaults],
  ['dynamic3', 'every primitive with three back-to-back operations', dynamic3Faults],
  ['linked', 'pairs of static primitives in which the second undoes the first', linkedStatic],
  ['linked-dynamic', 'the same pairs, from static and dynamic primitives', linkedDynamic],
  ['linked-coupling', 'two aggressors whose transitions force or invert one victim', once(linkedCouplingFaults)],
];

const FAMILIES: readonly Row[] = [
  ['SAF', 'stuck-at: the cell is constant', stuckAtFaults],
  ['AF', 'address decoder: an address reaches no cell, the wrong cell or two cells', decoderFaults],
  ['CFin', "inversion coupling: the aggressor's transition inverts the victim", inversionCouplingFaults],
  ['CFid', "idempotent coupling: the aggressor's transition forces the victim", idempotentCouplingFaults],
  ['DRF', 'data retention: the cell loses its value during a pause', retentionFaults],
  ['SOF', "stuck-open: a read returns what the memory's previous read returned", stuckOpenFaults],
  ['SF', 'state: the cell cannot hold one value', only('SF', staticFaults)],
  ['CFst', 'SF while the aggressor holds a given value', only('CFst', staticFaults)],
  ...OPERATION_FAMILIES.map(([name, description]): Row => [name, description, only(name, staticFaults)]),
  ...OPERATION_FAMILIES.map(
    ([name]): Row => [`d${name}`, `${name} on the second of two operations`, only(`d${name}`, dynamicFaults)],
  ),
  ['LF1', 'the linked faults on one cell', only('LF1', linkedStatic)],
  ['LF2', 'the linked faults on two cells', only('LF2', linkedStatic)],
  ['LF3', 'the linked faults on three cells', only('LF3', linkedStatic)],
];

export const NAMED_FAULTS: readonly NamedFaults[] = [
  ...SETS.map(([name, description, faults]) => ({ name, kind: 'set' as const, description, faults })),
  ...FAMILIES.map(([name, description, faults]) => ({ name, kind: 'family' as const, description, faults })),
];

/** What is graded when the user names no faults. */
export const DEFAULT_SETS: readonly string[] = ['classic', 'static', 'dynamic', 'linked'];

/** The faults that are no primitives, and so go by a name of their own. */
const specialFaults = once(() => [...stuckAtFaults(), ...decoderFaults()]);

/**
 * The faults of a set or family, or one such as `SA0`. Letter case matters only between `DRDF` and `dRDF`: a name that
 * is exactly neither, such as `drdf`, means the static one.
 */
export function findFaults(name: string): readonly Fault[] | undefined {
  const key = nameKey(name);
  const named =
    NAMED_FAULTS.find((entry) => entry.name === name) ?? NAMED_FAULTS.find((entry) => nameKey(entry.name) === key);
  if (named) return named.faults();
  const special = specialFaults().find((fault) => nameKey(fault.name) === key);
  return special && [special];
}

export function nearestFaults(name: string): string {
  const names = [...NAMED_FAULTS, ...specialFaults()].map((entry) => entry.name);
  return suggestion(name, names, nameKey);
}
