import { describe, expect, it } from 'vitest';
import { monitorFiles } from '../../src/emit/logic/monitor-files.js';
import { blockFaultName, findBlockFault, parseVectors, responder } from '../../src/logic/bist/monitor/block.js';
import { candidateMonitors, chooseChecker } from '../../src/logic/bist/monitor/choose-checker.js';
import { playRound } from '../../src/logic/bist/monitor/engine.js';
import { gradeFaults } from '../../src/logic/bist/monitor/grade.js';
import { monitorOf, signatureOf, testVectors } from '../../src/logic/bist/monitor/monitor.js';
import { parseRom } from '../../src/logic/bist/monitor/rom.js';
import { studyMonitor } from '../../src/logic/bist/monitor/study.js';
import { plainResponses } from '../../src/logic/simulate/reference.js';
import { monitorJson } from '../../src/report/logic/monitor.js';
import { isCleanHardware, passesInIcarus } from '../support/devices.js';
import { some } from '../support/effort.js';
import { allPatterns, bench, randomNetlist } from '../support/netlists.js';
import { requireTools } from '../support/tools.js';

const GATES = { 10: '1,3', 11: '3,6', 16: '2,11', 19: '11,7', 22: '10,16', 23: '16,19' };
const c17 = bench(
  [
    ...[1, 2, 3, 6, 7].map((net) => `INPUT(${net})`),
    ...[22, 23].map((net) => `OUTPUT(${net})`),
    ...Object.entries(GATES).map(([net, operands]) => `${net} = NAND(${operands})`),
  ].join('\n'),
);
const file = (text) => ({ name: 'f', text });
const rom = parseRom(file('3f 06 5b 4f 66 6d 7d 07 7f 6f 77 7c 39 5e 79 71'), 7);
const upward = Array.from({ length: 32 }, (_, at) => at);
const on = (block, options) => monitorOf(block.inputs, block.outputs, options);
const study = (monitor, options) => studyMonitor(monitor, { confidences: [0.5], ...options });

const SHAPES = [
  { scheme: 'single' },
  { scheme: 'single', generator: 'lfsr', width: 3, count: 13 },
  { scheme: 'single', checker: 'accumulator', width: 1 },
  { window: 4, generator: 'lfsr', width: 9 },
  { window: 8, generator: 'lfsr' },
  { window: 16 },
  { tests: [2, 3, 11, 12, 13] },
  { tests: [0, 9, 15], slices: 3 },
  { window: 4, checker: 'positional', generator: 'lfsr', width: 3 },
  { window: 16, checker: 'positional', width: 32 },
];

