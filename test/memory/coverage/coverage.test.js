import { describe, expect, it } from 'vitest';
import { catalogueTest, coverage, faultSet, parseFaults, parseMarch } from '../../../src/index.js';

const detected = (test, faults, options) =>
  coverage(test.startsWith('{') ? parseMarch(test) : catalogueTest(test), faults, options).detected;
const writeThenRead = faultSet('dynamic').filter(({ name }) => /w.r./.test(name));

describe('published counts', () => {
  it.each([
    ['MATS', 4, 15, 1, 0, 713],
    ['MATS+', 5, 29, 6, 0, 1599],
    ['MATS++', 6, 32, 16, 7, 1711],
    ['March X', 6, 36, 10, 0, 1879],
    ['March Y', 8, 42, 32, 22, 2194],
    ['March C-', 10, 56, 18, 0, 2876],
    ['March AB1', 11, 12, 18, 12, 364],
    ['March RAW1', 13, 29, 24, 24, 1382],
    ['PMOVI', 13, 63, 52, 35, 3128],
    ['March U', 13, 56, 34, 16, 2862],
    ['March LR', 14, 56, 34, 16, 2924],
    ['March SR', 14, 62, 48, 16, 3058],
    ['March A', 15, 47, 19, 0, 2562],
    ['March B', 17, 47, 40, 16, 2630],
    ['March MSS', 18, 84, 54, 0, 3448],
    ['March LA', 22, 66, 64, 38, 3244],
    ['March SS', 22, 84, 92, 28, 3456],
    ['March AB', 22, 84, 112, 76, 3494],
    ['March MSL', 23, 84, 73, 22, 3534],
    ['March RAW', 26, 84, 140, 76, 3494],
    ['March SL', 41, 84, 100, 38, 3534],
    ['March WY1', 66, 84, 222, 76, 3532],
    ['March MD2', 70, 84, 222, 76, 3534],
    ['March LSD', 75, 84, 222, 76, 3534],
  ])(
    '%s is %iN and detects %i static, %i dynamic, %i write-read and %i linked placements',
    (name, length, ...counts) => {
      const lists = [faultSet('static'), faultSet('dynamic'), writeThenRead, faultSet('linked')];
      expect(catalogueTest(name).length).toBe(length);
      expect(lists.map((faults) => detected(name, faults))).toEqual(counts);
    },
  );

  it.each([
    ['March LSD', 43526],
    ['March MD2', 43402],
    ['March C-', 17162],
  ])('%s detects %i of linked-dynamic', (name, count) => {
    expect(detected(name, faultSet('linked-dynamic'))).toBe(count);
  });

  it.each([
    ['Scan', 10],
    ['MATS', 14],
    ['MATS+', 16],
    ['March C-', 16],
  ])('%s detects %i address-decoder faults', (name, count) => {
    expect(detected(name, faultSet('AF'))).toBe(count);
  });

  it('splits March C- on static by family', () => {
    const { families, missed } = coverage(catalogueTest('March C-'), faultSet('static'));
    expect(families.map(({ name, detected, total }) => `${name} ${detected}/${total}`).join(', ')).toBe(
      'SF 2/2, TF 2/2, WDF 0/2, RDF 2/2, DRDF 0/2, IRF 2/2, CFst 8/8, CFds 16/24, CFtr 8/8, CFwd 0/8, CFrd 8/8, CFdrd 0/8, CFir 8/8',
    );
    expect(missed).toHaveLength(84 - 56);
    expect(missed).toContainEqual({ fault: '<0w0;1/0/->', placement: 'v<a', family: 'CFds', detected: false });
  });

  it.each(['March AB1', 'March RAW1'])('%s detects the 12 one-cell write-then-read faults', (name) => {
    const oneCell = writeThenRead.filter(({ cells }) => cells === 1);
    expect(coverage(catalogueTest(name), oneCell)).toMatchObject({ detected: 12, total: 12 });
    expect(coverage(catalogueTest(name), writeThenRead).total).toBe(76);
  });
});

it.each([
  ['March LD57', 57, 'linked-dynamic'],
  ['March SDL69', 69, 'static,dynamic,linked-dynamic'],
  ['March D226', 226, 'dynamic3'],
])('%s is %iN and detects all of %s', (name, length, list) => {
  expect(coverage(catalogueTest(name), faultSet(list))).toMatchObject({ test: { length }, missed: [] });
});

describe('rules', () => {
  it('needs a fault caught in both directions of any, unless told to run it upward', () => {
    // Upward, the aggressor rises while the victim above it still holds 0, and the victim's r0 comes next.
    const test = parseMarch('{any(w0); any(r0,w1)}');
    const fault = parseFaults('<0w1;0/1/->');
    expect(coverage(test, fault).detected).toBe(0);
    expect(coverage(test, fault, { any: 'up' }).missed.map(({ placement }) => placement)).toEqual(['v<a']);
  });

  it('does not count on the power-up value, unless the start is settled', () => {
    const fault = parseFaults('<0w0/1/->');
    // From 0 the first write fires and the second repairs; from 1 only the second fires.
    expect(detected('{any(w0); any(w0,r0)}', fault)).toBe(0);
    expect(detected('{any(w0); any(w0,r0)}', fault, { start: 'settled' })).toBe(1);
    expect(detected('{any(w0); any(r0)}', fault, { start: 'settled' })).toBe(0);
  });

  it('fires state primitives after a settled start', () => {
    expect(detected('{any(w0); any(r0)}', parseFaults('<0/1/->'), { start: 'settled' })).toBe(1);
  });

  it('does not run operations back to back across elements', () => {
    const fault = parseFaults('<0w1r1/0/0>');
    expect(detected('{any(w0); up(w1,r1)}', fault)).toBe(1);
    expect(detected('{any(w0); up(w1); down(r1)}', fault)).toBe(0);
  });

  it('lets the later of two primitives win', () => {
    const test = '{any(w0); any(r0)}';
    expect(detected(test, parseFaults('<0r0/1/0> -> <0r0/0/1>'))).toBe(1);
    expect(detected(test, parseFaults('<0r0/0/1> -> <0r0/1/0>'))).toBe(0);
  });

  it('finds a retention fault only with a pause on the value that leaks', () => {
    const missed = (name) => coverage(parseMarch(name), faultSet('DRF')).missed.map(({ fault }) => fault);
    expect(missed('{any(w1); del; any(r1)}')).toEqual(['<0T/1/->']);
    expect(detected('March G', faultSet('DRF'))).toBe(2);
    expect(detected('March B', faultSet('DRF'))).toBe(0);
  });

  it('finds a stuck-open cell only with an element that reads both values', () => {
    expect(['MATS+', 'March C-', 'MATS++', 'March Y'].map((name) => detected(name, faultSet('SOF')))).toEqual([
      0, 0, 1, 1,
    ]);
  });
});

describe('guards', () => {
  it('never credits a hand-built test that good memory fails', () => {
    const elements = [
      {
        order: 'up',
        operations: [
          { kind: 'w', value: 0 },
          { kind: 'r', value: 1 },
        ],
      },
    ];
    expect(() => coverage({ elements, length: 2 }, faultSet('SAF'))).toThrow('a good memory fails this test');
  });

  it('refuses an empty list and an unknown rule', () => {
    expect(() => coverage(catalogueTest('MATS'), [])).toThrow('the fault list is empty');
    expect(() => coverage(catalogueTest('MATS'), faultSet('SAF'), { any: 'down' })).toThrow('"both" or "up"');
  });
});
