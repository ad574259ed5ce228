// A group's cycles by sweeps, for when its faults differ in much of the circuit.

import { addSink, cells, GOOD, RAIL, railOf, sinkOf } from './circuit';
import { every, laneAt } from './lanes';
import { flipFlops, inputAt, inputCount, outputAt, outputCount, sinkRailAt, sinkValueAt, sourceValueAt } from './ports';
import { evaluateFaulty, sweep, VALUE, valueOfRail } from './sweep';

function goodAt(rail: usize, cycle: i32): v128 {
  return every(laneAt(rail + GOOD, cycle));
}

function takeGood(rail: usize, cycle: i32): void {
  v128.store(valueOfRail(rail), inline.always(goodAt(rail, cycle)));
  v128.store(valueOfRail(rail ^ RAIL), inline.always(goodAt(rail ^ RAIL, cycle)));
}

/** Lists a sink with its differences, as spreading would have left it, if it has any. */
function report(rail: usize, cycle: i32): void {
  const ones = v128.xor(v128.load(valueOfRail(rail)), inline.always(goodAt(rail, cycle)));
  const zeros = v128.xor(v128.load(valueOfRail(rail), VALUE), inline.always(goodAt(rail + RAIL, cycle)));
  v128.store(rail, ones);
  v128.store(rail, zeros, RAIL);
  if (v128.any_true(v128.or(ones, zeros))) addSink(rail);
}

/** Gives all flip-flops their good values before a cycle. */
export function beginSweeps(cycle: i32): void {
  for (let index = 0; index < flipFlops; index++) takeGood(railOf(sinkOf(sinkRailAt(index))), cycle);
}

/** What `seed` is to spreading. */
export function seedSweeps(rail: usize, own: v128, other: v128): void {
  const value = valueOfRail(rail);
  v128.store(value, v128.xor(v128.load(value), own));
  v128.store(value ^ VALUE, v128.xor(v128.load(value ^ VALUE), other));
}

/** Reports the outputs, and clocks the flip-flops or, after the last sweep, reports them too. `sites` lists the faulty cells. */
export function sweepCycle(cycle: i32, sites: usize, sitesEnd: usize, isLast: bool): void {
  for (let input = 0; input < inputCount; input++) inline.always(takeGood(railOf(inputAt(input)), cycle));
  let next = 1;
  for (let site = sites; site < sitesEnd; site += 4) {
    const cell = load<i32>(site);
    inline.always(sweep(next, cell));
    inline.always(evaluateFaulty(cell));
    next = cell + 1;
  }
  sweep(next, cells);
  for (let output = 0; output < outputCount; output++) inline.always(report(railOf(outputAt(output) & ~1), cycle));
  if (isLast) for (let index = 0; index < flipFlops; index++) report(sinkRailAt(index), cycle);
  else {
    for (let index = 0, count = flipFlops; index < count; index++) {
      const sink = sinkValueAt(index);
      const source = sourceValueAt(index);
      v128.store(source, v128.load(sink));
      v128.store(source ^ VALUE, v128.load(sink, VALUE));
    }
  }
}
