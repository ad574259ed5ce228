import type { Random } from '../../base/random.js';
import type { AtpgContext } from './context.js';
import { FOUND } from './layout.js';
import { runRound, type Work } from './rounds.js';
import { type Member, TestSet } from './test-set.js';

const MISSED_CONFLICTS = 30;
const OTHER_CONFLICTS = 5;
/** The work, for each cell, that a changed pattern gets for taking on the essential faults of others. */
const SHARING_WORK = 10;
/** By attempt: the weight that a fault gains while it is missed and each pattern has a turn. No value suits all circuits. */
const MISSED_WEIGHTS = [10, 40];
/** The weight that it gains each time that it stands in another's way. */
const BLOCKING_WEIGHT = 0.5;
/** Where a trade fails, the pattern is still reworked with this chance for each missed fault. */
const REWORK_CHANCE = 0.1;

/** With more work than one round's, two attempts race, and after each round both go on from the shortest test. */
const ROUND_WORK = 2e7;

/** How far the search for a shorter test has come. */
interface Attempt {
  /** The shortest complete test so far. */
  readonly best: Uint8Array[];
  /** The patterns that are being reworked, which may miss some faults. */
  readonly patterns: Uint8Array[];
  readonly weights: Float64Array;
  readonly turn: number;
}

interface Race {
  readonly testable: Int32Array;
  readonly attempts: readonly Attempt[];
  readonly work: number;
}

export const SHORTEN_TEST: Work<Race, Attempt> = { name: 'shorten', run: pursue };

/** Returns the shortest complete test that it has had when each attempt has spent the work. */
export async function compactStatically(
  context: AtpgContext,
  testable: Int32Array,
  rows: Uint8Array[],
  work: number,
): Promise<Uint8Array[]> {
  const rounds = Math.max(1, Math.round(work / ROUND_WORK));
  let leader: Attempt = { best: rows, patterns: rows, weights: new Float64Array(context.all.length).fill(1), turn: 0 };
  let attempts = new Array<Attempt>(work < ROUND_WORK ? 1 : MISSED_WEIGHTS.length).fill(leader);
  for (let round = 0; round < rounds && leader.best.length > 1; round++) {
    if (await context.mustStop('shorten', round / rounds, leader.best.length)) break;
    const results = await runRound(context, SHORTEN_TEST, { testable, attempts, work: work / rounds }, attempts.length);
    leader = results.reduce((one, other) => (other.best.length < one.best.length ? other : one));
    attempts = results.map((attempt) => (attempt.best.length > leader.best.length ? leader : attempt));
  }
  return leader.best;
}

/** Drops a pattern, and reworks the others in turn until they detect its faults too; then drops the next. */
async function pursue(context: AtpgContext, race: Race, job: number, random: Random): Promise<Attempt> {
  const { builder } = context;
  const attempt = race.attempts[job];
  const set = new TestSet(context, race.testable, attempt.patterns);
  const weights = attempt.weights.slice();
  const compactor = new StaticCompactor(context, set, weights, random);
  const patternsNow = () => set.members.map(({ pattern }) => pattern);
  let { best, turn } = attempt;
  for (const end = builder.work + race.work; ; turn++) {
    if (compactor.missed.length === 0) {
      for (const member of [...set.members]) if (set.essentials(member).length === 0) set.remove(member);
      best = patternsNow();
      if (best.length <= 1) break;
      compactor.dropLightest();
    }
    if (builder.work >= end || (context.isPauseDue && (await context.mustStop()))) break;
    compactor.rework(set.members[turn % set.members.length], MISSED_WEIGHTS[job] / set.members.length);
  }
  return { best, patterns: patternsNow(), weights, turn };
}

/** Moves faults between patterns. The priority of an undetected fault rises until a pattern is retargeted to it. */
class StaticCompactor {
  missed: number[];
  private readonly context: AtpgContext;
  private readonly set: TestSet;
  private readonly weights: Float64Array;
  private readonly random: Random;

  constructor(context: AtpgContext, set: TestSet, weights: Float64Array, random: Random) {
    this.context = context;
    this.set = set;
    this.weights = weights;
    this.random = random;
    this.missed = Array.from(set.faultsWith(0, 0));
  }

  dropLightest(): void {
    const { set, weights } = this;
    const sums = set.members.map((member) => set.essentials(member).reduce((sum, fault) => sum + weights[fault], 0));
    const lightest = set.members[sums.reduce((best, sum, at) => (sum < sums[best] ? at : best), 0)];
    this.missed = set.essentials(lightest);
    set.remove(lightest);
  }

  /** Each fault that stays missed gains `step` in weight. */
  rework(member: Member, step: number): void {
    const { set, weights, missed, random } = this;
    const { builder } = this.context;
    const own = set.essentials(member).sort((a, b) => weights[b] - weights[a]);
    const wanted = random.pick(missed);
    if (!this.trade(member, wanted, own)) {
      if (random.fraction() > REWORK_CHANCE * missed.length) {
        weights[wanted] += step;
        return;
      }
      builder.begin(member.pattern);
      for (const fault of own) builder.keep(fault);
    }
    for (const fault of missed) builder.add(fault, MISSED_CONFLICTS);
    this.share();
    set.replace(member);
    this.missed = [...missed, ...own].filter((fault) => set.counts[fault] === 0);
    for (const fault of this.missed) weights[fault] += step;
  }

  /** Builds the pattern anew with the wanted fault first, and tells whether what it loses by that weighs less. */
  private trade(member: Member, wanted: number, own: readonly number[]): boolean {
    const { builder } = this.context;
    builder.begin(member.pattern);
    if (builder.add(wanted, MISSED_CONFLICTS) !== FOUND) return false;
    let gain = this.weights[wanted];
    for (const fault of own) {
      if (builder.add(fault, MISSED_CONFLICTS) === FOUND) continue;
      gain -= this.weights[fault];
      this.weights[fault] += BLOCKING_WEIGHT;
      if (gain < 0) return false;
    }
    return true;
  }

  /** A fault that two patterns detect binds neither, which leaves the other one freer at its next turn. */
  private share(): void {
    const { builder, circuit } = this.context;
    const essential = this.set.faultsWith(1, 1);
    const from = this.random.below(essential.length);
    const end = builder.work + SHARING_WORK * circuit.cells.count;
    for (const part of [essential.subarray(from), essential.subarray(0, from)])
      builder.addEach(part, OTHER_CONFLICTS, end - builder.work);
  }
}
