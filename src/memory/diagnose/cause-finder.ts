import { bitsIn, hasSeveral } from '../../sequences/masks.js';
import type { Fault } from '../faults/fault.js';
import { faultSet, parseFaults } from '../faults/list.js';
import type { TestPlan } from '../plan/test-plan.js';
import { type Candidate, ranked } from './causes.js';
import { hammerCandidates, openProposals } from './disturbs.js';
import { type CellSet, Evidence, isSame, sizeOf } from './evidence.js';
import type { LoggedFailure } from './fail-log.js';
import { addressCandidates, dataCandidates, type Found, joinLanes } from './line-causes.js';
import { LocalSearch } from './local.js';
import { nextTest } from './next-test.js';
import { partialAddressFaults } from './partial-address.js';
import { partialDataFaults } from './partial-data.js';
import type { Aliasing } from './patterns/aliasing.js';
import { readCount } from './reads.js';
import { Trials } from './trials.js';
import { likelyProposal, lineProposals, type Proposal, stripeProposals, stripesOf } from './wide.js';

/** The last is the AF of fault files, whose victim follows each change of its aggressor. */
const USUAL_FAULTS = 'classic, static, dynamic, DRF, SOF, <0w1;0/1/-> -> <1w0;1/0/->';

export interface SearchOptions {
  /** The cell and decoder faults to try; by default classic, static, dynamic, DRF and SOF, decoder opens and row hammer. */
  readonly faults?: readonly Fault[];
  /** Examine every failure, however long it takes. */
  readonly force?: boolean;
  readonly signal?: AbortSignal;
}

export interface Search {
  readonly found: readonly Found[];
  /** Whether a failure has a wrong bit that no cause explains. */
  isUnexplained(failure: LoggedFailure): boolean;
  /** Whether the search stopped before it had examined every cell. */
  readonly gaveUp: boolean;
}

/** The simulated accesses after which no new pattern of failures is examined: some seconds' worth. */
const PATIENCE = 3e7;
/** The failures of a log that is short enough to be searched a second time, for exact causes alone. */
const MAX_SEARCHED_TWICE = 100_000;
export const MAX_CAUSES = 50_000;
/** Decoder opens and row hammer are tried, and a further test is sought, for so many causes. */
const MAX_THOROUGH = 16;

/** Splits failures that the test can give among causes. There must be one. */
export function searchCauses(plan: TestPlan, failures: readonly LoggedFailure[], options: SearchOptions): Search {
  const finder = new CauseFinder(plan, failures, options);
  if (finder.settleAll()) return finder;
  const search = searchAllowingForLoss(finder, options);
  const isExact = ({ found }: Search) => found.every(({ candidates }) => candidates[0].match === 'exact');
  const isPartial = search.found.some(({ candidates }) => candidates[0].match === 'partial');
  if (!isPartial || failures.length > MAX_SEARCHED_TWICE) return search;
  // A few faults that give the log exactly are likelier than one or two fewer that do not.
  const exact = new CauseFinder(plan, failures, options).settleExactly(search.found.length + 2);
  return exact.trials.evidence.open.size === 0 && isExact(exact) ? exact : search;
}

function searchAllowingForLoss(finder: CauseFinder, options: SearchOptions): Search {
  const { plan } = finder.trials;
  const aliased = partialAddressFaults(finder.trials);
  // A bridge may give exactly some of the failures of a stuck line that has lost a line.
  if (!aliased || sizeOf(aliased.cells) <= finder.cellsOfExactAddressLine) return finder.settleRest();

  // Faulty address lines spoil whole words, so they take lines of the log, and the other faults get the other lines.
  const { aliasing, entries, cells, isExact } = aliased;
  const { evidence } = finder.trials;
  const failed = [...entries].reduce((sum, { copies }) => sum + copies, 0);
  const address = {
    cells,
    failures: failed,
    candidates: addressCandidates(aliasing.faults, isExact ? 'exact' : 'partial'),
    aliasing,
  };
  const rest = [...evidence.open.keys()].flatMap((word) =>
    evidence.entriesAt(word).filter((entry) => !entries.has(entry)),
  );
  if (rest.length === 0) return { found: [address], isUnexplained: () => false, gaveUp: false };
  const others = new CauseFinder(plan, rest, options);
  if (!others.settleAll()) others.settleRest();
  const isOfRest = ({ address: word, expected, actual }: LoggedFailure) =>
    others.trials.evidence.entriesAt(word).some((entry) => entry.expected === expected && entry.actual === actual);
  return {
    found: [address, ...joinAliases(others.found, aliasing)],
    isUnexplained: (failure) => others.isUnexplained(failure) && isOfRest(failure),
    gaveUp: others.gaveUp,
  };
}

