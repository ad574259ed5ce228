import { InputError } from '../../../base/errors.js';
import { type StagedRun, stageOf } from '../../../base/staged-run.js';
import { counted } from '../../../base/text.js';
import { checkWhole } from '../../../base/whole.js';
import { formatPolynomial, MAX_DEGREE, type Polynomial } from '../../../sequences/polynomial.js';
import type { CellLibrary } from '../../liberty/cell.js';
import { faultList, faultName } from '../../netlist/faults.js';
import type { Schematic } from '../../netlist/schematic.js';
import type { Patterns } from '../../patterns.js';
import { outcomeOf } from '../../simulate/simulate.js';
import { DEFAULT_VECTORS } from '../evolve/evolve.js';
import { MAX_VECTORS, misrPolynomial, OVERHEAD_CLOCKS, type SelfTest } from '../wrap/self-test.js';
import { type Lfsr, seededLfsr } from '../wrap/sources.js';
import { checkNoUnknowns, spoilsShifting } from './capture.js';
import { loadedPatterns } from './feed.js';
import { type Layout, layOut } from './layout.js';
import { clockModel, clockPatterns, type Model, testClocks, vectorModel, vectorSignatureModel } from './models.js';

/** The most nodes times clocks times faults for which a whole test is simulated clock by clock. */
const MAX_CLOCK_WORK = 4e10;
/** What the good circuit adds to that work, in faults. */
const GOOD_CIRCUIT_WORK = 1000;
/** Past that, a fault that spoils the shifting must reach the MISR within this many vectors. */
const SHORT_RUN_VECTORS = 32;

export interface ScanSelfTestOptions extends StagedRun {
  readonly chains: number;
  readonly liberty?: CellLibrary;
  readonly vectors?: number;
  readonly seed?: number;
  /** Of the MISR: bit i is the coefficient of x^i. */
  readonly polynomial?: Polynomial;
  readonly uncollapsed?: boolean;
}

/** A self-test through scan chains (STUMPS). Its patterns are what each load leaves on the inputs of `layout.logic`. */
export interface ScanSelfTest extends SelfTest {
  readonly source: { readonly kind: 'lfsr'; readonly lfsr: Lfsr };
  readonly layout: Layout;
  /** How many of the detected faults are known to reach the MISR, but not known to escape aliasing. */
  readonly unchecked: number;
}

/** Of some faults: those that reach the MISR and, where the signatures were found, those that change it. */
interface Grades {
  readonly shown: readonly number[];
  readonly detected?: readonly number[];
  readonly good?: number;
}

/** Inserts chains into a schematic, which is changed, and finds the golden signature and the faults that change it. */
export async function designScanSelfTest(schematic: Schematic, options: ScanSelfTestOptions): Promise<ScanSelfTest> {
  const { vectors = DEFAULT_VECTORS, seed = 1, uncollapsed } = options;
  checkWhole('the number of vectors', vectors, 1, MAX_VECTORS);
  checkWhole('the seed', seed, 0);
  const layout = layOut(schematic, options.chains, options.liberty);
  checkNoUnknowns(layout);
  const { logic } = layout;
  const polynomial = misrPolynomial(logic.outputs, options.polynomial);
  const lfsr = seededLfsr(MAX_DEGREE, seed);
  const patterns = loadedPatterns(layout, lfsr.seed, vectors);
  const grader = new Grader(layout, patterns, lfsr.seed, polynomial, options);

  const all = faultList(logic, !uncollapsed);
  const isSpoiling = spoilsShifting(layout, all);
  const byVector = await grader.byVector(all.filter((_, at) => !isSpoiling[at]));
  const byClock = await grader.byClock(byVector ? all.filter((_, at) => isSpoiling[at]) : all, !byVector);
  const good = byVector?.good ?? (byClock.good as number);
  if (byClock.good !== undefined && byClock.good !== good) throw new Error('the two models give different signatures');

  const detected = new Set([...(byVector?.detected ?? []), ...(byClock.detected ?? byClock.shown)]);
  const shown = new Set([...(byVector?.shown ?? []), ...byClock.shown]);
  const missed = Array.from(all).filter((fault) => !detected.has(fault));
  const aliased = missed.filter((fault) => shown.has(fault));
  const nameOf = (fault: number) => faultName(logic, fault);
  const warnings = [
    aliased.length > 0 && `the signature hides ${counted(aliased.length, 'fault')} that the chains show`,
    good === 0 && 'the golden signature is 0, so a circuit whose chains are all stuck at 0 passes',
    ...layout.insertion.violations.map(({ cell, reason }) => `${cell} is in no chain and is not tested: ${reason}`),
  ];
  return {
    netlist: schematic.given.netlist,
    layout,
    source: { kind: 'lfsr', lfsr },
    patterns,
    cycles: testClocks(layout, vectors) + OVERHEAD_CLOCKS,
    collapsed: !uncollapsed,
    total: all.length,
    detected: detected.size,
    unchecked: byClock.detected ? 0 : byClock.shown.length,
    undetected: missed.map(nameOf),
    signature: { polynomial, good, aliased: aliased.map(nameOf) },
    warnings: warnings.filter((warning) => warning !== false),
  };
}

