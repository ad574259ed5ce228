import { type Kernel, KernelModule } from '../../base/kernel.js';
import { Random } from '../../base/random.js';
import { degreeOf, type Polynomial } from '../../sequences/polynomial.js';
import type { Patterns } from '../patterns.js';
import { checkStorable, type RandomPatterns, type Stimulus } from '../stimulus.js';
import type { Cells } from './cells.js';
import { BLOCK_PATTERNS, CELL_FIELDS, FAULT_FIELDS, MASK_BYTES } from './layout.js';
import binary from './patterns.wasm.js';

interface Exports {
  workspaceBytes(cells: number): number;
  setCircuit(records: number, loads: number, inputs: number, cells: number, workspace: number): void;
  maskOf(cell: number): number;
  storedInputs(source: number, inputs: number, words: number): void;
  randomInputs(seed: number, inputs: number, weights: number): void;
  setPatterns(count: number): void;
  evaluate(): void;
  simulate(
    faults: number,
    count: number,
    base: number,
    firsts: number,
    scratch: number,
    masks: number,
    signatures: number,
  ): number;
  drop(faults: number, count: number, firsts: number, before: number): number;
  setRegister(stages: number, polynomial: number, patterns: number): void;
  goodSignature(state: number, outputs: number, count: number): number;
}

const MODULE = new KernelModule<Exports>(binary);
const SEED_WORDS = 12;
export const BLOCK_WORDS = BLOCK_PATTERNS / 32;

export function blocksOf({ count }: Stimulus): number {
  return Math.ceil(count / BLOCK_PATTERNS);
}

/** What a run keeps beyond first detections. Either one rules out dropping faults. */
export interface RecordOptions {
  /** Every detection in the latest block. */
  readonly masks?: boolean;
  /** The signature of each fault's errors, in a register of this polynomial. */
  readonly polynomial?: Polynomial;
}

/** The pattern kernel with a circuit in it. `begin` starts a run, and `step` then takes its blocks in ascending order. */
export class BlockSimulator {
  /** How many faults are still simulated. */
  live = 0;
  goodSignature = 0;
  private readonly kernel: Kernel<Exports> = MODULE.instantiate();
  private readonly cells: Cells;
  private readonly fixed: Record<'outputs' | 'buffer' | 'weights' | 'mark', number>;
  private run = { total: 0, faults: 0, firsts: 0, scratch: 0, masks: 0, signatures: 0 };
  private polynomial: Polynomial | undefined;
  private weighted: RandomPatterns | undefined;
  private patterns = 0;
  private base = 0;

  constructor(cells: Cells) {
    const { kernel } = this;
    const { exports } = kernel;
    const { count, inputs } = cells;
    this.cells = cells;
    const workspace = kernel.allocate(exports.workspaceBytes(count));
    exports.setCircuit(kernel.store(cells.records), kernel.store(cells.loads), inputs, count, workspace);
    this.fixed = {
      outputs: kernel.store(cells.outputs),
      buffer: kernel.allocate((inputs + 1) * MASK_BYTES),
      weights: kernel.allocate(inputs),
      mark: kernel.mark,
    };
  }

  /** `records` come from `faultRecords`, and may be only some of `total` faults. */
  begin(records: Int32Array, { masks, polynomial }: RecordOptions = {}, total = records.length / FAULT_FIELDS): void {
    const { kernel } = this;
    kernel.release(this.fixed.mark);
    this.live = records.length / FAULT_FIELDS;
    this.run = {
      total,
      faults: kernel.store(records),
      firsts: kernel.allocate(8 * total),
      scratch: kernel.reserve((MASK_BYTES + 4) * this.live),
      masks: masks ? kernel.allocate(MASK_BYTES * total) : 0,
      signatures: polynomial === undefined ? 0 : kernel.allocate(4 * total),
    };
    this.firsts.fill(Number.POSITIVE_INFINITY);
    this.polynomial = polynomial;
    this.patterns = 0;
    this.goodSignature = 0;
  }

  /** By fault: the first pattern that detected it, or infinity. These views go stale at the next `begin`. */
  get firsts(): Float64Array {
    return new Float64Array(this.kernel.buffer, this.run.firsts, this.run.total);
  }

  /** `BLOCK_WORDS` words for each fault. */
  get masks(): Uint32Array {
    return new Uint32Array(this.kernel.buffer, this.run.masks, BLOCK_WORDS * this.run.total);
  }

