import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { Random } from '../../src/base/random.js';
import { faultList, faultName } from '../../src/logic/netlist/faults.js';
import { generateScanPatterns, insertScanChains } from '../../src/node/index.js';
import { readLiberty } from '../../src/node/liberty.js';
import { readVerilog } from '../../src/node/yosys.js';
import { bistlab, folderWith, json, ROOT, refusal } from '../support/cli.js';
import { slow, some } from '../support/effort.js';
import { runIcarus } from '../support/icarus.js';
import { awkwardDesign, withFault } from '../support/scan-designs.js';
import { requireOsu, requireTools } from '../support/tools.js';

const EXAMPLES = join(ROOT, 'examples/logic');
const CELLS = join(EXAMPLES, 'cells');
const TIMER = readFileSync(join(EXAMPLES, 'timer.v'), 'utf8');
const SAMPLE = process.env.BISTLAB_THOROUGH ? 60 : 12;

let cwd;
beforeEach((context) => {
  requireTools(context, 'yosys', 'iverilog');
  cwd = folderWith();
});

const write = (name, text) => writeFileSync(join(cwd, name), text);
const read = (name) => readFileSync(join(cwd, name), 'utf8');
const wordsOf = (text) => ['logic', ...text.split(' ').filter(Boolean)];
const run = (text) => json(wordsOf(text), { cwd });
const yosys = (...commands) => execFileSync('yosys', ['-q', '-p', commands.join('; ')], { cwd, stdio: 'pipe' });
const flagOf = (library) => (library ? `--liberty ${library}.lib` : '');
const modelsOf = (library) => (library ? [`${library}.v`] : []);

function insert(file, library, chains) {
  const { netlist, description, ...rest } = run(`scan ${file} ${flagOf(library)} --chains ${chains} --out out`);
  return {
    ...rest,
    netlist,
    atpg: `atpg ${netlist} ${flagOf(library)} --chains ${description} --uncollapsed --out t.test --testbench tb.v`,
  };
}

/**
 * Has Yosys prove by induction that the outputs and the flip-flops agree for ever, from a state of zeros and for any
 * inputs, clocks included.
 */
function proveEqual(original, scanned, library) {
  const load = (file, name, ...more) => [
    ...(library ? [`read_liberty -ignore_miss_func ${library}.lib`] : []),
    `read_verilog ${file}; hierarchy -top top; proc; flatten; cd top; expose w:q?`,
    ...more,
    `cd ..; rename top ${name}; design -stash ${name}`,
  ];
  yosys(
    ...load(original, 'gold'),
    ...load(
      scanned,
      'gate',
      'delete -port w:scan_* w:test_*',
      "connect -nounset -set scan_enable 1'b0",
      "connect -nounset -set test_mode 1'b0",
    ),
    'design -copy-from gold gold; design -copy-from gate gate; opt_expr -mux_bool; clk2fflogic',
    'miter -equiv -flatten gold gate miter; sat -verify -tempinduct -maxsteps 8 -set-init-zero -prove trigger 0 miter',
  );
}

