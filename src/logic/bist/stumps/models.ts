// The self-test as netlists for the fault simulator: a fast one that takes a vector at a time, and a plain one that
// takes a clock at a time.

import { applyMatrix, invertMatrix, listOf } from '../../../sequences/binary.js';
import { internalStep } from '../../../sequences/lfsr.js';
import { degreeOf, type Polynomial } from '../../../sequences/polynomial.js';
import { GateList } from '../../netlist/gate-list.js';
import { KIND, type Netlist } from '../../netlist/netlist.js';
import type { Patterns } from '../../patterns.js';
import { checkStorable } from '../../stimulus.js';
import { addCapture, loadedCapture } from './capture.js';
import { feeds } from './feed.js';
import type { Layout } from './layout.js';

export interface Model {
  readonly netlist: Netlist;
  /** A stand-in for each fault. */
  readonly faults: Int32Array;
}

export interface SignatureModel extends Model {
  /** Of the register that the simulator is to put on the outputs. */
  readonly polynomial: Polynomial;
  /** The MISR's state for one of that register. */
  signatureOf(state: number): number;
}

/** No X reaches a chain, so the X's that there are can be taken for 0. */
function finish(gates: GateList, outputs: readonly number[], data?: readonly number[]): Netlist {
  return { ...gates.finish('self-test', outputs, data), marks: undefined };
}

/** As a balanced tree, which an error crosses in few steps. */
function addParity(gates: GateList, terms: readonly number[]): number {
  if (terms.length < 2) return terms[0] ?? gates.add(KIND.zero);
  const half = terms.length >> 1;
  return gates.add(KIND.xor, [addParity(gates, terms.slice(0, half)), addParity(gates, terms.slice(half))]);
}

/** Its outputs are the bits that each vector captures. */
export function vectorModel(layout: Layout, faults: Int32Array): Model {
  const capture = loadedCapture(layout, faults);
  return { netlist: finish(capture.gates, capture.captured.flat()), faults: capture.faults };
}

/**
 * An unload of L bits multiplies the MISR's state by y = x^L, and adds a sum of the captured bits. Written in powers of
 * y, that is one step of another MISR, so the simulator finds every fault's signature with one pattern for each vector.
 * Returns undefined for the few polynomials and lengths whose powers of y do not span the states.
 */
export function vectorSignatureModel(
  layout: Layout,
  faults: Int32Array,
  polynomial: Polynomial,
): SignatureModel | undefined {
  const { length } = layout;
  const stages = degreeOf(polynomial);
  const step = internalStep(polynomial);
  const powersOfY = [1];
  while (powersOfY.length <= stages)
    powersOfY.push(listOf(length, () => 0).reduce((state) => step(state), powersOfY[powersOfY.length - 1]));
  const { rank, inverse } = invertMatrix(powersOfY.slice(0, stages));
  if (rank < stages) return undefined;

  const { gates, captured, faults: standIns } = loadedCapture(layout, faults);
  const byPowerOfX = listOf(length + stages, (): number[] => []);
  for (const [chain, bits] of captured.entries())
    for (const [place, bit] of bits.entries()) byPowerOfX[place + (chain % stages)].push(bit);
  const terms = listOf(stages, (): number[] => []);
  let power = 1;
  for (const bits of byPowerOfX) {
    const sum = addParity(gates, bits);
    const coordinates = applyMatrix(inverse, power);
    for (const [stage, list] of terms.entries()) if ((coordinates >>> stage) & 1) list.push(sum);
    power = step(power);
  }
  return {
    netlist: finish(
      gates,
      terms.map((list) => addParity(gates, list)),
    ),
    faults: standIns,
    polynomial: (1n << BigInt(stages)) | BigInt(applyMatrix(inverse, powersOfY[stages])),
    signatureOf: (state) => applyMatrix(powersOfY, state),
  };
}

/** The first columns of a clock's pattern. One for each chain's feed follows, and one for each clock's pulse. */
const SHIFTS = 0;
const UNLOADS = 1;
const COMPARES = 2;
const CONTROLS = 3;

/** With a polynomial, its outputs are the MISR's stages in the last clock. Without, they are the bits that the MISR takes. */
export function clockModel(layout: Layout, faults: Int32Array, polynomial?: Polynomial): Model {
  const { chains, length } = layout;
  const clocks = layout.insertion.clocks.length;
  const stages = polynomial === undefined ? 0 : degreeOf(polynomial);
  const firstCell = CONTROLS + chains.length + clocks;
  const firstStage = firstCell + chains.length * length;
  const gates = new GateList(firstStage + stages);
  const and = (...operands: number[]) => gates.add(KIND.and, operands);
  const choice = (select: number, high: number, low: number) =>
    gates.add(KIND.or, [and(select, high), and(gates.add(KIND.not, [select]), low)]);
  const capture = addCapture(gates, layout, faults, {
    bits: chains.map((_, chain) => listOf(length, (place) => firstCell + chain * length + place)),
    pulses: listOf(clocks, (at) => CONTROLS + chains.length + at),
  });
  const shown = capture.shown as number[][];
  const cells = capture.captured.flatMap((bits, chain) =>
    bits.map((bit, place) => choice(SHIFTS, place > 0 ? shown[chain][place - 1] : CONTROLS + chain, bit)),
  );
  const ends = shown.map((bits) => and(UNLOADS, bits[length - 1]));
  if (polynomial === undefined) return { netlist: finish(gates, ends, cells), faults: capture.faults };
  const misr = listOf(stages, (stage) => {
    const terms = ends.filter((_, chain) => chain % stages === stage);
    if (stage > 0) terms.push(firstStage + stage - 1);
    if ((polynomial >> BigInt(stage)) & 1n) terms.push(firstStage + stages - 1);
    return choice(UNLOADS, addParity(gates, terms), firstStage + stage);
  });
  const signature = listOf(stages, (stage) => and(COMPARES, firstStage + stage));
  return { netlist: finish(gates, signature, [...cells, ...misr]), faults: capture.faults };
}

/** A load and a capture for each vector, and then the last unload. */
export function testClocks({ length }: Layout, vectors: number): number {
  return vectors * (length + 1) + length;
}

/** The patterns of `clockModel`. */
export function clockPatterns(layout: Layout, seed: number, vectors: number): Patterns {
  const { chains, length } = layout;
  const clocks = layout.insertion.clocks.length;
  const width = CONTROLS + chains.length + clocks;
  const count = testClocks(layout, vectors) + 1;
  checkStorable(width, count);
  const ones = new Uint32Array(Math.ceil(count / 32) * width);
  const sources = feeds(chains.length, seed);
  for (let clock = 0; clock < count; clock++) {
    const raise = (column: number) => {
      ones[(clock >> 5) * width + column] |= 1 << clock;
    };
    const vector = Math.floor(clock / (length + 1));
    if (clock % (length + 1) === length) {
      raise(vector < vectors ? CONTROLS + chains.length + (vector % clocks) : COMPARES);
      continue;
    }
    raise(SHIFTS);
    if (vector > 0) raise(UNLOADS);
    for (const [chain, next] of sources.entries()) if (next()) raise(CONTROLS + chain);
  }
  return { width, count, ones };
}