class Grader {
  constructor(
    private readonly layout: Layout,
    private readonly patterns: Patterns,
    private readonly seed: number,
    private readonly polynomial: Polynomial,
    private readonly run: StagedRun,
  ) {}

  /** For faults that leave the shifting alone. Undefined where the MISR does not allow it. */
  async byVector(faults: Int32Array): Promise<Grades | undefined> {
    const { layout, patterns } = this;
    const model = vectorSignatureModel(layout, faults, this.polynomial);
    if (!model) return undefined;
    const shown = await this.shown(vectorModel(layout, faults), faults, patterns);
    const { detected, good } = await this.signatures(model, faults, patterns, model.polynomial);
    return { shown, detected, good: model.signatureOf(good) };
  }

  /** For any faults. A long test is cut short, unless it `isNeeded` whole. */
  async byClock(faults: Int32Array, isNeeded: boolean): Promise<Grades> {
    const { layout, seed, polynomial } = this;
    const vectors = this.patterns.count;
    const model = clockModel(layout, faults);
    const work = model.netlist.kinds.length * testClocks(layout, vectors) * (faults.length + GOOD_CIRCUIT_WORK);
    const isLong = work > MAX_CLOCK_WORK;
    if (isLong && isNeeded)
      throw new InputError(
        `a MISR of ${formatPolynomial(polynomial)} does not suit chains of ${counted(layout.length, 'cell')} in so long a test; choose another, or another number of chains`,
      );
    const patterns = clockPatterns(layout, seed, isLong ? Math.min(vectors, SHORT_RUN_VECTORS) : vectors);
    const shown = await this.shown(model, faults, patterns);
    if (isLong) return { shown };
    // The outputs are 0 until the last clock, so a register on them ends with just the MISR's state.
    return { shown, ...(await this.signatures(clockModel(layout, faults, polynomial), faults, patterns, polynomial)) };
  }

  private async shown(model: Model, faults: Int32Array, patterns: Patterns): Promise<number[]> {
    const run = { start: 'zero', ...stageOf(this.run, 'simulating') } as const;
    const { firsts } = await outcomeOf(model.netlist, model.faults, patterns, run);
    return Array.from(faults).filter((_, at) => firsts[at] >= 0);
  }

  private async signatures(model: Model, faults: Int32Array, patterns: Patterns, polynomial: Polynomial) {
    const run = { start: 'zero', polynomial, ...stageOf(this.run, 'finding signatures') } as const;
    const { signatures } = await outcomeOf(model.netlist, model.faults, patterns, run);
    if (!signatures) throw new Error('the simulation gave no signature');
    return { good: signatures.good, detected: Array.from(faults).filter((_, at) => signatures.errors[at] !== 0) };
  }
}
