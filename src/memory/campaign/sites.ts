import type { Random } from '../../base/random.js';
import type { Memory } from '../array/geometry.js';

/** A set of cells, in arrays that are reused from one site to the next. */
export interface Site {
  readonly addresses: Float64Array;
  readonly bits: Int32Array;
}

export function emptySite(cells: number): Site {
  return { addresses: new Float64Array(cells), bits: new Int32Array(cells) };
}

/** The pairs of cells in a site that share a word. */
export function sharingPairs({ addresses }: Site): number {
  let pairs = 0;
  for (let a = 1; a < addresses.length; a++) for (let b = 0; b < a; b++) if (addresses[a] === addresses[b]) pairs++;
  return pairs;
}

/** Draws uniformly from the sites in which some cells share a word, or from those in which none do. */
export function drawSite(site: Site, words: number, width: number, isInside: boolean, random: Random): void {
  const { addresses, bits } = site;
  for (;;) {
    let isDistinct = true;
    for (let at = 0; at < bits.length; at++) {
      addresses[at] = isInside && at === 1 ? addresses[0] : random.below(words);
      bits[at] = random.below(width);
      for (let other = 0; other < at; other++)
        isDistinct &&= addresses[other] !== addresses[at] || (isInside && bits[other] !== bits[at]);
    }
    // A site with several such pairs could have been drawn through each of them.
    if (isDistinct && (!isInside || random.below(sharingPairs(site)) === 0)) break;
  }
  for (let at = 1; at < bits.length; at++) {
    const address = addresses[at];
    const bit = bits[at];
    let to = at;
    for (; to > 0 && (addresses[to - 1] - address || bits[to - 1] - bit) > 0; to--) {
      addresses[to] = addresses[to - 1];
      bits[to] = bits[to - 1];
    }
    addresses[to] = address;
    bits[to] = bit;
  }
}

/** Steps from the base to each neighbour. A neighbourhood of K cells is the first K. */
const ROW_STEPS = [0, 0, 0, -1, 1, -1, -1, 1, 1];
const COLUMN_STEPS = [0, -1, 1, 0, 0, -1, 1, -1, 1];

/** The neighbourhoods that fit in the array, by number. */
export class Neighbourhoods {
  /** Numbers run up to this. Next to a short last row, some of them name no whole neighbourhood. */
  readonly span: number;
  readonly count: number;
  private readonly memory: Memory;
  private readonly margin: number;

  constructor(memory: Memory, cells: number) {
    this.memory = memory;
    this.margin = cells > 3 ? 1 : 0;
    const width = Math.max(0, memory.columns - 2);
    this.span = Math.max(0, memory.rows - 2 * this.margin) * width;
    const site = emptySite(cells);
    const doubtful = memory.words % memory.mux === 0 ? 0 : Math.min(width, this.span);
    this.count = this.span;
    for (let back = 1; back <= doubtful; back++) if (!this.fill(this.span - back, site)) this.count--;
  }

  fill(index: number, site: Site): boolean {
    const width = this.memory.columns - 2;
    const row = this.margin + Math.floor(index / width);
    const column = 1 + (index % width);
    for (let at = 0; at < site.bits.length; at++) {
      const cell = this.memory.cellAt(row + ROW_STEPS[at], column + COLUMN_STEPS[at]);
      if (!cell) return false;
      site.addresses[at] = cell.address;
      site.bits[at] = cell.bit;
    }
    return true;
  }
}
