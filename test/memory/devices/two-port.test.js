import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { memoryOf } from '../../../src/memory/array/geometry.js';
import { deviceCampaign } from '../../../src/memory/campaign/campaign.js';
import { addressOf, neighbourPairs } from '../../../src/memory/devices/two-port/addressing.js';
import { findTwoPortTest } from '../../../src/memory/devices/two-port/named.js';
import { isTwoPortNotation, parseTwoPort } from '../../../src/memory/devices/two-port/parse.js';
import { DEFINED_WRITE_MODES } from '../../../src/memory/devices/two-port/test.js';
import { twoPortRam } from '../../../src/memory/devices/two-port/two-port.js';
import { marchLrBds } from '../../../src/memory/march/background-sequences.js';
import { findCatalogueTest } from '../../../src/memory/march/catalogue.js';
import { formatMarch } from '../../../src/memory/march/format.js';
import { simulate } from '../../../src/memory/simulate/ram.js';
import { simulateDevice } from '../../../src/memory/simulate/simulate.js';
import { faultsIn } from '../../support/devices.js';

function build(test, spec, options) {
  const memory = memoryOf(spec);
  const found = findTwoPortTest(test, memory.bits) ?? findCatalogueTest(test) ?? parseTwoPort(test);
  return twoPortRam(found, memory, options);
}
const run = (device, text) => simulateDevice(device, faultsIn(device, { ram: text }));
const scores = async (device, families) =>
  (await deviceCampaign(device, families, { exact: true })).families.map(
    ({ detected, total }) => `${detected}/${total}`,
  );

/** Changes nothing where port A is never idle, but has every word simulated. */
const HARMLESS = 'signal,a_en,0,1';
const PAIRED = '{any(w0:n); up(r0:rp[a^1], w1:rp[a XOR 1], r1:rp[a^1])}';

describe('March LR with background data sequences', () => {
  const written = (test) => test.elements.flatMap(({ operations }) => operations).filter(({ kind }) => kind === 'w');

  it('has 15 + 7J operations, or 6 more unoptimised', () => {
    expect([4, 8, 36, 72].map((bits) => marchLrBds(bits).length)).toEqual([29, 36, 57, 64]);
    expect([4, 72].map((bits) => marchLrBds(bits, { optimised: false }).length)).toEqual([35, 70]);
  });

  it('follows March LR with the backgrounds 0101 and 0011 on 4 bits', () => {
    const start = '{any(w0); down(r0,w1); up(r1,w0,r0,w1); up(r1,w0); up(r0,w1,r1,w0); up(r0);';
    const end = 'up(r0,w0x5,w0xa,r0xa); down(r0xa,w0x5,r0x5); up(r0x5,w0x3,w0xc,r0xc); down(r0xc,w0x3,r0x3); up(r0x3)}';
    expect(formatMarch(marchLrBds(4))).toBe(`${start} ${end}`);
    expect(formatMarch(marchLrBds(4, { optimised: false }))).toBe(`${start} up(r0,w1,r1); down(r1,w0,r0); ${end}`);
  });

  it('has seven backgrounds on 72 bits', () => {
    const words = written(marchLrBds(72)).flatMap(({ word }) => word ?? []);
    expect(words.filter((_, at) => at % 3 === 0)).toEqual([
      0x555555555555555555n,
      0x333333333333333333n,
      0x0f0f0f0f0f0f0f0f0fn,
      0xff00ff00ff00ff00ffn,
      0xff0000ffff0000ffffn,
      0xff00000000ffffffffn,
      0x00ffffffffffffffffn,
    ]);
  });

  it.each([4, 8, 36, 72])('gives every pair of %i bits all four values', (bits) => {
    const writes = written(marchLrBds(bits));
    const bitAt = ({ word, value }, at) => (word === undefined ? value : (word >> BigInt(at)) & 1n);
    for (let high = 1; high < bits; high++) {
      for (let low = 0; low < high; low++)
        expect(new Set(writes.map((each) => `${bitAt(each, high)}${bitAt(each, low)}`)).size).toBe(4);
    }
  });
});

