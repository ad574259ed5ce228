import type { InputError } from '../../base/errors.js';
import type { MemorySpec } from '../../memory/array/geometry.js';
import type { Editor } from '../design/editor.js';
import type { Bit, Bits, Cell, Values } from '../design/netlist.js';

/** An error at the place in the user's files that Yosys has noted in these attributes. */
export type Locate = (attributes: Values | undefined, reason: string) => InputError;

/** The nets of each pin that the memory's description names, its clocks included. */
export type PinNets = Record<string, Bits>;

/** An edge of a net. */
export interface Edge {
  readonly bit: Bit;
  readonly isFalling: boolean;
}

/** A memory in a module: an instance of a macro, or an array. */
export interface Site {
  /** Of its cell. */
  readonly name: string;
  /** The macro's module; null for an array. */
  readonly module: string | null;
  readonly spec: MemorySpec;
  /** For each of the description's ports, the net of its clock. */
  readonly clocks: readonly Edge[];
  /** Why spare words could not stand in for its words, if there is a reason. */
  readonly oddity?: string;
  /** In a copy of the module: gives the design's side of each pin, and adds any logic that this takes. */
  designSide(editor: Editor, cell: Cell): PinNets;
  /** Then puts other nets on the cell's pins. */
  reconnect(editor: Editor, cell: Cell, nets: PinNets): void;
}
