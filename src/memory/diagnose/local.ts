import { bitsIn } from '../../sequences/masks.js';
import type { Cell } from '../array/geometry.js';
import type { InjectedFault } from '../array/injected.js';
import type { Fault } from '../faults/fault.js';
import { wordsToWatch } from '../plan/player.js';
import { assumptionsOf, type Candidate } from './causes.js';
import type { CellSet } from './evidence.js';
import { readsLike } from './reads.js';
import { type Class, Regions } from './regions.js';
import type { AccessTrace, Scenario, Trials } from './trials.js';

/** A fault that fits, with the classes in which each of its other cells can be. */
interface Finding {
  readonly fault: Fault;
  /** Which of the fault's cells is the known one. */
  readonly role: number;
  readonly isPrefix: boolean;
  readonly classes: Set<string>[];
  readonly scenario: Scenario;
}

/** So many searches are made whatever they cost, which is enough for any single fault. */
const MIN_SEARCHES = 4;
/** With more failing words than this, one bad bit in a wider word is not put down to the decoder. */
const FEW_WORDS = 16;

type Placement = readonly { key: string; cell: Cell }[];

/** Finds the faults of the list that explain one cell, or one or two words. */
export class LocalSearch {
  private readonly trials: Trials;
  private readonly faults: readonly Fault[];
  private readonly regions: Regions;
  private readonly aggressors: number;
  /** Cells that the test treats alike and that fail alike have the same explanations. */
  private readonly known = new Map<string, Finding[]>();
  /** Once the trials have done this much work, only known patterns are explained. */
  private readonly patience: number;
  /** The work of searches for cells, and of those for words, which each have their own patience. */
  private readonly spent = [0, 0];
  gaveUp = false;

  constructor(trials: Trials, faults: readonly Fault[], patience: number) {
    this.trials = trials;
    this.faults = faults;
    this.patience = patience;
    this.regions = new Regions(trials.plan);
    this.aggressors = faults.reduce((most, { cells }) => Math.max(most, cells - 1), 1);
  }

  /** Every fault of the list that makes just these cells fail as logged. */
  explain(cells: CellSet): Candidate[] {
    if (cells.size > 2) return [];
    const [[address, mask], other] = cells;
    const [bit, ...more] = bitsIn(mask);
    const isOneCell = !other && more.length === 0;
    const { plan, evidence } = this.trials;
    const mayBeDecoder = !isOneCell || plan.memory.bits === 1 || evidence.open.size <= FEW_WORDS;
    return [
      ...(isOneCell ? this.candidates(cells, { address, bit }, false) : []),
      ...(mayBeDecoder ? this.candidates(cells, { address, bit: 0 }, true, other?.[0]) : []),
    ];
  }

  private candidates(cells: CellSet, victim: Cell, isWord: boolean, partner?: number): Candidate[] {
    const { address } = victim;
    const given = (at: number) => ({ key: `at ${at}`, samples: [{ address: at, bit: 0 }], bits: [0] });
    const regions =
      partner === undefined
        ? this.regions.around(victim, isWord, isWord ? 1 : this.aggressors)
        : [{ from: partner, to: partner, classes: [given(partner)] }];
    const classes = regions.flatMap((region) => region.classes);
    const situation = partner === undefined ? this.regions.situationOf(victim, isWord) : address;
    const key = `${isWord} ${situation} ${classes.map((each) => each.key)} ${this.signatureOf(cells, address, isWord)}`;
    let findings = this.known.get(key);
    const isTired = this.spent[Number(isWord)] > this.patience && this.known.size >= MIN_SEARCHES;
    this.gaveUp ||= !findings && isTired;
    if (!findings && !isTired) {
      findings = this.search(cells, victim, isWord, classes);
      // Whether a prefix fits depends on where the cell lies from the end of the log.
      this.known.set(findings[0]?.isPrefix ? `${key} ${address}` : key, findings);
    }
    return (findings ?? []).map(({ fault: { name, family }, role, isPrefix, classes: fitting, scenario }) => {
      const ranges = fitting.map((keys) => this.regions.ranges(regions, keys, address));
      const common = { name, family, match: isPrefix ? 'prefix' : 'exact', ...assumptionsOf(scenario) } as const;
      if (!isWord) return { kind: 'cell', ...common, victim, aggressors: ranges };
      const words = ranges.flat().map((range) => ({ ...range, bits: [] }));
      return { kind: 'decoder', ...common, address, role: role === 0 ? 'x' : 'y', partner: words };
    });
  }

