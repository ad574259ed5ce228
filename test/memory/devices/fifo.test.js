import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/base/random.js';
import { fifoDesign } from '../../../src/emit/devices/fifo/design.js';
import { designFiles } from '../../../src/emit/devices/files.js';
import { memoryOf } from '../../../src/memory/array/geometry.js';
import { deviceCampaign, faultListOf } from '../../../src/memory/campaign/campaign.js';
import { arrayPopulations, namedFamilies, numbered } from '../../../src/memory/campaign/populations.js';
import { checkByte } from '../../../src/memory/devices/ecc/hamming.js';
import { fifo } from '../../../src/memory/devices/fifo/fifo.js';
import { FaultyFifo } from '../../../src/memory/devices/fifo/queue.js';
import { faultsOfPart } from '../../../src/memory/simulate/device.js';
import { simulateDevice } from '../../../src/memory/simulate/simulate.js';
import { faultsIn, isCleanHardware, passesInIcarus } from '../../support/devices.js';
import { some } from '../../support/effort.js';
import { requireTools } from '../../support/tools.js';

const build = (test, memory, options) => fifo(test, memoryOf(memory), options);
const failuresOf = (device, text) => simulateDevice(device, faultsIn(device, { fifo: text })).failures;
const MODES = [
  [{}, 0],
  [{ fallThrough: true }, 0],
  [{ extraWords: true }, 1],
  [{ extraWords: true, fallThrough: true }, 2],
];

