import { InputError } from '../../base/errors.js';
import { option } from '../../base/options.js';
import type { LongRun } from '../../base/pool.js';
import { isOwnItem, WHOLE } from '../../base/shard.js';
import { counted } from '../../base/text.js';
import type { Polynomial } from '../../sequences/polynomial.js';
import { faultList, faultName, RUN_FAULTS } from '../netlist/faults.js';
import { type Netlist, unknownNodes } from '../netlist/netlist.js';
import { checkRandomPatterns, hasUnknowns, type Stimulus } from '../stimulus.js';
import { cellsOf, faultRecords } from './cells.js';
import { withoutInfinity } from './combinational.js';
import { type FaultSimulation, type Findings, joinFindings } from './findings.js';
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

/**
 * Grades patterns on a netlist's single faults. With flip-flops, each pattern is one clock. The threads of a
 * pool work beside the caller's.
 */
export async function simulateFaults(
  netlist: Netlist,
  stimulus: Stimulus,
  options: FaultSimulationOptions = {},
): Promise<FaultSimulation> {
  return joinFindings([await findingsOf(netlist, stimulus, options)]);
}

export async function outcomeOf(
  netlist: Netlist,
  faults: Int32Array,
  stimulus: Stimulus,
  options: FaultSimulationOptions,
  shard = WHOLE,
): Promise<Outcome> {
  const { start = 'unknown', polynomial } = options;
  if (stimulus.width !== netlist.inputs)
    throw new InputError(
      `the patterns have ${counted(stimulus.width, 'value')}, but the circuit has ${counted(netlist.inputs, 'input')}`,
    );
  if (!(Number.isSafeInteger(stimulus.count) && stimulus.count >= 0))
    throw new InputError('the count of patterns must be a whole number');
  if (!('ones' in stimulus)) checkRandomPatterns(stimulus);
  if (start !== 'unknown' && start !== 'zero')
    throw new InputError(`start must be "unknown" or "zero", not "${start}"`);
  if (polynomial !== undefined && typeof polynomial !== 'bigint')
    throw new InputError('the polynomial must be a bigint, such as 0b10011n for 1+x+x^4');
  if (netlist.transitions) {
    if (polynomial !== undefined) throw new InputError('a signature is only found for stuck-at faults');
    const frames = (await import('../netlist/transitions.js')).twoFrames(netlist, faults, hasUnknowns(stimulus));
    return outcomeOf(frames.netlist, frames.faults, stimulus, options, shard);
  }
  const [source] = polynomial === undefined ? [] : unknownNodes(netlist);
  if (source !== undefined)
    throw new InputError(`one X spoils a signature, and the net ${netlist.names[source]} is always X`);
  const hasUnknown = hasUnknowns(stimulus);
  if (polynomial !== undefined && (hasUnknown || (netlist.flipFlops > 0 && start === 'unknown')))
    throw new InputError(
      `one X spoils a signature, so it needs ${hasUnknown ? 'patterns without any' : option('start', 'zero')}`,
    );
  if (carriesState(netlist, stimulus, options)) {
    const { sharedOutcome } = await import('./shared-faults.js');
    return sharedOutcome({ netlist, faults, stimulus, start, polynomial }, options);
  }
  const cells = cellsOf(netlist);
  return {
    firsts: withoutInfinity(await sharedFirsts(cells, faultRecords(netlist, cells, faults), stimulus, options, shard)),
  };
}

/** Where threads share out blocks of patterns so do shards, and otherwise each takes some of the faults. */
export async function findingsOf(
  netlist: Netlist,
  stimulus: Stimulus,
  options: FaultSimulationOptions,
  shard = WHOLE,
): Promise<Findings> {
  const all = faultList(netlist, !options.uncollapsed);
  const run = Math.min(RUN_FAULTS, Math.ceil(all.length / shard.count));
  const isShared = shard.count === 1 || !carriesState(netlist, stimulus, options);
  const own = isShared
    ? undefined
    : all.map((_, index) => index).filter((index) => isOwnItem(shard, Math.floor(index / run)));
  const faults = own?.map((index) => all[index]) ?? all;
  const outcome = await outcomeOf(netlist, faults, stimulus, options, shard);
  const { signatures } = outcome;
  const firsts = new Float64Array(all.length).fill(-1);
  const undetected: [number, string][] = [];
  const aliased: [number, string][] = [];
  for (let at = 0; at < faults.length; at++) {
    const index = own ? own[at] : at;
    firsts[index] = outcome.firsts[at];
    if (firsts[index] < 0) undetected.push([index, faultName(netlist, faults[at])]);
    else if (signatures?.errors[at] === 0) aliased.push([index, faultName(netlist, faults[at])]);
  }
  return { patterns: stimulus.count, firsts, undetected, signature: signatures && { good: signatures.good, aliased } };
}

function carriesState(netlist: Netlist, stimulus: Stimulus, { polynomial }: FaultSimulationOptions): boolean {
  return netlist.flipFlops > 0 || hasUnknowns(stimulus) || unknownNodes(netlist).length > 0 || polynomial !== undefined;
}
