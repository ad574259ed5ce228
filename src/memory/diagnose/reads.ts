import { grouped } from '../../base/lists.js';
import { hexText } from '../../base/text.js';
import { play, wordOf } from '../plan/player.js';
import type { TestPlan } from '../plan/test-plan.js';
import { canBe } from './evidence.js';
import type { LoggedFailure } from './fail-log.js';

/** The reads of a march that a line of the log can stand for, each named without regard to its address. */
export function readsLike({ memory, program, runs }: TestPlan, logged: LoggedFailure): string[] {
  if (!('elements' in program)) return [];
  const { address, cycle: stamp } = logged;
  const only = stamp === undefined ? logged.run : Math.floor((stamp - 1) / program.operations);
  const reads: string[] = [];
  for (let run = only ?? 0; runs[run] && run <= (only ?? runs.length); run++) {
    const step = runs[run].order.stepOf(address);
    let before = run * program.operations;
    for (const [element, { order, steps }] of program.elements.entries()) {
      for (let at = 0; at < steps.length && (logged.element ?? element) === element; at++) {
        if (steps[at].isWrite) continue;
        const expected = wordOf(program, runs[run], memory, address, steps[at].data);
        for (const direction of order === 'any' ? ['up', 'down'] : [order]) {
          const cycle = before + (direction === 'up' ? step : memory.words - 1 - step) * steps.length + at + 1;
          if (canBe(logged, { cycle, element, run, address, expected }))
            reads.push(`${run}.${element}.${at}${direction}`);
        }
      }
      before += memory.words * steps.length;
    }
  }
  return reads;
}

/** How often one run of the test can give this very line. Of a test that is no march, only a cycle tells. */
export function readCount(plan: TestPlan, logged: LoggedFailure): number {
  if (logged.cycle !== undefined) return 1;
  if ('walk' in plan.program) return Number.POSITIVE_INFINITY;
  return new Set(readsLike(plan, logged).map((read) => read.replace(/up|down/, ''))).size;
}

/** The failures that are no read of a test that is no march. */
function notWalked({ memory, program, runs }: TestPlan, failures: readonly LoggedFailure[]): Set<LoggedFailure> {
  const keyOf = (address: number, expected: bigint, cycle?: number) => `${address} ${expected} ${cycle}`;
  const waiting = grouped(failures, ({ address, expected, cycle }) => keyOf(address, expected, cycle));
  const watched = new Set(failures.map(({ address }) => address));
  let after = 0;
  for (const run of runs.keys()) {
    const access = (cycle: number, element: number, address: number, isWrite: boolean, expected: bigint) => {
      for (const key of isWrite ? [] : [keyOf(address, expected), keyOf(address, expected, cycle)]) {
        const left = waiting.get(key)?.filter((each) => !canBe(each, { cycle, element, run, address, expected }));
        if (left) waiting.set(key, left);
      }
      return false;
    };
    after = play(program, runs[run], memory, { access, pause() {} }, { watched, after });
  }
  return new Set([...waiting.values()].flat());
}

/** The lines that cannot come from this test on this memory, each with the reason. */
export function impossibleLines(plan: TestPlan, failures: readonly LoggedFailure[]): Map<LoggedFailure, string> {
  const { memory, program } = plan;
  const foreign = 'walk' in program ? notWalked(plan, failures) : undefined;
  const reasonFor = (failure: LoggedFailure) => {
    const { address, expected, actual } = failure;
    if (!Number.isInteger(address) || address < 0 || address >= memory.words || (expected | actual) & ~memory.ones)
      return `its address or data does not fit ${memory.name}`;
    if (expected === actual) return 'the expected and actual words are equal, so this is no failure';
    if (foreign ? !foreign.has(failure) : readsLike(plan, failure).length > 0) return undefined;
    const when = (['run', 'element', 'cycle'] as const).filter((field) => failure[field] !== undefined);
    const place = when.map((field) => ` in ${field} ${failure[field]}`).join(',');
    return `the test never expects ${memory.hex(expected)} from word ${hexText(address)}${place}`;
  };
  const reasons = new Map<LoggedFailure, string>();
  for (const [index, failure] of failures.entries()) {
    const reason = reasonFor(failure);
    if (reason) reasons.set(failure, `${failure.line ? `line ${failure.line}` : `failure ${index + 1}`}: ${reason}`);
  }
  return reasons;
}
