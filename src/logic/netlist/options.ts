import type { CellLibrary } from '../liberty/cell.js';

/** How a netlist with modules or cells is read. */
export interface ReadOptions {
  /** The model or module to read, where there are several. */
  readonly top?: string;
  readonly liberty?: CellLibrary;
  /** Modules or cells whose logic is left out: their outputs are X, and their inputs are not observed. */
  readonly blackBoxes?: readonly string[];
  /** The netlist is for full scan, so its flip-flops may have any clocks and resets. */
  readonly scan?: boolean;
  /** A library's latch is taken for a black box, as the work on scan chains needs it. */
  readonly boxesLatches?: boolean;
}

/** What the work on scan chains reads. */
export const FOR_CHAINS: ReadOptions = { scan: true, boxesLatches: true };
