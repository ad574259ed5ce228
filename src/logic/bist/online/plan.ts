import { grouped } from '../../../base/lists.js';
import type { Schedule, Unit, UnitType } from './schedule.js';

/** What may not grow where the idle cycles are too few: `area` adds a cycle, and `delay` adds units. */
export type Constraint = 'area' | 'delay';

/** Each unit is checked once in a pass, or in every cycle in which it or a partner is idle. */
export const CHECK_RATES = ['once', 'all'] as const;

export type CheckRate = (typeof CHECK_RATES)[number];

/** Two units of one type get the same operands, and their results are compared. */
export interface Comparison {
  readonly cycle: number;
  /** The second is idle. */
  readonly units: readonly [string, string];
  /** The first unit is busy and lends its operands, or is idle too and both get random ones. */
  readonly operands: 'borrowed' | 'random';
}

/** A lone unit that an LFSR feeds, and a MISR watches, in one of its idle cycles. */
export interface Wrapper {
  readonly unit: string;
  readonly cycle: number;
}

export interface Plan {
  readonly cycles: number;
  readonly comparisons: readonly Comparison[];
  readonly wrappers: readonly Wrapper[];
  readonly added: readonly Unit[];
  /** Of the units and the wrappers alone. */
  readonly area: { readonly before: number; readonly after: number };
}

/** Plans a check of every unit in every pass. Ties go to the unit that is listed first. */
export function planChecks(schedule: Schedule, constraint: Constraint, rate: CheckRate = 'once'): Plan {
  const cycles = Array.from({ length: schedule.cycles }, (_, at) => at + 1);
  const comparisons: Comparison[] = [];
  const wrappers: Wrapper[] = [];
  const added: Unit[] = [];
  let before = 0;
  let growth = 0;
  let length = schedule.cycles;
  for (const type of new Set(schedule.units.map((unit) => unit.type))) {
    const { area, wrapperArea = Number.POSITIVE_INFINITY } = schedule.types.get(type) as UnitType;
    const units = schedule.units.filter((unit) => unit.type === type);
    const addUnit = () => {
      const unit = { name: nextName(units, [...schedule.units, ...added]), type, busy: [] };
      units.push(unit);
      added.push(unit);
      growth += area;
    };
    before += area * units.length;
    if (units.length === 1) {
      const cycle = cycles.find((each) => !units[0].busy.includes(each));
      if (cycle !== undefined && wrapperArea <= area) {
        wrappers.push({ unit: units[0].name, cycle });
        growth += wrapperArea;
        continue;
      }
      addUnit();
    }
    let pairing = paired(units, cycles);
    if (pairing.unchecked > 0 && constraint === 'area') {
      length = schedule.cycles + 1;
      pairing = paired(units, [...cycles, length]);
    }
    // One round may not do: a new unit can be spent on a partner that had a check before.
    while (pairing.unchecked > 0) {
      for (let count = Math.ceil(pairing.unchecked / schedule.cycles); count > 0; count--) addUnit();
      pairing = paired(units, cycles);
    }
    comparisons.push(...pairing.comparisons);
    if (rate === 'all')
      comparisons.push(...cycles.flatMap((cycle) => furtherChecks(units, cycle, pairing.comparisons)));
  }
  comparisons.sort((a, b) => a.cycle - b.cycle);
  const rounded = (sum: number) => Number(sum.toPrecision(15));
  const area = { before: rounded(before), after: rounded(before + growth) };
  return { cycles: length, comparisons, wrappers, added, area };
}

/** Gives work to the units of one type that the planned checks leave idle in a cycle. */
function furtherChecks(units: readonly Unit[], cycle: number, planned: readonly Comparison[]): Comparison[] {
  const compared = new Set(planned.flatMap((each) => (each.cycle === cycle ? each.units : [])));
  const isLeft = ({ name }: Unit) => !compared.has(name);
  const busy = units.filter((unit) => unit.busy.includes(cycle));
  const idle = units.filter((unit) => !busy.includes(unit) && isLeft(unit));
  const lenders = busy.filter(isLeft);
  if (busy.length > 0)
    return idle.map(({ name }, at) => ({ cycle, units: [(lenders[at] ?? busy[0]).name, name], operands: 'borrowed' }));
  const first = units.find((unit) => !isLeft(unit)) ?? idle[0];
  return idle
    .filter((unit) => unit !== first)
    .map(({ name }) => ({ cycle, units: [first.name, name], operands: 'random' }));
}

/** The comparisons of each pair of units, which share one comparator. */
export function byComparator(comparisons: readonly Comparison[]): Comparison[][] {
  return [...grouped(comparisons, ({ units }) => units.toSorted().join()).values()];
}

/** A3 after A1 and A2. */
function nextName(siblings: readonly Unit[], all: readonly Unit[]): string {
  const stem = siblings[0].name.replace(/\d+$/, '');
  let number = siblings.length + 1;
  while (all.some(({ name }) => name === stem + number)) number++;
  return stem + number;
}

/** Pairs two or more units of one type, cycle by cycle. */
function paired(units: readonly Unit[], cycles: readonly number[]): { comparisons: Comparison[]; unchecked: number } {
  const comparisons: Comparison[] = [];
  const checked = new Set<Unit>();
  const isChecked = (unit: Unit) => checked.has(unit);
  const unchecked = (some: readonly Unit[]) => some.filter((unit) => !checked.has(unit));
  for (const cycle of cycles) {
    if (checked.size === units.length) break;
    const busy = units.filter((unit) => unit.busy.includes(cycle));
    const idle = units.filter((unit) => !busy.includes(unit));
    const compare = (first: Unit, second: Unit) => {
      comparisons.push({ cycle, units: [first.name, second.name], operands: busy.length > 0 ? 'borrowed' : 'random' });
      checked.add(first).add(second);
    };
    const partners = [...unchecked(idle), ...idle.filter(isChecked)];
    for (const [at, unit] of unchecked(busy).slice(0, partners.length).entries()) compare(unit, partners[at]);
    const rest = unchecked(idle);
    if (busy.length > 0) {
      for (const unit of rest) compare(busy[0], unit);
      continue;
    }
    for (let at = 0; at < rest.length; at += 2) {
      if (at + 1 < rest.length) compare(rest[at], rest[at + 1]);
      else compare(units.find(isChecked) as Unit, rest[at]);
    }
  }
  return { comparisons, unchecked: units.length - checked.size };
}
