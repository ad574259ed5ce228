import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { packPatterns } from '../../src/logic/patterns.js';
import { plainResponses } from '../../src/logic/simulate/reference.js';
import { openYosysJson, readVerilog } from '../../src/node/yosys.js';
import { VerilogFiles } from '../../src/node/yosys-files.js';
import { packagedYosys, systemYosys } from '../../src/node/yosys-run.js';
import { runYosysScript } from '../../src/node/yosys-script.js';
import { bistlab, folderWith, refusal } from '../support/cli.js';
import { slow, some } from '../support/effort.js';
import { requireTools } from '../support/tools.js';

const sourceAt = (name) => ({ name, text: readFileSync(name, 'utf8') });

/** The first output for each of these rows. */
const outputs = (netlist, rows) =>
  plainResponses(netlist, packPatterns(rows, netlist.inputs))
    .map(([value]) => '01x'[value])
    .join('');
const bitsOf = (value, width) => [...value.toString(2).padStart(width, '0')].map(Number);
const truthTable = (netlist) =>
  outputs(
    netlist,
    Array.from({ length: 2 ** netlist.inputs }, (_, value) => bitsOf(value, netlist.inputs)),
  );

function treeWith(files) {
  const root = folderWith();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  return root;
}

const ESCAPED_TOP = `module \\top$1 (input a, input b, output y);
  wire t; and2 u(.a(a), .b(b), .y(t)); or g(y, a, t);
endmodule`;
const CELLS = `module and2(input a, b, output y); and g(y, a, b); endmodule
module inv(input a, output y); not g(y, a); endmodule`;
const flag = (edge, value, control) => `module flag(input clk, a, en, output reg q);
  reg seen; wire d = a & en; wire clear = ${control};
  always @(posedge clk) seen <= a;
  always @(posedge clk or ${edge} clear) if (${edge === 'negedge' ? '!' : ''}clear) q <= ${value}; else q <= d;
endmodule`;

