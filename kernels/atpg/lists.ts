// The builder's and the detector's work on whole lists of faults.

import { CANDIDATE_FIELDS, FAULT, FOUND, RESTS, WASTED } from '../../src/logic/atpg/layout';
import { addFault, isBlocked } from './builder';
import { work } from './circuit';
import { detects } from './detection';
import { hasPath } from './paths';
import { reached } from './regions';

const MAX_WASTE = 1 << 30;

function mayFit(fault: i32): bool {
  return !inline.always(isBlocked(fault)) && inline.always(hasPath(reached[fault]));
}

/** Tries faults in turn until so many steps are spent, and passes over those that have no open path. */
export function addEach(faults: StaticArray<i32>, count: i32, conflicts: i32, steps: i32): void {
  const end = work + steps;
  for (let at = 0; at < count && work < end; at++)
    if (inline.always(mayFit(faults[at]))) addFault(faults[at], conflicts);
}

/**
 * The same for the records of candidates. One that is added gets `taken` for its rests. One that fails misses a chance
 * for each `patience` steps that it has wasted so far.
 */
export function addCandidates(
  records: StaticArray<i32>,
  count: i32,
  conflicts: i32,
  steps: i32,
  patience: i32,
  taken: i32,
): void {
  const end = work + steps;
  for (let at = 0; at < CANDIDATE_FIELDS * count && work < end; at += CANDIDATE_FIELDS) {
    const rests = records[at + RESTS];
    if (rests < 0 || !inline.always(mayFit(records[at + FAULT]))) continue;
    const start = work;
    if (rests > 0) records[at + RESTS] = rests - 1;
    else if (addFault(records[at + FAULT], conflicts) === FOUND) records[at + RESTS] = taken;
    else {
      records[at + WASTED] = <i32>min(work - start + records[at + WASTED], <i64>MAX_WASTE);
      records[at + RESTS] = records[at + WASTED] / patience;
    }
  }
}

/** Keeps in the list the faults that are detected, or those that are not, and returns how many they are. */
export function sift(faults: StaticArray<i32>, count: i32, isDetected: bool): i32 {
  let kept = 0;
  for (let at = 0; at < count; at++) {
    const fault = faults[at];
    faults[kept] = fault;
    kept += <i32>(inline.always(detects(fault)) === isDetected);
  }
  return kept;
}

/**
 * Overwrites the marks with the places of the candidates that are detected, and returns how many they are. It leaves out
 * those whose mark has a bit of `skipped`.
 */
export function siftCandidates(records: StaticArray<i32>, marks: StaticArray<i32>, count: i32, skipped: i32): i32 {
  let kept = 0;
  for (let at = 0; at < count; at++) {
    if (marks[at] & skipped) continue;
    marks[kept] = at;
    kept += <i32>inline.always(detects(records[CANDIDATE_FIELDS * at + FAULT]));
  }
  return kept;
}
