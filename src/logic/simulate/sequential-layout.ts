// What the sequential kernel and its caller agree on. The kernel compiles this file too, so it holds only constants.
//
// The circuit is recast as ANDs of two literals. A literal is twice a cell, plus 1 for its complement, and cell 0 is the
// constant 0. An input or a flip-flop is a source: the AND of itself and 1. A sink is a cell with no loads, which feeds
// one output or one flip-flop.

/** The bits of a vector: the most cycles in a block, and the most faults in a group. */
export const LANES = 128;

/** A cell's record, as offsets of 32-bit fields. */
export const CELL_FIELDS = 8;
/** Its operands, as literals. The kernel turns them into addresses. */
export const LEFT = 0;
export const RIGHT = 1;
/** For a sink: the flip-flop's literal that takes its value, or the complement of the output's index. Otherwise 0. */
export const SINK = 2;
/** The address of the masks of the faults that lie on it now, or 0. */
export const INJECTED = 3;
/** A page is 64 cells. This field and the next have a bit for each load in the cell's own page. */
export const NEAR = 4;
/** The range of the links to its other loads. The kernel turns these into addresses too. */
export const FIRST_LINK = 6;
export const END_LINK = 7;

/** A link is a page, and 64 bits for cells in it. */
export const LINK_FIELDS = 4;
export const PAGE = 0;
export const MEMBERS = 2;

/** What a fault does to its cell. An operand that is stuck at 0 comes to the first. */
export const HOLD_ZERO = 0;
export const HOLD_ONE = 1;
export const IGNORE_LEFT = 2;
export const IGNORE_RIGHT = 3;

/** A fault's record. */
export const FAULT_FIELDS = 8;
export const INDEX = 0;
/** Four times its cell, plus what it does there. */
export const EFFECT = 1;
/** Where the list of its differing flip-flops starts and ends, in bytes. */
export const FIRST_STATE = 2;
export const END_STATE = 3;
/** How many more blocks it spends in a group before it is tried alone again, and how many it was last given. */
export const WAIT = 4;
export const LAST_WAIT = 5;
/** The kind of group that it joins in this block. */
export const TIER = 6;
