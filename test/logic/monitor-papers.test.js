import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { monitorFiles } from '../../src/emit/logic/monitor-files.js';
import { findBlockFault } from '../../src/logic/bist/monitor/block.js';
import { choices } from '../../src/logic/bist/monitor/cost.js';
import { designMonitor } from '../../src/logic/bist/monitor/design.js';
import { playRound } from '../../src/logic/bist/monitor/engine.js';
import { completionLatency, maintenanceOf } from '../../src/logic/bist/monitor/latency.js';
import { monitorOf, signatureOf } from '../../src/logic/bist/monitor/monitor.js';
import { range } from '../sequences/support.js';
import { bistlab, folderWith, json, ROOT, refusal } from '../support/cli.js';
import { isCleanHardware, passesInIcarus } from '../support/devices.js';
import { some } from '../support/effort.js';
import { bench, benchmark, benchmarkPath, randomNetlist } from '../support/netlists.js';
import { requireTools } from '../support/tools.js';
import { workbench } from '../support/verilog.js';

const ADDER = join(ROOT, 'examples/logic/adder.bench');
const adder = bench(readFileSync(ADDER, 'utf8'));
const small = randomNetlist(4, { inputs: 4, gates: 15, outputs: 3 });

const monitor = (...words) => ['logic', 'monitor', ...words];
const written = (cwd, { files }) =>
  files.map((path) => ({ name: path.slice(4), text: readFileSync(join(cwd, path), 'utf8') }));

/** By cycle, the chance that a round is complete, from a chain over the hits and the idle cycles. */
function chainChances({ inputs, groups, size, timeout = Number.POSITIVE_INFINITY }, cycles) {
  const hits = Number(groups) * size;
  let states = new Map([['0 0', 1]]);
  return range(cycles + 1).map(() => {
    const done = states.get(`${hits} 0`) ?? 0;
    const next = new Map();
    const add = (state, chance) => next.set(state, (next.get(state) ?? 0) + chance);
    for (const [state, chance] of states) {
      const [hit, idle] = state.split(' ').map(Number);
      const hitChance = hit === hits ? 0 : idle === timeout ? 1 : (size - (hit % size)) / 2 ** inputs;
      if (hitChance > 0) add(`${hit + 1} 0`, chance * hitChance);
      if (hitChance < 1)
        add(`${hit} ${hit < hits && Number.isFinite(timeout) ? idle + 1 : 0}`, chance * (1 - hitChance));
    }
    states = next;
    return done;
  });
}

describe('the time-out', () => {
  it('completes c17 on constant traffic in cycle 280 after 31 stalls, in the model and in Icarus', (context) => {
    requireTools(context, 'iverilog');
    const cwd = folderWith({ 'zero.traffic': '00000\n' });
    const words = ['--scheme', 'single', '--timeout', '8', '--traffic', 'zero.traffic', '--repeat', '--verilog', 'out'];
    const result = json(monitor(benchmarkPath(context, 'c17'), ...words), { cwd });
    expect(result.round).toMatchObject({ end: 'complete', cycles: 280, stalls: 31, passed: true });
    expect(passesInIcarus(written(cwd, result))).toMatch(/^cycle 280, fail 0.*ok: good, on-line: stalls in 31 cycles/s);
  });

  it('has the mean of its formula', () => {
    const { completion } = json(monitor('--inputs', '5', '--outputs', '2', '--scheme', 'single', '--timeout', '8'));
    expect(completion.mean).toBeCloseTo(254.506, 3);
    expect(completion.meanStalls).toBeCloseTo(32 * (31 / 32) ** 8, 9);
  });

  it.each([
    [3, { scheme: 'single', timeout: 4 }],
    [4, { window: 4, timeout: 1 }],
    [3, { window: 8, timeout: 5 }],
    [5, { tests: [1, 7, 9], slices: 2, timeout: 20 }],
    [20, { tests: [1, 7], timeout: 9 }],
  ])('has the distribution of its Markov chain, for %i inputs and %j', (inputs, options) => {
    const shape = monitorOf(inputs, 2, options);
    const confidences = [0.1, 0.5, 0.99];
    const chances = chainChances(shape, 130);
    const mean = chances.reduce((sum, chance) => sum + 1 - chance, 0);
    const square = chances.reduce((sum, chance, cycle) => sum + (2 * cycle + 1) * (1 - chance), 0);
    const latency = completionLatency(shape, { confidences });
    expect(latency.mean).toBeCloseTo(mean, 8);
    expect(latency.deviation).toBeCloseTo(Math.sqrt(square - mean ** 2), 5);
    const quantiles = confidences.map((confidence) => BigInt(chances.findIndex((chance) => chance >= confidence)));
    expect(latency.quantiles.map(({ cycles }) => cycles)).toEqual(quantiles);
    expect(maintenanceOf(shape, 19).overdueChance).toBeCloseTo(1 - chances[19], 10);
  });

  it('gives bounds, and says so, where the distribution is too much work', async () => {
    const { study } = await designMonitor({ inputs: 24, outputs: 8 }, { timeout: 100_000, maintenance: 2e12 });
    const { mean, quantiles, isUpperBound } = study.completion;
    expect([isUpperBound, study.notes]).toEqual([true, [expect.stringContaining('upper bounds')]]);
    expect(Number(quantiles[2].cycles) / mean).toSatisfy((ratio) => ratio > 1 && ratio < 1.01);
  });

  it('injects the lowest untagged member, and consumes no traffic for it', async () => {
    // 0 hits. After two idle cycles 1 is injected, and after two more 2, which leaves 3.
    const round = await playRound(monitorOf(3, 1, { window: 4, timeout: 2 }), { vectors: [0, 7, 7, 7, 7] });
    expect(round).toMatchObject({ end: 'traffic', cycles: 7, stalls: 2, awaited: 3 });
  });
});

