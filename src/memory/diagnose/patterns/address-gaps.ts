import { Random } from '../../../base/random.js';
import type { LineFault } from '../../../sequences/line-faults.js';
import { bitsIn } from '../../../sequences/masks.js';
import { Aliasing, faultsOn } from './aliasing.js';
import { addressCount, type LogShape, type Misread, spanOf } from './misread.js';

// Of the addresses that faulty lines join, one always passes a sweep: the last to be written, or the first to be read.
// So whole words fail in a pattern with regular gaps, whatever the data.

/** The evidence that faulty lines need, and that each further fault must add, as the base-2 logarithm of the odds. */
const MIN_EVIDENCE = 6;
const FURTHER_EVIDENCE = 5;
const MAX_FAULTS = 3;
const PROBES = 256;

interface Sweep {
  readonly addresses: readonly number[];
  /** Addresses from all over the range in which the sweep's failures were logged. */
  readonly probes: readonly number[];
}

/** Cuts the failures where the test, the direction or a constant word changes. */
function sweepsOf(misreads: readonly Misread[]): number[][] {
  const sweeps: Misread[][] = [];
  for (const misread of misreads) {
    const sweep = sweeps.at(-1) ?? [];
    const [first, second] = sweep;
    const last = sweep.at(-1);
    const direction = (from: Misread, to: Misread) => Math.sign(Number(to.address) - Number(from.address));
    const isTurn = second && last && direction(last, misread) !== direction(first, second);
    const isNewWord = second && first.expected === second.expected && misread.expected !== first.expected;
    if (!first || isTurn || isNewWord || first.source.test !== misread.source.test) sweeps.push([misread]);
    else sweep.push(misread);
  }
  return sweeps.map((sweep) => sweep.map(({ address }) => address as number));
}

function probesOf({ from, to }: { from: number; to: number }, step: number): number[] {
  const words = Math.floor((to - from) / step) + 1;
  const random = new Random(words);
  const wordAt = (at: number) => (words <= PROBES ? at : random.below(words));
  return Array.from({ length: Math.min(words, PROBES) }, (_, at) => from + step * wordAt(at));
}

/** How unlikely it is that each sweep spares by chance the first address of every word, or the last. */
function evidenceFor(aliasing: Aliasing, sweeps: readonly Sweep[]): number {
  const roles = [
    (address: number) => aliasing.distancesFrom(address)[0] < 0,
    (address: number) => Number(aliasing.distancesFrom(address).at(-1)) > 0,
  ];
  let evidence = 0;
  for (const { addresses, probes } of sweeps) {
    let most = -addresses.length;
    for (const mayFail of roles) {
      // A stray failure, as of another fault, costs some evidence.
      let strays = 0;
      for (const address of addresses) if (!mayFail(address) && ++strays > addresses.length / 8) break;
      if (strays > addresses.length / 8) continue;
      const share = Math.max(1, probes.filter(mayFail).length) / probes.length;
      most = Math.max(most, Math.max(0, -Math.log2(share) * (addresses.length - strays) - 1) - 6 * strays);
    }
    evidence += most;
  }
  return evidence;
}

/** The faulty address lines that leave the gaps between these failures of whole words, and others that fit as well. */
export function aliasingInGaps(
  wide: readonly Misread[],
  { step }: LogShape,
): { aliasing: Aliasing; isOnlyFit: boolean } | undefined {
  const span = spanOf(wide.map(({ address }) => address));
  if (!span || span.from === span.to) return undefined;
  const words = (span.to - span.from) / step + 1;
  // Only a log that is full all over its range shows that the words beyond a sweep's last failure passed.
  const isFull = addressCount(wide) >= 0.7 * words;
  const sweeps = sweepsOf(wide)
    .filter(({ length }) => length >= 4)
    .map((addresses) => ({ addresses, probes: probesOf(isFull ? span : (spanOf(addresses) ?? span), step) }));
  const highest = bitsIn(BigInt(span.from) ^ BigInt(span.to)).at(-1) ?? 0;
  const lines = Array.from({ length: highest + 1 }, (_, bit) => bit).filter((bit) => 2 ** bit >= step);
  const pairs = lines.flatMap((first, at) => lines.slice(at + 1).flatMap((second) => faultsOn([first, second])));
  const choices = [...lines.flatMap((line) => faultsOn([line])), ...pairs];

  const rank = (start: readonly LineFault[]) => {
    const used = new Aliasing(start).bits;
    return choices
      .filter((faults) => !new Aliasing(faults).bits.some((bit) => used.includes(bit)))
      .map((faults) => new Aliasing([...start, ...faults]))
      .map((aliasing) => {
        const cost = FURTHER_EVIDENCE * (aliasing.faults.length - 1) + aliasing.bits.length / 2;
        return { aliasing, score: evidenceFor(aliasing, sweeps) - cost };
      })
      .sort((a, b) => b.score - a.score);
  };
  const ranked = rank([]);
  // Two bridges, as a short between multiplexed pins gives, are sought from the pairs that leave any gap at all.
  const bridges = pairs.filter(({ length }) => length === 1).flat();
  const spans = new Set(
    bridges.map((fault) => ('first' in fault ? `${fault.kind} ${fault.second - fault.first}` : '')),
  );
  for (const key of lines.length <= 24 ? spans : []) {
    const alike = bridges.filter((fault) => 'first' in fault && `${fault.kind} ${fault.second - fault.first}` === key);
    for (const [at, fault] of alike.entries()) {
      for (const other of alike.slice(at + 1)) {
        const aliasing = new Aliasing([fault, other]);
        if (aliasing.bits.length === 4)
          ranked.push({ aliasing, score: evidenceFor(aliasing, sweeps) - FURTHER_EVIDENCE - 2 });
      }
    }
  }
  ranked.sort((a, b) => b.score - a.score);
  let [best] = ranked;
  if (!best || best.score < MIN_EVIDENCE) return undefined;
  while (best.aliasing.faults.length < MAX_FAULTS) {
    const [further] = rank(best.aliasing.faults);
    if (!further || further.score <= best.score) break;
    best = further;
  }
  const isOnlyFit = ranked.every((each) => each === best || each.score < best.score - 1);
  return { aliasing: best.aliasing, isOnlyFit };
}
