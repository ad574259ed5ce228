import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { selfTestFiles } from '../../src/emit/logic/wrap/wrapper.js';
import { designSelfTest } from '../../src/logic/bist/wrap/self-test.js';
import { scanned } from '../../src/logic/netlist/netlist.js';
import { formatValues, patternRows } from '../../src/logic/patterns.js';
import { range } from '../sequences/support.js';
import { bistlab, folderWith, json, ROOT, refusal } from '../support/cli.js';
import { isCleanHardware, passesInIcarus } from '../support/devices.js';
import { some } from '../support/effort.js';
import { bench, benchmark, benchmarkPath, randomNetlist } from '../support/netlists.js';
import { requireTools } from '../support/tools.js';
import { workbench } from '../support/verilog.js';

const ADDER = join(ROOT, 'examples/logic/adder.bench');
const COUNTER = join(ROOT, 'examples/logic/counter.bench');
const RESISTANT = join(ROOT, 'examples/logic/resistant.bench');
const RULES = ['9E3779B97F4A7C15', 'BF58476D1CE4E5B9', '94D049BB133111EB', '0123456789ABCDEF'];
const SHORT_MISR = 0b10011n;

const read = (path) => bench(readFileSync(path, 'utf8'));
const wrap = (...words) => ['logic', 'wrap', ...words];

/** Runs the self-test once with each net forced to each value, and returns the faults under which it passes. */
function passingFaults(files, { netlist, cycles }, spelling = (net) => `\\${net} `) {
  const nets = netlist.names.slice(0, -netlist.outputs);
  const trials = nets.flatMap((net) =>
    [0, 1].map((value) => {
      const path = `dut.circuit.${spelling(net)}`;
      return `force ${path} = ${value}; run; if (fail !== 1) $display("${net} /${value}"); release ${path};`;
    }),
  );
  const text = `module trials; reg clk = 0, rst_n = 0, start = 0; wire done, fail;
    lbist dut (.clk(clk), .rst_n(rst_n), .start(start), .done(done), .fail(fail));
    always #5 clk = !clk;
    task run; begin
      @(negedge clk) start = 1;
      @(negedge clk) start = 0;
      repeat (${cycles - 1}) @(negedge clk);
      if (done !== 1) $display("late");
    end endtask
    initial begin
      @(negedge clk) rst_n = 1;
      ${trials.join('\n')}
      run; if (fail !== 0) $display("a good circuit fails");
      $finish;
    end endmodule`;
  const printed = workbench([...files, { name: 'trials.v', text }]).simulate([
    'lbist.v',
    'lbist_circuit.v',
    'trials.v',
  ]);
  return printed.split('\n').filter(Boolean);
}

const stemsOf = ({ undetected }) => undetected.filter((fault) => !fault.includes('->'));

describe('the known results', () => {
  test('of the adder in its window', () => {
    expect(json(wrap(ADDER, '--source', 'window'))).toMatchObject({
      top: 'lbist',
      vectors: 34,
      total: 98,
      detected: 98,
      signature: { polynomial: '1+x^2+x^3+x^5+x^16', good: '0x6a5f', aliased: [] },
    });
  });

  test('of the adder under a short MISR, whose aliasing counts against it', () => {
    const aliased = ['a1->g1 /1', 'b3->g3 /1', 'p1->t1 /1', 'g1 /1', 'p2 /0', 'g2 /1'];
    const { status, stdout, stderr } = bistlab(
      wrap(ADDER, '--source', 'window', '--signature', '1+x+x^4', '--min', '100', '--json'),
    );
    expect(JSON.parse(stdout)).toMatchObject({
      detected: 92,
      undetected: aliased,
      signature: { good: '0x0', aliased },
    });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/hides 6 faults.*golden signature is 0/s)]);
  });

  test('of s27 under an automaton, without scan', async (context) => {
    requireTools(context, 'iverilog');
    const options = { rules: RULES, vectors: 16, polynomial: SHORT_MISR, uncollapsed: true };
    const result = await designSelfTest(benchmark(context, 's27'), options);
    expect(result).toMatchObject({ total: 52, detected: 36, signature: { good: 0xa, aliased: [] } });
    const vectors = passesInIcarus(selfTestFiles(result)).match(/^[01]{4}$/gm);
    expect(vectors.map((bits) => Number.parseInt(bits, 2).toString(16)).join('')).toBe('0f7647b8a4f7647b'.repeat(3));
    expect(passingFaults(selfTestFiles(result), result)).toEqual(stemsOf(result));
  });

  test.each(['lfsr', 'weighted'])('of the adder under the %s source agree with logic sim', (source) => {
    const cwd = folderWith();
    const result = json(wrap(ADDER, '--source', source, '--out', 'v.txt'), { cwd });
    const simulated = json(['logic', 'sim', ADDER, '--patterns', 'v.txt', '--signature', '16'], { cwd });
    expect(result).toMatchObject({ vectors: 800, detected: 98, signature: { good: simulated.signature.good } });
    expect(result.cycles).toBeLessThanOrEqual(808);
  });

  test('of c17 has escaped ports, and its sources synthesise', (context) => {
    requireTools(context, 'yosys');
    const cwd = folderWith();
    const { sources, files } = json(wrap(benchmarkPath(context, 'c17'), '--verilog', 'out'), { cwd });
    expect([sources, files.at(-1)]).toEqual([['out/lbist.v', 'out/lbist_circuit.v'], 'out/lbist_tb.v']);
    const texts = sources.map((path) => ({ name: path.slice(4), text: readFileSync(join(cwd, path), 'utf8') }));
    expect(texts[0].text).toMatch(/input +wire \\1 ,.*input +wire \\2 ,/s);
    workbench(texts).synthesise('lbist.v', 'lbist_circuit.v');
  });
});

