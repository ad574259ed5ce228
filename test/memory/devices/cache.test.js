import { describe, expect, it } from 'vitest';
import { memoryOf } from '../../../src/memory/array/geometry.js';
import { deviceCampaign } from '../../../src/memory/campaign/campaign.js';
import { isDetected } from '../../../src/memory/campaign/device-share.js';
import { namedFamilies, numbered } from '../../../src/memory/campaign/populations.js';
import { cache } from '../../../src/memory/devices/cache/cache.js';
import { chainClocks, comparatorPatterns, tagComparator } from '../../../src/memory/devices/cache/comparator.js';
import { findCatalogueTest } from '../../../src/memory/march/catalogue.js';
import { parseMarch } from '../../../src/memory/march/parse.js';
import { simulate } from '../../../src/memory/simulate/ram.js';
import { simulateDevice } from '../../../src/memory/simulate/simulate.js';
import { faultsIn } from '../../support/devices.js';
import { some } from '../../support/effort.js';

const build = (memory, options, test = 'Cache 12N') =>
  cache(findCatalogueTest(test) ?? parseMarch(test), memoryOf(memory), options);
const run = (device, texts) => simulateDevice(device, faultsIn(device, texts));
const byPart = async (device, faults) =>
  Object.fromEntries(
    (await deviceCampaign(device, faults)).parts.map((part) => [part.name, `${part.detected}/${part.total}`]),
  );

const BITS = [0, 1];
const CELLS = [0, 1, 2, 3];
const eachPair = (of) => BITS.flatMap((x) => BITS.map((y) => of(x, y)));
const transition = (to) => `<${1 - to}w${to}/${1 - to}/->`;
const idempotent = (to, forced) => `<${1 - to}w${to};${1 - forced}/${forced}/->`;

/** The rows of a fault file that put each fault at every victim, with every set of further cells. */
function everywhere(faults, aggressors) {
  const others = (victim) => CELLS.filter((cell) => cell !== victim);
  const sites = CELLS.flatMap((victim) => {
    if (aggressors === 0) return [`${victim}`];
    if (aggressors === 1) return others(victim).map((cell) => `${victim},,${cell}`);
    return others(victim).flatMap((a) => others(victim).flatMap((b) => (a < b ? `${victim},,${a},,${b}` : [])));
  });
  return faults.flatMap((fault) => sites.map((site) => `${fault},${site}`));
}

const CFID = eachPair(idempotent);
const dynamic = (x, y) => [`${x}r${x}`, `0w${x}`, `1w${x}`].map((access) => `<${access};${1 - y}/${y}/->`).join(' -> ');
const FAMILIES = {
  SAF: everywhere(['SA0', 'SA1'], 0),
  TF: everywhere(BITS.map(transition), 0),
  CFin: everywhere(
    BITS.map((to) => `${idempotent(to, 1)} -> ${idempotent(to, 0)}`),
    1,
  ),
  CFid: everywhere(CFID, 1),
  CFst: everywhere(
    eachPair((x, y) => `<${x};${1 - y}/${y}/->`),
    1,
  ),
  CFdyn: everywhere(eachPair(dynamic), 1),
  'TF+CFid': everywhere(
    BITS.flatMap((to) => CFID.map((fault) => `${transition(to)} -> ${fault}`)),
    1,
  ),
  '2CFid': [
    ...everywhere(
      eachPair((x, y) => `${idempotent(1, x)} -> ${idempotent(0, y)}`),
      1,
    ),
    ...everywhere(
      CFID.flatMap((first) => CFID.map((second) => `${first} => ${second}`)),
      2,
    ),
  ],
  DRDF: everywhere(['<0r0/1/0>', '<1r1/0/1>'], 0),
};

