// Evaluates every cell in turn, on whole values and not on differences. A cell costs several times less this way than as
// an event. The values have a compact table of their own, with a vector for each literal.

import { INJECTED, LEFT, RIGHT } from '../../src/logic/simulate/sequential-layout';
import { cells, RAIL, rails, recordOf } from './circuit';
import { faultyOnes, faultyZeros } from './injection';
import { every } from './lanes';

/** A value's size, and so the bit of its address that leads to its complement. */
export const VALUE = 16;

let values: usize = 0;
/** By cell: the addresses of its operands' values. */
let operands: usize = 0;

export function sweepBytes(count: i32): usize {
  return <usize>count * (2 * VALUE + 8);
}

export function setSweep(workspace: usize): void {
  values = workspace;
  operands = values + 2 * VALUE * cells;
  for (let cell = 0; cell < cells; cell++) {
    store<u32>(operands + 8 * cell, valueOfRail(load<u32>(recordOf(cell), 4 * LEFT)));
    store<u32>(operands + 8 * cell, valueOfRail(load<u32>(recordOf(cell), 4 * RIGHT)), 4);
  }
  v128.store(values, every(1), VALUE);
}

export function valueOfLiteral(literal: i32): usize {
  return values + VALUE * literal;
}

export function valueOfRail(rail: usize): usize {
  return values + (rail - rails) / (RAIL / VALUE);
}

/** The cells from `first` up to `end`, without faults. */
export function sweep(first: i32, end: i32): void {
  let value = valueOfLiteral(2 * first);
  for (let at = operands + 8 * first, last = operands + 8 * end; at < last; at += 8, value += 2 * VALUE) {
    const left = load<u32>(at);
    const right = load<u32>(at, 4);
    const ones = v128.and(v128.load(left), v128.load(right));
    const zeros = v128.or(v128.load(left ^ VALUE), v128.load(right ^ VALUE));
    v128.store(value, ones);
    v128.store(value, zeros, VALUE);
  }
}

export function evaluateFaulty(cell: i32): void {
  const left = load<u32>(operands + 8 * cell);
  const right = load<u32>(operands + 8 * cell, 4);
  const masks = load<u32>(recordOf(cell), 4 * INJECTED);
  const value = valueOfLiteral(2 * cell);
  v128.store(value, inline.always(faultyOnes(v128.load(left), v128.load(right), masks)));
  v128.store(value, inline.always(faultyZeros(v128.load(left ^ VALUE), v128.load(right ^ VALUE), masks)), VALUE);
}
