// Mends the circuit's pattern until it gives every demanded value. Only values that the pattern gets wrong are justified
// toward the inputs, so the cost follows the change and not the number of demands. Conflicts teach it clauses.

import { FOUND, IMPOSSIBLE, PAUSED, UNKNOWN } from '../../src/logic/atpg/layout';
import { array, none } from './arrays';
import { costs, evaluate, inputs, isXor, operands, queueLoads, setCell, spend, values, work, X } from './circuit';
import {
  demand,
  demanded,
  forgetClauses,
  hasRoomToLearn,
  level,
  levelOf,
  propagate,
  setLevel,
  size,
  trail,
  undo,
} from './implications';
import { activity, analyse, forgetActivity, learn, makeLearning } from './learning';
import { dequeue, enqueue, queued } from './queue';

const RESTART_CONFLICTS = 64;
/** A cell's marks: which lists hold it, and whether its value is not the one from before the search. */
const OPEN = 1;
const UPSET = 2;
const TOUCHED = 4;
const FLIPPED = 8;

let marks = none<u8>();
/** Wrong cells that may still need a decision, and the inputs that are to be flipped. */
let open = none<i32>();
let openCount = 0;
let wrongInputs = none<i32>();
let wrongCount = 0;
/** Cells whose demands were met before this search, and that it has upset. */
let upset = none<i32>();
let upsetCount = 0;
let touched = none<i32>();
let touchedCount = 0;
/** Where each decision stands on the trail. */
let decisions = none<i32>();
/** The trail is met before `start`, and has been looked through up to `scanned`. */
let start = 0;
let scanned = 0;
let conflicts = 0;
let randomState: u32 = 1;

export function makeSearch(capacity: i32): void {
  marks = array<u8>(capacity);
  open = array<i32>(capacity);
  wrongInputs = array<i32>(inputs + 1);
  upset = array<i32>(capacity);
  touched = array<i32>(capacity);
  decisions = array<i32>(capacity);
  makeLearning(capacity);
}

export function reseed(seed: u32): void {
  randomState = seed | 1;
}

/** The pattern meets the demands before `from` on the trail. */
export function beginSearch(from: i32): void {
  start = from;
  scanned = from;
  conflicts = 0;
}

/** Puts the pattern back unless one was found. The caller undoes the trail. */
export function endSearch(outcome: i32): void {
  while (touchedCount > 0) {
    const cell = touched[--touchedCount];
    if (outcome !== FOUND && marks[cell] & FLIPPED) setCell(values, cell, values[2 * cell + 1]);
    marks[cell] = 0;
  }
  upsetCount = 0;
  closeAll();
  forgetActivity();
  forgetClauses();
  setLevel(0);
}

/** Goes on until the search ends, has had `limit` conflicts in all, or has done so many more steps. */
export function search(limit: i32, steps: i32): i32 {
  for (const end = work + steps; work <= end; ) {
    if (!propagate()) {
      if (level === 0) return IMPOSSIBLE;
      if (conflicts++ >= limit) return UNKNOWN;
      recover();
      continue;
    }
    spend((size - scanned) >> 1);
    for (let at = scanned; at < size; at++) if (values[trail[at]] === 0) note(trail[at] >> 1);
    scanned = size;
    const cell = conflicts > 0 ? mostActive() : latest();
    if (cell > 0) {
      decisions[level] = size;
      setLevel(level + 1);
      demand(decide(cell));
    } else if (wrongCount > 0) flipInputs();
    else return FOUND;
  }
  return PAUSED;
}

function recover(): void {
  backtrack(analyse());
  learn();
  const isFull = !hasRoomToLearn();
  if ((isFull || conflicts % RESTART_CONFLICTS === 0) && level > 0) backtrack(0);
  if (isFull) forgetClauses();
  closeAll();
  for (let at = 0; at < upsetCount; at++) if (isWrong(upset[at])) note(upset[at]);
  scanned = start;
}