/** The testbench passes, fails for a sample of the faults called detected, and passes for those called untestable. */
async function checkVerdicts({ netlist, atpg }, library, seed) {
  const result = run(atpg);
  expect(result).toMatchObject({ aborted: 0, testCoverage: 100 });
  expect(read('tb.v')).not.toContain('dut.');
  expect(runIcarus(cwd, 'tb.v', netlist, ...modelsOf(library)).status).toBe(0);
  const text = read(netlist);
  const logic = await readVerilog([{ name: 't.v', text }], {
    scan: true,
    liberty: library && readLiberty([`${library}.lib`]),
  });
  const all = Array.from(faultList(logic, false), (fault) => faultName(logic, fault));
  const injectable = all.filter((name) => /^\w+(\[\d\])? \/|->\w+\.\w+ \//.test(name) && !name.includes('lockup'));
  const random = new Random(seed);
  for (let round = 0; round < SAMPLE; round++) {
    const fault = random.pick(injectable);
    write('faulty.v', withFault(text, fault));
    const { status } = runIcarus(cwd, 'tb.v', 'faulty.v', ...modelsOf(library));
    expect(status, fault).toBe(result.redundantFaults.includes(fault) ? 0 : 1);
  }
}

describe('a design with awkward clocks and resets', () => {
  it.for(some([1, 2, 3]))(
    'mapped to the OSU cells keeps its function, and its test holds (seed %d)',
    async (seed, context) => {
      const osu = requireOsu(context);
      write('rtl.v', awkwardDesign(seed));
      yosys(
        `read_verilog rtl.v; synth; dfflibmap -liberty ${osu}.lib; abc -liberty ${osu}.lib; opt_clean; write_verilog -noattr t.v`,
      );
      const scanned = insert('t.v', osu, seed);
      const lengths = scanned.chains.map(({ length }) => length);
      expect([lengths.length, Math.max(...lengths) - Math.min(...lengths) <= 1, scanned.violations]).toEqual([
        seed,
        true,
        [],
      ]);
      expect(scanned.clocks.toSorted()).toEqual(['clk', 'other', 'test_clock']);
      proveEqual('t.v', scanned.netlist, osu);
      await checkVerdicts(scanned, osu, seed);
    },
  );

  it.each(some([4, 5]))('as RTL with a clock gate keeps its test (seed %d)', async (seed) => {
    write('t.v', awkwardDesign(seed, ['CLKGATE', 'CK', 'E', 'TE', 'GCK']));
    await checkVerdicts(insert('t.v', CELLS, seed - 3), CELLS, seed);
  });

  it('as RTL keeps its function, which the proof would notice if it did not', () => {
    write('t.v', awkwardDesign(6));
    const { netlist } = insert('t.v', undefined, 2);
    proveEqual('t.v', netlist);
    write('wrong.v', read(netlist).replace('always @(negedge clk)', 'always @(posedge clk)'));
    expect(() => proveEqual('t.v', 'wrong.v')).toThrow();
  });
});

describe('logic scan', () => {
  it("uses the library's scan cells, keeps the names, and makes shift registers that do not invert", () => {
    write('t.v', TIMER);
    const { netlist, chains } = insert('t.v', CELLS, 2);
    expect(chains.map(({ length }) => length)).toEqual([3, 2]);
    expect(chains[0].cells[0]).toBe('ring');
    expect(read(netlist)).toMatch(/SDFFR count0 .*\.D\(next\[0\]\)/);
    expect(read(netlist)).not.toMatch(/test_clock|test_reset_n/);
    write(
      'tb.v',
      `module tb; reg clk = 0; reg [1:0] in; reg [7:0] bits = 8'b11010010; wire [1:0] out; integer k;
      timer dut (.clk(clk), .rst_n(1'b1), .run(1'b1), .load(1'b0), .value(2'b0), .scan_enable(1'b1), .test_mode(1'b1), .scan_in(in), .scan_out(out));
      initial for (k = 7; k >= 0; k = k - 1) begin in = {2{bits[k]}}; #5 $write("%b ", out); clk = 1; #5 clk = 0; #5; end
    endmodule`,
    );
    const outputs = runIcarus(cwd, 'tb.v', netlist, `${CELLS}.v`).stdout.split(' ');
    expect([
      outputs
        .slice(3, 8)
        .map((both) => both[1])
        .join(''),
      outputs
        .slice(2, 8)
        .map((both) => both[0])
        .join(''),
    ]).toEqual(['11010', '110100']);
    expect(read('t.v')).toBe(TIMER);
  });

  it.each(
    some([
      ['t.bench', 'INPUT(a)\nOUTPUT(a)\nOUTPUT(y)\n1 = DFF(y)\nreg = DFF(1)\ny = XOR(a, reg, 1)'],
      ['t.blif', '.model t\n.inputs a\n.outputs y\n.latch y p\n.latch p q\n.names a p q y\n1-0 1\n01- 1'],
    ]),
  )('gives %s a clock', (name, text) => {
    write(name, text);
    const { netlist, clocks, atpg } = insert(name, undefined, 1);
    expect([clocks, run(atpg).testCoverage]).toEqual([['clk'], 100]);
    expect(runIcarus(cwd, 'tb.v', netlist).status).toBe(0);
  });

  slow('lists a latch, keeps a black box with its parameters, and tests around both', () => {
    write('ram.v', 'module ram #(parameter N = 1) (input clk, input [N-1:0] d, output [N-1:0] q); endmodule');
    const more =
      'wire [1:0] word; wire late; ram #(.N(2)) box (clk, count, word); LATCHN hold0 (.D(word[0]), .GN(clk), .Q(late));';
    write(
      't.v',
      TIMER.replace('endmodule', `${more}\nendmodule`)
        .replace('.B(carry)', '.B(late)')
        .replace('wire late;', '')
        .replace('spare;', 'spare, late;'),
    );
    const scanned = insert('t.v --black-box ram', CELLS, 1);
    expect(scanned.violations).toEqual([{ cell: 'hold0', reason: 'it is a latch' }]);
    expect(read(scanned.netlist)).toContain('ram #(.N(2)) box (clk, {count[1], count[0]}, {word[1], word[0]});');
    const result = run(`${scanned.atpg} --black-box ram`);
    expect([result.aborted, result.notes]).toEqual([0, ['In no chain, and so X: 1 cell, such as hold0.']]);
    expect(result.untestableFaults.blocked).toContain('next[1] /0');
    expect(runIcarus(cwd, 'tb.v', scanned.netlist, 'ram.v', `${CELLS}.v`).status).toBe(0);
  });

  it.each([
    [TIMER, '--chains 6', 'timer has 5 flip-flops to scan, which is too few for 6 chains'],
    [TIMER.replaceAll('spare;', 'spare, test_mode;'), '', 'timer already has something called test_mode'],
  ])('refuses case %#, and writes nothing', (text, flags, message) => {
    write('t.v', text);
    expect(refusal(wordsOf(`scan t.v ${flagOf(CELLS)} ${flags} --out out`), { cwd })).toContain(message);
    expect(existsSync(join(cwd, 'out'))).toBe(false);
  });
});

describe('logic atpg through chains', () => {
  /** As another tool might stitch them: with an inverter, and a lock-up latch between two clocks. */
  const FOREIGN = `module top (input one, two, rst_n, se, si, a, output so, y);
  wire p, q, n, held, d;
  SDFFR r0 (.CK(one), .RN(rst_n), .D(d), .SI(si), .SE(se), .Q(p));
  INV flip (.A(p), .Y(n));
  SDFF r1 (.CK(one), .D(a), .SI(n), .SE(se), .Q(q));
  LATCHN lockup (.D(q), .GN(one), .Q(held));
  SDFF r2 (.CK(two), .D(y), .SI(held), .SE(se), .Q(so));
  NAND2 u0 (.A(q), .B(so), .Y(d));
  XOR2 u1 (.A(p), .B(a), .Y(y));
endmodule\n`;
  const TRACED = `atpg t.v ${flagOf(CELLS)} --scan-enable se --scan-in si --scan-out so --uncollapsed --out t.test --testbench tb.v`;

  slow('traces chains that another tool inserted, and pulses one clock at a time', () => {
    write('t.v', FOREIGN);
    const result = run(TRACED);
    expect(result).toMatchObject({ testCoverage: 100, chains: [{ length: 3, cells: ['r0', 'r1', 'r2'] }] });
    const [columns, ...rows] = read('t.test').trim().split('\n');
    expect(columns).toBe('* columns: rst_n se si a p q so one two');
    expect(rows.filter((row) => row.endsWith('11'))).toEqual([]);
    expect(runIcarus(cwd, 'tb.v', 't.v', `${CELLS}.v`).status).toBe(0);
    for (const fault of ['se->r1.SE /0', 'se->r2.SE /1', 'rst_n /1', 'q->u0.A /1', 'n /0']) {
      write('faulty.v', withFault(FOREIGN, fault));
      expect(runIcarus(cwd, 'tb.v', 'faulty.v', `${CELLS}.v`).status, fault).toBe(1);
    }
  });

  it.each(some(['stuck-at', 'transition']))(
    'gives %s patterns that logic sim grades alike, and refuses one that pulses two clocks',
    (model) => {
      write('t.v', FOREIGN);
      const { total, detected, redundantFaults } = run(
        `${TRACED.replace('--testbench tb.v', '')} --fault-model ${model}`,
      );
      const sim = `${TRACED.replace('atpg', 'sim').replace(/--out.*/, '')} --fault-model ${model}`;
      expect(run(`${sim} --patterns t.test`)).toMatchObject({ total, detected, undetected: redundantFaults });
      expect(run(`${sim} --random 2000 --out random.test`).detected).toBe(detected);
      expect(read('random.test')).not.toMatch(/11$/m);
      write('t.test', '1: 100000011');
      expect(refusal(wordsOf(`${sim} --patterns t.test`), { cwd })).toContain('pattern 1 cannot have two at 1');
    },
  );

  it('keeps a held pin at its value, and calls tied what that hides', () => {
    write('t.v', FOREIGN);
    expect(run(`${TRACED} --hold rst_n=1 --hold a=0`).untestableFaults.tied).toEqual(
      expect.arrayContaining(['rst_n /1', 'a /0']),
    );
    for (const row of read('t.test').trim().split('\n').slice(1)) expect(row).toMatch(/: 1..0/);
  });

  it('writes STIL that says what the pins do', () => {
    write('t.v', FOREIGN);
    const { patterns, cycles } = run(`${TRACED} --stil t.stil`);
    const stil = read('t.stil');
    expect(stil).toContain('ScanCells "r0" ! "r1" "r2";');
    // Replays the calls of the file on the netlist, with no help from the generated testbench.
    const lines = [...stil.matchAll(/Call "(\w+)" \{\s+"\w+" = (\w+);\s+"\w+" = (\w+);/g)].flatMap(
      ([, name, first, second]) => {
        const cycle = (inputs, outputs) =>
          `{rst_n, se, si, a} = 4'b${inputs.slice(0, 4)}; #4 if (({so, y} ==? 2'b${outputs.replace(/L/g, 0).replace(/H/g, 1)}) !== 1) $fatal;
        #1 {one, two} = 2'b${inputs.slice(4).replace(/P/g, 1)}; #3 {one, two} = 0; #2;`;
        return name === 'load_unload'
          ? [...second].map((bit, at) => cycle(`11${bit}0PP`, `${first[at]}X`))
          : cycle(first, second);
      },
    );
    expect([lines.length, stil.match(/Call "pulse_capture"/g).length]).toEqual([cycles, patterns]);
    expect(stil).toMatch(/"flush 1":[^}]*"si" = 001;[^}]*}[^}]*"so" = HHL;\s+"si" = 100;/);
    write(
      'tb.v',
      `\`timescale 1ns / 1ps\nmodule tb; reg one = 0, two = 0, rst_n, se, si, a; wire so, y; top dut (.*); initial begin ${lines.join('\n')} end endmodule`,
    );
    expect(runIcarus(cwd, 'tb.v', 't.v', `${CELLS}.v`).status).toBe(0);
  });

  it.each(
    some([
      ['.SI(n), .SE(se)', '.SI(n), .SE(a)', '', 'it breaks at r1, which while shifting depends on'],
      ['.SI(n)', ".SI(1'b0)", '', 'it breaks at r1, which is constant while shifting'],
      ['.SI(si)', '.SI(q)', '', 'it breaks at r1, which is in a ring or in two chains'],
      ['.GN(one)', '.GN(a)', '', 'it breaks at lockup'],
      ['.CK(two)', '.CK(p)', '', 'it breaks at lockup'],
      ['.CK(one), .RN', '.CK(d), .RN', '', 'it breaks at r0, whose clock d follows no one input'],
      ['.RN(rst_n)', '.RN(so)', '', 'it breaks at r0'],
      ['', '', '--hold rstn=1', 'top has no input rstn; did you mean "rst_n"?'],
      ['', '', '--hold se=1', 'se works the chains, so it cannot be held'],
      ['', '', '--hold two=0', 'two is a clock or a supply'],
      ['', '', '--hold a', 'Write it as PIN=0 or PIN=1'],
      ['', '', '--scan', 'cannot be used with'],
    ]),
  )('refuses %j as %j %s, and writes nothing', (good, bad, flags, message) => {
    write('t.v', FOREIGN.replace(good, bad));
    expect(refusal(wordsOf(`${TRACED} ${flags}`), { cwd })).toContain(message);
    expect(existsSync(join(cwd, 't.test'))).toBe(false);
  });

  slow('refuses a description that does not fit', () => {
    write('t.v', TIMER);
    const { atpg } = insert('t.v', CELLS, 1);
    const good = read('out/chains.json');
    for (const [from, to, message] of [
      ['"count0"', '"other"', /it has other before \w+, but the netlist has count0/],
      ['"top": "timer"', '"top": "clock"', /described for clock, but the top module is timer/],
      ['"version": 1', '"version": 2', /^out\/chains.json:3:\d+: field "version"/],
    ]) {
      write('out/chains.json', good.replace(from, to));
      expect(refusal(wordsOf(atpg), { cwd })).toMatch(message);
    }
    expect(bistlab(wordsOf(`scan t.v ${flagOf(CELLS)} --out out`), { cwd }).stderr).toContain('--force overwrites it');
  });
});

