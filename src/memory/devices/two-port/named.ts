import { suggestion } from '../../../base/names.js';
import { plainText } from '../../../base/text.js';
import { LR_BDS, LR_BDS_UNOPTIMISED, marchLrBds } from '../../march/background-sequences.js';
import type { MarchTest } from '../../march/test.js';
import { parseTwoPort } from './parse.js';
import type { TwoPortTest } from './test.js';

const around = (order: string, from: number) => `${order}(r${from}:r${from}, r${from}:-, w${1 - from}:r${from})`;
const beside = (other: string) => `up(w1[x]:r0[${other}], r1[x]:w1[${other}], w0[x]:r1[${other}], r0[x]:w0[${other}])`;

/** Both ports on one word. */
export function marchS2pf(): TwoPortTest {
  const elements = [around('up', 0), around('up', 1), around('down', 0), around('down', 1)];
  return parseTwoPort(`{any(w0:n); ${elements.join('; ')}; down(r0:-)}`, { name: 'March s2pf' });
}

/** The ports on neighbouring words. */
export function marchD2pf(): TwoPortTest {
  return parseTwoPort(`{any(w0:n); ${beside('y')}; ${beside('z')}}`, { name: 'March d2pf' });
}

const NAMED: Readonly<Record<string, (bits: number) => TwoPortTest | MarchTest>> = {
  'March s2pf': marchS2pf,
  'March d2pf': marchD2pf,
  [LR_BDS]: (bits) => marchLrBds(bits),
  [LR_BDS_UNOPTIMISED]: (bits) => marchLrBds(bits, { optimised: false }),
};

function keyOf(name: string): string {
  return plainText(name)
    .toLowerCase()
    .replace(/[\s_-]|with/g, '')
    .replace('ized', 'ised')
    .replace(/^march/, '');
}

/** The tests that this device knows beyond the catalogue, for words of this many bits. */
export function findTwoPortTest(name: string, bits: number): TwoPortTest | MarchTest | undefined {
  return Object.entries(NAMED).find(([each]) => keyOf(each) === keyOf(name))?.[1](bits);
}

export function nearestTwoPortTest(name: string): string {
  return /2.?[pf]|bds/i.test(name) ? suggestion(name, Object.keys(NAMED), keyOf) : '';
}
