import { describe, expect, it } from 'vitest';
import { parseMarch, transparent } from '../../src/index.js';
import { insertBist } from '../../src/node/index.js';
import { packagedYosys } from '../../src/node/yosys-run.js';
import { slow, some } from '../support/effort.js';
import { requireTools } from '../support/tools.js';
import { workbench } from '../support/verilog.js';
import { fixture, insert, MATS_PLUS, ownVerdict, simulator } from './support.js';

const STORE = fixture('packet_store.v');
const library = [JSON.parse(fixture('spram_48x16.json'))];

const RAM = `module ram #(parameter WORDS = 8) (input clk, we, input [2:0] a, input [3:0] d, output reg [3:0] q);
  reg [3:0] cells [0:WORDS-1];
  always @(posedge clk) if (we) cells[a] <= d; else q <= cells[a];
endmodule\n`;
const PORTS = 'input we, input [2:0] a, input [3:0] d, output [3:0] q, r';

const designOf = ({ files, sources }) => files.find(({ name }) => name === sources[0]).text;
const portsOf = (result) =>
  new RegExp(`^module ${result.top}\\((.*?)\\);`, 'ms').exec(designOf(result))[1].split(/,\s+/);

describe('the options of a memory BIST', () => {
  it.for(
    some([
      [{ access: 'apb', testMask: true }, ['bist_psel', 'bist_paddr', 'bist_prdata', 'bist_pslverr']],
      [{ access: 'wishbone', reset: 'sync', pipeline: 2 }, ['bist_wb_cyc_i', 'bist_wb_ack_o']],
      [{ access: 'jtag', programmable: true, spareWords: 1 }, ['bist_tck', 'bist_tdo', 'bist_trst_n']],
      [{ spareWords: 2, scanBypass: true, reset: 'sync' }, ['bist_repair_out', 'bist_scan_mode']],
      [{ failureMode: 'log', backgrounds: ['standard'] }, ['bist_log0_valid', 'bist_log2_actual']],
      [{ failureMode: 'stop', programmable: true, clear: true }, ['bist_prog_we']],
    ]),
  )('apply to a whole design: %j', async ([options, pins], context) => {
    requireTools(context, 'iverilog', 'verilator');
    const result = await insert(STORE, { library, ...options });
    expect([result.equivalent, result.warnings]).toEqual([true, []]);
    expect(portsOf(result)).toEqual(expect.arrayContaining(['clk', 'data_out', 'bist_rst_n', ...pins]));
    expect(ownVerdict(result)).toBe('PASS');
    expect(ownVerdict(result, '+stuck_at=1', '+word=37')).toBe(options.spareWords ? 'PASS' : 'FAIL');
    workbench(result.files).lint('-Wno-MULTITOP', 'mbist.v');
  });

  it('include transparent tests', async (context) => {
    requireTools(context, 'iverilog');
    const result = await insert(
      STORE,
      { library },
      transparent(parseMarch('{any(w0); up(r0,w1); down(r1,w0); any(r0)}')),
    );
    expect([result.equivalent, ownVerdict(result), ownVerdict(result, '+stuck_at=1')]).toEqual([true, 'PASS', 'FAIL']);
  });

  it("repair a stuck word of an array for the design's own use", async (context) => {
    requireTools(context, 'iverilog');
    const testbench = `module tb;
      reg clk = 0, rst_n = 0, start = 0, we = 0;
      reg [2:0] a = 5;
      wire [3:0] q;
      wire done, fail;
      ram dut (.clk(clk), .we(we), .a(a), .d(4'h9), .q(q), .bist_rst_n(rst_n), .bist_start(start), .bist_done(done),
        .bist_fail(fail), .bist_repair_load(1'b0));
      always #5 clk = !clk;
      always @(negedge clk) dut.cells[5][0] = 0;
      task use_word; begin @(negedge clk) we = 1; @(negedge clk) we = 0; @(negedge clk) $write("%h ", q); end endtask
      initial begin
        #10 rst_n = 1;
        use_word;
        start = 1;
        #10 start = 0;
        repeat (200) @(negedge clk);
        use_word;
        $display("%b%b", done, fail);
        $finish;
      end
    endmodule`;
    expect(simulator(await insert(RAM, { spareWords: 1 }), [testbench])()).toBe('8 9 10');
  });
});

