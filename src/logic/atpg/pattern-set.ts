import { faultList, faultName } from '../netlist/faults.js';
import type { Netlist } from '../netlist/netlist.js';
import type { Patterns } from '../patterns.js';
import { type AtpgOptions, generateTest } from './generate.js';

export interface PatternSetOptions
  extends Pick<AtpgOptions, 'seed' | 'effort' | 'cubes' | 'solver' | 'signal' | 'onProgress'> {
  readonly uncollapsed?: boolean;
}

export interface PatternSet {
  readonly patterns: Patterns;
  readonly total: number;
  readonly detected: number;
  readonly redundant: readonly string[];
  readonly aborted: readonly string[];
}

/** `generateTest` for all the faults of a netlist, which go by their names. */
export async function generatePatterns(netlist: Netlist, options: PatternSetOptions = {}): Promise<PatternSet> {
  const { patterns, total, detected, redundant, aborted } = await generateTest(
    netlist,
    faultList(netlist, !options.uncollapsed),
    options,
  );
  const names = (faults: Int32Array) => Array.from(faults, (fault) => faultName(netlist, fault));
  return { patterns, total, detected, redundant: names(redundant), aborted: names(aborted) };
}
