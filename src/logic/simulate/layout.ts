// What the pattern kernel and its caller agree on. The kernel compiles this file too, so it holds only constants.
//
// The circuit is recast as cells of two inputs, each an AND or an XOR. Cell 0 is the constant 0, and the inputs follow.
// A literal is twice a cell, plus 1 for its complement. A mask has one bit for each pattern of a block.

export const BLOCK_PATTERNS = 512;
export const MASK_BYTES = 64;

/** The literal that is always 1. */
export const ALWAYS = 1;

/** A cell's record, as offsets of 32-bit fields. */
export const CELL_FIELDS = 8;
/** Its operands, as literals, and 1 if it is an XOR. */
export const LEFT = 0;
export const RIGHT = 1;
export const IS_XOR = 2;
/** Its loads run from here to the next cell's first. */
export const FIRST_LOAD = 3;
/** With exactly one load: that cell, and the literal that lets a change pass through it. Otherwise 0, and it is a root. */
export const NEXT = 4;
export const SIDE = 5;
/** 1 more than the index of the output that it is, or 0. An output has no loads. */
export const OUTPUT = 6;
/** The last block for which its mask of observability was worked out. */
export const STAMP = 7;

/** A fault's record. It flips `CELL` where both `EXCITED` and `PASSED` are 1, and that cell's region ends at `ROOT`. */
export const FAULT_FIELDS = 5;
export const INDEX = 0;
export const EXCITED = 1;
export const PASSED = 2;
export const CELL = 3;
export const ROOT = 4;
