import { expect, it } from 'vitest';
import { json, refusal } from '../support/cli.js';

it('gives the smallest set by default, in hexadecimal', () => {
  const vectors = ['0x2cb7', '0x555b', '0x9a6d', '0xe38e', '0x03f0', '0xfc00'];
  expect(json(['vectors', '--lines', '16']).results).toEqual([
    { generator: 'minimum', vectors, total: 992, sensitised: 992, detected: 992 },
  ]);
});

it('names the generators that a comparison leaves out', () => {
  expect(json(['vectors', '--lines', '32', '--compare']).skipped).toEqual(['ring', 'johnson', 'lfsr', 'greedy']);
});

it.each([
  ['--lines 1025', 'from 1 to 1,024'],
  ['--lines 21 --generator lfsr', 'takes 1 to 20 lines, not 21; give a first vector'],
  ['--lines 8 --first 1', 'applies only to ring, johnson or lfsr'],
  ['--lines 8 --generator ring --first 256', 'does not fit on 8 lines'],
  ['--lines 8 --generator ring --first 0x55', 'no complete set'],
  ['--lines 8 --compare --generator ring', 'cannot be used with'],
])('refuses vectors %s', (words, message) => {
  expect(refusal(['vectors', ...words.split(' ')])).toContain(message);
});
