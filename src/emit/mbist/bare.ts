import { withCommas } from '../../base/text.js';
import { DelayLine } from '../../rtl/delay-line.js';
import { constant, Module } from '../../rtl/index.js';
import { checker } from './collar/checker.js';
import { stickyFailRegister } from './collar/comparator.js';
import { addFailurePins, failureLog, failureOf } from './collar/verdict.js';
import type { Algorithm } from './controller/algorithm.js';
import { stepCommands } from './controller/commands.js';
import { programPorts, programRegister, programWriter } from './controller/program-store.js';
import { controlPorts, ramPins } from './design/ports.js';
import type { Settings } from './design/settings.js';
import { describeTarget, type Target } from './design/target.js';

/** The smallest design: a sequencer and a checker in one module, straight on the pins of a plain RAM. */
export function bareModule(settings: Settings, algorithm: Algorithm, target: Target): Module {
  const { name, isTransparent, stops } = settings;
  const { memory, latency } = target;
  const { program, elementBits, sequence } = algorithm;
  const m = new Module(
    name,
    `Memory BIST controller: ${describeTarget(settings, target)}.`,
    `It takes ${withCommas(algorithm.cycles)} clocks. ${name}.md is its data sheet.`,
  );
  m.addClock(settings.reset, "Rising edge; also the memory's clock");
  const control = m.addPorts(controlPorts(memory.addressBits, isTransparent));
  const ram = m.addPorts(ramPins(memory, latency));
  const log = settings.logs ? addFailurePins(m, 'log_', target, elementBits, sequence.runs) : [];
  const loading = program && m.addPorts(programPorts(program.size));
  const store = program && programRegister(m, program.size, program.lines);

  const mismatch = m.signal('mismatch');
  const stop = stops ? mismatch : undefined;
  const { steps, commands } = stepCommands(m, settings, algorithm, { ...control, stop, store });
  if (store && loading)
    programWriter(m, store, loading.prog_we.and(steps.isIdle), loading.prog_addr, loading.prog_data);
  const reads = new DelayLine(m, latency);
  const actual = ram.mem_rdata;
  const { written, expected } = checker(m, settings, target, { commands, reads, actual, mismatch, drop: stop });
  m.assign(
    ram.mem_en.set(commands.access),
    ram.mem_we.set(commands.access.and(commands.write)),
    ram.mem_addr.set(commands.address),
    ram.mem_wdata.set(written),
  );

  m.section('Verdict');
  stickyFailRegister(m, control.fail, control.fail_addr, {
    clear: steps.launch,
    mismatch,
    address: isTransparent ? constant(memory.addressBits, 0) : reads.later(commands.address),
    restsAtZero: steps.restsAtZero && latency <= 1 && !isTransparent,
  });
  if (expected && log.length > 0)
    failureLog(m, log, failureOf(target, commands, reads, { valid: mismatch, expected, actual }));
  reads.close();
  return m;
}
