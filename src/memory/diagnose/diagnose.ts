import { InputError } from '../../base/errors.js';
import { option } from '../../base/options.js';
import { counted } from '../../base/text.js';
import { bitsIn } from '../../sequences/masks.js';
import { checkEffort, SKIPPED_ACCESS } from '../array/effort.js';
import type { Memory, MemorySpec } from '../array/geometry.js';
import { type ArrayTest, type ArrayTestSummary, summariseArrayTest } from '../plan/array-test.js';
import { type RunOptions, type RunSummary, summariseRun } from '../plan/runs.js';
import { planOf } from '../plan/test-plan.js';
import { Addressing } from './addressing.js';
import { type SearchOptions, searchCauses } from './cause-finder.js';
import { type CauseMap, causeMap } from './cause-map.js';
import type { Cause, PlacedCause } from './causes.js';
import type { LoggedFailure } from './fail-log.js';
import { impossibleLines } from './reads.js';
import { type Repair, repair, type Spares } from './repair.js';
import { simulatedCause } from './simulated-causes.js';

export interface DiagnoseOptions extends RunOptions, SearchOptions {
  /** Also find a repair with these spares. */
  readonly spares?: Spares;
}

export interface Diagnosis {
  readonly test: ArrayTestSummary;
  readonly runs: readonly RunSummary[];
  /** How many failures the log has. */
  readonly failures: number;
  /** Independent of each other; those that explain the most cells come first. */
  readonly causes: readonly Cause[];
  /** The failures with a wrong bit that no cause explains, and those that cannot come from this test. */
  readonly unexplained: readonly LoggedFailure[];
  /** They include the reasons why the repair may not be enough. */
  readonly warnings: readonly string[];
  readonly repair?: Repair;
  readonly map?: CauseMap;
}

const MAX_WARNINGS = 5;
/** About how often a test that is no march is played from start to end. */
const WALKS = 3000;

export const UNEXAMINED = `too many cells fail, or in too many ways, so some were not examined; ${option('force')} examines all`;

/** The error for a log of which no line can come from the given test. */
export class ForeignLogError extends InputError {}

/** Finds the faults that, when simulated, give the failures in a log. */
export function diagnose(
  failures: readonly LoggedFailure[],
  test: ArrayTest,
  memory: MemorySpec | string,
  options: DiagnoseOptions = {},
): Diagnosis {
  return diagnoseWords(failures, test, memory, options, new Addressing());
}

/** The same, where the causes are to be told in other addresses than the words' numbers. */
export function diagnoseWords(
  failures: readonly LoggedFailure[],
  test: ArrayTest,
  spec: MemorySpec | string,
  options: DiagnoseOptions,
  addressing: Addressing,
): Diagnosis {
  const plan = planOf(test, spec, options);
  const { memory } = plan;
  if (plan.checking)
    throw new InputError(`a transparent test gives a signature and no log; ${option('search')} finds where it fails`);
  const summary = summariseArrayTest(test);
  if ('walk' in plan.program) {
    const seconds = plan.program.operations * plan.runs.length * WALKS * SKIPPED_ACCESS;
    checkEffort(`diagnosing ${summary.name} on ${memory.name}`, seconds, options.force);
  }
  const impossible = impossibleLines(plan, failures);
  const possible = impossible.size > 0 ? failures.filter((failure) => !impossible.has(failure)) : failures;
  const warnings = [...impossible.values()].slice(0, MAX_WARNINGS);
  if (possible.length === 0 && failures.length > 0) {
    const advice = 'check the test, the memory, the orders and the backgrounds';
    throw new ForeignLogError(`${warnings[0]}; no failure in the log can come from ${summary.name}, so ${advice}`);
  }
  if (impossible.size > MAX_WARNINGS)
    warnings.push(`${counted(impossible.size - MAX_WARNINGS, 'more failure')} cannot come from this test`);

  const search = failures.length > 0 ? searchCauses(plan, possible, options) : undefined;
  const unexplained = failures.filter(
    (each) => search?.isUnexplained(each) || (impossible.size > 0 && impossible.has(each)),
  );
  if (search?.gaveUp && unexplained.length > impossible.size) warnings.push(UNEXAMINED);
  const placed = (search?.found ?? [])
    .map((found) => ({ cause: simulatedCause(found, memory, addressing), cells: found.cells }))
    .sort((a, b) => b.cause.cells - a.cause.cells);
  const diagnosis = {
    test: summary,
    runs: plan.runs.map(summariseRun),
    failures: failures.length,
    causes: placed.map(({ cause }) => cause),
    unexplained,
    warnings,
    map: causeMap(placed, memory.bits, 1, (word) => BigInt(addressing.addressOf(word))),
  };
  return options.spares ? { ...diagnosis, ...repairOf(placed, failures, memory, options.spares, warnings) } : diagnosis;
}

/** The repair, each cause with its share of it, and the warnings with its doubts added. */
export function repairOf(
  placed: readonly PlacedCause[],
  failures: readonly LoggedFailure[],
  memory: Memory,
  spares: Spares,
  warnings: readonly string[],
): Pick<Diagnosis, 'causes' | 'repair' | 'warnings'> {
  const found = repair(failures, memory.spec, spares);
  const causes = placed.map(({ cause, cells }) => {
    if (!found.repairable) return cause;
    const rows = new Set<number>();
    const columns = new Set<number>();
    for (const [word, mask] of cells) {
      for (const { row, column } of bitsIn(mask).map((bit) => memory.locate(word, bit))) {
        // Where a spare row and a spare column cross, the cause's own kind of line is the one that mends it.
        if (found.columns.includes(column) && (cause.kind !== 'row' || !found.rows.includes(row))) columns.add(column);
        else rows.add(row);
      }
    }
    const repairedBy = {
      rows: found.rows.filter((row) => rows.has(row)),
      columns: found.columns.filter((column) => columns.has(column)),
    };
    return { ...cause, repairedBy };
  });
  return { causes, repair: found, warnings: [...warnings, ...doubtsAboutRepair(causes)] };
}

/** Spares cover the cells that the log names, which is not enough for every cause. */
function* doubtsAboutRepair(causes: readonly Cause[]): Iterable<string> {
  const kinds = new Set(causes.map(({ kind }) => kind));
  if (kinds.has('data-line') || kinds.has('address-line')) yield 'spares do not mend a faulty data or address line';
  if (kinds.has('lane')) yield 'spares do not mend a faulty lane or chip';
  if (kinds.has('decoder')) yield 'a decoder fault may also involve a word that does not fail';
  if (causes.some(({ match }) => match === 'prefix'))
    yield 'the log seems cut short, and the repair covers only the cells in it';
  else if (causes.some(({ match }) => match === 'partial'))
    yield 'lines may be missing from the log, and the repair covers only the cells in it';
}
