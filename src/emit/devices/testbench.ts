import type { Device, DeviceFailure, DeviceFault, DeviceSpecificFault } from '../../memory/simulate/device.js';
import { printExpression } from '../../rtl/index.js';
import { benchNets, benchRun, benchTasks, escapeNote, hashStatement, hashStep, task } from '../../rtl/testbench.js';
import {
  beginEnd,
  bit,
  decimal,
  hexadecimal,
  instanceOf,
  type Lines,
  moduleOf,
  range,
  section,
  source,
} from '../../rtl/text.js';
import { commentText, type EmittedFile, emittedFile } from '../files.js';
import { addressBitsOf, type Check, type ControllerOptions, hardwareCycles } from './controller.js';
import { type DesignUnderTest, titleOf } from './design.js';
import { modelPorts } from './model.js';
import { prediction } from './prediction.js';

export interface TestbenchExtras {
  readonly declarations?: Lines;
  /** Statements for between the reset and the test. */
  readonly setup?: Lines;
  /** Statements for after the test, which may call `check(holds, "what")`. */
  readonly checks?: Lines;
}

/** What the hardware should report: a hash of the failing comparisons, and one of the entries of its log. */
function expectedFailures<Own extends DeviceSpecificFault>(
  device: Device<Own>,
  faults: readonly DeviceFault<Own>[],
  checks: readonly Check[],
  { failureMode }: ControllerOptions,
) {
  const failures: { count: number; first?: DeviceFailure } = { count: 0 };
  let hash = 0n;
  let log = 0n;
  let step: DeviceFailure[] = [];
  const indexOf = ({ signal }: DeviceFailure) => checks.findIndex((check) => check.signal === signal);
  const closeEntry = () => {
    let wrongBits = 0n;
    for (const failure of step) {
      const low = checks.slice(0, indexOf(failure)).reduce((sum, { actual }) => sum + actual.width, 0);
      wrongBits |= (failure.expected ^ failure.actual) << BigInt(low);
    }
    const [{ element, address, run }] = step;
    log = [element, address, run, wrongBits].map(BigInt).reduce(hashStep, log);
    step = [];
  };
  const { passed } = prediction(device, faults, (failure) => {
    failures.first ??= failure;
    if (failureMode === 'stop' && failure.cycle > failures.first.cycle) return;
    failures.count++;
    hash = hashStep(hashStep(hash, BigInt(failure.cycle * checks.length + indexOf(failure))), failure.actual);
    if (step.length > 0 && step[0].cycle !== failure.cycle) closeEntry();
    if (failureMode === 'log') step.push(failure);
  });
  if (step.length > 0) closeEntry();
  return { passed, failures, hash, log };
}

/** Checks that the RTL reports exactly the failures that the simulator predicts, each with its cycle and its word. */
export function deviceTestbench<Own extends DeviceSpecificFault>(
  { name, device, hardware, controller, faults, options }: DesignUnderTest<Own>,
  extras: TestbenchExtras = {},
): Lines {
  const { latency, schedule, pins } = hardware;
  const { checks } = controller;
  const { ports } = controller.module;
  const widest = Math.max(...Object.values(device.outputs));
  const { passed, failures, hash, log } = expectedFailures(device, faults, checks, options);
  const failed = failures.count;
  const stopsAt = options.failureMode === 'stop' ? failures.first?.cycle : undefined;
  const logs = options.failureMode === 'log';
  const logged = ['log_element', 'log_addr', schedule.runs > 1 ? 'log_run' : '0', '(log_expected ^ log_actual)'];
  const logBits = checks.reduce((sum, { actual }) => sum + actual.width, 32);
  const stages = Array.from({ length: latency }, (_, at) => latency - at);
  const watch = ({ signal, actual, early }: Check, index: number): Lines => [
    early ? `past_${signal} <= {past_${signal}, ${printExpression(actual, 'dut.')}};` : false,
    beginEnd(
      `if (dut.wrong_${signal} !== 0)`,
      'failed = failed + 1;',
      `word = ${early ? `past_${signal} >> ${(early - 1) * actual.width}` : printExpression(actual, 'dut.')};`,
      hashStatement('hash', `step[${latency}] * ${checks.length} + ${index}`),
      hashStatement('hash', 'word'),
      `if ($test$plusargs("trace")) $display("failure %0d ${signal} 0x%0h", step[${latency}], word);`,
    ),
  ];
  const address = decimal(addressBitsOf(hardware), failures.first?.address ?? 0);
  return [
    `localparam [63:0] CYCLES = ${decimal(64, hardwareCycles(hardware))};`,
    '',
    benchNets(ports, pins),
    `reg  [63:0] cycles, steps, failed, step [0:${latency}];  // step[n] is the number of the step n clocks ago.`,
    `reg  ${range(widest)}word;`,
    `reg  ${range(widest + 82)}hash;`,
    logs && `reg  ${range(logBits + 82)}log_hash;`,
    checks.map(({ signal, actual, early = 0 }) => early > 0 && `reg  ${range(early * actual.width)}past_${signal};`),
    extras.declarations,
    '',
    instanceOf(name, 'dut', ports),
    instanceOf(`${name}_ram`, 'ram', modelPorts(pins)),
    section('Monitor: +trace prints every failing comparison'),
    beginEnd(
      'always @(posedge clk)',
      'steps = steps + dut.accessing;',
      stages.map((at) => `step[${at}] = step[${at - 1}];`),
      'step[0] = steps;',
      'cycles = cycles + !done;',
      checks.map(watch),
      logs &&
        beginEnd(
          'if (log_valid !== 0)',
          logged.map((value) => hashStatement('log_hash', value)),
        ),
    ),
    section('Checks'),
    benchTasks(),
    task(
      'run_test',
      '@(negedge clk) start = 1;',
      `@(negedge clk) {start, cycles, steps, failed, hash${logs ? ', log_hash' : ''}} = 0;`,
      'while (done !== 1 && cycles < 2 * CYCLES + 10) @(negedge clk);',
      'repeat (2) @(negedge clk);',
    ),
    benchRun(
      'reset;',
      extras.setup,
      'run_test;',
      '$display("fail %b, fail_addr 0x%h", fail, fail_addr);',
      stopsAt === undefined
        ? 'check(done === 1 && cycles == CYCLES, "the test ends on time");'
        : `check(done === 1 && steps <= ${decimal(64, stopsAt + latency)}, "the test stops at the first failure");`,
      `check(fail === ${bit(failed > 0)} && fail_addr === ${address}, "the verdict is the simulator's");`,
      `check(failed == ${decimal(64, failed)} && hash === ${hexadecimal(61, hash)}, "the failing comparisons are the simulator's");`,
      logs && `check(log_hash === ${hexadecimal(61, log)}, "the log has the same failures");`,
      faults.length > 0 && passed && escapeNote(faults.length),
      extras.checks,
      faults.length + failed === 0 && [
        'run_test;',
        'check({done, fail} === 2\'b10 && cycles == CYCLES, "a second test passes too");',
      ],
    ),
  ];
}

export function testbenchFile(device: Device, name: string, body: Lines): EmittedFile {
  const heading = `// Testbench: ${commentText(titleOf(device))}. It prints PASS or FAIL last.`;
  return emittedFile(`${name}_tb.v`, source(heading, '', moduleOf(`${name}_tb`, [], body)));
}
