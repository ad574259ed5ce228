/** How the engine, WebAssembly and Z3 word an allocation that failed. They have no error class for it. */
const WORDINGS =
  /allocation failed|out of memory|\bOOM\b|(could not|cannot) (allocate|enlarge)|Memory\.grow\(\)|Invalid typed array length: \d/i;

export function isOutOfMemory(error: unknown): boolean {
  return error instanceof Error && WORDINGS.test(error.message);
}
