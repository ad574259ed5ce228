import type { Replay } from '../../../memory/devices/replay/replay.js';
import type { MarchStep } from '../../../memory/plan/march-schedule.js';
import {
  bitsFor,
  branches,
  cleared,
  concat,
  type Expression,
  input,
  output,
  type Port,
  type Signal,
  when,
} from '../../../rtl/index.js';
import { marchControls } from '../../mbist/controller/march-controls.js';
import { ramPins } from '../../mbist/design/ports.js';
import type { DeviceLogic, Hardware, Surroundings } from '../controller.js';
import type { DeviceDesign } from '../design.js';
import { driveRam, marchData } from '../plain-ram.js';
import { replayModel } from './model.js';
import { replayTestbench } from './testbench.js';

export const REPLAY_PATENT =
  'Replay is the subject of US 7,607,060, whose nominal term runs to 2027-09-29; whether it is in force is not established here.';

/** The width of `observe`, `fails` and `cycles`. */
function counterBits({ operations, observe = 1 }: Replay): number {
  return bitsFor(Math.max(operations, observe) + 2);
}

function replayPorts(width: number): Port[] {
  return [
    input('capture', 'With start: 0 for a locate pass, 1 for a capture pass'),
    input('observe_load', 'Sets observe, which is 1 after reset and steps on at each STOP of a locate pass'),
    input('observe_value', 'The failure to find, from 1', width),
    output('stop', 'STOP: high for the clock in which the pass is ended'),
    output('ready', 'The pass is over, and no fail flag is on its way'),
    output('found', 'With ready: STOP came'),
    output('fails', 'The failures that the last locate pass counted', width),
    output('cycles', 'After a locate pass that stopped: the failing operation, from 1', width),
    input('scan_enable', 'Shifts the three registers by one bit at the next edge'),
    output('scan_out', 'The address, the expected word and the actual word, each from its top bit'),
  ];
}

/** The two delay lines, each one bit wide, which also give `ready`. `checking` is high for each step, `latency` late. */
function delays(
  { m, steps, ports, mismatch }: Surroundings,
  lag: number,
  checking: Expression,
  capturing: Signal,
): Record<'anyFail' | 'counts', Expression> {
  if (lag === 0) {
    m.assign(ports.ready.set(ports.done));
    return { anyFail: mismatch, counts: checking };
  }
  const fails = m.register('fail_delay', lag);
  const starts = m.register('start_delay', lag, {
    comment: 'START as a level that is low in a pause, so that `cycles` counts operations.',
  });
  m.assign(ports.ready.set(ports.done.and(starts.any().not())));
  m.clocked(
    branches(
      [steps.launch.or(ports.stop), cleared(fails, starts)],
      [true, fails.set(fails.shiftedIn(mismatch)), starts.set(starts.shiftedIn(checking))],
    ),
  );
  return {
    anyFail: m.wire('any_fail', fails.bit(lag - 1)),
    counts: m.wire('counts', capturing.choose(checking, starts.bit(lag - 1))),
  };
}

/** The counters that find a failure in one pass and come back to it in the next. */
function passCounters(around: Surroundings, lag: number, checking: Expression): void {
  const { m, steps, ports } = around;
  const { capture, stop, found, fails, cycles } = ports;
  const capturing = m.register('capturing');
  const observe = m.register('observe', fails.width, { reset: 1 });
  const { anyFail, counts } = delays(around, lag, checking, capturing);
  m.assign(stop.set(capturing.choose(counts.and(cycles.equals(1)), anyFail.and(fails.plus(1).equals(observe)))));
  m.clocked(
    branches(
      [steps.launch, capturing.set(capture), cleared(found), when(capture.not(), cleared(fails, cycles))],
      [
        true,
        when(counts, cycles.set(capturing.choose(cycles.minus(1), cycles.plus(1)))),
        when(anyFail.and(capturing.not()), fails.set(fails.plus(1))),
        when(stop, found.set(1)),
      ],
    ),
  );
  m.clocked(
    branches(
      [ports.observe_load, observe.set(ports.observe_value)],
      [stop.and(capturing.not()), observe.set(observe.plus(1))],
    ),
  );
}

function replayLogic({ memory, schedule, lag }: Replay, around: Surroundings): DeviceLogic {
  const { m, steps, ports, reads, due } = around;
  const { written, expected } = marchData(around, memory, schedule);
  const reading = driveRam(around, written);
  const checking = due(steps.accessing);
  const read = { address: reads.later(steps.address), expected, actual: ports.mem_rdata };
  return {
    checks: [{ signal: 'rdata', when: reading, actual: read.actual, expected }],
    after() {
      m.section('Replay');
      passCounters(around, lag, checking);
      m.comment('Every read overwrites these. A capture pass stops with the failing one in them.');
      const held = Object.entries(read).map(([name, { width }]) => m.register(`held_${name}`, width));
      const chain = concat(...held);
      m.clocked(
        branches(
          [reading, chain.set(concat(...Object.values(read)))],
          [ports.scan_enable, chain.set(chain.shiftedLeft(1))],
        ),
      );
      m.assign(ports.scan_out.set(held[0].bit(held[0].width - 1)));
    },
  };
}

export function replayDesign(device: Replay): DeviceDesign {
  const { memory, schedule, latency, pauseCycles, lag } = device;
  const hardware: Hardware<MarchStep> = {
    schedule,
    latency,
    pauseCycles,
    stop: ({ ports }) => ports.stop,
    controls: marchControls(schedule.patterns.length),
    pins: ramPins(memory, latency),
    ports: replayPorts(counterBits(device)),
    build: (around) => replayLogic(device, around),
  };
  return {
    device,
    hardware,
    model: (name, faults) => replayModel(device, name, faults),
    testbench: (design) => replayTestbench(device, design),
    notes: [
      `The fail flag lags by ${lag}, so wait for \`ready\` and not for \`done\`.`,
      '',
      '1. Locate: load `observe` if it is not yet right, and pulse `start` with `capture` low. If `found` stays low, there is no such failure.',
      '2. Capture: read `cycles`, then pulse `start` with `capture` high.',
      `3. Unload ${memory.addressBits + 2 * memory.bits} bits from \`scan_out\`. If the two words are equal, the failure was not reproduced.`,
      '',
      REPLAY_PATENT,
    ],
  };
}
