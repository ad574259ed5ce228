// The memory layout that kernels/march.ts shares with its callers. AssemblyScript compiles this file too, so it holds
// nothing but integer constants. Offsets and sizes are in bytes.

// A test is a string of tokens: each element is a head followed by its operations. A read expects what a good cell
// holds, so it needs no value, and every string of tokens is a test that a good memory passes.
export const WRITE_0 = 0;
export const WRITE_1 = 1;
export const READ = 2;
/** No operation: what a rule meets when it looks back past the start of an element. */
export const NONE = 3;
export const UP = 4;
export const DOWN = 5;
export const ANY = 6;
export const PAUSE = 7;
export const MAX_TOKENS = 20480;

// Faults reach the kernel as one table of 32-bit integers, in which records refer to each other by offset.
/** A primitive: its group of rules (VICTIM_RULES for any operation), F, R, and the number of its aggressors. */
export const PRIMITIVE_GROUP = 0;
export const PRIMITIVE_FAULTY = 4;
export const PRIMITIVE_RETURNED = 8;
export const PRIMITIVE_AGGRESSORS = 12;
/** The index of the cell with operations; the stored values, bit i for cell i as written; the number of operations. */
export const PRIMITIVE_ACTIVE = 16;
export const PRIMITIVE_STORED = 20;
export const PRIMITIVE_DEPTH = 24;
/** Each operation is twice its token, plus its value. */
export const PRIMITIVE_OPERATIONS = 28;
/** A fault: the number of its aggressors, its flags, and the number of its parts. */
export const FAULT_AGGRESSORS = 0;
export const FAULT_FLAGS = 4;
export const FAULT_PART_COUNT = 8;
/** Each part is the offset of a primitive, then the number of its first aggressor. */
export const FAULT_PARTS = 12;
/** Flags, as for BLOCK_EXPOSED and BLOCK_STUCK_OPEN. */
export const EXPOSED_AT_0 = 1;
export const EXPOSED_AT_1 = 2;
export const STUCK_OPEN = 4;
/**
 * A placement is the offset of a fault, then its order: bits 3n+1 to 3n+3 hold the rank of aggressor n, and bits 0 to 3
 * how many aggressors are below the victim.
 */
export const PLACEMENT_SIZE = 8;

// A block judges 128 placements at once. Each is a lane: one bit in every 16-byte mask. Aggressors are numbered by
// rank, from the lowest address up.
export const LANES = 128;
export const MASK = 16;
export const MAX_AGGRESSORS = 8;
/** 32-bit integers: the most aggressors of any lane, and the most operations of any primitive. */
export const BLOCK_AGGRESSORS = 0;
export const BLOCK_DEPTH = 4;
/** 32-bit integers: the size of one rule, and of the whole block. */
export const BLOCK_RULE_SIZE = 8;
export const BLOCK_SIZE = 12;
/** 32-bit offsets from the block: where each group of rules starts, and then where the last one ends. */
export const BLOCK_GROUPS = 16;
/** Masks: the lanes in use, and those with a stuck-open cell. */
export const BLOCK_USED = 64;
export const BLOCK_STUCK_OPEN = 80;
/** Two masks, by expected value: the lanes where reading an aggressor fails if the victim holds the other value. */
export const BLOCK_EXPOSED = 96;
/** Two masks per rank: the lanes where that aggressor is below the victim, and above it. The rules follow. */
export const BLOCK_RANKS = 128;

// A rule holds at most one primitive per lane. Rules are grouped by what sets them off, and keep the written order.
export const STATE_RULES = 0;
export const PAUSE_RULES = 1;
export const VICTIM_RULES = 2;
/** The group for the aggressor of rank 0; the other ranks follow. */
export const AGGRESSOR_RULES = 3;

/** Masks: the lanes with F = 1, and those with F = 0. */
export const RULE_RAISES = 0;
export const RULE_LOWERS = 16;
/** A mask: the lanes with R = 1. */
export const RULE_RETURNS = 32;
/** Two masks per rank: the lanes that need that aggressor to hold 0, and to hold 1. The steps follow. */
export const RULE_NEEDS = 48;
/**
 * Step j has a mask per token (up to NONE) and value held: the lanes whose primitive allows that access j operations
 * before it fires. A lane with a shorter primitive allows everything there.
 */
export const STEP_SIZE = 128;

/**
 * What an element does to a block, as four masks. Mask 2i + o holds the lanes in which a victim that held i can get
 * through with no wrong read, and then hold o. Aggressors need no state: after the first write they are always good.
 */
export const TRANSFER_SIZE = 64;