describe('the march test of a cache', () => {
  it('is graded on families of the published sizes', () => {
    expect(Object.values(FAMILIES).map(({ length }) => length)).toEqual([8, 8, 24, 48, 48, 48, 96, 240, 8]);
  });

  it.each(
    some([
      ['Cache 12N', [8, 8, 24, 48, 48, 48, 96, 224, 8]],
      ['March C-', [8, 8, 24, 48, 48, 48, 96, 224, 0]],
      ['MATS+', [8, 4, 18, 18, 36, 30, 54, 120, 0]],
      ['March X', [8, 8, 24, 24, 36, 30, 78, 150, 0]],
      ['March Y', [8, 8, 24, 24, 36, 30, 96, 150, 8]],
      ['March LR', [8, 8, 24, 48, 48, 48, 96, 240, 0]],
    ]),
  )('%s finds %j faults of each family on four cells, as tags and as data', (test, counts) => {
    const device = build('4x1', {}, test);
    for (const part of ['tag1', 'data0']) {
      const found = (rows) => faultsIn(device, { [part]: rows.join('\n') }).filter((each) => isDetected(device, each));
      expect(Object.values(FAMILIES).map((rows) => found(rows).length)).toEqual(counts);
    }
  });

  it.each([
    ['below', 1, [4, 1, 2, 5]],
    ['above', 3, [2, 3, 4, 3]],
  ])('first fails in the elements of the proofs for an aggressor %s its victim', (_, aggressor, elements) => {
    const faults = [idempotent(1, 0), idempotent(1, 1), idempotent(0, 0), idempotent(0, 1)];
    const first = (fault) => run(build('4x1'), { tag0: `${fault},2,,${aggressor}` }).failures[0].element;
    expect(faults.map(first)).toEqual(elements);
  });

  it('finds a cell that cannot rise in element 1, and halts there', () => {
    // After the 4 writes of element 0, word 2 has operations 11 to 13.
    expect(run(build('4x1'), { data1: `${transition(1)},2` })).toMatchObject({
      failures: [{ cycle: 13, element: 1, address: 2, signal: 'ways', expected: 1n, actual: 0n }],
      findings: { haltedIn: 'march' },
    });
  });

  it.each([
    [0, '4x1', '0/8'],
    [1, '4x1', '4/8'],
    [2, '4x1', '8/8'],
    // The backgrounds turn every bit over but the highest.
    [1, '4x4', '28/32'],
    [2, '4x4', '32/32'],
  ])('with %i pauses on %s finds %s retention faults', async (pauses, memory, score) => {
    expect(await byPart(build(memory, { pauses }), ['DRF'])).toMatchObject({ data0: score, tag1: score });
  });

  it('pauses before elements 2 and 3, and refuses where it cannot', () => {
    expect(build('4x1', { pauses: 2 }).test.notation).toBe(
      '{any(w0); up(r0,w1,r1); del; up(r1,w0); del; down(r0,w1); down(r1,w0,r0); any(r0)}',
    );
    expect(build('4x1', { pauses: 2 }, 'MATS+').test.notation).toBe('{any(w0); del; up(r0,w1); del; down(r1,w0)}');
    expect(() => build('4x1', { pauses: 1 }, 'March G')).toThrow('pauses (del) of its own');
    expect(() => build('4x1', { pauses: 1 }, '{up(w0); up(r0,w1,r1)}')).toThrow('no element starts with r1');
  });

  it('fails first where a plain RAM does on the shifted backgrounds', () => {
    const device = build('8x8', { tagBits: 6 });
    // Bits 4 and 5 of a word first differ on background 5.
    const faults = faultsIn(device, { tag1: '<1;0/1/->,17,,16' });
    const backgrounds = ['0x0', '0x1', '0x3', '0x7', '0xf', '0x1f'];
    const plain = simulate(findCatalogueTest('Cache 12N'), '8x6', { backgrounds, inject: [faults[0].fault] });
    expect(simulateDevice(device, faults).failures).toMatchObject([{ ...plain.failures[0], run: 5, signal: 'tag1' }]);
  });

  it('misses a fault that both data ways have, unless it expects the data', () => {
    const both = { data0: 'SAF,9,1', data1: 'SAF,9,1' };
    expect(run(build('8x4'), both).passed).toBe(true);
    expect(run(build('8x4', { expectData: true }), both).failures).toMatchObject([{ signal: 'data0', address: 2 }]);
    expect(run(build('8x4'), { tag0: 'SAF,9,1', tag1: 'SAF,9,1' }).failed).toBe(2);
  });

  it('counts those escapes in a campaign', async () => {
    const all = { data0: '16/16', data1: '16/16', tag0: '16/16', tag1: '16/16' };
    expect(await byPart(build('4x2'), ['SAF'])).toEqual({ ...all, 'data-both': '0/16' });
    expect(await byPart(build('4x2', { expectData: true }), ['SAF'])).toEqual({ ...all, 'data-both': '16/16' });
  });

  it.each([
    [4, 0.01573],
    [8, 0.03146],
    [32, 0.1258],
    [128, 0.5033],
    [512, 2.013],
    [1024, 4.027],
  ])('tests %iK bytes in %f s', (kilobytes, seconds) => {
    const { passed, findings } = simulateDevice(build(`${(kilobytes * 1024) / 8}x32`));
    expect([passed, findings.backgrounds, Number(findings.marchSeconds.toPrecision(4))]).toEqual([true, 32, seconds]);
  });

  it('refuses a tag that is wider than the data', () => {
    expect(() => build('8x4', { tagBits: 5 })).toThrow('it can have 4, but not 5');
  });
});

describe('the comparator test of a cache', () => {
  it('finds all 52 stuck nets with 19 patterns, and 51 without the invalid line', async () => {
    const device = build('4x8');
    const patterns = comparatorPatterns(8);
    const misses = (applied, faults) => applied.every((pattern) => tagComparator(faults)(pattern) === pattern.hit);
    expect([patterns.length, misses(patterns, [])]).toEqual([19, true]);
    expect(await byPart(device, ['signals'])).toEqual({ comparator0: '52/52', comparator1: '52/52' });
    const valid = patterns.filter(({ invalid }) => !invalid);
    const faults = [...numbered('signals', namedFamilies(device.parts.at(-1)).signals).all()];
    expect(faults.filter((fault) => misses(valid, [fault]))).toMatchObject([{ signal: 'valid_n', value: 0 }]);
  });

  it('stops a broken comparator from hiding a bad tag', () => {
    const texts = { comparator1: 'signal,xor,2,0', tag1: 'SAF,6,1' };
    expect(run(build('4x4', { comparatorTest: false }), texts).passed).toBe(true);
    // The walking 1 starts at pattern 2.
    expect(run(build('4x4'), texts)).toMatchObject({
      failures: [{ cycle: 0, address: 4, signal: 'hit1', expected: 0n, actual: 1n }],
      findings: { haltedIn: 'comparator' },
    });
  });

  it.each([
    [8, 307, 179],
    [20, 1723, 923],
    [32, 4291, 2243],
  ])('on %i bits takes %i clocks on a plain chain and %i on the modified one', (bits, plain, modified) => {
    expect(chainClocks(bits)).toEqual({ plain, modified });
  });
});
