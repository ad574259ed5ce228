import { checkWhole } from '../../../base/whole.js';
import { FaultyMemory } from '../../array/faulty-memory.js';
import type { Memory } from '../../array/geometry.js';
import type { InjectedFault } from '../../array/injected.js';
import { type MarchTest, readsNothing } from '../../march/test.js';
import { summariseArrayTest } from '../../plan/array-test.js';
import { type DeviceRunOptions, type DeviceRuns, deviceRuns } from '../../plan/device-runs.js';
import { type MarchSchedule, marchSchedule } from '../../plan/march-schedule.js';
import { concernedWords } from '../../plan/player.js';
import { stepCount } from '../../plan/schedule.js';
import { type Device, type DeviceSpecificFault, faultsOfPart, isStuckOpen } from '../../simulate/device.js';
import { ReplayPasses, type ReplayTiming } from './passes.js';

export interface ReplayOptions extends Partial<ReplayTiming>, DeviceRunOptions {
  /** Which failure to find, from 1. Left out, it steps through them all. */
  readonly observe?: number;
  /** Fails a RAM only if a capture pass reproduces a failure. Otherwise the flag's rising is enough. */
  readonly captured?: boolean;
}

/** The search for one failure. `stopCycle` and `counter` are as the locate pass left them, if STOP came. */
export interface Observation {
  readonly observe: number;
  readonly outcome: 'captured' | 'not reproduced' | 'no such failure';
  readonly fails: number;
  readonly stopCycle: number | null;
  readonly counter: number | null;
  /** What the capture pass left, with the words in hexadecimal. */
  readonly registers: { readonly address: number; readonly expected: string; readonly actual: string } | null;
}

export interface ReplayFindings {
  readonly lag: number;
  readonly passes: number;
  readonly observations: readonly Observation[];
}

/** A plain RAM whose fail flag lags, with the logic that finds a failure by running the test twice. */
export interface Replay extends Device<DeviceSpecificFault, ReplayFindings>, ReplayTiming {
  readonly memory: Memory;
  readonly schedule: MarchSchedule & DeviceRuns;
  readonly observe?: number;
}

export const REPLAY_RANGES = {
  lag: [0, 64],
  latency: [0, 64],
  pauseCycles: [1, 2 ** 36],
  observe: [1, 2 ** 48],
} as const;

/** Its failures are those that a capture pass reproduces. */
export function replay(test: MarchTest, memory: Memory, options: ReplayOptions = {}): Replay {
  const { lag = 3, latency = 1, pauseCycles = 1000, observe, captured = false } = options;
  const timing = { lag, latency, pauseCycles };
  for (const [name, [least, most]] of Object.entries(REPLAY_RANGES)) {
    const value = options[name as keyof typeof REPLAY_RANGES] ?? least;
    checkWhole(name, value, least, most);
  }
  const schedule = { ...marchSchedule(test, memory), ...deviceRuns(memory, options) };
  const readsPerWord = schedule.elements.flatMap(({ steps }) => steps).filter(({ isWrite }) => !isWrite).length;
  // A stuck-open cell repeats the read before it, and a pass can stop after a read of any word.
  const watchedFor = (faults: readonly InjectedFault[]) =>
    faults.some(isStuckOpen) ? undefined : concernedWords(faults, memory);
  return {
    ...timing,
    memory,
    schedule,
    observe,
    kind: 'replay',
    test: summariseArrayTest(test),
    readsNothing: readsNothing(test),
    title: `a ${memory.name} RAM with replay`,
    parts: [{ name: 'ram', memory }],
    outputs: { rdata: memory.bits },
    operations: stepCount(schedule),
    stepsFor(faults) {
      const { array } = faultsOfPart(faults);
      const maxFailures = (concernedWords(array, memory)?.size ?? memory.words) * readsPerWord * schedule.runs;
      // On average, the two passes for a failure each stop half way.
      return (observe ? 2 : maxFailures + 1) * (watchedFor(array)?.size ?? memory.words) * test.length * schedule.runs;
    },
    run(faults, { onFailure, initial }) {
      const { array } = faultsOfPart(faults);
      const watched = watchedFor(array);
      const ram = new FaultyMemory(memory, array, !watched, (address) => initial?.(0, address) ?? 0n);
      const logic = new ReplayPasses(schedule, timing, ram, watched);
      const observations: Observation[] = [];
      for (let target = observe ?? 1; ; target++) {
        const stopCycle = logic.locate(target);
        const { fails, cycles: counter } = logic;
        if (stopCycle === undefined) {
          observations.push({
            observe: target,
            outcome: 'no such failure',
            fails,
            stopCycle: null,
            counter: null,
            registers: null,
          });
          break;
        }
        const read = logic.capture();
        const outcome = read.actual === read.expected ? 'not reproduced' : 'captured';
        const registers = {
          address: read.address,
          expected: memory.hex(read.expected),
          actual: memory.hex(read.actual),
        };
        observations.push({ observe: target, outcome, fails, stopCycle, counter, registers });
        if ((outcome === 'captured' && onFailure(read)) || observe) break;
      }
      const passes = observations.reduce((sum, { stopCycle }) => sum + (stopCycle === null ? 1 : 2), 0);
      return { lag, passes, observations };
    },
    hasFailed: ({ observations }) => !captured && observations.some(({ fails }) => fails > 0),
  };
}