describe('the hardware', () => {
  const sequential = (inputs) => randomNetlist(inputs, { inputs, flipFlops: 4, gates: 30, outputs: 7 });
  const weights = [1, 255, 128, 64, 77, 200].map((weight) => weight / 256);

  test.for(
    some([
      ['a window', () => read(ADDER), { source: 'window', polynomial: SHORT_MISR }],
      ['a window after an LFSR', () => read(ADDER), { random: 8, polynomial: 0b111n }],
      ['an LFSR that needs no window', () => read(ADDER), { random: 'auto' }],
      ['an LFSR of more stages than inputs', () => sequential(2), { vectors: 32, polynomial: 0b1011n }],
      ['an LFSR with a chain', () => sequential(40), { vectors: 20, polynomial: 0b11n }],
      ['weights', () => sequential(6), { vectors: 40, weights, polynomial: SHORT_MISR }],
      ['an evolved automaton', () => read(COUNTER), { vectors: 30, evaluations: 50 }],
      ['one vector', () => bench('INPUT(a)\nOUTPUT(y)\ny = NOT(a)'), { vectors: 1 }],
      ['many outputs', () => randomNetlist(2, { flipFlops: 0, gates: 45, outputs: 40 }), { vectors: 5 }],
    ]),
  )('with %s is clean, and fails just the faults that are counted', async ([, netlistOf, options], context) => {
    requireTools(context, 'iverilog', 'verilator');
    const result = await designSelfTest(netlistOf(), { ...options, uncollapsed: true });
    const files = selfTestFiles(result);
    const traced = passesInIcarus(files).match(/^[01]+$/gm);
    expect(traced.slice(0, result.patterns.count)).toEqual(patternRows(result.patterns).map(formatValues));
    expect(passingFaults(files, result)).toEqual(stemsOf(result));
    isCleanHardware(files, { lintOnly: true });
  });

  test('keeps the names of nets, and moves ports out of the way of its own', async (context) => {
    requireTools(context, 'iverilog', 'yosys');
    const inputs = ['start', 'clk', 'circuit_start', 'bist_vector', 'a[0]', 'input', 'constructor'];
    const netlist = bench(`${inputs.map((name) => `INPUT(${name})\n`).join('')}
      OUTPUT(start)\nOUTPUT(done)\nOUTPUT(circuit)\nOUTPUT(q)\nOUTPUT(a[0])
      fail = XOR(start, clk, circuit_start, bist_vector)
      done = NAND(fail, a[0], q)
      circuit = OR(input, constructor)
      unread = NOT(done)
      q = DFF(circuit)`);
    const result = await designSelfTest(netlist, { vectors: 30, uncollapsed: true });
    const files = selfTestFiles(result);
    const ports = [...files[0].text.split(');')[0].matchAll(/put +wire (\S+?) ?,? +\/\//g)].map((match) => match[1]);
    expect(ports.slice(5).join(' ')).toBe(
      'circuit_start_ circuit_clk circuit_start bist_vector \\a[0] \\input constructor circuit_start_PO circuit_done circuit_circuit q \\a[0]_PO',
    );
    passesInIcarus(files);
    workbench(files).synthesise('lbist.v', 'lbist_circuit.v');
    expect(passingFaults(files, result, (net) => (net === 'clk' ? 'circuit_clk' : `\\${net} `))).toEqual(
      stemsOf(result),
    );
    passesInIcarus(selfTestFiles(await designSelfTest(scanned(netlist), { vectors: 9 }), 'other'));
  });

  test.for([
    ['a wrong gate', 'lbist_circuit.v', / \^ /, ' | '],
    ['an unknown output', 'lbist_circuit.v', /assign s0 = .*;/, "assign s0 = 1'bx;"],
    ['a comparison that cannot fail', 'lbist.v', "else fail <= 1'b1", "else fail <= 1'b0"],
    ['a MISR that is not cleared', 'lbist.v', 'else if (clear)', 'else if (0)'],
  ])('fails its testbench with %s', async ([, file, from, to], context) => {
    requireTools(context, 'iverilog');
    const files = selfTestFiles(await designSelfTest(read(ADDER), { vectors: 50 }));
    const spoilt = files.map(({ name, text }) => ({ name, text: name === file ? text.replace(from, to) : text }));
    expect(workbench(spoilt).simulate(files.map(({ name }) => name))).toMatch(/FAIL\n$/);
  });
});

describe('the sources', () => {
  const wires = (count) =>
    bench(
      range(count)
        .map((at) => `INPUT(i${at})\nOUTPUT(i${at})\n`)
        .join(''),
    );

  test('an LFSR does not repeat within the test', async () => {
    const { patterns } = await designSelfTest(wires(10), { vectors: 1023 });
    expect(new Set(patternRows(patterns).map(formatValues)).size).toBe(1023);
    expect((await designSelfTest(wires(3), { vectors: 1024 })).source.lfsr.stages).toBe(11);
  });

  test('weighted inputs have their chances, and are independent of each other and of the vector before', async () => {
    const weights = [3, 128, 64, 250, 171, 128].map((weight) => weight / 256);
    const rows = patternRows((await designSelfTest(wires(6), { vectors: 20_000, weights })).patterns);
    const expectChance = (holds, chance) =>
      expect(Math.abs(rows.filter(holds).length / rows.length - chance)).toBeLessThan(
        4.5 * Math.sqrt((chance * (1 - chance)) / rows.length),
      );
    for (const one of range(6)) {
      for (const other of range(6)) {
        expectChance((row) => row[one] && row[other], one === other ? weights[one] : weights[one] * weights[other]);
        expectChance((row, at) => row[one] && rows.at(at - 1)[other], weights[one] * weights[other]);
      }
    }
  });

  test('weights come from a file, which may have been made under full scan', () => {
    const cwd = folderWith();
    const { optimised } = json(['logic', 'testability', COUNTER, '--scan', '--out', 'weights.txt'], { cwd });
    const { stdout, stderr } = bistlab(wrap(COUNTER, '--weights', 'weights.txt', '--json'), { cwd });
    expect(JSON.parse(stdout).source).toMatchObject({ kind: 'weighted', weights: optimised.weights.slice(0, 2) });
    expect(stderr).toContain('the weights of the flip-flops in weights.txt are ignored');
  });

  test('weights that are found detect resistant faults that the plain LFSR misses', () => {
    const [plain, weighted] = ['lfsr', 'weighted'].map((source) => json(wrap(RESISTANT, '--source', source)).detected);
    expect(weighted).toBeGreaterThan(plain);
  });
});

test.each(
  some([
    [[COUNTER, '--source', 'window'], 'a window tests only a circuit without flip-flops'],
    [[ADDER, '--source', 'window', '--vectors', '9'], '--vectors does not fit a window'],
    [[ADDER, '--source', 'lfsr', '--random', '9'], '--random is for --source window'],
    [[ADDER, '--source', 'weighted', '--time', '1'], '--time is for --source automaton'],
    [[ADDER, '--rules', '1,2'], 'each input needs one rule'],
    [['-', '--source', 'window'], 'too many to simulate'],
  ]),
)('wrap %j is refused', (words, message) => {
  const inputs = range(40).map((at) => `i${at}`);
  const input = `${inputs.map((name) => `INPUT(${name})\n`).join('')}OUTPUT(y)\ny = AND(${inputs})`;
  expect(refusal(wrap(...words), { input })).toContain(message);
});
