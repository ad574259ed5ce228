import { bitOf } from '../../../sequences/binary.js';
import { type LineFault, linesOf, received } from '../../../sequences/line-faults.js';

/** Faulty address lines, as the addresses that they make one word. */
export class Aliasing {
  readonly faults: readonly LineFault[];
  readonly bits: readonly number[];
  /** By the values of those bits: how far away each address of the same word lies, from the lowest up. */
  private readonly distances: readonly (readonly number[])[];

  constructor(faults: readonly LineFault[]) {
    this.faults = faults;
    this.bits = [...new Set(faults.flatMap(linesOf))].sort((a, b) => a - b);
    const offsets = Array.from({ length: 2 ** this.bits.length }, (_, values) =>
      this.bits.reduce((sum, bit, at) => sum + ((values >> at) & 1) * 2 ** bit, 0),
    );
    const words = offsets.map((offset) => faults.reduce((each, fault) => received(fault, each), BigInt(offset)));
    this.distances = offsets.map((offset, at) =>
      offsets.flatMap((other, place) => (words[place] === words[at] ? [other - offset] : [])),
    );
  }

  /** The distances to all addresses of this address's word, in rising order. One of them is 0. */
  distancesFrom(address: number): readonly number[] {
    let values = 0;
    for (let at = 0; at < this.bits.length; at++) values |= bitOf(address, this.bits[at]) << at;
    return this.distances[values];
  }

  /** The lowest address of the same word. */
  firstOf(address: number): number {
    return address + this.distancesFrom(address)[0];
  }
}

/**
 * Each way for just these lines to be faulty, with bridges before stuck lines. A line that is stuck at 1, or that
 * another line overrides, joins the same addresses as one that is stuck at 0.
 */
export function faultsOn(lines: readonly number[]): LineFault[][] {
  if (lines.length === 0) return [[]];
  const [first, ...others] = lines;
  const bridged = others.flatMap((second) =>
    (['and', 'or'] as const).flatMap((kind) =>
      faultsOn(others.filter((line) => line !== second)).map((rest): LineFault[] => [{ kind, first, second }, ...rest]),
    ),
  );
  return [
    ...bridged,
    ...faultsOn(others).map((rest): LineFault[] => [{ kind: 'stuck', line: first, value: 0 }, ...rest]),
  ];
}
