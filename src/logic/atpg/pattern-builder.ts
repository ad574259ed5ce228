import { ALWAYS } from '../simulate/layout.js';
import type { Circuit } from './circuit.js';
import { SearchKernel } from './kernel.js';
import { CANDIDATE_FIELDS } from './layout.js';

/** A miter adds at most a faulty copy, a comparison and two cells for each pin. */
const ROOM_PER_CELL = 7;

/** Makes one pattern detect fault after fault; see kernels/atpg/builder.ts. Outcomes are those of layout.ts. */
export class PatternBuilder {
  private readonly kernel: SearchKernel;
  private readonly exports: SearchKernel['exports'];
  /** The address of room for all faults as candidates, with a further word each. */
  private readonly list: number;

  constructor({ cells, excited, passed, reached }: Circuit, seed: number) {
    const kernel = new SearchKernel(cells.inputs, ROOM_PER_CELL * cells.count, seed);
    this.kernel = kernel;
    this.exports = kernel.exports;
    this.exports.setNetlist(kernel.store(cells.records), cells.count);
    this.exports.setFaults(kernel.store(excited), kernel.store(passed), kernel.store(reached));
    this.list = this.exports.allocate(4 * (CANDIDATE_FIELDS + 1) * reached.length) >>> 0;
  }

  reseed(seed: number): void {
    this.exports.reseed(seed);
  }

  /** Cells visited so far. Effort is bounded by this and not by the clock, so that results repeat. */
  get work(): number {
    return this.exports.workDone();
  }

  spend(steps: number): void {
    this.exports.spend(steps);
  }

  /** How many nets have a demanded value. */
  get demands(): number {
    return this.exports.demands();
  }

  pattern(): Uint8Array {
    return this.kernel.pattern();
  }

  /** Drops all demands, and starts from a pattern, or else from the present one. */
  begin(pattern?: ArrayLike<number>): void {
    this.exports.dropDemands();
    if (pattern) this.kernel.apply(pattern);
  }

  /** Changes the pattern so that it detects this fault as well, if a search with so many conflicts finds a way. */
  add(fault: number, conflicts: number): number {
    return this.exports.addFault(fault, conflicts);
  }

  /** Adds as many of these faults as it can in so many steps. It may pass over some that would fit; see kernels/atpg/lists.ts. */
  addEach(faults: ArrayLike<number>, conflicts: number, steps: number): void {
    this.kernel.view(this.list, faults.length).set(faults);
    this.exports.addEach(this.list, faults.length, conflicts, steps);
  }

  /** The same for the records of candidates, which it updates. Those that it adds get `taken` for their rests. */
  addCandidates(records: Int32Array, conflicts: number, steps: number, patience: number, taken: number): void {
    this.kernel.view(this.list, records.length).set(records);
    this.exports.addCandidates(this.list, records.length / CANDIDATE_FIELDS, conflicts, steps, patience, taken);
    records.set(this.kernel.view(this.list, records.length));
  }

  /** The same for the flip of a cell. */
  show(cell: number, conflicts: number): number {
    return this.exports.show(cell, conflicts, ALWAYS, ALWAYS);
  }

  /** Holds on to a fault that the pattern detects. `isStrict` must be set for all faults of a cube. */
  keep(fault: number, isStrict = false): void {
    if (!this.exports.keepFault(fault, isStrict))
      throw new Error('the pattern does not detect the fault that it is to keep');
  }

  /** The bits of the pattern that it takes to meet the demands, with X for the rest. */
  cube(): Uint8Array {
    this.exports.justifyAll();
    return this.kernel.pattern(this.exports.demandedAddress());
  }

  /** Those of the faults that the present pattern or cube detects, in a simulation with X's. */
  detected(faults: ArrayLike<number>): Int32Array {
    return this.sift(faults, true);
  }

  /** The places of those candidates that it detects, but for those whose marks have a bit of `skipped`. */
  detectedCandidates(records: Int32Array, marks: Int32Array, skipped: number): Int32Array {
    const { kernel, list } = this;
    const places = list + records.byteLength;
    kernel.view(list, records.length).set(records);
    kernel.view(places, marks.length).set(marks);
    this.exports.forgetDetections();
    return kernel.view(places, this.exports.siftCandidates(list, places, marks.length, skipped)).slice();
  }

  missed(faults: ArrayLike<number>): Int32Array {
    return this.sift(faults, false);
  }

  private sift(faults: ArrayLike<number>, isDetected: boolean): Int32Array {
    this.kernel.view(this.list, faults.length).set(faults);
    this.exports.forgetDetections();
    return this.kernel.view(this.list, this.exports.sift(this.list, faults.length, isDetected)).slice();
  }
}
