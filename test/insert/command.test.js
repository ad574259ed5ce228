import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { bistlab, folderWith, json, refusal } from '../support/cli.js';
import { some } from '../support/effort.js';
import { requireTools } from '../support/tools.js';
import { workbench } from '../support/verilog.js';
import { fixture } from './support.js';

const FILES = Object.fromEntries(
  ['packet_store.v', 'spram_48x16.v', 'spram_48x16.json'].map((name) => [name, fixture(name)]),
);
const DESCRIPTION = JSON.parse(FILES['spram_48x16.json']);
const USUAL = ['--top', 'packet_store', '--test', 'March C-', '--library', 'spram_48x16.json', '--out', 'out'];

const MEMORIES = [
  { path: 'header', module: 'spram_48x16', words: 48, bits: 16 },
  { path: 'lengths', module: null, words: 16, bits: 16 },
  { path: 'payload.bank[0].ram', module: 'spram_48x16', words: 48, bits: 16 },
];

/** The design stays in reset, in which it puts the macro `header` to sleep. */
const IN_RESET = `module tb;
  reg clk = 0, bist_rst_n = 0, start = 0;
  wire done, fail;
  integer clocks;
  packet_store dut (.clk(clk), .rst_n(1'b0), .target(2'd0), .write(1'b1), .bytes(2'd3), .index(6'd0), .data_in(16'd0),
    .bist_rst_n(bist_rst_n), .bist_start(start), .bist_done(done), .bist_fail(fail));
  always #5 clk = !clk;
  initial begin
    #20 bist_rst_n = 1;
    #2 @(negedge clk) start = 1;
    @(negedge clk) start = 0;
    for (clocks = 0; done !== 1 && clocks < 9999; clocks = clocks + 1) @(negedge clk);
    $display("%0d clocks, fail %b", clocks, fail);
    $finish;
  end
endmodule`;

