import { addTo } from '../../base/lists.js';
import { binomial } from '../../base/statistics.js';
import type { Memory } from '../array/geometry.js';
import { operationsOf } from '../faults/primitive.js';
import type { TestPlan } from '../plan/test-plan.js';
import type { Site } from './sites.js';
import { allData, isAlikeEverywhere, isSolid, type SiteGroup } from './universe.js';

/** Whether a fault of the group has several operations, and so can tell the first and last address from the rest. */
export function isDynamic({ variants }: SiteGroup): boolean {
  return variants.some(
    ({ fault }) =>
      fault.kind === 'primitives' && fault.parts.some(({ primitive }) => operationsOf(primitive).length > 1),
  );
}

/**
 * Cells that a test cannot tell apart. Words in one zone follow each other in every run, and bits in one class always
 * carry the same data. A few sites then stand for all, which gives exact counts for a memory of any size. At worst each
 * word and bit is alone, and this is plain enumeration.
 */
export interface Classes {
  readonly zones: number;
  readonly zoneSize: (zone: number) => number;
  readonly addressIn: (zone: number, index: number) => number;
  readonly bitClasses: readonly (readonly number[])[];
}

/** Each word and each bit alone. */
export function singleCells({ sites }: SiteGroup, { words, bits }: Memory): Classes {
  const bitClasses = Array.from({ length: sites === 'words' ? 1 : bits }, (_, bit) => [bit]);
  return { zones: words, zoneSize: () => 1, addressIn: (zone) => zone, bitClasses };
}

export function classesOf(group: SiteGroup, plan: TestPlan): Classes {
  const { memory, runs } = plan;
  const { words } = memory;
  const data = allData(plan);
  const [{ base }] = runs;
  // A race is decided by address and bit, so there a site must stand only for those whose cells lie in the same order.
  const races = group.variants.some(({ fault }) => fault.kind === 'graph' && (fault.waves > 1 || memory.bits > 1));
  // The addresses of four wrong cells can cancel in an adaptive signature.
  const mayAlias = plan.checking !== undefined && plan.checking.checker !== 'every-read' && group.cells > 3;
  if (
    mayAlias ||
    !isAlikeEverywhere(plan) ||
    runs.some((run) => run.base !== base) ||
    (races && base.name !== 'counter')
  )
    return singleCells(group, memory);
  const byData = new Map<string, number[]>();
  for (const [bit] of singleCells(group, memory).bitClasses) {
    const key = races && !data.every(isSolid) ? String(bit) : data.map((each) => each.bit(0, bit)).join('');
    addTo(byData, key, bit);
  }
  const offsets = isDynamic(group) ? [words - 1, 0, 1] : [0];
  const cuts = [
    ...new Set([0, words, ...runs.flatMap(({ start }) => offsets.map((offset) => (start + offset) % words))]),
  ].sort((a, b) => a - b);
  return {
    zones: cuts.length - 1,
    zoneSize: (zone) => cuts[zone + 1] - cuts[zone],
    addressIn: (zone, index) => base.at(cuts[zone] + index),
    bitClasses: [...byData.values()],
  };
}

/** How many sites `eachSite` visits. */
export function representativeCount({ zones, zoneSize, bitClasses }: Classes, cells: number): number {
  if (zones > 1000) return Number(binomial(zones * bitClasses.length, cells));
  // Polynomials in which the coefficient of x^n counts the ways to take n cells.
  const times = (a: readonly number[], b: readonly number[]) =>
    Array.from({ length: cells + 1 }, (_, n) => a.reduce((sum, each, at) => sum + each * (b[n - at] ?? 0), 0));
  const word = bitClasses
    .reduce<number[]>((ways, { length }) => times(ways, new Array(Math.min(length, cells) + 1).fill(1)), [1])
    .with(0, 0);
  let ways = [1];
  for (let zone = 0; zone < zones; zone++) {
    let upTo = [1];
    for (let count = Math.min(zoneSize(zone), cells); count > 0; count--) upTo = times(upTo, word).with(0, 1);
    ways = times(ways, upTo);
  }
  return ways[cells];
}

/** Visits one site of each kind, with how many it stands for. Part `part` of `parts` takes a share of them. */
export function eachSite(
  classes: Classes,
  site: Site,
  part: number,
  parts: number,
  visit: (weight: bigint) => void,
): void {
  const { zones, zoneSize, addressIn, bitClasses } = classes;
  const cells = site.bits.length;
  const oneMore = (weight: bigint, size: number, used: number) =>
    size === 1 ? weight : (weight * BigInt(size - used)) / BigInt(used + 1);
  let branch = 0;
  /** Takes a further word from `firstZone`, of which `firstUsed` are taken, or from a later zone. */
  const nextWord = (filled: number, firstZone: number, firstUsed: number, weight: bigint) => {
    for (let zone = firstZone, used = firstUsed; zone < zones; zone++, used = 0) {
      if (used < zoneSize(zone)) nextBit(filled, zone, used, 0, 0, oneMore(weight, zoneSize(zone), used));
    }
  };
  /** Takes a further bit of the current word, in the same way. */
  const nextBit = (
    filled: number,
    zone: number,
    word: number,
    firstClass: number,
    firstUsed: number,
    weight: bigint,
  ) => {
    const address = addressIn(zone, word);
    for (let kind = firstClass, used = firstUsed; kind < bitClasses.length; kind++, used = 0) {
      if (used === bitClasses[kind].length || (filled === 0 && branch++ % parts !== part)) continue;
      const ways = oneMore(weight, bitClasses[kind].length, used);
      site.addresses[filled] = address;
      site.bits[filled] = bitClasses[kind][used];
      if (filled + 1 === cells) visit(ways);
      else {
        nextBit(filled + 1, zone, word, kind, used + 1, ways);
        nextWord(filled + 1, zone, word + 1, ways);
      }
    }
  };
  nextWord(0, 0, 0, 1n);
}