describe('the built-in macros', () => {
  const MACROS = `module chip (input clk, rst_n, en, we, input [9:0] a, input [32:0] d, output [32:0] q0, q1, q2, q3, q4, q5, q6);
    sky130_sram_1kbyte_1rw1r_32x256_8 #(.VERBOSE(0)) two (.clk0(clk), .csb0(!en), .web0(!we), .wmask0(4'hf), .addr0(a[7:0]),
      .din0(d[31:0]), .dout0(q0[31:0]), .clk1(1'b0), .csb1(1'b1), .addr1(0));
    sky130_sram_1kbyte_1rw_32x256_8 spared (.clk0(clk), .csb0(!en), .web0(!we), .wmask0(4'hf), .spare_wen0(1'b0),
      .addr0(a[7:0]), .din0(d), .dout0(q1));
    RM_IHPSG13_2P_64x22_c2 ihp (.A_CLK(clk), .A_MEN(en), .A_WEN(we), .A_REN(!we), .A_ADDR(a[5:0]), .A_DIN(d[21:0]), .A_DLY(1'b1),
      .A_DOUT(q2[21:0]), .B_CLK(clk), .B_MEN(1'b0), .B_DLY(1'b1));
    gf180mcu_fd_ip_sram__sram64x8m8wm1 gf (.CLK(clk), .CEN(1'b0), .GWEN(!we), .WEN(8'h0), .A(a[5:0]), .D(d[7:0]), .Q(q3[7:0]));
    sram22_64x24m4w8 s22 (.clk(clk), .rstb(1'b0), .ce(en), .we(we), .wmask(3'h7), .addr(a[5:0]), .din(d[23:0]), .dout(q4[23:0]));
    tc_sram #(.NumWords(20), .DataWidth(12), .NumPorts(1), .Latency(2), .SimInit("none")) tc1 (.clk_i(clk), .rst_ni(rst_n), .req_i(en),
      .we_i(we), .addr_i(a[4:0]), .wdata_i(d[11:0]), .be_i(2'h3), .rdata_o(q5[11:0]));
    tc_sram #(.NumWords(16), .DataWidth(8)) tc2 (.clk_i(clk), .rst_ni(rst_n), .req_i({2{en}}), .we_i({1'b0, we}), .addr_i(a[7:0]),
      .wdata_i(d[15:0]), .be_i(2'h3), .rdata_o(q6[15:0]));
  endmodule`;

  slow('need no model and no description, and keep their parameters', async (context) => {
    requireTools(context, 'iverilog');
    const result = await insert(MACROS, { testMask: true, testPorts: true });
    const shapes = Object.fromEntries(result.memories.map(({ path, words, bits }) => [path, `${words}x${bits}`]));
    expect(shapes).toEqual({
      two: '256x32',
      spared: '256x32',
      ihp: '64x22',
      gf: '64x8',
      s22: '64x24',
      tc1: '20x12',
      tc2: '16x8',
    });
    expect(result.equivalent, result.warnings.join('\n')).toBe(true);
    expect(designOf(result)).toMatch(/\.Latency\(2\).*\.NumWords\(20\).*\.SimInit\("none"\)/s);
    expect([ownVerdict(result), ownVerdict(result, '+stuck_at=0', '+word=3')]).toEqual(['PASS', 'FAIL']);
  });

  it("do without a vendor's model that Yosys cannot read", async () => {
    const model = {
      name: 'sram22_64x24m4w8.v',
      text: 'module sram22_64x24m4w8; real now; initial fork join endmodule',
    };
    const text = MACROS.replace(/sky130.*(?=sram22)/s, '').replace(/tc_sram.*;/s, '');
    const { memories, warnings } = await insertBist([{ name: 'chip.v', text }, model], MATS_PLUS, { proof: false });
    expect(memories.map(({ path }) => path)).toEqual(['s22']);
    expect(warnings[0]).toContain("sram22_64x24m4w8.v, which by its name is a macro's model");
  });
});