describe('bistlab insert', () => {
  it.for(some([[[]], [['spram_48x16.v']]]))(
    'finds and tests the memories at any depth, given the models %j',
    ([models], context) => {
      requireTools(context, 'iverilog');
      const cwd = folderWith(FILES);
      const result = json(['insert', 'packet_store.v', ...models, ...USUAL], { cwd });
      expect(result).toMatchObject({
        top: 'packet_store',
        memories: MEMORIES,
        skipped: [],
        equivalent: true,
        warnings: [],
      });
      expect(result.files).toEqual(expect.arrayContaining(result.sources));
      const sources = result.sources.map((path, at) => ({
        name: `${at}.v`,
        text: readFileSync(join(cwd, path), 'utf8'),
      }));
      const files = [...sources, { name: 'tb.v', text: IN_RESET }, { name: 'model.v', text: FILES['spram_48x16.v'] }];
      const bench = workbench(files);
      const simulate = (...more) =>
        bench
          .simulate(
            files.map(({ name }) => name),
            ...more,
          )
          .trim();
      expect(simulate()).toBe(`${result.cycles} clocks, fail 0`);
      for (const path of ['header', 'payload.bank[0].ram'])
        expect(simulate(`+stuck=tb.dut.${path}`)).toMatch(/fail 1$/);
      for (const [name, text] of Object.entries(FILES)) expect(readFileSync(join(cwd, name), 'utf8')).toBe(text);
    },
  );

  it('takes -I and -D as Yosys does', () => {
    const text = `\`include "sizes.vh"
      module top (input clk, we, input [4:0] a, input [\`BITS-1:0] d, output [\`BITS-1:0] q);
        reg [\`BITS-1:0] cells [0:\`WORDS-1];
        always @(posedge clk) if (we) cells[a] <= d;
        assign q = cells[a];
      endmodule`;
    const cwd = folderWith({ 'top.v': text });
    mkdirSync(join(cwd, 'headers'));
    writeFileSync(join(cwd, 'headers/sizes.vh'), '`define WORDS 19\n');
    const result = json(
      ['insert', 'top.v', '-I', 'headers', '-DBITS=5', '--test', 'MATS+', '--out', 'out', '--no-proof'],
      { cwd },
    );
    expect(result).toMatchObject({ memories: [{ path: 'cells', words: 19, bits: 5 }], equivalent: false });
    expect(result.warnings).toEqual([expect.stringContaining('NOT proved')]);
  });

  it("never writes over one of the user's files, even by force", () => {
    const cwd = folderWith({ ...FILES, 'mbist.v': FILES['packet_store.v'] });
    const words = ['insert', 'mbist.v', ...USUAL, '--out', '.', '--force', '--no-proof'];
    expect(refusal(words, { cwd })).toContain('mbist.v is an input of this command');
    expect(readFileSync(join(cwd, 'mbist.v'), 'utf8')).toBe(FILES['packet_store.v']);
    expect(existsSync(join(cwd, 'packet_store_bist.v'))).toBe(false);
  });

  it('prints the memories, the time and the verdict of the proof', () => {
    const { stdout } = bistlab(['insert', 'packet_store.v', ...USUAL, '--exclude', 'payload'], {
      cwd: folderWith(FILES),
    });
    expect(stdout).toMatch(/lengths +array +16x16\n.*payload.bank\[0\].ram +it is excluded\n.*\nProved: /s);
  });

  const described = (change) => ({ 'spram_48x16.json': JSON.stringify({ ...DESCRIPTION, ...change }) });
  const edited = (right, wrong) => ({ 'packet_store.v': FILES['packet_store.v'].replace(right, wrong) });
  const MODEL = ['spram_48x16.v'];

  it.each(
    some([
      [
        'a syntax error',
        edited('reg  [1:0]  last_target;', 'reg [1:0 last_target;'),
        [],
        /packet_store.v:13:3: .*syntax error/,
      ],
      [
        'a missing module',
        edited('payload_banks #(.', 'banks #(.'),
        [],
        /packet_store.v:21:\d+: the module banks of payload is in none/,
      ],
      ['an unknown top', {}, ['--top', 'packet_stor'], /has no module packet_stor; did you mean "packet_store"/],
      [
        'an input that is not described',
        described({ tie: { SLEEP: 0 } }),
        MODEL,
        /spram_48x16.v:5:\d+: .*leaves out the input MARGIN/,
      ],
      [
        'the same with no model',
        described({ tie: { SLEEP: 0 } }),
        [],
        /packet_store.v:\d+:\d+: \S+ has the pin MARGIN/,
      ],
      [
        'a pin that the module lacks',
        described({ reset: 'RST' }),
        MODEL,
        /spram_48x16.v:\d+:\d+: .*the pin RST, which the module lacks/,
      ],
      [
        'a pin of another width',
        described({ words: 96 }),
        MODEL,
        /spram_48x16.v:6:\d+: .*gives A 7 bits, but that pin has 6/,
      ],
      ['a wrong description', described({ latency: -1 }), [], /spram_48x16.json:1:\d+: field "latency"/],
      [
        'a design with no memory',
        { 'packet_store.v': '\nmodule packet_store (input a, output b); assign b = a; endmodule' },
        [],
        /packet_store.v:2:1: packet_store has no memory/,
      ],
      [
        'a design whose memories are all left out',
        {},
        ['header', 'lengths', 'payload'].flatMap((path) => ['--exclude', path]),
        /no memory that can be tested.*header, since it is excluded/,
      ],
      [
        'an unknown memory to leave out',
        {},
        ['--exclude', 'heder'],
        /no memory heder to exclude; did you mean "header"/,
      ],
      ['a pin with no port', {}, ['--pin', 'bist_start'], /--pin takes NEW=EXISTING/],
      ['a name that is taken', {}, ['--name', 'payload_banks'], /already has a module payload_banks; .* --name/],
    ]),
  )('refuses %s, and writes nothing', (_, changed, more, message) => {
    const cwd = folderWith({ ...FILES, ...changed });
    expect(refusal(['insert', ...USUAL, 'packet_store.v', ...more], { cwd })).toMatch(message);
    expect(existsSync(join(cwd, 'out'))).toBe(false);
  });
});
