// Up to 128 faults at once, cycle by cycle through a block.

import {
  EFFECT,
  END_STATE,
  FIRST_STATE,
  INJECTED,
  LANES,
  MEMBERS,
  PAGE,
} from '../../src/logic/simulate/sequential-layout';
import {
  addSink,
  cells,
  errorsOf,
  LINK_BYTES,
  RAIL,
  railOf,
  recordOf,
  restore,
  schedule,
  seed,
  sinkOf,
  sinks,
  sinksEnd,
  spare,
  spreadOverFaults,
} from './circuit';
import { beginSweeps, seedSweeps, sweepCycle } from './dense';
import { cycles, isKnown } from './good';
import { INJECTION_BYTES } from './injection';
import { flipLane, laneAt, lanesBelow, none } from './lanes';
import {
  claim,
  detect,
  exponentOf,
  hasRoom,
  nextBytes,
  nextStates,
  POWER_COUNT,
  powerOf,
  sign,
  stages,
  states,
} from './results';

/** By lane: its fault's record, and a word to add things up in. */
const FAULTS: usize = memory.data(4 * LANES);
const SUMS: usize = memory.data(4 * LANES);
const MASKS: usize = memory.data(INJECTION_BYTES * LANES, 64);
/** The cells that the faults lie on, as a list and as links. */
const CELLS: usize = memory.data(4 * LANES);
const SITES: usize = memory.data(LINK_BYTES * LANES, 16);
/** By power of the register: the lanes whose errors add it to their signatures. */
const ERRORS: usize = memory.data(16 * POWER_COUNT, 16);
const WALKED: usize = memory.data(16, 16);

/** A differing flip-flop between two cycles, in `spare`: the vectors of its sink's rails, the sink, and its own rail. */
const HELD_BYTES = 48;
const HELD_SINK = 32;
const HELD_SOURCE = 36;
let heldEnd: usize = 0;
let cellsEnd: usize = 0;
/** How many cells a sweep evaluates in the time of one event. */
const SWEEP_GAIN = 6;
export let groupSize = 0;

/** Faults must come in the order of their cells. */
export function addToGroup(fault: usize): void {
  store<u32>(FAULTS + 4 * groupSize++, fault);
}

function faultAt(lane: i32): usize {
  return load<u32>(FAULTS + 4 * lane);
}

function effectAt(lane: i32): i32 {
  return load<i32>(faultAt(lane), 4 * EFFECT);
}

/** Takes the lowest lane out of `WALKED`, or returns `LANES`. */
function nextLane(): i32 {
  const half = load<u64>(WALKED) === 0 ? 8 : 0;
  const bits = load<u64>(WALKED + half);
  store<u64>(WALKED + half, bits & (bits - 1));
  return 8 * half + <i32>ctz(bits);
}

function firstLane(lanes: v128): i32 {
  v128.store(WALKED, lanes);
  return nextLane();
}

/** Puts a lane's fault on its cell, or takes it off again. */
function toggleFault(lane: i32): void {
  const effect = effectAt(lane);
  flipLane(load<u32>(recordOf(effect >> 2), 4 * INJECTED) + 16 * (effect & 3), lane);
}

/** Returns the end of the `SITES`. */
function inject(): usize {
  let site = SITES - LINK_BYTES;
  cellsEnd = CELLS;
  memory.fill(MASKS, 0, INJECTION_BYTES * groupSize);
  for (let lane = 0; lane < groupSize; lane++) {
    const cell = effectAt(lane) >> 2;
    if (load<u32>(recordOf(cell), 4 * INJECTED) === 0) {
      store<u32>(recordOf(cell), MASKS + INJECTION_BYTES * lane, 4 * INJECTED);
      store<i32>(cellsEnd, cell);
      cellsEnd += 4;
    }
    toggleFault(lane);
    if (site < SITES || load<i32>(site, 4 * PAGE) !== cell >> 6) {
      site += LINK_BYTES;
      store<i32>(site, cell >> 6, 4 * PAGE);
      store<u64>(site, 0, 4 * MEMBERS);
    }
    store<u64>(site, load<u64>(site, 4 * MEMBERS) | ((<u64>1) << cell), 4 * MEMBERS);
  }
  return site + LINK_BYTES;
}

/** Holds the flip-flops that differ in these lanes, and returns the errors at the outputs. */
function latch(lanes: v128, cycle: i32): v128 {
  let errors = none();
  let held = spare;
  for (let at = sinks, end = sinksEnd; at < end; at += 4) {
    const rail = load<u32>(at);
    const sink = sinkOf(rail);
    if (sink < 0) {
      errors = v128.or(errors, errorsOf(rail));
      if (!stages) continue;
      const sum = ERRORS + 16 * exponentOf(~sink, cycle);
      v128.store(sum, v128.xor(v128.load(sum), errorsOf(rail)));
      continue;
    }
    v128.store(held, v128.and(v128.load(rail), lanes));
    v128.store(held, v128.and(v128.load(rail, RAIL), lanes), 16);
    store<u32>(held, rail, HELD_SINK);
    store<u32>(held, railOf(sink), HELD_SOURCE);
    held += HELD_BYTES;
  }
  heldEnd = held;
  restore();
  return errors;
}