function backtrack(to: i32): void {
  undo(decisions[to]);
  setLevel(to);
}

function closeAll(): void {
  for (; openCount > 0; openCount--) marks[open[openCount - 1]] &= <u8>~OPEN;
  for (; wrongCount > 0; wrongCount--) marks[wrongInputs[wrongCount - 1]] &= <u8>~OPEN;
}

function isWrong(cell: i32): bool {
  return <i32>demanded[2 * cell] + <i32>values[2 * cell] === 1;
}

function note(cell: i32): void {
  if (marks[cell] & OPEN) return;
  if (cell <= inputs) wrongInputs[wrongCount++] = cell;
  else if (inline.always(isOpen(cell))) open[openCount++] = cell;
  else return;
  marks[cell] |= <u8>OPEN;
}

/** After propagation, a demanded cell with a demanded operand is justified. */
function isOpen(cell: i32): bool {
  return (demanded[operands[2 * cell]] & demanded[operands[2 * cell + 1]]) === X;
}

function latest(): i32 {
  while (openCount > 0) {
    const cell = open[--openCount];
    marks[cell] &= <u8>~OPEN;
    if (inline.always(isOpen(cell))) return cell;
  }
  return 0;
}

function mostActive(): i32 {
  let best = 0;
  let highest = 0;
  let kept = 0;
  spend(openCount);
  for (let at = 0; at < openCount; at++) {
    const cell = open[at];
    if (!inline.always(isOpen(cell))) {
      marks[cell] &= <u8>~OPEN;
      continue;
    }
    open[kept++] = cell;
    // Activities are never negative, so their bits compare as they do.
    const left = reinterpret<i32>(activity[operands[2 * cell] >> 1]);
    const score = max(left, reinterpret<i32>(activity[operands[2 * cell + 1] >> 1]));
    if (score < highest) continue;
    best = cell;
    highest = score;
  }
  openCount = kept;
  return best;
}

/** A number from 0.5 to 1.5, from a xorshift generator. */
function jitter(): f32 {
  randomState ^= randomState << 13;
  randomState ^= randomState >> 17;
  randomState ^= randomState << 5;
  return 0.5 + <f32>(randomState >> 8) / <f32>(1 << 24);
}

/** A literal that justifies an open cell, which is an XOR, or an AND that must be 0. Cheap ones are likelier. */
function decide(cell: i32): i32 {
  const left = operands[2 * cell] ^ values[operands[2 * cell]];
  const right = operands[2 * cell + 1] ^ values[operands[2 * cell + 1]];
  const lead = activity[left >> 1] - activity[right >> 1];
  if (lead !== 0) return (lead > 0 ? left : right) ^ isXor[cell];
  return costs[left] * jitter() < costs[right] * jitter() ? left : right;
}

/** Gives the inputs their demanded values, and notes the demands that this upsets. */
function flipInputs(): void {
  while (wrongCount > 0) {
    const cell = wrongInputs[--wrongCount];
    marks[cell] &= <u8>~OPEN;
    enqueue(cell);
  }
  let steps = 0;
  for (; queued > 0; steps += 2) {
    const cell = inline.always(dequeue());
    const value = cell <= inputs ? <i32>demanded[2 * cell] : inline.always(evaluate(cell));
    if (value === values[2 * cell]) continue;
    inline.always(setCell(values, cell, value));
    if (!(marks[cell] & TOUCHED)) touched[touchedCount++] = cell;
    marks[cell] = <u8>((marks[cell] | TOUCHED) ^ FLIPPED);
    inline.always(queueLoads(cell));
    if (<i32>demanded[2 * cell] + value !== 1) continue;
    if (levelOf(cell) === 0 && !(marks[cell] & UPSET)) {
      marks[cell] |= <u8>UPSET;
      upset[upsetCount++] = cell;
    }
    note(cell);
  }
  spend(steps);
}
