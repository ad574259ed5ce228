import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/base/random.js';
import { cacheFiles } from '../../../src/emit/devices/cache/files.js';
import { memoryOf } from '../../../src/memory/array/geometry.js';
import { faultListOf } from '../../../src/memory/campaign/campaign.js';
import { arrayPopulations, namedFamilies, numbered } from '../../../src/memory/campaign/populations.js';
import { cache } from '../../../src/memory/devices/cache/cache.js';
import { findCatalogueTest } from '../../../src/memory/march/catalogue.js';
import { wordOriented } from '../../../src/memory/march/word-oriented.js';
import { simulateDevice } from '../../../src/memory/simulate/simulate.js';
import { faultsIn, isCleanHardware, passesInIcarus } from '../../support/devices.js';
import { some } from '../../support/effort.js';
import { requireTools } from '../../support/tools.js';
import { workbench } from '../../support/verilog.js';

const TWELVE = findCatalogueTest('Cache 12N');
const build = (memory, options, test = TWELVE) => cache(test, memoryOf(memory), options);

/** The files of a design, with other statements for the tester to run. */
function withFlow(files, flow) {
  const end = 'if (errors == 0) $display("PASS"); $finish; end endmodule\n';
  const rewrite = (text) => `${text.slice(0, text.indexOf('reset_port;\n    scan'))}reset_port;\n${flow}\n${end}`;
  return files.map((file) => (file.name.endsWith('_tb.v') ? { ...file, text: rewrite(file.text) } : file));
}

