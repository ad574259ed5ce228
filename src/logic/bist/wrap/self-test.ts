import { InputError } from '../../../base/errors.js';
import { option } from '../../../base/options.js';
import { stageOf } from '../../../base/staged-run.js';
import { counted, listed, withCommas } from '../../../base/text.js';
import { checkWhole } from '../../../base/whole.js';
import {
  checkStages,
  degreeOf,
  MAX_DEGREE,
  type Polynomial,
  primitivePolynomial,
} from '../../../sequences/polynomial.js';
import { stagesFor } from '../../generators.js';
import { faultList, faultName } from '../../netlist/faults.js';
import { type Netlist, scanned } from '../../netlist/netlist.js';
import type { Patterns } from '../../patterns.js';
import { simulateFaults } from '../../simulate/simulate.js';
import { checkRandomPatterns } from '../../stimulus.js';
import { testability } from '../../testability/testability.js';
import { designWindowTest, type WindowOptions, windowLength } from '../embed/window-test.js';
import { formatRules, parseRules } from '../evolve/automaton.js';
import { DEFAULT_VECTORS, type EvolveOptions, evolveAutomaton } from '../evolve/evolve.js';
import { type PatternSource, SOURCE_KINDS, seededLfsr, sourcePatterns } from './sources.js';

export const MAX_VECTORS = 10_000_000;
/** Beside one for each vector: the clock of the start pulse, one that clears, and one that compares. */
export const OVERHEAD_CLOCKS = 3;
/** The longest window that is graded, in vectors times nodes. No fault can be dropped, since its signature is wanted. */
const MAX_WINDOW_WORK = 2 ** 30;
const USUAL_SIGNATURE_STAGES = 16;

type SourceKind = PatternSource['kind'];

export interface SelfTestOptions
  extends Omit<WindowOptions, 'cubes'>,
    Pick<EvolveOptions, 'evaluations' | 'seconds' | 'skipZero'> {
  /** The default is the one that the other options belong to, or else `lfsr`. */
  readonly source?: SourceKind;
  readonly vectors?: number;
  /** Of the MISR: bit i is the coefficient of x^i. */
  readonly polynomial?: Polynomial;
  /** Each input's chance of a 1. The default is the best that `testability` finds. */
  readonly weights?: readonly number[];
  /** The automaton's, in hexadecimal. Without them it is evolved. */
  readonly rules?: readonly string[];
}

/** A circuit without scan that starts at zero, takes one vector a clock, and is observed through a MISR. */
export interface SelfTest {
  readonly netlist: Netlist;
  readonly source: PatternSource;
  readonly patterns: Patterns;
  /** From the clock of the start pulse to the first with `done`. */
  readonly cycles: number;
  readonly collapsed: boolean;
  readonly total: number;
  /** The faults that raise `fail`. Those that alias are among the undetected. */
  readonly detected: number;
  readonly undetected: readonly string[];
  readonly signature: { readonly polynomial: Polynomial; readonly good: number; readonly aliased: readonly string[] };
  readonly warnings: readonly string[];
}

const OWN_OPTIONS = [
  ['weights', 'weighted'],
  ['rules', 'automaton'],
  ['evaluations', 'automaton'],
  ['seconds', 'automaton'],
  ['skipZero', 'automaton'],
  ['random', 'window'],
] as const;

function kindOf(options: SelfTestOptions): SourceKind {
  const given = OWN_OPTIONS.filter(([name]) => options[name] !== undefined);
  const kind = options.source ?? given[0]?.[1] ?? 'lfsr';
  if (!SOURCE_KINDS.includes(kind)) throw new InputError(`the source is ${listed(SOURCE_KINDS)}, not "${kind}"`);
  const misfit = given.find(([, owner]) => owner !== kind);
  if (misfit) throw new InputError(`${option(misfit[0])} is for ${option('source', misfit[1])}`);
  if (kind === 'window' && options.vectors !== undefined)
    throw new InputError(`${option('vectors')} does not fit a window, whose length follows from the faults`);
  return kind;
}

/** The polynomial that was given, if a MISR can have it, or else the usual one for so many outputs. */
export function misrPolynomial(outputs: number, given?: Polynomial): Polynomial {
  const polynomial =
    given ?? primitivePolynomial(outputs > USUAL_SIGNATURE_STAGES ? MAX_DEGREE : USUAL_SIGNATURE_STAGES);
  checkStages(degreeOf(polynomial));
  return polynomial;
}

