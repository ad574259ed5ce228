import { addTo } from '../../base/lists.js';
import { Random } from '../../base/random.js';
import type { Cell } from '../array/geometry.js';
import { addressAfter } from '../plan/runs.js';
import type { TestPlan } from '../plan/test-plan.js';
import type { Range } from './causes.js';

/** Cells that the test treats alike, as seen from one victim. `samples` stand for them all. */
export interface Class {
  readonly key: string;
  readonly samples: Cell[];
  bits: readonly number[];
}

/** Addresses between the victim and the ends of the orders. */
export interface Region {
  readonly from: number;
  readonly to: number;
  readonly classes: readonly Class[];
}

/** A longer region is sampled, unless all its words are known to be alike. */
const MAX_PROBES = 256;

/**
 * Sorts the other cells of a memory into the classes that a test can tell apart: by whether a cell is visited before or
 * after the victim, shares its word or lies at an end of an order, and by its data. One aggressor is tried per class.
 */
export class Regions {
  private readonly plan: TestPlan;
  private readonly orders;
  private readonly data;
  private readonly ends: readonly number[];
  private readonly isUniform: boolean;
  private readonly isPlain: boolean;
  private readonly groups = new Map<number, Map<string, number[]>>();

  constructor(plan: TestPlan) {
    const { program, runs, memory } = plan;
    this.plan = plan;
    this.orders = [...new Map(runs.map(({ base, start, order }) => [`${base.name} ${start}`, order])).values()];
    this.data = [...new Set([...program.patterns, ...runs.map(({ background }) => background)])];
    this.ends = this.orders.flatMap((order) => [order.at(0), order.at(memory.words - 1)]);
    this.isUniform = this.data.every(({ isUniform }) => isUniform);
    this.isPlain = this.isUniform && 'elements' in program && runs.every(({ base }) => base.name === 'counter');
  }

  /** What the test does to a cell, and to the words that are read just before it. */
  situationOf({ address, bit }: Cell, isWord: boolean): string {
    const { program } = this.plan;
    if ('walk' in program || (isWord && !this.isUniform)) return `${address}.${bit}`;
    const beside = this.orders.flatMap((order) => [-1, 1].map((by) => addressAfter(order, address, by)));
    const words = this.isUniform ? [address] : [address, ...beside, ...this.ends];
    return `${this.ends.map((end) => Number(end === address))} ${words.map((each) => this.dataAt(each, bit))}`;
  }

  /** With `isWord` the classes are of whole words. `samples` is how many words each class needs. */
  around(victim: Cell, isWord: boolean, samples: number): Region[] {
    const { words } = this.plan.memory;
    const cuts = [...new Set([0, words, ...[victim.address, ...this.ends].flatMap((at) => [at, at + 1])])];
    cuts.sort((a, b) => a - b);
    return cuts.slice(1).map((end, index) => {
      const classes = new Map<string, Class>();
      for (const address of this.probes(cuts[index], end - 1, victim.address)) {
        const position = `${index} ${this.positionOf(address, victim.address)}`;
        for (const [data, all] of isWord ? this.wordGroup(address) : this.bitGroups(address)) {
          const bits = address === victim.address ? all.filter((bit) => !isWord && bit !== victim.bit) : all;
          if (bits.length === 0) continue;
          const key = `${position} ${data}`;
          const found = classes.get(key) ?? { key, samples: [], bits };
          classes.set(key, found);
          if (!this.isUniform) found.bits = [...new Set([...found.bits, ...bits])];
          if (found.samples.length < samples ** 2)
            for (const bit of bits.slice(0, samples)) found.samples.push({ address, bit });
        }
      }
      return { from: cuts[index], to: end - 1, classes: [...classes.values()] };
    });
  }

  private probes(from: number, to: number, victim: number): number[] {
    const count = this.isPlain ? 4 : MAX_PROBES;
    if (this.isPlain || to - from < count)
      return Array.from({ length: Math.min(count, to - from + 1) }, (_, at) => from + at);
    const { memory } = this.plan;
    const { row, column } = memory.locate(victim, 0);
    const near = [-2, -1, 1, 2].flatMap((by) => [memory.cellAt(row + by, column), memory.cellAt(row, column + by)]);
    const random = new Random(from, to);
    return [
      ...new Set([
        ...near.flatMap((cell) => (cell && cell.address >= from && cell.address <= to ? [cell.address] : [])),
        ...Array.from({ length: count }, () => from + random.below(to - from + 1)),
      ]),
    ];
  }

  private positionOf(address: number, victim: number): string {
    if ('walk' in this.plan.program) return String(address);
    return this.orders.map((order) => Math.sign(order.stepOf(address) - order.stepOf(victim))).join('');
  }

  private dataAt(address: number, bit: number): string {
    return this.data.map((each) => each.bit(address, bit)).join('');
  }

  private wordGroup(address: number): [string, number[]][] {
    return [[this.isUniform ? '' : this.data.map((each) => each.word(address)).join(), [0]]];
  }

  /** A word's bits, grouped by the data that they get. */
  private bitGroups(address: number): Map<string, number[]> {
    const key = this.isUniform ? 0 : address;
    const groups = this.groups.get(key) ?? new Map<string, number[]>();
    if (groups.size > 0) return groups;
    for (let bit = 0; bit < this.plan.memory.bits; bit++) addTo(groups, this.dataAt(address, bit), bit);
    this.groups.set(key, groups);
    return groups;
  }

  /** The regions that hold a fitting class, with neighbours joined. */
  ranges(regions: readonly Region[], fitting: ReadonlySet<string>, victim: number): Range[] {
    const ranges: Range[] = [];
    for (const { from, to, classes } of regions) {
      const fit = classes.filter(({ key }) => fitting.has(key));
      if (fit.length === 0) continue;
      const isShared = fit.length === 1 && this.isUniform;
      const bits = isShared ? fit[0].bits : [...new Set(fit.flatMap((each) => each.bits))].sort((a, b) => a - b);
      const isWhole = classes.every((each) => fitting.has(each.key) || !each.bits.some((bit) => bits.includes(bit)));
      const side = to < victim ? 'below' : from > victim ? 'above' : 'same-word';
      const last = ranges.at(-1);
      const isAlike =
        last?.side === side && last.isWhole === isWhole && (last.bits === bits || `${last.bits}` === `${bits}`);
      if (isAlike && last.to + 1 === from) ranges[ranges.length - 1] = { ...last, to };
      else ranges.push({ from, to, side, bits, isWhole });
    }
    return ranges;
  }
}
