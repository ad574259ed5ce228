import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/base/random.js';
import { designFiles } from '../../../src/emit/devices/files.js';
import { frameEccDesign } from '../../../src/emit/devices/frame-ecc/design.js';
import { deviceTestbench } from '../../../src/emit/devices/testbench.js';
import { deviceCampaign } from '../../../src/memory/campaign/campaign.js';
import { twoHotWords } from '../../../src/memory/devices/ecc/two-hot.js';
import { faultyChecker } from '../../../src/memory/devices/frame-ecc/checker.js';
import { frameEcc } from '../../../src/memory/devices/frame-ecc/frame-ecc.js';
import { FRAME_POLYNOMIAL } from '../../../src/memory/devices/frame-ecc/signatures.js';
import { playSchedule } from '../../../src/memory/plan/schedule.js';
import { simulateDevice } from '../../../src/memory/simulate/simulate.js';
import { formatPolynomial, isPrimitive } from '../../../src/sequences/polynomial.js';
import { signatureOf } from '../../../src/sequences/signatures/registers.js';
import { isCleanHardware, passesInIcarus } from '../../support/devices.js';
import { slow, some } from '../../support/effort.js';
import { requireTools } from '../../support/tools.js';

/** One stuck net from each of these families. */
function drawFaults({ parts: [{ families }] }, names, random) {
  return names.map((name) => ({ part: 0, fault: families[name].faultAt(random.below(families[name].count)) }));
}

/** The signatures, from playing the schedule word by word. */
function playedSignatures({ checker, schedule }, faults) {
  const signals = faults.map(({ fault }) => fault);
  const { readBack, sum, syndrome } = faultyChecker(checker, signals);
  const frames = twoHotWords(checker.bits);
  const [syndromes, data] = [[], []];
  let total = 0;
  const step = ({ isWrite }, { run, position }) => {
    if (isWrite) return;
    const word = Number(BigInt.asIntN(32, frames[run] >> BigInt(32 * position)));
    total = syndrome((position > 0 ? total : 0) ^ sum(position, word));
    data.push(readBack(word) >>> 0);
    if (position === checker.words - 1) syndromes.push(total);
  };
  playSchedule(schedule, { step });
  const register = { polynomial: FRAME_POLYNOMIAL, form: 'internal', inputs: 32 };
  return [signatureOf(syndromes, register), signatureOf(data, register)];
}

describe("the self-test of a frame's ECC checker", () => {
  it.each([
    [32, 528, '0x1b52baa5', '0x3c5d3953'],
    [64, 2080, '0x07ee45a3', '0x98f6e61c'],
    [1312, 861_328, '0x7edfc4f9', '0xfabe0a66'],
  ])('signs a frame of %i bits in %i patterns as %s and %s', (bits, patterns, syndrome, data) => {
    expect(simulateDevice(frameEcc(bits))).toMatchObject({
      passed: true,
      findings: { patterns, signatures: { syndrome, data } },
    });
  });

  it('never shows the checker, of 372 XOR and 352 AND gates, a clean frame', () => {
    const { frames, gates } = simulateDevice(frameEcc()).findings;
    expect(frames).toEqual({ clean: 0, single: 1312, double: 860_016, invalid: 0 });
    expect(gates).toEqual({ xor: 372, and: 352, accumulators: 12 });
  });

  it('would take 2.739 s at 100 MHz through a port that needs 318 clocks a pattern', () => {
    expect(frameEcc().schedule.runs * 318).toBe(273_902_304);
  });

  it('signs with a primitive polynomial', () => {
    expect(formatPolynomial(FRAME_POLYNOMIAL)).toBe('1+x+x^27+x^28+x^32');
    expect(isPrimitive(FRAME_POLYNOMIAL)).toBe(true);
  });

  it('widens the syndrome for a frame of over 2,048 bits', () => {
    const { frames, gates } = simulateDevice(frameEcc(3232)).findings;
    expect(frames).toEqual({ clean: 0, single: 3232, double: (3232 * 3231) / 2, invalid: 0 });
    expect(gates.accumulators).toBe(13);
  });

  it.each([2, 31, 33, 96, 130])('gets by linearity what playing %i bits word by word gives', (bits) => {
    const [device, random] = [frameEcc(bits), new Random(bits)];
    for (let trial = 0; trial < 10; trial++) {
      const names = Array.from({ length: trial }, () => random.pick(Object.keys(device.parts[0].families)));
      const faults = drawFaults(device, names, random);
      const { signatures } = simulateDevice(device, faults).findings;
      expect(Object.values(signatures).map(Number)).toEqual(playedSignatures(device, faults));
    }
  });

  slow('misses only nets that are stuck at the value they always have', async () => {
    // Masks 0 to 4 are constant. In tree t of those, the 0s of the mask silence 16 inputs and t levels of gates.
    const { families } = await deviceCampaign(frameEcc(), ['port', 'masks', 'trees', 'accumulators'], { exact: true });
    const missed = Object.fromEntries(families.map(({ name, total, detected }) => [name, Number(total - detected)]));
    expect(missed).toEqual({ port: 0, masks: 5 * 32, trees: 16 + 24 + 28 + 30 + 31, accumulators: 0 });
  });

  it.each([1, 2.5, 65_537])('refuses a frame of %s bits', (bits) => {
    expect(() => frameEcc(bits)).toThrow('a frame must have 2 to 65,536 bits');
  });

  it.for(some([2, 37]))('passes a good checker of %i bits in clean hardware', (bits, context) => {
    requireTools(context, 'iverilog', 'verilator', 'yosys');
    const files = designFiles(frameEccDesign(frameEcc(bits)), [], 'mbist');
    expect(passesInIcarus(files)).toContain('fail 0');
    isCleanHardware(files, { lintOnly: bits === 2 });
  });

  it('runs again on a start of three clocks', (context) => {
    requireTools(context, 'iverilog');
    const checks = [
      'start = 1;',
      'repeat (3) @(negedge clk);',
      'start = 0;',
      'check({done, tdo} === 2\'b01, "it has started");',
      'repeat (CYCLES) @(negedge clk);',
      'check({done, fail, tdo} === 3\'b100, "it passes again");',
    ];
    const design = { ...frameEccDesign(frameEcc(5)), testbench: (each) => deviceTestbench(each, { checks }) };
    expect(passesInIcarus(designFiles(design, [], 'mbist'))).toContain('passes again');
  });

  it.for([1, 2])('fails in Icarus as in the model, with random stuck nets (seed %i)', (seed, context) => {
    requireTools(context, 'iverilog');
    const random = new Random(seed);
    const device = frameEcc(20 + 13 * seed);
    const others = seed % 2 ? ['port', 'port'] : ['accumulators'];
    const faults = drawFaults(device, [...new Array(5).fill(['trees', 'masks']).flat(), ...others], random);
    expect(passesInIcarus(designFiles(frameEccDesign(device), faults, 'mbist'))).toContain('fail 1');
  });
});
