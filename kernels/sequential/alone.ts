// One fault over all cycles of a block at once. Its flip-flops are guessed to go on differing as they do at the start,
// and are then corrected pass by pass. The cycles before the earliest correction are exact.

import { EFFECT, END_STATE, FIRST_STATE, INJECTED, LANES } from '../../src/logic/simulate/sequential-layout';
import {
  addSink,
  cellOf,
  errorsOf,
  RAIL,
  railOf,
  recordOf,
  restore,
  schedule,
  seed,
  sinkOf,
  sinks,
  sinksEnd,
  spreadOverCycles,
} from './circuit';
import { cycles, isKnown } from './good';
import { INJECTION_BYTES } from './injection';
import { delayed, every, laneAt, lanesBelow, lowest, none } from './lanes';
import { claim, detect, hasRoom, nextBytes, nextStates, sign, signatureOf, stages, states } from './results';

const MASKS: usize = memory.data(INJECTION_BYTES, 64);

function firstError(): i32 {
  let errors = none();
  for (let at = sinks; at < sinksEnd; at += 4)
    if (sinkOf(load<u32>(at)) < 0) errors = v128.or(errors, errorsOf(load<u32>(at)));
  return lowest(errors);
}

/** Keeps the signature and the state at the block's end. */
function keep(fault: usize, valid: v128): void {
  let signature: u32 = 0;
  store<u32>(fault, nextBytes, 4 * FIRST_STATE);
  if (sinksEnd > sinks && !hasRoom(sinksEnd - sinks)) return;
  for (let at = sinks; at < sinksEnd; at += 4) {
    const rail = load<u32>(at);
    const sink = sinkOf(rail);
    const differing = laneAt(rail, cycles - 1) | (laneAt(rail + RAIL, cycles - 1) << 1);
    if (sink > 0 && differing !== 0) {
      store<u32>(nextStates + nextBytes, rail | differing);
      claim(4);
    } else if (sink < 0 && stages) signature ^= signatureOf(~sink, v128.and(errorsOf(rail), valid));
    // It may be listed again.
    v128.store(rail, none());
    v128.store(rail, none(), RAIL);
  }
  store<u32>(fault, nextBytes, 4 * END_STATE);
  if (stages) sign(fault, signature);
}

function settle(fault: usize, cell: i32, budget: i32): bool {
  const valid = lanesBelow(cycles);
  let isBinary = isKnown;
  const end = states + load<u32>(fault, 4 * END_STATE);
  for (let at = states + load<u32>(fault, 4 * FIRST_STATE); at < end; at += 4) {
    const entry = load<u32>(at);
    const source = railOf(sinkOf(entry & ~3));
    if ((entry & 3) !== 3) isBinary = false;
    addSink(entry & ~3);
    if (cellOf(source) !== cell) seed(source, every(entry), every(entry >> 1));
  }
  schedule(cell >> 6, (<u64>1) << cell);
  // No error lies before this cycle.
  let earliest = LANES;
  for (let at = sinks, left = budget; ; ) {
    left -= spreadOverCycles(isBinary, left);
    if (left < 0) return false;
    let corrected = none();
    for (; at < sinksEnd; at += 4) {
      const rail = load<u32>(at);
      const sink = sinkOf(rail);
      if (sink < 0) earliest = min(earliest, lowest(errorsOf(rail)));
      if (sink < 0 || sink >> 1 === cell) continue;
      const source = railOf(sink);
      const own = inline.always(delayed(v128.load(rail), v128.load(source)));
      const other = inline.always(delayed(v128.load(rail, RAIL), v128.load(source ^ RAIL)));
      const change = v128.or(v128.xor(own, v128.load(source)), v128.xor(other, v128.load(source ^ RAIL)));
      if (!v128.any_true(v128.and(change, valid))) continue;
      corrected = v128.or(corrected, change);
      inline.always(seed(source, own, other));
    }
    const exact = min(cycles, lowest(corrected));
    if (earliest < exact) earliest = firstError();
    if (earliest < exact) {
      detect(fault, earliest);
      earliest = LANES;
      if (!stages) {
        // Without a budget this only forgets what is pending.
        spreadOverCycles(isBinary, -1);
        return true;
      }
    }
    if (exact === cycles) break;
  }
  keep(fault, valid);
  return true;
}

/** Returns false, and leaves the fault's state as it was, if that takes more than `budget` evaluations. */
export function simulateAlone(fault: usize, budget: i32): bool {
  const effect = load<i32>(fault, 4 * EFFECT);
  const record = recordOf(effect >> 2);
  v128.store(MASKS + 16 * (effect & 3), every(1));
  store<u32>(record, MASKS, 4 * INJECTED);
  const isDone = settle(fault, effect >> 2, budget);
  restore();
  store<u32>(record, 0, 4 * INJECTED);
  v128.store(MASKS + 16 * (effect & 3), none());
  return isDone;
}