describe('a FIFO', () => {
  it.each(MODES)('with %j holds %i more words, and takes 6N+2 and 4N accesses', (options, extra) => {
    for (const depth of [2, 3, 7, 16]) {
      const capacity = depth + extra;
      const results = ['FIFOX', 'FIFOD'].map((test) => simulateDevice(build(test, `${depth}x5`, options)));
      expect(results).toMatchObject(
        [6 * capacity + 2, 4 * capacity].map((operations) => ({ passed: true, operations })),
      );
    }
  });

  it.each(MODES)('with %j behaves as a plain queue under random accesses', (options, extra) => {
    const queue = new FaultyFifo(
      build('FIFOX', '5x16', { ...options, almostEmpty: 1, almostFull: 2 }),
      faultsOfPart([]),
    );
    const [random, words, capacity] = [new Random(1), [], 5 + extra];
    queue.clock('reset', 0n);
    for (let word = 1n; word < 500n; word++) {
      const writes = random.below(2) === 1;
      const isRefused = words.length === (writes ? capacity : 0);
      queue.clock(writes ? 'write' : 'read', word);
      if (writes && !isRefused) words.push(word);
      const taken = writes ? undefined : words.shift();
      const shown = options.fallThrough ? words[0] : taken;
      if (shown) expect(queue.rdata).toBe(shown);
      const { length } = words;
      const levels = [length === 0, length <= 1, length >= capacity - 2, length === capacity];
      expect(queue.flags).toEqual([...levels, isRefused && !writes, isRefused && writes]);
    }
  });

  it.each([
    ['FIFOX', '1Kx36', 0x2aa, 0x155, true],
    ['FIFOX', '2Kx18', 0x555, 0x2aa, false],
    ['FIFOX', '4Kx9', 0xaaa, 0x555, true],
    ['FIFOX', '8Kx4', 0x1555, 0xaaa, false],
    ['FIFOX', '8Kx4', 0xaaa, 0x1555, false],
    ['FIFOD', '512x72', 0x155, 0xaa, true],
    ['FIFOD', '512x72', 0xaa, 0x155, false],
  ])('passes %s as a %s block RAM with the offsets %i and %i', (test, memory, almostEmpty, almostFull, fallThrough) => {
    const device = build(test, memory, { almostEmpty, almostFull, fallThrough, extraWords: true });
    expect(simulateDevice(device).passed).toBe(true);
  });

  // With 4 words: the reset is cycle 1, the fill 2-5, the lone write 6, the exchanges 7-22, the drain 23-26, the lone read 27.
  it.each([
    ['signal,empty,0,0', 'empty', [1, 26, 27]],
    ['signal,full,0,0', 'wrerr', [6]],
    ['signal,wrerr,0,0', 'wrerr', [6]],
    ['signal,rderr,0,0', 'rderr', [27]],
    ['signal,almost_empty,0,0', 'almost_empty', [1, 2, 25, 26, 27]],
    ['offset,almost_empty,2', 'almost_empty', [3, 24]],
    ['offset,almost_full,2', 'almost_full', [3, 24]],
    ['SAF,2,0', 'rdata', [19]],
  ])('shows %s on %s in the cycles %j', (text, signal, cycles) => {
    const failures = failuresOf(build('FIFOX', '4x1'), text).filter((failure) => failure.signal === signal);
    expect(failures.map(({ cycle }) => cycle)).toEqual(cycles);
  });

  it('repeats the index across the word in FIFOD', () => {
    const device = build('FIFOD', '8x8');
    expect([device.wordOf(0b110, false), device.wordOf(0b110, true)]).toEqual([0b10_110_110n, 0b01_001_001n]);
  });

  it.each(MODES)('with %j shows every stuck cell and wrong offset under FIFOX', async (options, extra) => {
    const { families } = await deviceCampaign(build('FIFOX', '8x2', options), ['SAF', 'offsets']);
    const totals = [2 * 16, 2 * (7 + extra)].map(BigInt);
    expect(families).toMatchObject(totals.map((total) => ({ total, detected: total })));
  });

  it('misses under FIFOX just a read pointer that stays in the upper half', async () => {
    // It reads that half twice, each time before the sweep's writes get there, and solid words look alike.
    const device = build('FIFOX', '8x4');
    expect(await deviceCampaign(device, ['signals'])).toMatchObject({ total: 32n, detected: 31n });
    expect(failuresOf(device, 'signal,read_pointer,2,1')).toEqual([]);
  });

  it.each(MODES)('with %j shows every stuck net once its pointers are outputs', async (options) => {
    const { total, detected } = await deviceCampaign(build('FIFOX', '8x4', { ...options, pointers: true }), [
      'signals',
    ]);
    expect([total, detected]).toEqual([32n, 32n]);
  });

  it('gives all 8 check bits both values with the 9-bit index of FIFOD', () => {
    const { wordOf } = build('FIFOD', '512x72');
    const bytes = Array.from({ length: 512 }, (_, index) =>
      Number(checkByte(BigInt.asUintN(64, wordOf(index, false)))),
    );
    expect([bytes.reduce((a, b) => a | b), bytes.reduce((a, b) => a & b)]).toEqual([0xff, 0]);
  });

  it('misses under FIFOD just the error flags that never rise', async () => {
    const device = build('FIFOD', '8x4');
    expect(await deviceCampaign(device, ['signals'])).toMatchObject({ total: 32n, detected: 30n });
    expect(failuresOf(device, 'signal,rderr,0,0\nsignal,wrerr,0,0')).toEqual([]);
  });

  it('refuses what does not fit', () => {
    const device = build('FIFOX', '8x4');
    expect(() => build('March C-', '8x4')).toThrow('choose FIFOX or FIFOD');
    expect(() => build('FIFOX', '1x4')).toThrow('a depth of 2 or more');
    expect(() => build('FIFOX', '8x4', { almostFull: 8 })).toThrow('almost-full offset must be from 0 to 7');
    expect(() => failuresOf(device, 'offset,full,1')).toThrow('must be almost_empty or almost_full');
    expect(() => failuresOf(device, 'offset,almost_full,8')).toThrow('from 0 to 7');
    expect(() => failuresOf(device, 'offset,almost_full,2')).toThrow('no fault');
  });

  it.for(
    some([
      ['FIFOX', '8x3', {}],
      ['FIFOX', '6x2', { pointers: true, fallThrough: true, almostEmpty: 0, almostFull: 5 }],
      ['FIFOD', '7x8', { extraWords: true, almostEmpty: 7, almostFull: 0 }],
      ['FIFOD', '8x2', { extraWords: true, fallThrough: true, pointers: true }],
    ]),
  )('runs %s on %s %j in Icarus as in the model, good and with random faults', ([test, memory, options], context) => {
    requireTools(context, 'iverilog', 'verilator', 'yosys');
    const device = build(test, memory, options);
    const filesFor = (faults) => designFiles(fifoDesign(device), faults, 'mbist');
    expect(passesInIcarus(filesFor([]))).toContain('fail 0');
    isCleanHardware(filesFor([]), { lintOnly: memory !== '8x2' });
    const random = new Random(Number(process.env.TEST_SEED ?? 1), device.operations);
    const [classic, cells] = [['classic'], ['static', 'dynamic', 'SOF']].map((names) =>
      arrayPopulations(faultListOf(names), device.memory),
    );
    const own = Object.entries(namedFamilies(device.parts[0])).map(([name, family]) => numbered(name, family));
    const verdicts = [[classic, cells, cells], [own], [own, own, own, classic]].map((kinds) =>
      passesInIcarus(filesFor(kinds.map((each) => ({ part: 0, fault: random.pick(each).draw(random) })))),
    );
    expect(verdicts.join()).toContain('fail 1');
  });
});
