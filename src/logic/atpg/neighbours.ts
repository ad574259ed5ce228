import type { Random } from '../../base/random.js';
import { BLOCK_WORDS } from '../simulate/block-simulator.js';
import { BLOCK_PATTERNS } from '../simulate/layout.js';
import type { AtpgContext } from './context.js';
import type { Verdicts } from './verdicts.js';

/**
 * Tries random changes to the tests of hard faults, which often detect other hard faults. In arithmetic that is far
 * cheaper than a search. Each pattern that succeeds is changed in its turn. It ends after `patience` blocks in a row that
 * detect nothing.
 */
export async function simulateNeighbours(
  context: AtpgContext,
  verdicts: Verdicts,
  hard: Int32Array,
  patience: number,
): Promise<void> {
  const { random } = context;
  const width = context.circuit.cells.inputs;
  const parents = verdicts.testsOf(hard);
  const ones = new Uint32Array(BLOCK_WORDS * width);
  for (let idle = 0; parents.length > 0; ) {
    const open = verdicts.open();
    if (idle >= patience || open.length === 0) return;
    if (await context.mustStop('search', 1 - open.length / hard.length)) return;
    for (let word = 0; word < BLOCK_WORDS; word++)
      vary(random, random.pick(parents), random.pick(parents), ones.subarray(word * width, (word + 1) * width));
    verdicts.simulate({ width, count: BLOCK_PATTERNS, ones }, open);
    const children = verdicts.testsOf(open);
    parents.push(...children);
    idle = children.length > 0 ? 0 : idle + 1;
  }
}

/** Writes a word of 32 patterns for each input. They take a stretch from the second parent, and differ by a few bits. */
function vary(random: Random, first: Uint8Array, second: Uint8Array, words: Uint32Array): void {
  const { length } = words;
  const start = random.below(length);
  const end = random.below(2) ? start : start + random.below(length);
  for (let input = 0; input < length; input++) words[input] = -(input >= start && input < end ? second : first)[input];
  // Sorting keeps the number of ones, and drives the parts of a counter or a voter to their extremes.
  if (start === end && random.below(2)) {
    const stretch = words.subarray(start, start + random.below(length)).sort();
    if (random.below(2)) stretch.reverse();
  }
  const flips = 32 * (length / 2) ** random.fraction();
  for (let flip = 0; flip < flips; flip++) words[random.below(length)] ^= 1 << random.word();
}