describe('the engine', () => {
  it.each([
    [1, 993],
    [8, 104],
    [32, 32],
  ])('with windows of %i takes 32 cycles upward, and %i downward', async (window, cycles) => {
    const monitor = on(c17, { window, width: 8 });
    expect(await playRound(monitor, { vectors: upward }, { block: c17 })).toMatchObject({ cycles: 32, signature: 54n });
    const downward = { vectors: upward.toReversed(), repeats: true };
    expect(await playRound(monitor, downward, { block: c17 })).toMatchObject({ cycles, signature: 54n, passed: true });
  });

  it('gives one signature on-line, in test mode, and after a change of mode', async () => {
    for (const shape of SHAPES.filter(({ tests }) => !tests)) {
      const play = (offlineAfter) => playRound(on(c17, shape), { seed: 3 }, { block: c17, offlineAfter });
      const [online, offline, mixed] = [await play(), await play(0), await play(21)];
      expect([offline.cycles, offline.signature, mixed.signature]).toEqual([
        shape.count ?? 32,
        online.signature,
        online.signature,
      ]);
    }
  });

  it('steps a shift register through every state', () => {
    for (let inputs = 1; inputs <= 10; inputs++)
      expect(new Set(testVectors(monitorOf(inputs, 1, { scheme: 'single', generator: 'lfsr' }))).size).toBe(
        2 ** inputs,
      );
  });

  it('gives no verdict where the traffic lacks a vector, and names it', async () => {
    const play = (repeats) =>
      playRound(on(c17, { window: 8 }), { vectors: upward.toSpliced(13, 1), repeats }, { block: c17 });
    expect(await play(false)).toMatchObject({ end: 'traffic', cycles: 31, hits: 15, awaited: 13, passed: undefined });
    expect(await play(true)).toMatchObject({ end: 'starved', awaited: 13, passed: undefined });
  });

  it('tells the first error from its detection, in the last slice', async () => {
    const options = { block: rom, fault: findBlockFault(rom, 'data[0] /1') };
    const round = await playRound(on(rom, { tests: [0, 4], slices: 2 }), { vectors: [4, 0, 0, 1, 2, 4] }, options);
    expect(round).toMatchObject({ cycles: 6, firstError: 4, detectedAt: 6, passed: false });
  });

  it.each(SHAPES)('agrees with the formulas under random traffic for %j', async (shape) => {
    const [monitor, runs, times] = [on(c17, shape), 1000, []];
    const { completion, sample } = await study(monitor, { traffic: { seed: 7 }, runs, confidences: [0.9] });
    expect(Math.abs(sample.mean - completion.mean)).toBeLessThan(4 * sample.standardError);
    expect(Math.abs(sample.deviation / completion.deviation - 1)).toBeLessThan(0.15);
    for (let seed = 0; seed < runs; seed++) times.push((await playRound(monitor, { seed })).cycles);
    const share = times.filter((time) => time <= completion.quantiles[0].cycles).length / runs;
    expect(Math.abs(share - 0.9)).toBeLessThan(4 * Math.sqrt(0.09 / runs));
  });

  it('detects an injected fault as soon as the formulas say', async () => {
    const [monitor, options] = [
      on(c17, { tests: [2, 3, 11, 12, 13] }),
      { block: c17, fault: findBlockFault(c17, '19 /0') },
    ];
    const { detection, manifestation } = (await study(monitor, options)).fault;
    const rounds = [];
    for (let seed = 0; seed < 1000; seed++) rounds.push(await playRound(monitor, { seed }, options));
    for (const [field, { mean, deviation }] of [
      ['detectedAt', detection],
      ['firstError', manifestation],
    ]) {
      const sampled = rounds.reduce((sum, round) => sum + round[field], 0) / 1000;
      expect(Math.abs(sampled - mean)).toBeLessThan((4 * deviation) / Math.sqrt(1000));
    }
  });

  it('computes a latency that is too long to wait for', async () => {
    const { round, notes } = await study(monitorOf(30, 8, { scheme: 'single' }), { traffic: { seed: 1 } });
    expect([round, notes]).toEqual([
      undefined,
      [expect.stringMatching(/^Not simulated.* 1,152,921,504,606,846,976 cycles/)],
    ]);
  });
});

describe('grading', () => {
  it('has the responses of c17', () => {
    expect(upward.map(responder(c17)).join('')).toBe('01010100333333000101232233333322');
  });

  it.each([
    [2, '0x2', 12],
    [8, '0x36', 0],
  ])('finds that c17 in %i bits sums to %s, and that %i faults alias', async (width, signature, aliased) => {
    const monitor = on(c17, { width });
    const json = monitorJson(await study(monitor, { block: c17, uncollapsed: true }), { monitor, block: c17 });
    expect(json).toMatchObject({ signature, total: 34, aliased, detected: 34 - aliased, missed: 0, redundant: 0 });
  });

  it.each([1, 2, 3, 'ROM'])('agrees with one fault and one vector at a time on block %s', async (seed) => {
    const block = seed === 'ROM' ? rom : randomNetlist(seed, { gates: 20, outputs: seed === 3 ? 40 : 4 });
    const known = new Map();
    const table = (fault) => {
      if (block === rom) return upward.slice(0, 16).map(responder(rom, fault));
      if (!known.has(fault))
        known.set(
          fault,
          plainResponses(block, allPatterns(6), fault).map((row) => BigInt(`0b${row.join('')}`)),
        );
      return known.get(fault);
    };
    for (const monitor of SHAPES.map((shape) => on(block, shape))) {
      const { faults, detecting, exposing, aliased } = await gradeFaults(monitor, block, { uncollapsed: true });
      const [good, tests] = [table(), [...testVectors(monitor)]];
      const sign = (words) => signatureOf(monitor, (vector) => words[vector]);
      const expected = Array.from(faults, (fault) => {
        const words = table(fault);
        const wrong = tests.filter((test) => words[test] !== good[test]).length;
        const hides = wrong > 0 && !monitor.tests && sign(words) === sign(good);
        return [wrong, words.filter((word, at) => word !== good[at]).length, Number(hides)];
      });
      expect(Array.from(faults, (_, at) => [detecting[at], exposing[at], aliased[at]])).toEqual(expected);
    }
  });
});

