/** A set of cells that gives up its lowest first, which is the order in which a change runs through a circuit. */
export class CellQueue {
  size = 0;
  private readonly bits: Int32Array;
  /** A bit for each word of `bits` that is not 0. */
  private readonly words: Int32Array;
  private lowest = 0;

  constructor(cells: number) {
    this.bits = new Int32Array((cells >> 5) + 1);
    this.words = new Int32Array((cells >> 10) + 1);
  }

  add(cell: number): void {
    const word = this.bits[cell >> 5];
    if (word & (1 << cell)) return;
    this.bits[cell >> 5] = word | (1 << cell);
    this.words[cell >> 10] |= 1 << (cell >> 5);
    if (this.size++ === 0 || cell >> 10 < this.lowest) this.lowest = cell >> 10;
  }

  take(): number {
    const { bits, words } = this;
    while (words[this.lowest] === 0) this.lowest++;
    const group = words[this.lowest];
    const at = 32 * this.lowest + 31 - Math.clz32(group & -group);
    const word = bits[at];
    bits[at] = word & (word - 1);
    if (bits[at] === 0) words[this.lowest] = group & (group - 1);
    this.size--;
    return 32 * at + 31 - Math.clz32(word & -word);
  }

  clear(): void {
    while (this.size > 0) this.take();
  }
}
