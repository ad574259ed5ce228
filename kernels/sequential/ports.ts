// The circuit's inputs, outputs and flip-flops.

import { railOf, sinkOf } from './circuit';
import { valueOfLiteral } from './sweep';

/** Lists of literals. */
let inputs: usize = 0;
let outputs: usize = 0;
export let inputCount: i32 = 0;
export let outputCount: i32 = 0;
/** For each flip-flop: the addresses of its sink's value and of the value that takes it, and its sink's cell. */
let latches: usize = 0;
export let flipFlops: i32 = 0;
/** A byte for each flip-flop: the two good rails of its sink in the cycle before the block. */
export let carried: usize = 0;

const LATCH_BYTES = 12;

export function setPorts(inputsAt: usize, inputTotal: i32, outputsAt: usize, outputTotal: i32): void {
  inputs = inputsAt;
  inputCount = inputTotal;
  outputs = outputsAt;
  outputCount = outputTotal;
}

export function flipFlopBytes(count: i32): usize {
  return (LATCH_BYTES + 1) * count;
}

/** `sinks` lists the cells that feed them. */
export function setFlipFlops(sinks: usize, count: i32, workspace: usize): void {
  flipFlops = count;
  latches = workspace;
  carried = latches + LATCH_BYTES * count;
  for (let index = 0; index < count; index++) {
    const cell = load<i32>(sinks + 4 * index);
    store<u32>(latches + LATCH_BYTES * index, valueOfLiteral(2 * cell));
    store<u32>(latches + LATCH_BYTES * index, valueOfLiteral(sinkOf(railOf(2 * cell))), 4);
    store<i32>(latches + LATCH_BYTES * index, cell, 8);
  }
}

export function inputAt(index: i32): i32 {
  return load<i32>(inputs + 4 * index);
}

export function outputAt(index: i32): i32 {
  return load<i32>(outputs + 4 * index);
}

export function sinkValueAt(index: i32): usize {
  return load<u32>(latches + LATCH_BYTES * index);
}

export function sourceValueAt(index: i32): usize {
  return load<u32>(latches + LATCH_BYTES * index, 4);
}

export function sinkRailAt(index: i32): usize {
  return railOf(2 * load<i32>(latches + LATCH_BYTES * index, 8));
}
