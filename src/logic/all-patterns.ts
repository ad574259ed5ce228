import type { Patterns } from './patterns.js';

const LOW_INPUTS = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000];

/** Every pattern of so many inputs, counting up with the first input as the lowest bit. */
export function allPatterns(width: number): Patterns {
  const count = 2 ** width;
  const used = count < 32 ? 2 ** count - 1 : -1;
  const ones = new Uint32Array(Math.ceil(count / 32) * width);
  for (let word = 0, at = 0; at < ones.length; word++)
    for (let input = 0; input < width; input++)
      ones[at++] = input < 5 ? LOW_INPUTS[input] & used : -((word >> (input - 5)) & 1);
  return { width, count, ones };
}
