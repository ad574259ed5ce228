import { countOnes } from '../../sequences/binary.js';
import type { Patterns } from '../patterns.js';
import { BLOCK_WORDS, blocksOf } from '../simulate/block-simulator.js';
import { BLOCK_PATTERNS } from '../simulate/layout.js';
import type { AtpgContext } from './context.js';
import { runRound, type Work } from './rounds.js';

interface Grading {
  readonly faults: Int32Array;
  readonly patterns: Patterns;
}

/** For each of the faults: how many of the patterns detect it, and the first of them. */
interface Counts {
  readonly hits: Int32Array;
  readonly firsts: Int32Array;
}

export const SIMULATE_BLOCK: Work<Grading, Counts> = {
  name: 'block',
  run(context, { faults, patterns: { width, count, ones } }, block) {
    const patterns = {
      width,
      count: Math.min(BLOCK_PATTERNS, count - block * BLOCK_PATTERNS),
      ones: ones.subarray(block * BLOCK_WORDS * width),
    };
    const [masks] = context.simulator.detectionMasks(context.numbersOf(faults), patterns);
    const hits = new Int32Array(faults.length);
    const firsts = new Int32Array(faults.length);
    for (let at = 0; at < masks.length; at++) {
      const bits = masks[at];
      if (bits === 0) continue;
      const fault = (at / BLOCK_WORDS) | 0;
      if (hits[fault] === 0) firsts[fault] = 32 * (at % BLOCK_WORDS) + 31 - Math.clz32(bits & -bits);
      hits[fault] += countOnes(bits);
    }
    return { hits, firsts };
  },
};

/** Simulates without dropping faults. Even work that is stopped at once takes the first block of patterns. */
export async function countDetections(context: AtpgContext, faults: Int32Array, patterns: Patterns): Promise<Counts> {
  const hits = new Int32Array(faults.length);
  const firsts = new Int32Array(faults.length);
  const blocks = await runRound(context, SIMULATE_BLOCK, { faults, patterns }, blocksOf(patterns));
  for (const [block, counts] of blocks.entries()) {
    for (let at = 0; at < faults.length; at++) {
      if (hits[at] === 0) firsts[at] = block * BLOCK_PATTERNS + counts.firsts[at];
      hits[at] += counts.hits[at];
    }
  }
  return { hits, firsts };
}
