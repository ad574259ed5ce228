// Turns a fault table into blocks. src/memory/coverage/layout.ts describes both.

import {
  AGGRESSOR_RULES,
  BLOCK_AGGRESSORS,
  BLOCK_DEPTH,
  BLOCK_EXPOSED,
  BLOCK_GROUPS,
  BLOCK_RANKS,
  BLOCK_RULE_SIZE,
  BLOCK_SIZE,
  BLOCK_STUCK_OPEN,
  BLOCK_USED,
  EXPOSED_AT_0,
  EXPOSED_AT_1,
  FAULT_AGGRESSORS,
  FAULT_FLAGS,
  FAULT_PART_COUNT,
  FAULT_PARTS,
  LANES,
  MASK,
  MAX_AGGRESSORS,
  PLACEMENT_SIZE,
  PRIMITIVE_ACTIVE,
  PRIMITIVE_AGGRESSORS,
  PRIMITIVE_DEPTH,
  PRIMITIVE_FAULTY,
  PRIMITIVE_GROUP,
  PRIMITIVE_OPERATIONS,
  PRIMITIVE_RETURNED,
  PRIMITIVE_STORED,
  READ,
  RULE_LOWERS,
  RULE_NEEDS,
  RULE_RAISES,
  RULE_RETURNS,
  STEP_SIZE,
  STUCK_OPEN,
  VICTIM_RULES,
} from '../src/memory/coverage/layout';
import { none } from './masks';

const GROUPS = AGGRESSOR_RULES + MAX_AGGRESSORS;
/** The header of the block being planned. */
const HEADER: usize = memory.data(BLOCK_USED, 16);
/** A byte per group: how many rules the current lane has taken, and the most that any lane takes. */
const TAKEN: usize = memory.data(16, 16);
const NEEDED: usize = memory.data(16, 16);

function rankOf(order: i32, aggressor: i32): i32 {
  return (order >> (3 * aggressor + 1)) & 7;
}

function groupOf(primitive: usize, firstAggressor: i32, order: i32): i32 {
  const group = load<i32>(primitive, PRIMITIVE_GROUP);
  const active = load<i32>(primitive, PRIMITIVE_ACTIVE);
  const isOnAggressor = group === VICTIM_RULES && active < load<i32>(primitive, PRIMITIVE_AGGRESSORS);
  return isOnAggressor ? AGGRESSOR_RULES + rankOf(order, firstAggressor + active) : group;
}

/** Returns the index of the current lane's next rule in a group. */
function takeRule(group: i32): i32 {
  const index = load<u8>(TAKEN + group) as i32;
  store<u8>(TAKEN + group, index + 1);
  return index;
}

/** Fills HEADER for a block of these placements, and returns the block's size. */
function plan(records: usize, placements: usize, count: i32): i32 {
  let aggressors = 0;
  let depth = 1;
  v128.store(NEEDED, none());
  for (let lane = 0; lane < count; lane++) {
    const fault = records + load<u32>(placements + lane * PLACEMENT_SIZE);
    const order = load<i32>(placements + lane * PLACEMENT_SIZE, 4);
    aggressors = max(aggressors, load<i32>(fault, FAULT_AGGRESSORS));
    v128.store(TAKEN, none());
    for (let part = 0; part < load<i32>(fault, FAULT_PART_COUNT); part++) {
      const primitive = records + load<u32>(fault + part * 8, FAULT_PARTS);
      const group = groupOf(primitive, load<i32>(fault + part * 8, FAULT_PARTS + 4), order);
      store<u8>(NEEDED + group, max(load<u8>(NEEDED + group) as i32, takeRule(group) + 1));
      depth = max(depth, load<i32>(primitive, PRIMITIVE_DEPTH));
    }
  }
  const ruleSize = RULE_NEEDS + aggressors * 2 * MASK + depth * STEP_SIZE;
  let size = BLOCK_RANKS + aggressors * 2 * MASK;
  for (let group = 0; group <= GROUPS; group++) {
    store<i32>(HEADER + group * 4, size, BLOCK_GROUPS);
    size += (load<u8>(NEEDED + group) as i32) * ruleSize;
  }
  store<i32>(HEADER, aggressors, BLOCK_AGGRESSORS);
  store<i32>(HEADER, depth, BLOCK_DEPTH);
  store<i32>(HEADER, ruleSize, BLOCK_RULE_SIZE);
  store<i32>(HEADER, size, BLOCK_SIZE);
  return size;
}

