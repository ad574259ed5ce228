import { appendFileSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { catalogueTest, emitProgram, emitVerilog, parseMarch } from '../../src/index.js';
import { bistlab, folderWith, json, refusal } from '../support/cli.js';
import { slow, some } from '../support/effort.js';
import { requireTools } from '../support/tools.js';
import { workbench } from '../support/verilog.js';

const EMIT = ['emit', 'verilog', 'C-', '--memory', '16x8', '--out', '.'];

slow('writes its files again, but never over one that it did not write or that was edited', () => {
  const cwd = folderWith({ 'mbist_tb.v': '// mine\n' });
  expect(refusal(EMIT, { cwd })).toContain('mbist_tb.v was not written by bistlab');
  expect(readdirSync(cwd)).toEqual(['mbist_tb.v']);
  expect(json([...EMIT, '--force'], { cwd }).files).toEqual([
    'mbist.v',
    'mbist_ram.v',
    'mbist_tb.v',
    'mbist.md',
    'mbist.sdc',
    'mbist.f',
  ]);
  expect(json([...EMIT, '--latency', '2'], { cwd }).files).toHaveLength(6);
  appendFileSync(join(cwd, 'mbist.v'), '// my change\n');
  expect(refusal(EMIT, { cwd })).toContain('or was edited since');
  expect(readFileSync(join(cwd, 'mbist.v'), 'utf8')).toContain('my change');
});

slow('warns of the files of an earlier design that the new one lacks, and of no others', () => {
  const cwd = folderWith({ 'mbist_notes.txt': 'mine\n' });
  json([...EMIT, '--name', 'other'], { cwd });
  const { files } = json([...EMIT, '--access', 'apb'], { cwd });
  const header = files.find((name) => name.endsWith('.h'));
  const { status, stderr } = bistlab(EMIT, { cwd });
  expect([status, stderr]).toEqual([0, expect.stringContaining(header)]);
  expect(stderr).not.toMatch(/other|notes|mbist_tb/);
});

it('gives the clocks, and the coverage between and inside words, in the data sheet', async () => {
  const sheet = async (options) => (await emitVerilog(catalogueTest('March C-'), '16x8', options)).at(-1).text;
  expect(await sheet()).toMatch(
    /`done` \| 161 \|.*\| CFst \| 100% \| 50.0% \|.*\| CFwd \| 0% \| 0% \|.*the test has no pause/s,
  );
  expect(await sheet({ backgrounds: ['standard'] })).toContain('| CFst | 100% | 100% |');
});

it("keeps a test's name inside its comments", async (context) => {
  requireTools(context, 'iverilog', 'verilator');
  const test = parseMarch('any(w0) up(r0)', { name: 'verilator x */ --> `define A\nendmodule \\' });
  const files = await emitVerilog(test, '4x2');
  const bench = workbench(files);
  bench.lint('mbist.v');
  expect(bench.simulate(['mbist.v', 'mbist_ram.v', 'mbist_tb.v'])).toMatch(/PASS\n$/);
  expect(
    emitProgram(test)[0]
      .text.split('\n')
      .filter((line) => line.includes('endmodule')),
  ).toMatchObject([expect.stringMatching(/^\/\/ /)]);
});

slow("hands the testbench's log to diagnose, which finds the injected fault", (context) => {
  requireTools(context, 'iverilog');
  const bench = workbench([{ name: 'faults.tsv', text: 'SAF\t0x2b\t0\n' }]);
  json([...EMIT, '--inject', 'faults.tsv', '--on-failure', 'log'], { cwd: bench.cwd });
  expect(bench.simulate(['mbist.v', 'mbist_ram.v', 'mbist_tb.v'])).toContain('fail 1, fail_addr 0x5');
  const { causes } = json(['diagnose', 'mbist_failures.csv', '--test', 'C-', '--memory', '16x8'], { cwd: bench.cwd });
  expect(causes).toHaveLength(1);
  expect(JSON.stringify(causes)).toContain('SA0');
});

it.each(
  some([
    [['--name', 'module'], '"module" is a keyword of Verilog'],
    [['--name', 'logic'], 'is a keyword'],
    [['--name', 'done'], 'is the name of a signal in the controller'],
    [['--name', '../x'], 'is no Verilog name'],
    [['--orders', 'sobol'], 'one address order: counter, gray, lfsr or automaton'],
    [['--backgrounds', 'random:1'], 'is no XOR of address bits'],
    [['--pause-cycles', '5'], 'the test has no pause'],
    [['--programmable', '--program-size', '8'], 'needs 10 instructions, and the store holds 8'],
    [['--spare-words', '2', '--on-failure', 'stop'], 'cannot stop at the first'],
    [['--macro', 'sky130'], 'sky130 has no 16x8 macro'],
    [['--test-mask'], 'needs a macro'],
  ]),
)('refuses %j, and writes nothing', (words, message) => {
  const cwd = folderWith();
  expect(refusal([...EMIT, ...words], { cwd })).toContain(message);
  expect(readdirSync(cwd)).toEqual([]);
});
