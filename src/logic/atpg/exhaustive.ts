import { allPatterns } from '../all-patterns.js';
import { type Patterns, patternAt } from '../patterns.js';
import type { Cells } from '../simulate/cells.js';
import { CELL_FIELDS, LEFT, OUTPUT, RIGHT } from '../simulate/layout.js';
import type { AtpgContext } from './context.js';
import { runRound, type Work } from './rounds.js';
import type { Verdicts } from './verdicts.js';

const MAX_INPUTS = 32;
/** A job simulates a slice: all patterns of so many inputs. A round has so many jobs. */
const SLICE_INPUTS = 12;
const ROUND_SLICES = 32;
/** A budget for each fault counts for no more faults than this. */
const MAX_SHARERS = 64;

/** Inputs in ascending order, or undefined for too many. */
type Support = readonly number[] | undefined;

/**
 * Settles those of some open faults whose outputs depend on few inputs, by trying all values of those.
 * `budget` bounds the patterns times the cells: for each set of inputs, or with `isForEach`, for each fault of the set.
 */
export async function simulateExhaustively(
  context: AtpgContext,
  verdicts: Verdicts,
  candidates: Int32Array,
  budget: number,
  isForEach = false,
): Promise<void> {
  const { cells, reached, passed } = context.circuit;
  if (candidates.length === 0 || context.isStopped) return;
  const limitFor = ({ length }: ArrayLike<number>) => {
    const sharers = isForEach ? Math.min(length, MAX_SHARERS) : 1;
    return Math.min(MAX_INPUTS, Math.floor(Math.log2((sharers * budget) / cells.count)));
  };
  const limit = limitFor(candidates);
  const supports = cells.inputs <= limit ? undefined : supportsOf(cells, limit);
  const everyInput = Array.from({ length: cells.inputs }, (_, input) => input);
  const groups = new Map<string, { inputs: readonly number[]; faults: number[] }>();
  for (const fault of candidates) {
    const inputs = supports ? supports(reached[fault], passed[fault] >> 1) : everyInput;
    if (!inputs) continue;
    const group = groups.get(`${inputs}`) ?? { inputs, faults: [] };
    group.faults.push(fault);
    groups.set(`${inputs}`, group);
  }
  for (const { inputs, faults } of groups.values()) {
    if (inputs.length > limitFor(faults)) continue;
    let open = Int32Array.from(faults);
    const slices = 2 ** Math.max(0, inputs.length - SLICE_INPUTS);
    for (let first = 0; first < slices && open.length > 0; first += ROUND_SLICES) {
      if (await context.mustStop('solve', first / slices)) return;
      const jobs = Math.min(ROUND_SLICES, slices - first);
      const round = await runRound(context, SIMULATE_SLICE, { inputs, first, faults: open }, jobs);
      for (const tests of round) for (const [fault, test] of tests) verdicts.setTest(fault, test);
      if (round.length < jobs) return;
      open = open.filter((fault) => verdicts.isOpen(fault));
    }
    for (const fault of open) verdicts.isRedundant[fault] = 1;
  }
}

interface Slices {
  readonly inputs: readonly number[];
  /** The slice of the first job. */
  readonly first: number;
  readonly faults: Int32Array;
}

/** Gives a test for each fault that the slice detects. */
export const SIMULATE_SLICE: Work<Slices, Map<number, Uint8Array>> = {
  name: 'slice',
  run(context, { inputs, first, faults }, job) {
    const patterns = sliceOf(inputs, context.circuit.cells.inputs, first + job);
    const firsts = context.simulator.firstDetections(context.numbersOf(faults), patterns);
    const rows: Uint8Array[] = [];
    const tests = new Map<number, Uint8Array>();
    for (const [at, index] of firsts.entries()) {
      if (index < 0) continue;
      rows[index] ??= patternAt(patterns, index);
      tests.set(faults[at], rows[index]);
    }
    return tests;
  },
};

/** All values of the first of some inputs. The bits of `slice` are the values of the rest, and other inputs are 0. */
function sliceOf(inputs: readonly number[], width: number, slice: number): Patterns {
  const low = allPatterns(Math.min(inputs.length, SLICE_INPUTS));
  const words = Math.ceil(low.count / 32);
  const ones = new Uint32Array(words * width);
  for (let word = 0; word < words; word++) {
    for (let at = 0; at < inputs.length; at++)
      ones[word * width + inputs[at]] =
        at < low.width ? low.ones[word * low.width + at] : -((slice >> (at - low.width)) & 1);
  }
  return { width, count: low.count, ones };
}

/** Gives the inputs of all the outputs that a cell leads to, with those of a further cell, such as a transition's launch. */
function supportsOf({ inputs, count, records }: Cells, limit: number): (cell: number, further: number) => Support {
  const union = (one: Support, other: Support): Support => {
    if (!one || !other) return undefined;
    if (one === other || one.length === 0) return other;
    const both = [...new Set([...one, ...other])];
    if (both.length === one.length) return one;
    return both.length > limit ? undefined : both.sort((a, b) => a - b);
  };
  const operandsOf = (cell: number) => [LEFT, RIGHT].map((pin) => records[CELL_FIELDS * cell + pin] >> 1);
  const own: Support[] = [[]];
  for (let cell = 1; cell < count; cell++) {
    const [left, right] = operandsOf(cell);
    own.push(cell <= inputs ? [cell - 1] : union(own[left], own[right]));
  }
  const supports = own.map((support, cell) => (records[CELL_FIELDS * cell + OUTPUT] > 0 ? support : []));
  for (let cell = count - 1; cell > inputs; cell--)
    for (const operand of operandsOf(cell)) supports[operand] = union(supports[operand], supports[cell]);
  return (cell, further) => union(supports[cell], own[further]);
}
