import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/base/errors.js';
import { verilogFiles } from '../../src/emit/mbist/emit-verilog.js';
import { buildVerilog, parseMarch } from '../../src/index.js';
import { folderWith } from '../support/cli.js';
import { slow } from '../support/effort.js';
import { requireTools } from '../support/tools.js';

const MATS_PLUS = parseMarch('{any(w0); up(r0,w1); down(r1,w0)}');
const macroFiles = ({ words, bits, cell, testsMask, testsReadPort, ...options }) =>
  verilogFiles(
    MATS_PLUS,
    { words, bits },
    { ...options, macroCell: cell, testMask: testsMask, testReadPort: testsReadPort },
  );

function optionsOf(macro, words, bits, extra = {}) {
  return { macro, words, bits, testsMask: false, testsReadPort: false, ...extra };
}

/** A small macro of the family with every phase that it can have. */
const small = (macro, extra) =>
  optionsOf(macro, 16, macro === 'sky130' ? 32 : 4, {
    cell: 'ram',
    testsMask: true,
    testsReadPort: macro === 'sky130',
    ...extra,
  });

/** Writes the files into a folder, the wrapper changed by `edit`. */
function workspace(options, edit = (text) => text) {
  const [controller, wrapper, model, testbench] = macroFiles(options).files;
  const files = [{ ...wrapper, text: edit(wrapper.text) }, controller, model];
  const cwd = folderWith(Object.fromEntries([...files, testbench].map(({ name, text }) => [name, text])));
  const run = (tool, ...words) => {
    const { status, stdout, stderr } = spawnSync(tool, words, { cwd, encoding: 'utf8' });
    expect({ status, stderr }, stdout).toEqual({ status: /^FAIL/m.test(stdout) ? 1 : 0, stderr: '' });
    return stdout.trim();
  };
  return { run, sources: files.map(({ name }) => name), testbench: testbench.name };
}

/** Compiles the testbench, and returns a function from plusargs to what it prints. */
function simulator(context, options, edit) {
  requireTools(context, 'iverilog');
  const { run, sources, testbench } = workspace(options, edit);
  run('iverilog', '-g2005', `-P${testbench.slice(0, -2)}.MAX_CLOCKS=10000`, '-o', 'run.vvp', testbench, ...sources);
  return (fault = '') => run('vvp', '-n', 'run.vvp', ...fault.split(' ').filter(Boolean));
}

const PASSES = /\nPASS$/;
const failsAt = (address) => `FAIL: the self-test failed at address ${address}`;
const clocksOf = (output) => [...output.matchAll(/in (\d+) clocks/g)].map((match) => Number(match[1]));

describe.each([
  ['sky130', 256, 32],
  ['ihp-sg13g2', 256, 8],
  ['gf180', 64, 8],
])('the %s wrapper', (macro, words, bits) => {
  const variants = [
    optionsOf(macro, words, bits),
    optionsOf(macro, words, bits, { testsMask: true }),
    ...(macro === 'sky130' ? [small(macro), small(macro, { testsMask: false, words: 11, bits: 8 })] : []),
  ];

  it('passes a good macro twice, and takes the clocks that it reports', (context) => {
    for (const options of variants) {
      const output = simulator(context, options)();
      expect(output).toMatch(PASSES);
      const total = macroFiles(options).design.algorithm.cycles;
      expect(clocksOf(output)).toEqual([total, total]);
    }
  });

  it('reports the address of a cell that reads 0, 1 or X', (context) => {
    const simulate = simulator(context, small(macro));
    for (const level of '01x') expect(simulate(`+stuck_at=${level} +word=13 +bit=2`)).toBe(failsAt(13));
  });

  it('refuses a fault that lies outside the macro', (context) => {
    const simulate = simulator(context, small(macro));
    for (const fault of ['+stuck_at=1 +word=16', '+stuck_at=1 +bit=32', '+mask_stuck_at=1 +bit=4', '+mask_or=4'])
      expect(simulate(fault)).toBe('FAIL: the fault to inject lies outside the macro');
  });

  it('catches every stuck mask bit and every short between two', (context) => {
    const simulate = simulator(context, small(macro, { testsReadPort: false }));
    for (let bit = 0; bit < 4; bit++) {
      const shorts = Array.from({ length: bit }, (_, other) => [`+mask_and=${other}`, `+mask_or=${other}`]);
      for (const fault of ['+mask_stuck_at=0', '+mask_stuck_at=1', ...shorts.flat()])
        expect(simulate(`${fault} +bit=${bit}`), fault).toBe(failsAt(0));
    }
  });

  it('misses a mask bit that always writes unless asked to test the mask', (context) => {
    const output = simulator(context, small(macro, { testsMask: false }))('+mask_stuck_at=1 +bit=1');
    expect(output).toMatch(/^The self-test passed.*\nFAIL: the functional port/);
  });

  slow('draws no warning from Verilator', (context) => {
    requireTools(context, 'verilator');
    for (const options of variants) {
      const { run, sources } = workspace(options);
      for (const defines of [[], ['-DUSE_POWER_PINS']])
        run('verilator', '--lint-only', '-Wall', ...defines, ...sources);
    }
  });

  slow('synthesises with no latch, around one macro', (context) => {
    requireTools(context, 'yosys');
    const { run, sources } = workspace(small(macro));
    const checks = 'check -assert; select -assert-none t:*LATCH*; select -assert-count 1 t:ram';
    run('yosys', '-q', '-p', `read_verilog ${sources.join(' ')}; synth -top ${sources[0].slice(0, -2)}; ${checks}`);
  });
});

