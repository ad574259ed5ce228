import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeEach, describe, expect, it } from 'vitest';
import { parseNetlist } from '../../src/logic/netlist/parse.js';
import { formatValues } from '../../src/logic/patterns.js';
import { plainResponses } from '../../src/logic/simulate/reference.js';
import { readLiberty } from '../../src/node/liberty.js';
import { readVerilog } from '../../src/node/yosys.js';
import { packagedYosys } from '../../src/node/yosys-run.js';
import { bistlab, folderWith, json, ROOT, refusal } from '../support/cli.js';
import { slow, some } from '../support/effort.js';
import { runIcarus } from '../support/icarus.js';
import { allPatterns } from '../support/netlists.js';
import { requireData, requireOsu, requireTools } from '../support/tools.js';

const FIXTURES = join(ROOT, 'test/fixtures/netlists');
const EXAMPLES = join(ROOT, 'examples/logic');
const fixture = (name) => readFileSync(join(FIXTURES, name), 'utf8');

let cwd;
beforeEach((context) => {
  requireTools(context, 'yosys');
  cwd = folderWith();
  cpSync(FIXTURES, cwd, { recursive: true });
});

const write = (name, text) => writeFileSync(join(cwd, name), text);
const read = (name) => readFileSync(join(cwd, name), 'utf8');
const atpgWords = (words) => ['logic', 'atpg', ...words.split(' '), '--scan', '--uncollapsed', '--out', 't.test'];
const atpg = (words) => json(atpgWords(words), { cwd });
const sim = (words) => json(['logic', 'sim', ...words.split(' '), '--scan', '--uncollapsed'], { cwd });
const both = (...sites) => sites.flatMap((site) => [`${site} /0`, `${site} /1`]);

