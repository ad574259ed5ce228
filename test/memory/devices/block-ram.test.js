import { describe, expect, it } from 'vitest';
import { buildDevice, deviceCampaign, simulateDevice } from '../../../src/devices.js';
import { campaignShare, joinCampaign } from '../../../src/memory/campaign/campaign.js';
import { deviceCampaignReport } from '../../../src/report/memory/device.js';
import { faultsIn, isCleanHardware, passesInIcarus } from '../../support/devices.js';
import { slow, some } from '../../support/effort.js';
import { requireTools } from '../../support/tools.js';

const small = (phases) => buildDevice('block-ram', phases, { memory: '16x36', copies: 4 });
const phasesOf = (device, texts) => simulateDevice(device, faultsIn(device, texts)).findings.phases;
const failing = (phases) => phases.filter(({ suspects }) => suspects.length > 0);

describe('the MATS+ phases', () => {
  slow('find a stuck address bit of port B in the shapes that have it', async () => {
    const phases = phasesOf(await buildDevice('block-ram', 'all'), { ram3: 'signal,b_addr,12,0' });
    expect(failing(phases).map(({ phase, mismatches }) => [phase, mismatches])).toEqual(
      [5, 6, 7].map((phase) => [phase, '00110000']),
    );
    expect(phases[6].operations).toBe(327_680);
  });
});

describe('a FIFO with ECC', () => {
  const fifo = (ecc, options) => buildDevice('fifo', 'FIFOD', { memory: '512x72', ecc, ...options });
  /** The words that a good FIFO gives for V. A net that is stuck at 0 and then at 1 makes every read report one. */
  const expectedWords = (device, net, signal) =>
    [0, 1]
      .flatMap((value) => simulateDevice(device, faultsIn(device, { fifo: `signal,${net},0,${value}` })).failures)
      .filter((failure) => failure.element === 2 && failure.signal === signal);

  it('is in phase 17, so a stuck check bit shows there as in phase 10', async () => {
    const fault = { ram3: 'signal,check,3,0' };
    const mismatches = async (chosen) =>
      phasesOf(await buildDevice('block-ram', chosen), fault).map((phase) => phase.mismatches);
    expect(await mismatches('10,17')).toEqual(['00110000', '00110000']);
    expect(await mismatches('17')).toEqual(['00110000']);
  });

  it('gives each index its check byte', async () => {
    const words = expectedWords(await fifo('encode'), 'check', 'rdata');
    const byteOf = (index) => Number(words.find(({ address }) => address === index).expected >> 64n);
    expect([0, 1, 2, 3, 511].map(byteOf)).toEqual([0x00, 0xd2, 0x97, 0x45, 0xff]);
  });

  it('decodes 8 raw words as clean, 504 as double errors and none as a single error', async () => {
    const device = await fifo('decode');
    const raised = (flag) => expectedWords(device, flag, flag).filter(({ expected }) => expected === 1n).length;
    expect(expectedWords(device, 'dbiterr', 'dbiterr')).toHaveLength(512);
    expect([raised('sbiterr'), raised('dbiterr')]).toEqual([0, 504]);
  });

  it('needs words of 72 bits', async () => {
    await expect(fifo('both', { memory: '16x8' })).rejects.toThrow('write 16x72, not 16x8');
  });

  it.for([
    ['encode', false, 'signal,encoder_tree2,5,1'],
    ['decode', true, 'signal,syndrome,7,1'],
    ['both', true, 'SAF,75,1'],
  ])('with %s runs in Icarus as in the model', async ([ecc, fallThrough, fault], context) => {
    requireTools(context, 'iverilog', 'verilator');
    const device = await fifo(ecc, { memory: '8x72', fallThrough, extraWords: true });
    passesInIcarus(device.emitVerilog());
    const files = device.emitVerilog({ inject: faultsIn(device, { fifo: fault }) });
    expect(passesInIcarus(files)).toContain('fail 1');
    isCleanHardware(files, { lintOnly: true });
  });
});

describe('a configuration fault', () => {
  // Each shows only in phases that ask for another value.
  const cases = [
    ['b_write_mode,write-first', '3-7', [3, 5, 7]],
    ['a_output_register,0', '1-4', [1, 2]],
    ['b_output_register,1', '1-4', [3, 4]],
    ['encode,0', '9,10,16,17', [10, 17]],
    ['decode,0', '9,10,16,17', [9, 16]],
    ['fall_through,1', '11-13,16,17', [12, 17]],
    ['fall_through,0', '11-13,16,17', [11, 13, 16]],
    // The offsets of this small block are 10 and 21.
    ['almost_empty_bit1,0', '11,12', [11]],
    ['cascade_place,upper', '18,19', [19]],
    ['cascade_place,lower', '18,19', [18]],
  ];

  it.each(cases)('%s shows in its phases', async (setting, chosen, expected) => {
    const phases = phasesOf(await small(chosen), { ram1: `setting,${setting}` });
    expect(failing(phases).map(({ phase }) => phase)).toEqual(expected);
  });

  it.for(some(cases))('%s does the same in Icarus', async ([setting, , [phase]], context) => {
    requireTools(context, 'iverilog');
    const device = await small(String(phase));
    const files = device.emitVerilog({ inject: faultsIn(device, { ram1: `setting,${setting}` }) });
    expect(passesInIcarus(files)).toMatch(/^mismatches (11|1100)$/m);
  });

  it.each([
    ['fall_thru,1', 'did you mean "fall_through"'],
    ['clock,1', 'almost_empty_bitN'],
    ['cascade_place,1', 'cascade_place can be lower or upper'],
  ])('%s is refused', async (setting, message) => {
    const device = await small('all');
    expect(() => faultsIn(device, { ram0: `setting,${setting}` })).toThrow(message);
  });
});

describe('a campaign by phase', () => {
  slow('detects the 52 offset faults of each RAM in the phases that have their bits', async () => {
    const device = await buildDevice('block-ram', '11-17', { copies: 4 });
    const { parts, phases, escapes } = await deviceCampaign(device, 'offset-bits');
    for (const part of parts) {
      expect(part).toMatchObject({ total: 52n, exact: true });
      expect(part.phases.map(({ detected }) => Number(detected))).toEqual([20, 22, 24, 26, 26, 18, 18]);
      expect(part.phases.map(({ soFar }) => Number(soFar.detected))).toEqual([20, 42, 46, 50, 52, 52, 52]);
    }
    expect(phases[0]).toMatchObject({ phase: 11, detected: 80n, total: 208n });
    expect(escapes).toEqual([]);
  });

  it('lists the escapes, and gives the same from shards', async () => {
    const device = await small('11,18');
    const faults = 'fall-through,cascade-place';
    const whole = await deviceCampaign(device, faults);
    expect(whole.escapes.filter(({ part }) => part === 'ram0').map(({ fault }) => fault)).toEqual([
      'fall_through held at 1',
      'cascade_place held at lower',
    ]);
    const shares = await Promise.all([1, 2, 3].map((index) => campaignShare(device, faults, {}, { index, count: 3 })));
    expect(joinCampaign(shares)).toEqual(whole);
    expect(JSON.stringify(deviceCampaignReport(device, whole))).toContain('cascade_place held at lower');
  });
});
