// The entry points of the pattern kernel, which simulates a combinational circuit on a block of patterns at a time.
// The circuit is two-input ANDs and XORs, in which most inverters vanish. Inside a fanout-free region the kernel traces
// the patterns in which each fault reaches the region's root. It then flips the root once, for those patterns, and follows
// the change as events. The change ends early where it narrows to a root whose effect on the outputs is already known.

import { CELL, EXCITED, FAULT_FIELDS, INDEX, MASK_BYTES, PASSED, ROOT } from '../src/logic/simulate/layout';
import { both, maskOf, spread, toRoot } from './patterns/circuit';
import { clear, copy, fill, isEmpty, lowest, meet } from './patterns/masks';
import { addErrors, advanced, clearErrors, collectErrors, signatureWithin } from './patterns/signature';

export { evaluate, maskOf, setCircuit, workspaceBytes } from './patterns/circuit';
export { setRegister } from './patterns/signature';
export { randomInputs, storedInputs } from './patterns/stimulus';

const FAULT_BYTES = 4 * FAULT_FIELDS;
/** The patterns that this block has, those in which a region's root is flipped, and those in which that shows. */
const VALID: usize = memory.data(MASK_BYTES, 64);
const FLIPPED: usize = memory.data(MASK_BYTES, 64);
const SEEN: usize = memory.data(MASK_BYTES, 64);

export function heap(): usize {
  return __heap_base;
}

export function setPatterns(count: i32): void {
  for (let byte = 0; byte < MASK_BYTES; byte++)
    store<u8>(VALID + byte, <i32>0xff >> (8 - max<i32>(0, min<i32>(8, count - 8 * byte))));
}

/**
 * Simulates `count` faults on the block whose first pattern has the index `base`, and lowers each one's entry in
 * `firsts`. `scratch` has a mask and a word for each fault. If they are not 0, `masks` takes all
 * the detections of each fault that has any, and `signatures` the signature of its errors. Returns how many faults were
 * detected for the first time.
 */
export function simulate(
  faults: usize,
  count: i32,
  base: f64,
  firsts: usize,
  scratch: usize,
  masks: usize,
  signatures: usize,
): i32 {
  const zero = i32x4.splat(0);
  const end = faults + count * FAULT_BYTES;
  const indexes = scratch + count * MASK_BYTES;
  let found = 0;
  if (signatures)
    for (let at = signatures; at < signatures + 4 * count; at += 4) store<u32>(at, advanced(load<u32>(at)));
  for (let fault = faults; fault < end; ) {
    const root = load<i32>(fault, 4 * ROOT);
    let reaching = 0;
    inline.always(clear(FLIPPED));
    for (; fault < end && load<i32>(fault, 4 * ROOT) === root; fault += FAULT_BYTES) {
      const mask = scratch + reaching * MASK_BYTES;
      const cell = load<i32>(fault, 4 * CELL);
      inline.always(both(mask, load<i32>(fault, 4 * EXCITED), load<i32>(fault, 4 * PASSED)));
      if (inline.always(isEmpty(mask))) continue;
      if (cell !== root) inline.always(meet(mask, mask, zero, toRoot(cell), zero));
      if (inline.always(isEmpty(mask))) continue;
      inline.always(fill(FLIPPED, mask));
      store<i32>(indexes + 4 * reaching++, load<i32>(fault, 4 * INDEX));
    }
    if (reaching === 0) continue;
    spread(root, FLIPPED, SEEN, signatures !== 0);
    inline.always(meet(SEEN, SEEN, zero, VALID, zero));
    if (inline.always(isEmpty(SEEN))) continue;
    if (signatures) collectErrors();
    for (let at = 0; at < reaching; at++) {
      const mask = scratch + at * MASK_BYTES;
      meet(mask, mask, zero, SEEN, zero);
      if (isEmpty(mask)) continue;
      const index = load<i32>(indexes + 4 * at);
      if (load<f64>(firsts + 8 * index) > base) {
        store<f64>(firsts + 8 * index, base + lowest(mask));
        found++;
      }
      if (masks) copy(masks + index * MASK_BYTES, mask);
      if (signatures) store<u32>(signatures + 4 * index, load<u32>(signatures + 4 * index) ^ signatureWithin(mask));
    }
  }
  return found;
}

/** Drops the faults that were detected before the pattern `before`, and returns how many are left. */
export function drop(faults: usize, count: i32, firsts: usize, before: f64): i32 {
  let kept = faults;
  for (let fault = faults, end = faults + count * FAULT_BYTES; fault < end; fault += FAULT_BYTES) {
    if (load<f64>(firsts + 8 * load<i32>(fault, 4 * INDEX)) < before) continue;
    v128.store(kept, v128.load(fault));
    store<i32>(kept, load<i32>(fault, 16), 16);
    kept += FAULT_BYTES;
  }
  return <i32>(kept - faults) / FAULT_BYTES;
}

/** The good circuit's signature after this block, from the one before it. `outputs` are literals. */
export function goodSignature(state: u32, outputs: usize, count: i32): u32 {
  clearErrors();
  for (let output = 0; output < count; output++) {
    const literal = load<i32>(outputs + 4 * output);
    addErrors(output, maskOf(literal >> 1), i32x4.splat(-(literal & 1)));
  }
  return advanced(state) ^ signatureWithin(VALID);
}
