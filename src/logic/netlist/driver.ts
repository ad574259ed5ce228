import type { LibraryCell } from '../liberty/cell.js';

/** The kind of a driver that is no gate: its net is another name for its operand. */
export const WIRE = -1;

export type Gate = [kind: number, operands: number[]];

export interface Driver {
  kind: number;
  operands: number[];
  offset: number;
  /** It stays although no output depends on it. */
  isKept?: boolean;
  /** What it is, if a netlist cannot hold it. That is an error unless it turns out to be dead. */
  readonly unsupported?: string;
  /** Why only full scan can grade this flip-flop. */
  refusal?: string;
  /** Of a flip-flop whose file names its clock. */
  readonly clock?: { readonly net: number; readonly isRising: boolean };
  /** Of a flip-flop with asynchronous controls: what it takes while none acts. */
  readonly data?: number;
  /** Of an integrated clock gate: the clock that it takes. As data, its output is X. */
  readonly gatedClock?: number;
  /** Bits of `MARK`. */
  readonly marks?: number;
}

/** An asynchronous reset, set or load, which acts while `net` is at `level`. */
export interface AsynchronousControl {
  readonly role: string;
  readonly net: number;
  readonly level: number;
  /** What a reset or a set makes `stored`. */
  readonly value: number;
  /** The net that the flip-flop stores, and the one that shows it. */
  readonly stored: number;
  readonly output: number;
}

/** An instance of a module for which its file has no logic. */
export interface Instance {
  readonly type: string;
  readonly name: string;
  /** The names that lead to it from the top module, where the file gives them. */
  readonly path?: readonly string[];
  /** The net on each pin that is connected, with each bit of a bus as `D[3]`. */
  readonly pins: ReadonlyMap<string, number>;
  /** As Yosys writes them. */
  readonly parameters?: Readonly<Record<string, unknown>>;
  readonly offset: number;
}

export interface CellInstance extends Instance {
  readonly cell: LibraryCell;
  /** The net that stands for each input pin, other than a clock. */
  readonly pinNets: ReadonlyMap<string, number>;
  /** The nets of its flip-flops. */
  readonly states: readonly number[];
}
