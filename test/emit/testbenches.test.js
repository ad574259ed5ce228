import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { bistlab, folderWith, ROOT } from '../support/cli.js';
import { slow, some } from '../support/effort.js';
import { requireTools } from '../support/tools.js';

/** Runs a command that ends in the flag for a folder of Verilog, and returns that folder with tools to run in it. */
function emitted(command, files = {}) {
  const cwd = folderWith(files);
  const words = command.split(' ').map((word) => word.replace(/^examples/, join(ROOT, 'examples')));
  const { status, stderr } = bistlab([...words, '.'], { cwd });
  expect(status, stderr).toBe(0);
  const run = (tool, ...words) => spawnSync(tool, words, { cwd, encoding: 'utf8' });
  const sources = readdirSync(cwd).filter((name) => name.endsWith('.v'));
  const build = (tool, ...words) => {
    const { status, stderr } = run(tool, ...words, ...sources);
    expect(status, stderr).toBe(0);
  };
  const verdict = ({ status, stdout }) => ({ status, verdicts: stdout.match(/^(PASS|FAIL)/gm), stdout });
  return {
    edit(name, right, wrong) {
      const text = readFileSync(join(cwd, name), 'utf8');
      expect(text).toMatch(right);
      writeFileSync(join(cwd, name), text.replace(right, wrong));
    },
    icarus(top) {
      build('iverilog', '-s', top, '-o', 'run.vvp');
      return (...plusArguments) => verdict(run('vvp', '-n', 'run.vvp', ...plusArguments));
    },
    verilator(top) {
      const unoptimised = ['-MAKEFLAGS', 'OPT_FAST=-O0 OPT_GLOBAL=-O0'];
      build('verilator', '--binary', '-Wno-fatal', ...unoptimised, '--top-module', top);
      return (...plusArguments) => verdict(run(`obj_dir/V${top}`, ...plusArguments));
    },
  };
}

const PASSED = { status: 0, verdicts: ['PASS'] };
const FAILED = { status: 1, verdicts: ['FAIL'] };
const TOOLS = { icarus: ['iverilog'], verilator: ['verilator', 'g++', 'make'] };

describe.each(['icarus', 'verilator'])('in %s', (simulator) => {
  slow('the testbench of a controller that cannot fail ends with status 1', (context) => {
    requireTools(context, ...TOOLS[simulator]);
    const design = emitted('emit verilog MATS+ --memory 16x4 --out');
    design.edit('mbist.v', /fail <= 1'b1/, "fail <= 1'b0");
    expect(design[simulator]('mbist_tb')()).toMatchObject(FAILED);
  });

  slow("a wrapper's testbench ends with status 1 only if the macro is faulty", (context) => {
    requireTools(context, ...TOOLS[simulator]);
    const run = emitted('emit verilog MATS+ --memory 256x8 --macro ihp-sg13g2 --out')[simulator]('mbist_ihp_sg13g2_tb');
    expect(run()).toMatchObject(PASSED);
    expect(run('+stuck_at=1', '+word=5', '+bit=3')).toMatchObject(FAILED);
  });
});

const DESIGNS = [
  ['emit verilog MATS+ --memory 16x4 --out', 'mbist_tb'],
  ['emit verilog MATS+ --memory 16x4 --latency 0 --spare-words 1 --inject stuck.csv --out', 'mbist_tb'],
  ['emit verilog MATS+ --memory 16x4 --latency 2 --on-failure log --inject stuck.csv --out', 'mbist_tb'],
  ['emit verilog {up(ra,w~a);down(r~a,wa)} --memory 16x4 --out', 'mbist_tb'],
  ['emit verilog MATS+ --memory 256x32 --macro sky130 --test-mask --test-read-port --out', 'mbist_sky130_tb'],
  ['emit verilog MATS+ --memory 64x8 --macro gf180 --out', 'mbist_gf180_tb'],
  ['emit verilog MATS+ --device cache --memory 8x4 --out', 'mbist_tb'],
  ['emit verilog MATS+ --device replay --memory 16x4 --lag 2 --inject stuck.csv --out', 'mbist_tb'],
  ['emit verilog MATS+ --device ring --memory 8x4 --out', 'mbist_tb'],
  ['emit verilog MATS+ --device cascade --memory 8x4 --out', 'mbist_tb'],
  ['emit verilog all --device system --memory examples/devices/system.json --out', 'mbist_tb'],
  ['emit verilog FIFOD --device fifo --memory 8x4 --out', 'mbist_tb'],
  ['emit verilog read --device ecc --memory 512x72 --out', 'mbist_tb'],
  ['emit verilog two-hot --device frame-ecc --frame-bits 40 --out', 'mbist_tb'],
  ['logic embed --netlist examples/logic/adder.bench --name unit --verilog', 'unit_tb'],
  ['logic monitor examples/logic/adder.bench --name unit --verilog', 'unit_tb'],
  ['logic online examples/logic/fir.json --constraint area --name unit --verilog', 'unit_tb'],
  ['logic evolve examples/logic/adder.bench --vectors 20 --evaluations 20 --name unit --verilog', 'unit_tb'],
  ['puf --stages 8 --name unit --verilog', 'unit_classical_tb'],
  ['puf --stages 8 --name unit --verilog', 'unit_one_line_tb'],
];

for (const [command, top] of DESIGNS)
  slow(`the testbench of "${command}" passes in Verilator`, (context) => {
    requireTools(context, ...TOOLS.verilator);
    const result = emitted(command, { 'stuck.csv': 'SA1,0x9\n' }).verilator(top)();
    expect(result, result.stdout).toMatchObject(PASSED);
  });

it.for(some(['', '--device cascade --inject ram0=slow.csv']))(
  'a testbench says that a fault escaped: %s',
  (device, context) => {
    requireTools(context, 'iverilog');
    const command = `emit verilog MATS+ --memory 16x4 ${device || '--inject slow.csv'} --out`;
    const { stdout } = emitted(command, { 'slow.csv': 'TF,0x9,1\n' }).icarus('mbist_tb')();
    expect(stdout).toContain('1 injected fault escaped');
  },
);
