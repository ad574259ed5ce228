import { beforeEach, describe, expect, it } from 'vitest';
import { accessTestbench } from '../../../src/emit/mbist/access/access.js';
import { source } from '../../../src/rtl/text.js';
import { slow, some } from '../../support/effort.js';
import { requireTools } from '../../support/tools.js';
import { session } from './drivers.js';
import { CLOCKS, failuresOf, memory, standInDesign, unit } from './stand-ins.js';

beforeEach((context) => requireTools(context, 'iverilog', 'gcc'));

const program = { size: 5, lines: [{ code: 0x52, text: 'w0' }] };
const MIXED = [
  unit([memory({ repairBits: 40 }), memory({ logs: false })], { program }),
  unit([memory({ repairBits: 70, bits: 70 }), memory({ addressBits: 9 })], { program, isRemote: true }),
];
const STATUS = 'show("status", `STATUS);';
const START = 'put(`COMMAND, `COMMAND_START);';

describe.each([
  ['apb', 'a faster second clock', 'async', { otherHalfPeriod: 7 }],
  ['apb', 'a slower second clock', 'sync', { otherHalfPeriod: 373 }],
  ['wishbone', 'a like second clock', 'async', { otherHalfPeriod: 51 }],
  ['jtag', 'a much faster TCK', 'sync', { tckHalfPeriod: 3 }],
  ['jtag', 'a much slower TCK', 'async', { tckHalfPeriod: 613 }],
])('%s with %s and %s reset', (kind, _, resetStyle, clocks) => {
  const run = (statements, shapes = MIXED) => session(standInDesign({ kind }, shapes, resetStyle), statements, clocks);
  const refusal = [kind === 'wishbone' ? 0n : 1n, 1n];

  slow('has no result after a reset, tests all memories or those chosen, and names the ones that fail', () => {
    const result = `test; ${STATUS} show("failed", \`FAILED);`;
    const shown = run(`${STATUS} ${result}
      broken = 4'b1001; ${result}
      put(\`SELECT, 4'b0011); show("failed", \`FAILED); ${result}
      put(\`SELECT, 4'b1100); ${result}
      put(\`SELECT, 4'b0110); ${result}`);
    expect(shown).toEqual({
      status: ['', 'DONE PASS', 'DONE FAIL CAPTURED', 'DONE FAIL CAPTURED', 'DONE FAIL', 'DONE PASS'],
      failed: [0n, 9n, 9n, 1n, 8n, 0n],
    });
  });

  slow('gives every failure of a memory, of any width and on either clock', () => {
    const { run: runs, count, ...fields } = run('broken = 15; show_log(2); show_log(0); show_log(1); show_log(3);');
    const memories = MIXED.flatMap((each) => each.memories);
    const failures = [2, 0, 3].flatMap((number) => failuresOf(memories[number], number));
    const column = (field) => [field, failures.map((failure) => BigInt(failure[field]))];
    expect(fields).toEqual(Object.fromEntries(['element', 'address', 'expected', 'actual'].map(column)));
    expect(count).toEqual([4n, 4n, 0n, 4n]);
    expect(runs).toEqual(failures.map(() => 0n));
  });

  it('refuses a start with no memory, a value that does not fit, and a write to a result', () => {
    const shown = run(`test;
      try("memory", \`MEMORY, 4); try("number", \`FAILURE_NUMBER, 1 << 20); try("result", \`FAILED, 0);
      put(\`MEMORY, 1); try("repair", \`REPAIR, 1); ${STATUS}
      put(\`SELECT, 0); try("start", \`COMMAND, \`COMMAND_START); ${STATUS}`);
    expect(shown).toEqual({
      memory: refusal,
      number: refusal,
      result: refusal,
      repair: refusal,
      start: refusal,
      status: ['DONE PASS', ''],
    });
  });

  slow('stays busy while a clock stands, refuses settings meanwhile, and gives no pass after an abort', () => {
    const shown = run(`test; other_runs = 0; ${START} ${STATUS}
      try("refused", \`SELECT, 1); try("refused", \`PROGRAM, 1); try("refused", \`REPAIR, 1);
      try("refused", \`COMMAND, \`COMMAND_START);
      put(\`COMMAND, \`COMMAND_ABORT); other_runs = 1;
      settle; ${STATUS} show("select", \`SELECT); $display("testing=%h", {testing0, testing1});
      test; ${STATUS}
      other_runs = 0; put(\`SELECT, 3); test; ${STATUS}`);
    expect(shown).toEqual({
      status: ['BUSY', 'ABORTED', 'DONE PASS', 'DONE PASS'],
      refused: [...refusal, ...refusal, ...refusal, ...refusal],
      select: [15n],
      testing: [0n],
    });
  });

  slow('loads a program, and single words of a repair register, and keeps the repair for a test', () => {
    const repair = 'show_wide("repair", `REPAIR, `REPAIR_WORDS);';
    const shown = run(`put(\`PROGRAM + 16, 'h7f); put(\`PROGRAM + 4, 3); #1 $display("code=%h", program1);
      test; put(\`MEMORY, 2);
      put(\`REPAIR + 8, 'h2a); settle; put(\`REPAIR, 'h89abcdef); settle; ${STATUS} show("repaired", \`REPAIRED);
      put(\`MEMORY, 0); put(\`REPAIR + 4, 'h5a); settle; ${repair} put(\`MEMORY, 2); ${repair}
      put(\`COMMAND, \`COMMAND_START | \`COMMAND_KEEP_REPAIR); settle; $display("kept=%h", {kept0, kept1});
      test; $display("kept=%h", {kept0, kept1});`);
    expect(shown).toEqual({
      code: [(0x7fn << 28n) | (3n << 7n) | 0x52n],
      status: [''],
      repaired: [4n],
      repair: [0x5a_00000000n, 0x2a_00000000_89abcdefn],
      kept: [3n, 0n],
    });
  });
});

