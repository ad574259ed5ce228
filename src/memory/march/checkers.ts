export const CHECKERS = ['every-read', 'signature', 'symmetric', 'adaptive', 'last-read'] as const;

/** How a transparent test's reads become a verdict; docs/reference/memory/transparent.md describes each. */
export type Checker = (typeof CHECKERS)[number];
