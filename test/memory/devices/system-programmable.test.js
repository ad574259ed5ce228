import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/base/random.js';
import { buildDevice, simulateDevice } from '../../../src/devices.js';
import { folderWith, json, ROOT, refusal } from '../../support/cli.js';
import { faultsIn, isCleanHardware, passesInIcarus } from '../../support/devices.js';
import { slow, some } from '../../support/effort.js';
import { requireTools } from '../../support/tools.js';
import { workbench } from '../../support/verilog.js';

const described = (...memories) => ({ name: 'system.json', text: JSON.stringify({ memories }) });
const FAST = { name: 'fast', rows: 8, columns: 4, bits: 8 };
const SLOW = { name: 'slow', rows: 4, columns: 2, bits: 4, spareRows: 1, latency: 3 };
const DUAL = { name: 'dual', kind: 'two-port', rows: 3, columns: 4, bits: 3, latency: 2, writeThrough: true };
const LOOKUP = { name: 'lookup', kind: 'cam', rows: 3, segments: 2, bits: 2, spareRows: 1, latency: 2 };
const MIXED = described(FAST, SLOW, DUAL, LOOKUP);
const FAULTS = { fast: 'SAF,75,1', slow: 'SAF,22,0\nSAF,1,1', dual: 'SAF,4,1', lookup: 'SAF,5,0' };

async function filesOf(test, options, texts = {}) {
  const device = await buildDevice('system', test, options);
  return device.emitVerilog({ inject: faultsIn(device, texts) });
}

describe('a latency for each memory', () => {
  it('finds the slow memory repairable, in the simulator and in Icarus', async (context) => {
    const memory = described(FAST, SLOW);
    const cwd = folderWith({ 'system.json': memory.text, 'slow.tsv': 'SAF\t0x16\t0\n' });
    const words = [
      'simulate',
      'March C-',
      '--device',
      'system',
      '--memory',
      'system.json',
      '--inject',
      'slow=slow.tsv',
    ];
    expect(json(words, { cwd, status: 1 }).memories).toMatchObject([
      { verdict: 'passed' },
      { verdict: 'repairable', failed: 2, failedRows: [2], firstFailure: { row: 2, column: 1 } },
    ]);
    requireTools(context, 'iverilog');
    const printed = passesInIcarus(await filesOf('March C-', { memory }, { slow: 'SAF,0x16,0' }));
    expect(printed).toContain('fast_fail 0');
    expect(printed).toContain('slow_fail 1, slow_taken 1, slow_entries 2, slow_overflow 0');
  });

  it('is what the controller waits for: a memory with another latency fails', async (context) => {
    requireTools(context, 'iverilog');
    const [controller, , testbench] = await filesOf('checkerboard', { memory: described(FAST, SLOW) });
    for (const latency of [2, 4]) {
      const [, model] = await filesOf('checkerboard', { memory: described(FAST, { ...SLOW, latency }) });
      const printed = workbench([controller, model, testbench]).simulate(['mbist.v', 'mbist_ram.v', 'mbist_tb.v']);
      expect(printed).toMatch(/fast_fail 0.*slow_fail 1/s);
    }
  });

  it.for([{}, { failureMode: 'log', access: 'apb' }])(
    'keeps all failures in order, with %j',
    async (options, context) => {
      requireTools(context, 'iverilog', 'verilator');
      const files = await filesOf('all', { memory: MIXED, ...options }, FAULTS);
      const own = files.filter(({ name }) => !name.includes('wrapper'));
      expect(passesInIcarus(own)).toContain('chip_fail 1');
      isCleanHardware(files, { lintOnly: true });
    },
  );
});

describe('the ports of a two-port RAM', () => {
  it.for([
    ['signal,rdata2,0,1', 'two-port', [false, true]],
    ['SAF,4,1', 'blanket', [true, false]],
  ])('have a fail bit each, for %s under %s', async ([dual, test, portsFailed], context) => {
    const device = await buildDevice('system', test, { memory: described(DUAL) });
    const inject = faultsIn(device, { dual });
    expect(simulateDevice(device, inject).findings.memories[0].portsFailed).toEqual(portsFailed);
    requireTools(context, 'iverilog');
    const [first, second] = portsFailed.map(Number);
    expect(passesInIcarus(device.emitVerilog({ inject }))).toContain(
      `dual_fail 1, dual_fail1 ${first}, dual_fail2 ${second}`,
    );
  });
});