describe('a bus', () => {
  it('chooses among more than 32 memories', () => {
    const many = [unit(Array.from({ length: 70 }, () => memory()))];
    const shown = session(
      standInDesign({ kind: 'apb' }, many),
      `broken = {1'b1, 35'b0, 2'b11, 32'b1}; put(\`SELECT + 4, 2); test;
      show_wide("failed", \`FAILED, \`FAILED_WORDS); show_log(69);`,
    );
    expect(shown.failed).toEqual([(1n << 69n) | (1n << 33n) | 1n]);
    expect(shown.actual).toEqual(failuresOf(memory(), 69).map(({ actual }) => actual));
  });

  it.each(some([0, 1, 2, 3, 5, 8, 13]))(
    'ends a test on both clocks with an abort %i clocks after its start',
    (delay) => {
      const shown = session(
        standInDesign({ kind: 'apb' }, MIXED),
        `${START} repeat (${delay}) @(posedge clk); put(\`COMMAND, \`COMMAND_ABORT); settle; ${STATUS}
      $display("clocks=%h", dut.stand_in0_count); $display("clocks=%h", dut.stand_in1_count);`,
      );
      expect(shown.status).toEqual(['ABORTED']);
      for (const clocks of shown.clocks) expect(clocks > 0 && clocks < CLOCKS / 2).toBe(true);
    },
  );

  it('answers an APB address that has no register with PSLVERR', () => {
    const read = (offset) => `transfer(0, ${offset}, 0); $display("errors=%h", error);`;
    const offsets = [
      '`COMMAND',
      '`REPAIR + 4',
      '`PROGRAM + 16',
      '`REPAIR + 8',
      '`PROGRAM + 20',
      '`SELECT + 1',
      "'h804",
    ];
    const shown = session(standInDesign({ kind: 'apb' }, [MIXED[0]]), offsets.map(read).join(''));
    expect(shown.errors).toEqual([0n, 0n, 0n, 1n, 1n, 1n, 1n]);
  });

  it('writes only the bytes that Wishbone selects', () => {
    const shown = session(
      standInDesign({ kind: 'wishbone' }, [
        unit(
          Array.from({ length: 20 }, () => memory({ repairBits: 32 })),
          { program },
        ),
      ]),
      `lanes = 4'b0010; put(\`SELECT, 'h123456); put(\`PROGRAM, 1); ${START} show("select", \`SELECT); ${STATUS}
      put(\`REPAIR, 'h11223344); settle; lanes = 4'b1000; put(\`REPAIR, 'haabbccdd); settle; show("repair", \`REPAIR);
      $display("code=%h", program0);`,
    );
    expect(shown).toEqual({ select: [0xf34ffn], status: [''], repair: [0xaa003300n], code: [0x52n] });
  });
});

