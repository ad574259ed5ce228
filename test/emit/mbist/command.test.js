import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { bistlab, folderWith, json } from '../../support/cli.js';
import { slow, some } from '../../support/effort.js';
import { requireTools } from '../../support/tools.js';
import { describedModel } from './described-model.js';

const SRAM = {
  module: 'sram_48x16',
  words: 48,
  bits: 16,
  mux: 4,
  ports: [
    { clock: 'CK', enable: '!CEB', write: '!WEB', address: 'A', dataIn: 'D', dataOut: 'Q', mask: '!BWEB', maskBits: 8 },
  ],
  tie: { SLEEP: 0, MARGIN: '010' },
};

/** Runs the command beside these files. */
function emit(flags, files = {}, test = 'March C-') {
  const cwd = folderWith(files);
  const result = json(['emit', 'verilog', test, ...flags.split(' '), '--out', 'rtl'], { cwd });
  const run = (tool, ...words) => spawnSync(tool, words, { cwd, encoding: 'utf8' });
  return {
    ...result,
    run,
    read: (name) => readFileSync(join(cwd, name), 'utf8'),
    simulate(...more) {
      expect(run('iverilog', '-o', 'tb', ...more, ...result.sources).stderr).toBe('');
      return run('vvp', '-n', 'tb').stdout;
    },
  };
}

/** A testbench with a clock of period 10, and a task that runs one test and counts its `clocks`. */
const benchOf = (declarations, statements) => `module tb;
  reg clk = 0, rst_n = 0, start = 0;
  wire done, fail;
  integer clocks;
  always #5 clk = !clk;
  task test;
    begin
      start = 1;
      @(negedge clk) start = 0;
      for (clocks = 0; done !== 1; clocks = clocks + 1) @(negedge clk);
    end
  endtask
  ${declarations}
  initial begin
    repeat (2) @(negedge clk);
    rst_n = 1;
    repeat (4) @(negedge clk);
    ${statements}
    $finish;
  end
endmodule
`;
const CONTROL = '.clk(clk), .rst_n(rst_n), .start(start), .done(done), .fail(fail)';

slow('wraps a described macro, makes no access past its last word, and locates a stuck bit', (context) => {
  requireTools(context, 'iverilog');
  const tb = benchOf(
    `wire [5:0] at;
    mbist_wrapper dut (${CONTROL}, .fail_addr(at), .en(1'b0), .we(1'b0), .addr(6'd0), .wdata(16'd0), .wmask(2'd0));`,
    'test; $display("%b %0d", fail, clocks); dut.sram.zeros[37][9] = 1; test; $display("%b %0d", fail, at);',
  );
  const design = emit('--memory sram.json', {
    'sram.json': JSON.stringify(SRAM),
    'sram.v': describedModel(SRAM),
    'tb.v': tb,
  });
  expect(design).toMatchObject({ top: 'mbist_wrapper', sources: ['rtl/mbist_wrapper.v'], cycles: 10 * 48 + 1 });
  expect(design.simulate('tb.v', 'sram.v')).toBe('0 481\n1 37\n');
});

slow('lets a repaired word hold its last read, whatever the idle address shows', (context) => {
  requireTools(context, 'iverilog');
  const tb = benchOf(
    `reg en = 0, we = 0;
    reg [3:0] addr = 0;
    reg [7:0] wdata = 0, q, cells [0:15];
    wire mem_en, mem_we;
    wire [3:0] mem_addr;
    wire [7:0] mem_wdata, rdata;
    mbist_repair dut (${CONTROL}, .user_en(en), .user_we(we), .user_addr(addr), .user_wdata(wdata), .user_rdata(rdata),
      .mem_en(mem_en), .mem_we(mem_we), .mem_addr(mem_addr), .mem_wdata(mem_wdata), .mem_rdata(q));
    always @(posedge clk) if (mem_en) if (mem_we) cells[mem_addr] <= mem_wdata; else q <= cells[mem_addr] | mem_addr == 5;`,
    `test;
    ${["2'b11, 12'h5a4", "2'b11, 12'h63c"].map((each) => `{en, we, addr, wdata} = {${each}}; @(negedge clk);`).join('')}
    ${["6'h25", "6'h06", "6'h26", "6'h05"].map((each) => `{en, we, addr} = ${each}; @(negedge clk) $write("%h ", rdata);`).join('')}`,
  );
  expect(emit('--memory 16x8 --spare-words 1', { 'tb.v': tb }).simulate('tb.v')).toBe('a4 a4 3c 3c ');
});

it.for(some(['', ' --pipeline 2', ' --on-failure stop']))(
  "keeps IHP's quiet clocks amid functional reads%s",
  (flags, context) => {
    requireTools(context, 'iverilog');
    const shell = `module RM_IHPSG13_1P_256x8_c3_bm_bist (
    input A_CLK, A_MEN, A_WEN, A_REN, A_DLY, A_BIST_CLK, A_BIST_EN, A_BIST_MEN, A_BIST_WEN, A_BIST_REN,
    input [7:0] A_ADDR, A_DIN, A_BM, A_BIST_ADDR, A_BIST_DIN, A_BIST_BM, output [7:0] A_DOUT);
    reg selected = 0, was_busy = 0;
    assign A_DOUT = 0;
    always @(posedge A_CLK) begin
      if (selected !== A_BIST_EN) $display("to %b: %b %b", A_BIST_EN, was_busy, A_MEN | A_BIST_MEN);
      selected <= A_BIST_EN;
      was_busy <= A_MEN | A_BIST_MEN;
    end
  endmodule`;
    const tb = benchOf(
      `mbist_ihp_sg13g2 dut (${CONTROL}, .en(rst_n), .we(1'b0), .addr(8'd0), .wdata(8'd0), .wmask(8'd0));`,
      'test; repeat (5) @(negedge clk);',
    );
    const design = emit(`--memory 256x8 --macro ihp-sg13g2${flags}`, { 'tb.v': tb, 'shell.v': shell });
    expect(design.simulate('tb.v', 'shell.v')).toBe('to 1: 0 0\nto 0: 0 0\n');
  },
);

