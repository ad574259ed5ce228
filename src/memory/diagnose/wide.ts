import { Random } from '../../base/random.js';
import { type LineFault, lineFaults, linesOf } from '../../sequences/line-faults.js';
import type { Memory } from '../array/geometry.js';
import { describeInjected, type InjectedFault } from '../array/injected.js';
import { wordsToWatch } from '../array/player.js';
import { assumptionsOf, type Candidate } from './causes.js';
import { bitsIn, type CellSet, type Fit } from './evidence.js';
import type { Scenario, Script, Trials } from './trials.js';

// The faults that touch many words: of data and address lines, rows and columns.

export type WideFault = Exclude<InjectedFault, { kind: 'cells' | 'decoder-open' | 'hammer' }>;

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
const MOST_WORDS = 2 ** 16;

function proposal(injected: WideFault, fit: (Fit & Scenario) | undefined): Proposal[] {
  if (!fit) return [];
  const match = fit.isPrefix ? 'prefix' : 'exact';
  return [
    { cells: fit.cells, candidate: { ...injected, name: describeInjected(injected), match, ...assumptionsOf(fit) } },
  ];
}

/** Each data line that has a failing bit, stuck or bridged, and each address line. */
export function lineProposals(trials: Trials): Proposal[] {
  const { memory, runs } = trials.bench;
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
  const beside = (address: number) =>
    [-1, 0, 1].map((by) => runs[0].order.at((runs[0].order.stepOf(address) + by + memory.words) % memory.words));
  // Most faults are ruled out by a few words, and nearly all by a few dozen.
  const stages = [some(2, 1), some(24, 24)];
  let all: number[] | undefined;
  const attempt = (injected: WideFault & { fault: LineFault }, seed: number): Proposal[] => {
    const scriptOn = (words: readonly number[]): Script =>
      trials.script(injected.kind === 'data-line' ? new Set(words) : withAliases(words, injected.fault, memory));
    if (!stages.every((words) => trials.best(injected, scriptOn([seed, ...words])))) return [];
    if (memory.words <= MOST_WORDS) return proposal(injected, trials.best(injected, trials.script(undefined)));
    all ??= [...new Set([...addresses.flatMap(beside), ...some(0, 1024)])];
    return proposal(injected, trials.best(injected, scriptOn(all)));
  };

  const seeds = new Map<number, number>();
  let seen = 0n;
  for (const [address, mask] of open) {
    if (mask & ~seen) for (const bit of bitsIn(mask & ~seen)) seeds.set(bit, address);
    seen |= mask;
  }
  const dataFaults = new Map<string, { fault: LineFault; seed: number }>();
  for (const [bit, seed] of seeds) {
    for (const fault of faultsOfLine(bit, memory.bits)) dataFaults.set(JSON.stringify(fault), { fault, seed });
  }
  return [
    ...[...dataFaults.values()].flatMap(({ fault, seed }) => attempt({ kind: 'data-line', fault }, seed)),
    ...lineFaults(memory.addressBits).flatMap((fault) => attempt({ kind: 'address-line', fault }, addresses[0])),
  ];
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
  const { memory, program, runs } = trials.bench;
  const script = trials.script(wordsToWatch([{ kind, index, value: 0 }], memory, program, runs));
  return ([0, 1] as const).flatMap((value) =>
    proposal({ kind, index, value }, trials.best({ kind, index, value }, script)),
  );
}

/** A row or column of which over half the cells fail, with the value that they mostly read as. */
export function likelyProposal({ bench, evidence }: Trials, { kind, index, length }: Stripe): Proposal[] {
  const cells = new Map<number, bigint>();
  let [count, ones] = [0, 0];
  for (let at = 0; at < length || (kind === 'row' && at < bench.memory.columns); at++) {
    const cell = kind === 'row' ? bench.memory.cellAt(index, at) : bench.memory.cellAt(at, index);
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
