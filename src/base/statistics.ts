/** The standard normal variable lies within this distance of zero 95% of the time. */
export const Z_95 = 1.959963984540054;

/** The 95% confidence interval of a probability, by Wilson's score method. With no trials it is 0 to 1. */
export function wilsonInterval(successes: number, trials: number): [number, number] {
  if (trials === 0) return [0, 1];
  const square = Z_95 * Z_95;
  const centre = (successes + square / 2) / (trials + square);
  const radius = (Z_95 * Math.sqrt((successes * (trials - successes)) / trials + square / 4)) / (trials + square);
  // At either end the bound is exact, and rounding must not move it.
  return [successes === 0 ? 0 : centre - radius, successes === trials ? 1 : centre + radius];
}

/** The number of ways to choose k things from n; 0 when k is negative or above n. */
export function binomial(n: number, k: number): bigint {
  if (k < 0 || k > n) return 0n;
  let ways = 1n;
  for (let taken = 0; taken < Math.min(k, n - k); taken++) ways = (ways * BigInt(n - taken)) / BigInt(taken + 1);
  return ways;
}
