import { addTo } from '../../base/lists.js';
import { bitsIn } from '../../sequences/masks.js';
import type { Failure } from '../simulate/device.js';
import type { LoggedFailure } from './fail-log.js';

/** Some cells, as a mask of bits for each address. */
export type CellSet = ReadonlyMap<number, bigint>;

/** The cells whose logged failures a simulation gave. With `isPrefix`, it gave more after the log's end. */
export interface Fit {
  readonly cells: CellSet;
  readonly isPrefix: boolean;
}

export interface Entry extends LoggedFailure {
  readonly wrong: bigint;
  /** How many lines of the log it stands for. */
  copies: number;
}

export function sizeOf(cells: CellSet): number {
  let size = 0;
  let last = 0n;
  let count = 0;
  for (const mask of cells.values()) {
    if (mask !== last) count = bitsIn(mask).length;
    last = mask;
    size += count;
  }
  return size;
}

export function isSame(first: CellSet, second: CellSet): boolean {
  if (first.size !== second.size) return false;
  for (const [address, mask] of first) if (second.get(address) !== mask) return false;
  return true;
}

export function failingCells(failures: readonly LoggedFailure[]): Map<number, bigint> {
  const cells = new Map<number, bigint>();
  for (const { address, expected, actual } of failures) {
    if (expected !== actual) cells.set(address, (cells.get(address) ?? 0n) | (expected ^ actual));
  }
  return cells;
}

/** Whether a line of the log can stand for this read, by the fields that it has. */
export function canBe(logged: LoggedFailure, read: Omit<Failure, 'actual'>): boolean {
  const { cycle = read.cycle, element = read.element, run = read.run } = logged;
  return cycle === read.cycle && element === read.element && run === read.run && logged.expected === read.expected;
}

/** A log, indexed by word, and which of its failing cells have a cause so far. */
export class Evidence {
  /** The failing cells that have no cause yet. */
  readonly open = new Map<number, bigint>();
  private readonly claimed = new Map<number, bigint>();
  private readonly byAddress = new Map<number, Entry[]>();
  private readonly hasElementOrder: boolean;
  readonly last: Entry;

  /**
   * There must be a failure. Where the fields do not give the order in time, the order of the lines does. A line that
   * comes more often than `readsOf` says it can is a repeat, as from a further pass, and counts only in `copies`.
   */
  constructor(failures: readonly LoggedFailure[], runs: number, readsOf: (failure: LoggedFailure) => number) {
    const entries = failures.map(entryOf);
    const all = (field: keyof LoggedFailure) => failures.every((failure) => failure[field] !== undefined);
    this.hasElementOrder = all('element') && (runs === 1 || all('run'));
    if (all('cycle')) entries.sort((a, b) => Number(a.cycle) - Number(b.cycle));
    else if (this.hasElementOrder) entries.sort(byElement);
    for (const entry of entries) addTo(this.byAddress, entry.address, entry);
    for (const [address, logged] of this.byAddress) {
      this.open.set(
        address,
        logged.reduce((mask, { wrong }) => mask | wrong, 0n),
      );
      if (mayHaveRepeats(logged)) this.byAddress.set(address, withoutRepeats(logged, readsOf));
    }
    this.last = entries.findLast(({ copies }) => copies > 0) as Entry;
  }

  entriesAt(address: number): readonly Entry[] {
    return this.byAddress.get(address) ?? [];
  }

  claimedAt(address: number): bigint {
    return this.claimed.size === 0 ? 0n : (this.claimed.get(address) ?? 0n);
  }

  /** Gives these cells a cause, and returns how many lines of the log concern them. */
  claim(cells: CellSet): number {
    for (const [address, mask] of cells) {
      const left = (this.open.get(address) ?? 0n) & ~mask;
      if (left) this.open.set(address, left);
      else this.open.delete(address);
      this.claimed.set(address, this.claimedAt(address) | mask);
    }
    return this.linesAt(cells);
  }

  linesAt(cells: CellSet): number {
    let lines = 0;
    for (const [address, mask] of cells) {
      for (const { wrong, copies } of this.entriesAt(address)) if (wrong & mask) lines += copies;
    }
    return lines;
  }

  /**
   * Holds a simulation against the log. It fits if each cell that it makes fail has just those failures in the log.
   * Cells with a cause are left out, since two faults in one cell may hide each other.
   */
  fit(simulate: (onFailure: (failure: Failure) => boolean) => void): Fit | undefined {
    const words = new Map<number, { entries: readonly Entry[]; next: number; mask: bigint; wrong: bigint[] }>();
    let missing: Failure | undefined;
    let ownsLast = false;
    simulate((failure) => {
      const wrong = (failure.expected ^ failure.actual) & ~this.claimedAt(failure.address);
      if (!wrong) return false;
      const known = words.get(failure.address);
      const word = known ?? { entries: this.entriesAt(failure.address), next: 0, mask: 0n, wrong: [] };
      const { entries } = word;
      let at = word.next;
      while (at < entries.length && !(canBe(entries[at], failure) && (entries[at].wrong & wrong) === wrong)) at++;
      if (at === entries.length) {
        missing = failure;
        return true;
      }
      word.next = at + 1;
      if (word.mask !== wrong) word.mask |= wrong;
      word.wrong[at] = wrong;
      if (!known) words.set(failure.address, word);
      ownsLast ||= entries[at] === this.last;
      return false;
    });
    if (words.size === 0 || (missing && !ownsLast && !this.endsBefore(missing))) return undefined;
    const cells = new Map<number, bigint>();
    for (const [address, { entries, mask, wrong }] of words) {
      if (entries.some((entry, at) => (entry.wrong & mask) !== (wrong[at] ?? 0n))) return undefined;
      cells.set(address, mask);
    }
    return { cells, isPrefix: missing !== undefined };
  }

  /** Whether the log ends before this read, as far as its fields tell. */
  endsBefore(failure: Omit<Failure, 'actual'>): boolean {
    if (this.last.cycle !== undefined) return this.last.cycle < failure.cycle;
    return this.hasElementOrder && byElement(this.last, failure) < 0;
  }
}

function entryOf(failure: LoggedFailure & { copies?: number }): Entry {
  const { address, expected, actual, element, cycle, run, copies = 1 } = failure;
  return { address, expected, actual, element, cycle, run, wrong: expected ^ actual, copies };
}

/** Reads that come strictly one after another are all different. */
function mayHaveRepeats(entries: readonly Entry[]): boolean {
  const isLater = (entry: Entry, before: Entry) =>
    Number(entry.cycle) > Number(before.cycle) || byElement(entry, before) > 0;
  return entries.some((entry, at) => at > 0 && !isLater(entry, entries[at - 1]));
}

function withoutRepeats(entries: readonly Entry[], readsOf: (failure: LoggedFailure) => number): Entry[] {
  const seen = new Map<string, { first: Entry; room: number }>();
  return entries.filter((entry) => {
    const key = `${entry.run} ${entry.element} ${entry.cycle} ${entry.expected} ${entry.actual}`;
    const alike = seen.get(key) ?? { first: entry, room: readsOf(entry) };
    seen.set(key, alike);
    if (alike.room-- > 0 || alike.first === entry) return true;
    alike.first.copies += entry.copies;
    entry.copies = 0;
    return false;
  });
}

type Stamp = Pick<LoggedFailure, 'run' | 'element'>;

function byElement(a: Stamp, b: Stamp): number {
  return (a.run ?? 0) - (b.run ?? 0) || Number(a.element) - Number(b.element);
}
