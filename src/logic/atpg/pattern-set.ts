import { faultList, faultName } from '../netlist/faults.js';
import type { Netlist } from '../netlist/netlist.js';
import type { Patterns } from '../patterns.js';
import type { AtpgOptions } from './generate.js';
import { type GradedTest, generateGradedTest, testCoverageOf } from './graded-test.js';
import { mapUntestable, type Untestable } from './untestable.js';

export interface PatternSetOptions
  extends Pick<AtpgOptions, 'seed' | 'effort' | 'cubes' | 'solver' | 'pool' | 'signal' | 'stop' | 'onProgress'> {
  readonly uncollapsed?: boolean;
}

export interface PatternSet {
  readonly patterns: Patterns;
  readonly total: number;
  readonly detected: number;
  readonly redundant: readonly string[];
  readonly aborted: readonly string[];
  /** The faults of `redundant`, by why they have no test. */
  readonly untestable: Untestable<readonly string[]>;
  /** In percent: the detected share of the other faults, or null if there are none. */
  readonly testCoverage: number | null;
}

/** `generateTest` for all the faults of a netlist, which go by their names. */
export async function generatePatterns(netlist: Netlist, options: PatternSetOptions = {}): Promise<PatternSet> {
  return patternSetOf(netlist, await generateGradedTest(netlist, faultList(netlist, !options.uncollapsed), options));
}

export function patternSetOf(netlist: Netlist, test: GradedTest): PatternSet {
  const { patterns, total, detected, redundant, aborted } = test;
  const names = (faults: Int32Array) => Array.from(faults, (fault) => faultName(netlist, fault));
  return {
    patterns,
    total,
    detected,
    redundant: names(redundant),
    aborted: names(aborted),
    untestable: mapUntestable(test.untestable, names),
    testCoverage: testCoverageOf(test),
  };
}