describe.each([
  ['the installed Yosys', systemYosys],
  ['the packaged Yosys', packagedYosys],
])('%s', (_, runner) => {
  beforeEach((context) => {
    if (runner === systemYosys) requireTools(context, 'yosys');
  });
  const runners = [runner];
  const read = (texts, top) =>
    readVerilog(
      [texts].flat().map((text, at) => ({ name: at === 0 ? 't.v' : 'cells.v', text })),
      { top, runners },
    );
  const readBody = (body) => read(`module t(input a, b, output reg y);\n${body}\nendmodule`);

  it('takes an escaped name for the top module, and not an unused cell', async () => {
    expect(truthTable(await read([ESCAPED_TOP, CELLS]))).toBe('0011');
  });

  it('asks which of two unused modules is the top, whatever they are called', async () => {
    const text = `module \\a.b (input a, output y); buf (y, a); endmodule\n${CELLS.split('\n')[1]}`;
    await expect(read(text)).rejects.toThrow('the top module may be a.b or inv');
    for (const top of ['a.b', '\\a.b ']) expect(truthTable(await read(text, top))).toBe('01');
  });

  it('sees modules as the preprocessor leaves them, and instances in every branch of a generate', async () => {
    const text = `\`define NAME chip
      \`ifdef NEVER module ghost(output y); assign y = 0; endmodule \`endif
      module \`NAME(input a, b, output y);
        generate if (0) inv u(a, y); else and2 u(a, b, y); endgenerate
      endmodule ${CELLS}`;
    expect(truthTable(await read(text))).toBe('0001');
  });

  it('does not grade a cell of a library for a first file without modules', async () => {
    await expect(read(['// empty', CELLS.split('\n')[1]])).rejects.toThrow('t.v has no module');
  });

  it.each(
    some([
      ["always @* y = (a !== 1'bx) ? a & b : 1'b0;", '0001'],
      ["always @* y = (^{a, b} === 1'bx) ? 1'b0 : a | b;", '0111'],
      ["always @* y = (a === 1'bz) | b;", '0101'],
      ["always @* case (a) 1'bx: y = 0; 1'b0: y = b; 1'b1: y = ~b; endcase", '0110'],
      ["always @* case ({a, b}) 2'b1?: y = 0; 2'b10: y = 1; default: y = b; endcase", '0111'],
      ["always @* casez ({a, b}) 2'b1x: y = 0; 2'b?1: y = 1; default: y = 0; endcase", '0101'],
      ["always @* casex ({a, b}) 2'b1x: y = 0; 2'bx1: y = 1; default: y = 0; endcase", '0100'],
    ]),
  )('finds no 0 or 1 identical to an x or a z in %s', async (body, table) => {
    const netlist = await readBody(body);
    expect(truthTable(netlist)).toBe(table);
    expect(netlist.warnings).toEqual([]);
  });

  it.each(
    some([
      ["always @* y = (a == 1'bx) ? b : a;", /^t.v:2:\d+: this compares with an x or a z/],
      ["wire open; always @* y = (open === 1'bz) & b;", /^t.v:2:\d+: this compares a net that can be x or z/],
      ["always @* case (a) 1'bx: y = 0; 1'b0: y = 1'bz; 1'b1: y = b; endcase", /^t.v:2:\d+: .*tri-state/],
    ]),
  )('refuses %s', async (body, message) => {
    await expect(readBody(body)).rejects.toThrow(message);
  });

  it("warns of a don't care", async () => {
    const { warnings } = await readBody("always @* if (a) y = b; else y = 1'bx;");
    expect(warnings).toEqual([expect.stringMatching(/^t.v:2:\d+: the x that y is given is a don't care/)]);
  });

  it('reads a design whose unused features work on an x', async () => {
    const netlist = await readBody("wire unused = 1'bx; always @* y = a ? b : unused & b;");
    expect(truthTable(netlist)).toMatch(/^0[01]01$/);
    expect(netlist.warnings).toEqual([expect.stringContaining("the x that unused is given is a don't care")]);
  });

  slow('reads a case of 600 constant arms as logic', async () => {
    const value = (at) => Number(at < 600 && at % 7 < 3);
    const arms = Array.from({ length: 600 }, (_, at) => `${at}: y = ${value(at)};`).join('\n');
    const netlist = await read(
      `module t(input [10:0] a, output reg y); always @* case (a) ${arms.replace(/\d+:/g, "11'd$&")} default: y = 0; endcase endmodule`,
    );
    const tried = [0, 2, 3, 6, 7, 300, 301, 595, 599, 602, 1024, 2047];
    const rows = tried.map((at) => bitsOf(at, 11));
    expect(outputs(netlist, rows)).toBe(tried.map(value).join(''));
  });

  it('finds the files that a parameter or a macro names, beside the file that names them', async () => {
    const root = treeWith({
      'rtl/rom.v': `\`define HEADER "../include/names.vh"\n\`include \`HEADER
        module t #(parameter FILE = \`TABLE) (input [1:0] a, output y);
          reg m [0:3]; initial $readmemh(FILE, m); assign y = m[a];
        endmodule`,
      'include/names.vh': '`include "table.vh"',
      'include/table.vh': '`define TABLE "rom.hex"',
      'rtl/rom.hex': '0\r\n1\r\n1\r\n0\r\n',
    });
    const readRom = () => readVerilog([sourceAt(join(root, 'rtl/rom.v'))], { runners });
    const whole = await readRom();
    expect(truthTable(whole)).toBe('0110');
    expect(whole.warnings).toEqual([]);
    writeFileSync(join(root, 'rtl/rom.hex'), '0\n1\n');
    expect((await readRom()).warnings).toEqual([expect.stringContaining('the ROM m has values for 2 of its 4 words')]);
  });

  it('never takes an included file for another of the same name', async () => {
    const root = treeWith({
      'rtl/t.v': '`include "a.vh"\n`include "../a.vh"\nmodule t(input a, output y); assign y = a ^ `FLIP; endmodule',
      'rtl/a.vh': "`define FLIP 1'b0",
      'a.vh': "`undef FLIP\n`define FLIP 1'b1",
    });
    const reading = readVerilog([sourceAt(join(root, 'rtl/t.v'))], { runners });
    if (runner === systemYosys) expect(truthTable(await reading)).toBe('10');
    else await expect(reading).rejects.toThrow('cannot tell two files called a.vh apart');
  });

  it('names a file that is missing', async () => {
    const body = 'reg m [0:1]; initial $readmemh("absent.hex", m); always @* y = m[a];';
    await expect(readBody(body)).rejects.toThrow(/Can not open file "absent.hex"/);
  });

  it('reads the JSON of a source whose path is not ASCII', async (context) => {
    requireTools(context, 'yosys');
    const cwd = treeWith({ 'José/t.v': 'module t(input [1:0] a, output y); assign y = a > 1; endmodule' });
    execFileSync('yosys', ['-q', '-p', 'write_json t.json', 'José/t.v', '-f', 'verilog -nooverwrite'], { cwd });
    const opened = await openYosysJson(sourceAt(join(cwd, 't.json')), { runners });
    expect(truthTable(opened.finish())).toBe('0011');
  });

  it.each([
    ['reset', flag('posedge', 0, 'seen & en')],
    ['set', flag('posedge', 1, 'seen ^ en')],
    ['reset', flag('negedge', 0, '~seen | en')],
  ])('refuses an asynchronous %s that can pulse between clocks', async (role, text) => {
    await expect(read(text)).rejects.toThrow(`the asynchronous ${role} clear of q comes from a flip-flop`);
  });

  it('grades a reset that comes from inputs, or straight from a flip-flop', async () => {
    const rows = ['00', '10', '11', '00', '00'].map((row) => [...row].map(Number));
    expect(outputs(await read(flag('posedge', 0, '~a & en')), rows)).toBe('x0010');
    expect(outputs(await read(flag('posedge', 0, 'seen')), rows)).toBe('x0000');
  });

  it('runs any script on a design, and gives the files that it writes', async () => {
    const design = new VerilogFiles([{ name: 'cells.v', text: CELLS }]);
    const script = [...design.reads(), 'hierarchy -top inv', 'write_json out.json'];
    const { texts } = await runYosysScript(design, script, ['out.json'], runners);
    expect(Object.keys(JSON.parse(texts[0]).modules)).toEqual(['inv']);
  });
});

describe('logic sim on Verilog', () => {
  beforeEach((context) => requireTools(context, 'yosys'));

  it('misses --min 100 on an escaped top with two redundant faults', () => {
    const cwd = folderWith({ 't.v': ESCAPED_TOP, 'cells.v': CELLS });
    const words = ['logic', 'sim', 't.v', '--with', 'cells.v', '--generator', 'counter', '--min', '100'];
    const { status, stdout } = bistlab(words, { cwd });
    expect(status).toBe(1);
    expect(stdout).toMatch(/b \/1\n +t \/0\n[\s\S]*6 of 8/);
  });

  it('gives no coverage for a reset that pulses', () => {
    const cwd = folderWith({ 't.v': flag('posedge', 0, 'seen & en') });
    expect(refusal(['logic', 'sim', 't.v', '--random', '200', '--min', '100'], { cwd })).toContain('reset clear of q');
  });
});

it('takes macros and folders of included files from the command line', (context) => {
  requireTools(context, 'yosys');
  const cwd = treeWith({
    't.v': '`include "gate.vh"\nmodule t(input [`LAST:0] a, output y); assign y = `GATE a; endmodule\n',
    'headers/gate.vh': '`define GATE &\n',
    'a.bench': 'INPUT(a)\nOUTPUT(a)\n',
  });
  const words = ['--random', '1', '-I', 'headers', '-D', 'LAST=2'];
  expect(bistlab(['logic', 'sim', 't.v', ...words], { cwd }).stdout).toContain('3 inputs, 1 output');
  expect(refusal(['logic', 'sim', 'a.bench', ...words], { cwd })).toContain('--include is for Verilog');
});