describe('the maintenance interval', () => {
  it.each([{ tests: [1, 2, 3] }, { window: 16 }])(
    'is outlasted as often as the Markov chain says, for %j',
    (options) => {
      const shape = monitorOf(6, 2, options);
      const chances = chainChances(shape, 1200);
      for (const interval of [1, 100, 800, 1200])
        expect(maintenanceOf(shape, interval).overdueChance).toBeCloseTo(1 - chances[interval], 10);
      expect(maintenanceOf(shape, 1e15).overdueChance).toBe(0);
    },
  );

  it('is met by a round that ends on the deadline', async () => {
    const overdueAt = async (maintenance) =>
      (await playRound(monitorOf(3, 1, { maintenance }), { vectors: range(8) })).overdueAt;
    expect([await overdueAt(8), await overdueAt(7)]).toEqual([undefined, 7]);
  });

  it('counts from the latest completed round in the hardware', async (context) => {
    requireTools(context, 'iverilog');
    const [design] = await monitorFiles(monitorOf(4, 3, { tests: [5], maintenance: 4 }), small, {
      traffic: { seed: 1 },
    });
    // The one test comes in cycles 3, 6 and 14, so the deadlines are 4, 7, 10 and 18.
    const text = `module tb; reg clk = 0, rst_n = 0; integer cycle; wire overdue;
      monitor dut (.clk(clk), .rst_n(rst_n), .block_in(cycle == 3 || cycle == 6 || cycle == 14 ? 4'd5 : 4'd0), .block_out(3'd0), .overdue(overdue));
      initial begin
        #1 clk = 1; #1 clk = 0; rst_n = 1;
        for (cycle = 1; cycle <= 19; cycle = cycle + 1) begin #1 clk = 1; #1 clk = 0; if (overdue) $write("%0d ", cycle); end
      end endmodule`;
    expect(workbench([design, { name: 'tb.v', text }]).simulate(['monitor.v', 'tb.v'])).toBe('10 11 12 13 18 19 ');
  });
});

it.for(
  some([
    [{ scheme: 'single', generator: 'lfsr', timeout: 3, maintenance: 30 }],
    [{ window: 4, checker: 'positional', width: 2, timeout: 1, maintenance: 1000 }],
    [{ window: 16, timeout: 2, maintenance: 16 }, 11],
    [{ tests: [9], timeout: 4 }],
    [{ tests: [12, 3, 15, 0], slices: 3, timeout: 2, maintenance: 9 }],
  ]),
)('the timers of %j are clean and follow the model', async ([options, offlineAfter], context) => {
  requireTools(context, 'iverilog', 'verilator');
  for (const traffic of [{ seed: 5 }, { vectors: [3, 3, 3, 3, 3] }]) {
    const design = { traffic, offlineAfter, fault: findBlockFault(small, 'n1 /0') };
    const files = await monitorFiles(monitorOf(4, 3, options), small, design);
    expect(passesInIcarus(files)).toMatch(/ok: good, on-line: stalls in [1-9]/);
    if (traffic.seed) isCleanHardware(files, { lintOnly: true });
  }
});