describe('logic atpg', () => {
  it.each(
    some([
      ['mapped.v --liberty cells.lib', 28, 'a b c s'],
      ['mapped.blif --liberty banks.lib --liberty cells.lib', 28, 'a b c s'],
      ['plain.bench', 10, 'a b c'],
      ['kept.v', 10, 'a b c'],
      ['whitebox.v', 10, 'a b c'],
      ['filler.v', 10, 'a b c'],
      ['placed.v --liberty cells.lib', 10, 'a b c'],
      ['two-clocks.v', 18, 'a b p q'],
    ]),
  )('detects all faults of %s', (words, total, columns) => {
    expect(atpg(words)).toMatchObject({ total, detected: total, aborted: 0, testCoverage: 100 });
    expect(read('t.test').split('\n')[0]).toBe(`* columns: ${columns}`);
  });

  it('does not count tied and unused faults against test coverage', () => {
    const result = atpg('tied.v --liberty cells.lib');
    expect(result).toMatchObject({ total: 28, detected: 18, redundant: 10, testCoverage: 100 });
    expect(result.untestable).toEqual({ tied: 2, unused: 8, blocked: 0, redundant: 0 });
    expect(result.untestableFaults.tied).toEqual(['one /1', 'u1.C /0']);
    expect(result.untestableFaults.unused).toEqual(both('a->u3.A', 'b->u3.B', 'qn', 'spare'));
    const { stdout } = bistlab(atpgWords('tied.v --liberty cells.lib'), { cwd });
    expect(stdout).toContain('Fault coverage: 64.28%. Test coverage: 100%.');
  });

  slow('takes a flip-flop behind a clock gate for a scan cell, and says that this is ideal', () => {
    const result = atpg('gated.v --liberty cells.lib');
    expect(result).toMatchObject({ detected: 10, testCoverage: 100, redundantFaults: both('en', 'te') });
    expect(result.notes[0]).toMatch(/ideal view.*gated/);
    expect(bistlab(atpgWords('two-clocks.v'), { cwd }).stdout).toMatch(/ideal view.*several clocks/);
    expect(sim('two-clocks.v --random 4').notes[0]).toContain('ideal view');
  });

  it.each(some(['', 'reg [3:0] words; always @(posedge clk) if (we) words[addr] <= d; assign q = words[addr];']))(
    'sees neither into a black box nor out of it, with the body %j',
    (body) => {
      write(
        't.v',
        body
          ? fixture('ram.v').replace('(* blackbox *)', '').replace('endmodule', `${body} endmodule`)
          : fixture('ram.v'),
      );
      const result = atpg('t.v --black-box sram');
      expect(result).toMatchObject({ detected: 7, aborted: 0, untestable: { blocked: result.total - 7 } });
      expect(result.redundantFaults).toEqual(expect.arrayContaining(['y /0', ...both('c', 'we', 'q')]));
      expect(sim('t.v --black-box sram --generator counter').undetected).toEqual(result.redundantFaults);
    },
  );

  it("reads ABC's dialect of .bench, and AIGER", () => {
    const table = (name) => {
      const netlist = parseNetlist(fixture(name), { name, scan: true });
      return plainResponses(netlist, allPatterns(netlist.inputs)).map(formatValues);
    };
    // The inputs are s, a, b and q; the outputs y, which is q, and the flip-flop's data.
    expect(table('dialect.bench')).toEqual([...'01010011'].flatMap((data) => [`0${data}`, `1${data}`]));
    expect(bistlab(atpgWords('dialect.bench'), { cwd }).stderr).toContain('a where s is 1, and b where s is 0');
    expect(table('half.aag')).toEqual(['00', '10', '10', '01']);
    expect(atpg('half.aag')).toMatchObject({ columns: ['a', 'b'], faultCoverage: 100 });
  });

  it('gives the lines that stand for a flip-flop of transistors', () => {
    const [, lines] = /write it as "(.*)"/.exec(refusal(atpgWords('switch-dff.v'), { cwd }));
    write('t.v', fixture('switch-dff.v').replace(/module dff[\s\S]*?endmodule/, lines));
    expect(atpg('t.v')).toMatchObject({ total: 12, detected: 12 });
  });

  it('reads the JSON and the BLIF that Yosys writes of a mapped netlist, and a compressed library', () => {
    execFileSync('yosys', ['-q', '-p', 'read_verilog mapped.v; write_json t.json; write_blif t.blif'], { cwd });
    write('cells.lib.gz', gzipSync(fixture('cells.lib')));
    for (const name of ['t.json', 't.blif'])
      expect(atpg(`${name} --liberty cells.lib.gz`)).toMatchObject({ total: 28, detected: 28 });
  });

  it('takes a plain 0 or 1 on a pin for a tie', () => {
    write('t.v', 'module t (input a, output y); AOI21 u (.A(a), .B(1), .C(0), .Y(y)); endmodule');
    expect(atpg('t.v --liberty cells.lib').untestableFaults.tied).toEqual(['u.B /1', 'u.C /0']);
  });

  it("points from a simulator's models of cells to their library", (context) => {
    expect(refusal(atpgWords(`osu.v --with ${requireOsu(context)}.v`), { cwd })).toContain(
      'give their library with --liberty',
    );
  });

  it('takes an assignment in a mapped netlist for a name, and does not check an output that is x', () => {
    const body = "wire n, m; INV u (.A(a), .Y(n)); assign m = n, y = m, z = 1'bx; NAND2 v (.A(b), .B(1'bx), .Y(w));";
    write('t.v', `module t (input a, b, output y, z, w, open); ${body} endmodule`);
    const { stdout, stderr } = bistlab([...atpgWords('t.v --liberty cells.lib'), '--json'], { cwd });
    expect(stderr).toContain('no cell drives 2 outputs, which will not be checked: z, open');
    // Both faults of a and of n, and w at 0, which shows where b is 0.
    expect(JSON.parse(stdout)).toMatchObject({ total: 10, detected: 5, untestable: { blocked: 5 } });
  });

  it.each(
    some([
      ['mapped.v', /^mapped.v:\d:\d+: the module \w+ is unknown or empty.*--liberty FILE/],
      ['mapped.v --liberty banks.lib', /no library has it/],
      ['mapped.v --liberty mapped.v', /^mapped.v:1:1: expected "library \(NAME\) {"/],
      ['ram.v', /--black-box sram/],
      ['ram.v --black-box sram --black-box srom', /no instance of srom.*did you mean "sram"/],
      ['plain.bench --black-box sram', /--black-box does not fit plain.bench/],
      ['mapped.blif --liberty cells.lib --testbench tb.v', /own Verilog, which mapped.blif is not/],
      ['mapped.v --liberty cells.lib --testbench cells.lib', /cells.lib is an input/],
    ]),
  )('refuses %s, and writes nothing', (words, message) => {
    expect(refusal(atpgWords(words), { cwd })).toMatch(message);
    expect(existsSync(join(cwd, 't.test'))).toBe(false);
  });

  it.each(
    some([
      ['LATCH l0 (.D(a), .G(b), .Q(y));', /^t.v:2:7: l0 is a LATCH, which is a latch;.*--black-box LATCH/],
      ['TBUF t0 (.A(a), .E(b), .Y(y));', /^t.v:2:6: t0 is a TBUF, which is a tri-state driver/],
      ['INV u (y, a);', /^t.v:2:5: u connects its pins by position/],
      ['INV u (.A(io), .Y(y));', /the port io is an inout/],
      ['INV u (.A(a), .Y(y)); INV v (.A(a), .Y(io));', /the port io is an inout/],
    ]),
  )('refuses the instance %s', (body, message) => {
    write('t.v', `module t (input a, b, output y, inout io);\n${body}\nendmodule`);
    expect(refusal(atpgWords('t.v --liberty cells.lib --liberty banks.lib'), { cwd })).toMatch(message);
  });
});

