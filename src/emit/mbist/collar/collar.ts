import { counted, withCommas } from '../../../base/text.js';
import { DelayLine } from '../../../rtl/delay-line.js';
import {
  bitsFor,
  branches,
  cleared,
  concat,
  constant,
  type Expression,
  input,
  Module,
  output,
  type Port,
  type Signal,
} from '../../../rtl/index.js';
import type { Algorithm } from '../controller/algorithm.js';
import { COMMANDS, type CommandName, type Commands, NO_COMMANDS } from '../controller/commands.js';
import { commandPort } from '../controller/controller.js';
import { mapDrive } from '../design/drive.js';
import type { Settings } from '../design/settings.js';
import { hasRepair, type Target } from '../design/target.js';
import { LineRegister } from '../repair/line-register.js';
import type { Repair } from '../repair/repair.js';
import { spareLineRepair } from '../repair/spare-lines.js';
import { spareWordBits, spareWordRepair } from '../repair/spare-words.js';
import { checker, ofPort } from './checker.js';
import { stickyFailRegister } from './comparator.js';
import { driveMacro } from './drive-macro.js';
import { PinSide } from './macro-pins.js';
import { multiplexed, ownership, PIN_NAMES, testDrives, wrapperDrives } from './multiplexer.js';
import { scanBypass } from './scan-bypass.js';
import { addFailurePins, failureOf } from './verdict.js';

/**
 * How the rest of the chip reaches the memory: not at all; through a wrapper's `en`, `we` and so on; or, in a design
 * that already has the macro, through a stand-in for each of its pins.
 */
export type FunctionalSide = 'none' | 'wrapper' | 'pins';

export interface CollarOptions {
  readonly side: FunctionalSide;
  /** The controller's outputs. */
  readonly commands: readonly Port[];
  /** Whether its controller serves other memories too. */
  readonly isShared: boolean;
  readonly keepsAddress?: boolean;
  /** Whether its repair register can be read and loaded. */
  readonly isLoadable?: boolean;
}

/** The width of a memory's repair register, or 0. */
export function repairBits(target: Target): number {
  if (!hasRepair(target)) return 0;
  return target.spareWords > 0 ? spareWordBits(target) : new LineRegister(target).width;
}

/** Whether the collar reports each failed read. */
export function reportsFailures({ logs, hasRegisters, isTransparent }: Settings): boolean {
  return (logs || hasRegisters) && !isTransparent;
}