  get signatures(): Uint32Array {
    return new Uint32Array(this.kernel.buffer, this.run.signatures, this.run.total);
  }

  /** The records of the faults that are still simulated. */
  get records(): Int32Array {
    return new Int32Array(this.kernel.buffer, this.run.faults, FAULT_FIELDS * this.live);
  }

  /** `BLOCK_WORDS` words for each cell: its good values in the latest block. */
  get values(): Uint32Array {
    return new Uint32Array(this.kernel.buffer, this.kernel.exports.maskOf(0), BLOCK_WORDS * this.cells.count);
  }

  /** Puts a block on the inputs, and works out the good circuit. */
  apply(stimulus: Stimulus, block: number): void {
    const { exports, buffer } = this.kernel;
    const { inputs } = this.cells;
    this.base = block * BLOCK_PATTERNS;
    if ('ones' in stimulus) {
      const words = stimulus.ones.subarray(block * BLOCK_WORDS * inputs, (block + 1) * BLOCK_WORDS * inputs);
      new Uint32Array(buffer, this.fixed.buffer).set(words);
      exports.storedInputs(this.fixed.buffer, inputs, words.length / inputs);
    } else {
      if (stimulus !== this.weighted) this.weigh(stimulus);
      const random = new Random(stimulus.seed, block);
      const seed = new Uint32Array(buffer, this.fixed.buffer, SEED_WORDS);
      for (let at = 0; at < SEED_WORDS; at++) seed[at] = random.word();
      exports.randomInputs(this.fixed.buffer, inputs, this.fixed.weights);
    }
    exports.evaluate();
  }

  /** Simulates the live faults on a block, and returns how many it is the first to detect. */
  step(stimulus: Stimulus, block: number): number {
    const { exports } = this.kernel;
    const { faults, firsts, scratch, masks, signatures } = this.run;
    const { polynomial } = this;
    this.apply(stimulus, block);
    const patterns = Math.min(BLOCK_PATTERNS, stimulus.count - this.base);
    if (patterns !== this.patterns) {
      this.patterns = patterns;
      exports.setPatterns(patterns);
      if (polynomial) exports.setRegister(degreeOf(polynomial), Number(BigInt.asIntN(32, polynomial)), patterns);
    }
    if (masks) this.masks.fill(0);
    if (polynomial)
      this.goodSignature =
        exports.goodSignature(this.goodSignature, this.fixed.outputs, this.cells.outputs.length) >>> 0;
    const found = exports.simulate(faults, this.live, this.base, firsts, scratch, masks, signatures);
    if (found > 0 && !masks && !signatures) this.drop(this.base + BLOCK_PATTERNS);
    return found;
  }

  /** Drops the faults whose entry in `firsts` is below this. */
  drop(before: number): void {
    this.live = this.kernel.exports.drop(this.run.faults, this.live, this.run.firsts, before);
  }

  private weigh(stimulus: RandomPatterns): void {
    const bytes = new Uint8Array(this.kernel.buffer, this.fixed.weights, this.cells.inputs).fill(128);
    if (stimulus.weights)
      bytes.set(stimulus.weights.map((weight) => Math.min(255, Math.max(1, Math.round(256 * weight)))));
    this.weighted = stimulus;
  }
}

/** The very patterns that a simulation of this stimulus applies. */
export function storedPatterns(stimulus: Stimulus): Patterns {
  if ('ones' in stimulus) return stimulus;
  const { width, count } = stimulus;
  checkStorable(width, count);
  const records = new Int32Array(CELL_FIELDS * (width + 2));
  const none = new Int32Array(0);
  const simulator = new BlockSimulator({ inputs: width, count: width + 1, records, loads: none, outputs: none });
  const words = Math.ceil(count / 32);
  const ones = new Uint32Array(words * width);
  for (let block = 0; block < blocksOf(stimulus); block++) {
    simulator.apply(stimulus, block);
    const { values } = simulator;
    for (let input = 0; input < width; input++) {
      for (let at = 0, word = block * BLOCK_WORDS; at < BLOCK_WORDS && word < words; at++, word++)
        ones[word * width + input] =
          values[BLOCK_WORDS * (input + 1) + at] & (count - 32 * word < 32 ? 2 ** (count % 32) - 1 : -1);
    }
  }
  return { width, count, ones };
}
