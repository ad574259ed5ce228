import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { faultList } from '../../src/logic/netlist/faults.js';
import { firstOutput, KIND } from '../../src/logic/netlist/netlist.js';
import { parseNetlist } from '../../src/logic/netlist/parse.js';
import { formatValues, packPatterns, patternRows } from '../../src/logic/patterns.js';
import { plainResponses } from '../../src/logic/simulate/reference.js';
import { openYosysJson, readVerilog } from '../../src/node/yosys.js';
import { packagedYosys } from '../../src/node/yosys-run.js';
import { bistlab, folderWith, refusal } from '../support/cli.js';
import { some } from '../support/effort.js';
import { randomNetlist, randomPatterns } from '../support/netlists.js';
import { requireTools } from '../support/tools.js';
import { workbench } from '../support/verilog.js';

const verilog = (text, options) => readVerilog([{ name: 't.v', text }], options);

function asPrimitives({ kinds, names, firstPin, drivers }) {
  const ports = [];
  const lines = Array.from(kinds, (kind, node) => {
    const [name, operands] = [
      names[node],
      Array.from(drivers.subarray(firstPin[node], firstPin[node + 1]), (net) => names[net]),
    ];
    if (kind === KIND.input || kind === KIND.output) ports.push(`${kind === KIND.input ? 'input' : 'output'} ${name}`);
    if (kind === KIND.input) return '';
    if (kind === KIND.output) return `assign ${name} = ${operands};`;
    if (kind >= KIND.zero) return `wire ${name} = 1'b${kind & 1};`;
    const type = Object.keys(KIND)[kind].replace('buffer', 'buf');
    return `wire ${name}; ${operands.length > 1 ? type : ['buf', 'not'][kind & 1]} (${name}, ${operands});`;
  });
  return `module t(${ports});\n${lines.join('\n')}\nendmodule\n`;
}

/** What Icarus prints for a module whose first port is `clk`, before each rising edge. */
function icarus(text, top, inputs, outputs, rows) {
  const steps = rows.map((row) => `in = 'b${formatValues(row)}; #1 $display("%b", out); clk = 1; #1 clk = 0;`);
  const slices = (ports, bus) => {
    let low = Object.values(ports).reduce((sum, width) => sum + width);
    return Object.entries(ports).map(([port, width]) => {
      low -= width;
      return `.${port}(${bus}[${low} +: ${width}])`;
    });
  };
  const width = (ports) => Object.values(ports).reduce((sum, each) => sum + each);
  const bench = `module bench; reg clk = 0; reg [${width(inputs) - 1}:0] in; wire [${width(outputs) - 1}:0] out;
    ${top} circuit(.clk(clk), ${slices(inputs, 'in')}, ${slices(outputs, 'out')});
    initial begin #1 ${steps.join('\n')} end endmodule`;
  return workbench([{ name: 'all.v', text: `${bench}\n${text}` }])
    .simulate(['all.v'])
    .trim()
    .split('\n');
}

const responses = (netlist, rows) => plainResponses(netlist, packPatterns(rows, netlist.inputs)).map(formatValues);

const REGISTERS = `module t(input clk, rst, en, clear, input [0:2] a, output reg [4:2] q, output reg r, s, output [1:0] y);
  reg [1:0] words [0:1];
  integer i;
  reg odd;
  always @* begin odd = 0; if (en) for (i = 0; i < 3; i = i + 1) odd = odd ^ a[i]; end
  always @(posedge clk or posedge rst) if (rst) q <= 5; else if (en) q <= q + a;
  always @(posedge clk) if (rst) r <= 1; else if (en) r <= odd;
  always @(posedge clk) if (en) s <= clear ? 1'b0 : a[0] ^ q[3];
  always @(posedge clk) if (clear) words[a[2]] <= a[0:1];
  assign y = words[a[0]];
endmodule`;

