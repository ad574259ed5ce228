import type { Circuit } from './circuit.js';

/** A formula in conjunctive normal form. Variables count from 1, and a negative number is a complement. */
export interface Formula {
  readonly variables: number;
  readonly clauses: readonly (readonly number[])[];
}

export interface SatSolver {
  /** A model has the value of variable v at index v. `unknown` is for a solver that gives up. */
  solve(formula: Formula, signal?: AbortSignal): Promise<ArrayLike<number> | 'unsatisfiable' | 'unknown'>;
}

/** The formula that makes all these literals 1, and the variable of each input, or 0 where it has no bearing. */
export function formulaOf(circuit: Circuit, goals: ArrayLike<number>): { formula: Formula; inputs: Int32Array } {
  const { operands, isXor, inputs, count } = circuit;
  const numbers = new Int32Array(count);
  let variables = 0;
  const term = (literal: number) => {
    numbers[literal >> 1] ||= ++variables;
    return literal & 1 ? -numbers[literal >> 1] : numbers[literal >> 1];
  };
  const clauses = [[-term(0)], ...Array.from(goals, (goal) => [term(goal)])];
  for (let cell = count - 1; cell > inputs; cell--) {
    if (numbers[cell] === 0) continue;
    const [result, a, b] = [numbers[cell], term(operands[2 * cell]), term(operands[2 * cell + 1])];
    if (isXor[cell]) clauses.push([-result, a, b], [-result, -a, -b], [result, -a, b], [result, a, -b]);
    else clauses.push([-result, a], [-result, b], [result, -a, -b]);
  }
  return { formula: { variables, clauses }, inputs: numbers.slice(1, inputs + 1) };
}
