// The entry points of the search kernel, which makes one pattern meet demands on the cells of a circuit.

import { PAUSED } from '../src/logic/atpg/layout';
import { ALWAYS } from '../src/logic/simulate/layout';
import { makeBuilder } from './atpg/builder';
import { makeCircuit, values, work } from './atpg/circuit';
import { makeCone } from './atpg/cone';
import { makeDetection } from './atpg/detection';
import { demand, demanded, makeImplications, propagate, undo } from './atpg/implications';
import { makeRegions } from './atpg/regions';
import { beginSearch, endSearch, makeSearch, search } from './atpg/search';

export { addFault, demands, dropDemands, justifyAll, keepFault, show } from './atpg/builder';
export { addCell, evaluateAll, spend, truncate } from './atpg/circuit';
export { forgetDetections } from './atpg/detection';
export { addCandidates, addEach, sift, siftCandidates } from './atpg/lists';
export { setFaults } from './atpg/regions';
export { reseed } from './atpg/search';

export function allocate(bytes: usize): usize {
  return heap.alloc(bytes);
}

/** Begins a circuit that has only its inputs, and may grow to so many cells. */
export function create(inputs: i32, capacity: i32): void {
  makeCircuit(inputs, capacity);
  makeImplications(capacity);
  makeSearch(capacity);
}

/** Gives it the cells of a netlist, for work on its faults. */
export function setNetlist(records: StaticArray<i32>, cells: i32): void {
  undo(0);
  makeRegions(records, cells);
  demand(ALWAYS);
  propagate();
  makeCone();
  makeDetection();
  makeBuilder();
}

export function valuesAddress(): usize {
  return changetype<usize>(values);
}

export function demandedAddress(): usize {
  return changetype<usize>(demanded);
}

export function workDone(): f64 {
  return <f64>work;
}

/** Without a netlist: begins a search for a pattern that makes a literal 1, unless it is the constant 0. */
export function beginGoal(literal: i32): bool {
  beginSearch(1);
  return demand(literal);
}

/** Goes on with that search. Unless it is only paused, it then is over. */
export function pursueGoal(conflicts: i32, steps: i32): i32 {
  const outcome = search(conflicts, steps);
  if (outcome !== PAUSED) endGoal(outcome);
  return outcome;
}

export function endGoal(outcome: i32): void {
  endSearch(outcome);
  undo(1);
}
