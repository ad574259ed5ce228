import { type Patterns, patternAt } from '../patterns.js';
import type { AtpgContext } from './context.js';
import { CANDIDATE_FIELDS, FAULT, RESTS } from './layout.js';
import type { Work } from './rounds.js';

// The patterns of a round go down the list of candidates one behind the other, so several can be built at once. Each
// passes over the faults that those ahead of it have taken. What a pattern detects by chance is known only when it is
// finished, so the next few must do without knowing, even on one thread.

/** One for each bit of a word. */
export const ROUND_PATTERNS = 32;
/** How many patterns can be under way at once. */
const DEPTH = 4;

const CONFLICTS = 5;
/** No more faults are tried on a pattern once it has had so much work for each cell, within limits. */
const WORK_PER_CELL = 40;
const MIN_WORK = 4e5;
const MAX_WORK = 2e6;
/** A fault misses one pattern for each so many steps that it has wasted. */
const PATIENCE = 100_000;

/** A pattern tells how far it is after each stretch of the list. The first are short, since they take the most work. */
const FIRST_STRETCH = 8;
const STRETCHES = 24;
/** Its progress once it has taken all that it will, and once it has also marked what it detects. */
const BUILT = 2 ** 30;
const FINISHED = BUILT + 1;
/** A wait is mostly shorter than a sleep and a waking, so a thread first looks so many times. */
const SPINS = 20_000;
const SLEEP_MILLISECONDS = 20;

/** What the patterns of a round share. */
export interface Candidates {
  /** Hardest first; see layout.ts. Pattern p takes one by setting its rests to `~p`. */
  readonly records: Int32Array;
  /** By candidate: bit p is set if pattern p detects it. Only the lowest bit is sure to be set. */
  readonly detectors: Int32Array;
  /** By pattern: how many candidates it has left behind. */
  readonly progress: Int32Array;
  /** By fault: the index of a pattern among `tests` that detects it. */
  readonly testOf: Int32Array;
  readonly tests: Patterns;
}

/** There is no pattern if no fault is left for it, or if the work is stopped. */
export const BUILD_PATTERN: Work<Candidates, Uint8Array | undefined> = {
  name: 'pattern',
  run: (context, candidates, job) => new PatternJob(context, candidates, job).run(),
};

class PatternJob {
  private readonly context: AtpgContext;
  private readonly candidates: Candidates;
  private readonly job: number;
  /** The bits of the patterns whose detections this one knows. */
  private readonly known: number;

  constructor(context: AtpgContext, candidates: Candidates, job: number) {
    this.context = context;
    this.candidates = candidates;
    this.job = job;
    this.known = job < DEPTH ? 0 : -1 >>> (31 - (job - DEPTH));
  }

  async run(): Promise<Uint8Array | undefined> {
    const { builder, circuit } = this.context;
    const { records, detectors } = this.candidates;
    const count = detectors.length;
    if (!(await this.waitFor(0, this.job - DEPTH + 1, FINISHED))) return undefined;
    let target = -1;
    let end = Number.POSITIVE_INFINITY;
    let stretch = FIRST_STRETCH;
    for (let from = 0, to = 0; from < count && builder.work < end; from = to) {
      to = Math.min(count, from + stretch);
      stretch = Math.min(stretch + 1 + (stretch >> 2), FIRST_STRETCH + Math.floor(count / STRETCHES));
      if (!this.isClear(to) && !(await this.waitFor(this.job - DEPTH + 1, this.job, to))) return undefined;
      const first = this.dropDetected(from, to);
      if (target < 0 && first < to) {
        target = first;
        this.begin(target);
        end = builder.work + Math.min(MAX_WORK, Math.max(MIN_WORK, WORK_PER_CELL * circuit.cells.count));
      }
      const part = records.subarray(CANDIDATE_FIELDS * first, CANDIDATE_FIELDS * to);
      if (first < to) builder.addCandidates(part, CONFLICTS, end - builder.work, PATIENCE, ~this.job);
      this.tell(to);
    }
    this.tell(BUILT);
    if (target >= 0) this.markDetected(target);
    this.tell(FINISHED);
    return target < 0 ? undefined : builder.pattern();
  }

  /** Starts from a test that is known, which costs no search and is often a test of similar faults too. */
  private begin(target: number): void {
    const { builder } = this.context;
    const { records, tests, testOf } = this.candidates;
    const fault = records[CANDIDATE_FIELDS * target + FAULT];
    records[CANDIDATE_FIELDS * target + RESTS] = ~this.job;
    builder.begin(patternAt(tests, testOf[fault]));
    builder.keep(fault);
  }

  /** Marks the candidates of a stretch that are known to be detected as taken. Returns the first that is free, or `to`. */
  private dropDetected(from: number, to: number): number {
    const { records, detectors } = this.candidates;
    const { known } = this;
    let first = to;
    for (let at = to - 1; at >= from; at--) {
      if (detectors[at] & known) records[CANDIDATE_FIELDS * at + RESTS] = ~0;
      else if (records[CANDIDATE_FIELDS * at + RESTS] >= 0) first = at;
    }
    return first;
  }

  /** It leaves out what it sees an earlier pattern to have. That depends on timing, but the lowest bit does not. */
  private markDetected(target: number): void {
    const { records, detectors } = this.candidates;
    const { job } = this;
    for (const at of this.context.builder.detectedCandidates(records, detectors, ~(-1 << job)))
      Atomics.or(detectors, at, 1 << job);
    if (detectors[target] === 0) throw new Error('a pattern does not detect the fault that it was built for');
  }

  private tell(position: number): void {
    Atomics.store(this.candidates.progress, this.job, position);
    Atomics.notify(this.candidates.progress, this.job);
  }

  /** Whether all patterns ahead have come so far. */
  private isClear(position: number): boolean {
    for (let ahead = Math.max(0, this.job - DEPTH + 1); ahead < this.job; ahead++)
      if (Atomics.load(this.candidates.progress, ahead) < position) return false;
    return true;
  }

  /** Waits until some patterns have come so far, which on one thread they always have. False if the work is stopped. */
  private async waitFor(first: number, end: number, position: number): Promise<boolean> {
    const { progress } = this.candidates;
    for (let ahead = Math.max(0, first), spins = 0; ahead < end; ) {
      const reached = Atomics.load(progress, ahead);
      if (reached >= position) ahead++;
      else if (spins++ >= SPINS) {
        if (await this.context.mustStop()) return false;
        Atomics.wait(progress, ahead, reached, SLEEP_MILLISECONDS);
      }
    }
    return true;
  }
}