describe('two-port notation', () => {
  it('has March s2pf and March d2pf by name', () => {
    expect(build('march_S2PF', '16x1').test).toEqual({
      name: 'March s2pf',
      length: 14,
      notation:
        '{any(w0:n); up(r0:r0,r0:n,w1:r0); up(r1:r1,r1:n,w0:r1); down(r0:r0,r0:n,w1:r0); down(r1:r1,r1:n,w0:r1); down(r0:n)}',
    });
    expect(build('d2pf', '16x1').test.notation).toBe(
      '{any(w0:n); up(w1[x]:r0[y],r1[x]:w1[y],w0[x]:r1[y],r0[x]:w0[y]); up(w1[x]:r0[z],r1[x]:w1[z],w0[x]:r1[z],r0[x]:w0[z])}',
    );
  });

  it('reads arrows, labels, comments and odd spaces', () => {
    const text = '\ufeffMine = {\r\nM0: ⇕(W0 :\u00a0n) # fill\r\ndel;\r\nM1: ⇓(r0 : –, w0x5:r0)}\r\n';
    expect(build(text, '4x4').test.notation).toBe('{any(w0:n); del; down(r0:n,w0x5:r0)}');
  });

  it.each([
    String.raw`$\{\Updownarrow(w_0\colon n);\ \Uparrow(r_0 : r_0,\, w_{1} : r_0);\ \Downarrow(\mathrm{r1}:-)\}$`,
    'March mine (4N):\n1. ⇕ (w₀ : n)\n2. ⇑ (r₀ : r₀, w₁ : r₀)\n3. ⇓ (r₁ : –)\n',
    '```\n- **M0**: either (w0:n)\n- **M1**: ascending (r0:r0, w1:r0)\n- **M2**: descending (r1:n)\n```',
    '“{&#8661;(w<sub>0</sub>:n); &uarr;(r0:r0,&nbsp;w1:r0); &darr;(r1:n)}” 4N [3].',
  ])('reads the paste %s', (text) => {
    expect(build(text, '4x4').test.notation).toBe('{any(w0:n); up(r0:r0,w1:r0); down(r1:n)}');
  });

  it('is told from an ordinary test with a title, labels and comments', () => {
    expect(isTwoPortNotation('Row1 (3n): {M0: any(w0); M1: up(r0, # (a:b)\n w1)}')).toBe(false);
    expect(isTwoPortNotation(String.raw`\Uparrow(w0,\:r0)`)).toBe(false);
    expect(isTwoPortNotation('any(n:w0)')).toBe(true);
  });

  it.each([
    ['{any(w0:n); up(r0)}', '1:18: expected ":"'],
    ['{any(w0:n); up(r0:r0[q])}', '1:22: expected a target'],
    ['{any(w0:n); up(r0:r0)', '1:1: this "{" is never closed'],
    ['{any(w0:n); up(n:-)}', '1:16: both ports are idle'],
    ['March mine (3N) {any(w0:n); up(r0:r0)}', '1:12: the test is said to be 3N, but has 2 clocks'],
    ['{any(w0:n); up(r0:r0)}\n{any(w1:n); up(r1:r1)}', '2:1: expected the end of the test'],
    [String.raw`\Updownarrow(w_0:n); \Uparrow(w_1:r_1)`, '1:35: a good memory fails this test'],
    ['{any(w0:w1)}', '1:9: both ports write one word'],
    ['{any(w0:r0)}', '1:9: element 0 reads before any write'],
    ['{any(w0:n); up(w1:r1)}', '1:19: a good memory fails this test: element 1 reads 1 from a word that holds 0'],
    // Only the last row fails: its neighbour is in the first, which has been written by then.
    ['{any(w0:n); up(w1[x]:r0[y])}', '1:22: a good memory fails'],
    [PAIRED.replaceAll('rp', 'r~p'), '1:19: a good memory fails'],
    ['{any(w0x1f:n)}', '1:6: the word 0x1f does not fit in 4 bits'],
    ['{any(wp:n); up(rp:w0[y])}', '1:6: a test may use p and [a^1], or [y] and [z], but not both'],
  ])('refuses %s', (text, message) => {
    expect(() => build(text, '16x4')).toThrow(`<test>:${message}`);
  });

  it('refuses a test that does not fit the mode, the shape or the options', () => {
    for (const writeMode of ['write-first', 'no-change'])
      expect(() => build('s2pf', '16x4', { writeMode })).toThrow(`undefined in ${writeMode} mode`);
    expect(() => build('d2pf', '16x8')).toThrow('set that with `mux`');
    expect(() => build('d2pf', { words: 7, bits: 1, mux: 2 })).toThrow('full rows');
    expect(() => build(PAIRED, '7x1')).toThrow('an even number of words');
    expect(() => build('s2pf', '16x4', { port: 'b' })).toThrow('`port` is for an ordinary test');
  });
});