describe('the combined register', () => {
  it('gives c17 the signature 01011 on-line and off-line, in all six modes', (context) => {
    requireTools(context, 'iverilog', 'verilator', 'yosys');
    const cwd = folderWith();
    const words = [
      '--scheme',
      'single',
      '--generator',
      'lfsr',
      '--width',
      '5',
      '--combined-register',
      '--verilog',
      'out',
    ];
    const result = json(monitor(benchmarkPath(context, 'c17'), ...words), { cwd });
    expect(result).toMatchObject({
      polynomial: '1+x^2+x^5',
      signature: '0xb',
      files: ['out/test_register.v', 'out/test_register_tb.v'],
    });
    const files = written(cwd, result);
    expect(passesInIcarus(files)).toMatch(
      /on-line: signature 01011.*off-line: signature 01011.*ok: .* never disturb q/s,
    );
    isCleanHardware(files);
  });

  it('runs through the known states as a generator', async (context) => {
    requireTools(context, 'iverilog');
    const [design] = await monitorFiles(monitorOf(5, 2, { combinedRegister: true }), undefined, {});
    const text = `module tb; reg clk = 0, rst_n = 0; wire [4:0] q;
      test_register dut (.clk(clk), .rst_n(rst_n), .np(1'b1), .tp(1'b1), .si(1'b0), .fh(1'b0), .q(q));
      initial begin #1 clk = 1; #1 clk = 0; rst_n = 1; repeat (6) begin $write("%b ", q); #1 clk = 1; #1 clk = 0; end end
      endmodule`;
    expect(workbench([design, { name: 'tb.v', text }]).simulate(['test_register.v', 'tb.v'])).toBe(
      '00000 10000 01000 10100 01010 10101 ',
    );
  });

  it('shows an injected fault, and needs no block', async (context) => {
    requireTools(context, 'iverilog');
    const c17 = benchmark(context, 'c17');
    const files = await monitorFiles(monitorOf(5, 2, { combinedRegister: true, count: 20 }), c17, {
      fault: findBlockFault(c17, '22 /0'),
    });
    const [good, , faulty] = passesInIcarus(files).match(/signature \d+/g);
    expect(faulty).not.toBe(good);
    for (const width of [2, 32])
      passesInIcarus(await monitorFiles(monitorOf(width, 2, { combinedRegister: true }), undefined, {}));
  });

  it.for([
    ['fh || hit_in', 'fh'],
    ['fh || hit)', 'fh)'],
    ['q <= np ?', 'q <= np || si ?'],
  ])('fails its testbench where "%s" is spoilt', async ([from, to], context) => {
    requireTools(context, 'iverilog');
    const files = await monitorFiles(monitorOf(4, 3, { combinedRegister: true }), small, {});
    const spoilt = files.map(({ name, text }) => ({ name, text: text.replace(from, to) }));
    expect(workbench(spoilt).simulate(files.map(({ name }) => name))).toMatch(/FAIL\n$/);
  });

  it.each([
    [['--scheme', 'window'], '--combined-register needs --scheme single'],
    [['--width', '16'], '--combined-register needs --width 9'],
    [['--timeout', '4'], '--timeout needs a controller'],
  ])('does not fit %j', (words, message) => {
    expect(refusal(monitor(ADDER, '--combined-register', ...words))).toContain(message);
  });
});

describe('the checker of the adder', () => {
  it.each([
    [{ width: 5 }, 0n, 0],
    [{ width: 8 }, 0n, 6],
    [{ width: 9 }, 0x100n, 24],
    [{ width: 14 }, 0x1f00n, 74],
    [{ checker: 'positional' }, 0x651dn, 98],
  ])('with %j has the known signature and coverage', async (options, signature, detected) => {
    const { study } = await designMonitor(adder, options);
    expect([study.signature, study.grades.aliased.filter((flag) => !flag).length]).toEqual([signature, detected]);
    expect(study.warnings.some((warning) => warning.includes('hides'))).toBe(detected < 98);
  });

  it('is by default the positional MISR, after two sums that alias', () => {
    const { stdout, stderr } = bistlab(monitor(ADDER, '--json'));
    expect([JSON.parse(stdout), stderr]).toMatchObject([
      {
        checker: 'positional',
        polynomial: '1+x^2+x^3+x^5+x^16',
        checkers: [
          { checker: 'accumulator', width: 5, aliased: 98, passesDeadBlock: true },
          { checker: 'accumulator', width: 14, aliased: 24 },
          { checker: 'positional', width: 16, aliased: 0 },
        ],
      },
      '',
    ]);
    expect(bistlab(monitor(ADDER, '--width', '14')).stderr).toContain('the checker hides 24 faults');
  });
});

it('the positional MISR takes a wide response modulo its polynomial', () => {
  // Modulo 1+x+x^3, x^3 is x + 1. So x^4 in the first of two vectors leaves x^5, which is x^2 + x + 1.
  const shape = monitorOf(1, 5, { checker: 'positional', width: 3 });
  expect(signatureOf(shape, (vector) => (vector === 0 ? 0b10000n : 0n))).toBe(0b111n);
});

it('the rival monitors have their published costs', () => {
  expect(choices(monitorOf(16, 16)).find(({ size }) => size === 64)).toMatchObject({
    multipleSignatures: { gates: 17 * 64 * 16 + 12 * 64 * 16 },
    orderIndependent: { gates: 17 * 64 * 16 + 18 * 16 },
    ramTags: { gates: 11 * 10 + 25 * 6 + 18 * 16 },
  });
});
