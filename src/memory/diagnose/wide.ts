import { Random } from '../../base/random.js';
import { type LineFault, lineFaults, linesOf, received } from '../../sequences/line-faults.js';
import { bitsIn } from '../../sequences/masks.js';
import type { Memory } from '../array/geometry.js';
import { describeInjected, type InjectedFault } from '../array/injected.js';
import { wordsToWatch } from '../plan/player.js';
import { addressAfter } from '../plan/runs.js';
import { assumptionsOf, type Candidate } from './causes.js';
import { type CellSet, type Fit, isSame } from './evidence.js';
import type { Scenario, Trials } from './trials.js';

// The faults that touch many words: of data and address lines, rows and columns.

type WideFault = Exclude<InjectedFault, { kind: 'cells' | 'decoder-open' | 'hammer' }>;

type LineSuspect = Extract<WideFault, { fault: LineFault }>;

export interface Proposal {
  readonly cells: CellSet;
  readonly candidate: Candidate;
}

/** A row or column, with those of its cells that fail. */
export interface Stripe {
  readonly kind: 'row' | 'column';
  readonly index: number;
  readonly length: number;
  count: number;
}

/** In a larger memory, a line fault is simulated on the logged words, those beside them, and a sample of the rest. */
const MAX_WORDS = 2 ** 16;

function proposal(injected: WideFault, fit: (Fit & Scenario) | undefined): Proposal[] {
  if (!fit) return [];
  const match = fit.isPrefix ? 'prefix' : 'exact';
  return [
    { cells: fit.cells, candidate: { ...injected, name: describeInjected(injected), match, ...assumptionsOf(fit) } },
  ];
}

/** Each data line that has a failing bit, stuck or bridged, and each address line. */
export function lineProposals(trials: Trials): Proposal[] {
  const { memory, runs } = trials.plan;
  const { open, last } = trials.evidence;
  const addresses = [...open.keys()];
  if (addresses.length === 0) return [];
  const random = new Random(1);
  const ends = [...new Set(runs.flatMap(({ order }) => [order.at(0), order.at(memory.words - 1)]))];
  const some = (logged: number, others: number) => [
    last.address,
    ...Array.from({ length: logged }, (_, at) => addresses[Math.floor((at * addresses.length) / logged)]),
    ...Array.from({ length: others }, () => random.below(memory.words)),
    ...ends,
  ];
  const beside = (address: number) => [-1, 0, 1].map((by) => addressAfter(runs[0].order, address, by));
  const tried = (injected: LineSuspect, words: readonly number[]) =>
    trials.best(
      injected,
      trials.trace(injected.kind === 'data-line' ? new Set(words) : withAliases(words, injected.fault, memory)),
    );

  // Most faults are ruled out by a few words, and nearly all by a few dozen.
  const few = some(2, 1);
  const dozens = some(24, 24);
  const others = some(0, 1024);
  const survivors = suspectsOf(open, memory).flatMap(({ injected, seed }) => {
    const sampled = tried(injected, [seed, ...few]) && tried(injected, [seed, ...dozens]);
    if (!sampled) return [];
    return { injected, sampled, mayExplainAll: dozens.every((each) => sampled.cells.get(each) === open.get(each)) };
  });

  let near: number[] | undefined;
  /** A long log that was cut short fits many address faults that act alike on its words; one is simulated for all. */
  const prefixes = new Map<string, Fit & Scenario>();
  const confirm = ({ injected, sampled }: (typeof survivors)[number]): Proposal[] => {
    if (memory.words <= MAX_WORDS) return proposal(injected, trials.best(injected, trials.trace(undefined)));
    // Where most words are logged, all are simulated, but only in the directions that fit the sample.
    if (!sampled.isPrefix && 2 * addresses.length > memory.words)
      return proposal(injected, trials.best(injected, trials.trace(undefined), undefined, [sampled.down]));
    near ??= [...new Set(addresses.flatMap(beside))];
    const isShared = injected.kind === 'address-line' && sampled.isPrefix && memory.words === 2 ** memory.addressBits;
    const key = isShared ? `${sampled.down} ${aliasingOf(injected.fault, near)}` : '';
    const fit = prefixes.get(key) ?? tried(injected, [...near, ...others]);
    if (isShared && fit?.isPrefix) prefixes.set(key, fit);
    return proposal(injected, fit);
  };
  const best = survivors.filter(({ mayExplainAll }) => mayExplainAll).flatMap(confirm);
  if (best.some(({ cells }) => isSame(cells, open))) return best;
  return [...best, ...survivors.filter(({ mayExplainAll }) => !mayExplainAll).flatMap(confirm)];
}

