/** Seeded random numbers (the sfc32 generator). The same seeds give the same stream on every platform. */
export class Random {
  private a = 0x243f6a88;
  private b = 0x13198a2e;
  private c = 0x03707344;
  private counter = 1;

  /** Several seeds name a substream, such as one job of a search. */
  constructor(...seeds: number[]) {
    for (const seed of seeds) {
      this.a ^= seed;
      this.b ^= Math.floor(seed / 2 ** 32);
      for (let round = 0; round < 12; round++) this.word();
    }
  }

  /** A uniform integer in 0 .. 2^32 - 1. */
  word(): number {
    const result = (this.a + this.b + this.counter) | 0;
    this.counter = (this.counter + 1) | 0;
    this.a = this.b ^ (this.b >>> 9);
    this.b = (this.c + (this.c << 3)) | 0;
    this.c = (((this.c << 21) | (this.c >>> 11)) + result) | 0;
    return result >>> 0;
  }

  /** A uniform number in [0, 1), in steps of 2^-32. */
  fraction(): number {
    return this.word() / 2 ** 32;
  }

  /** A uniform integer in 0 .. bound - 1. */
  below(bound: number): number {
    if (bound <= 2 ** 16) return (this.fraction() * bound) | 0;
    return Math.floor((((this.word() >>> 11) * 2 ** 32 + this.word()) / 2 ** 53) * bound);
  }

  pick<Item>(items: ArrayLike<Item>): Item {
    return items[this.below(items.length)];
  }
}
