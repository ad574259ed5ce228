import type { LongRun } from '../../../base/pool.js';
import { Random } from '../../../base/random.js';
import { listOf } from '../../../sequences/binary.js';
import { faultList, faultNode, faultPin } from '../../netlist/faults.js';
import type { Patterns } from '../../patterns.js';
import { outcomeOf } from '../../simulate/simulate.js';
import { makePatterns } from '../../stimulus.js';
import { PARTS } from './datapath.js';
import type { Gates } from './gates.js';

/**
 * A random vector for each pass, held for its cycles, and one more clock to show the last results. The vectors do not
 * depend on `cycles`, and a shorter run is the start of a longer one.
 */
export function passPatterns(width: number, cycles: number, passes: number, seed: number): Patterns {
  const random = new Random(seed);
  let vector: number[] = [];
  return makePatterns(width, passes * cycles + 1, (clock) => {
    if (clock % cycles === 0) vector = listOf(width, () => random.word() & 1);
    return (input) => vector[input];
  });
}

export interface Tally {
  total: number;
  /** Detected at any output, `error` among them. */
  offLine: number;
  /** Detected at `error`. */
  onLine: number;
}

export interface Grade extends Tally {
  readonly parts: readonly (Tally & { readonly name: string })[];
}

/** By fault: the first clock, from 0, in which it shows at any output and at `error`, or -1. */
export async function firstSigns(
  { netlist, errorOnly }: Gates,
  faults: Int32Array,
  patterns: Patterns,
  run: LongRun = {},
): Promise<{ offLine: Float64Array; onLine: Float64Array }> {
  const half = (at: number) =>
    ({ ...run, start: 'zero', onProgress: (share: number) => run.onProgress?.((at + share) / 2) }) as const;
  // Branches are numbered after the nodes, of which the outputs are some. No output has a branch, since each has a buffer.
  const shift = 2 * (netlist.outputs - errorOnly.outputs);
  const renumbered = faults.map((fault) => (faultPin(netlist, fault) < 0 ? fault : fault - shift));
  return {
    offLine: (await outcomeOf(netlist, faults, patterns, half(0))).firsts,
    onLine: (await outcomeOf(errorOnly, renumbered, patterns, half(1))).firsts,
  };
}

export async function gradeDatapath(
  gates: Gates,
  patterns: Patterns,
  options: LongRun & { readonly uncollapsed?: boolean } = {},
): Promise<Grade> {
  const { netlist } = gates;
  const faults = faultList(netlist, !options.uncollapsed);
  const { offLine, onLine } = await firstSigns(gates, faults, patterns, options);
  const empty = { total: 0, offLine: 0, onLine: 0 };
  const whole = { ...empty };
  const names = [...Object.values(PARTS), ...gates.parts.values()];
  const parts = new Map([...new Set(names)].map((name) => [name, { name, ...empty }]));
  for (const [at, fault] of faults.entries()) {
    // A branch belongs to the gate that it enters.
    const node = faultNode(netlist, fault);
    for (const tally of [whole, parts.get(gates.parts.get(netlist.names[node]) as string) as Tally]) {
      tally.total++;
      if (offLine[at] >= 0) tally.offLine++;
      if (onLine[at] >= 0) tally.onLine++;
    }
  }
  return { ...whole, parts: [...parts.values()].filter(({ total }) => total > 0) };
}
