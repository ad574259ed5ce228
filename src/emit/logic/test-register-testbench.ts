import { binaryText } from '../../base/text.js';
import { type Block, responder } from '../../logic/bist/monitor/block.js';
import { type Monitor, signatureOf, testCount } from '../../logic/bist/monitor/monitor.js';
import { NO_FAULT } from '../../logic/simulate/reference.js';
import type { Cell } from '../../rtl/index.js';
import { benchNets, benchRun, benchTasks, task } from '../../rtl/testbench.js';
import { instanceOf, type Lines, moduleOf, range } from '../../rtl/text.js';
import { blockModel } from './block-model.js';

/** Without a block, the test stops after so many vectors. */
const BARE_VECTORS = 256n;

/** Runs all six modes, with the block between a generator and a compactor. Without a block, wires take its place. */
export function testRegisterTestbench({ name, ports }: Cell, whole: Monitor, block?: Block, fault = NO_FAULT): Lines {
  const monitor = block || whole.groups < BARE_VECTORS ? whole : { ...whole, groups: BARE_VECTORS };
  const { width, outputs } = monitor;
  const word = range(width);
  const vectors = testCount(monitor);
  const modes = (first: string, second: string) => `{mode1, mode2} = {${first}, ${second}};`;
  const register = (number: number, nets: Record<string, string>) => {
    const controls = ['np', 'tp', 'si', 'fh'].map((port, at) => [port, `mode${number}[${3 - at}]`]);
    return instanceOf(name, `register${number}`, ports, { ...Object.fromEntries(controls), q: `q${number}`, ...nets });
  };
  const rounds = (title: string, injected: number) => {
    const respond = block ? responder(block, injected) : (vector: number) => BigInt.asUintN(outputs, BigInt(vector));
    const signature = binaryText(signatureOf(monitor, respond), width);
    return ['on', 'off'].map((side) => [
      `test_${side}_line;`,
      `$display("${title}, ${side}-line: signature %b", scanned[${width - 1}:0]);`,
      `check(scanned[${width - 1}:0] === ${width}'b${signature}, "${title}, ${side}-line: the signature");`,
    ]);
  };
  const hasFault = block !== undefined && fault !== NO_FAULT;
  const testbench = moduleOf(
    `${name}_tb`,
    [],
    "localparam [3:0] SCAN_SYSTEM = 4'b1110, SCAN_TEST = 4'b0011, GENERATE_OFF = 4'b1100, GENERATE_ON = 4'b0000;",
    "localparam [3:0] COMPACT_OFF = 4'b0101, COMPACT_ON = 4'b0100;",
    `localparam ${range(2 * width)}MARKS = {${width}'d1, ~${width}'d2};`,
    benchNets(ports.filter((port) => ['clk', 'rst_n', 'd', 'scan_in', 'scan_out', 'hit_out'].includes(port.name))),
    'reg [3:0] mode1 = SCAN_TEST, mode2 = SCAN_TEST;',
    `reg ${range(2 * width)}scanned;`,
    `reg ${word}response;`,
    hasFault && 'reg is_faulty = 0;',
    'integer at, hits, disturbances = 0;',
    `wire ${word}q1, q2;`,
    `wire ${range(outputs)}good_out${hasFault ? ', faulty_out' : ''};`,
    `wire ${word}block_out = ${hasFault ? 'is_faulty ? faulty_out : ' : ''}good_out;`,
    'wire scan_link;',
    '',
    register(1, { scan_out: 'scan_link', hit_in: "1'b0" }),
    block ? `${name}_good good (.in(q1), .out(good_out));` : `assign good_out = q1[${outputs - 1}:0];`,
    hasFault && `${name}_faulty faulty (.in(q1), .out(faulty_out));`,
    register(2, { d: 'block_out', scan_in: 'scan_link', hit_in: 'hit_out', hit_out: '' }),
    '',
    benchTasks(),
    task(
      `scan(input [3:0] mode, input ${range(2 * width)}words)`,
      modes('mode', 'mode'),
      `for (at = 0; at < ${2 * width}; at = at + 1) begin`,
      '  scan_in = words[at];',
      '  d = $random;',
      '  #1 {scanned[at], response} = {scan_out, block_out};',
      '  @(negedge clk) if (mode == SCAN_TEST && {q1, q2} !== {d, response}) disturbances = disturbances + 1;',
      'end',
    ),
    task(
      'test_on_line',
      'scan(SCAN_TEST, 0);',
      modes('GENERATE_ON', 'COMPACT_ON'),
      'hits = 0;',
      '// The traffic is random, but brings the awaited vector in every third cycle.',
      `for (at = 0; hits < ${vectors} && at < 4 * ${vectors} + 4; at = at + 1) begin`,
      '  d = at % 3 == 0 ? register1.test_word : $random;',
      '  #1 {hits, response} = {hits + hit_out, block_out};',
      '  @(negedge clk) if ({q1, q2} !== {d, response}) disturbances = disturbances + 1;',
      'end',
      'scan(SCAN_TEST, 0);',
    ),
    task(
      'test_off_line',
      'scan(SCAN_TEST, 0);',
      'scan(SCAN_SYSTEM, 0);',
      modes('GENERATE_OFF', 'COMPACT_ON'),
      '@(negedge clk) mode2 = COMPACT_OFF;',
      `repeat (${vectors}) @(negedge clk);`,
      'scan(SCAN_TEST, 0);',
    ),
    benchRun(
      '@(negedge clk) reset;',
      'check({q1, q2} === 0, "a reset clears q");',
      'scan(SCAN_TEST, MARKS);',
      'check(scanned === 0, "a reset clears the test words");',
      'scan(SCAN_SYSTEM, ~MARKS);',
      'check({q1, q2} === ~MARKS, "a scan loads q");',
      'scan(SCAN_SYSTEM, 0);',
      'check(scanned === ~MARKS, "a scan unloads q");',
      'scan(SCAN_TEST, 0);',
      'check(scanned === MARKS, "the test words are loaded, held and unloaded");',
      rounds('good', NO_FAULT),
      hasFault && ['is_faulty = 1;', rounds('faulty', fault)],
      'check(disturbances == 0, "on-line test and its scan never disturb q");',
    ),
  );
  return [
    `// Checks ${name} in all six modes. It prints PASS or FAIL last.`,
    testbench,
    block && ['', blockModel(`${name}_good`, block)],
    hasFault && ['', blockModel(`${name}_faulty`, block, fault)],
  ];
}
