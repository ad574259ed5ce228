import type { Cell } from '../array/geometry.js';
import { decoderLines, describeInjected, type InjectedFault, misfit } from '../array/injected.js';
import { wordsToWatch } from '../plan/player.js';
import { addressAfter } from '../plan/runs.js';
import { runFaults } from '../simulate/ram.js';
import { assumptionsOf, type Candidate } from './causes.js';
import type { CellSet } from './evidence.js';
import type { Trials } from './trials.js';
import type { Proposal } from './wide.js';

// The faults by which an access to one row or word disturbs another: decoder opens and row hammer.

/** An open in the column decoder is tried only in a memory of up to so many words, since all must be simulated. */
const MAX_WORDS = 2 ** 16;
const MAX_THRESHOLD = 2 ** 30;

/** The opens of the select lines of this word that give just the logged failures of their cells. */
export function openProposals(trials: Trials, address: number): Proposal[] {
  const { memory, program, runs } = trials.plan;
  const place = memory.placeOf(address);
  const slot = place % memory.mux;
  const isWhole = memory.words <= MAX_WORDS;
  const lines = { row: Math.floor(place / memory.mux), column: slot };
  const hasColumn =
    isWhole && [...trials.evidence.open.keys()].every((word) => memory.placeOf(word) % memory.mux === slot);
  return (hasColumn ? (['row', 'column'] as const) : (['row'] as const)).flatMap((decoder) => {
    const line = lines[decoder];
    return Array.from({ length: Math.ceil(Math.log2(decoderLines(memory, decoder))) }, (_, bit): Proposal[] => {
      const injected = { kind: 'decoder-open', decoder, line, bit } as const;
      if (misfit(injected, memory) || ('walk' in program && !isWhole)) return [];
      // The fault depends on which word was accessed just before.
      const words = [line, line ^ (1 << bit)].flatMap((row) => memory.addressesInRow(row));
      const around = (word: number) =>
        runs.flatMap(({ order }) => [-1, 0, 1].map((by) => addressAfter(order, word, by)));
      const watched = decoder === 'row' && !('walk' in program) ? new Set(words.flatMap(around)) : undefined;
      const fit = trials.best(injected, trials.trace(watched));
      if (!fit || fit.isPrefix) return [];
      const name = describeInjected(injected);
      const suspect = { kind: 'decoder', family: 'decoder-open', address, role: 'x', partner: [] } as const;
      return [{ cells: fit.cells, candidate: { ...suspect, name, match: 'exact', ...assumptionsOf(fit) } }];
    }).flat();
  });
}

/** Row hammer at this cell, with the highest threshold that gives just its logged failures. */
export function hammerCandidates(trials: Trials, cell: Cell, cells: CellSet): Candidate[] {
  const { plan, evidence } = trials;
  const { memory, program, runs } = plan;
  const mask = 1n << BigInt(cell.bit);
  const logged = evidence.entriesAt(cell.address).filter(({ wrong }) => wrong & mask);
  const empty = memory.locate(cell.address, cell.bit).isInverted ? mask : 0n;
  if (logged.some(({ actual }) => (actual & mask) !== empty)) return [];
  const hammer = (threshold: number): InjectedFault => ({ kind: 'hammer', cell, threshold });
  const failsEnough = (threshold: number) => {
    let count = 0;
    runFaults(plan, [hammer(threshold)], () => ++count >= logged.length);
    return count >= logged.length;
  };
  // A higher threshold never gives more failures.
  let low = 0;
  let high = 1;
  for (; high < MAX_THRESHOLD && failsEnough(high); high *= 2) low = high;
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (failsEnough(middle)) low = middle;
    else high = middle;
  }
  if (low === 0) return [];
  const trace = trials.trace(wordsToWatch([hammer(low)], memory, program, runs));
  const fit = trials.best(hammer(low), trace, { cells, first: logged[0] });
  if (!fit || fit.isPrefix) return [];
  const name = `row hammer, threshold ${low}`;
  return [
    { kind: 'cell', family: 'hammer', victim: cell, aggressors: [], name, match: 'exact', ...assumptionsOf(fit) },
  ];
}