describe('named columns', () => {
  it('decide which value an input gets', () => {
    const result = sim('order.v --patterns order.test');
    expect(result).toMatchObject({ total: 14, detected: 7 });
    expect(result.undetected).not.toContain('y /0');
    write('t.test', '\ufeff"* columns: alpha a zeta",,\r\n0,0,1\r\n');
    expect(sim('order.v --patterns t.test').undetected).toEqual(result.undetected);
  });

  it("order a monitor's tests too", () => {
    const monitor = (text) => {
      write('t.test', text);
      return json(['logic', 'monitor', 'plain.bench', '--tests', 't.test'], { cwd });
    };
    const plain = monitor('110\n100');
    expect(monitor('* columns: c b a\n011\n001')).toEqual(plain);
    expect(monitor('011\n001')).not.toEqual(plain);
  });

  it('may be left out, which earns a warning that shows the order', () => {
    write('t.test', '010\n');
    const { stdout, stderr } = bistlab(['logic', 'sim', 'order.v', '--scan', '--patterns', 't.test', '--json'], {
      cwd,
    });
    expect(stderr).toContain('"* columns: a alpha zeta"');
    expect(JSON.parse(stdout).undetected).toContain('y /0');
  });

  it('are read back from logic atpg and from logic sim', () => {
    atpg('order.v');
    expect(sim('order.v --patterns t.test --out again.test').detected).toBe(14);
    expect(read('again.test')).toBe(read('t.test'));
  });

  it.each(
    some([
      ['a zeta alpa', 't.test:1:19: the circuit has no input alpa; did you mean "alpha"?'],
      ['a zeta zeta', 't.test:1:19: the column zeta is named twice'],
      ['a zeta', 't.test:1:1: there is no column for alpha'],
      ['a zeta alpha\n* columns: a alpha zeta', 't.test:2:1: an earlier line names other columns'],
    ]),
  )('are refused as %j', (columns, message) => {
    write('t.test', `* columns: ${columns}\n010\n`);
    expect(refusal(['logic', 'sim', 'order.v', '--scan', '--patterns', 't.test'], { cwd })).toContain(message);
  });
});

