import { InputError } from '../../base/errors.js';
import { hexText } from '../../base/text.js';
import { type LineFault, linesOf } from '../../sequences/line-faults.js';
import type { Fault } from '../faults/fault.js';
import type { GraphFault } from '../faults/graph.js';
import type { Bit } from '../march/test.js';
import type { Cell, Memory } from './geometry.js';

export type CellFault = Fault | GraphFault;

/** A fault at a place in a memory. Values are those seen at the pins, whatever the cells' polarity. */
export type InjectedFault =
  /** `cells` go by the fault's cell numbers: the victim first. A decoder fault takes the whole word of each. */
  | { readonly kind: 'cells'; readonly fault: CellFault; readonly cells: readonly Cell[] }
  /** Every cell of a physical row or column is stuck. */
  | { readonly kind: 'row' | 'column'; readonly index: number; readonly value: Bit }
  | { readonly kind: 'address-line' | 'data-line'; readonly fault: LineFault }
  /** A select line stays on when its decoder's input goes straight to the line that differs in one bit. */
  | { readonly kind: 'decoder-open'; readonly decoder: 'row' | 'column'; readonly line: number; readonly bit: number }
  /** A cell loses its charge after this many accesses to the two rows beside it, with none to its own in between. */
  | { readonly kind: 'hammer'; readonly cell: Cell; readonly threshold: number };

/** How many lines a decoder drives: one per row, or one per word in a row. */
export function decoderLines(memory: Memory, decoder: 'row' | 'column'): number {
  return decoder === 'row' ? memory.rows : memory.mux;
}

export function describeCell({ address, bit }: Cell): string {
  return `word ${hexText(address)} bit ${bit}`;
}

function describeLineFault(fault: LineFault): string {
  if (fault.kind === 'stuck') return `${fault.line} stuck at ${fault.value}`;
  return `${fault.first} and ${fault.second} bridged (${fault.kind})`;
}

export function describeInjected(injected: InjectedFault): string {
  switch (injected.kind) {
    case 'cells': {
      const [first, ...others] = injected.cells.map(describeCell);
      const role = injected.fault.kind === 'primitives' ? 'aggressor' : 'and';
      return `${injected.fault.name} at ${[first, ...others.map((cell) => `${role} ${cell}`)].join(', ')}`;
    }
    case 'row':
    case 'column':
      return `${injected.kind} ${injected.index} stuck at ${injected.value}`;
    case 'decoder-open':
      return `${injected.decoder} decoder line ${injected.line} open for bit ${injected.bit}`;
    case 'hammer':
      return `row hammer at ${describeCell(injected.cell)}, threshold ${injected.threshold}`;
    default:
      return `${injected.kind.replace('-', ' ')} ${describeLineFault(injected.fault)}`;
  }
}

/** Why a fault does not fit a memory, if it does not. */
export function misfit(injected: InjectedFault, memory: Memory): string | undefined {
  const outside = (what: string, index: number, count: number) =>
    Number.isInteger(index) && index >= 0 && index < count
      ? undefined
      : `${what} ${index} is outside the memory, which has ${what}s 0 to ${count - 1}`;
  const cellOutside = ({ address, bit }: Cell) =>
    outside('word', address, memory.words) ?? outside('bit', bit, memory.bits);
  switch (injected.kind) {
    case 'cells': {
      const { fault, cells } = injected;
      const distinct = new Set(
        cells.map(({ address, bit }) => (fault.kind === 'decoder' ? address : address * memory.bits + bit)),
      );
      const unit = fault.kind === 'decoder' ? 'word' : 'cell';
      const isWhole = cells.length === fault.cells && distinct.size === fault.cells;
      return (
        cells.map(cellOutside).find(Boolean) ??
        (isWhole ? undefined : `${fault.name} needs ${fault.cells} different ${unit}(s)`)
      );
    }
    case 'row':
    case 'column':
      return outside(injected.kind, injected.index, injected.kind === 'row' ? memory.rows : memory.columns);
    case 'decoder-open': {
      const lines = decoderLines(memory, injected.decoder);
      const what = `${injected.decoder} decoder line`;
      return (
        outside(what, injected.line, lines) ??
        outside(what, injected.bit < 31 ? injected.line ^ (1 << injected.bit) : -1, lines)
      );
    }
    case 'hammer':
      return cellOutside(injected.cell) ?? (injected.threshold >= 1 ? undefined : 'the threshold must be 1 or more');
    default: {
      const lines = linesOf(injected.fault);
      const count = injected.kind === 'data-line' ? memory.bits : memory.addressBits;
      const problem = lines.map((line) => outside(injected.kind.replace('-', ' '), line, count)).find(Boolean);
      return problem ?? (lines[0] === lines[1] ? 'a bridge needs two different lines' : undefined);
    }
  }
}

export function checkFit(faults: readonly InjectedFault[], memory: Memory): void {
  for (const fault of faults) {
    const problem = misfit(fault, memory);
    if (problem) throw new InputError(`${describeInjected(fault)}: ${problem}`);
  }
}
