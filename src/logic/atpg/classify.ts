import { packPatterns } from '../patterns.js';
import { storedPatterns } from '../simulate/block-simulator.js';
import { settleInputsOfConstants } from './constant-outputs.js';
import type { AtpgContext } from './context.js';
import { countDetections } from './detection-counts.js';
import { simulateExhaustively } from './exhaustive.js';
import { settleHardFaults } from './hard-faults.js';
import { simulateNeighbours } from './neighbours.js';
import type { SatSolver } from './sat.js';
import { searchAll } from './search-pass.js';
import { Verdicts } from './verdicts.js';

/** All patterns are simulated at once where they are at most this many times the random ones. */
const EXHAUSTIVE_FACTOR = 32;
/** The conflicts of the search's passes over the faults. A last one goes on only while it mostly succeeds. */
const PASSES = [20, 200];
const LAST_PASS = 2000;
const TOLERATED_FAILURES = 4;
/** The patience with random changes to tests: while a longer search is still to come, and after the last. */
const IDLE_BLOCKS = 16;
const LAST_IDLE_BLOCKS = 256;
/** For each conflict allowed and each fault: the patterns times cells that cost less than the last pass and the prover. */
const EARLY_SIMULATION = 2e6;

export interface ClassifyOptions {
  readonly seed: number;
  readonly randomPatterns: number;
  readonly conflicts: number;
  readonly solver?: SatSolver;
}

/** Faults go by their index in the list. */
export interface Classes {
  /**
   * Those that random patterns detect least come first. Of equals, those that the tests of other hard faults detect
   * least, and then those whose own tests constrain most nets.
   */
  readonly testable: Int32Array;
  readonly redundant: Int32Array;
  /** How many faults went to the solver. */
  readonly solverCalls: number;
  /** A pattern that detects a testable fault. */
  patternFor(fault: number): Uint8Array;
}

/** Decides for each fault whether it has a test, by ever costlier means. If the work is stopped, the rest stay undecided. */
export async function classify(context: AtpgContext, options: ClassifyOptions): Promise<Classes> {
  const { seed, randomPatterns, conflicts, solver } = options;
  const { all, circuit } = context;
  const { inputs, count } = circuit.cells;
  const verdicts = new Verdicts(context);
  context.note('search');
  const random = storedPatterns({ width: inputs, count: randomPatterns, seed });
  const { hits, firsts } = await countDetections(context, all, random);
  for (const fault of all) if (hits[fault] > 0) verdicts.noteTest(fault, random, firsts[fault]);
  if (2 ** inputs <= EXHAUSTIVE_FACTOR * randomPatterns)
    await simulateExhaustively(context, verdicts, verdicts.open(), 2 ** inputs * count);
  const demands = new Int32Array(all.length);
  if (conflicts > 0) {
    const hard = verdicts.open();
    for (const few of PASSES) {
      await searchAll(context, verdicts, Math.min(conflicts, few), demands);
      settleInputsOfConstants(circuit, verdicts);
      await simulateNeighbours(context, verdicts, hard, Math.min(verdicts.open().length, IDLE_BLOCKS));
    }
    await simulateExhaustively(context, verdicts, verdicts.open(), EARLY_SIMULATION * conflicts, true);
    await searchAll(context, verdicts, Math.min(conflicts, LAST_PASS), demands, TOLERATED_FAILURES);
    await simulateNeighbours(context, verdicts, hard, LAST_IDLE_BLOCKS);
  }
  const solverCalls = await settleHardFaults(context, verdicts, conflicts, solver);
  const { tests, isRedundant } = verdicts;
  const testable = all.filter((fault) => tests[fault]);
  const rareHits = await hitsAmong(
    context,
    verdicts,
    testable.filter((fault) => hits[fault] === 0),
  );
  return {
    testable: testable.sort(
      (a, b) => hits[a] - hits[b] || rareHits[a] - rareHits[b] || demands[b] - demands[a] || b - a,
    ),
    redundant: all.filter((fault) => isRedundant[fault]),
    solverCalls,
    patternFor: (fault) => tests[fault] as Uint8Array,
  };
}

/** By fault, for some that are testable: how many of their tests detect it. */
async function hitsAmong(context: AtpgContext, verdicts: Verdicts, faults: Int32Array): Promise<Int32Array> {
  const byFault = new Int32Array(context.all.length);
  if (context.isStopped) return byFault;
  const patterns = packPatterns(verdicts.testsOf(faults), context.circuit.cells.inputs);
  const { hits } = await countDetections(context, faults, patterns);
  for (let at = 0; at < faults.length; at++) byFault[faults[at]] = hits[at];
  return byFault;
}