describe('the testbench', () => {
  beforeEach((context) => requireTools(context, 'iverilog'));

  it.for(some(['osu018', 'osu035']))(
    'passes on the models of %s, and fails on a netlist with a defect',
    (technology, context) => {
      const osu = requireOsu(context, technology);
      expect(atpg(`osu.v --liberty ${osu}.lib --testbench tb.v`)).toMatchObject({ total: 34, detected: 34 });
      expect(read('tb.v').match(/^module/gm)).toHaveLength(1);
      expect(runIcarus(cwd, 'tb.v', 'osu.v', `${osu}.v`).status).toBe(0);
      expect(runIcarus(cwd, 'tb.v', 'osu-broken.v', `${osu}.v`).status).toBe(1);
    },
  );

  slow("reaches a library's flip-flops, whatever their clocks, and sees a defect at each", () => {
    const timer = readFileSync(join(EXAMPLES, 'timer.v'), 'utf8');
    const top = `module top (input [5:0] in, output [0:2] out); genvar k;
      for (k = 0; k < 1; k = k + 1) begin : block timer \\a.b (in[0], in[1], in[2], in[3], in[5:4], out[0:1], out[2]); end
    endmodule\n`;
    const passes = (text) => {
      write('t.v', top + text);
      return runIcarus(cwd, 'tb.v', 't.v', join(EXAMPLES, 'cells.v')).status === 0;
    };
    write('t.v', top + timer);
    expect(
      atpg(`t.v --liberty ${EXAMPLES}/cells.lib --with ${EXAMPLES}/cells.v --cubes --testbench tb.v`).testCoverage,
    ).toBe(100);
    expect(passes(timer)).toBe(true);
    for (const pin of ['.D(next[1])', '.RN(rst_n)', '.D(value[0])', '.B(limit[1])', '.D(reached)'])
      expect(passes(timer.replace(pin, pin.replace(/\(.*/, "(1'b1)"))), pin).toBe(false);
  });

  it('clocks the variables of RTL, with two clocks, both edges, a memory and a reset that the design makes', () => {
    const text = `module part (input clk, rst_n, d, output reg [1:0] q);
      always @(posedge clk or negedge rst_n) if (!rst_n) q <= 1; else q <= {q[0], d};
    endmodule
    module t (input clk, other, a, b, output y, z);
      reg ready, late; reg [1:0] words [0:1]; wire [1:0] shifted;
      always @(posedge clk) ready <= a;
      always @(negedge clk) late <= shifted[1] ^ b;
      always @(posedge other) words[a] <= {late, b};
      part p (clk, ready, b, shifted);
      assign y = ^words[b], z = late & shifted[0];
    endmodule`;
    write('t.v', text);
    atpg('t.v --testbench tb.v');
    expect(runIcarus(cwd, 'tb.v', 't.v')).toMatchObject({ status: 0 });
    for (const [good, bad] of [
      ['ready <= a', 'ready <= b'],
      ['^ b;', '| b;'],
      ['{late, b}', '{late, a}'],
      ['q <= 1;', 'q <= 2;'],
    ]) {
      write('t.v', text.replace(good, bad));
      expect(runIcarus(cwd, 'tb.v', 't.v').status, bad).toBe(1);
    }
  });

  slow('powers the cells, and masks what a black box makes unknown', () => {
    write(
      'models.v',
      `module NAND2 (input A, B, output Y, inout VDD, VSS); assign Y = VDD && !VSS ? !(A && B) : 1'bx; endmodule
      module DECAP (inout VDD, VSS); endmodule module TAP; endmodule module FILL4; endmodule`,
    );
    atpg('placed.v --liberty cells.lib --testbench tb.v');
    expect(runIcarus(cwd, 'tb.v', 'placed.v', 'models.v').status).toBe(0);
    atpg('ram.v --black-box sram --testbench tb.v');
    expect(runIcarus(cwd, 'tb.v', 'ram.v').status).toBe(0);
  });
});

describe('the other commands', () => {
  it.each(
    some([
      'sim --random 200',
      'testability',
      'cones',
      'embed --netlist',
      'evolve --vectors 20 --evaluations 4',
      'monitor',
      'wrap',
    ]),
  )('logic %s takes a library', (words) => {
    const [command, ...flags] = words.split(' ');
    const { status, stdout } = bistlab(
      ['logic', command, ...flags, 'mapped.blif', '--liberty', 'cells.lib', '--uncollapsed'],
      { cwd },
    );
    expect([status, /\b28\b/.test(stdout)], stdout).toEqual([0, true]);
  });

  slow('refuse an X where it would spoil a signature', () => {
    write('t.v', "module t (input a, output y); NAND2 u (.A(a), .B(1'bx), .Y(y)); endmodule");
    expect(refusal(['logic', 'wrap', 't.v', '--liberty', 'cells.lib'], { cwd })).toContain('the net u.B can be X');
    const words = 'logic sim ram.v --black-box sram --random 9 --signature 8'.split(' ');
    expect(refusal(words, { cwd })).toContain('the net q is always X');
  });

  slow('give binary AIGER the signature of the same circuit in BLIF', (context) => {
    const results = ['aig', 'blif'].map((format) =>
      json(['logic', 'sim', join(requireData(context), `epfl/sin.${format}`), '--random', '1000', '--signature', '16']),
    );
    expect(results[0].circuit).toMatchObject({ inputs: 24, outputs: 25 });
    expect(results[0].signature.good).toBe(results[1].signature.good);
  });
});

it('the packaged Yosys reads cells, black boxes and attributes too', async () => {
  const liberty = readLiberty([join(FIXTURES, 'cells.lib')]);
  const inputsOf = async (name, options) =>
    (await readVerilog([{ name, text: fixture(name) }], { runners: [packagedYosys], ...options })).inputs;
  expect([await inputsOf('placed.v', { liberty }), await inputsOf('whitebox.v'), await inputsOf('kept.v')]).toEqual([
    3, 3, 3,
  ]);
  expect(await inputsOf('ram.v', { blackBoxes: ['sram'] })).toBe(8);
});