/** The line faults worth trying, each with a failing word that it might explain. */
function suspectsOf(open: CellSet, memory: Memory): { injected: LineSuspect; seed: number }[] {
  const data = new Map<string, { injected: LineSuspect; seed: number }>();
  let seen = 0n;
  for (const [seed, mask] of open) {
    for (const fault of bitsIn(mask & ~seen).flatMap((bit) => faultsOfLine(bit, memory.bits)))
      data.set(JSON.stringify(fault), { injected: { kind: 'data-line', fault }, seed });
    seen |= mask;
  }
  const [seed] = open.keys();
  const address = lineFaults(memory.addressBits).map((fault) => ({
    injected: { kind: 'address-line', fault } as const,
    seed,
  }));
  return [...data.values(), ...address];
}

/** The faults of a bus that can change this line. */
function faultsOfLine(line: number, lines: number): LineFault[] {
  const faults: LineFault[] = [0, 1].map((value) => ({ kind: 'stuck', line, value: value ? 1 : 0 }));
  for (let other = 0; other < lines; other++) {
    if (other === line) continue;
    for (const kind of ['and', 'or'] as const)
      faults.push({ kind, first: Math.min(line, other), second: Math.max(line, other) });
    for (const kind of ['dom', 'dand', 'dor'] as const) faults.push({ kind, first: other, second: line });
  }
  return faults;
}

/** For each address, how far away the others lie that faulty address lines send to the same word. */
function aliasingOf(fault: LineFault, addresses: readonly number[]): string {
  const [first, second = 0] = linesOf(fault).map((line) => 2 ** line);
  const parts = [0, first, second, first + second];
  const distances = parts.map((part) => {
    const alike = parts.filter((other) => received(fault, BigInt(other)) === received(fault, BigInt(part)));
    return [...new Set(alike.map((other) => other - part))].sort().join(' ');
  });
  return addresses.map((address) => distances[(address & first ? 1 : 0) + (address & second ? 2 : 0)]).join();
}

/** These addresses, and all that faulty address lines may send to the same words. */
function withAliases(addresses: readonly number[], fault: LineFault, { words }: Memory): Set<number> {
  const all = new Set(addresses);
  for (const line of linesOf(fault)) {
    const weight = 2 ** line;
    for (const address of [...all]) all.add(Math.floor(address / weight) % 2 ? address - weight : address + weight);
  }
  for (const address of all) if (address >= words) all.delete(address);
  return all;
}

/** The rows and columns that hold any of these cells, the fullest first. */
export function stripesOf(cells: CellSet, memory: Memory): Stripe[] {
  const found = { row: new Map<number, Stripe>(), column: new Map<number, Stripe>() };
  const inLastRow = memory.words - (memory.rows - 1) * memory.mux;
  const add = (kind: Stripe['kind'], index: number) => {
    let stripe = found[kind].get(index);
    if (!stripe) {
      const length =
        kind === 'row'
          ? (index === memory.rows - 1 ? inLastRow : memory.mux) * memory.bits
          : memory.rows - Number(index % memory.mux >= inLastRow);
      stripe = { kind, index, length, count: 0 };
      found[kind].set(index, stripe);
    }
    stripe.count++;
  };
  for (const [address, mask] of cells) {
    for (const bit of bitsIn(mask)) {
      const { row, column } = memory.locate(address, bit);
      add('row', row);
      add('column', column);
    }
  }
  return [...found.row.values(), ...found.column.values()].sort((a, b) => b.count - a.count);
}

export function stripeProposals(trials: Trials, { kind, index }: Pick<Stripe, 'kind' | 'index'>): Proposal[] {
  const { memory, program, runs } = trials.plan;
  const trace = trials.trace(wordsToWatch([{ kind, index, value: 0 }], memory, program, runs));
  return ([0, 1] as const).flatMap((value) =>
    proposal({ kind, index, value }, trials.best({ kind, index, value }, trace)),
  );
}

/** A row or column of which over half the cells fail, with the value that they mostly read as. */
export function likelyProposal({ plan, evidence }: Trials, { kind, index, length }: Stripe): Proposal[] {
  const cells = new Map<number, bigint>();
  let count = 0;
  let ones = 0;
  for (let at = 0; at < length || (kind === 'row' && at < plan.memory.columns); at++) {
    const cell = kind === 'row' ? plan.memory.cellAt(index, at) : plan.memory.cellAt(at, index);
    const mask = cell ? (evidence.open.get(cell.address) ?? 0n) & (1n << BigInt(cell.bit)) : 0n;
    if (!cell || !mask) continue;
    cells.set(cell.address, (cells.get(cell.address) ?? 0n) | mask);
    count++;
    for (const { wrong, actual } of evidence.entriesAt(cell.address)) if (wrong & mask) ones += actual & mask ? 1 : -1;
  }
  if (count < 3 || 2 * count <= length) return [];
  const name = `${kind} ${index} fails in ${count} of ${length} cells`;
  return [{ cells, candidate: { kind, index, value: ones > 0 ? 1 : 0, name, match: 'likely' } }];
}
