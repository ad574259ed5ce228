import { capitalised, counted, hexText, listed } from '../../base/text.js';
import { type LineFault, linesOf } from '../../sequences/line-faults.js';
import { bitsIn, maskOf } from '../../sequences/masks.js';
import type { BadBits } from './patterns/data-bits.js';

// The sentences about lines and lanes, which are the same whether or not the test is known.

/** Such as `bit 3`, `bits 4 and 5` and `bits 0 to 7 and 32 to 39`. */
export function bitsText(bits: readonly number[], noun = 'bit'): string {
  const runs: number[][] = [];
  for (const bit of bits) {
    if (runs.at(-1)?.at(-1) === bit - 1) runs.at(-1)?.push(bit);
    else runs.push([bit]);
  }
  const parts = runs.flatMap((run) => (run.length > 2 ? [`${run[0]} to ${run.at(-1)}`] : run.map(String)));
  return `${noun}${bits.length > 1 ? 's' : ''} ${listed(parts, 'and')}`;
}

/** What a fault does to data lines, as a clause. */
export function dataFaultText(fault: LineFault): string {
  if (fault.kind === 'stuck') return `data bit ${fault.line} is stuck at ${fault.value}`;
  const { kind, first, second } = fault;
  const effect =
    kind === 'and' || kind === 'or'
      ? `both read ${kind === 'or' ? 1 : 0} whenever they should differ`
      : `bit ${second} follows bit ${first}${{ dom: '', dand: ' down to 0', dor: ' up to 1' }[kind]}`;
  return `data ${bitsText([first, second].sort((a, b) => a - b))} are shorted together: ${effect}`;
}

/** The bits of a fault of the data lines, with the line that overrides another. */
export function dataBitsOf({ mask, faults }: BadBits): number[] {
  return bitsIn(mask | maskOf(faults.flatMap(linesOf)));
}

/** What a lane or data line does. `where` is empty, or such as ` from 0x20 to 0x3f`. */
export function dataFinding(bad: BadBits, wordBits: number, where: string): string {
  const { kind, mask, faults, period } = bad;
  const bits = bitsIn(mask);
  const isOne = bits.length === 1;
  if (kind === 'data-line' && faults.length === 1 && !where) return `${capitalised(dataFaultText(faults[0]))}.`;
  const values = new Set(faults.map((fault) => (fault.kind === 'stuck' ? fault.value : 'bridge')));
  const [value] = values;
  let effect = kind === 'lane' ? `read${isOne ? 's' : ''} wrong` : `fail${isOne ? 's' : ''} now and then`;
  if (values.has('bridge')) effect = 'are shorted in pairs';
  else if (values.size > 0) effect = `${isOne ? 'is' : 'are'} stuck${values.size === 1 ? ` at ${value}` : ''}`;
  if (bits.length === wordBits && wordBits > 1) return `Whole words ${effect}${where}.`;
  const part = kind === 'lane' ? 'one lane or chip' : 'one line';
  const why = period
    ? `, which points to ${part} of a ${period}-bit bus`
    : kind === 'lane'
      ? `, which points to ${part}`
      : '';
  return `Data ${bitsText(bits)} ${effect}${where}${why}.`;
}

/** What the log leaves open about a lane or data line. */
export function dataDoubts({ kind, mask, faults, period }: BadBits, wordBits: number): string[] {
  const narrow = period
    ? [`If the memory's bus is wider than ${counted(period, 'bit')}, these are separate faults.`]
    : [];
  if (bitsIn(mask).length === wordBits && wordBits > 1) {
    return [
      'Missing or unpowered memory, a bad control line, a high address line, and software that uses this range can all do that. Test a small range that is surely free: if it passes, widen it until it fails.',
    ];
  }
  if (kind === 'lane') {
    const cause =
      faults.length > 0
        ? 'A dead chip and an open select or strobe line'
        : 'A bad chip, a bad strobe or mask line, and marginal timing';
    return [
      `${cause} look alike in a log. Run the test at a lower clock, and then with the chip or module swapped.`,
      ...narrow,
    ];
  }
  const doubt =
    faults.length > 0
      ? 'A log cannot tell the track on the board from the pin or the chip. Measure the line with the power off, or swap the chip or module.'
      : 'A bad joint, marginal timing, and many weak cells in the chip that holds this bit look alike in one run. Run the test again: weak cells fail at the same addresses, and timing improves at a lower clock.';
  return [doubt, ...narrow];
}

/** What faulty address lines do. Their lines are numbered as the bits of the log's addresses. */
export function addressFinding(faults: readonly LineFault[]): string {
  const stuck = faults.flatMap((fault) => (fault.kind === 'stuck' ? [fault.line] : [])).sort((a, b) => a - b);
  const pairs = faults.filter(({ kind }) => kind !== 'stuck').map((fault) => linesOf(fault).sort((a, b) => a - b));
  pairs.sort((a, b) => a[0] - b[0]);
  const clauses = pairs.map((pair) => `address ${bitsText(pair)} are shorted together`);
  if (stuck.length > 0) clauses.push(`address ${bitsText(stuck)} ${stuck.length > 1 ? 'are' : 'is'} stuck or open`);
  const isOneStuck = faults.length === 1 && stuck.length === 1;
  const effect = isOneStuck ? `words ${hexText(2 ** stuck[0])} apart are one word` : 'several addresses reach one word';
  return `${capitalised(listed(clauses, 'and'))}, so ${effect}.`;
}

export function addressDoubts(faults: readonly LineFault[]): string[] {
  const shapes = faults.map((fault) =>
    fault.kind === 'stuck' ? 'stuck' : `${fault.kind} ${Math.abs(fault.second - fault.first)}`,
  );
  const doubts = [];
  if (shapes.length === 2 && shapes[0] === shapes[1]) {
    const fault = shapes[0] === 'stuck' ? 'one bad pin' : 'one short between two pins';
    doubts.push(
      `A DRAM's address pins carry the row and then the column, so ${fault} can cause both. The controller's address map tells whether these bits share pins.`,
    );
  }
  if (shapes.includes('stuck'))
    doubts.push(
      'No memory test can tell a line that is stuck at 0 from one that is stuck at 1, or that another line overrides. Probe the pin while the test runs.',
    );
  return doubts;
}
