import { catalogueTest } from './catalogue.js';
import { parseMarch } from './parse.js';
import { type MarchTest, marchTest } from './test.js';
import { wordOriented } from './word-oriented.js';

export const LR_BDS = 'March LR BDS';
export const LR_BDS_UNOPTIMISED = 'March LR BDS unoptimised';

/**
 * March LR with background data sequences, for words of this many bits: (15 + 7J)N with J = ceil(log2 bits). The
 * unoptimised form has 6N more on solid data, before the backgrounds. A word of one bit has no backgrounds.
 */
export function marchLrBds(bits: number, { optimised = true } = {}): MarchTest {
  const solid = optimised ? [] : parseMarch('any(w0); up(r0,w1,r1); down(r1,w0,r0)').elements.slice(1);
  const { elements } = wordOriented(marchTest([...catalogueTest('March LR').elements, ...solid]), bits);
  return marchTest(elements, optimised ? LR_BDS : LR_BDS_UNOPTIMISED);
}
