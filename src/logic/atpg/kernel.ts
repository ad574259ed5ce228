import { KernelModule } from '../../base/kernel.js';
import { IMPOSSIBLE, PAUSED, UNKNOWN } from './layout.js';
import binary from './search.wasm.js';

/** See kernels/atpg.ts. A truth value comes back as 0 or 1, and an outcome as in layout.ts. */
interface Exports {
  readonly memory: WebAssembly.Memory;
  allocate(bytes: number): number;
  create(inputs: number, capacity: number): void;
  reseed(seed: number): void;
  valuesAddress(): number;
  demandedAddress(): number;
  evaluateAll(): void;
  workDone(): number;
  spend(steps: number): void;

  setNetlist(records: number, cells: number): void;
  setFaults(excited: number, passed: number, reached: number): void;
  demands(): number;
  dropDemands(): void;
  addFault(fault: number, conflicts: number): number;
  show(cell: number, conflicts: number, first: number, second: number): number;
  keepFault(fault: number, isStrict: boolean): number;
  justifyAll(): void;
  forgetDetections(): void;
  addEach(faults: number, count: number, conflicts: number, steps: number): void;
  addCandidates(
    records: number,
    count: number,
    conflicts: number,
    steps: number,
    patience: number,
    taken: number,
  ): void;
  sift(faults: number, count: number, isDetected: boolean): number;
  siftCandidates(records: number, marks: number, count: number, skipped: number): number;

  addCell(isXor: number, left: number, right: number): number;
  truncate(cells: number): void;
  beginGoal(literal: number): number;
  pursueGoal(conflicts: number, steps: number): number;
  endGoal(outcome: number): void;
}

const MODULE = new KernelModule<Exports>(binary);

/** The search kernel, with a circuit that begins as only its inputs. */
export class SearchKernel {
  readonly exports: Exports = MODULE.start();
  private readonly inputs: number;

  constructor(inputs: number, capacity: number, seed: number) {
    this.inputs = inputs;
    this.exports.create(inputs, capacity);
    this.exports.reseed(seed);
  }

  /** Copies an array in, and returns its address. */
  store(array: Int32Array): number {
    const address = this.exports.allocate(array.byteLength) >>> 0;
    this.view(address, array.length).set(array);
    return address;
  }

  /** It goes stale when the kernel next adds a cell. */
  view(address: number, length: number): Int32Array {
    return new Int32Array(this.exports.memory.buffer, address, length);
  }

  /** Works out the values under a pattern or a cube. */
  apply(pattern: ArrayLike<number>): void {
    const values = this.inputLiterals(this.exports.valuesAddress());
    for (let input = 0; input < this.inputs; input++) {
      const value = pattern[input];
      values[2 * input] = value;
      values[2 * input + 1] = value ^ 1 ^ (value >> 1);
    }
    this.exports.evaluateAll();
  }

  /** The inputs' present values or, given their address, the demanded ones. */
  pattern(address = this.exports.valuesAddress()): Uint8Array {
    const values = this.inputLiterals(address);
    const pattern = new Uint8Array(this.inputs);
    for (let input = 0; input < pattern.length; input++) pattern[input] = values[2 * input];
    return pattern;
  }

  /** By literal, for the first so many cells. It goes stale when the kernel next adds a cell. */
  values(cells: number): Uint8Array {
    return new Uint8Array(this.exports.memory.buffer, this.exports.valuesAddress() >>> 0, 2 * cells);
  }

  /** Looks for a pattern that makes a literal 1, without a pause. */
  search(literal: number, conflicts: number, steps: number): number {
    if (!this.exports.beginGoal(literal)) return IMPOSSIBLE;
    const outcome = this.exports.pursueGoal(conflicts, steps);
    if (outcome !== PAUSED) return outcome;
    this.exports.endGoal(UNKNOWN);
    return UNKNOWN;
  }

  private inputLiterals(address: number): Uint8Array {
    return new Uint8Array(this.exports.memory.buffer, (address >>> 0) + 2, 2 * this.inputs);
  }
}