  private signatureOf(cells: CellSet, address: number, isWord: boolean): string {
    const { evidence, plan } = this.trials;
    const mask = cells.get(address) ?? 0n;
    const reads = evidence.entriesAt(address).flatMap((entry) => {
      const wrong = entry.wrong & mask;
      if (!wrong) return [];
      return `${readsLike(plan, entry)}:${isWord ? wrong : ''}${entry === evidence.last ? 'end' : ''}`;
    });
    return `${reads.join(' ')} ${isWord ? evidence.claimedAt(address) : ''}`;
  }

  private search(cells: CellSet, victim: Cell, isWord: boolean, classes: readonly Class[]): Finding[] {
    const { trials } = this;
    const { memory, program, runs } = trials.plan;
    const before = trials.work;
    const traces = new Map<string, AccessTrace>();
    const traceFor = (injected: InjectedFault) => {
      const watched = wordsToWatch([injected], memory, program, runs);
      if (!watched) return trials.trace(watched);
      const key = [...watched].join();
      const trace = traces.get(key) ?? trials.recorded(watched);
      traces.set(key, trace);
      return trace;
    };
    const first = trials.evidence
      .entriesAt(victim.address)
      .find(({ wrong }) => wrong & (cells.get(victim.address) ?? 0n));
    const placements: Placement[][] = [];
    const findings: Finding[] = [];
    for (const fault of this.faults) {
      if ((fault.kind === 'decoder') !== isWord) continue;
      placements[fault.cells - 1] ??= placementsOf(fault.cells - 1, classes);
      for (let role = 0; role < (isWord ? fault.cells : 1); role++) {
        const fits = placements[fault.cells - 1].flatMap((placement) => {
          const others = placement.map(({ cell }) => cell);
          const injected = { kind: 'cells', fault, cells: role ? [...others, victim] : [victim, ...others] } as const;
          const fit = trials.best(injected, traceFor(injected), { cells, first });
          return fit ? [{ placement, fit }] : [];
        });
        const isPrefix = fits.every(({ fit }) => fit.isPrefix);
        const best = fits.filter(({ fit }) => fit.isPrefix === isPrefix);
        if (best.length === 0) continue;
        const scenario = (best.find(({ fit }) => !assumptionsOf(fit).assumes) ?? best[0]).fit;
        const keys = best[0].placement.map((_, at) => new Set(best.map(({ placement }) => placement[at].key)));
        findings.push({ fault, role, isPrefix, classes: keys, scenario });
      }
    }
    this.spent[Number(isWord)] += (trials.work - before) * (isWord ? memory.bits : 1);
    return findings.some(({ isPrefix }) => !isPrefix) ? findings.filter(({ isPrefix }) => !isPrefix) : findings;
  }
}

/** The places for `count` more cells: one for each choice of their classes and of their order among themselves. */
function placementsOf(count: number, classes: readonly Class[]): Placement[] {
  const cells = classes.flatMap(({ key, samples }) => samples.map((cell) => ({ key, cell })));
  let all: Placement[] = [[]];
  for (let placed = 0; placed < count; placed++)
    all = all.flatMap((start) => cells.filter((each) => !start.includes(each)).map((each) => [...start, each]));
  const nameOf = (placement: Placement) =>
    placement.map(({ key, cell }) => `${key} ${placement.map((each) => Math.sign(each.cell.address - cell.address))}`);
  return [...new Map(all.map((placement) => [nameOf(placement).join(), placement])).values()];
}
