import { Random } from '../../base/random.js';
import { type LineFault, lineFaults, linesOf } from '../../sequences/line-faults.js';
import { bitsIn } from '../../sequences/masks.js';
import { FaultyMemory } from '../array/faulty-memory.js';
import { type CellSet, canBe, type Entry } from './evidence.js';
import { Aliasing } from './patterns/aliasing.js';
import type { Trials } from './trials.js';

// Finds faulty address lines where no single one gives the log exactly: lines of the log are lost, there are several
// faulty lines, or there is another fault too.

const MAX_FAULTS = 4;
const MIN_WORDS = 4;
/** The faults that do best on a few words are tried on more. */
const FINALISTS = 12;
/** In a larger memory, only the logged words are simulated. */
const MAX_WORDS = 2 ** 16;

export interface AddressFaults {
  readonly aliasing: Aliasing;
  /** The lines of the log that they explain, and their cells. */
  readonly entries: ReadonlySet<Entry>;
  readonly cells: CellSet;
  readonly isExact: boolean;
}

/** How a simulation compares with the log. Failures that it gives after the log's end do not count. */
interface Agreement {
  readonly entries: Set<Entry>;
  readonly cells: Map<number, bigint>;
  /** Failures that the log lacks. */
  missing: number;
  isExact: boolean;
}

const scoreOf = ({ entries, missing }: Agreement) => entries.size - missing / 2;

function agreement(trials: Trials, faults: readonly LineFault[], words: readonly number[] | undefined): Agreement {
  const { evidence } = trials;
  const { memory } = trials.plan;
  const aliasing = new Aliasing(faults);
  const judged = words && new Set(words);
  const aliases = words?.flatMap((word) => aliasing.distancesFrom(word).map((distance) => word + distance));
  const faulty = new FaultyMemory(
    memory,
    faults.map((fault) => ({ kind: 'address-line', fault })),
    false,
  );
  const result: Agreement = { entries: new Set(), cells: new Map(), missing: 0, isExact: true };
  let pending = 0;
  trials.trace(aliases && new Set(aliases.filter((word) => word < memory.words)))([], {
    access(run, cycle, element, address, isWrite, expected) {
      if (isWrite) {
        faulty.write(cycle, address, expected);
        return false;
      }
      const actual = faulty.read(cycle, address);
      if (judged?.has(address) === false) return false;
      const read = { cycle, element, run, address, expected };
      const logged = evidence.entriesAt(address).filter((entry) => canBe(entry, read) && !result.entries.has(entry));
      if (logged.length > 0) {
        result.missing += pending;
        pending = 0;
      }
      if (actual === expected) return false;
      const wrong = actual ^ expected;
      // Another fault may have changed some bits of the word.
      const isNear = (entry: Entry) => 2 * bitsIn(entry.actual ^ actual).length < bitsIn(wrong).length;
      const entry = logged.find((each) => each.actual === actual) ?? logged.find(isNear);
      result.isExact &&= entry?.actual === actual;
      if (!entry) pending++;
      else {
        result.entries.add(entry);
        result.cells.set(address, (result.cells.get(address) ?? 0n) | (wrong & entry.wrong));
      }
      return false;
    },
    pause() {},
  });
  return result;
}

interface Choice {
  readonly faults: readonly LineFault[];
  readonly score: number;
}

/** Chooses address faults one at a time, by how well they agree with the log on a sample of words. */
class Chooser {
  private readonly trials: Trials;
  private readonly few: readonly number[];
  private readonly many: readonly number[];

  constructor(trials: Trials, few: readonly number[], many: readonly number[]) {
    this.trials = trials;
    this.few = few;
    this.many = many;
  }

  private ranked(choices: readonly (readonly LineFault[])[], words: readonly number[]): Choice[] {
    return choices
      .map((faults) => ({ faults, score: scoreOf(agreement(this.trials, faults, words)) }))
      .sort((a, b) => b.score - a.score);
  }

