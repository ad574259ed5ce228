export const DESIGNS = ['classical', 'two-line', 'one-line'] as const;
export type Design = (typeof DESIGNS)[number];

/** A digit for each stage, the first stage first. A 1 swaps the two paths there. */
export type Challenge = string;

/** X is a race too close to call. */
export type Response = '0' | '1' | 'X';

/** One chip: what each stage adds to the delay difference when it passes the paths straight, and when it swaps them. */
export interface StageDelays {
  readonly straight: readonly number[];
  readonly swapped: readonly number[];
}

/** In a balanced design the delay lines stand before the switch, so a swap negates what they add. */
export function balancedDelays(straight: readonly number[]): StageDelays {
  return { straight, swapped: straight.map((delay) => -delay) };
}

/** By how much the top path leads at the arbiter. This recurrence is all three designs. */
export function delayDifference({ straight, swapped }: StageDelays, challenge: Challenge): number {
  let difference = 0;
  for (let stage = 0; stage < challenge.length; stage++)
    difference = challenge[stage] === '1' ? swapped[stage] - difference : straight[stage] + difference;
  return difference;
}

export function responseTo(difference: number, band = 0): Response {
  if (difference > band) return '1';
  return difference < -band ? '0' : 'X';
}
