import { counted, hexText, withCommas } from '../base/text.js';
import { REPLAY_PATENT, replayDesign } from '../emit/devices/replay/design.js';
import { type MemorySpec, memoryOf } from '../memory/array/geometry.js';
import {
  REPLAY_RANGES,
  type Replay,
  type ReplayFindings,
  type ReplayOptions,
  replay,
} from '../memory/devices/replay/replay.js';
import { type Section, tableIfAny } from '../report/render/document.js';
import { type DeviceKind, MARCH_HELP, PAUSE_CYCLES, pauseCyclesFor, RESET, RUN_OPTIONS } from './kind.js';

const MAX_LISTED = 100;

function ordinal(count: number): string {
  const suffix = Math.floor(count / 10) % 10 === 1 ? undefined : ['th', 'st', 'nd', 'rd'][count % 10];
  return withCommas(count) + (suffix ?? 'th');
}

function findings({ lag, passes, observations }: ReplayFindings): Section[] {
  const rows = observations.flatMap(({ observe, stopCycle, counter, registers, outcome }) =>
    stopCycle === null || counter === null || !registers
      ? []
      : [[observe, stopCycle, counter, hexText(registers.address), outcome]],
  );
  const last = observations[observations.length - 1];
  const lost = observations.filter(({ outcome }) => outcome === 'not reproduced').length;
  const lines = [
    `${counted(passes, 'pass', 'passes')}, with a lag of ${counted(lag, 'clock')}.`,
    last.stopCycle === null &&
      `There is no ${ordinal(last.observe)} failure: that pass counted ${withCommas(last.fails)}.`,
    lost > 0 &&
      `${counted(lost, 'failure')} not reproduced. The passes differ, so others may be missed or found under another number.`,
  ];
  return [
    ...tableIfAny(['Observe', 'STOP cycle', 'Counter', 'Address', 'Outcome'], rows.slice(0, MAX_LISTED)),
    { lines: lines.filter((line) => line !== false) },
  ];
}

export const kind: DeviceKind<ReplayOptions & { readonly memory: MemorySpec | string }, Replay> = {
  testHelp: MARCH_HELP,
  hasLayout: true,
  options: {
    lag: {
      value: 'clocks',
      help: "the clocks from a read's data to its fail flag (default: 3)",
      range: REPLAY_RANGES.lag,
    },
    latency: {
      value: 'clocks',
      help: 'the read latency: the clocks from an address to its data (default: 1)',
      range: REPLAY_RANGES.latency,
    },
    pauseCycles: { ...PAUSE_CYCLES, range: REPLAY_RANGES.pauseCycles, jobs: undefined },
    observe: {
      value: 'n',
      help: 'find only the n-th failure (default: all)',
      range: REPLAY_RANGES.observe,
      jobs: ['simulate', 'verilog'],
      inCampaign: 1,
    },
    captured: { help: 'count a fault only if its first failure is reproduced', jobs: ['campaign'] },
    ...RUN_OPTIONS,
    reset: RESET,
  },
  note: REPLAY_PATENT,
  build(test, options, tests) {
    const device = replay(tests.march(test), memoryOf(options.memory), options);
    pauseCyclesFor(device.schedule, options);
    return device;
  },
  findings,
  design: (device) => replayDesign(device),
  examples: {
    simulate: [{ test: 'March C-', memory: '16x8', lag: 3, inject: 'examples/devices/replay.faults' }],
    campaign: [{ test: 'March C-', memory: '16x2', faults: 'SAF,TF,CFid', captured: true }],
    verilog: [{ test: 'March C-', memory: '1Kx32', lag: 3, latency: 2 }],
  },
};
