import type { Spec } from '../spec.js';

/** Reads `2/3/5` and returns the points: in each base, the digits of the index mirrored about the radix point. */
export function haltonPoints(spec: Spec): (index: number) => string[] {
  const bases = spec.parameters[0].split('/').map((text) => spec.whole(text, 'a base', 2, 1000));
  return (index) =>
    bases.map((base) => {
      let numerator = 0;
      let denominator = 1;
      for (let rest = index; rest > 0; rest = Math.floor(rest / base)) {
        numerator = numerator * base + (rest % base);
        denominator *= base;
      }
      return `${numerator}/${denominator}`;
    });
}
