import type { LineFault } from '../../sequences/line-faults.js';
import { bitsIn, maskOf, onesOf } from '../../sequences/masks.js';
import { describeInjected } from '../array/injected.js';
import type { Candidate, Match } from './causes.js';
import type { CellSet } from './evidence.js';
import type { NextTest } from './next-test.js';
import type { Aliasing } from './patterns/aliasing.js';
import { type BadBits, groupBits } from './patterns/data-bits.js';
import type { Trials } from './trials.js';

// The candidates of causes that are lines and lanes, where no single simulation gave them.

/** Some failing cells of a known test, with the faults that may cause them. */
export interface Found {
  readonly cells: CellSet;
  readonly failures: number;
  readonly candidates: readonly Candidate[];
  /** For lines and lanes that no single simulation gave. `range` is of words, and left out if it is all of them. */
  readonly bad?: BadBits;
  readonly range?: { readonly from: number; readonly to: number };
  readonly aliasing?: Aliasing;
  readonly nextTest?: NextTest;
}

function lineCandidate(kind: 'data-line' | 'address-line', fault: LineFault, match: Match): Candidate {
  return { kind, fault, name: describeInjected({ kind, fault }), match };
}

/** A stuck address line joins the same words at either value. */
export function addressCandidates(faults: readonly LineFault[], match: Match): Candidate[] {
  return faults
    .flatMap((fault): LineFault[] =>
      fault.kind === 'stuck' ? [fault, { ...fault, value: fault.value ? 0 : 1 }] : [fault],
    )
    .map((fault) => lineCandidate('address-line', fault, match));
}

export function dataCandidates(
  { kind, mask, faults }: BadBits,
  match: Match,
  { from, to }: { from: number; to: number },
): Candidate[] {
  if (kind === 'lane')
    return [{ kind, bits: bitsIn(mask), from, to, name: faults.length > 0 ? 'stuck lane' : 'unreliable lane', match }];
  if (faults.length > 0) return faults.map((fault) => lineCandidate(kind, fault, match));
  return bitsIn(mask).flatMap((line) =>
    ([0, 1] as const).map((value) => {
      const candidate = lineCandidate(kind, { kind: 'stuck', line, value }, match);
      return { ...candidate, name: `${candidate.name} now and then` };
    }),
  );
}

/** What is wrong with the data lines of a cause that takes in all words. */
function badBitsOf({ bad, range, candidates }: Found): BadBits | undefined {
  if (bad) return range ? undefined : bad;
  const line = candidates.find(({ kind }) => kind === 'data-line');
  if (!line || !('fault' in line) || line.fault.kind !== 'stuck') return undefined;
  return { kind: 'data-line', mask: maskOf([line.fault.line]), faults: [line.fault] };
}

/** Data lines that make up most of a byte, or all of half a byte, are one lane. */
export function joinLanes(found: readonly Found[], { plan: { memory }, evidence }: Trials): Found[] {
  const lines = found.flatMap((each) => {
    const bad = badBitsOf(each);
    return bad?.faults.every(({ kind }) => kind === 'stuck') ? [{ each, bad }] : [];
  });
  const all = lines.reduce((mask, { bad }) => mask | bad.mask, 0n);
  let joined = [...found];
  for (const lane of groupBits([], all, memory.bits).filter(({ kind }) => kind === 'lane')) {
    const members = lines.filter(({ bad }) => bad.mask & lane.mask);
    const mask = members.reduce((sum, { bad }) => sum | bad.mask, 0n);
    const bits = bitsIn(mask);
    const isNibble = bits[0] % 4 === 0 && mask === onesOf(4, bits[0]);
    if (members.length < 2 || (bits.length < 5 && !isNibble)) continue;
    const cells = new Map<number, bigint>();
    for (const { each } of members)
      for (const [word, own] of each.cells) cells.set(word, (cells.get(word) ?? 0n) | own);
    const faults = members.every(({ bad }) => bad.faults.length > 0) ? members.flatMap(({ bad }) => bad.faults) : [];
    const matches = members.map(({ each }) => each.candidates[0].match);
    const match = (['partial', 'prefix'] as const).find((worse) => matches.includes(worse)) ?? 'exact';
    const bad: BadBits = { kind: 'lane', mask, faults };
    const candidates = dataCandidates(bad, match, { from: 0, to: memory.words - 1 });
    joined = [
      ...joined.filter((each) => !members.some((member) => member.each === each)),
      { cells, failures: evidence.linesAt(cells), candidates, bad },
    ];
  }
  return joined;
}