describe('the default checker', () => {
  const nets = (count) => Array.from({ length: count }, (_, at) => at);
  const parity = bench(
    [
      ...nets(8).map((at) => `INPUT(i${at})`),
      'OUTPUT(p7)',
      'p0 = BUF(i0)',
      ...nets(7).map((at) => `p${at + 1} = XOR(p${at}, i${at + 1})`),
    ].join('\n'),
  );
  const romOf = (bits, word) => ({
    name: 'rom',
    inputs: 8,
    outputs: bits,
    words: nets(256).map((at) => BigInt(word(at))),
  });
  const blocks = {
    c17,
    'a parity tree': parity,
    'a ROM that counts': romOf(8, (at) => at),
    'a ROM of Gray code': romOf(8, (at) => at ^ (at >> 1)),
    'a ROM of one bit': romOf(1, (at) => (at ^ (at >> 3)) & 1),
  };

  it.each(Object.keys(blocks))('aliases no fault of %s', async (name) => {
    for (const options of [{}, { window: 1 }, { window: 256 }, { scheme: 'single' }]) {
      if (options.window > 2 ** blocks[name].inputs) continue;
      const { grades } = await chooseChecker(candidateMonitors(blocks[name], options), blocks[name]);
      expect(grades.aliased).not.toContain(1);
    }
  });

  it('is a sum that cannot wrap where a shorter one aliases, or where a sum is asked for', async () => {
    const chosen = async (block, options) => (await chooseChecker(candidateMonitors(block, options), block)).monitor;
    expect(await chosen(c17, {})).toMatchObject({ checker: 'accumulator', width: 7 });
    expect(await chosen(parity, {})).toMatchObject({ checker: 'positional' });
    expect(await chosen(parity, { checker: 'accumulator' })).toMatchObject({ checker: 'accumulator', width: 9 });
    expect(await chosen(parity, { width: 3 })).toMatchObject({ checker: 'accumulator', width: 3 });
  });
});

describe('input', () => {
  it('reads a ROM with addresses and comments, and finds its faults by name', () => {
    expect(parseRom(file('@2 0x1F, 0_3 // two\r\n/* and\ntwo */ @0 a 0'), 5).words).toEqual([10n, 0n, 31n, 3n]);
    for (const name of ['address[3] /1', 'data[6] /0', '0xf[1] /1'])
      expect(blockFaultName(rom, findBlockFault(rom, name))).toBe(name);
  });

  it.each([
    [() => monitorOf(5, 2, { window: 2, checker: 'misr' }), 'a MISR needs its responses in a fixed order'],
    [() => monitorOf(5, 2, { tests: [] }), 'at least one vector'],
    [() => monitorOf(5, 2, { window: 6 }), 'must be a power of two, not 6'],
    [() => monitorOf(5, 2, { window: 64 }), 'has only 32 vectors'],
    [() => monitorOf(5, 2, { tests: [1], checker: 'misr' }), "`checker` does not fit `scheme: 'stored'`"],
    [() => monitorOf(5, 2, { scheme: 'stored' }), 'needs either `tests`'],
    [() => parseRom(file('1 2\n3 1f'), 4), 'f:2:3: this hexadecimal word does not fit in 4 bits'],
    [() => parseRom(file('1 2 3'), 4), 'address 0x3 has no word'],
    [() => parseRom(file('1 2x'), 4), 'f:1:3: expected a hexadecimal word'],
    [() => parseVectors(file('01\n10\n01'), 2, 'test'), 'test 3, 01, repeats test 1'],
    [() => parseVectors(file('0x'), 2, 'vector'), 'vector 1, 0x, has an x'],
    [() => findBlockFault(rom, '0x0[0] /1'), 'holds 1 anyway'],
    [() => findBlockFault(rom, 'data[7] /1'), 'has no fault'],
  ])('is refused with its cause (%#)', (attempt, message) => {
    expect(attempt).toThrow(message);
  });
});

