// What one march element does to a block of 128 placements. src/memory/coverage/layout.ts describes the data.
// No fault harms an aggressor, so after the first write the whole state of a placement is the victim's bit. An element is
// then a 2×2 relation between the victim's value before and after, and a test is a product of such relations.

import {
  AGGRESSOR_RULES,
  ANY,
  BLOCK_AGGRESSORS,
  BLOCK_DEPTH,
  BLOCK_EXPOSED,
  BLOCK_GROUPS,
  BLOCK_RANKS,
  BLOCK_RULE_SIZE,
  BLOCK_STUCK_OPEN,
  BLOCK_USED,
  DOWN,
  MASK,
  MAX_AGGRESSORS,
  MAX_TOKENS,
  PAUSE,
  PAUSE_RULES,
  READ,
  RULE_LOWERS,
  RULE_NEEDS,
  RULE_RAISES,
  RULE_RETURNS,
  STATE_RULES,
  STEP_SIZE,
  TRANSFER_SIZE,
  VICTIM_RULES,
} from '../src/memory/coverage/layout';
import { all, none, pick } from './masks';

/** Rules look back this far at most, and may do so from the first token. */
const LOOK_BACK = 128;

/**
 * For each token of the current test, the offset of its mask within a step: 32 times the token, plus 16 if a good
 * cell holds 1 before it. A head counts as NONE, which stops any match from reaching into the element before.
 */
export const SYMBOLS: usize = memory.data(LOOK_BACK + MAX_TOKENS, 16) + LOOK_BACK;
const READ_SYMBOL = READ * 32;

/** What the victim held before each token. */
const HELD: usize = memory.data((LOOK_BACK + MAX_TOKENS) * MASK, 16) + LOOK_BACK * MASK;
/** What each aggressor holds at the moment. */
const AGGRESSORS: usize = memory.data(MAX_AGGRESSORS * MASK, 16);
/** For each aggressor, the result of its turn: the victim's value from 0 and from 1, then whether each survives. */
const TURNS: usize = memory.data((MAX_AGGRESSORS + 1) * 4 * MASK, 16);
const VICTIM_TURN: usize = TURNS + MAX_AGGRESSORS * 4 * MASK;
/** For each rule of the current turn, the lanes whose other cells hold what they need. */
const ENABLED: usize = memory.data(128 * MASK, 16);
const ONE_WAY: usize = memory.data(TRANSFER_SIZE, 16);

function groupStart(block: usize, group: i32): usize {
  return block + load<u32>(block + group * 4, BLOCK_GROUPS);
}

function enabled(rule: usize, aggressors: i32): v128 {
  let unmet = none();
  for (let rank = 0; rank < aggressors; rank++) {
    const needs = rule + rank * 2 * MASK;
    const holds = v128.load(AGGRESSORS + rank * MASK);
    unmet = v128.or(unmet, pick(holds, v128.load(needs, RULE_NEEDS), v128.load(needs, RULE_NEEDS + MASK)));
  }
  return v128.not(unmet);
}

/** The lanes in which a group's rules would raise (or lower) the victim, with the aggressors as they are. */
function pushes(block: usize, group: i32, effect: usize): v128 {
  const size = load<u32>(block, BLOCK_RULE_SIZE);
  const end = groupStart(block, group + 1);
  let lanes = none();
  for (let rule = groupStart(block, group); rule < end; rule += size) {
    lanes = v128.or(lanes, v128.and(v128.load(rule + effect), enabled(rule, load<i32>(block, BLOCK_AGGRESSORS))));
  }
  return lanes;
}

function push(victim: v128, raise: v128, lower: v128): v128 {
  return pick(victim, v128.not(lower), raise);
}

function settle(block: usize, victim: v128): v128 {
  return push(victim, pushes(block, STATE_RULES, RULE_RAISES), pushes(block, STATE_RULES, RULE_LOWERS));
}

function enableGroup(block: usize, group: i32): void {
  const size = load<u32>(block, BLOCK_RULE_SIZE);
  const end = groupStart(block, group + 1);
  let slot = ENABLED;
  for (let rule = groupStart(block, group); rule < end; rule += size) {
    v128.store(slot, enabled(rule, load<i32>(block, BLOCK_AGGRESSORS)));
    slot += MASK;
  }
}

function fill(bit: i32): v128 {
  return i32x4.splat(-(bit & 1));
}

/** Sets aggressor r to bit r of `bits`, in every lane. */
function holdAggressors(block: usize, bits: i32): void {
  const aggressors = load<i32>(block, BLOCK_AGGRESSORS);
  for (let rank = 0; rank < aggressors; rank++) v128.store(AGGRESSORS + rank * MASK, fill(bits >> rank));
}