slow("gives no vendor's parameter to a module that only has the family's pins", (context) => {
  requireTools(context, 'verilator');
  const lookalike = `module lookalike (input clk0, csb0, web0, clk1, csb1, input [1:0] wmask0, input [3:0] addr0, addr1,
    input [15:0] din0, output [15:0] dout0, dout1); assign {dout0, dout1} = 0; endmodule\n`;
  const design = emit('--memory 16x16 --macro sky130 --macro-cell lookalike', { 'lookalike.v': lookalike });
  expect(design.run('verilator', '--lint-only', '-Wno-fatal', ...design.sources, 'lookalike.v').status).toBe(0);
});

it.each(
  some([
    ['--memory 256x32 --macro ihp-sg13g2', 'in 64 rows of 128 columns'],
    ['--memory 64x8 --macro gf180', 'in 8 rows of 64 columns'],
  ]),
)('takes the words in a row from the macro, for %s', (flags, layout) => {
  expect(emit(flags).read('rtl/mbist.md')).toContain(layout);
});

it('in scan mode reads a register that any one input changes, and no X', (context) => {
  requireTools(context, 'iverilog');
  const tb = benchOf(
    `reg [25:0] inputs = 0;
    reg [15:0] before;
    wire [15:0] rdata;
    mbist_wrapper dut (${CONTROL}, .scan_mode(1'b1), .rdata(rdata),
      .en(inputs[0]), .we(inputs[1]), .addr(inputs[7:2]), .wdata(inputs[23:8]), .wmask(inputs[25:24]));`,
    `before = rdata;
    for (clocks = 0; clocks < 26; clocks = clocks + 1) begin
      inputs[clocks] = 1;
      #1 $write("%0d", rdata === before);
      @(negedge clk) $write("%0d", ^(rdata ^ before) === 1);
      before = rdata;
    end`,
  );
  const files = {
    'sram.json': JSON.stringify({ ...SRAM, words: 64 }),
    'sram.v': describedModel({ ...SRAM, words: 64 }),
    'tb.v': tb,
  };
  expect(emit('--memory sram.json --scan-bypass', files).simulate('tb.v', 'sram.v')).toBe('11'.repeat(26));
});

slow('resets at a clock edge alone with --reset sync', () => {
  const flags = '--memory 256x8 --macro ihp-sg13g2 --spare-words 1 --programmable --access apb --pipeline 1';
  const edges = (style) => {
    const design = emit(`${flags} --reset ${style}`);
    return new Set(design.read(design.sources[0]).match(/(?<=always @\().*edge.*(?=\))/g));
  };
  expect(edges('sync')).toEqual(new Set(['posedge clk']));
  expect(edges('async')).toContain('posedge clk or negedge rst_n');
});

slow('writes a file list and constraints that name the top and its clock', (context) => {
  requireTools(context, 'verilator');
  const design = emit('--memory 64x8 --access jtag --spare-words 1');
  expect(design.run('verilator', '--lint-only', '-Wall', '-F', 'rtl/mbist_repair.f')).toMatchObject({
    status: 0,
    stderr: '',
  });
  expect(design.read('rtl/mbist_repair.sdc').match(/(?<=^create_clock .*get_ports \{)\w+/gm)).toEqual(['clk', 'tck']);
});

describe("a plain RAM's own testbench passes", () => {
  it.for(
    some([
      ['March C-', '--pipeline 2 --latency 3 --on-failure log --clear --reset sync --orders gray'],
      ['March C-', '--spare-words 2 --programmable --on-failure log --pipeline 1'],
      ['March C-', '--scan-bypass --on-failure stop --latency 0'],
      ['Checkerboard', '--programmable --mux 4'],
      ['Forced-Transition', '--passes 2 --pipeline 1 --clear'],
      ['{up(ra,w~a);down(r~a,wa)}', '--latency 3 --pipeline 1'],
    ]),
  )('for %s with %s', ([test, flags], context) => {
    requireTools(context, 'iverilog', 'verilator');
    const design = emit(`--memory 20x4 ${flags}`, {}, test);
    expect(design.simulate('rtl/mbist_tb.v', 'rtl/mbist_ram.v')).toMatch(/^(?!.*WRONG).*PASS\n$/s);
    expect(design.run('verilator', '--lint-only', '-Wall', ...design.sources)).toMatchObject({ status: 0, stderr: '' });
  });
});

it.each(
  some([
    ['March C-', '--memory 16x8 --spare-words 1 --on-failure stop', 'repair needs every failure'],
    ['March C-', '--memory 16x8 --test-mask', 'needs a macro'],
    ['March C-', '--memory 256x32 --macro sky130 --latency 0', 'has a latency of 1, which cannot be cut to 0'],
    ['March C-', '--memory 16x8 --idcode 0x1b157001', 'only --access jtag has an IDCODE'],
    ['{up(ra,w~a);down(r~a,wa)}', '--memory 16x8 --on-failure log', 'no failing address'],
    ['{up(ra,w~a);down(r~a,wa)}', '--memory 16x8 --clear', 'keeps the contents'],
  ]),
)('refuses %s with %s, which makes no sense', (test, flags, message) => {
  const { status, stderr } = bistlab(['emit', 'verilog', test, ...flags.split(' '), '--out', 'rtl'], {
    cwd: folderWith({}),
  });
  expect(status).toBe(2);
  expect(stderr).toContain(message);
});