describe('the Verilog', () => {
  it.for(some(SHAPES))('is clean, and follows the model, for %j', { timeout: 60_000 }, async (shape, context) => {
    requireTools(context, 'iverilog', 'verilator', 'yosys');
    const at = SHAPES.indexOf(shape);
    const design = {
      traffic: { seed: 2 },
      fault: findBlockFault(rom, ['data[0] /0', 'address[1] /1', '0x9[0] /0'][(at + 1) % 3]),
    };
    const files = await monitorFiles(on(rom, shape), rom, { ...design, offlineAfter: at === 3 ? 9 : undefined });
    expect(passesInIcarus(files)).toContain('ok: faulty, on-line: done in cycle');
    isCleanHardware(files, { lintOnly: at % 3 !== 1 });
  });

  it.for(SHAPES)('fails on an X in any one bit of one response, for %j', async (shape, context) => {
    requireTools(context, 'iverilog');
    const monitor = on(rom, shape);
    const [design] = await monitorFiles(monitor, rom, { traffic: { seed: 1 }, offlineAfter: 0 });
    const slices = shape.slices ?? 1;
    const inputs = shape.tests ? `.block_in({${slices}{in}})` : ".test_mode(1'b0), .system_in(in)";
    const text = `module unknown_tb;
      reg clk = 0, rst_n, right = 1;
      reg [3:0] in = 0;
      reg [6:0] words [0:15];
      integer spoiled;
      wire fail;
      wire [6:0] out = words[in] ^ (in == ${[...testVectors(monitor)][0]} ? 7'b000000x << spoiled : 7'd0);
      monitor dut(.clk(clk), .rst_n(rst_n), ${inputs}, .block_out({${slices}{out}}), .fail(fail));
      always #5 clk = !clk;
      initial begin
        ${rom.words.map((word, at) => `words[${at}] = ${word};`).join(' ')}
        for (spoiled = 0; spoiled <= 7; spoiled = spoiled + 1) begin
          rst_n = 0;
          @(negedge clk) rst_n = 1;
          repeat (300) @(negedge clk) in = in + 1;
          if (fail !== (spoiled < 7)) right = 0;
        end
        $display("%0s", right ? "PASS" : "FAIL");
        $finish;
      end
    endmodule`;
    expect(passesInIcarus([design, { name: 'unknown_tb.v', text }])).toContain('PASS');
  });

  it('takes c17 downward in 104 cycles to the sum 54, and fails with a fault', async (context) => {
    requireTools(context, 'iverilog');
    const design = { traffic: { vectors: upward.toReversed(), repeats: true }, fault: findBlockFault(c17, '22 /0') };
    const printed = passesInIcarus(await monitorFiles(on(c17, { window: 8, width: 8 }), c17, design));
    // Output 22 is 1 under 18 vectors, so the faulty sum is 54 - 36.
    expect(printed.match(/^cycle.*/gm)).toEqual([
      'cycle 104, fail 0, signature 36',
      'cycle 32, fail 0, signature 36',
      'cycle 104, fail 1, signature 12',
      'cycle 32, fail 1, signature 12',
    ]);
  });
});
