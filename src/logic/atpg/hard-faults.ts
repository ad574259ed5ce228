import { settleInputsOfConstants } from './constant-outputs.js';
import type { AtpgContext } from './context.js';
import { simulateExhaustively } from './exhaustive.js';
import { type Answer, Prover } from './prover.js';
import type { SatSolver } from './sat.js';
import type { Verdicts } from './verdicts.js';

/** For each conflict allowed: the patterns times cells of an exhaustive simulation after the prover. */
const LATE_SIMULATION = 6e7;
/** The solver gets this many times the conflicts of the prover, and no more faults once so many in a row were too hard. */
const SOLVER_FACTOR = 50;
const MIN_SOLVER_CONFLICTS = 100_000;
const MAX_SOLVER_FAILURES = 3;

/** Settles what the search has left, by ever costlier means. Returns how many formulas went to the solver. */
export async function settleHardFaults(
  context: AtpgContext,
  verdicts: Verdicts,
  conflicts: number,
  solver: SatSolver | undefined,
): Promise<number> {
  const { reached, cells } = context.circuit;
  const prover = new Prover(context, conflicts);
  const limit = Math.max(SOLVER_FACTOR * conflicts, MIN_SOLVER_CONFLICTS);
  let calls = 0;
  let failures = 0;

  const solve = async (fault: number): Promise<Answer> => {
    const problem = failures < MAX_SOLVER_FAILURES ? await prover.formula(fault) : undefined;
    if (!problem || !solver) return 'unknown';
    calls++;
    const model = await context.untilStopped((signal) => solver.solve(problem.formula, signal, limit));
    failures = model === 'unknown' ? failures + 1 : 0;
    if (model === undefined || model === 'unknown') return 'unknown';
    if (model === 'unsatisfiable') return 'redundant';
    return Uint8Array.from(problem.inputs, (variable) => (variable > 0 && model[variable] ? 1 : 0));
  };
  const settle = async (open: () => Int32Array) => {
    if (conflicts > 0) {
      await settleEach(context, verdicts, open(), (fault) => prover.prove(fault));
      await simulateExhaustively(context, verdicts, open(), LATE_SIMULATION * conflicts);
    }
    if (solver) await settleEach(context, verdicts, open(), solve);
  };

  // Faults on inputs have the largest cones, and may follow from the others.
  await settle(() => verdicts.open().filter((fault) => reached[fault] > cells.inputs));
  settleInputsOfConstants(context.circuit, verdicts);
  await settle(() => verdicts.open().filter((fault) => reached[fault] <= cells.inputs));
  return calls;
}

async function settleEach(
  context: AtpgContext,
  verdicts: Verdicts,
  faults: Int32Array,
  settle: (fault: number) => Promise<Answer>,
): Promise<void> {
  for (const [at, fault] of faults.entries()) {
    if (!verdicts.isOpen(fault)) continue;
    if (await context.mustStop('solve', at / faults.length)) return;
    const answer = await settle(fault);
    if (answer === 'redundant') verdicts.isRedundant[fault] = 1;
    else if (answer !== 'unknown') verdicts.confirm(fault, answer);
  }
}
