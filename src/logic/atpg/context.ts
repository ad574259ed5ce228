import { breathe, type Pool } from '../../base/pool.js';
import { Random } from '../../base/random.js';
import type { Netlist } from '../netlist/netlist.js';
import { CombinationalSimulator } from '../simulate/combinational.js';
import { type Circuit, circuitOf } from './circuit.js';
import { dominatorsOf } from './dominators.js';
import { Helpers } from './helpers.js';
import { PatternBuilder } from './pattern-builder.js';

export interface AtpgProgress {
  readonly stage: 'search' | 'solve' | 'generate' | 'shorten';
  /** How much of the stage is done, from 0 to 1. */
  readonly share: number;
  /** The length of the test so far. */
  readonly patterns: number;
}

export interface ProgressOptions {
  /** Calls the work off. Only if the test is complete, and is being shortened, is there still a result. */
  readonly signal?: AbortSignal;
  /** Ends the work at any stage with the patterns so far. The faults that are undecided then are aborted. */
  readonly stop?: AbortSignal;
  readonly onProgress?: (progress: AtpgProgress) => void;
}

export interface ContextOptions extends ProgressOptions {
  /** Threads that work beside the caller's. The test is the same without them. */
  readonly pool?: Pool;
}

export function isStopped({ signal, stop }: ProgressOptions): boolean {
  return signal?.aborted === true || stop?.aborted === true;
}

const MILLISECONDS_BETWEEN_PAUSES = 50;

/** What all stages of test generation work with. */
export class AtpgContext {
  readonly faults: Int32Array;
  /** The index of each fault, by which the stages know it. */
  readonly all: Int32Array;
  readonly circuit: Circuit;
  readonly builder: PatternBuilder;
  readonly simulator: CombinationalSimulator;
  readonly random: Random;
  readonly options: ProgressOptions;
  readonly helpers: Helpers;
  private knownDominators: Int32Array | undefined;
  private nextPause = 0;
  /** The latest, which is reported again during long work on one fault. */
  private progress: AtpgProgress | undefined;

  constructor(netlist: Netlist, faults: Int32Array, seed: number, options: ContextOptions) {
    this.faults = faults;
    this.all = faults.map((_, fault) => fault);
    this.random = new Random(seed);
    this.circuit = circuitOf(netlist, faults);
    this.builder = new PatternBuilder(this.circuit, this.random.word());
    this.simulator = new CombinationalSimulator(netlist, this.circuit.cells);
    this.options = options;
    this.helpers = new Helpers(netlist, faults, options.pool);
  }

  get dominators(): Int32Array {
    this.knownDominators ??= dominatorsOf(this.circuit.cells);
    return this.knownDominators;
  }

  get isPauseDue(): boolean {
    return performance.now() >= this.nextPause || this.isStopped;
  }

  get isStopped(): boolean {
    return isStopped(this.options);
  }

  /** Reports progress, and lets timers and signals through. */
  async pause(progress?: AtpgProgress): Promise<void> {
    if (progress) this.options.onProgress?.(progress);
    await breathe();
    this.helpers.throwIfFailed();
    this.nextPause = performance.now() + MILLISECONDS_BETWEEN_PAUSES;
  }

  /** Sets the progress that the next pauses report. */
  note(stage: AtpgProgress['stage'], share = 0, patterns = 0): void {
    this.progress = { stage, share, patterns };
  }

  /** Pauses if that is due, and tells whether the work is to end. Before shortening, work that is called off throws. */
  async mustStop(stage?: AtpgProgress['stage'], share = 0, patterns = 0): Promise<boolean> {
    if (stage) this.note(stage, share, patterns);
    if (this.isPauseDue) await this.pause(this.progress);
    if (this.progress?.stage !== 'shorten') this.options.signal?.throwIfAborted();
    return this.isStopped;
  }

  /** Runs work with a signal that tells it to end, and gives undefined if that is why it did. */
  async untilStopped<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result | undefined> {
    const { signal, stop } = this.options;
    const either = AbortSignal.any([signal, stop].filter((each) => each !== undefined));
    return work(either).catch((error) => {
      signal?.throwIfAborted();
      if (error !== either.reason) throw error;
      return undefined;
    });
  }

  /** The netlist's own numbers of some faults, as the simulator takes them. */
  numbersOf(indexes: Int32Array): Int32Array {
    return indexes.map((fault) => this.faults[fault]);
  }

  randomPattern(random: Random): Uint8Array {
    const pattern = new Uint8Array(this.circuit.cells.inputs);
    for (let input = 0; input < pattern.length; input++) pattern[input] = random.word() & 1;
    return pattern;
  }
}
