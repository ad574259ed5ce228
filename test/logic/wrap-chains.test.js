import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { Random } from '../../src/base/random.js';
import { FEED_POLYNOMIAL, feeds } from '../../src/logic/bist/stumps/feed.js';
import { faultList, faultName } from '../../src/logic/netlist/faults.js';
import { readLiberty } from '../../src/node/liberty.js';
import { readVerilog } from '../../src/node/yosys.js';
import { externalStep } from '../../src/sequences/lfsr.js';
import { folderWith, json, ROOT, refusal } from '../support/cli.js';
import { some } from '../support/effort.js';
import { runIcarus } from '../support/icarus.js';
import { awkwardDesign, withFault } from '../support/scan-designs.js';
import { requireOsu, requireTools } from '../support/tools.js';

const EXAMPLES = join(ROOT, 'examples/logic');
const CELLS = join(EXAMPLES, 'cells');
const TIMER = readFileSync(join(EXAMPLES, 'timer.v'), 'utf8');
const COUNTER = readFileSync(join(EXAMPLES, 'counter.bench'), 'utf8');
const SAMPLE = process.env.BISTLAB_THOROUGH ? 12 : 4;

let cwd;
beforeEach((context) => {
  requireTools(context, 'yosys', 'iverilog');
  cwd = folderWith();
});

const write = (name, text) => writeFileSync(join(cwd, name), text);
const read = (name) => readFileSync(join(cwd, name), 'utf8');
const wordsOf = (text) => ['logic', 'wrap', ...text.split(' ').filter(Boolean), '--verilog', 'out'];
const wrap = (text) => json(wordsOf(`${text} --uncollapsed`), { cwd });

/** The generated testbench passes, and the MISR in the RTL ends with the signature that was printed. */
function checkSignature({ files, signature, cycles, vectors, chains }, ...models) {
  const { status, stdout } = runIcarus(cwd, ...files, ...models);
  expect(stdout).toContain(`signature: ${signature.good}\n`);
  expect(status).toBe(0);
  expect(cycles).toBeLessThanOrEqual((vectors + 1) * (chains[0].length + 1) + 8);
}

/** Runs the RTL once with each net stuck at each value. Just the faults that are called detected must raise `fail`. */
function checkStems({ sources, undetected }, nets, ...models) {
  const faults = nets.flatMap((net) => [`${net} /0`, `${net} /1`]);
  const runs = faults.map((fault) => {
    const [net, value] = fault.split(' /');
    return `force dut.circuit.${net} = ${value}; run; if (fail !== 1) $display("${fault}"); release dut.circuit.${net};`;
  });
  write(
    'stems.v',
    `module stems; reg clk = 0, rst_n = 0, start = 0; wire done, fail;
      lbist dut (.clk(clk), .rst_n(rst_n), .start(start), .done(done), .fail(fail));
      always #5 clk = !clk;
      task run; begin @(negedge clk) start = 1; @(negedge clk) start = 0; wait (done); @(negedge clk); end endtask
      initial begin #22 rst_n = 1; run; if (fail !== 0) $display("the good circuit fails"); ${runs.join('\n')} $finish(0); end
    endmodule`,
  );
  const passed = runIcarus(cwd, 'stems.v', ...sources, ...models)
    .stdout.split('\n')
    .filter(Boolean);
  expect(passed).toEqual(faults.filter((fault) => undetected.includes(fault)));
  expect(passed.length).toBeLessThan(faults.length);
}

async function faultsOf(file, library) {
  const liberty = readLiberty([`${library}.lib`]);
  const logic = await readVerilog([{ name: file, text: read(file) }], { scan: true, liberty });
  return Array.from(faultList(logic, false), (fault) => faultName(logic, fault));
}

const stemsOf = (faults) => faults.flatMap((fault) => /^(\w+(?:\[\d\])?) \/0$/.exec(fault)?.[1] ?? []);