/** Chooses the pattern source, and finds the golden signature and the faults that change it. */
export async function designSelfTest(netlist: Netlist, options: SelfTestOptions = {}): Promise<SelfTest> {
  const { name, inputs, outputs } = netlist;
  const { uncollapsed } = options;
  if (inputs === 0 || outputs === 0)
    throw new InputError(`${name} has no ${inputs === 0 ? 'inputs to drive' : 'outputs to observe'}`);
  const polynomial = misrPolynomial(outputs, options.polynomial);
  const warnings: string[] = [];
  const { source, vectors } = await chooseSource(netlist, options, warnings);
  const patterns = sourcePatterns(source, inputs, vectors);
  const run = { start: 'zero', uncollapsed, polynomial, ...stageOf(options, 'simulating') } as const;
  const { total, signature, ...atOutputs } = await simulateFaults(netlist, patterns, run);
  if (!signature) throw new Error('the simulation gave no signature');
  const escapes = new Set([...atOutputs.undetected, ...signature.aliased]);
  const names = Array.from(faultList(netlist, !uncollapsed), (fault) => faultName(netlist, fault));
  if (signature.aliased.length > 0)
    warnings.push(`the signature hides ${counted(signature.aliased.length, 'fault')} that the outputs show`);
  if (signature.good === 0)
    warnings.push('the golden signature is 0, so a circuit whose outputs are all stuck at 0 passes');
  return {
    netlist,
    source,
    patterns,
    cycles: vectors + OVERHEAD_CLOCKS,
    collapsed: !uncollapsed,
    total,
    detected: atOutputs.detected - signature.aliased.length,
    undetected: names.filter((fault) => escapes.has(fault)),
    signature: { polynomial, ...signature },
    warnings,
  };
}

async function chooseSource(
  netlist: Netlist,
  options: SelfTestOptions,
  warnings: string[],
): Promise<{ source: PatternSource; vectors: number }> {
  const { vectors = DEFAULT_VECTORS, seed = 1 } = options;
  const kind = kindOf(options);
  checkWhole('the number of vectors', vectors, 1, MAX_VECTORS);
  checkWhole('the seed', seed, 0);
  if (kind === 'window') return windowSource(netlist, options, warnings);
  if (kind === 'lfsr') return { vectors, source: { kind, lfsr: seededLfsr(stagesFor(netlist.inputs, vectors), seed) } };
  if (kind === 'weighted')
    return {
      vectors,
      source: { kind, lfsr: seededLfsr(MAX_DEGREE, seed), weights: await weightsFor(netlist, options, warnings) },
    };
  const { onProgress } = stageOf(options, 'evolving the automaton');
  const rules = options.rules ?? (await evolveAutomaton(netlist, { ...options, vectors, onProgress })).rules;
  return {
    vectors,
    source: { kind, rules: formatRules(parseRules(rules, netlist.inputs)), skipZero: options.skipZero },
  };
}

/** In 256ths. With flip-flops, they are the inputs' share of the best weights under full scan. */
async function weightsFor(netlist: Netlist, options: SelfTestOptions, warnings: string[]): Promise<number[]> {
  const { inputs } = netlist;
  const { uncollapsed, seed = 1 } = options;
  let { weights } = options;
  if (!weights) {
    const found = await testability(scanned(netlist), { uncollapsed, seed, ...stageOf(options, 'choosing weights') });
    weights = (found.optimised ?? found).weights.slice(0, inputs);
  }
  checkRandomPatterns({ width: inputs, count: 0, seed, weights });
  const rounded = weights.map((weight) => Math.min(255, Math.max(1, Math.round(256 * weight))));
  if (weights.some((weight, input) => 256 * weight !== rounded[input]))
    warnings.push('the weights were rounded to 256ths, from 1 to 255');
  return rounded;
}

async function windowSource(
  netlist: Netlist,
  options: SelfTestOptions,
  warnings: string[],
): Promise<{ source: PatternSource; vectors: number }> {
  const { name, inputs, flipFlops, kinds } = netlist;
  if (flipFlops > 0)
    throw new InputError(`a window tests only a circuit without flip-flops, and ${name} has ${withCommas(flipFlops)}`);
  const { random, embedding, ...test } = await designWindowTest(netlist, options);
  warnings.push(...test.warnings);
  const length = BigInt(random) + windowLength(embedding);
  const vectors = Number(length);
  if (vectors === 0) throw new InputError(`no fault of ${name} has a test`);
  if (vectors > MAX_VECTORS || vectors * kinds.length > MAX_WINDOW_WORK) {
    const count = length < 10n ** 15n ? withCommas(length) : `a ${String(length).length}-digit number of`;
    throw new InputError(
      `the test has ${count} vectors, too many to simulate; try ${option('random', 'auto')} or another source`,
    );
  }
  const stages = stagesFor(inputs, 0);
  const window = embedding && { start: embedding.start, stop: embedding.stop };
  return { vectors, source: { kind: 'window', lfsr: { stages, seed: 2 ** (stages - 1) }, random, window } };
}