describe('transition faults through chains', () => {
  /** A buffer with this delay for rises or for falls goes on the fault's pin, or between its net and the cell that drives it. */
  function withDelay(text, fault) {
    const [, net, instance, pin, edge] = /^(.*?)(?:->(.*)\.(\w+))? \/(rise|fall)$/.exec(fault);
    const slow = (to, from) => `wire slow; buf #(${edge === 'rise' ? '30, 0' : '0, 30'}) (${to}, ${from});\n`;
    const driver = [`.Y(${net})`, `.Q(${net})`].find((each) => text.includes(each));
    const line = text.split('\n').find((each) => each.includes(instance ? ` ${instance} (` : driver));
    const changed = instance
      ? slow('slow', net) + line.replace(new RegExp(`\\.${pin}\\([^)]*\\)`), `.${pin}(slow)`)
      : slow(net, 'slow') + line.replace(driver, `${driver.slice(0, 3)}slow)`);
    return `\`timescale 1ns / 1ps\n${text.replace(line, changed)}`;
  }

  it.for(some([7, 8]))(
    'a delay that is called detected fails at the fast clock, and passes at the slow one (seed %d)',
    async (seed, context) => {
      const osu = requireOsu(context);
      write('rtl.v', awkwardDesign(seed));
      yosys(
        `read_verilog rtl.v; synth; dfflibmap -liberty ${osu}.lib; abc -liberty ${osu}.lib; opt_clean; write_verilog -noattr t.v`,
      );
      const { netlist, atpg } = insert('t.v', osu, 2);
      const result = run(`${atpg} --fault-model transition --stil t.stil`);
      expect(read('t.stil').match(/Call "pulse_launch"/g)).toHaveLength(result.patterns);
      expect(runIcarus(cwd, 'tb.v', netlist, `${osu}.v`).status).toBe(0);
      write('slow.v', read('tb.v').replace('PERIOD = 10.0', 'PERIOD = 100.0'));
      const text = read(netlist);
      const logic = await readVerilog([{ name: 't.v', text }], { scan: true, liberty: readLiberty([`${osu}.lib`]) });
      const others = [...result.redundantFaults, ...result.abortedFaults];
      const detected = Array.from(faultList(logic, false), (fault) =>
        faultName(logic, fault).replace('/0', '/rise').replace('/1', '/fall'),
      ).filter((name) => !others.includes(name) && !name.includes('lockup'));
      expect(detected).toHaveLength(result.detected);
      const random = new Random(seed);
      for (let round = 0; round < SAMPLE / 2; round++) {
        const fault = random.pick(detected);
        write('faulty.v', withDelay(text, fault));
        expect(
          ['tb.v', 'slow.v'].map((bench) => runIcarus(cwd, bench, 'faulty.v', `${osu}.v`).status),
          fault,
        ).toEqual([1, 0]);
      }
    },
  );
});

it('inserts chains and tests through them from a program, and the testbench passes in Icarus', async () => {
  const liberty = readLiberty([`${CELLS}.lib`]);
  const scanned = await insertScanChains([{ name: 'timer.v', text: TIMER }], { chains: 2, liberty });
  expect(scanned.chains.map(({ length }) => length)).toEqual([3, 2]);
  const [netlist] = scanned.files;
  const test = await generateScanPatterns([netlist], scanned, { liberty });
  expect(test.detected).toBeGreaterThan(0);
  expect(test.detected + test.redundant.length + test.aborted.length).toBe(test.total);
  expect(test.stil).toContain('STIL 1.0;');
  write('t.v', netlist.text);
  write('tb.v', test.testbench);
  expect(runIcarus(cwd, 'tb.v', 't.v', `${CELLS}.v`).status).toBe(0);
});

it('tells that a description of chains belongs to the scanned netlist', () => {
  write('t.v', TIMER);
  run(`scan t.v ${flagOf(CELLS)} --out scan`);
  const words = wordsOf(`atpg t.v ${flagOf(CELLS)} --chains scan/chains.json --out t.test`);
  expect(refusal(words, { cwd })).toContain('give the netlist that "logic scan" wrote beside scan/chains.json');
});
