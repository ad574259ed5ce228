/** `matrix[from][to]` is the chance of that move. A row may sum to less than 1: the rest leaves the chain. */
export type Matrix = readonly (readonly number[])[];

function advance(chances: readonly number[], matrix: Matrix): number[] {
  const next = chances.map(() => 0);
  for (const [from, row] of matrix.entries())
    for (let to = 0; to < row.length; to++) next[to] += chances[from] * row[to];
  return next;
}

function product(first: Matrix, second: Matrix): Matrix {
  return first.map((row) => advance(row, second));
}

/** The moves over a Poisson number of steps with this mean, which must be small. */
export function poissonSteps(step: Matrix, mean: number): Matrix {
  return step.map((_, from) => {
    let term = step.map((_, to) => (to === from ? Math.exp(-mean) : 0));
    let sum = term;
    for (let count = 1; term.some((chance) => chance > 1e-30); count++) {
      term = advance(term, step).map((chance) => (chance * mean) / count);
      sum = sum.map((chance, to) => chance + term[to]);
    }
    return sum;
  });
}

/** The life of a fault that has not been detected yet. */
export interface Chain {
  readonly start: readonly number[];
  readonly pass: Matrix;
  /** Whether the closing read would find the fault in a state. */
  readonly isVisible: (state: number) => boolean;
}

/** Beyond 2^30 passes, rounding in the matrices could move the answer by more than a millionth. */
const DOUBLINGS = 30;
export const MAX_PASSES = 2 ** DOUBLINGS;

/** Whether `chance` is at most `bound`, where rounding must not spoil an exact tie such as 0.1^3 and 0.001. */
export function isAtMost(chance: number, bound: number): boolean {
  return chance <= bound * (1 + 1e-12);
}

/** The fewest passes, at least one, whose escape probability is at most `wanted`; undefined past `MAX_PASSES`. */
export function leastPasses(chain: Chain, wanted: number): { passes: number; escape: number } | undefined {
  const escapeOf = (chances: readonly number[]) =>
    chances.reduce((sum, chance, state) => (chain.isVisible(state) ? sum : sum + chance), 0);
  const powers = [chain.pass];
  while (!isAtMost(escapeOf(advance(chain.start, powers[0])), wanted)) {
    if (powers.length > DOUBLINGS) return undefined;
    powers.unshift(product(powers[0], powers[0]));
  }
  let tooFew = 0;
  let chances = chain.start;
  for (const [index, power] of powers.entries()) {
    const later = advance(chances, power);
    if (!isAtMost(escapeOf(later), wanted)) [tooFew, chances] = [tooFew + 2 ** (powers.length - 1 - index), later];
  }
  return { passes: tooFew + 1, escape: escapeOf(advance(chances, chain.pass)) };
}