describe('a two-port RAM', () => {
  it.each([
    ['d2pf', { words: 16, bits: 1, mux: 4 }, 144],
    ['d2pf', { words: 1024, bits: 1, mux: 32 }, 9216],
    ['d2pf', { words: 15, bits: 2, mux: 3 }, 135],
    ['s2pf', '1Kx36', 14 * 1024],
    ['MATS+', '32Kx1', 5 * 32768],
    ['March LR BDS', '512x72', 32768],
    [PAIRED, '16x4', 64],
  ])('passes %s on %j in %i cycles', (test, memory, operations) => {
    expect(run(build(test, memory), HARMLESS)).toMatchObject({ passed: true, operations });
  });

  it('goes down each column in turn, and wraps around', () => {
    const memory = memoryOf({ words: 6, bits: 1, mux: 2 });
    const walk = (target) => [0, 1, 2, 3, 4, 5].map((position) => addressOf(memory, position, target, true)).join('');
    expect(['x', 'y', 'z'].map(walk)).toEqual(['024135', '240351', '135024']);
  });

  it('pairs each word with those beside, above and below it', () => {
    const { count, pairAt } = neighbourPairs(memoryOf({ words: 8, bits: 1, mux: 3 }));
    const pairs = Array.from({ length: count }, (_, at) => pairAt(at).join(''));
    expect(pairs.sort().join(' ')).toBe('01 03 12 14 25 34 36 45 47 67');
  });

  it.each(['a', 'b', 'split'])(
    'fails on port %s as a plain RAM does, where writes show only their own data',
    (port) => {
      const device = build('March G', '16x4', { port, writeMode: 'write-first' });
      const faults = faultsIn(device, { ram: 'CFid,9,1,22,1\n<1T/0/->,7\n<0w1r1/0/0>,40\nSAF,63,1' });
      const { failures } = simulate(findCatalogueTest('March G'), '16x4', { inject: faults.map(({ fault }) => fault) });
      expect(new Set(failures.map(({ address }) => address)).size).toBe(4);
      const signal = port === 'a' ? 'a_rdata' : 'b_rdata';
      expect(simulateDevice(device, faults).failures).toMatchObject(failures.map((each) => ({ ...each, signal })));
    },
  );

  it.each(DEFINED_WRITE_MODES)('in %s mode passes MATS+, and fails March B in either other mode', (writeMode) => {
    const device = build('MATS+', '4x4', { writeMode });
    expect(run(device, HARMLESS).passed).toBe(true);
    // In up(r0,w1) the old word is also the last one read, so only write-first stands out.
    for (const actual of DEFINED_WRITE_MODES.filter((mode) => mode !== writeMode)) {
      const isAlike = ![actual, writeMode].includes('write-first');
      expect(run(device, `write-mode,${actual}`).passed).toBe(isAlike);
      expect(run(build('March B', '4x4', { writeMode }), `write-mode,${actual},a`).passed).toBe(false);
    }
  });

  it('reads a word once when both ports read it', () => {
    const device = build('{any(w0:n); up(r0:r0)}', '4x1');
    expect(run(device, '<0r0/1/0>,2').passed).toBe(true);
    expect(run(device, '<0r0/1/1>,2').failures.map(({ cycle, signal }) => [cycle, signal])).toEqual([
      [7, 'a_rdata'],
      [7, 'b_rdata'],
    ]);
  });

  it('has register bits to be stuck only with an output register', () => {
    const row = 'signal,b_register,2,1';
    const { failures } = run(build('s2pf', '4x4', { outputRegister: true }), row);
    expect(failures[0]).toMatchObject({ cycle: 5, signal: 'b_rdata', expected: 0n, actual: 4n });
    expect(() => run(build('s2pf', '4x4'), row)).toThrow('no signal "b_register"');
  });

  it('names the failing word where it is not the position', () => {
    // Word 6 is in row 1 and column 2, so it is the [y] of position 2 * 4 + 0.
    const { failures, findings } = run(build('d2pf', '16x1'), 'SAF,6,1');
    expect(failures[0]).toMatchObject({ cycle: 16 + 8 * 4 + 1, address: 8, signal: 'b_rdata' });
    expect(findings.failingWords).toEqual([6]);
  });
});

