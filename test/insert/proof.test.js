import { beforeAll, describe, expect, it } from 'vitest';
import { settingsOf } from '../../src/emit/mbist/design/settings.js';
import { proveIdle } from '../../src/insert/checks/proof.js';
import { claimOf } from '../../src/insert/insert.js';
import { insertionOf } from '../../src/insert/wiring/insertion.js';
import { readForInsertion } from '../../src/node/insert.js';
import { some } from '../support/effort.js';
import { fixture, MATS_PLUS } from './support.js';

const TWO_CLOCKS = `module fifo (input write_clk, read_clk, we, input [2:0] to, from, input [3:0] d, output reg [3:0] q);
  reg [3:0] cells [0:7];
  always @(posedge write_clk) if (we) cells[to] <= d;
  always @(posedge read_clk) q <= cells[from];
endmodule`;

/** Gives a function that tries the proof with one text of the result changed. */
async function prover(text, options) {
  const { design, yosys, locate } = await readForInsertion([{ name: 'design.v', text }], options);
  const claim = await claimOf(design, insertionOf(design, settingsOf(MATS_PLUS, options), options, locate), yosys);
  return (field, right, wrong) => {
    if (field === undefined) return proveIdle(claim, yosys);
    const changed = claim[field].replace(right, wrong);
    expect(changed).not.toBe(claim[field]);
    return proveIdle({ ...claim, [field]: changed }, yosys);
  };
}

describe('the proof that the idle design is unchanged', () => {
  let prove;
  beforeAll(async () => {
    prove = await prover(fixture('packet_store.v'), { library: [JSON.parse(fixture('spram_48x16.json'))] });
  });

  it('holds for the result as it is written', async () => {
    expect(await prove()).toBeUndefined();
  });

  it.each(
    some([
      [
        "a macro's byte enables are swapped",
        'after',
        '.BWEB(header_bist_BWEB)',
        '.BWEB({header_bist_BWEB[0], header_bist_BWEB[1]})',
        'header',
      ],
      [
        "an array's byte enables are swapped",
        'after',
        /\.user_wmask0\(\{ (\S+), (\S+) \}\)/,
        '.user_wmask0({ $2, $1 })',
        'lengths',
      ],
      ['a tied pin stays tied', 'after', '.SLEEP(header_bist_SLEEP)', ".SLEEP(1'b0)", 'SLEEP'],
      ['a macro below the top has the wrong clock edge', 'after', /\.CK\(clk\)(?!.*\.CK)/s, '.CK(!clk)', 'CK'],
      ['the test starts by itself', 'after', '.start(bist_start)', ".start(1'b1)", ''],
      ['a collar takes another link for its mode', 'after', '.test_mode(bist_test_mode)', '.test_mode(bist_rst_n)', ''],
      ["a collar inverts the design's read data", 'testLogic', 'assign user_Q = ', 'assign user_Q = ~', ''],
    ]),
  )('fails if %s', async (_, field, right, wrong, named) => {
    expect(await prove(field, right, wrong)).toMatch(
      new RegExp(`could not show \\d+ nets? to be unchanged, such as .*${named}`),
    );
  });

  it('fails if the controller leaves its idle state by itself', async () => {
    expect(await prove('testLogic', /if \(launch\)/, "if (1'b1)")).toContain('could not show');
  });

  it('looks into a module with no memory only if its text has changed', async () => {
    const text = `module inverse (input [3:0] in, output [3:0] out); assign out = ~in; endmodule
      module outer (input [3:0] in, output [3:0] out); inverse inner (in, out); endmodule
      ${TWO_CLOCKS.replace('<= d;', '<= stored; outer way (d, stored);').replace('reg [3:0] cells', 'wire [3:0] stored; $&')}`;
    const proveOuter = await prover(text, {});
    expect(await proveOuter()).toBeUndefined();
    expect(await proveOuter('after', '= ~ in', "= in ^ 4'hf")).toBeUndefined();
    expect(await proveOuter('after', '= ~ in', '= in')).toContain('could not show');
  });

  it("fails if a read port keeps the test's clock", async () => {
    const proveFifo = await prover(TWO_CLOCKS, {});
    expect(await proveFifo()).toBeUndefined();
    expect(await proveFifo('after', '? write_clk : read_clk', '? read_clk : write_clk')).toContain('could not show');
  });
});
