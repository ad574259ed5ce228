// What the search kernel and its caller agree on. The kernel compiles this file too, so it holds only constants.

/** The literal that is always 0. */
export const NEVER = 0;

/** How a search ends. A paused one has used up its slice of work, and can go on. */
export const IMPOSSIBLE = 0;
export const FOUND = 1;
export const UNKNOWN = 2;
export const PAUSED = 3;

/**
 * A candidate for a pattern, as offsets of 32-bit fields: the fault, the work that failed tries have cost, and how many of
 * its next chances it must let pass for that. A negative `RESTS` means that a pattern has taken the fault.
 */
export const CANDIDATE_FIELDS = 3;
export const FAULT = 0;
export const WASTED = 1;
export const RESTS = 2;
