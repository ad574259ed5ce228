import { faultNet } from '../netlist/faults.js';
import type { Netlist } from '../netlist/netlist.js';
import { X } from '../patterns.js';
import { cellsOf } from '../simulate/cells.js';
import { CELL_FIELDS, IS_XOR, LEFT, NEXT, OUTPUT, RIGHT } from '../simulate/layout.js';
import { CellQueue } from './queue.js';

/** The literal that is always 0. */
export const NEVER = 0;

/** A miter adds at most a faulty copy, a comparison and two cells for each pin. */
const ROOM_PER_CELL = 7;
const HIGHEST_COST = 1e30;

/** By `16 * isXor + 4 * left + right`, each of them 0, 1 or X. */
const RESULTS = Uint8Array.from({ length: 32 }, (_, at) => {
  const [left, right] = [(at >> 2) & 3, at & 3];
  if (at < 16 && left * right === 0) return 0;
  return left === X || right === X ? X : at < 16 ? 1 : left ^ right;
});

export function cellValue(isXor: number, left: number, right: number): number {
  return RESULTS[16 * isXor + 4 * left + right];
}

/** Gives a cell a value of 0, 1 or X, in an array that goes by literal. */
export function setCell(values: Uint8Array, cell: number, value: number): void {
  values[2 * cell] = value;
  values[2 * cell + 1] = value ^ 1 ^ (value >> 1);
}

/**
 * A netlist as cells of two inputs (see simulate/layout.ts), with its values under one pattern. A search adds cells after
 * the netlist's own, and takes them away again. Faults go by their index in the list.
 */
export class Circuit {
  readonly inputs: number;
  /** How many cells the netlist has, how many there are now, and how many there can be. */
  readonly own: number;
  count: number;
  readonly capacity: number;
  /** By pin, which is twice a cell plus 0 or 1: the literal that it reads, and the next pin on the same net or 0. */
  readonly operands: Int32Array;
  readonly nextLoad: Int32Array;
  /** By cell. */
  readonly firstLoad: Int32Array;
  readonly isXor: Uint8Array;
  readonly isOutput: Uint8Array;
  /** By cell: whether it has exactly one load, and the end of its fanout-free region. */
  readonly isInner: Uint8Array;
  readonly roots: Int32Array;
  /** By literal: its value, and roughly how many inputs it takes to make it 1. */
  readonly values: Uint8Array;
  readonly costs: Float32Array;
  /** By fault: it flips the cell `reached` where the literals `excited` and `passed` are 1. */
  readonly excited: Int32Array;
  readonly passed: Int32Array;
  readonly reached: Int32Array;
  /** Shared by all that walk the circuit, who leave it empty. */
  readonly queue: CellQueue;
  /** Cells visited so far. Effort is bounded by this and not by the clock, so that results repeat. */
  work = 0;

  constructor(netlist: Netlist, faults: Int32Array) {
    const { inputs, count, records, roots, literals, passed, reached } = cellsOf(netlist);
    const capacity = ROOM_PER_CELL * count;
    this.inputs = inputs;
    this.own = count;
    this.count = inputs + 1;
    this.capacity = capacity;
    this.operands = new Int32Array(2 * capacity);
    this.nextLoad = new Int32Array(2 * capacity);
    this.firstLoad = new Int32Array(capacity);
    this.isXor = new Uint8Array(capacity);
    this.isOutput = new Uint8Array(count);
    this.isInner = new Uint8Array(count);
    this.roots = roots;
    this.values = new Uint8Array(2 * capacity);
    this.costs = new Float32Array(2 * capacity).fill(1, 2, 2 * this.count);
    this.costs[NEVER] = HIGHEST_COST;
    this.queue = new CellQueue(capacity);
    this.excited = faults.map((fault) => literals[faultNet(netlist, fault)] ^ (fault & 1));
    this.passed = faults.map((fault) => passed[fault >> 1]);
    this.reached = faults.map((fault) => reached[fault >> 1]);
    for (let cell = 0, at = 0; cell < count; cell++, at += CELL_FIELDS) {
      if (cell > inputs) this.add(records[at + IS_XOR], records[at + LEFT], records[at + RIGHT]);
      else setCell(this.values, cell, 0);
      this.isOutput[cell] = records[at + OUTPUT] > 0 ? 1 : 0;
      this.isInner[cell] = records[at + NEXT] > 0 ? 1 : 0;
    }
  }

  /** Adds a cell, and returns its literal. */
  add(isXor: number, left: number, right: number): number {
    const { operands, nextLoad, firstLoad, values, costs } = this;
    const cell = this.count++;
    this.isXor[cell] = isXor;
    operands[2 * cell] = left;
    operands[2 * cell + 1] = right;
    for (let pin = 2 * cell; pin < 2 * cell + 2; pin++) {
      nextLoad[pin] = firstLoad[operands[pin] >> 1];
      firstLoad[operands[pin] >> 1] = pin;
    }
    setCell(values, cell, cellValue(isXor, values[left], values[right]));
    const both = costs[left] + costs[right];
    const one = isXor ? Math.min(costs[left] + costs[right ^ 1], costs[left ^ 1] + costs[right]) : both;
    const zero = isXor
      ? Math.min(both, costs[left ^ 1] + costs[right ^ 1])
      : Math.min(costs[left ^ 1], costs[right ^ 1]);
    costs[2 * cell] = Math.min(one, HIGHEST_COST);
    costs[2 * cell + 1] = Math.min(zero, HIGHEST_COST);
    return 2 * cell;
  }

  removeAdded(): void {
    const { operands, nextLoad, firstLoad } = this;
    for (let pin = 2 * this.count - 1; pin >= 2 * this.own; pin--) firstLoad[operands[pin] >> 1] = nextLoad[pin];
    this.work += 2 * (this.count - this.own);
    this.count = this.own;
  }

  /** Works out the values under a pattern or a cube. */
  apply(pattern: ArrayLike<number>): void {
    const { operands, values, isXor, inputs, own } = this;
    for (let input = 0; input < inputs; input++) setCell(values, input + 1, pattern[input]);
    for (let cell = inputs + 1; cell < own; cell++)
      setCell(values, cell, cellValue(isXor[cell], values[operands[2 * cell]], values[operands[2 * cell + 1]]));
    this.work += own >> 1;
  }

  /** The inputs' part of some values that go by literal. */
  pattern(values = this.values): Uint8Array {
    const pattern = new Uint8Array(this.inputs);
    for (let input = 0; input < pattern.length; input++) pattern[input] = values[2 * input + 2];
    return pattern;
  }

  queueLoads(cell: number): void {
    const { nextLoad, queue } = this;
    for (let pin = this.firstLoad[cell]; pin !== 0; pin = nextLoad[pin]) queue.add(pin >> 1);
  }
}
