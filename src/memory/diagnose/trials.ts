import { subsets } from '../../base/lists.js';
import { type LineFault, received } from '../../sequences/line-faults.js';
import { FaultyMemory } from '../array/faulty-memory.js';
import type { InjectedFault } from '../array/injected.js';
import { type Listener, play } from '../plan/player.js';
import { elementsOf } from '../plan/program.js';
import type { TestPlan } from '../plan/test-plan.js';
import { type CellSet, type Entry, type Evidence, type Fit, isSame } from './evidence.js';

/** What a simulation assumed, where the test leaves it open. */
export interface Scenario {
  /** What the fault's cells hold at power-up: bit i for its cell i. */
  readonly powerUp: number;
  /** The `any` elements that run downward. */
  readonly down: readonly number[];
}

/** Plays the accesses to some words, for one choice of directions. It returns early if the listener asks. */
export type AccessTrace = (down: readonly number[], listener: TraceListener) => void;

/** The cells that a fault must explain, and one of their failures: a trial that has not failed by then can stop. */
interface Target {
  readonly cells: CellSet;
  readonly first: Entry | undefined;
}

interface TraceListener {
  access(run: number, ...access: Parameters<Listener['access']>): boolean;
  pause(): void;
}

type Simulated = Pick<FaultyMemory, 'write' | 'pause'> & {
  read(cycle: number, address: number, expected: bigint): bigint;
};

/** Good cells behind faulty data lines need not be held: a read gives the expected word, spoilt on its way in and out. */
function behindDataLines(fault: LineFault): Simulated {
  let last = { expected: 0n, actual: received(fault, received(fault, 0n)) };
  return {
    write() {},
    pause() {},
    read(_cycle, _address, expected) {
      if (expected !== last.expected) last = { expected, actual: received(fault, received(fault, expected)) };
      return last.actual;
    },
  };
}

/** With more `any` elements than this, only all up, all down and each one down alone are tried. */
const MAX_COMBINED = 4;

/** Simulates candidate faults on a few words, and holds the results against the log. */
export class Trials {
  readonly plan: TestPlan;
  readonly evidence: Evidence;
  /** The choices of direction, with all upward first. */
  readonly directions: readonly (readonly number[])[];
  /** The accesses simulated so far, plus a share for setting up each trial. */
  work = 0;

  constructor(plan: TestPlan, evidence: Evidence) {
    this.plan = plan;
    this.evidence = evidence;
    const elements = elementsOf(plan.program);
    const free = [...elements.keys()].filter((at) => elements[at].order === 'any');
    this.directions = free.length > MAX_COMBINED ? [[], free, ...free.map((element) => [element])] : subsets(free);
  }

  trace(watched: ReadonlySet<number> | undefined): AccessTrace {
    const { memory, program, runs } = this.plan;
    return (down, listener) => {
      let after = 0;
      let isStopped = false;
      for (let run = 0; run < runs.length && !isStopped; run++) {
        const access: Listener['access'] = (cycle, element, address, isWrite, data) => {
          isStopped = listener.access(run, cycle, element, address, isWrite, data);
          return isStopped;
        };
        const playing = { watched, after, isDown: (element: number) => down.includes(element) };
        after = play(program, runs[run], memory, { access, pause: listener.pause }, playing);
      }
    };
  }

  /** The same, for a few words that many faults are tried on: it plays the test once and keeps the accesses. */
  recorded(watched: ReadonlySet<number>): AccessTrace {
    const tapes = new Map<readonly number[], (Parameters<TraceListener['access']> | undefined)[]>();
    return (down, listener) => {
      const tape = tapes.get(down) ?? [];
      if (!tapes.has(down)) {
        tapes.set(down, tape);
        this.trace(watched)(down, { access: (...access) => tape.push(access) < 0, pause: () => tape.push(undefined) });
      }
      for (const access of tape) {
        if (!access) listener.pause();
        else if (listener.access(access[0], access[1], access[2], access[3], access[4], access[5])) return;
      }
    };
  }

  /** The first scenario that fits exactly, or else the first that fits as a prefix. */
  best(
    injected: InjectedFault,
    trace: AccessTrace,
    target?: Target,
    directions = this.directions,
  ): (Fit & Scenario) | undefined {
    const powerUps = injected.kind === 'cells' ? 2 ** injected.cells.length : 1;
    let prefix: (Fit & Scenario) | undefined;
    for (const down of directions) {
      for (let powerUp = 0; powerUp < powerUps; powerUp++) {
        const fit = this.run(injected, trace, { powerUp, down }, target?.first);
        if (!fit || (target && !isSame(fit.cells, target.cells))) continue;
        if (!fit.isPrefix) return { ...fit, powerUp, down };
        prefix ??= { ...fit, powerUp, down };
        // A line, row or column has as many failures in one direction as in another.
        if (injected.kind !== 'cells' && fit.cells.size > 1000) return prefix;
      }
    }
    return prefix;
  }

  private run(
    injected: InjectedFault,
    trace: AccessTrace,
    { powerUp, down }: Scenario,
    first?: Entry,
  ): Fit | undefined {
    const { memory } = this.plan;
    const initial = (address: number) => {
      let word = 0n;
      if (powerUp === 0 || injected.kind !== 'cells') return word;
      for (const [at, cell] of injected.cells.entries()) {
        if (cell.address === address && (powerUp >> at) & 1)
          word |= injected.fault.kind === 'decoder' ? memory.ones : 1n << BigInt(cell.bit);
      }
      return word;
    };
    const faulty: Simulated =
      injected.kind === 'data-line'
        ? behindDataLines(injected.fault)
        : new FaultyMemory(memory, [injected], false, initial);
    const { cycle: dueCycle = Infinity, run: dueRun = Infinity } = first ?? {};
    let hasFailed = false;
    this.work += 20;
    return this.evidence.fit((onFailure) =>
      trace(down, {
        access: (run, cycle, element, address, isWrite, expected) => {
          this.work++;
          if (!hasFailed && (cycle > dueCycle || run > dueRun)) return true;
          if (isWrite) {
            faulty.write(cycle, address, expected);
            return false;
          }
          const actual = faulty.read(cycle, address, expected);
          hasFailed ||= actual !== expected;
          return actual !== expected && onFailure({ cycle, element, run, address, expected, actual });
        },
        pause: () => faulty.pause(),
      }),
    );
  }
}
