// The good circuit, and a change spreading through it.

import {
  CELL_FIELDS,
  FIRST_LOAD,
  IS_XOR,
  LEFT,
  MASK_BYTES,
  NEXT,
  OUTPUT,
  RIGHT,
  SIDE,
  STAMP,
} from '../../src/logic/simulate/layout';
import { clear, copy, fill, flip, isEmpty, isFull, meet } from './masks';

let records: usize = 0;
let loads: usize = 0;
let inputs: i32 = 0;
let cells: i32 = 0;
/** A mask for each cell: its value, and where a change in it reaches its root or, for a root, an output. */
let values: usize = 0;
let observable: usize = 0;
/** The cells that a change has flipped, each with the mask that undoes it. */
let changed: usize = 0;
let changes: usize = 0;
let changeCount: i32 = 0;
/** A bit for each cell that must be looked at, and a bit for each 64 of those. */
let pending: usize = 0;
let summary: usize = 0;
let block: i32 = 0;

export function workspaceBytes(count: i32): usize {
  return <usize>count * (3 * MASK_BYTES + 5) + 1024;
}

export function setCircuit(cellRecords: usize, cellLoads: usize, inputCount: i32, count: i32, workspace: usize): void {
  records = cellRecords;
  loads = cellLoads;
  inputs = inputCount;
  cells = count;
  values = workspace;
  observable = values + count * MASK_BYTES;
  changes = observable + count * MASK_BYTES;
  pending = changes + count * MASK_BYTES;
  summary = pending + 8 * ((count >> 6) + 1);
  changed = summary + 8 * ((count >> 12) + 1);
}

export function field(cell: i32, offset: i32): i32 {
  return load<i32>(records + 4 * (cell * CELL_FIELDS + offset));
}

export function maskOf(cell: i32): usize {
  return values + cell * MASK_BYTES;
}

function complement(literal: i32): v128 {
  return i32x4.splat(-(literal & 1));
}

/** Writes `mask` AND a literal to `target`. */
export function restrict(target: usize, mask: usize, literal: i32): void {
  inline.always(meet(target, mask, i32x4.splat(0), maskOf(literal >> 1), complement(literal)));
}

export function both(target: usize, left: i32, right: i32): void {
  inline.always(meet(target, maskOf(left >> 1), complement(left), maskOf(right >> 1), complement(right)));
}

function compute(target: usize, cell: i32): void {
  const left = inline.always(field(cell, LEFT));
  const right = inline.always(field(cell, RIGHT));
  if (inline.always(field(cell, IS_XOR)))
    inline.always(flip(target, maskOf(left >> 1), maskOf(right >> 1), complement(left ^ right)));
  else inline.always(both(target, left, right));
}

/** Works out all cells from the inputs, and so begins a new block. */
export function evaluate(): void {
  block++;
  for (let cell = inputs + 1, end = cells; cell < end; cell++) inline.always(compute(maskOf(cell), cell));
}

function observableOf(cell: i32): usize {
  return observable + cell * MASK_BYTES;
}

function stamp(cell: i32): void {
  store<i32>(records + 4 * (cell * CELL_FIELDS + STAMP), block);
}

/** Where a change in a cell that is no root reaches its root. Each path is traced once a block. */
export function toRoot(cell: i32): usize {
  let depth = 0;
  for (let at = cell; field(at, NEXT) !== 0 && field(at, STAMP) !== block; at = field(at, NEXT))
    store<i32>(changed + 4 * depth++, at);
  while (depth > 0) {
    const at = load<i32>(changed + 4 * --depth);
    const next = field(at, NEXT);
    if (field(next, NEXT) === 0) inline.always(both(observableOf(at), field(at, SIDE), 1));
    else inline.always(restrict(observableOf(at), observableOf(next), field(at, SIDE)));
    stamp(at);
  }
  return observableOf(cell);
}

/** Returns how many of the cell's loads were not yet pending. */
function schedule(cell: i32): i32 {
  let added = 0;
  const end = loads + 4 * field(cell + 1, FIRST_LOAD);
  for (let at = loads + 4 * field(cell, FIRST_LOAD); at < end; at += 4) {
    const next = load<u32>(at);
    const word = pending + 8 * (next >> 6);
    const before = load<u64>(word);
    added += <i32>(~before >> next) & 1;
    store<u64>(word, before | ((<u64>1) << next));
    const top = summary + 8 * (next >> 12);
    store<u64>(top, load<u64>(top) | ((<u64>1) << (next >> 6)));
  }
  return added;
}

/** Takes the lowest pending cell, which is above `after`. */
function take(after: i32): i32 {
  let top = after >> 12;
  while (load<u64>(summary + 8 * top) === 0) top++;
  const words = load<u64>(summary + 8 * top);
  const word = (top << 6) + <i32>ctz(words);
  const bits = load<u64>(pending + 8 * word);
  const rest = bits & (bits - 1);
  store<u64>(pending + 8 * word, rest);
  store<u64>(summary + 8 * top, rest === 0 ? words & (words - 1) : words);
  return (word << 6) + <i32>ctz(bits);
}

/**
 * Flips a root in the patterns of `flipped`, and writes to `seen` those in which an output changes. With `isWhole` it
 * follows the change to every output; otherwise it may end early at a root that this block has already seen through.
 */
export function spread(root: i32, flipped: usize, seen: usize, isWhole: bool): void {
  const zero = i32x4.splat(0);
  clear(seen);
  copy(changes, flipped);
  let count = 0;
  let waiting = 0;
  for (let cell = root; ; ) {
    const change = changes + count * MASK_BYTES;
    if (!inline.always(isEmpty(change))) {
      if (waiting === 0 && !isWhole && field(cell, STAMP) === block && field(cell, NEXT) === 0) {
        meet(change, change, zero, observableOf(cell), zero);
        fill(seen, change);
        break;
      }
      inline.always(flip(maskOf(cell), maskOf(cell), change, zero));
      store<i32>(changed + 4 * count++, cell);
      if (field(cell, OUTPUT) !== 0) inline.always(fill(seen, change));
      else waiting += inline.always(schedule(cell));
    }
    if (waiting === 0) break;
    waiting--;
    cell = inline.always(take(cell));
    const next = changes + count * MASK_BYTES;
    inline.always(compute(next, cell));
    inline.always(flip(next, next, maskOf(cell), zero));
  }
  for (let at = 0; at < count; at++) {
    const value = maskOf(load<i32>(changed + 4 * at));
    inline.always(flip(value, value, changes + at * MASK_BYTES, zero));
  }
  changeCount = count;
  if (!isFull(flipped)) return;
  copy(observableOf(root), seen);
  stamp(root);
}

/** How many cells the last `spread` changed, and then each of them with its change. */
export function changedCells(): i32 {
  return changeCount;
}

export function changedCell(index: i32): i32 {
  return load<i32>(changed + 4 * index);
}

export function changeOf(index: i32): usize {
  return changes + index * MASK_BYTES;
}
