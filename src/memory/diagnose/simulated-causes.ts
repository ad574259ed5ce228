import { hexText, withCommas } from '../../base/text.js';
import { type LineFault, linesOf } from '../../sequences/line-faults.js';
import { bitsIn, maskOf } from '../../sequences/masks.js';
import type { Memory } from '../array/geometry.js';
import type { Addressing } from './addressing.js';
import type { Candidate, Cause, Match } from './causes.js';
import { sizeOf } from './evidence.js';
import type { Found } from './line-causes.js';
import { addressDoubts, addressFinding, bitsText, dataBitsOf, dataDoubts, dataFinding } from './wording.js';

// Puts the causes that simulation found into words.

type Description = Pick<Cause, 'place' | 'finding'> & Partial<Pick<Cause, 'dataBits' | 'addressBits' | 'doubts'>>;

const MATCHES: Readonly<Record<Match, string>> = {
  exact: 'Run on this fault, the test gives just these failures.',
  prefix: 'Run on this fault, the test gives these failures and then more, so the log seems cut short.',
  partial:
    'The fault accounts for these failures, but lines are missing from the log, or it acts only some of the time.',
  likely: 'Most of its cells fail, but not as if they were stuck.',
};

function inLogBits(fault: LineFault, addressing: Addressing): LineFault {
  if (fault.kind === 'stuck') return { ...fault, line: addressing.bitOf(fault.line) };
  return { ...fault, first: addressing.bitOf(fault.first), second: addressing.bitOf(fault.second) };
}

function rivalsOf(candidates: readonly Candidate[], remedy: string): string[] {
  return candidates.length > 1
    ? [`The test cannot tell these ${withCommas(candidates.length)} faults apart. ${remedy}`]
    : [];
}

function describe(
  { candidates, bad, range, aliasing, nextTest }: Found,
  memory: Memory,
  addressing: Addressing,
): Description {
  const [best] = candidates;
  const at = (word: number) => hexText(addressing.addressOf(word));
  const wordText = (word: number) => (addressing.isPlain ? `word ${at(word)}` : `${at(word)} (word ${hexText(word)})`);
  const longer = nextTest
    ? `The log of ${nextTest.name} would split them into ${nextTest.groups} groups.`
    : 'A run with another address order or background may.';
  const whole = best.match === 'prefix' ? 'The whole log would tell more of them apart.' : undefined;
  switch (best.kind) {
    case 'cell': {
      const { address, bit } = best.victim;
      const { row, column } = memory.locate(address, bit);
      const finding = `A cell is bad: bit ${bit} of ${wordText(address)}, in row ${row} and column ${column}.`;
      return { place: `${wordText(address)} bit ${bit}`, finding, doubts: rivalsOf(candidates, whole ?? longer) };
    }
    case 'decoder': {
      const place = wordText(best.address);
      const finding =
        best.family === 'decoder-open'
          ? `A select line stays on: ${best.name}, which spoils ${place}.`
          : `The address decoder does not select ${place} properly.`;
      return { place, finding, doubts: rivalsOf(candidates, whole ?? longer) };
    }
    case 'row':
    case 'column': {
      const first = best.kind === 'row' ? memory.cellAt(best.index, 0) : memory.cellAt(0, best.index);
      const words = `${wordText(first?.address ?? 0)}`;
      const holds =
        best.kind === 'row'
          ? `which begins with ${words}`
          : `which holds bit ${first?.bit} of ${words} and of one word in each other row`;
      const state = best.match === 'likely' ? 'fails in most cells' : `is stuck at ${best.value}`;
      const finding = `${best.kind === 'row' ? 'Row' : 'Column'} ${best.index}, ${holds}, ${state}.`;
      return {
        place: `${best.kind} ${best.index}`,
        finding,
        doubts: rivalsOf(candidates, whole ?? 'They spoil the same cells alike, so only a probe on the pins can.'),
      };
    }
    case 'address-line': {
      const faults = (aliasing?.faults ?? [best.fault]).map((fault) => inLogBits(fault, addressing));
      const addressBits = faults.flatMap(linesOf).sort((a, b) => a - b);
      const place = bitsText(aliasing ? addressBits : linesOf(faults[0]), 'address line');
      const doubts = [...addressDoubts(faults), ...(whole ? rivalsOf(candidates, whole) : [])];
      return { place, finding: addressFinding(faults), dataBits: [], addressBits, doubts };
    }
    default: {
      const faults = 'fault' in best ? [best.fault] : [];
      const bits = bad ?? { kind: 'data-line', mask: maskOf(faults.flatMap(linesOf)), faults };
      const dataBits = dataBitsOf(bits);
      const where = range ? ` from ${at(range.from)} to ${at(range.to)}` : '';
      const place =
        best.kind === 'lane'
          ? `${bitsText(dataBits)} of ${range ? `words ${at(range.from)} to ${at(range.to)}` : 'all words'}`
          : bitsText(bad ? dataBits : faults.flatMap(linesOf), 'data line');
      const rivals = bad ? [] : rivalsOf(candidates, whole ?? 'A run with more data backgrounds may.');
      return {
        place,
        finding: dataFinding(bits, memory.bits, where),
        dataBits,
        doubts: [...rivals, ...dataDoubts(bits, memory.bits)],
      };
    }
  }
}

export function simulatedCause(found: Found, memory: Memory, addressing: Addressing): Cause {
  const { cells, failures, candidates } = found;
  const [{ kind, match }] = candidates;
  const { place, finding, dataBits, addressBits = [], doubts = [] } = describe(found, memory, addressing);
  const [[address, mask]] = cells;
  const { row, column } = memory.locate(address, bitsIn(mask)[0] ?? 0);
  return {
    kind,
    place,
    match,
    cells: sizeOf(cells),
    failures,
    candidates,
    dataBits: dataBits ?? bitsIn([...cells.values()].reduce((all, each) => all | each)),
    addressBits,
    finding,
    evidence: [MATCHES[match]],
    doubts,
    location: { row, column },
  };
}
