import { distance } from 'fastest-levenshtein';

/** `; did you mean "X"?` for the candidate nearest to `name`, or nothing where none is near. */
export function suggestion(
  name: string,
  candidates: readonly string[],
  simplify: (name: string) => string = (text) => text.toLowerCase(),
): string {
  const wanted = simplify(name.slice(0, 100));
  let best: string | undefined;
  let bestDistance = Math.max(1, Math.floor(wanted.length / 2)) + 1;
  for (const candidate of candidates) {
    const simple = simplify(candidate);
    // Slips are rarer at the start of a name, so among equals the one that starts alike wins.
    const apart = distance(wanted, simple) + (simple[0] === wanted[0] ? 0 : 0.5);
    if (apart < bestDistance) [best, bestDistance] = [candidate, apart];
  }
  return best === undefined ? '' : `; did you mean "${best}"?`;
}

/** A name without what people write in several ways: case, spaces, underscores and hyphens. */
export function nameKey(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, '');
}