/** Applies the tokens from `first` up to `end` to one aggressor, for both values of the victim at once. */
function aggressorTurn(block: usize, rank: i32, first: i32, end: i32, before: i32, after: i32): void {
  const turn = TURNS + rank * 4 * MASK;
  const size = load<u32>(block, BLOCK_RULE_SIZE);
  const depth = load<i32>(block, BLOCK_DEPTH);
  const steps = size - depth * STEP_SIZE;
  const rules = groupStart(block, AGGRESSOR_RULES + rank);
  const rulesEnd = groupStart(block, AGGRESSOR_RULES + rank + 1);
  const hasStateRules = groupStart(block, STATE_RULES) !== groupStart(block, STATE_RULES + 1);
  const exposed0 = v128.load(block, BLOCK_EXPOSED);
  const exposed1 = v128.load(block, BLOCK_EXPOSED + MASK);
  const isPlain = !hasStateRules && !v128.any_true(v128.or(exposed0, exposed1));
  let from0 = none();
  let from1 = all();
  let alive0 = all();
  let alive1 = all();

  if (rules !== rulesEnd || hasStateRules) {
    enableGroup(block, AGGRESSOR_RULES + rank);
    let raiseAt0 = none();
    let lowerAt0 = none();
    let raiseAt1 = none();
    let lowerAt1 = none();
    if (hasStateRules) {
      v128.store(AGGRESSORS + rank * MASK, none());
      raiseAt0 = pushes(block, STATE_RULES, RULE_RAISES);
      lowerAt0 = pushes(block, STATE_RULES, RULE_LOWERS);
      v128.store(AGGRESSORS + rank * MASK, all());
      raiseAt1 = pushes(block, STATE_RULES, RULE_RAISES);
      lowerAt1 = pushes(block, STATE_RULES, RULE_LOWERS);
    }
    // In the first element, aggressors may each hold another value.
    store<u8>(SYMBOLS + first, (load<u8>(SYMBOLS + first) & ~MASK) | (before * MASK));

    for (let at = first; at < end; at++) {
      let raise = none();
      let lower = none();
      let slot = ENABLED;
      for (let rule = rules; rule < rulesEnd; rule += size) {
        let fires = v128.load(slot);
        for (let back = 0; back < depth; back++) {
          fires = v128.and(fires, v128.load(rule + steps + back * STEP_SIZE + load<u8>(SYMBOLS + at - back)));
        }
        raise = v128.or(raise, v128.and(fires, v128.load(rule, RULE_RAISES)));
        lower = v128.or(lower, v128.and(fires, v128.load(rule, RULE_LOWERS)));
        slot += MASK;
      }
      if (isPlain) {
        from0 = push(from0, raise, lower);
        from1 = push(from1, raise, lower);
        continue;
      }
      const symbol = load<u8>(SYMBOLS + at) as i32;
      if (symbol >= READ_SYMBOL) {
        const expected = fill(symbol >> 4);
        const exposed = pick(expected, exposed1, exposed0);
        alive0 = v128.andnot(alive0, v128.and(exposed, v128.xor(from0, expected)));
        alive1 = v128.andnot(alive1, v128.and(exposed, v128.xor(from1, expected)));
      }
      const holds = fill(symbol >= READ_SYMBOL ? symbol >> 4 : symbol >> 5);
      const stateRaise = pick(holds, raiseAt1, raiseAt0);
      const stateLower = pick(holds, lowerAt1, lowerAt0);
      from0 = push(push(from0, raise, lower), stateRaise, stateLower);
      from1 = push(push(from1, raise, lower), stateRaise, stateLower);
    }
  }
  v128.store(AGGRESSORS + rank * MASK, fill(after));
  v128.store(turn, from0);
  v128.store(turn, from1, MASK);
  v128.store(turn, alive0, 2 * MASK);
  v128.store(turn, alive1, 3 * MASK);
}

/** Applies the tokens from `first` up to `end` to the victim, once from each value. */
function victimTurn(block: usize, first: i32, end: i32): void {
  const size = load<u32>(block, BLOCK_RULE_SIZE);
  const depth = load<i32>(block, BLOCK_DEPTH);
  const steps = size - depth * STEP_SIZE;
  const rules = groupStart(block, VICTIM_RULES);
  const rulesEnd = groupStart(block, VICTIM_RULES + 1);
  const stateRaise = pushes(block, STATE_RULES, RULE_RAISES);
  const stateLower = pushes(block, STATE_RULES, RULE_LOWERS);
  enableGroup(block, VICTIM_RULES);

  for (let start = 0; start < 2; start++) {
    let victim = fill(start);
    let alive = v128.load(block, BLOCK_USED);
    for (let at = first; at < end; at++) {
      const symbol = load<u8>(SYMBOLS + at) as i32;
      v128.store(HELD + at * MASK, victim);
      let returned = victim;
      if (symbol < READ_SYMBOL) victim = fill(symbol >> 5);
      let slot = ENABLED;
      for (let rule = rules; rule < rulesEnd; rule += size) {
        let fires = v128.load(slot);
        for (let back = 0; back < depth; back++) {
          const row = rule + steps + back * STEP_SIZE + (load<u8>(SYMBOLS + at - back) & ~MASK);
          fires = v128.and(fires, pick(v128.load(HELD + (at - back) * MASK), v128.load(row, MASK), v128.load(row)));
        }
        victim = pick(fires, v128.load(rule, RULE_RAISES), victim);
        returned = pick(fires, v128.load(rule, RULE_RETURNS), returned);
        slot += MASK;
      }
      victim = push(victim, stateRaise, stateLower);
      if (symbol >= READ_SYMBOL) {
        alive = v128.andnot(alive, v128.xor(returned, fill(symbol >> 4)));
        if (!v128.any_true(alive)) break;
      }
    }
    v128.store(VICTIM_TURN + start * MASK, victim);
    v128.store(VICTIM_TURN + start * MASK, alive, 2 * MASK);
  }
}

