import { received } from '../../sequences/line-faults.js';
import type { InjectedFault } from '../array/injected.js';
import { wordOf } from '../plan/player.js';
import { elementsOf } from '../plan/program.js';
import type { TestPlan } from '../plan/test-plan.js';
import type { Failure } from './device.js';
import { lineCellsOf, NOWHERE } from './line-cells.js';

// Faulty address and data lines concern every word. But with the same data at all addresses a word holds one of a few
// values, so it takes a byte, and all that a march element does to it is one look-up. `FaultyMemory` is the reference.

const MAX_VALUES = 256;
const MAX_WORDS = 2 ** 30;

/** The rough cost of one operation, in seconds. */
export const LINE_ACCESS = 3e-9;

export function suitsFaultyLines(
  { memory, program, runs, checking }: TestPlan,
  faults: readonly InjectedFault[],
): boolean {
  const backgrounds = new Set(runs.map(({ background }) => background));
  return (
    faults.length > 0 &&
    faults.every(({ kind }) => kind === 'address-line' || kind === 'data-line') &&
    'elements' in program &&
    checking === undefined &&
    memory.words <= MAX_WORDS &&
    2 + 2 * program.patterns.length * backgrounds.size <= MAX_VALUES &&
    [...program.patterns, ...backgrounds].every(({ isUniform }) => isUniform)
  );
}

/** What an element does at a word that holds one value. */
interface Visit {
  readonly leaves: number;
  readonly wrongReads: readonly { readonly step: number; readonly expected: bigint; readonly actual: bigint }[];
}

export interface LineListener {
  /** Given the first `maxListed` failures. Returns true to stop. */
  onFailure(failure: Failure): boolean;
  readonly maxListed: number;
  tick?(cycle: number): void;
}

/** Runs a plan on a memory that starts at 0. Returns the last cycle, and how many failures were not listed. */
export function runFaultyLines(
  { memory, program, runs }: TestPlan,
  faults: readonly InjectedFault[],
  { onFailure, maxListed, tick }: LineListener,
): { cycles: number; unlisted: number } {
  const { words } = memory;
  const addressLines = faults.flatMap((each) => (each.kind === 'address-line' ? each.fault : []));
  const dataLines = faults.flatMap((each) => (each.kind === 'data-line' ? each.fault : []));
  const through = (word: bigint) => dataLines.reduce((each, fault) => received(fault, each), word);
  const values = [0n, 0n];
  const numberOf = (word: bigint) => (values.includes(word) ? values.indexOf(word) : values.push(word) - 1);
  const isCounting = runs.every(({ base, start }) => base.name === 'counter' && start === 0);
  const cells = lineCellsOf(words, addressLines, isCounting);
  let cycles = 0;
  let listed = 0;
  let failed = 0;
  let stoppedAt: number | undefined;

  for (const [index, run] of runs.entries()) {
    for (const [element, { order, steps }] of elementsOf(program).entries()) {
      if (steps.length === 0) continue;
      // The list of values grows meanwhile, and an element can meet its own at a word that has two addresses.
      const visits = Array.from(values.keys(), (start): Visit => {
        let held = start;
        const wrongReads = steps.flatMap(({ isWrite, data }, step) => {
          const expected = wordOf(program, run, memory, 0, data);
          if (isWrite && held !== NOWHERE) held = numberOf(through(expected));
          const actual = through(values[held]);
          return isWrite || actual === expected ? [] : { step, expected, actual };
        });
        return { leaves: held, wrongReads };
      });
      const isDown = order === 'down';
      const list = (turn: number, held: number): boolean => {
        const { wrongReads } = visits[held];
        for (let at = 0; at < wrongReads.length && stoppedAt === undefined; at++, listed++) {
          const { step, expected, actual } = wrongReads[at];
          const cycle = cycles + turn * steps.length + step + 1;
          const address = run.order.at(isDown ? words - 1 - turn : turn);
          if (onFailure({ cycle, element, run: index, address, expected, actual })) stoppedAt = cycle;
        }
        return listed < maxListed && stoppedAt === undefined;
      };
      failed += cells.apply({
        order: run.order,
        isDown,
        leaves: Uint8Array.from(visits, (visit) => visit.leaves),
        wrongCounts: Int32Array.from(visits, (visit) => visit.wrongReads.length),
        list: listed < maxListed ? list : undefined,
        tick: (turn) => tick?.(cycles + turn * steps.length),
      });
      if (stoppedAt !== undefined) return { cycles: stoppedAt, unlisted: 0 };
      cycles += words * steps.length;
    }
  }
  return { cycles, unlisted: failed - listed };
}