describe('faults that need both ports', () => {
  const ONE_WORD = ['wDRDF&wDRDF', 'wRDF&wRDF', 'wRDF&wTF', 'wCFds&wCFds', 'wCFdr&wDRDF', 'wCFrd&wRDF'];
  const TWO_WORDS = ['wCFds&wRDF', 'wCFds&wIRF'];
  // 9 cells, and 12 pairs of neighbours in 2 directions.
  const ARRAY = { words: 9, bits: 1, mux: 3 };
  const TOTALS = [2 * 9, 2 * 9, 2 * 9, 8 * 24, 4 * 24, 4 * 24];

  it.each(['a', 'split'])('all escape a single-port march on port %s', async (port) => {
    const result = await deviceCampaign(build('March SS', ARRAY, { port }), [...ONE_WORD, ...TWO_WORDS], {
      exact: true,
    });
    expect(result).toMatchObject({ total: 630n, detected: 0n });
  });

  it('are caught by March s2pf if both operations are on one word, and only then', async () => {
    expect(await scores(build('s2pf', ARRAY), ONE_WORD)).toEqual(TOTALS.map((total) => `${total}/${total}`));
    expect(await scores(build('s2pf', ARRAY), TWO_WORDS)).toEqual(['0/96', '0/96']);
  });

  it('on two words are half caught by March d2pf, and all once it also runs the other way round', async () => {
    // [x] rises beside a 0 and falls beside a 1; its neighbour rises beside a 1 and falls beside a 0.
    expect(await scores(build('d2pf', ARRAY), TWO_WORDS)).toEqual(['48/96', '48/96']);
    const longer = readFileSync(
      new URL('../../../examples/devices/two-port-neighbours.march', import.meta.url),
      'utf8',
    );
    expect(await scores(build(longer, ARRAY), TWO_WORDS)).toEqual(['96/96', '96/96']);
  });

  it.each([
    ['two-port,1,<0r0/1/0>', '1:12: <0r0/1/0> must have two operations'],
    ['two-port,1,<0r0:1r1/1/0>', 'holds both 0 and 1'],
    ['two-port,1,<0r1:0r1/1/0>', 'reads 1 from a cell that holds 0'],
    ['two-port,1,<0w1:0w1/0/->', 'writes one cell through both ports'],
    ['two-port,1,<0r0:0r0/0/0>', 'is what a good memory does'],
    ['two-port,1,"<0r0:0r0;0/1/1>",9', 'does not read the victim'],
    ['two-port,1,"<0w1;0r0/1/1>"', 'the aggressor address is missing'],
    ['two-port,1,"<0w1;0r0/1/1>",2', 'must be in another word'],
    ['write-mode,READ_FIRST', 'this is no fault'],
    ['write-mode,no-change,c', 'the port must be a or b'],
  ])('are not read from the row %s', (row, message) => {
    expect(() => run(build('s2pf', '16x4'), row)).toThrow(message);
  });
});