/** All that stands between a controller and one memory: multiplexer, polarity, latency, comparator and repair. */
export function collarModule(
  name: string,
  settings: Settings,
  algorithm: Algorithm,
  target: Target,
  options: CollarOptions,
): Module {
  const { pipeline, stops, hasRegisters } = settings;
  const { memory, macro, latency, spareColumns } = target;
  const { bits, words, addressBits } = memory;
  const m = new Module(
    name,
    `BIST collar for ${withCommas(words)} words of ${counted(bits, 'bit')}. It knows the memory's pins, and no algorithm.`,
  );
  m.addClock(settings.reset, "Rising edge; also the memory's clock");
  const commands = commandInputs(m, target, options.commands);
  const repairs = hasRepair(target);
  const isLoadable = repairs && options.isLoadable;
  const pins = m.addPorts([
    output(
      'fail',
      repairs ? 'After the test: the memory is bad even with its spares' : 'Set by a wrong read, and held',
    ),
    options.keepsAddress && output('fail_addr', 'The first failing address of the last pass', addressBits),
    stops && output('halt', 'Ends the test'),
    repairs && output('wants_retest', 'A repair was found, and needs a second pass'),
    repairs && output('repaired', 'Spares are in use'),
    isLoadable && output('repair_out', 'The repair register', repairBits(target)),
    isLoadable && input('repair_load', 'Gives it repair_in'),
    isLoadable && input('repair_in', 'Its new value', repairBits(target)),
    settings.hasScanBypass && input('scan_mode', 'Read data comes from the bypass register'),
  ]);
  const failurePins = reportsFailures(settings)
    ? addFailurePins(m, 'failure_', target, algorithm.elementBits, algorithm.sequence.runs)
    : [];
  const wrapped = options.side === 'wrapper' ? wrapperDrives(m, target) : undefined;
  const user = options.side === 'pins' ? new PinSide(m, macro, 'user') : undefined;
  const macroSide = new PinSide(m, macro, 'memory');

  const actual = m.signal('actual', bits + spareColumns, { comment: 'The read data that is being checked.' });
  const mismatch = m.signal('mismatch');
  const reads = new DelayLine(m, latency + pipeline);
  const address = reads.later(commands.address);
  const { written, checking, expected } = checker(m, settings, target, {
    commands,
    reads,
    actual: actual.part(0, bits),
    mismatch,
    drop: stops || hasRegisters ? commands.launch : undefined,
    counts: target.spareRows > 0 ? address.below(words) : undefined,
  });

  m.section('Multiplexer');
  const owner = ownership(m, commands.mode, macro.quietClocks);
  const users = wrapped?.map(({ drive }) => drive) ?? (user && macro.ports.map((port) => user.drive(port)));
  const tests = testDrives(m, target, commands, written);
  const drives = tests.map((test, port) => multiplexed(m, port, owner, test, users?.[port]));
  const isChecked = checking.and(commands.learn, reads.later(commands.masked).not());
  const repair =
    repairs && expected
      ? (target.spareWords > 0 ? spareWordRepair : spareLineRepair)(m, target, {
          commands,
          drives,
          // A bad mask pin is no bad cell, so no spare is spent on it.
          read: { isChecked, mismatch, address: address.part(0, bitsFor(target.positions)), expected, actual },
          load: isLoadable ? { when: pins.repair_load, data: pins.repair_in } : undefined,
        })
      : undefined;

  m.section('Pins');
  const direct = repair || user ? undefined : { tests, users };
  const final = (repair?.drives ?? drives).map((drive, port) =>
    repair
      ? mapDrive(drive, (value, role) =>
          value === drives[port][role] ? value : m.wire(`steered_${PIN_NAMES[role]}${port || ''}`, value),
        )
      : drive,
  );
  driveMacro(m, target, { macroSide, user, owner, drives: final, direct });
  const outputs = macro.ports.map((port, index) => {
    if (!port.dataOut) return undefined;
    const observed = final.filter((_, at) => at === index || (port === target.readers[0] && !macro.ports[at].dataOut));
    const data = readData(m, target, index, m.wire(`raw_rdata${index || ''}`, macroSide.get(port.dataOut)), repair);
    const shown = pins.scan_mode ? scanBypass(m, `bypass${index || ''}`, pins.scan_mode, observed, data) : data;
    const whole = m.wire(`ram_rdata${index || ''}`, shown);
    m.assign(wrapped?.[index].rdata?.set(whole.part(0, bits)), user?.set(port.dataOut, whole));
    return whole.part(0, actual.width);
  });
  // The data of a read waits in the pipeline, and so does the number of its port.
  const returning = new DelayLine(m, pipeline, 'piped_');
  const tested = target.readers.map((port) => outputs[macro.ports.indexOf(port)] as Expression);
  const piped = tested.map((data, at) => returning.later(data, { name: `rdata${at || ''}` }));
  returning.close(`Read data takes ${counted(pipeline, 'clock')} to reach the comparator.`);
  m.assign(actual.set(ofPort(reads.later(commands.reader), piped)));

  m.section('Verdict');
  const passFail = repair ? m.register('pass_fail') : pins.fail;
  stickyFailRegister(m, passFail, pins.fail_addr, {
    clear: commands.launch.or(repair && commands.restart),
    mismatch,
    address: settings.isTransparent ? constant(addressBits, 0) : address.part(0, addressBits),
  });
  if (repair) {
    const isLost = options.isShared && beyondRepair(m, commands, passFail.and(repair.hasSolution.not()));
    m.assign(
      pins.fail.set(passFail.or(isLost)),
      pins.wants_retest.set(passFail.and(repair.hasSolution)),
      pins.repaired.set(repair.isRepaired),
      pins.repair_out?.set(repair.value),
    );
  }
  m.assign(pins.halt?.set(pipeline > 0 ? pins.fail : mismatch));
  if (expected) {
    const failure = failureOf(target, commands, reads, { valid: mismatch, expected, actual: actual.part(0, bits) });
    m.assign(...failurePins.map(([field, pin]) => pin.set(failure[field])));
  }
  reads.close();
  return m;
}

function commandInputs(m: Module, { positions }: Target, offered: readonly Port[]): Commands {
  const entries = (Object.keys(COMMANDS) as CommandName[]).flatMap((command) => {
    const port = offered.find(({ name }) => name === commandPort(command));
    const width = command === 'address' ? bitsFor(positions) : port?.width;
    return port ? [[command, m.addPort({ ...port, direction: 'input', width, isOptional: true })]] : [];
  });
  return { ...NO_COMMANDS, ...Object.fromEntries(entries) };
}

/** A port's read data after the repair, with the macro's spare columns above it, and after any added latency. */
function readData(
  m: Module,
  { memory, macro, latency }: Target,
  port: number,
  raw: Signal,
  repair?: Repair,
): Expression {
  const spares = raw.width > memory.bits && raw.part(memory.bits, raw.width - memory.bits);
  const repaired = repair ? concat(spares, repair.dataOut(port, raw)) : raw;
  const added = new DelayLine(m, latency - macro.latency, 'late_');
  const data = added.later(repaired, { name: `rdata${port || ''}` });
  added.close(`The macro's latency of ${macro.latency} is made up to ${latency}.`);
  return data;
}

/** Keeps a failure through a second pass that is made for the sake of other memories. */
function beyondRepair(m: Module, { launch, decide }: Commands, isLost: Expression): Signal {
  const register = m.register('beyond_repair');
  m.clocked(branches([launch, cleared(register)], [decide, register.set(isLost)]));
  return register;
}