describe('the programmable pattern', () => {
  const FIVE = { name: 'system.json', text: readFileSync(join(ROOT, 'examples/devices/system.json'), 'utf8') };
  const withBench = (files, edit) =>
    files.map((file) => (file.name.endsWith('_tb.v') ? { ...file, text: edit(file.text) } : file));

  it('takes 320 operations for MATS+ up to row 15 and column 3, of which small memories see fewer', async (context) => {
    const device = await buildDevice('system', 'MATS+', {
      memory: FIVE,
      lastRow: 15,
      lastColumn: 3,
      programmable: true,
    });
    expect(device.operations).toBe(320);
    expect(device.untested).toEqual(
      ['dcu', 'tag', 'tlb'].map((name) => `the words of ${name} past the address limits`),
    );
    requireTools(context, 'iverilog');
    const counters = ['dcu', 'tag', 'tlb', 'slb', 'bat'].map(
      (name) => `integer ${name} = 0; always @(posedge clk) ${name} = ${name} + (${name}_en === 1);`,
    );
    const report = 'always @(posedge done) $display("seen %0d %0d %0d %0d %0d", dcu, tag, tlb, slb, bat);';
    const files = withBench(device.emitVerilog(), (text) =>
      text.replace('endmodule', `${counters.join('\n')}${report}\nendmodule`),
    );
    expect(passesInIcarus(files)).toContain('seen 320 320 320 80 40');
  });

  slow('is loaded into the same hardware that runs the fixed patterns while the chain holds 0s', async (context) => {
    requireTools(context, 'iverilog', 'verilator', 'yosys');
    const options = { memory: MIXED, programmable: true, programSize: 12 };
    const fixed = await filesOf('all', { ...options, failureMode: 'log' }, FAULTS);
    const loaded = await filesOf(
      'March C-',
      { ...options, failureMode: 'log', data: 'checkerboard', lastRow: 2 },
      FAULTS,
    );
    expect(loaded[0]).toEqual(fixed[0]);
    expect(passesInIcarus(fixed)).toContain('lookup_fail 1');
    expect(passesInIcarus(loaded)).toContain('lookup_fail 0');
    isCleanHardware(fixed);
  });

  it('writes the chain in the order of the data sheet', async () => {
    const options = { memory: described(FAST), programmable: true, programSize: 2, ripple: 'word' };
    const files = await filesOf('{up(w1); down(r1)}', {
      ...options,
      data: 'word-line-stripe',
      lastRow: 6,
      lastColumn: 1,
    });
    const bits = files.find(({ name }) => name === 'mbist_chain.mem').text.replace(/\/\/.*|\n/g, '');
    // Chosen, no loop, word ripple, by row, not by column; 6 and 1; then w1 before a descent, and the final r1.
    expect(bits).toBe(['10110', '011', '10', '1100110', '1010101'].join(''));
  });

  it('agrees with the simulator for seeded tests, data and limits, loaded or fixed', async (context) => {
    requireTools(context, 'iverilog');
    const random = new Random(7);
    const tests = ['MATS+', 'March Y', '{down(w1); del; down(r1,w0); del; up(r0)}'];
    for (let trial = 0; trial < 10; trial++) {
      const columns = trial < 8 ? 4 : 1;
      const options = {
        memory: columns > 1 ? MIXED : described({ ...FAST, columns }),
        ripple: random.pick(['word', 'bit']),
        data: random.pick(['blanket', 'checkerboard', 'word-line-stripe']),
        lastRow: random.below(8),
        lastColumn: random.below(columns),
        programmable: trial % 2 === 0,
      };
      const faults = { fast: 'SAF,1,1\nSAF,42,0', ...(columns > 1 && { slow: FAULTS.slow }) };
      expect(passesInIcarus(await filesOf(tests[trial % 3], options, faults))).toContain('fast_fail 1');
    }
  });

  it('loops until it is released, while the fail block accumulates', async (context) => {
    requireTools(context, 'iverilog');
    const options = { memory: described(FAST), programmable: true, programSize: 8, loop: true };
    const flow = `prog_release = 0;
      @(negedge clk) start = 1;
      @(negedge clk) {start, cycles, failed} = 0;
      prog_shift = 1;
      repeat (3 * 160 + 10) @(negedge clk);
      {prog_shift, prog_release} = 1;
      wait (done) $display("looped for %0d clocks, %0d failures, fail %b", cycles, failed, fast_fail);
      $finish;`;
    const files = withBench(await filesOf('MATS+', options, { fast: 'SAF,9,0' }), (text) =>
      text.replace('\n    run_test;', flow),
    );
    const printed = workbench(files).simulate(['mbist.v', 'mbist_ram.v', 'mbist_tb.v']);
    // MATS+ takes 160 clocks, and reads a 1 once. The last read takes one clock more.
    expect(printed).toContain('looped for 641 clocks, 4 failures, fail 1');
  });

  it.each(
    some([
      [['all', '--last-row', '1'], '--last-row is for a march test'],
      [['MATS+', '--last-row', '8'], 'the last row must be a whole number from 0 to 7'],
      [['MATS+', '--loop'], '--loop is for a march test that is loaded, with --programmable'],
      [['all', '--program-size', '8'], '--program-size needs --programmable'],
      [['March C-', '--programmable', '--program-size', '8'], 'needs 10 instructions, and the store holds 8'],
      [['{up(w0x5); up(r0x5)}', '--programmable'], 'a loaded pattern has no data words'],
    ]),
  )('refuses %j', (words, message) => {
    const cwd = folderWith({ 'system.json': described(FAST).text });
    const common = ['--device', 'system', '--memory', 'system.json', '--out', 'rtl'];
    expect(refusal(['emit', 'verilog', ...words, ...common], { cwd })).toContain(message);
  });
});
