import { parseMarch } from '../../../src/index.js';

/** Every test of exactly this length, with pauses if wanted. */
export function* allTests(length, pauses, text = '', held = undefined) {
  if (length === 0) yield parseMarch(text);
  else {
    const plain = held === undefined ? [' up'] : ['', ' up', ' down'];
    for (const head of pauses ? [...plain, ' del up', ' del down'] : plain) {
      for (const value of [0, 1]) yield* allTests(length - 1, pauses, `${text}${head} w${value}`, value);
      if (held !== undefined) yield* allTests(length - 1, pauses, `${text}${head} r${held}`, held);
    }
  }
}
