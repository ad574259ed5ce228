import { type Patterns, packPatterns, patternAt } from '../patterns.js';
import type { AtpgContext } from './context.js';

/** What is known of each fault so far. Only the simulator can make one testable. */
export class Verdicts {
  readonly isRedundant: Uint8Array;
  /** By fault: a pattern that detects it. Faults share them. */
  readonly tests: (Uint8Array | undefined)[];
  /** By cell: 1 if a fault there has a test, so that its flip is known to show. */
  readonly isShown: Uint8Array;
  private readonly context: AtpgContext;
  /** Those of the latest patterns that are tests, by index. */
  private readonly rows = new Map<number, Uint8Array>();
  private undecided: Int32Array;

  constructor(context: AtpgContext) {
    this.context = context;
    this.undecided = context.all;
    this.isRedundant = new Uint8Array(context.all.length);
    this.isShown = new Uint8Array(context.circuit.cells.count);
    this.tests = new Array(context.all.length).fill(undefined);
  }

  isOpen(fault: number): boolean {
    return !this.tests[fault] && !this.isRedundant[fault];
  }

  open(): Int32Array {
    this.undecided = this.undecided.filter((fault) => this.isOpen(fault));
    return this.undecided;
  }

  /** The different tests that some faults have. */
  testsOf(faults: Int32Array): Uint8Array[] {
    const tests = new Set<Uint8Array | undefined>();
    for (let at = 0; at < faults.length; at++) tests.add(this.tests[faults[at]]);
    return [...tests].filter((test) => test !== undefined);
  }

  /** Tries patterns on some open faults, by default on all. */
  simulate(patterns: Patterns, faults = this.open()): void {
    const firsts = this.context.simulator.firstDetections(this.context.numbersOf(faults), patterns);
    this.rows.clear();
    for (let at = 0; at < faults.length; at++) if (firsts[at] >= 0) this.noteTest(faults[at], patterns, firsts[at]);
  }

  /** The simulator has found that one of these patterns detects the fault. Only `simulate` may begin on other patterns. */
  noteTest(fault: number, patterns: Patterns, index: number): void {
    if (!this.rows.has(index)) this.rows.set(index, patternAt(patterns, index));
    this.setTest(fault, this.rows.get(index) as Uint8Array);
  }

  /** The simulator has found that this pattern detects the fault. The first such is kept. */
  setTest(fault: number, test: Uint8Array): void {
    this.tests[fault] ??= test;
    this.isShown[this.context.circuit.reached[fault]] = 1;
  }

  /** Takes a pattern that is claimed to detect a fault. */
  confirm(fault: number, pattern: Uint8Array): void {
    this.simulate(packPatterns([pattern], pattern.length));
    if (this.isOpen(fault)) throw new Error('a solver gave a model that does not detect the fault');
  }
}