describe('logic wrap --chains', () => {
  it.for(some([1, 2, 3]))(
    'has the signature and the coverage of its RTL on the OSU cells (seed %d)',
    async (seed, context) => {
      const osu = requireOsu(context);
      write('rtl.v', awkwardDesign(seed));
      const script = `read_verilog rtl.v; synth; dfflibmap -liberty ${osu}.lib; abc -liberty ${osu}.lib; opt_clean -purge; write_verilog -noattr t.v`;
      execFileSync('yosys', ['-q', '-p', script], { cwd, stdio: 'pipe' });
      const result = wrap(`t.v --liberty ${osu}.lib --chains ${seed} --vectors 12 --seed ${seed}`);
      checkSignature(result, `${osu}.v`);
      const faults = await faultsOf('t.v', osu);
      expect(result.total).toBe(faults.length);
      checkStems(result, stemsOf(faults), `${osu}.v`);
      const onPins = faults.filter((fault) => /->\w+\.\w+ /.test(fault) && !result.undetected.includes(fault));
      const [wrapper, circuit, bench] = result.files;
      const random = new Random(seed);
      for (let round = 0; round < SAMPLE; round++) {
        const fault = random.pick(onPins);
        write('faulty.v', withFault(read(circuit), fault));
        expect(runIcarus(cwd, wrapper, 'faulty.v', bench, `${osu}.v`).stdout, fault).toContain(
          'WRONG: the circuit passes',
        );
      }
    },
  );

  it.each(some([4, 5, 6]))('does so on RTL with a clock gate (seed %d)', async (seed) => {
    write('t.v', awkwardDesign(seed, ['CLKGATE', 'CK', 'E', 'TE', 'GCK']));
    const result = wrap(`t.v --liberty ${CELLS}.lib --chains ${seed - 3} --vectors 12`);
    checkSignature(result, `${CELLS}.v`);
    checkStems(result, stemsOf(await faultsOf('t.v', CELLS)), `${CELLS}.v`);
  });

  it("does so with the library's scan cells", async () => {
    write('t.v', TIMER);
    const result = wrap(`t.v --liberty ${CELLS}.lib --chains 2 --vectors 6`);
    checkSignature(result, `${CELLS}.v`);
    checkStems(result, stemsOf(await faultsOf('t.v', CELLS)), `${CELLS}.v`);
  });

  // Chains of 3 make x^3 = 1 in the MISR of 2 stages, which only a simulation clock by clock can follow.
  it.each(
    some([
      [1, 2],
      [2, 3],
      [3, 2],
      [4, 2],
    ]),
  )('leaves out the faults that alias, with %d chains and a MISR of %d stages', (chains, stages) => {
    write('t.bench', COUNTER);
    const result = wrap(`t.bench --chains ${chains} --vectors 20 --signature ${stages}`);
    expect([result.signature.aliased.length > 0, result.aliasingUnchecked]).toEqual([true, 0]);
    checkSignature(result);
    checkStems(
      result,
      [...COUNTER.matchAll(/^(\w+) *=/gm)].map(([, net]) => net),
    );
  });

  it.for(some(['t.json', 't.blif']))('takes flip-flops with both a set and a reset from %s', (file, context) => {
    write(
      't.v',
      `module top (input [1:0] c, input set, clear, d, output reg q, p, w);
        always @(posedge c[0] or posedge set or posedge clear) if (clear) q <= 0; else if (set) q <= 1; else q <= d ^ w;
        always @(negedge c[1]) p <= q ^ d;
        always @(posedge c[0] or posedge p or posedge q) if (p) w <= 0; else if (q) w <= 1; else w <= d & p;
      endmodule`,
    );
    expect(refusal(wordsOf('t.v --chains 2'), { cwd })).toContain('map the design to a cell library first');
    const osu = requireOsu(context);
    const script = `read_verilog t.v; synth; dfflibmap -liberty ${osu}.lib; abc -liberty ${osu}.lib; opt_clean; write_json t.json; write_blif t.blif`;
    execFileSync('yosys', ['-q', '-p', script], { cwd, stdio: 'pipe' });
    const result = wrap(`${file} --liberty ${osu}.lib --chains 2 --vectors 20`);
    checkSignature(result, `${osu}.v`);
    checkStems(result, ['q', 'p', 'w', 'd'], `${osu}.v`);
  });

  it('says of how many faults a long test leaves the aliasing unchecked', () => {
    write('t.bench', COUNTER);
    const [short, long] = [1000, 200_000].map((vectors) => wrap(`t.bench --chains 1 --vectors ${vectors}`));
    const flipFlops = COUNTER.match(/DFF/g).length;
    expect([short.aliasingUnchecked, long.aliasingUnchecked]).toEqual([0, 2 * flipFlops]);
    expect(long.undetected).toEqual(short.undetected);
  });

  it('passes the ports through while no test runs', () => {
    write(
      't.v',
      `module top (input ck, rst_n, start, input [2:0] a, output reg [2:0] sum, output done);
        always @(posedge ck or negedge rst_n) if (!rst_n) sum <= 0; else if (start) sum <= sum + a;
        assign done = ^sum ^ a[0];
      endmodule`,
    );
    const { sources } = wrap('t.v --chains 2');
    write(
      'tb.v',
      `module tb; reg clk = 0, rst_n = 0, go = 0; reg [2:0] a = 0; wire [3:0] plain, wrapped;
        top one (clk, rst_n, go, a, plain[2:0], plain[3]);
        lbist two (.clk(clk), .rst_n(rst_n), .start(1'b0), .circuit_rst_n(rst_n), .circuit_start(go), .a(a), .sum(wrapped[2:0]), .circuit_done(wrapped[3]));
        initial repeat (40) begin #5 clk = 1; #5 clk = 0; rst_n = 1; {go, a} = $random; #1 if ((plain == wrapped) !== 1) $fatal; end
      endmodule`,
    );
    expect(runIcarus(cwd, 'tb.v', 't.v', ...sources).status).toBe(0);
  });

  it("feeds each chain the LFSR's sequence from a far place of its own", () => {
    // Squares the step, as the images of the 32 unit states, to leap ahead.
    const apply = (images, state) =>
      images.reduce((sum, image, at) => ((state >>> at) & 1 ? sum ^ image : sum), 0) >>> 0;
    const step = externalStep(FEED_POLYNOMIAL);
    const leap = (start, clocks) => {
      let state = start;
      let images = Array.from({ length: 32 }, (_, at) => step(2 ** at));
      for (const digit of [...clocks.toString(2)].reverse()) {
        if (digit === '1') state = apply(images, state);
        images = images.map((image, _, all) => apply(all, image));
      }
      return state;
    };
    for (const [chain, next] of feeds(5, 12345).entries()) {
      const word = Array.from({ length: 32 }, (_, at) => next() * 2 ** at).reduce((sum, bit) => sum + bit);
      expect(word).toBe(leap(12345, chain * 530_887_153));
    }
  });

  const withPart = (part) =>
    TIMER.replace('spare;', 'spare, late;').replace('.B(carry)', '.B(late)').replace('endmodule', `${part}\nendmodule`);

  it.each(
    some([
      [withPart('LATCHN hold0 (.D(carry), .GN(clk), .Q(late));'), '', 'an X from hold0 would reach the MISR'],
      [withPart('ram box (.d(carry), .q(late));'), '--black-box ram', 'an X from box would reach the MISR'],
      [TIMER.replace('.B(carry)', ".B(1'bx)"), '', 'an X from the net '],
      [TIMER.replace('.B(carry)', '.B(clk)'), '', 'the clock clk is also data'],
      [TIMER, '--chains 6', 'timer has 5 flip-flops to scan, which is too few for 6 chains'],
      [TIMER, '--chains 0', '--chains'],
      [TIMER, '--source weighted', '--source weighted does not fit'],
      [TIMER, '--scan', 'cannot be used with'],
    ]),
  )('refuses case %#, and writes nothing', (text, flags, message) => {
    write('t.v', text);
    expect(refusal(wordsOf(`t.v --liberty ${CELLS}.lib --chains 1 ${flags} --out t.test`), { cwd })).toContain(message);
    expect([existsSync(join(cwd, 'out')), existsSync(join(cwd, 't.test'))]).toEqual([false, false]);
  });
});
