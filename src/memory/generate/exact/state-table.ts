/** A row is the four words of a state, its tag, and its value. No tag is 0, which marks a free row. */
const ROW = 6;
const TAG = 4;
const VALUE = 5;
const MAX_ROWS = 1 << 23;
const MAX_LOAD = 0.7;

/** A map from millions of small states to numbers, for which a `Map` would need a string each. */
export class StateTable {
  private rows = new Int32Array(ROW * 1024);
  private count = 0;

  get(a: number, b: number, c: number, d: number, tag: number): number | undefined {
    const row = this.rowOf(a, b, c, d, tag);
    return this.rows[row + TAG] === 0 ? undefined : this.rows[row + VALUE];
  }

  /** Returns false if the table is full. */
  add(a: number, b: number, c: number, d: number, tag: number, value: number): boolean {
    if (this.count * ROW >= MAX_LOAD * this.rows.length) {
      if (this.rows.length >= MAX_ROWS * ROW) return false;
      this.grow();
    }
    this.count++;
    this.rows.set([a, b, c, d, tag, value], this.rowOf(a, b, c, d, tag));
    return true;
  }

  /** The row that holds a state, or else the free one where it belongs. */
  private rowOf(a: number, b: number, c: number, d: number, tag: number): number {
    const { rows } = this;
    const mask = rows.length / ROW - 1;
    const hash = mix(mix(mix(mix(mix(0, tag), a), b), c), d);
    for (let slot = hash ^ (hash >>> 16); ; slot++) {
      const row = (slot & mask) * ROW;
      if (rows[row + TAG] === 0) return row;
      const isSame = rows[row] === a && rows[row + 1] === b && rows[row + 2] === c && rows[row + 3] === d;
      if (isSame && rows[row + TAG] === tag) return row;
    }
  }

  private grow(): void {
    const old = this.rows;
    this.rows = new Int32Array(2 * old.length);
    for (let from = 0; from < old.length; from += ROW) {
      if (old[from + TAG] === 0) continue;
      const to = this.rowOf(old[from], old[from + 1], old[from + 2], old[from + 3], old[from + TAG]);
      for (let at = 0; at < ROW; at++) this.rows[to + at] = old[from + at];
    }
  }
}

/** Adds a word to a hash. */
export function mix(hash: number, word: number): number {
  return Math.imul(hash ^ (hash >>> 15) ^ word, 0x9e3779b1);
}
