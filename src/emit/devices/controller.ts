import { withCommas } from '../../base/text.js';
import type { DeviceRuns } from '../../memory/plan/device-runs.js';
import type { Schedule, Step } from '../../memory/plan/schedule.js';
import { DelayLine } from '../../rtl/delay-line.js';
import { anyOf, bitsFor, type Expression, Module, type Port, type ResetStyle, type Signal } from '../../rtl/index.js';
import { commentText } from '../files.js';
import type { AccessOptions } from '../mbist/access/port.js';
import { type Comparison, compare, stickyFailRegister } from '../mbist/collar/comparator.js';
import { type Control, type Sequence, sequenceCycles } from '../mbist/controller/sequence.js';
import { type Sequencer, sequencer } from '../mbist/controller/sequencer.js';
import { controlPorts } from '../mbist/design/ports.js';
import { DEFAULT_PAUSE_CYCLES, hardwareOrder } from '../mbist/design/settings.js';

/** A comparison in the clock in which a step's data arrives. */
export interface Check extends Comparison {
  /** The output's name in the model's failures. */
  readonly signal: string;
  /** It is made this many clocks before the others, and its result waits for theirs. */
  readonly early?: number;
}

/** What a device's logic is built from. */
export interface Surroundings {
  readonly m: Module;
  readonly steps: Sequencer;
  /** Every port of the controller, by name. */
  readonly ports: Readonly<Record<string, Signal>>;
  /** Gives a signal in the clock of its step's checks. */
  readonly reads: DelayLine;
  /** High while any check fails. */
  readonly mismatch: Signal;
  /** Like `reads`, for a flag that says that a check is due. A stop drops the flags that are on their way. */
  due(flag: Expression, clocks?: number): Expression;
}

export interface DeviceLogic {
  /** In the order of the model's outputs. */
  readonly checks: readonly Check[];
  /** Adds logic that needs to know which checks fail. It can no longer delay a signal. */
  after?(wrong: Readonly<Record<string, Expression>>): void;
}

/** A generator of addresses, and a program that can run in place of the schedule, which must then start upward. */
export interface Sequencing extends Pick<Sequence<Step>, 'addresses' | 'program'> {
  /** Adds logic that needs the sequencer. */
  after?(steps: Sequencer): void;
}

/** What sets one device's controller apart. The sequencer, the delay line and the comparators are the same for all. */
export interface Hardware<Each extends Step = Step> {
  readonly schedule: Schedule<Each> & Partial<DeviceRuns>;
  readonly controls: readonly Control<Each>[];
  /** Clocks from a step to its checks. */
  readonly latency: number;
  readonly pauseCycles?: number;
  /** The width of the address, where the schedule's positions do not give it. */
  readonly addressBits?: number;
  /** Whether signatures give the verdict, once the test has ended. */
  readonly isSigned?: boolean;
  /** Adds what the sequencer needs beyond the schedule. */
  sequencing?(m: Module, ports: Surroundings['ports']): Sequencing;
  /** What ends the test at once. */
  stop?(signals: Pick<Surroundings, 'ports' | 'mismatch'>): Expression;
  /** The pins of the device, as the controller sees them. The model's module has the same, facing the other way. */
  readonly pins: readonly Port[];
  /** Ports for the rest of the chip. */
  readonly ports?: readonly Port[];
  /** Drives the pins, and says what is checked. */
  build(surroundings: Surroundings): DeviceLogic;
}

export interface DeviceController {
  readonly module: Module;
  readonly checks: readonly Check[];
  readonly steps: Sequencer;
}

export interface ControllerOptions extends AccessOptions {
  /** The default is `async`. */
  readonly reset?: ResetStyle;
  /** `continue` (the default) runs on and keeps the first failure; `stop` ends there; `log` puts out every one. */
  readonly failureMode?: 'continue' | 'stop' | 'log';
}

export function pauseCyclesOf({ pauseCycles = DEFAULT_PAUSE_CYCLES }: Hardware): number {
  return pauseCycles;
}

export function addressBitsOf({ addressBits, schedule }: Hardware): number {
  return addressBits ?? bitsFor(schedule.positions);
}

function sequenceOf<Each extends Step>(hardware: Hardware<Each>): Sequence<Each> {
  const { schedule, controls, latency } = hardware;
  const { positions, runs, elements, order } = schedule;
  return {
    positions,
    order: hardwareOrder(order && [order.name]),
    runs,
    elements,
    controls,
    pauseCycles: pauseCyclesOf(hardware),
    drain: Math.max(latency, 1),
  };
}

/** Clocks from the edge that takes `start` to the one that raises `done`, unless the test stops early. */
export function hardwareCycles(hardware: Hardware): number {
  return sequenceCycles(sequenceOf(hardware));
}

/** A signal for each check, which is high if it fails. All come in the same clock. */
function comparators(m: Module, checks: readonly Check[], drop?: Expression): Record<string, Expression> {
  const found = checks.map(({ signal, early }) => m.signal(`wrong_${signal}${early ? '_early' : ''}`));
  compare(
    m,
    checks.map((check, at) => [found[at], check]),
  );
  const entries = checks.map(({ signal, early = 0 }, at) => {
    const line = new DelayLine(m, early, 'wrong_');
    const wrong = line.later(found[at], { name: signal, drop });
    line.close('This result waits for those of slower memories, so that failures stay in the order of their steps.');
    return [signal, wrong];
  });
  return Object.fromEntries(entries);
}

/** A device's controller, as one module. `sheet` is the stem of its data sheet's name. */
export function deviceController<Each extends Step>(
  name: string,
  title: string,
  hardware: Hardware<Each>,
  { sheet = name, reset }: ControllerOptions & { readonly sheet?: string } = {},
): DeviceController {
  const m = new Module(
    name,
    `BIST controller: ${commentText(title)}.`,
    `It takes ${withCommas(hardwareCycles(hardware))} clocks. ${sheet}.md is its data sheet.`,
  );
  m.addClock(reset, "Rising edge; also the memory's clock");
  const control = m.addPorts(controlPorts(addressBitsOf(hardware), hardware.isSigned, 'With fail: the last word'));
  const ports = { ...control, ...m.addPorts([...hardware.pins, ...(hardware.ports ?? [])]) };
  const mismatch = m.signal('mismatch');
  const stop = hardware.stop?.({ ports, mismatch });
  const own = hardware.sequencing?.(m, ports);
  const sequence = { ...sequenceOf(hardware), addresses: own?.addresses, program: own?.program };
  const steps = sequencer(m, { ...sequence, epilogue: own?.program && sequence.elements }, { ...control, stop });
  own?.after?.(steps);

  m.section('Data');
  const reads = new DelayLine(m, hardware.latency);
  const due = (flag: Expression, clocks?: number) => reads.later(flag, { clocks, drop: stop });
  const { checks, after } = hardware.build({ m, steps, ports, reads, mismatch, due });
  const address = reads.later(steps.address);
  reads.close();

  m.section('Comparators');
  const wrong = comparators(m, checks, stop);
  m.assign(mismatch.set(anyOf(...Object.values(wrong))));
  stickyFailRegister(m, control.fail, control.fail_addr, {
    clear: steps.launch,
    mismatch,
    address,
  });
  after?.(wrong);
  return { module: m, checks, steps };
}