  /** The best of the suspects to add to these faults. */
  private bestWith(faults: readonly LineFault[], suspects: readonly LineFault[]): Choice | undefined {
    const used = faults.flatMap(linesOf);
    const free = suspects.filter((fault) => !linesOf(fault).some((line) => used.includes(line)));
    const stuck = free.filter(({ kind }) => kind === 'stuck').map((fault) => [...faults, fault]);
    const bridges = free.filter(({ kind }) => kind !== 'stuck').map((fault) => [...faults, fault]);
    const finalists = this.ranked(bridges, this.few).slice(0, FINALISTS);
    return this.ranked([...stuck, ...finalists.map((each) => each.faults)], this.many)[0];
  }

  /** Adds faults for as long as each agrees clearly better. */
  extended(start: Choice, suspects: readonly LineFault[]): Choice {
    let best = start;
    while (best.faults.length < MAX_FAULTS) {
      const next = this.bestWith(best.faults, suspects);
      if (!next || !isClearlyBetter(next, best)) break;
      best = next;
    }
    return best;
  }

  /** An early choice may have stood in for part of the truth, so each is made again beside the others. */
  revised(start: Choice, suspects: readonly LineFault[]): Choice {
    let best = start;
    for (const fault of start.faults.length > 1 ? start.faults : []) {
      const near = suspects.filter((each) => linesOf(each).some((line) => linesOf(fault).includes(line)));
      const next = this.bestWith(
        best.faults.filter((each) => each !== fault),
        near,
      );
      if (next && next.score > best.score) best = next;
    }
    return best;
  }
}

function isClearlyBetter(choice: Choice, other: Choice): boolean {
  return choice.score >= other.score + Math.max(2, other.score / 32);
}

/** The faulty address lines that explain most failures of whole words, if any do. */
export function partialAddressFaults(trials: Trials): AddressFaults | undefined {
  const { plan, evidence } = trials;
  const { memory } = plan;
  const isWide = (mask: bigint) => 2 * bitsIn(mask).length > memory.bits;
  const logged = [...evidence.open.keys()];
  const random = new Random(1);
  const some = (words: readonly number[], count: number) =>
    words.length <= count ? [...words] : Array.from({ length: count }, () => random.pick(words));
  const wide = some(logged, 1024).filter((word) => evidence.entriesAt(word).some(({ wrong }) => isWide(wrong)));
  if (wide.length < MIN_WORDS) return undefined;
  const beside = some(wide, 32).map((word) => (word + 1 + random.below(16)) % memory.words);
  const anywhere = Array.from({ length: 64 }, () => random.below(memory.words));
  const many = [...new Set([...some(wide, 64), ...beside, ...anywhere])];

  // A line that another overrides joins the same words as a stuck one.
  const all = lineFaults(memory.addressBits);
  const stuck = all.filter(({ kind }) => kind === 'stuck');
  const suspects = 'walk' in plan.program ? stuck : all.filter(({ kind }) => kind !== 'dom');
  const chooser = new Chooser(trials, some(wide, 12), many);
  const none = { faults: [], score: 0 };
  const onlyStuck = chooser.extended(none, stuck);
  const mixed = chooser.revised(chooser.extended(none, suspects), suspects);
  const { faults } = isClearlyBetter(mixed, onlyStuck) ? mixed : onlyStuck;
  if (faults.length === 0) return undefined;

  const { entries, missing } = agreement(trials, faults, many);
  const left = many
    .flatMap((word) => evidence.entriesAt(word))
    .filter((entry) => isWide(entry.wrong) && !entries.has(entry));
  // Words that always read the same fit half of the failures of some address fault.
  const least = new Set([...entries].map(({ actual }) => actual)).size > 1 ? 0.55 : 0.7;
  if (entries.size < least * (entries.size + missing) || 4 * left.length > entries.size) return undefined;
  const whole = agreement(trials, faults, memory.words <= MAX_WORDS ? undefined : [...new Set([...logged, ...many])]);
  return whole.cells.size < MIN_WORDS ? undefined : { aliasing: new Aliasing(faults), ...whole };
}
