import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/base/random.js';
import { eccDesign } from '../../../src/emit/devices/ecc/design.js';
import { designFiles } from '../../../src/emit/devices/files.js';
import { memoryOf } from '../../../src/memory/array/geometry.js';
import { deviceCampaign, faultListOf } from '../../../src/memory/campaign/campaign.js';
import { isDetected } from '../../../src/memory/campaign/device-share.js';
import { arrayPopulations } from '../../../src/memory/campaign/populations.js';
import { eccRam, eccVectors } from '../../../src/memory/devices/ecc/ecc.js';
import { decode, encode } from '../../../src/memory/devices/ecc/hamming.js';
import { readPath, writePath } from '../../../src/memory/devices/ecc/logic.js';
import { simulateDevice } from '../../../src/memory/simulate/simulate.js';
import { faultsIn, isCleanHardware, passesInIcarus } from '../../support/devices.js';
import { some } from '../../support/effort.js';
import { requireTools } from '../../support/tools.js';

const build = (test, words, options) => eccRam(test, memoryOf(`${words}x72`), options);

function drawCellFault({ memory }, family, random) {
  return { part: 0, fault: random.pick(arrayPopulations(faultListOf([family]), memory)).draw(random) };
}

describe('an ECC RAM', () => {
  it.each([
    ['write', 2082],
    ['read', 2337],
  ])('passes the %s test of %i different vectors, in five batches', (test, vectors) => {
    expect(new Set(eccVectors(test)).size).toBe(vectors);
    expect(simulateDevice(eccRam(test))).toMatchObject({
      passed: true,
      operations: 2 * 5 * 512,
      findings: { vectors, batches: 5 },
    });
  });

  it('has gates that code as the plain functions do', () => {
    const [stored, delivered] = [writePath([], true), readPath([], true)];
    for (const word of [...eccVectors('read'), ...eccVectors('write').map(encode)]) {
      const { diagnosis, data } = decode(word);
      const rdata = ((word >> 64n) << 64n) | data;
      const flags = { clean: [0n, 0n], single: [1n, 0n], double: [0n, 1n], invalid: [0n, 1n] }[diagnosis];
      expect([stored(word), ...Object.values(delivered(word))]).toEqual([encode(word), rdata, ...flags]);
    }
  });

  it('reports each wrong output of a read', () => {
    // Word 0 holds data bit 0 alone, at position 3. Without the parity error that is a double error, left as it is.
    const device = eccRam('read');
    const { failures } = simulateDevice(device, faultsIn(device, { ram: 'signal,syndrome,7,0' }));
    expect(failures.slice(0, 3)).toMatchObject([
      { cycle: 513, address: 0, signal: 'rdata', expected: 0n, actual: 1n },
      { cycle: 513, address: 0, signal: 'sbiterr', expected: 1n, actual: 0n },
      { cycle: 513, address: 0, signal: 'dbiterr', expected: 0n, actual: 1n },
    ]);
  });

  it.each([
    ['write', 'encoder', 'decoder', 2n],
    ['read', 'decoder', 'encoder', 0n],
  ])(
    'shows in the %s test every stuck net of the %s, but of the %s only raised flags',
    async (test, used, idle, flags) => {
      const { exact, families } = await deviceCampaign(build(test, 16), [used, idle], { exact: true });
      const [found, other] = [used, idle].map((family) => families.find(({ name }) => name === family));
      expect([exact, found.detected, other.detected]).toEqual([true, found.total, flags]);
    },
  );

  it('hides a decoder that is always on from both tests, and no other stuck enable', () => {
    const devices = [build('write', 16), build('read', 16)];
    const isShown = (row) => devices.some((each) => isDetected(each, faultsIn(each, { ram: `signal,${row}` })[0]));
    expect(['encode,0,0', 'encode,0,1', 'decode,0,0', 'decode,0,1'].map(isShown)).toEqual([true, true, true, false]);
  });

  it('fails alike whether it plays all words or only those of a fault', () => {
    const [device, random] = [build('write', 300), new Random(2)];
    // This changes nothing, but makes it play all words.
    const harmless = faultsIn(device, { ram: 'signal,encode,0,1' });
    for (const family of ['SAF', 'TF', 'CFin', 'CFst', 'SOF', 'AF']) {
      const faults = Array.from({ length: 5 }, () => drawCellFault(device, family, random));
      expect(simulateDevice(device, faults)).toEqual(simulateDevice(device, [...faults, ...harmless]));
    }
  });

  it('refuses another width or another test', () => {
    expect(() => eccRam('read', memoryOf('512x64'))).toThrow('write 512x72, not 512x64');
    expect(() => eccRam('toString')).toThrow('an ECC RAM has no test "toString"');
  });

  it.for(
    some([
      ['write', 1, true],
      ['read', 100, false],
    ]),
  )('passes the %s test on %i words in clean hardware (output register: %s)', ([test, words, held], context) => {
    requireTools(context, 'iverilog', 'verilator', 'yosys');
    const files = designFiles(eccDesign(build(test, words, { outputRegister: held })), [], 'mbist');
    expect(passesInIcarus(files)).toContain('fail 0');
    isCleanHardware(files, { lintOnly: test === 'write' });
  });

  it.for([
    ['write', 'encoder', 1],
    ['read', 'decoder', 2],
  ])('fails the %s test in Icarus as in the model, with random faults of cells and %s (seed %i)', (each, context) => {
    requireTools(context, 'iverilog');
    const [test, unit, seed] = each;
    const random = new Random(seed);
    const device = build(test, 2 + random.below(40), { outputRegister: seed % 2 === 0 });
    const { count, faultAt } = device.parts[0].families[unit];
    const faults = [
      ...Array.from({ length: 4 }, () => ({ part: 0, fault: faultAt(random.below(count)) })),
      ...['SAF', 'CFid', 'AF'].map((family) => drawCellFault(device, family, random)),
    ];
    expect(passesInIcarus(designFiles(eccDesign(device), faults, 'mbist'))).toContain('fail 1');
  });
});
