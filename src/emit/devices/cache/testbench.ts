import type { Cache } from '../../../memory/devices/cache/cache.js';
import { comparatorPatterns, comparatorScans, INSTRUCTION_BITS } from '../../../memory/devices/cache/comparator.js';
import type { DeviceFailure } from '../../../memory/simulate/device.js';
import type { Port } from '../../../rtl/index.js';
import { benchNets, benchRun, benchTasks, escapeNote } from '../../../rtl/testbench.js';
import { decimal, hexadecimal, instanceOf, type Lines, range, section } from '../../../rtl/text.js';
import { TCK_PERIOD, tapTasks } from '../../mbist/access/tap-testbench.js';
import { type DeviceController, hardwareCycles } from '../controller.js';
import type { DesignUnderTest } from '../design.js';
import { modelPorts } from '../model.js';
import { prediction } from '../prediction.js';
import { CACHE_INSTRUCTIONS, cachePins } from './top.js';

/** A bit for each of the signals that failed, the first lowest. */
function maskOf(failures: readonly DeviceFailure[], signals: readonly string[]): number {
  return failures.reduce((mask, { signal }) => mask | (1 << signals.indexOf(signal)), 0);
}

function comparatorFlow({ tagBits, figures }: Cache, failures: readonly DeviceFailure[]): Lines {
  const patterns = comparatorPatterns(tagBits);
  const expected = `first_pattern == ${failures[0]?.address ?? -1} && wrong_hits === ${maskOf(failures, ['hit0', 'hit1'])}`;
  return [
    'ticks = 0;',
    comparatorScans(tagBits).map(({ mode, switches, length, value }, at) => [
      switches && `load(${mode.toUpperCase()});`,
      `scan(${length}, ${hexadecimal(length, value)});${at > 0 ? ` judge(${at - 1}, ${patterns[at - 1].hit});` : ''}`,
    ]),
    'if (first_pattern < 0) $display("comparators pass");',
    'else $display("comparators fail %b, pattern %0d", wrong_hits, first_pattern);',
    `check(${expected}, "the comparators' verdict is the simulator's");`,
    `check(ticks == ${figures.portClocks}, "their test takes the clocks of the data sheet");`,
  ];
}

function marchFlow({ data }: Cache, { checks }: DeviceController, failures: readonly DeviceFailure[]): Lines {
  const [first] = failures;
  const signals = checks.map(({ signal }) => signal);
  const length = 4 + signals.length + data.addressBits;
  const cause = `scanned[4 +: ${signals.length}]`;
  const address = `scanned[${4 + signals.length} +: ${data.addressBits}]`;
  const verdict = first ? "2'b11" : "2'b01";
  const place = `${address} === ${decimal(data.addressBits, first?.address ?? 0)} && ${cause} === ${maskOf(failures, signals)}`;
  const cycle = decimal(64, first?.cycle ?? 0);
  return [
    'load(RUN_BIST);',
    'scan(2, 0);',
    'check(scanned[1:0] === 0, "there is no result before Run-Test/Idle");',
    '{cycles, accesses} = 0;',
    `idle((CYCLES + 4) * 10 / ${TCK_PERIOD} + 4);`,
    'scan(2, 0);',
    `check(scanned[1:0] === ${verdict}, "the test is done, with the simulator's verdict");`,
    'load(NORMAL);',
    `scan(${length}, 0);`,
    `$display("fail %b, fail_addr 0x%h, fail_cause %b", scanned[3], ${address}, ${cause});`,
    `check(scanned[3:2] === ${verdict} && ${place}, "the address and the cause are the simulator's");`,
    first
      ? `check(failed_at === ${cycle} && accesses <= ${cycle} + 1, "the test halts at the simulator's operation");`
      : 'check(cycles == CYCLES, "the test ends on time");',
  ];
}

/** Runs the whole flow as a tester would, through the port alone, and compares what comes out with the simulator's results. */
export function cacheTestbench(
  device: Cache,
  { name, hardware, controller, faults }: DesignUnderTest,
  ports: readonly Port[],
): Lines {
  const { passed, failures, findings } = prediction(device, faults);
  const isEarly = findings.haltedIn === 'comparator';
  const pins = cachePins(hardware, device.tagBits);
  const longest = Math.max(2 * device.tagBits + 1, 4 + controller.checks.length + device.data.addressBits);
  return [
    `localparam [63:0] CYCLES = ${decimal(64, hardwareCycles(hardware))};`,
    CACHE_INSTRUCTIONS.map(
      (each) => `localparam ${range(INSTRUCTION_BITS)}${each.name} = ${INSTRUCTION_BITS}'b${each.opcode.toString(2)};`,
    ),
    '',
    benchNets(ports, [...pins, { name: 'trst_n' }]),
    "assign trst_n = 1'b1;  // TMS does the reset.",
    '',
    instanceOf(`${name}_top`, 'dut', ports),
    instanceOf(`${name}_ram`, 'ram', modelPorts(pins)),
    section('Monitor: it only counts'),
    'reg  [63:0] cycles, accesses, failed_at;',
    '',
    'always @(posedge clk) begin',
    '  if (dut.controller.mismatch) failed_at = accesses;',
    '  accesses = accesses + mem_en;',
    '  cycles = cycles + dut.busy;',
    'end',
    section('Tester'),
    tapTasks(INSTRUCTION_BITS, longest),
    '',
    benchTasks(false),
    '',
    'integer first_pattern = -1;',
    'reg  [1:0] wrong_hits = 0;',
    '',
    'task judge(input integer pattern, input expected);',
    '  if (first_pattern < 0 && scanned[1:0] !== {2{expected}}) begin',
    '    first_pattern = pattern;',
    '    wrong_hits = scanned[1:0] ^ {2{expected}};',
    '  end',
    'endtask',
    benchRun(
      'reset_port;',
      "scan(4, 4'b1101);",
      'check(scanned[3:0] === 4\'b1010 && test_mode === 0, "a reset selects BYPASS");',
      device.comparatorTest && ['', comparatorFlow(device, isEarly ? failures : [])],
      !isEarly && ['', marchFlow(device, controller, failures)],
      faults.length === 0 && ['', '// A second test passes too.', marchFlow(device, controller, [])],
      faults.length > 0 && passed && escapeNote(faults.length),
    ),
  ];
}
