import { InputError } from '../../base/errors.js';
import { counted } from '../../base/text.js';
import { checkWhole } from '../../base/whole.js';
import type { CellLibrary } from '../liberty/cell.js';
import type { Schematic } from '../netlist/schematic.js';
import { CellChooser } from './cell-choice.js';
import type { ChainDescription, DescribedChain } from './description.js';
import { Editor } from './editor.js';
import { type ChainCell, libraryChainCell, obstacleOf, plainChainCell } from './scan-cells.js';
import { TestControls } from './test-controls.js';

export interface InsertedChain extends Required<DescribedChain> {
  readonly length: number;
  /** The flip-flops between cells of different clocks. They add nothing to the length. */
  readonly lockUps: readonly string[];
}

export interface ScanInsertion extends ChainDescription {
  readonly top: string;
  readonly chains: readonly InsertedChain[];
  /** The inputs that run while shifting, and those that must then keep the value at which they do not reset. */
  readonly clocks: readonly string[];
  readonly resets: Readonly<Record<string, number>>;
  /** The cells with a state that are in no chain. */
  readonly violations: readonly { readonly cell: string; readonly reason: string }[];
}

/** A cell in its chain, with the net that hands its bit on. */
export interface PlacedCell extends ChainCell {
  readonly output: number;
  readonly isFalling: boolean;
}

/** Whether a cell takes the falling edge of the input that clocks it. */
const isFalling = ({ isRising, clock }: ChainCell) => Number(isRising) === clock.inverts;

/** Puts the flip-flops of a schematic, which is changed, into `count` chains whose lengths differ by at most one. */
export function insertScan(schematic: Schematic, count: number, library?: CellLibrary): ScanInsertion {
  return insertChains(schematic, count, library).insertion;
}

/** The same, with the cells of each chain. */
export function insertChains(
  schematic: Schematic,
  count: number,
  library?: CellLibrary,
): { insertion: ScanInsertion; placed: PlacedCell[][] } {
  checkWhole('the number of chains', count, 1);
  const { top, names, flipFlops, parts } = schematic;
  const editor = new Editor(schematic, new CellChooser(library));
  const stateful = parts.flatMap((part) => {
    const { cell } = part;
    const hasState = cell && !cell.clockGate && (cell.flipFlops.length > 0 || cell.unsupported);
    return hasState ? { part, cell, reason: obstacleOf(cell) } : [];
  });
  const violations = stateful.flatMap(({ part, reason }) => (reason ? { cell: part.name, reason } : []));
  const total = flipFlops.length + stateful.length - violations.length;
  if (total < count)
    throw new InputError(
      total === 0
        ? `${top} has no flip-flop to scan`
        : `${top} has ${counted(total, 'flip-flop')} to scan, which is too few for ${counted(count, 'chain')}`,
    );

  const unclocked = flipFlops.filter(({ clock }) => !clock);
  const [clock] = unclocked.length > 0 ? editor.port('clk', 'input') : [];
  for (const flipFlop of unclocked) flipFlop.clock = { net: clock, isRising: true };
  for (const { output } of flipFlops) names[output] ??= names[editor.net({ label: 'state' }, `${output}`)];
  const [scanEnable] = editor.port('scan_enable', 'input');
  const scanIn = editor.port('scan_in', 'input', count);
  const [testMode] = editor.port('test_mode', 'input');
  const controls = new TestControls(editor, scanEnable, testMode);
  const cells = [
    ...flipFlops.map((flipFlop) => plainChainCell(editor, controls, flipFlop)),
    ...stateful.flatMap(({ part, cell, reason }) => (reason ? [] : libraryChainCell(editor, controls, part, cell))),
  ];
  // A falling-edge cell after a rising-edge one would take a bit in the same pulse as that does.
  cells.sort((one, other) => Number(isFalling(other)) - Number(isFalling(one)) || one.clock.input - other.clock.input);

  const scanOut: number[] = [];
  const placed: PlacedCell[][] = [];
  const chains = scanIn.map((input, at): InsertedChain => {
    const members = cells.slice(Math.ceil((at * total) / count), Math.ceil(((at + 1) * total) / count));
    const { output, lockUps, stitched } = stitch(editor, members, input, scanEnable);
    scanOut.push(output);
    placed.push(stitched);
    const labels = members.map(({ site }) => site.label);
    return { scanIn: `scan_in[${at}]`, scanOut: `scan_out[${at}]`, length: members.length, cells: labels, lockUps };
  });
  editor.port('scan_out', 'output', count, scanOut);
  const nameOf = (net: number) => names[net] as string;
  const insertion = {
    top,
    scanEnable: 'scan_enable',
    hold: { test_mode: 1 },
    clocks: [...new Set(cells.map((cell) => nameOf(cell.clock.input)))],
    resets: Object.fromEntries([...controls.resets].map(([net, idle]) => [nameOf(net), idle])),
    chains,
    violations,
  };
  return { insertion, placed };
}

/** From a falling edge to a rising one there is half a clock already, so only cells of one edge need a lock-up stage. */
function stitch(editor: Editor, members: readonly ChainCell[], input: number, scanEnable: number) {
  const lockUps: string[] = [];
  const stitched: PlacedCell[] = [];
  let output = input;
  for (const [at, cell] of members.entries()) {
    const earlier = members[at - 1];
    if (earlier && earlier.clock.input !== cell.clock.input && isFalling(earlier) === isFalling(cell)) {
      const lockUp = editor.flipFlop(earlier.site, output, earlier.clock.net, !earlier.isRising);
      lockUps.push(lockUp.name);
      output = lockUp.output;
    }
    output = cell.connect(output, scanEnable);
    stitched.push({ ...cell, output, isFalling: isFalling(cell) });
  }
  return { output, lockUps, stitched };
}
