import type { Random } from '../../base/random.js';
import type { Contents } from './contents.js';

/** How many bits are drawn to fall to 0 while refresh goes from `from` to `to` cycles overdue. */
export function leakageDraws(from: number, to: number): number {
  let draws = 0;
  for (let overdue = from + 1; overdue <= to; overdue++) draws += Math.floor(Math.exp(Math.sqrt(overdue) / 5.2));
  return draws;
}

/** Draws bits from the whole memory, with repeats, and empties them. The work follows the data held, not the draws. */
export function leak(contents: Contents, draws: number, random: Random): void {
  const { occupied } = contents;
  const { bursts, burstBits } = contents.organisation;
  const count = occupied.length;
  if (count === 0) return;
  if (draws <= bursts * burstBits) {
    // The number of draws from one that meets an occupied burst to the next is geometric.
    const missRate = Math.log1p(-count / bursts);
    const gap = () => 1 + Math.floor(Math.log(1 - random.fraction()) / missRate);
    for (let drawn = gap(); drawn <= draws; drawn += gap()) {
      const burst = occupied[random.below(count)];
      const bit = 1n << BigInt(random.below(burstBits));
      if (contents.held(burst) & bit) contents.disturb(burst, bit);
    }
    return;
  }
  // With more draws than bits, it is cheaper to decide for each 1 whether any draw meets it.
  const survival = Math.exp(draws * Math.log1p(-1 / (bursts * burstBits)));
  for (const burst of occupied.slice()) {
    const held = contents.held(burst);
    if (held === 0n) continue;
    const lost = held.toString(2).replace(/1/g, () => (random.fraction() < survival ? '0' : '1'));
    contents.disturb(burst, BigInt(`0b${lost}`));
  }
}