describe('the TAP', () => {
  const design = standInDesign({ kind: 'jtag', idcode: 0x2badc0df }, MIXED);
  const countsStarts = 'integer starts = 0; always @(posedge testing0) starts = starts + 1;';
  const STARTS = '$display("starts=%h", starts);';

  it('has IDCODE after a reset, captures 01 in its instruction register, and bypasses for unknown instructions', () => {
    const out = '$display("out=%h", out);';
    const shown = session(
      design,
      `test_logic_reset; shift(0, 40, 'ha5); ${out}
      shift(1, 4, 15); ${out} shift(0, 8, 'h7b); ${out} shift(1, 4, 9); shift(0, 8, 'h7b); ${out}`,
    );
    expect(shown.out).toEqual([0xa5_2badc0dfn, 1n, 0xf6n, 0xf6n]);
  });

  it.each([
    [0x2badc0de, 'bit 0 of an IDCODE must be 1, and that of 0x2badc0de is 0'],
    [2 ** 32 + 1, 'an IDCODE is a whole number of 32 bits'],
    [0xffffffff, 'the IDCODE 0xffffffff has ones in all of bits 7 to 1'],
  ])('refuses the IDCODE %i', (idcode, message) => {
    expect(() => standInDesign({ kind: 'jtag', idcode }, MIXED)).toThrow(message);
  });

  it('does nothing when Test-Logic-Reset cuts a scan short, wherever that is', () => {
    const shown = session(
      design,
      `for (n = 0; n < 36; n = n + 1) begin
        attach; pulse(1, 0); repeat (2) pulse(0, 0); repeat (n) pulse(0, 1); test_logic_reset;
      end
      attach; ${STATUS} show("select", \`SELECT); ${STARTS}`,
      { more: countsStarts },
    );
    expect(shown).toEqual({ status: [''], select: [15n], starts: [0n] });
  });

  it('finishes a test through Test-Logic-Reset and TRST', () => {
    const statements = `${START} test_logic_reset; trst_n = 0; #1 trst_n = 1; $display("testing=%h", testing0);
      attach; settle; ${STATUS}`;
    expect(session(design, statements, { tckHalfPeriod: 3 })).toEqual({ testing: [1n], status: ['DONE PASS'] });
  });

  it('starts a test though TCK stops, and does not start it again after a reset of the system', () => {
    const shown = session(
      design,
      `attach; exchange(1, \`COMMAND, \`COMMAND_START); #20000 ${STARTS} reset; #20000 ${STARTS} ${STATUS}`,
      { more: countsStarts },
    );
    expect(shown).toEqual({ starts: [1n, 1n], status: [''] });
  });

  it('comes up by TMS alone', () => {
    const ports = design.ports.filter(({ name }) => name !== 'trst_n');
    const model = 'reg trst_n; assign dut.trst_n = 1;';
    expect(session({ ...design, ports, model }, `test_logic_reset; test; ${STATUS}`).status).toEqual(['DONE PASS']);
  });
});

describe.each([7, 373])('pins, with a second clock of half period %i', (otherHalfPeriod) => {
  const run = (statements, shapes = MIXED) =>
    session(standInDesign({ kind: 'pins' }, shapes), statements, { otherHalfPeriod });
  const pulse = (pin) => `@(negedge clk) ${pin} = 1; @(negedge clk) ${pin} = 0;`;
  const RESULT = '$display("result=%h", {done, fail});';
  const test = `${pulse('start')} ${RESULT} wait (done); @(negedge clk) ${RESULT} $display("testing=%h", {testing0, testing1});`;

  it('never shows an old result after a start, and is done only when every controller is', () => {
    const shown = run(`${RESULT} broken = 8; ${test} broken = 0; ${test} broken = 1; ${test}`);
    expect(shown).toEqual({ result: [0n, 0n, 3n, 0n, 2n, 0n, 3n], testing: [0n, 0n, 0n] });
  });

  it('loads the repair, and a start straight after that is not lost', () => {
    const shown =
      run(`${test} repair_in = {1'b1, 108'h123456789, 1'b1}; ${pulse('repair_load')} repair_in = 0; ${RESULT}
      broken = 4; ${test} $display("repair=%h", repair_out);`);
    expect(shown.result).toEqual([0n, 2n, 0n, 0n, 3n]);
    expect(shown.repair).toEqual([(1n << 109n) | (0x123456789n << 1n) | 1n]);
  });

  it('takes a program only between tests', () => {
    const shown = run(`{prog_addr, prog_data} = {3'd1, 7'd3}; ${pulse('prog_we')} ${pulse('start')}
      prog_data = 9; ${pulse('prog_we')} $display("code=%h", program1);`);
    expect(shown.code).toEqual([(3n << 7n) | 0x52n]);
  });
});

describe.each(['pins', 'apb', 'wishbone', 'jtag'])('the tasks for a generated testbench, over %s', (kind) => {
  it('tell a pass from a failure, and from a test that never ends', () => {
    const design = standInDesign({ kind }, MIXED);
    const more = `reg ended, failed;\n${source(accessTestbench({ kind }, MIXED, { timeLimit: 30000 }))}`;
    const test = 'begin_test; await_test(ended, failed); $display("result=%h", {ended, failed});';
    const shown = session(design, `${test} broken = 4; ${test} broken = 0; other_runs = 0; ${test}`, {
      more,
      isBare: true,
    });
    expect(shown.result).toEqual([2n, 3n, 0n]);
  });
});
