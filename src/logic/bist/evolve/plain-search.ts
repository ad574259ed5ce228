import type { Random } from '../../../base/random.js';
import { ROWS, ruleOf } from './automaton.js';
import { crossed, randomise, type Search } from './breeding.js';

const POPULATION = 10;
const CHILDREN = 4;
const GENERATIONS = 100;
const MUTATION_CHANCE = 0.5;

export const PLAIN_EVALUATIONS = POPULATION + GENERATIONS * CHILDREN;

/** A ticket for each unit of weight: ten for the best rank, down to one for the worst. */
const ROULETTE = Array.from({ length: POPULATION }, (_, rank) =>
  new Array<number>(POPULATION - rank).fill(rank),
).flat();

/** The textbook genetic search: uniform random rules, parents by rank, and mutation of whole rules. */
export function* plainSearch(stages: number, random: Random): Search {
  let population = yield Array.from({ length: POPULATION }, () => randomise(new Uint8Array(ROWS * stages), random));
  for (;;) {
    const ranked = population.sort((a, b) => b.detected - a.detected);
    const parent = () => ranked[random.pick(ROULETTE)].rules;
    const children = yield Array.from({ length: CHILDREN }, () => {
      const child = crossed(parent(), parent(), random);
      if (random.fraction() < MUTATION_CHANCE) randomise(ruleOf(child, random.below(stages)), random);
      return child;
    });
    population = [...ranked.slice(0, POPULATION - CHILDREN), ...children];
  }
}