function mark(mask: usize, lane: i32): void {
  const byte = mask + (lane >> 3);
  store<u8>(byte, (load<u8>(byte) as i32) | (1 << (lane & 7)));
}

function markSteps(steps: usize, depth: i32, primitive: usize, lane: i32): void {
  const count = load<i32>(primitive, PRIMITIVE_DEPTH);
  const stored = (load<i32>(primitive, PRIMITIVE_STORED) >> load<i32>(primitive, PRIMITIVE_ACTIVE)) & 1;
  for (let index = 0; index < count; index++) {
    const operation = load<i32>(primitive + index * 4, PRIMITIVE_OPERATIONS);
    const row = steps + (count - 1 - index) * STEP_SIZE + (operation & ~1) * MASK;
    // A read matches by the value held. Of the writes, only the first cares what the cell holds.
    for (let held = 0; held < 2; held++) {
      const isAllowed = operation >> 1 === READ ? held === (operation & 1) : index > 0 || held === stored;
      if (isAllowed) mark(row + held * MASK, lane);
    }
  }
  for (let mask = count * STEP_SIZE; mask < depth * STEP_SIZE; mask += MASK) mark(steps + mask, lane);
}

function markPart(block: usize, primitive: usize, firstAggressor: i32, order: i32, lane: i32): void {
  const group = groupOf(primitive, firstAggressor, order);
  const ruleSize = load<i32>(block, BLOCK_RULE_SIZE);
  const depth = load<i32>(block, BLOCK_DEPTH);
  const rule = block + load<i32>(block + group * 4, BLOCK_GROUPS) + takeRule(group) * ruleSize;
  mark(rule + (load<i32>(primitive, PRIMITIVE_FAULTY) ? RULE_RAISES : RULE_LOWERS), lane);
  if (load<i32>(primitive, PRIMITIVE_RETURNED)) mark(rule + RULE_RETURNS, lane);
  for (let at = 0; at < load<i32>(primitive, PRIMITIVE_AGGRESSORS); at++) {
    const stored = (load<i32>(primitive, PRIMITIVE_STORED) >> at) & 1;
    if (at === load<i32>(primitive, PRIMITIVE_ACTIVE)) continue;
    mark(rule + RULE_NEEDS + (rankOf(order, firstAggressor + at) * 2 + stored) * MASK, lane);
  }
  if (group >= VICTIM_RULES) markSteps(rule + ruleSize - depth * STEP_SIZE, depth, primitive, lane);
}

function markLane(block: usize, records: usize, placement: usize, lane: i32): void {
  const fault = records + load<u32>(placement);
  const order = load<i32>(placement, 4);
  const flags = load<i32>(fault, FAULT_FLAGS);
  mark(block + BLOCK_USED, lane);
  if (flags & STUCK_OPEN) mark(block + BLOCK_STUCK_OPEN, lane);
  if (flags & EXPOSED_AT_0) mark(block + BLOCK_EXPOSED, lane);
  if (flags & EXPOSED_AT_1) mark(block + BLOCK_EXPOSED + MASK, lane);
  for (let rank = 0; rank < load<i32>(fault, FAULT_AGGRESSORS); rank++) {
    mark(block + BLOCK_RANKS + (rank * 2 + (rank < (order & 15) ? 0 : 1)) * MASK, lane);
  }
  v128.store(TAKEN, none());
  for (let part = 0; part < load<i32>(fault, FAULT_PART_COUNT); part++) {
    const primitive = records + load<u32>(fault + part * 8, FAULT_PARTS);
    markPart(block, primitive, load<i32>(fault + part * 8, FAULT_PARTS + 4), order, lane);
  }
}

/** The bytes that the blocks for `count` placements take. */
export function measure(records: usize, placements: usize, count: i32): i32 {
  let size = 0;
  for (let first = 0; first < count; first += LANES) {
    size += plan(records, placements + first * PLACEMENT_SIZE, min(count - first, LANES));
  }
  return size;
}

/** Writes the blocks for `count` placements to zeroed memory, one after another. */
export function compile(records: usize, placements: usize, count: i32, blocks: usize): void {
  let block = blocks;
  for (let first = 0; first < count; first += LANES) {
    const lanes = min(count - first, LANES);
    const size = plan(records, placements + first * PLACEMENT_SIZE, lanes);
    memory.copy(block, HEADER, BLOCK_USED);
    for (let lane = 0; lane < lanes; lane++)
      markLane(block, records, placements + (first + lane) * PLACEMENT_SIZE, lane);
    block += size;
  }
}
