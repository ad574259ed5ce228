import { InputError } from '../../base/errors.js';
import type { LongRun } from '../../base/pool.js';
import { counted } from '../../base/text.js';
import type { Polynomial } from '../../sequences/polynomial.js';
import { faultList, faultName } from '../netlist/faults.js';
import type { Netlist } from '../netlist/netlist.js';
import { hasUnknowns, type Stimulus } from '../stimulus.js';
import { cellsOf, faultRecords } from './cells.js';
import { withoutInfinity } from './combinational.js';
import type { StartState } from './reference.js';
import { sharedFirsts } from './shared-blocks.js';
import type { Outcome } from './shared-faults.js';

export interface FaultSimulationOptions extends LongRun {
  /** What the flip-flops hold at first. The default is `unknown`. */
  readonly start?: StartState;
  readonly uncollapsed?: boolean;
  /** Of a signature register on the outputs: bit i is the coefficient of x^i. */
  readonly polynomial?: Polynomial;
}

export interface FaultSimulation {
  readonly patterns: number;
  readonly total: number;
  /** At the outputs, before any signature register. */
  readonly detected: number;
  /** The faults detected by the first 1, 2, 5, 10, ... patterns, by the last one that detects any, and by all. */
  readonly curve: readonly { readonly patterns: number; readonly detected: number }[];
  readonly undetected: readonly string[];
  /** The good circuit's signature, and the detected faults that give it all the same. */
  readonly signature?: { readonly good: number; readonly aliased: readonly string[] };
}

/**
 * Grades patterns on a netlist's single stuck-at faults. With flip-flops, each pattern is one clock. The threads of a
 * pool work beside the caller's.
 */
export async function simulateFaults(
  netlist: Netlist,
  stimulus: Stimulus,
  options: FaultSimulationOptions = {},
): Promise<FaultSimulation> {
  const faults = faultList(netlist, !options.uncollapsed);
  return summarise(netlist, faults, stimulus.count, await outcomeOf(netlist, faults, stimulus, options));
}

export async function outcomeOf(
  netlist: Netlist,
  faults: Int32Array,
  stimulus: Stimulus,
  options: FaultSimulationOptions,
): Promise<Outcome> {
  const { start = 'unknown', polynomial } = options;
  if (stimulus.width !== netlist.inputs)
    throw new InputError(
      `the patterns have ${counted(stimulus.width, 'value')}, but the circuit has ${counted(netlist.inputs, 'input')}`,
    );
  if (!(Number.isSafeInteger(stimulus.count) && stimulus.count >= 0))
    throw new InputError('the count of patterns must be a whole number');
  const hasUnknown = hasUnknowns(stimulus);
  if (polynomial !== undefined && (hasUnknown || (netlist.flipFlops > 0 && start === 'unknown')))
    throw new InputError(
      `one X spoils a signature, so it needs ${hasUnknown ? 'patterns without any' : '--start zero'}`,
    );
  if (netlist.flipFlops > 0 || hasUnknown || polynomial !== undefined) {
    const { sharedOutcome } = await import('./shared-faults.js');
    return sharedOutcome({ netlist, faults, stimulus, start, polynomial }, options);
  }
  const cells = cellsOf(netlist);
  return {
    firsts: withoutInfinity(await sharedFirsts(cells, faultRecords(netlist, cells, faults), stimulus, options)),
  };
}

export function summarise(
  netlist: Netlist,
  faults: Int32Array,
  patterns: number,
  { firsts, signatures }: Outcome,
): FaultSimulation {
  const namesWhere = (holds: (index: number) => boolean) => {
    const names: string[] = [];
    for (let index = 0; index < faults.length; index++) if (holds(index)) names.push(faultName(netlist, faults[index]));
    return names;
  };
  const undetected = namesWhere((index) => firsts[index] < 0);
  const aliased = signatures && namesWhere((index) => firsts[index] >= 0 && signatures.errors[index] === 0);
  return {
    ...{ patterns, total: faults.length, detected: faults.length - undetected.length },
    ...{ curve: curveOf(firsts, patterns), undetected },
    ...(aliased && { signature: { good: signatures.good, aliased } }),
  };
}

function curveOf(firsts: Float64Array, patterns: number): FaultSimulation['curve'] {
  let last = -1;
  for (let at = 0; at < firsts.length; at++) if (firsts[at] > last) last = firsts[at];
  const marks = new Set([last + 1, patterns]);
  for (let decade = 1; decade <= last; decade *= 10)
    for (const step of [1, 2, 5]) marks.add(Math.min(step * decade, last + 1));
  const points = [...marks].filter((mark) => mark > 0).sort((a, b) => a - b);
  const counts = new Int32Array(points.length);
  for (let at = 0; at < firsts.length; at++) {
    let point = 0;
    while (firsts[at] >= points[point]) point++;
    if (firsts[at] >= 0) counts[point]++;
  }
  let detected = 0;
  return points.map((point, at) => {
    detected += counts[at];
    return { patterns: point, detected };
  });
}
