import { type Patterns, packPatterns, patternAt } from '../patterns.js';
import { BLOCK_WORDS, storedPatterns } from '../simulate/block-simulator.js';
import type { CombinationalSimulator } from '../simulate/combinational.js';
import type { SatSolver } from './sat.js';
import type { Workshop } from './workshop.js';

/** Patterns that the search has found are tried on the remaining faults, this many at a time. */
const BATCH = 128;

export interface Deciding {
  readonly seed: number;
  readonly randomPatterns: number;
  readonly conflicts: number;
  readonly solver?: SatSolver;
  readonly signal?: AbortSignal;
}

/** Faults go by their index in the list. */
export interface Classes {
  /** The hardest first. */
  readonly testable: Int32Array;
  readonly redundant: readonly number[];
  /** How many faults went to the solver. */
  readonly solverCalls: number;
  /** A pattern that detects a testable fault. */
  patternFor(fault: number): Uint8Array;
}

/** Decides for each fault whether it has a test: by random patterns, then by search, and last by the solver. */
export async function classify(
  workshop: Workshop,
  simulator: CombinationalSimulator,
  faults: Int32Array,
  { seed, randomPatterns, conflicts, solver, signal }: Deciding,
): Promise<Classes> {
  const { builder, circuit } = workshop;
  const sources: (Patterns | undefined)[] = new Array(faults.length).fill(undefined);
  const places = new Int32Array(faults.length);
  const isRedundant = new Uint8Array(faults.length);
  const all = faults.map((_, fault) => fault);
  const isOpen = (fault: number) => !sources[fault] && !isRedundant[fault];
  const tryPatterns = (patterns: Patterns) => {
    const open = all.filter(isOpen);
    const firsts = simulator.firstDetections(
      open.map((fault) => faults[fault]),
      patterns,
    );
    open.forEach((fault, at) => {
      if (firsts[at] >= 0) [sources[fault], places[fault]] = [patterns, firsts[at]];
    });
  };

  const random = storedPatterns({ width: circuit.inputs, count: randomPatterns, seed });
  const hits = countDetections(simulator, faults, random);
  tryPatterns(random);

  const demands = new Int32Array(faults.length);
  const found: Uint8Array[] = [];
  const flush = () => found.length > 0 && tryPatterns(packPatterns(found.splice(0), circuit.inputs));
  for (let fault = faults.length - 1; fault >= 0 && conflicts > 0; fault--) {
    if (hits[fault] > 0) continue;
    if (workshop.isPauseDue) await workshop.pause({ stage: 'search', share: 1 - fault / faults.length, patterns: 0 });
    builder.begin();
    const outcome = builder.add(fault, isOpen(fault) ? conflicts : 0);
    demands[fault] = builder.demands;
    if (outcome === 'impossible') isRedundant[fault] = 1;
    else if (outcome === 'found' && isOpen(fault) && found.push(circuit.pattern()) === BATCH) flush();
  }
  flush();

  let solverCalls = 0;
  const left = all.filter(isOpen);
  for (const [at, fault] of left.entries()) {
    if (!solver || !isOpen(fault)) continue;
    await workshop.pause({ stage: 'solve', share: at / left.length, patterns: 0 });
    const problem = builder.formula(fault);
    if (problem) solverCalls++;
    const model = problem ? await solver.solve(problem.formula, signal) : 'unsatisfiable';
    if (model === 'unsatisfiable') isRedundant[fault] = 1;
    else if (model !== 'unknown' && problem) {
      found.push(Uint8Array.from(problem.inputs, (variable) => (variable > 0 && model[variable] ? 1 : 0)));
      flush();
      if (isOpen(fault)) throw new Error('the SAT solver gave a model that does not detect the fault');
    }
  }
  return {
    testable: all.filter((fault) => sources[fault]).sort((a, b) => hits[a] - hits[b] || demands[b] - demands[a]),
    redundant: [...all.filter((fault) => isRedundant[fault])],
    solverCalls,
    patternFor: (fault) => patternAt(sources[fault] as Patterns, places[fault]),
  };
}

function countDetections(simulator: CombinationalSimulator, faults: Int32Array, patterns: Patterns): Int32Array {
  const hits = new Int32Array(faults.length);
  for (const masks of simulator.detectionMasks(faults, patterns)) {
    for (let at = 0; at < masks.length; at++) {
      const pairs = masks[at] - ((masks[at] >>> 1) & 0x55555555);
      const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
      hits[(at / BLOCK_WORDS) | 0] += Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
    }
  }
  return hits;
}
