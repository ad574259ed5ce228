import { InputError } from '../../base/errors.js';
import { faultName } from '../netlist/faults.js';
import type { Netlist } from '../netlist/netlist.js';
import { type Patterns, packPatterns } from '../patterns.js';
import { classify } from './classify.js';
import { AtpgContext, type ContextOptions } from './context.js';
import { relax } from './cubes.js';
import { compactDynamically } from './dynamic-compaction.js';
import type { SatSolver } from './sat.js';
import { compactStatically } from './static-compaction.js';

export const DEFAULT_EFFORT = 10;
export const DEFAULT_CONFLICTS = 2000;
const DEFAULT_RANDOM_PATTERNS = 2048;

/** The work that one unit of effort buys: so much for each cell, up to a limit. */
const WORK_PER_CELL = 4000;
const MAX_WORK = 2e7;
/** A longer test gets less, since one pattern is a smaller share of it, and is harder to save. */
const LONG_TEST = 256;

export interface AtpgOptions extends ContextOptions {
  readonly seed?: number;
  /** The time spent on shortening the test is in proportion to this. It has no bearing on coverage. */
  readonly effort?: number;
  /** Leave X in the bits that no fault needs. */
  readonly cubes?: boolean;
  /** How many are tried first, to find the easy faults and rank them. */
  readonly randomPatterns?: number;
  /** The work on one hard fault is in proportion to this. With 0, only random patterns and the solver are tried. */
  readonly conflicts?: number;
  readonly solver?: SatSolver;
}

export interface GeneratedTest {
  readonly patterns: Patterns;
  readonly total: number;
  /** Counted by simulating `patterns`. */
  readonly detected: number;
  /** The faults that are proved to have no test, and those that stayed undecided. */
  readonly redundant: Int32Array;
  readonly aborted: Int32Array;
  readonly solverCalls: number;
}

/**
 * A short test for the stuck-at faults of a combinational netlist.
 */
export async function generateTest(
  netlist: Netlist,
  faults: Int32Array,
  options: AtpgOptions = {},
): Promise<GeneratedTest> {
  const { seed = 1, effort = DEFAULT_EFFORT, conflicts = DEFAULT_CONFLICTS, signal } = options;
  const { randomPatterns = DEFAULT_RANDOM_PATTERNS } = options;
  if (netlist.flipFlops > 0) throw new InputError(`${netlist.name} has flip-flops; test generation needs full scan`);
  for (const [name, value] of Object.entries({ seed, effort, conflicts, randomPatterns }))
    if (!Number.isSafeInteger(value) || value < 0) throw new InputError(`${name} must be a whole number, 0 or more`);
  signal?.throwIfAborted();

  const context = new AtpgContext(netlist, faults, seed, options);
  const classes = await classify(context, { seed, conflicts, randomPatterns, solver: options.solver });
  const built = await compactDynamically(context, classes);
  const isCutShort = context.isStopped;
  const limit = MAX_WORK * Math.min(1, LONG_TEST / built.length) ** 4;
  const work = effort * Math.min(WORK_PER_CELL * context.circuit.cells.count, limit);
  const full = isCutShort ? built : await compactStatically(context, classes.testable, built, work);
  const { rows, missed } = options.cubes ? await relax(context, full) : { rows: full, missed: [] };
  let patterns = packPatterns(rows, netlist.inputs);

  // The SIMD simulator shares no reasoning with the search. It takes an X for 0, so cubes are simulated with X's as well.
  const firsts = context.simulator.firstDetections(faults, patterns);
  const missedByCubes = new Set(missed);
  const isDetected = (fault: number) => firsts[fault] >= 0 && !missedByCubes.has(fault);
  const wrong = classes.testable.find((fault) => !isDetected(fault)) ?? classes.redundant.find((at) => firsts[at] >= 0);
  if (wrong !== undefined)
    throw new Error(`simulation contradicts the verdict on ${faultName(netlist, faults[wrong])}`);

  if (isCutShort && !options.cubes) {
    // The tests of hard faults make many of the later ones needless.
    const useful = new Set(firsts);
    patterns = packPatterns(
      rows.filter((_, index) => useful.has(index)),
      netlist.inputs,
    );
  }

  const isRedundant = new Set(classes.redundant);
  const redundant = faults.filter((_, fault) => isRedundant.has(fault));
  const aborted = faults.filter((_, fault) => !isDetected(fault) && !isRedundant.has(fault));
  const detected = faults.length - redundant.length - aborted.length;
  return { patterns, total: faults.length, detected, redundant, aborted, solverCalls: classes.solverCalls };
}
