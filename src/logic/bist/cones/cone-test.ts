import { InputError } from '../../../base/errors.js';
import { LIMITS } from '../../../base/limits.js';
import { largest } from '../../../base/lists.js';
import { option } from '../../../base/options.js';
import { type StagedRun, stageOf } from '../../../base/staged-run.js';
import { counted, listed } from '../../../base/text.js';
import type { Polynomial } from '../../../sequences/polynomial.js';
import { checkCombinational, type Netlist } from '../../netlist/netlist.js';
import type { Patterns } from '../../patterns.js';
import type { FaultSimulation } from '../../simulate/findings.js';
import { simulateFaults } from '../../simulate/simulate.js';
import { inputPatterns } from './generators.js';
import { type OutputCone, outputCones } from './inputs.js';
import { type CheckedGenerator, type ConePlan, planCones } from './plan.js';

/** The most that is simulated, in patterns times inputs and in patterns times nodes. */
const MAX_BITS = 2 ** 28;
const MAX_WORK = 2 ** 32;

export interface ConeTestOptions extends StagedRun {
  /** The length of the chain under bare cones. The default is the last stage that they name. */
  readonly stages?: number;
  readonly widest?: number;
  readonly polynomial?: Polynomial;
  readonly tries?: number;
  /** The generator's name. The default is the shortest. */
  readonly use?: string;
  readonly uncollapsed?: boolean;
  /** Each makes it an error that the result would lack the thing. */
  readonly needsPatterns?: boolean;
  readonly needsCoverage?: boolean;
}

export interface ConeTest {
  readonly plan: ConePlan;
  readonly chosen?: CheckedGenerator;
  readonly patterns?: Patterns;
  readonly coverage?: FaultSimulation;
}

/** Compares pseudo-exhaustive generators for the cones of a netlist or for bare cones, and grades one on the netlist. */
export async function designConeTest(
  subject: Netlist | OutputCone[],
  options: ConeTestOptions = {},
): Promise<ConeTest> {
  const { widest, polynomial, tries, uncollapsed, needsPatterns, needsCoverage } = options;
  const netlist = Array.isArray(subject) ? undefined : checkCombinational(subject);
  const cones = Array.isArray(subject) ? subject : outputCones(subject);
  const width = netlist?.inputs ?? chainLength(cones, options.stages);
  const plan = await planCones(cones, width, {
    widest,
    polynomial,
    tries,
    ...stageOf(options, 'comparing generators'),
  });
  const chosen = chooseGenerator(plan, options);
  if (!chosen) return { plan };
  const { count } = chosen;
  const tooMany = (what: string) =>
    new InputError(
      `${counted(count, 'pattern')} of ${counted(width, 'bit')} are too many to ${what}; lower ${option('widest')}`,
    );
  // A file that could not be read back is of no use.
  if (needsPatterns && count * (width + `${count}: \n`.length) > LIMITS.fileBytes) throw tooMany('write');
  const graded = netlist && count * width <= MAX_BITS && count * netlist.kinds.length <= MAX_WORK ? netlist : undefined;
  if (needsCoverage && !graded) throw tooMany('simulate');
  if (!graded && !needsPatterns) return { plan, chosen };
  const patterns = inputPatterns(chosen);
  const coverage =
    graded && (await simulateFaults(graded, patterns, { uncollapsed, ...stageOf(options, 'simulating') }));
  return { plan, chosen, patterns, coverage };
}

function chainLength(cones: readonly OutputCone[], stages: number | undefined): number {
  const last = largest(cones, ({ inputs }) => inputs[inputs.length - 1] + 1);
  if (stages !== undefined && stages < last)
    throw new InputError(`a cone has stage ${last}, but the chain has ${counted(stages, 'stage')}`);
  return stages ?? last;
}

function chooseGenerator({ generators }: ConePlan, options: ConeTestOptions): CheckedGenerator | undefined {
  const { use, needsPatterns, needsCoverage } = options;
  if (generators.length === 0 && (use !== undefined || needsPatterns || needsCoverage))
    throw new InputError('no generator was found for these cones; the report on them alone says why');
  const chosen = generators.find(({ name }) => name === (use ?? name));
  if (chosen || use === undefined) return chosen;
  throw new InputError(
    `there is no generator "${use}" for these cones; use ${listed(generators.map(({ name }) => name))}`,
  );
}
