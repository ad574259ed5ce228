import type { Replay } from '../../../memory/devices/replay/replay.js';
import type { DeviceFault } from '../../../memory/simulate/device.js';
import { benchNets, benchRun, benchTasks, hashStatement, hashStep, task } from '../../../rtl/testbench.js';
import { beginEnd, decimal, hexadecimal, indent, instanceOf, type Lines, range, section } from '../../../rtl/text.js';
import { hardwareCycles } from '../controller.js';
import type { DesignUnderTest } from '../design.js';
import { modelPorts } from '../model.js';
import { prediction } from '../prediction.js';

/** The hash of all that the simulator says the passes will give, in the order in which the testbench sees it. */
function predicted(device: Replay, faults: readonly DeviceFault[]): bigint {
  return prediction(device, faults)
    .findings.observations.flatMap(({ fails, stopCycle, counter, registers }) =>
      stopCycle === null || counter === null || !registers
        ? [fails]
        : [fails, stopCycle, counter, registers.address, registers.expected, registers.actual],
    )
    .reduce((hash: bigint, value) => hashStep(hash, BigInt(value)), 0n);
}

/** Plays the tester: it runs the passes, scans the registers out into a fail log, and compares it with the simulator's. */
export function replayTestbench(device: Replay, { name, hardware, controller, faults }: DesignUnderTest): Lines {
  const { memory, lag, latency, observe, schedule } = device;
  const { ports } = controller.module;
  const hashed = (...values: string[]) => values.map((value) => hashStatement('hash', value));
  return [
    `localparam [63:0] CLOCKS = ${decimal(64, hardwareCycles(hardware) + lag - Number(latency === 0 && lag > 0))};  // Of a pass that does not stop.`,
    '',
    benchNets(ports, hardware.pins),
    `reg  [63:0] clocks, stop_cycle, counter, target = ${decimal(64, observe ?? 1)};`,
    `reg  ${range(memory.addressBits)}address;`,
    `reg  ${range(memory.bits)}expected, actual;`,
    `reg  ${range(Math.max(64, memory.bits) + 82)}hash = 0;`,
    'reg  goes_on = 1;',
    'integer log;',
    '',
    instanceOf(name, 'dut', ports),
    instanceOf(`${name}_ram`, 'ram', modelPorts(hardware.pins)),
    '',
    "// As in the simulator, cells lose no charge between passes, however long the tester's work takes.",
    schedule.elements.some(({ order }) => order === 'pause')
      ? 'always @* ram.leaks = dut.pausing;'
      : 'initial #1 ram.leaks = 0;',
    '',
    'always @(posedge clk) begin',
    '  clocks = clocks + 1;',
    `  if (stop === 1) stop_cycle = clocks - ${latency};`,
    'end',
    section('The tester'),
    benchTasks(),
    task(
      'run_pass(input captures)',
      "@(negedge clk) {start, capture} = {1'b1, captures};",
      '@(negedge clk) {start, capture, clocks} = 0;',
      'while (ready !== 1 && clocks < 2 * CLOCKS) @(negedge clk);',
    ),
    '',
    '// A bit in every other clock, as a slow tester would take them.',
    'task unload;',
    `  repeat (${memory.addressBits + 2 * memory.bits}) begin`,
    '    {address, expected, actual} = {address, expected, actual, scan_out};',
    '    @(negedge clk) scan_enable = 1;',
    '    @(negedge clk) scan_enable = 0;',
    '  end',
    'endtask',
    benchRun(
      `log = $fopen("${name}_failures.csv");  // For "bistlab diagnose".`,
      '$fdisplay(log, "cycle,address,expected,actual");',
      'reset;',
      observe !== undefined && ['observe_value = target;', 'observe_load = 1;', '@(negedge clk) observe_load = 0;'],
      beginEnd(
        'while (goes_on)',
        'run_pass(0);',
        hashed('fails'),
        `goes_on = ${observe ? '0' : `found === 1 && target <= ${decimal(64, device.operations)}`};`,
        'if (found !== 1) begin',
        indent(
          '$display("observe %0d: no such failure, %0d counted", target, fails);',
          'check(clocks == CLOCKS, "a pass that does not stop ends on time");',
        ),
        'end else begin',
        indent(
          'counter = cycles;',
          hashed('stop_cycle', 'counter'),
          '$write("observe %0d: STOP in cycle %0d, counter %0d, ", target, stop_cycle, counter);',
          'run_pass(1);',
          'if (found !== 1 || cycles !== 0) check(0, "the capture pass stops at zero");',
          'unload;',
          hashed('address', 'expected', 'actual'),
          'if (expected === actual) $display("not reproduced");',
          'else $display("address 0x%h, expected 0x%h, actual 0x%h", address, expected, actual);',
          '$fdisplay(log, "%0d,0x%h,0x%h,0x%h", counter, address, expected, actual);',
        ),
        'end',
        'target = target + 1;',
      ),
      '$fclose(log);',
      `check(hash === ${hexadecimal(61, predicted(device, faults))}, "the counters and registers are the simulator's");`,
    ),
  ];
}
