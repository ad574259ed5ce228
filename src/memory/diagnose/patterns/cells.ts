import { grouped } from '../../../base/lists.js';
import { hasSeveral } from '../../../sequences/masks.js';
import type { FailLog, FailureLine } from '../logs/log.js';
import type { Misread } from './misread.js';
import { type Pattern, Share } from './pattern.js';

/** Makes a cell of each word that is left, and finds a cause for the failures that have no words. */
export function addCells(
  patterns: Pattern[],
  open: readonly Misread[],
  wordless: readonly FailureLine[],
  log: FailLog,
  maxCells: number,
): FailureLine[] {
  const [widest] = [...patterns].sort((a, b) => b.share.failures - a.share.failures);
  const wordOf = (address: number) =>
    patterns[0]?.kind === 'address' ? patterns[0].aliasing.firstOf(address) : address;
  const cells = new Map<number, Pattern & { kind: 'cell' }>();
  const unexplained: FailureLine[] = [];
  const add = (source: FailureLine, address: number, wrong: bigint) => {
    const key = wordOf(address);
    if (!cells.has(key) && cells.size < maxCells) cells.set(key, { kind: 'cell', address, share: new Share() });
    if (cells.has(key)) cells.get(key)?.share.add(source, wrong);
    else unexplained.push(source);
  };
  const placed = grouped(open, ({ address }) => address);
  for (const [address, misreads] of placed) {
    const single = misreads.reduce((sum, { wrong }) => (hasSeveral(wrong) ? sum : sum | wrong), 0n);
    for (const { source, wrong } of misreads) {
      // A failure without an address belongs to the cell that fails in the same bits.
      const place = address ?? open.find((each) => each.address !== undefined && each.wrong & wrong)?.address;
      // Where both words were read, a test may have calculated with a bad bit and spread it.
      if (place !== undefined) add(source, place, source.isPair && single ? wrong & single : wrong);
      else unexplained.push(source);
    }
  }
  const unnamed = new Share();
  for (const line of [...wordless].sort((a, b) => Number(a.isFirstOnly ?? 0) - Number(b.isFirstOnly ?? 0))) {
    const address = line.address as number;
    const cell = cells.get(wordOf(address));
    const lower = line.isFirstOnly && !cell ? cellInLowerHalf(cells, address, log) : undefined;
    if (cell && line.isFirstOnly) cell.isInLowerHalf = true;
    if (lower && log.halves?.distance) lower.upperAddress = address;
    const owner = (cell ?? lower ?? widest)?.share;
    if (owner) owner.add(lower ? { ...line, address: lower.address } : line, 0n);
    else if (line.isFirstOnly) unnamed.add(line, 0n);
    else add(line, address, 0n);
  }
  for (const cell of cells.values()) patterns.push(cell);
  if (unnamed.failures > 0) patterns.push({ kind: 'unnamed', share: unnamed });
  return unexplained;
}

/** The cell whose twin in the upper half of the buffer has this address. The tester may give up a page to align it. */
function cellInLowerHalf<Cell>(
  cells: ReadonlyMap<number, Cell>,
  address: number,
  { halves, pageSize = 0 }: FailLog,
): Cell | undefined {
  const half = halves?.distance;
  for (const [lower, cell] of cells) {
    const distance = address - lower;
    if (half === undefined ? distance > lower : distance <= half && distance >= half - pageSize) return cell;
  }
  return undefined;
}