/** A stuck-open cell repeats its neighbour's last read, so an element catches it exactly if it reads both values. */
function readsBothValues(first: i32, end: i32): bool {
  let seen = 0;
  for (let at = first; at < end; at++) {
    const symbol = load<u8>(SYMBOLS + at) as i32;
    if (symbol >= READ_SYMBOL) seen |= 1 << ((symbol >> 4) & 1);
  }
  return seen === 3;
}

/** The lanes in which the aggressor of this rank has its turn before the victim. */
function comesFirst(block: usize, rank: i32, isUp: bool): v128 {
  return v128.load(block + rank * 2 * MASK + (isUp ? 0 : MASK), BLOCK_RANKS);
}

function transferOneWay(block: usize, isUp: bool, first: i32, end: i32, before: i32, after: i32, output: usize): void {
  const aggressors = load<i32>(block, BLOCK_AGGRESSORS);
  holdAggressors(block, before);
  for (let visit = 0; visit < aggressors; visit++) {
    const rank = isUp ? visit : aggressors - 1 - visit;
    aggressorTurn(block, rank, first, end, (before >> rank) & 1, after);
  }
  for (let rank = 0; rank < aggressors; rank++) {
    v128.store(AGGRESSORS + rank * MASK, pick(comesFirst(block, rank, isUp), fill(after), fill(before >> rank)));
  }
  victimTurn(block, first, end);

  let survivors = all();
  const stuckOpen = v128.load(block, BLOCK_STUCK_OPEN);
  if (v128.any_true(stuckOpen) && readsBothValues(first, end)) survivors = v128.not(stuckOpen);

  // Chain the turns: the aggressors that come first, the victim, and then the other aggressors.
  for (let start = 0; start < 2; start++) {
    let victim = fill(start);
    let alive = survivors;
    for (let visit = 0; visit <= 2 * aggressors; visit++) {
      let turn = VICTIM_TURN;
      let lanes = all();
      if (visit !== aggressors) {
        const index = visit < aggressors ? visit : visit - aggressors - 1;
        const rank = isUp ? index : aggressors - 1 - index;
        turn = TURNS + rank * 4 * MASK;
        lanes = comesFirst(block, rank, visit < aggressors ? isUp : !isUp);
      }
      alive = v128.and(alive, pick(lanes, pick(victim, v128.load(turn, 3 * MASK), v128.load(turn, 2 * MASK)), alive));
      victim = pick(lanes, pick(victim, v128.load(turn, MASK), v128.load(turn)), victim);
    }
    v128.store(output + start * 2 * MASK, v128.andnot(alive, victim));
    v128.store(output + start * 2 * MASK, v128.and(alive, victim), MASK);
  }
}

/** Writes the transfer of a step that has no reads and takes the victim from 0 to `from0` and from 1 to `from1`. */
function storeChange(block: usize, from0: v128, from1: v128, output: usize): void {
  const used = v128.load(block, BLOCK_USED);
  v128.store(output, v128.andnot(used, from0));
  v128.store(output, v128.and(used, from0), MASK);
  v128.store(output, v128.andnot(used, from1), 2 * MASK);
  v128.store(output, v128.and(used, from1), 3 * MASK);
}

/** The transfer of power-up, with bit r of `before` in aggressor r. */
export function transferPowerUp(block: usize, before: i32, output: usize): void {
  holdAggressors(block, before);
  storeChange(block, settle(block, none()), settle(block, all()), output);
}

/**
 * The transfer of the element whose operations are the tokens from `first` up to `end`. Aggressor r holds bit r of
 * `before` at first, and good cells hold `after` in the end.
 */
export function transfer(block: usize, head: i32, first: i32, end: i32, before: i32, after: i32, output: usize): void {
  if (head === PAUSE) {
    holdAggressors(block, before);
    const raise = pushes(block, PAUSE_RULES, RULE_RAISES);
    const lower = pushes(block, PAUSE_RULES, RULE_LOWERS);
    const from0 = v128.and(raise, settle(block, all()));
    storeChange(block, from0, pick(lower, settle(block, none()), all()), output);
  } else if (first === end) {
    storeChange(block, none(), all(), output);
  } else {
    transferOneWay(block, head !== DOWN, first, end, before, after, output);
    if (head !== ANY) return;
    transferOneWay(block, false, first, end, before, after, ONE_WAY);
    for (let mask = 0; mask < TRANSFER_SIZE; mask += MASK) {
      v128.store(output + mask, v128.or(v128.load(output + mask), v128.load(ONE_WAY + mask)));
    }
  }
}
