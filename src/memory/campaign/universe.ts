import { permutations } from '../../base/lists.js';
import { binomial } from '../../base/statistics.js';
import type { Background } from '../../sequences/array-shape.js';
import { lineFaults } from '../../sequences/line-faults.js';
import type { Cell, Memory } from '../array/geometry.js';
import { type CellFault, decoderLines, type InjectedFault } from '../array/injected.js';
import { patternFaults } from '../faults/pattern-sensitive.js';
import type { TestPlan } from '../plan/test-plan.js';
import { distinctEntries, type FaultListEntry } from './fault-list.js';

/** A fault on a site, which is a set of cells: `positions[n]` is the index in the site of the fault's cell n. */
export interface Variant {
  readonly fault: CellFault;
  readonly positions: readonly number[];
}

/** Faults of a few cells: every variant on every site. */
export interface SiteGroup {
  readonly family: string;
  readonly cells: number;
  readonly variants: readonly Variant[];
  /** Sites are any cells, any words, or physical neighbourhoods with the base first. */
  readonly sites: 'cells' | 'words' | 'local';
}

/** Faults that must be simulated on whole words, by number. */
export interface ListGroup {
  readonly family: string;
  readonly count: number;
  readonly faultAt: (index: number) => InjectedFault;
}

export type Group = SiteGroup | ListGroup;

export function isSolid(data: Background): boolean {
  return data.isUniform && data.word(0) === 0n;
}

/** Everything that decides what is written: the test's patterns and the runs' backgrounds. */
export function allData({ program, runs }: TestPlan): Background[] {
  return [...program.patterns, ...new Set(runs.map(({ background }) => background))];
}

/** Whether every word meets the same operations with the same data, and no signature can alias by its address. */
export function isAlikeEverywhere(plan: TestPlan): boolean {
  return 'elements' in plan.program && !plan.checking?.sisr && allData(plan).every(({ isUniform }) => isUniform);
}

/** Sorts a fault list into groups. Repeats count once. */
export function groupsOf(entries: readonly FaultListEntry[], plan: TestPlan): Group[] {
  // One bit of each word stands for all of a decoder fault only if all bits carry the same data.
  return groupsOn(entries, plan.memory, plan.memory.bits > 1 && !allData(plan).every(isSolid));
}

export function groupsOn(entries: readonly FaultListEntry[], memory: Memory, bitsDiffer: boolean): Group[] {
  const groups: Group[] = [];
  const byShape = new Map<string, Variant[]>();
  const orders: number[][][] = [];
  for (const entry of distinctEntries(entries)) {
    if (entry.kind === 'patterns') groups.push(patternGroup(entry));
    else if (!('family' in entry)) groups.push(arrayGroup(entry, memory));
    else if (entry.kind === 'stuck-open')
      groups.push(perCell(entry.family, memory, (cell) => ({ kind: 'cells', fault: entry, cells: [cell] })));
    else if (entry.kind === 'decoder' && bitsDiffer) groups.push(perWordPair(entry, memory));
    else {
      const { family, cells } = entry;
      const variants = byShape.get(`${family}/${cells}`) ?? [];
      if (variants.length === 0)
        groups.push({ family, cells, variants, sites: entry.kind === 'decoder' ? 'words' : 'cells' });
      byShape.set(`${family}/${cells}`, variants);
      orders[cells] ??= permutations(Array.from({ length: cells }, (_, at) => at));
      for (const positions of orders[cells]) variants.push({ fault: entry, positions });
    }
  }
  return groups;
}

/** The neighbours of a pattern fault are interchangeable, so only the base's position matters. */
function patternGroup({ name, model, cells, isLocal }: FaultListEntry & { kind: 'patterns' }): SiteGroup {
  const site = Array.from({ length: cells }, (_, at) => at);
  const arrangements = (isLocal ? [0] : site).map((base) => [base, ...site.toSpliced(base, 1)]);
  const variants = patternFaults(model, cells).flatMap((fault) =>
    arrangements.map((positions) => ({ fault, positions })),
  );
  return { family: name, cells, variants, sites: isLocal ? 'local' : 'cells' };
}

function perCell(family: string, { words, bits }: Memory, at: (cell: Cell) => InjectedFault): ListGroup {
  return {
    family,
    count: words * bits,
    faultAt: (index) => at({ address: Math.floor(index / bits), bit: index % bits }),
  };
}

function perWordPair(fault: CellFault, { words }: Memory): ListGroup {
  const faultAt = (index: number): InjectedFault => {
    const x = index % words;
    const addresses = [x, (x + 1 + (Math.floor(index / words) % (words - 1))) % words].slice(0, fault.cells);
    return { kind: 'cells', fault, cells: addresses.map((address) => ({ address, bit: 0 })) };
  };
  return { family: fault.family, count: fault.cells === 1 ? words : words * (words - 1), faultAt };
}

function arrayGroup(entry: Exclude<FaultListEntry, CellFault | { kind: 'patterns' }>, memory: Memory): ListGroup {
  if (entry.kind === 'hammer')
    return perCell(entry.name, memory, (cell) => ({ kind: 'hammer', cell, threshold: entry.threshold }));
  const faults: InjectedFault[] = [];
  if (entry.kind === 'decoder-opens') {
    for (const decoder of ['row', 'column'] as const) {
      const lines = decoderLines(memory, decoder);
      for (let line = 0; line < lines; line++) {
        for (let bit = 0; 2 ** bit < lines; bit++)
          if ((line ^ (1 << bit)) < lines) faults.push({ kind: 'decoder-open', decoder, line, bit });
      }
    }
  } else {
    const [kind, lines] =
      entry.kind === 'data-lines'
        ? (['data-line', memory.bits] as const)
        : (['address-line', memory.addressBits] as const);
    for (const fault of lineFaults(lines)) faults.push({ kind, fault });
  }
  return { family: entry.name, count: faults.length, faultAt: (index) => faults[index] };
}

/** Sites with every cell in a word of its own, and sites in which some share a word. */
export function siteCounts({ cells, sites }: SiteGroup, { words, bits }: Memory): [between: bigint, inside: bigint] {
  const between = binomial(words, cells) * (sites === 'words' ? 1n : BigInt(bits) ** BigInt(cells));
  return [between, sites === 'words' ? 0n : binomial(words * bits, cells) - between];
}