describe('the hardware of a cache test', () => {
  it.for(
    some([
      ['8x8', { tagBits: 5, pauses: 2 }, TWELVE],
      ['5x4', { tagBits: 3, expectData: true }, wordOriented(findCatalogueTest('MATS+'), 4)],
      ['1x1', {}, TWELVE],
    ]),
  )('passes a good %s cache with %j, and is clean', ([memory, options, test], context) => {
    requireTools(context, 'iverilog', 'verilator', 'yosys');
    const files = cacheFiles(build(memory, options, test), [], 'mbist', { pauseCycles: 5 });
    expect(passesInIcarus(files)).toMatch(/comparators pass.*fail 0/s);
    isCleanHardware(files, { lintOnly: memory !== '8x8' });
  });

  it('scans out what the model predicts for random faults', (context) => {
    requireTools(context, 'iverilog');
    const random = new Random(Number(process.env.TEST_SEED ?? 1));
    const terms = faultListOf(['classic', 'static', 'dynamic', 'DRF', 'SOF']);
    const halts = new Set();
    for (let trial = 0; trial < 14; trial++) {
      const options = { tagBits: 1 + random.below(4), pauses: random.below(3), expectData: random.below(3) === 0 };
      const device = build(`${4 + random.below(5)}x4`, { ...options, comparatorTest: trial < 11 });
      const faults = [trial % 7, ...(trial >= 7 ? [random.below(5)] : [])].map((part) => {
        const { memory } = device.parts[part];
        const population = memory
          ? random.pick(arrayPopulations(terms, memory))
          : numbered('signals', namedFamilies(device.parts[part]).signals);
        return { part, fault: population.draw(random) };
      });
      const { failures, findings } = simulateDevice(device, faults);
      const address = failures[0]?.address ?? 0;
      halts.add(findings.haltedIn);
      expect(passesInIcarus(cacheFiles(device, faults, 'mbist', { pauseCycles: 3 }))).toContain(
        findings.haltedIn === 'comparator'
          ? `pattern ${address}\n`
          : `fail ${failures.length && 1}, fail_addr 0x${address}`,
      );
    }
    expect([...halts]).toEqual(expect.arrayContaining(['comparator', 'march']));
  });

  it.for([
    [{ 'data-both': 'SAF,21,1' }, 'fail 0'],
    [{ data1: '<0T/1/->,23' }, 'fail 1, fail_addr 0x5, fail_cause 001'],
    [{ tag1: 'SAF,21,1' }, 'fail 1, fail_addr 0x5, fail_cause 100'],
    [{ comparator0: 'signal,valid_n,0,0' }, 'comparators fail 01, pattern 1'],
  ])('gives for %j: %s', ([texts, line], context) => {
    requireTools(context, 'iverilog');
    const device = build('8x4', { pauses: 2 });
    expect(passesInIcarus(cacheFiles(device, faultsIn(device, texts), 'mbist', { pauseCycles: 4 }))).toContain(line);
  });

  it('has a testbench that notices a cache other than the simulated one', (context) => {
    requireTools(context, 'iverilog');
    const device = build('8x4');
    const [files, others] = ['SAF,21,1', 'SAF,25,1'].map((tag0) => cacheFiles(device, faultsIn(device, { tag0 }), 'm'));
    const mixed = files.map((file, at) => (file.name === 'm_ram.v' ? others[at] : file));
    const printed = workbench(mixed).simulate(['m.v', 'm_tap.v', 'm_top.v', 'm_ram.v', 'm_tb.v']);
    expect(printed).toMatch(/WRONG: the address.*FAIL\n$/s);
  });

  it('has the published opcodes, with registers of their own lengths, and bypasses for the rest', (context) => {
    requireTools(context, 'iverilog');
    // NORMAL has valid_n, two tags of 4 bits, 3 address bits, 3 causes, done, fail and two hits.
    const lengths = {
      1111111101: 19,
      1111111100: 10,
      1111111110: 6,
      1111110000: 2,
      1111111111: 1,
      1111100000: 1,
      '0000000000': 1,
    };
    const flow = Object.entries(lengths).map(
      ([opcode, length]) => `
        load(10'b${opcode}); check(scanned[9:0] === 1, "the instruction register captures 01");
        tick(1, 0); tick(0, 0); repeat (30) tick(0, 0); tick(0, 1);
        repeat (${length - 1}) begin tick(0, 0); check(sampled === 0, "not yet"); end
        tick(1, 0); check(sampled === 1 && test_mode === ${Number(length > 1)}, "${opcode}"); tick(1, 0);`,
    );
    passesInIcarus(withFlow(cacheFiles(build('8x4'), [], 'mbist'), flow.join('')));
  });

  it('is not disturbed by scans while it runs, and is stopped by a reset of the port', (context) => {
    requireTools(context, 'iverilog');
    const flow = `
      load(RUN_BIST); idle(20); scan(2, 0); check(scanned[1:0] === 0, "not done");
      load(NORMAL); scan(9, 9'h1a5); load(10'h3ff); idle(400);
      load(NORMAL); scan(4, 0); check(scanned[3:2] === 1, "passed");
      load(RUN_BIST); idle(20); check(mem_en === 1, "running");
      reset_port; check({mem_en, test_mode} === 0, "stopped");`;
    passesInIcarus(withFlow(cacheFiles(build('8x4'), [], 'mbist'), flow));
  });

  it('turns the test off at the fifth rising edge with TMS high, though TCK stops there', (context) => {
    requireTools(context, 'iverilog');
    const flow = `
      load(RUN_BIST); idle(20); tick(1, 0); repeat (2) tick(0, 0);
      repeat (4) tick(1, 0); check({mem_en, test_mode} === 3, "running");
      #7 tck = 1; #1 check({mem_en, test_mode} === 0, "stopped");
      #7 tck = 0; #100 check({mem_en, test_mode} === 0, "still stopped");`;
    passesInIcarus(withFlow(cacheFiles(build('16x4'), [], 'mbist'), flow));
  });

  it('has a port that takes all 32 transitions of IEEE 1149.1', (context) => {
    requireTools(context, 'iverilog');
    // The standard's diagram, by the state codes of its example controller: the next for TMS = 0, and for TMS = 1.
    const names =
      'EXIT2_DR EXIT1_DR SHIFT_DR PAUSE_DR SELECT_IR UPDATE_DR CAPTURE_DR SELECT_DR EXIT2_IR EXIT1_IR SHIFT_IR PAUSE_IR IDLE UPDATE_IR CAPTURE_IR RESET'.split(
        ' ',
      );
    const next = '25 35 21 30 ef c7 21 64 ad bd a9 b8 c7 c7 a9 cf'.split(' ');
    const [random, taken, steps] = [new Random(1), new Set(), []];
    for (let state = 15; taken.size < 32; ) {
      const tms = random.below(2);
      taken.add(2 * state + tms);
      state = Number.parseInt(next[state][tms], 16);
      steps.push(`tms = ${tms}; #1 tck = 1; #1 tck = 0; #1 right = right && port.state === port.${names[state]}
        && port.tdo_en === ${Number(names[state].startsWith('SHIFT'))};`);
    }
    const bench = `module bench; reg tck = 0, tms, trst_n = 1, right = 1;
      mbist_tap port (.tck(tck), .tms(tms), .trst_n(trst_n));
      initial begin #1 trst_n = 0; #1 trst_n = 1; ${steps.join('\n')} if (right) $display("PASS"); end endmodule`;
    passesInIcarus([
      cacheFiles(build('8x4'), [], 'mbist').find(({ name }) => name === 'mbist_tap.v'),
      { name: 'bench.v', text: bench },
    ]);
  });
});