/** Gathers the faults' states in their sinks, and returns whether they are free of X's if the good state is. */
function loadStates(): bool {
  let isBinary = true;
  for (let lane = 0; lane < groupSize; lane++) {
    const end = states + load<u32>(faultAt(lane), 4 * END_STATE);
    for (let at = states + load<u32>(faultAt(lane), 4 * FIRST_STATE); at < end; at += 4) {
      const entry = load<u32>(at);
      const rail = entry & ~3;
      if (!v128.any_true(v128.or(v128.load(rail), v128.load(rail, RAIL)))) addSink(rail);
      if (entry & 1) flipLane(rail, lane);
      if (entry & 2) flipLane(rail + RAIL, lane);
      if ((entry & 3) !== 3) isBinary = false;
    }
  }
  latch(lanesBelow(groupSize), 0);
  return isBinary;
}

function addToSums(lanes: v128, amount: u32, isXor: bool): void {
  for (let lane = firstLane(lanes); lane < LANES; lane = nextLane()) {
    const sum = load<u32>(SUMS + 4 * lane);
    store<u32>(SUMS + 4 * lane, isXor ? sum ^ amount : sum + amount);
  }
}

function keepStates(): void {
  memory.fill(SUMS, 0, 4 * LANES);
  for (let held = spare; held < heldEnd; held += HELD_BYTES)
    addToSums(v128.or(v128.load(held), v128.load(held, 16)), 4, false);
  for (let lane = 0; lane < groupSize; lane++) {
    store<u32>(faultAt(lane), nextBytes, 4 * FIRST_STATE);
    store<u32>(faultAt(lane), nextBytes, 4 * END_STATE);
    if (!hasRoom(load<u32>(SUMS + 4 * lane))) return;
    claim(load<u32>(SUMS + 4 * lane));
  }
  for (let held = spare; held < heldEnd; held += HELD_BYTES) {
    for (let lane = firstLane(v128.or(v128.load(held), v128.load(held, 16))); lane < LANES; lane = nextLane()) {
      const end = load<u32>(faultAt(lane), 4 * END_STATE);
      store<u32>(nextStates + end, load<u32>(held, HELD_SINK) | laneAt(held, lane) | (laneAt(held + 16, lane) << 1));
      store<u32>(faultAt(lane), end + 4, 4 * END_STATE);
    }
  }
}

function keepSignatures(): void {
  memory.fill(SUMS, 0, 4 * LANES);
  for (let power = 0; power < POWER_COUNT; power++) addToSums(v128.load(ERRORS + 16 * power), powerOf(power), true);
  memory.fill(ERRORS, 0, 16 * POWER_COUNT);
  for (let lane = 0; lane < groupSize; lane++) sign(faultAt(lane), load<u32>(SUMS + 4 * lane));
}

function spreadCycle(cycle: i32, sitesEnd: usize, isBinary: bool): i32 {
  for (let held = spare, end = heldEnd; held < end; held += HELD_BYTES)
    inline.always(seed(load<u32>(held, HELD_SOURCE), v128.load(held), v128.load(held, 16)));
  for (let site = SITES; site < sitesEnd; site += LINK_BYTES)
    inline.always(schedule(load<i32>(site, 4 * PAGE), load<u64>(site, 4 * MEMBERS)));
  return spreadOverFaults(isBinary, cycle);
}

function switchToSweeps(cycle: i32): void {
  beginSweeps(cycle);
  for (let held = spare; held < heldEnd; held += HELD_BYTES)
    seedSweeps(load<u32>(held, HELD_SOURCE), v128.load(held), v128.load(held, 16));
}

/** Simulates the group and empties it. Returns how many events that took, or would have in the same time. */
export function simulateGroup(): f64 {
  const sitesEnd = inject();
  const isBinary = loadStates() && isKnown;
  let live = lanesBelow(groupSize);
  let undetected = live;
  let work: f64 = 0;
  let events = 0;
  let sweepsEnd = 0;
  for (let cycle = 0; cycle < cycles && v128.any_true(live); cycle++) {
    if (events > cells / SWEEP_GAIN) {
      // Now and then a cycle of events tells whether sweeps still pay.
      switchToSweeps(cycle);
      sweepsEnd = min(cycles, 8 * cycle);
      events = 0;
    }
    if (cycle < sweepsEnd) sweepCycle(cycle, CELLS, cellsEnd, cycle === sweepsEnd - 1);
    else events = spreadCycle(cycle, sitesEnd, isBinary);
    work += cycle < sweepsEnd ? cells / SWEEP_GAIN : events;
    const found = v128.and(latch(live, cycle), undetected);
    if (!v128.any_true(found)) continue;
    for (let lane = firstLane(found); lane < LANES; lane = nextLane()) {
      detect(faultAt(lane), cycle);
      if (!stages) toggleFault(lane);
    }
    undetected = v128.andnot(undetected, found);
    if (!stages) live = undetected;
  }
  keepStates();
  if (stages) keepSignatures();
  for (let lane = 0; lane < groupSize; lane++) store<u32>(recordOf(effectAt(lane) >> 2), 0, 4 * INJECTED);
  groupSize = 0;
  return work;
}
