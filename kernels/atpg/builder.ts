// Makes one pattern detect fault after fault. A fault constrains internal nets, not primary inputs, so a later fault may
// have the earlier ones justified in another way.

import { FOUND, IMPOSSIBLE, PAUSED, UNKNOWN } from '../../src/logic/atpg/layout';
import { costs, inputs, isXor, operands, spend, truncate, values, X } from './circuit';
import { forgetShown, gather, isShown, isWhole, keep, markShown, miter, secure } from './cone';
import { demand, demanded, propagate, size, trail, undo } from './implications';
import { forgetPaths, forgetShutCells, makePaths } from './paths';
import { excited, next, own, passed, reached, sides } from './regions';
import { beginSearch, endSearch, search } from './search';

/** The near part of a cone is tried first, since one output is enough. */
const FIRST_CONE = 1024;
const CONE_GROWTH = 8;
const QUICK_STEPS = 32;
/** A search in a huge cone gives up sooner: each conflict that it is allowed also stands for this much work. */
const WORK_PER_CONFLICT = 50_000;
/** A search cannot be stopped halfway, so none is longer than this. */
const MAX_WORK = 15_000_000;

/** How many values follow from the constants alone. */
let constants = 0;

export function makeBuilder(): void {
  constants = size;
  makePaths();
}

/** How many nets have a demanded value. */
export function demands(): i32 {
  return size - constants;
}

export function dropDemands(): void {
  undo(constants);
  forgetShown();
  forgetShutCells();
}

/** Changes the pattern so that it detects this fault as well, if a search with so many conflicts finds a way. */
export function addFault(fault: i32, conflicts: i32): i32 {
  return isBlocked(fault) ? IMPOSSIBLE : show(reached[fault], conflicts, excited[fault], passed[fault]);
}

/** The same for the flip of a cell, with two literals that must be 1. */
export function show(cell: i32, conflicts: i32, first: i32, second: i32): i32 {
  const before = size;
  const last = demand(first) && demand(second) ? sensitise(cell, false) : 0;
  const outcome = last > 0 && propagate() ? showFrom(last, before, conflicts) : IMPOSSIBLE;
  if (outcome === FOUND) {
    markShown(cell);
    forgetPaths();
  } else undo(before);
  return outcome;
}

/** Holds on to a fault, and tells whether the pattern detects it. `isStrict` must be set for all faults of a cube. */
export function keepFault(fault: i32, isStrict: bool): bool {
  const cell = reached[fault];
  demand(excited[fault]);
  demand(passed[fault]);
  if (isStrict) keep(2 * cell);
  const last = sensitise(cell, isStrict);
  propagate();
  for (let limit = FIRST_CONE; !(gather(last, limit) && secure(isStrict)); limit *= CONE_GROWTH)
    if (isWhole) return false;
  markShown(cell);
  forgetPaths();
  return true;
}

/** Demands the values of the inputs that it takes to meet the other demands. */
export function justifyAll(): void {
  for (let at = 0; at < size; at++) {
    const cell = trail[at] >> 1;
    const left = operands[2 * cell];
    const right = operands[2 * cell + 1];
    if (cell <= inputs || demanded[left] !== X || demanded[right] !== X) continue;
    const isLeft = isXor[cell] || values[right] === 1 || (values[left] === 0 && costs[left ^ 1] <= costs[right ^ 1]);
    keep(isLeft ? left : right);
    propagate();
  }
}

/** Makes the flip of a stem show, and meets the demands that stand on the trail from `from` on. */
function showFrom(stem: i32, from: i32, conflicts: i32): i32 {
  const necessary = size;
  let isMet = true;
  for (let at = from; isMet && at < necessary; at++) isMet = values[trail[at]] === 1;
  let outcome = IMPOSSIBLE;
  for (let limit = FIRST_CONE; outcome === IMPOSSIBLE; limit *= CONE_GROWTH) {
    const hasOutput = gather(stem, limit);
    if (hasOutput && isMet && secure(false)) return FOUND;
    if (hasOutput && demand(miter())) {
      beginSearch(from);
      outcome = search(conflicts, min(conflicts + 1, MAX_WORK / WORK_PER_CONFLICT) * WORK_PER_CONFLICT);
      endSearch(outcome);
    }
    undo(necessary);
    truncate(own);
    if (outcome === FOUND && !secure(false)) unreachable();
    if (isWhole) break;
  }
  return outcome === PAUSED ? UNKNOWN : outcome;
}

/** The quick test, which turns most faults away: a value that it needs close by is ruled out. */
export function isBlocked(fault: i32): bool {
  spend(1);
  if (demanded[excited[fault]] === 0 || demanded[passed[fault]] === 0) return true;
  for (let cell = reached[fault], steps = 0; next[cell] !== 0 && steps < QUICK_STEPS; cell = next[cell], steps++)
    if (demanded[sides[cell]] === 0) return true;
  return false;
}

/**
 * Demands what takes a flip along its one way to the root of its region, or to a cell whose flip is sure to show.
 * Returns that cell, or 0 on a conflict.
 */
function sensitise(start: i32, isStrict: bool): i32 {
  let cell = start;
  for (; next[cell] !== 0 && !isShown(cell); cell = next[cell]) {
    spend(1);
    if (!demand(sides[cell])) return 0;
    if (isStrict && isXor[next[cell]]) keep(operands[2 * next[cell] + <i32>(operands[2 * next[cell]] >> 1 === cell)]);
  }
  return cell;
}