/** A bad cell behind faulty address lines fails at each address of its word. */
function joinAliases(found: readonly Found[], aliasing: Aliasing): Found[] {
  const joined = new Map<unknown, Found>();
  for (const each of found) {
    const [[word, mask]] = each.cells;
    const key = each.cells.size === 1 ? `${aliasing.firstOf(word)} ${mask}` : each;
    const first = joined.get(key);
    joined.set(
      key,
      first
        ? { ...first, cells: new Map([...first.cells, ...each.cells]), failures: first.failures + each.failures }
        : each,
    );
  }
  return [...joined.values()];
}

/** Splits the failing cells among causes, the widest first. */
class CauseFinder implements Search {
  found: Found[] = [];
  readonly trials: Trials;
  private readonly options: SearchOptions;
  private readonly faults: readonly Fault[];
  private readonly local: LocalSearch;
  private readonly open: CellSet;
  private readonly lines: readonly Proposal[];
  /** Those of the first failing cell. */
  private readonly stripes: readonly Proposal[];
  private disturbed = 0;
  private isFull = false;
  private maxCauses = Number.POSITIVE_INFINITY;

  constructor(plan: TestPlan, failures: readonly LoggedFailure[], options: SearchOptions) {
    const evidence = new Evidence(failures, plan.runs.length, (failure) => readCount(plan, failure));
    this.faults = options.faults ?? parseFaults(USUAL_FAULTS);
    this.options = options;
    this.open = evidence.open;
    this.trials = new Trials(plan, evidence);
    this.local = new LocalSearch(this.trials, this.faults, options.force ? Number.POSITIVE_INFINITY : PATIENCE);
    this.lines = lineProposals(this.trials);
    const [[address, mask]] = this.open;
    const { row, column } = plan.memory.locate(address, bitsIn(mask)[0]);
    this.stripes = [
      ...stripeProposals(this.trials, { kind: 'column', index: column }),
      ...stripeProposals(this.trials, { kind: 'row', index: row }),
      ...this.opensAt(address),
    ];
  }

  get gaveUp(): boolean {
    return this.local.gaveUp || this.isFull;
  }

  /** How many cells the widest address line that fits exactly explains. */
  get cellsOfExactAddressLine(): number {
    const exact = this.lines.filter(
      ({ candidate }) => candidate.kind === 'address-line' && candidate.match === 'exact',
    );
    return Math.max(0, ...exact.map(({ cells }) => sizeOf(cells)));
  }

  isUnexplained({ address, expected, actual }: LoggedFailure): boolean {
    return this.open.size > 0 && ((expected ^ actual) & (this.open.get(address) ?? 0n)) !== 0n;
  }

  /** One fault that explains everything beats any number that share the work. */
  settleAll(): boolean {
    return this.settle(new Map(this.open), [...this.stripes, ...this.lines]);
  }

  settleRest(): this {
    const { trials } = this;
    const { memory } = trials.plan;
    this.settleWidest(
      this.lines.filter((line) => !this.isPartOfLine(line)),
      [...this.stripes, ...this.lines],
    );
    for (const { bad, cells, range, isExact } of partialDataFaults(trials)) {
      const candidates = dataCandidates(bad, isExact ? 'exact' : 'partial', range ?? { from: 0, to: memory.words - 1 });
      this.found.push({ cells, failures: trials.evidence.claim(cells), candidates, bad, range });
    }
    this.found = joinLanes(this.found, trials);
    this.settleWidest(this.stripes);
    return this.settleSmall();
  }

  /** The same with no allowance for lost lines, and up to so many causes. */
  settleExactly(maxCauses: number): this {
    this.maxCauses = maxCauses;
    this.settleWidest([...this.stripes, ...this.lines]);
    this.found = joinLanes(this.found, this.trials);
    return this.settleSmall();
  }

  /** Rows, columns, words and cells. */
  private settleSmall(): this {
    const { trials, open } = this;
    const { memory } = trials.plan;
    // A row that a stuck column crosses fits only once the column has its cause, hence two passes.
    for (let pass = 0; pass < 2; pass++) {
      const total = sizeOf(open);
      for (const stripe of stripesOf(open, memory)) {
        if (this.found.length >= this.maxCauses) return this;
        if (stripe.count <= 1 || (4 * stripe.count < stripe.length && 8 * stripe.count < total)) continue;
        const word =
          stripe.kind === 'row' ? memory.addressesInRow(stripe.index).find((each) => open.has(each)) : undefined;
        this.settleWidest([...stripeProposals(trials, stripe), ...(word === undefined ? [] : this.opensAt(word))]);
      }
    }
    this.settleLikely(3);
    this.settleWords();
    this.settleLikely(1);
    for (const [word, bits] of [...open]) {
      this.isFull = !this.options.force && this.found.length >= MAX_CAUSES;
      if (this.isFull) break;
      for (const bit of bitsIn(bits)) this.settleCell(word, bit);
    }
    return this;
  }