describe('the design that comes back', () => {
  it('keeps its modules, instances, registers, attributes and the parameters of black boxes', async () => {
    const text = `${RAM}
      (* blackbox *) module pll #(parameter RATIO = 1.0, SHIFT = 0) (input in, output out); endmodule
      module top (input clk, ${PORTS}, output fast, inout pad);
        (* keep *) reg [3:0] counter = 3;
        wire [3:0] also_counter = counter;
        always @(posedge clk) counter <= counter + 1;
        assign r = also_counter;
        assign pad = we ? d[0] : 1'bz;
        pll #(.RATIO(2.5), .SHIFT(-3)) multiplier (.in(clk), .out(fast));
        ram #(.WORDS(6)) used (clk, we, a, d, q);
        ram idle (clk, we, a, d, );
      endmodule`;
    const result = await insert(text, { top: 'top' });
    const design = designOf(result);
    expect(result.memories.map(({ path, words }) => [path, words])).toEqual([
      ['idle.cells', 8],
      ['used.cells', 6],
    ]);
    expect(result.equivalent).toBe(true);
    expect(result.warnings).toEqual([expect.stringContaining('pll is a black box')]);
    expect(design).toMatch(/\(\* keep = \S+ \*\)\s+reg \[3:0\] counter = 4'h3;/);
    expect(design).toMatch(/\.RATIO\(2\.50*\),\s+\.SHIFT\(-3\)/);
    expect(design).toMatch(/1'[hb]z/);
    expect(design.match(/^module \w+/gm).sort()).toEqual(['module ram', 'module ram_2', 'module top']);
  });

  it('shares one body and one collar among like instances, but for one that is left out', async () => {
    const text = `${RAM} module top (input clk, ${PORTS}, s); ram one (clk, we, a, d, q), two (clk, we, a, d, r), three (clk, we, a, d, s); endmodule`;
    const result = await insert(text, { exclude: ['two.cells'] });
    expect(
      designOf(result)
        .match(/^ +ram\w* \w+/gm)
        .map((line) => line.trim())
        .sort(),
    ).toEqual(['ram two', 'ram_bist one', 'ram_bist three']);
    expect(result.files[1].text.match(/^module \w+/gm)).toEqual([
      'module mbist',
      'module mbist_controller',
      'module mbist_collar',
    ]);
  });

  it('lists each array that it skips, with the reason', async () => {
    const text = `module top (input clk, rst_n, ${PORTS}, s, t, u);
      reg [3:0] good [0:7], rom [0:7], preset [0:7], flops [0:7], unread [0:7], fixed [0:7];
      integer i;
      initial for (i = 0; i < 8; i = i + 1) begin rom[i] = i; preset[i] = 1; end
      always @(posedge clk) if (we) begin good[a] <= d; preset[a] <= d; unread[a] <= d; fixed[a] <= d; end
      always @(posedge clk or negedge rst_n) if (!rst_n) for (i = 0; i < 8; i = i + 1) flops[i] <= 0; else flops[a] <= d;
      assign {q, r, s, t, u} = {good[a], rom[a], preset[a], flops[a], fixed[2]};
    endmodule`;
    const { memories, skipped, equivalent } = await insert(text);
    expect([memories.map(({ path }) => path), equivalent]).toEqual([['good'], true]);
    expect(Object.fromEntries(skipped.map(({ path, reason }) => [path, reason]))).toEqual({
      rom: expect.stringContaining('no write port'),
      preset: expect.stringContaining('initial contents'),
      flops: expect.stringContaining('separate registers'),
      unread: expect.stringContaining('nothing reads it'),
      fixed: expect.stringContaining('read only at fixed addresses'),
    });
  });
});

describe('clocks', () => {
  const TWO = `${RAM} module top (input fast, slow, ${PORTS}); ram one (fast, we, a, d, q), two (slow, we, a, d, r); endmodule`;

  it('must be chosen among where several inputs clock the memories', async (context) => {
    requireTools(context, 'iverilog');
    await expect(insert(TWO)).rejects.toThrow('the memories are clocked from fast and slow; choose');
    const result = await insert(TWO, { clock: 'slow', access: 'apb' });
    expect([result.equivalent, result.warnings, ownVerdict(result)]).toEqual([true, [], 'PASS']);
  });

  it('earn a warning if they are gated or divided', async (context) => {
    requireTools(context, 'iverilog');
    const text = `${RAM}
      module slow_ram (input clk, rst_n, ${PORTS});
        reg half;
        always @(posedge clk or negedge rst_n) if (!rst_n) half <= 0; else half <= !half;
        ram inner (half, we, a, d, q);
      endmodule
      module top (input clk, rst_n, run, ${PORTS});
        wire gated = clk & run;
        ram one (gated, we, a, d, q);
        slow_ram two (clk, rst_n, we, a, d, r, );
      endmodule`;
    const result = await insert(text, { top: 'top' });
    expect(result.warnings).toEqual([
      expect.stringMatching(/^gated, the clock of one.cells, is gated or divided/),
      expect.stringMatching(/^two.half, the clock of two.inner.cells, is gated or divided/),
    ]);
    expect([result.equivalent, ownVerdict(result)]).toEqual([true, 'PASS']);
  });
});

describe('a fixed list of ports', () => {
  const FIXED = `${RAM} module top (input clk, rst_n, input [9:0] ui_in, output [0:5] uo_out);
    ram store (clk, ui_in[7], ui_in[6:4], ui_in[3:0], uo_out[0:3]);
    assign uo_out[4:5] = 0;
  endmodule`;
  const pin = { bist_rst_n: 'rst_n', bist_start: 'ui_in[3]', bist_done: 'uo_out[0]', bist_fail: 'uo_out[1]' };

  it('stays as it is, and its shared pins serve the test only in test mode', async (context) => {
    requireTools(context, 'iverilog');
    const result = await insert(FIXED, { pin, testMode: 'ui_in[8]' });
    expect([portsOf(result), result.equivalent, ownVerdict(result)]).toEqual([
      ['clk', 'rst_n', 'ui_in', 'uo_out'],
      true,
      'PASS',
    ]);
    const testbench = `module tb;
      reg clk = 0, rst_n = 0;
      reg [9:0] in = 0;
      wire [0:5] out;
      top dut (clk, rst_n, in, out);
      always #5 clk = !clk;
      task step(input [9:0] value, input integer clocks); begin in = value; repeat (clocks) @(negedge clk); end endtask
      initial begin
        #12 rst_n = 1;
        step(10'h08d, 1); step(10'h008, 60); $write("%b ", out);
        step(10'h100, 1); $write("%b ", out[0:1]);
        step(10'h108, 1); step(10'h100, 60); $write("%b ", out[0:1]);
        step(10'h000, 1); $display("%b", out);
        $finish;
      end
    endmodule`;
    expect(simulator(result, [testbench])()).toBe('110100 00 10 000000');
  });

  it('may carry JTAG, with both resets on one pin', async (context) => {
    requireTools(context, 'iverilog');
    const inputs = { bist_tck: 'ui_in[0]', bist_tms: 'ui_in[1]', bist_tdi: 'ui_in[2]' };
    const jtag = { ...inputs, bist_tdo: 'uo_out[0]', bist_rst_n: 'rst_n', bist_trst_n: 'rst_n' };
    const result = await insert(FIXED, { access: 'jtag', pin: jtag, testMode: 'ui_in[8]' });
    expect([portsOf(result).length, result.equivalent, ownVerdict(result)]).toEqual([4, true, 'PASS']);
    const constraints = result.files.find(({ name }) => name.endsWith('.sdc')).text;
    expect(constraints).toMatch(/create_clock -name bist_tck .*\{ui_in\[0\]\}/);
    expect(constraints).not.toContain('rst_n');
  });

  it('needs no test mode for pins that the design does not use', async () => {
    const free = { ...pin, bist_start: 'ui_in[9]', bist_done: 'uo_out[4]', bist_fail: 'uo_out[5]' };
    expect((await insert(FIXED, { pin: free })).equivalent).toBe(true);
  });

  it.each([
    [{ pin }, 'the design uses ui_in[3], so bist_start can share it only under'],
    [{ testMode: 'ui_in[8]' }, 'switches shared pins, so it needs'],
    [{ pin, testMode: 'ui_in[3]' }, 'ui_in[3] cannot be both the test mode and bist_start'],
    [{ pin: { bist_begin: 'ui_in[9]' } }, 'the test has no pin bist_begin'],
    [{ pin: { bist_start: 'ui_in[10]' } }, 'ui_in[10] is no part of ui_in[9:0]'],
    [{ pin: { bist_start: 'ui_in' } }, 'bist_start needs 1 bit, and ui_in has 10'],
    [{ pin: { bist_done: 'ui_in[9]' } }, 'bist_done needs an output, and ui_in is an input'],
    [{ pin: { bist_rst_n: 'clk' } }, 'clk clocks the test'],
  ])('refuses %j', async (options, message) => {
    await expect(insert(FIXED, options)).rejects.toThrow(message);
  });
});

describe('Yosys', () => {
  slow('may be the packaged one', async (context) => {
    requireTools(context, 'iverilog');
    const sources = ['packet_store.v', 'spram_48x16.v'].map((name) => ({ name, text: fixture(name) }));
    const result = await insertBist(sources, MATS_PLUS, { library, access: 'jtag', runners: [packagedYosys] });
    expect([result.memories.length, result.warnings, result.equivalent, ownVerdict(result)]).toEqual([
      3,
      [],
      true,
      'PASS',
    ]);
  });

  it('is asked for with the one command that installs it', async () => {
    await expect(insert(RAM, { runners: [async () => undefined] })).rejects.toThrow('npm install @yowasp/yosys');
  });
});

it('finds an array of instances of a macro that has no Verilog', async (context) => {
  requireTools(context, 'iverilog');
  const design = `module top (input clk, input [1:0] idle, reads, input [11:0] a, input [31:0] d, output [31:0] q);
    spram_48x16 bank [1:0] (.CK(clk), .CEB(idle), .WEB(reads), .SLEEP(1'b0), .MARGIN(3'b010), .A(a), .BWEB(2'b0), .D(d), .Q(q));
  endmodule`;
  const result = await insert(design, { library });
  expect(result.memories.map(({ path }) => path)).toEqual(['bank[0]', 'bank[1]']);
  expect([result.equivalent, ownVerdict(result), ownVerdict(result, '+stuck_at=1')]).toEqual([true, 'PASS', 'FAIL']);
});