describe('with Yosys', () => {
  beforeEach((context) => requireTools(context, 'yosys', 'iverilog'));

  it('keeps the behaviour and the gates of random netlists of primitives', async () => {
    for (let seed = 0; seed < 8; seed++) {
      const netlist = randomNetlist(seed);
      const read = await verilog(asPrimitives(netlist));
      const patterns = randomPatterns(seed, 6, 40, 0.1);
      expect(plainResponses(read, patterns)).toEqual(plainResponses(netlist, patterns));
      const wide = ({ kinds, names, firstPin }) =>
        names.flatMap((name, node) => {
          const pins = firstPin[node + 1] - firstPin[node];
          return pins > 1 ? [`${name} ${kinds[node]} ${pins}`] : [];
        });
      expect(wide(read).sort()).toEqual(wide(netlist).sort());
    }
  });

  it('does not merge flip-flops that hold the same', async () => {
    const text =
      'module t(input c, d, output reg p, q); always @(posedge c) p <= d; always @(posedge c) q <= d; endmodule';
    expect((await verilog(text)).names.slice(0, 3)).toEqual(['d', 'p', 'q']);
  });

  it('reads on past a NUL', async () => {
    expect((await verilog('// \0\nmodule t(input a, output y); not (y, a); endmodule')).gates).toBe(1);
  });

  it('runs a generated controller as Icarus does', async () => {
    const cwd = folderWith();
    bistlab(['emit', 'verilog', 'MATS+', '--memory', '4x2', '--out', '.'], { cwd });
    const text = readFileSync(join(cwd, 'mbist.v'), 'utf8');
    const rows = patternRows(randomPatterns(1, 4, 300)).map((row, at) => [Number(at % 70 > 0), ...row.slice(1)]);
    const outputs = { done: 1, fail: 1, fail_addr: 2, mem_en: 1, mem_we: 1, mem_addr: 2, mem_wdata: 2 };
    const expected = icarus(text, 'mbist', { rst_n: 1, start: 1, mem_rdata: 2 }, outputs, rows);
    expect(expected.some((row) => row.startsWith('11'))).toBe(true);
    expect(responses(await verilog(text), rows)).toEqual(expected);
  });

  it('reads registers as Icarus runs them: from Verilog, and from the JSON and BLIF that Yosys writes', async () => {
    const cwd = folderWith({ 't.v': REGISTERS });
    const script = `read_verilog t.v; proc; write_json words.json; synth; write_json gates.json; write_blif covers.blif;
      abc -g cmos4,MUX,NMUX,ANDNOT,ORNOT; write_blif -icells -conn -attr -cname -param cells.blif`;
    execFileSync('yosys', ['-q', '-p', script.replace('\n', '')], { cwd, stdio: 'pipe' });
    const source = (name) => ({ name, text: readFileSync(join(cwd, name), 'utf8') });
    const start = [
      [1, 1, 1, 0, 0, 0],
      [1, 1, 1, 0, 0, 1],
    ];
    const rows = [
      ...start,
      ...patternRows(randomPatterns(2, 6, 200)).map((row, at) => [Number(at % 9 === 8), ...row.slice(1)]),
    ];
    const expected = icarus(REGISTERS, 't', { rst: 1, en: 1, clear: 1, a: 3 }, { q: 3, r: 1, s: 1, y: 2 }, rows).slice(
      2,
    );
    const [inputs, outputs] = ['rst en clear a[0] a[1] a[2]', 'q[4] q[3] q[2] r s y[1] y[0]'].map((list) =>
      list.split(' '),
    );
    const ports = (netlist) => [netlist.names.slice(0, netlist.inputs), netlist.names.slice(firstOutput(netlist))];
    const gates = parseNetlist(source('gates.json').text);
    const words = await openYosysJson(source('words.json'), {});
    for (const netlist of [await verilog(REGISTERS), words.finish(), gates]) {
      expect(ports(netlist)).toEqual([inputs, outputs]);
      expect(responses(netlist, rows).slice(2)).toEqual(expected);
    }
    for (const name of ['covers.blif', 'cells.blif']) {
      const netlist = parseNetlist(source(name).text);
      const [ins, outs] = ports(netlist);
      const found = responses(
        netlist,
        rows.map((row) => ins.map((port) => row[inputs.indexOf(port)])),
      );
      expect(found.slice(2).map((row) => outputs.map((port) => row[outs.indexOf(port)]).join(''))).toEqual(expected);
    }
  });

  it.each(
    some([
      ['wire n;\nnand (n, a, y);\nnand (y, n, b);', /^t.v:[34]:\d+: the net [ny] is in a combinational loop/],
      ['assign y = a & b;\nassign y = a | b;', /^t.v:3:\d+: the net y is driven twice; it is first driven on line 2/],
      ['assign y = a;\nassign y = b;', /^t.v:\d:\d+: the net y is driven twice/],
      ['wire n;\nassign y = a & n;', /^t.v:2:6: the net n has no driver/],
      ['\nadder u(y, a, b);', /^t.v:3:\d+: the module adder is unknown or empty, but u is an instance of it/],
      ['\nassign y = a &;', /^t.v:3:1: Yosys cannot read this: syntax error/],
      ['reg q; assign y = q;\nalways @* if (a) q = b;', /^t.v:3:1: the net q is driven by a latch/],
      ["assign y = a ? b : 1'bz;", /^t.v:2:\d+: the net y is driven by a tri-state buffer/],
      ['reg p, q; assign y = q;\nalways @(posedge a) p <= q;\nalways @(posedge b) q <= p;', /only one clock/],
      [
        'reg m [0:4095]; reg [11:0] at; assign y = m[at];\nalways @(posedge a) begin m[at] <= b; at <= at + 1; end',
        /^t.v:2:\d+: the memory m is not mapped/,
      ],
      ['assign y = a; endmodule module u(output y); assign y = 0;', /the top module may be t or u; choose with `top`/],
    ]),
  )('refuses %j', async (body, message) => {
    await expect(verilog(`module t(input a, b, output y);\n${body}\nendmodule`)).rejects.toThrow(message);
  });

  it('reads several files and their includes, whatever they are called', async () => {
    const cwd = folderWith({
      'a b; help.v': '`include "a b.vh"\nmodule t(input a, output y); u one(a, y); endmodule',
      'a b.vh': '`define GATE nand\n`include "a b.vh"',
      '-u.sv': 'module u(input logic a, output y);\n`GATE (y, a, y); endmodule',
    });
    const words = ['logic', 'sim', 'a b; help.v', '--with=-u.sv', '--random', '4'];
    expect(refusal(words, { cwd })).toMatch(/-u.sv:2:\d+: the net y is in a combinational loop/);
    expect(refusal([...words, '--top', 't; help'], { cwd })).toContain('has no module t; help');
    expect(refusal([...words, '--top', 'tt'], { cwd })).toContain('has no module tt; did you mean "t"?');
  });
});

describe('without Yosys on the PATH', () => {
  const c17 = `module c17(input n1, n2, n3, n6, n7, output n22, n23); wire n10, n11, n16, n19;
    nand (n10, n1, n3), (n11, n3, n6), (n16, n2, n11), (n19, n11, n7), (n22, n10, n16), (n23, n16, n19); endmodule`;

  it('takes the package, and finds the 22 faults of c17', async () => {
    const netlist = await verilog(c17, { runners: [async () => undefined, packagedYosys] });
    expect([netlist.gates, faultList(netlist).length]).toEqual([6, 22]);
  });

  it('says what to install if there is no package either', async () => {
    await expect(verilog(c17, { runners: [] })).rejects.toThrow(
      'put yosys on the PATH, or run "npm install @yowasp/yosys"',
    );
  });
});