  /** Whether a bridge of data lines fits only because it acts on some of the words in which its bits fail. */
  private isPartOfLine({ candidate, cells }: Proposal): boolean {
    if (candidate.kind !== 'data-line' || candidate.fault.kind === 'stuck') return false;
    const bits = [...cells.values()].reduce((all, mask) => all | mask);
    const others = [...this.open].filter(([word, mask]) => mask & bits & ~(cells.get(word) ?? 0n));
    return others.length > Math.max(3, cells.size / 8);
  }

  private opensAt(address: number): Proposal[] {
    const isWordWide = this.trials.plan.memory.bits === 1 || hasSeveral(this.open.get(address) ?? 0n);
    const isTried = isWordWide && !this.options.faults && this.disturbed++ < MAX_THOROUGH;
    return isTried ? openProposals(this.trials, address) : [];
  }

  private hammersAt(cells: CellSet): Candidate[] {
    const [[address, mask]] = cells;
    if (cells.size > 1 || hasSeveral(mask) || this.options.faults || this.disturbed++ >= MAX_THOROUGH) return [];
    return hammerCandidates(this.trials, { address, bit: bitsIn(mask)[0] }, cells);
  }

  /** Gives just these cells a cause, if a fault of the list or one of the proposals explains them. */
  private settle(cells: CellSet, proposals: readonly Proposal[] = []): boolean {
    this.options.signal?.throwIfAborted();
    if (this.found.length >= this.maxCauses) return false;
    const wide = proposals.filter((each) => isSame(each.cells, cells)).map(({ candidate }) => candidate);
    const candidates = ranked([...this.local.explain(cells), ...wide, ...this.hammersAt(cells)]);
    if (candidates.length === 0) return false;
    const { evidence, plan } = this.trials;
    const next = this.found.length < MAX_THOROUGH ? nextTest(candidates, this.faults, plan.memory) : undefined;
    this.found.push({ cells, failures: evidence.claim(cells), candidates, nextTest: next });
    return true;
  }

  /** A cell that no fault gives exactly may be stuck, with lines lost, or may fail only now and then. */
  private settleCell(address: number, bit: number): void {
    const mask = 1n << BigInt(bit);
    const cells = new Map([[address, mask]]);
    if (this.settle(cells) || this.local.gaveUp || this.found.length >= this.maxCauses) return;
    const { evidence } = this.trials;
    const values = new Set(
      evidence.entriesAt(address).flatMap(({ wrong, actual }) => (wrong & mask ? [actual & mask ? 1 : 0] : [])),
    );
    const stuck = (this.options.faults ?? faultSet('SAF')).filter(
      (fault) => fault.kind === 'stuck-at' && values.size === 1 && values.has(fault.value),
    );
    const suspects = [
      ...stuck,
      ...(this.options.faults ? [] : [{ name: 'fails now and then', family: 'intermittent' }]),
    ];
    const candidates = suspects.map(
      ({ name, family }): Candidate => ({
        kind: 'cell',
        name,
        family,
        match: 'partial',
        victim: { address, bit },
        aggressors: [],
      }),
    );
    if (candidates.length > 0) this.found.push({ cells, failures: evidence.claim(cells), candidates });
  }

  private settleWidest(proposals: readonly Proposal[], rivals = proposals): void {
    const sized = proposals.map((each) => ({ ...each, size: sizeOf(each.cells) })).sort((a, b) => b.size - a.size);
    for (const { cells, size, candidate } of sized) {
      const isOpen = [...cells].every(([address, mask]) => ((this.open.get(address) ?? 0n) & mask) === mask);
      if (isOpen && size >= (candidate.match === 'exact' ? 2 : 3)) this.settle(cells, rivals);
    }
  }

  private settleLikely(leastWords: number): void {
    for (const stripe of stripesOf(this.open, this.trials.plan.memory)) {
      const proposals = 2 * stripe.count > stripe.length ? likelyProposal(this.trials, stripe) : [];
      this.settleWidest(proposals.filter(({ cells }) => cells.size >= leastWords));
    }
  }

  /** Words with several failing bits may have a decoder fault, alone or, if there are few, in pairs. */
  private settleWords(): void {
    const words = [...this.open].filter(([, mask]) => hasSeveral(mask));
    for (const [at, word] of words.entries()) {
      const partners = words.length > 16 ? [] : words.slice(at + 1).filter(([address]) => this.open.has(address));
      if (this.open.has(word[0]) && !partners.some((partner) => this.settle(new Map([word, partner]))))
        this.settle(new Map([word]));
    }
  }
}