describe('the second port of sky130', () => {
  it('is read with both values at every address', (context) => {
    const simulate = simulator(context, small('sky130', { words: 11 }));
    for (let word = 0; word < 11; word++) {
      for (const level of '01x')
        expect(simulate(`+port_stuck_at=${level} +word=${word} +bit=${word}`)).toBe(failsAt(word));
    }
  });

  it('fails with any address bit stuck', (context) => {
    const simulate = simulator(context, small('sky130'));
    for (let bit = 0; bit < 4; bit++) {
      // Going up, a read fails once it lands on a lower word; going down, on a higher one.
      expect(simulate(`+port_address_stuck_at=0 +bit=${bit}`)).toBe(failsAt(2 ** bit));
      expect(simulate(`+port_address_stuck_at=1 +bit=${bit}`)).toBe(failsAt(15 - 2 ** bit));
    }
  });
});

it('catches a stuck mask bit where it is the only one', (context) => {
  const simulate = simulator(context, small('sky130', { bits: 8 }));
  expect(simulate('+mask_stuck_at=1')).toBe(failsAt(0));
});

it.for([
  ['leaves GF180 enabled from power-up', 'gf180', /~?!?\(ram_en && awake\)/g, "1'b0"],
  ["changes GF180's inputs on the clock edge", 'gf180', /#\(HOLD_NS\) /g, ''],
  ["ties IHP's A_DLY to 0", 'ihp-sg13g2', "A_DLY = 1'b1", "A_DLY = 1'b0"],
  ["leaves IHP's test port unselected", 'ihp-sg13g2', 'A_BIST_EN = mode_1', "A_BIST_EN = 1'b0"],
  [
    "samples sky130's data on the falling edge",
    'sky130',
    /posedge(?= clk or negedge rst_n\)\s*begin\s+if \(!rst_n\) begin\s+fail <=)/,
    'negedge',
  ],
])('the testbench fails a wrapper that %s', ([, macro, right, wrong], context) => {
  expect(simulator(context, small(macro), (text) => text.replace(right, wrong))()).toMatch(/FAIL/);
});

describe('macroFiles', () => {
  it.each([
    ['sky130', 256, 32, 'mbist_sky130', 'sky130_sram_1kbyte_1rw1r_32x256_8'],
    ['sky130', 512, 32, 'mbist_sky130', 'sky130_sram_2kbyte_1rw1r_32x512_8'],
    ['ihp-sg13g2', 1024, 8, 'mbist_ihp_sg13g2', 'RM_IHPSG13_1P_1024x8_c2_bm_bist'],
    ['ihp-sg13g2', 4096, 16, 'mbist_ihp_sg13g2', 'RM_IHPSG13_1P_4096x16_c3_bm_bist'],
    ['gf180', 512, 8, 'mbist_gf180', 'gf180mcu_fd_ip_sram__sram512x8m8wm1'],
  ])('names the files for %s at %ix%i as the vendor does', (macro, words, bits, wrapper, cell) => {
    const { files } = macroFiles(optionsOf(macro, words, bits));
    expect(files.map(({ name }) => name).slice(0, 4)).toEqual([
      'mbist.v',
      `${wrapper}.v`,
      `${cell}.v`,
      `${wrapper}_tb.v`,
    ]);
  });

  it('says in the data sheet whether the mask is tested', async () => {
    const sheet = async (testMask) => {
      const { files } = await buildVerilog(MATS_PLUS, '16x4', { macro: 'gf180', macroCell: 'ram', testMask });
      return files.find(({ name }) => name === 'mbist.md').text;
    };
    expect(await sheet(false)).toContain('The write mask stays untested');
    expect(await sheet(true)).not.toContain('The write mask stays untested');
  });

  it.each([
    [optionsOf('sky13', 256, 32), 'did you mean "sky130"?'],
    [optionsOf('constructor', 256, 32), 'The macros are sky130, '],
    [optionsOf('gf180', 1024, 8), 'gf180 has no 1024x8 macro; it has 64x8, 128x8, 256x8, 512x8'],
    [optionsOf('gf180', 64, 8, { testsReadPort: true }), 'gf180 has no second read port'],
    [optionsOf('gf180', 64, 8, { cell: 'gf180mcu_fd_ip_sram__sram512x8m8wm1' }), 'is 512x8, but the memory is 64x8'],
    [optionsOf('sky130', 512, 32, { cell: 'sky130_sram_2kbyte_2rw_32x512_8' }), 'has other ports or pins'],
    [optionsOf('sky130', 256, 32, { cell: 'sky130_sram_0kbyte_1rw1r_32x64_8' }), 'is 64x32, but the memory is 256x32'],
    [optionsOf('gf180', 256, 8, { cell: 'RM_IHPSG13_1P_256x8_c3_bm_bist' }), 'of ihp-sg13g2, not of gf180'],
    [small('sky130', { bits: 12 }), 'a mask bit for every 8 bits'],
    [small('gf180', { cell: '../ram' }), 'is no Verilog name'],
    [small('gf180', { cell: 'module' }), 'is a keyword'],
    [small('gf180', { cell: 'MBIST' }), 'would name both'],
  ])('refuses bad options, case %#', (options, message) => {
    expect(() => macroFiles(options)).toThrow(InputError);
    expect(() => macroFiles(options)).toThrow(message);
  });
});
