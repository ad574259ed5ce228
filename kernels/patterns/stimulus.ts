// Fills the inputs' masks.

import { MASK_BYTES } from '../../src/logic/simulate/layout';
import { maskOf } from './circuit';

/** From `words` words of each input, laid out as in `Patterns`. */
export function storedInputs(source: usize, inputs: i32, words: i32): void {
  for (let word = 0, from = source; word < words; word++) {
    for (let input = 0; input < inputs; input++, from += 4) store<u32>(maskOf(input + 1) + 4 * word, load<u32>(from));
  }
}

/**
 * From four sfc32 generators side by side, whose twelve words of state stand at `seed`. `weights` has a byte for each
 * input, its chance of a 1 in 256ths: each of its binary digits, from the lowest 1 up, ANDs or ORs in a further word.
 */
export function randomInputs(seed: usize, inputs: i32, weights: usize): void {
  let a = v128.load(seed);
  let b = v128.load(seed, 16);
  let c = v128.load(seed, 32);
  const one = i32x4.splat(1);
  let counter = one;
  for (let input = 0; input < inputs; input++) {
    const weight = <i32>load<u8>(weights + input);
    const digits = weight & -weight;
    const end = maskOf(input + 1) + MASK_BYTES;
    for (let at = maskOf(input + 1); at < end; at += 16) {
      let value = i32x4.splat(0);
      for (let digit = digits; digit < 256; digit <<= 1) {
        const word = i32x4.add(i32x4.add(a, b), counter);
        counter = i32x4.add(counter, one);
        a = v128.xor(b, i32x4.shr_u(b, 9));
        b = i32x4.add(c, i32x4.shl(c, 3));
        c = i32x4.add(v128.or(i32x4.shl(c, 21), i32x4.shr_u(c, 11)), word);
        value = weight & digit ? v128.or(value, word) : v128.and(value, word);
      }
      v128.store(at, value);
    }
  }
}
