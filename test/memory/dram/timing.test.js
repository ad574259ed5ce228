import { expect, test } from 'vitest';
import { COMMAND_NAMES, Timing, timingRules } from '../../../src/memory/dram/timing.js';
import { DDR3 } from './support.js';

// RL is 9, WL is 8, and a burst takes 4 cycles.
const DEVICE = { ...DDR3, AL: 2, tRC: 29, tRTP: 5, tWTR: 6, tRRD: 3, tFAW: 22, tXP: 6 };

/** By rule: the earlier and the later commands, where the later one goes, and the cycles between, worked out by hand. */
const CASES = {
  tRCD: ['ACT', 'RD RDA WR WRA', 'bank', 5],
  tRAS: ['ACT', 'PRE', 'bank', 20],
  tRC: ['ACT', 'ACT', 'bank', 29],
  tRP: ['PRE', 'ACT', 'bank', 7],
  tRTP: ['RD', 'PRE', 'bank', 7],
  tWR: ['WR', 'PRE', 'bank', 20],
  'read and precharge': ['RDA', 'ACT', 'bank', 14],
  'write and precharge': ['WRA', 'ACT', 'bank', 27],
  tRRD: ['ACT', 'ACT', 'other bank', 3],
  'tCCD of reads': ['RD RDA', 'RD RDA', 'other bank', 4],
  'tCCD of writes': ['WR WRA', 'WR WRA', 'other bank', 4],
  tWTR: ['WR WRA', 'RD RDA', 'other bank', 16],
  'idle after ACT': ['ACT', 'REF PDE', 'other bank', 29],
  'idle after PRE': ['PRE', 'REF PDE', 'other bank', 7],
  'idle after RDA': ['RDA', 'REF PDE', 'other bank', 14],
  'idle after WRA': ['WRA', 'REF PDE', 'other bank', 27],
  tRDPDEN: ['RD', 'PDE', 'other bank', 14],
  tRFC: ['REF', 'ACT REF PDE', 'other bank', 59],
  'tCKE low': ['PDE', 'PDX', 'other bank', 3],
  'tCKE high': ['PDX', 'PDE', 'other bank', 3],
  tXP: ['PDX', 'ACT REF', 'other bank', 6],
  'tRTRS of reads': ['RD RDA', 'RD RDA', 'other rank', 5],
  'tRTRS of writes': ['WR WRA', 'WR WRA', 'other rank', 5],
  'tRTRS from write to read': ['WR WRA', 'RD RDA', 'other rank', 4],
  'read to write': ['RD RDA', 'WR WRA', 'other rank', 7],
  tCMD: ['ACT PRE REF', 'ACT PRE REF', 'other rank', 1],
};
const PLACES = { bank: [1, 2], 'other bank': [1, 3], 'other rank': [0, 2] };
const codes = (names) => names.split(' ').map((name) => COMMAND_NAMES.indexOf(name));

test.for(Object.keys(CASES))('%s refuses a command one cycle early, and allows it on time', (name) => {
  const [earlier, later, place, cycles] = CASES[name];
  for (const first of codes(earlier)) {
    const timing = new Timing(timingRules(DEVICE), 2, 8);
    timing.record(first, 1, 2, 100);
    for (const second of codes(later)) expect(timing.earliest(second, ...PLACES[place])).toBe(100 + cycles);
  }
});

test('tFAW holds back each fifth activation of a rank, and no other rank', () => {
  const [activate] = codes('ACT');
  const timing = new Timing(timingRules(DEVICE), 2, 8);
  for (const [bank, cycle] of [100, 105, 108, 111].entries()) timing.record(activate, 0, bank, cycle);
  expect([timing.earliest(activate, 0, 4), timing.earliest(activate, 1, 4)]).toEqual([122, 112]);
  timing.record(activate, 0, 4, 122);
  expect(timing.earliest(activate, 0, 5)).toBe(127);
});

test('every rule of the table has a case above', () => {
  const names = timingRules(DEVICE).map(({ name }) => name);
  expect(names.sort()).toEqual([...Object.keys(CASES), 'tFAW'].sort());
});
