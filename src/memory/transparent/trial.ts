// A transparent test is laid out with the contents as its background. Its checkers are all linear and pass any good
// memory, so a trial keeps only the wrong reads, and signature registers jump over the rest.

import { FaultyMemory } from '../array/faulty-memory.js';
import type { Memory } from '../array/geometry.js';
import type { InjectedFault } from '../array/injected.js';
import type { Checking } from '../plan/checking.js';
import { type Listener, type Playing, play } from '../plan/player.js';
import { elementsOf, type Program } from '../plan/program.js';
import type { Run } from '../plan/runs.js';

/** A transparent test laid out for a memory. */
export interface TransparentPlan {
  readonly memory: Memory;
  readonly program: Program;
  readonly checking: Checking;
}

/** A read that differs from what the starting contents promise. */
export interface WrongRead {
  readonly inPrediction: boolean;
  readonly cycle: number;
  readonly element: number;
  readonly address: number;
  /** Which of the element's reads at this address it is, of how many, and which of the whole pass. */
  readonly nth: number;
  readonly reads: number;
  readonly index: number;
  readonly expected: bigint;
  /** The wrong bits. */
  readonly error: bigint;
}

export interface Trial {
  readonly wrong: readonly WrongRead[];
  /** The reads in one pass, and the last cycle. */
  readonly reads: number;
  readonly cycle: number;
  /** What a word held at the start, as the faults left it. */
  readonly reference: (address: number) => bigint;
}

/** What a transparent test runs on. */
export interface TestedMemory {
  read(cycle: number, address: number): bigint;
  write(cycle: number, address: number, data: bigint): void;
  pause(): void;
}

interface Running extends Playing {
  readonly tick?: Listener['tick'];
  /** By address, the bits in which the memory starts unlike the run's background. */
  readonly altered?: ReadonlyMap<number, bigint>;
  /** Whether every read loads the word that the writes derive from. By default only an element's first read does. */
  readonly reloads?: boolean;
}

/** Runs a transparent test once on a RAM with these faults, which starts with the run's background. */
export function trial(
  plan: TransparentPlan,
  run: Run,
  faults: readonly InjectedFault[],
  playing: Playing,
  tick?: Listener['tick'],
): Trial {
  const faulty = new FaultyMemory(plan.memory, faults, !playing.watched, (address) => run.background.word(address));
  return runTransparent(plan, run, faulty, { ...playing, tick, altered: faulty.alteredAtPowerUp() });
}

/** What an element writes derives from what it read of the word, so an error in that read stays in the memory. */
export function runTransparent(
  { memory, program, checking }: TransparentPlan,
  run: Run,
  tested: TestedMemory,
  { watched, after = 0, isDown, tick, altered, reloads }: Running,
): Trial {
  const wrong: WrongRead[] = [];
  let cycle = after;
  let reads = 0;

  for (const pass of checking.prediction ? [checking.prediction, program] : [program]) {
    const inPrediction = pass !== program;
    reads = 0;
    let start = cycle;
    const layouts = elementsOf(pass).map(({ steps }) => {
      let count = 0;
      const nth = steps.map(({ isWrite }) => (isWrite ? -1 : count++));
      const layout = { start, firstRead: reads, nth, count };
      start += steps.length * run.order.size;
      reads += count * run.order.size;
      return layout;
    });
    // The prediction has no pauses, and each of its elements runs the way that its original does.
    const originals = [...elementsOf(program).keys()].filter(
      (at) => !inPrediction || elementsOf(program)[at].order !== 'pause',
    );
    let carried = 0n;
    const access: Listener['access'] = (now, at, address, isWrite, good) => {
      if (isWrite) {
        tested.write(now, address, good ^ carried);
        return false;
      }
      const { start, firstRead, nth, count } = layouts[at];
      const visit = Math.floor((now - start - 1) / nth.length);
      const position = (now - start - 1) % nth.length;
      const actual = tested.read(now, address);
      if (position === 0 || reloads) carried = actual ^ good;
      const expected = good ^ (altered?.get(address) ?? 0n);
      if (actual === expected) return false;
      const index = firstRead + visit * count + nth[position];
      wrong.push({
        inPrediction,
        cycle: now,
        element: originals[at],
        address,
        nth: nth[position],
        reads: count,
        index,
        expected,
        error: actual ^ expected,
      });
      return false;
    };
    const listener = { access, pause: () => tested.pause(), tick };
    cycle = play(pass, run, memory, listener, { watched, after: cycle, isDown: (at) => !!isDown?.(originals[at]) });
  }
  return { wrong, reads, cycle, reference: (address) => run.background.word(address) ^ (altered?.get(address) ?? 0n) };
}
