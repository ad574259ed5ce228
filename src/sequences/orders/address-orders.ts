import { Random } from '../../base/random.js';
import { withCommas } from '../../base/text.js';
import type { AddressOrder, ArrayShape } from '../array-shape.js';
import { bitsFor, listOf, type Matrix } from '../binary.js';
import { parsePrimitive } from '../polynomial.js';
import { kind, Spec } from '../spec.js';
import { antiGrayRows, counterForm, parseMatrix, sobolRows, topBits } from './address-matrices.js';
import { type CompleteGenerator, completeAutomaton, completeLfsr, stateFinder } from './complete-generators.js';
import {
  affine,
  delayed,
  downColumns,
  type Permutation,
  shuffled,
  skipping,
  strided,
  tabulatedInverse,
} from './permutations.js';

/** The most words of an order that needs a table. */
const TABLE_WORDS = 2 ** 27;

interface Request {
  readonly spec: Spec;
  readonly shape: ArrayShape;
  readonly words: number;
  /** Address bits, at least one. */
  readonly width: number;
  readonly seed: number;
}

type Builder = (request: Request) => Permutation;

export const ORDER_KINDS = [
  kind<Builder>('counter', '0, 1, 2 and so on', () => ({ at: (step) => step, stepOf: (address) => address })),
  kind<Builder>('reverse', 'the counter, from the top down', ({ words }) => {
    const mirror = (value: number) => words - 1 - value;
    return { at: mirror, stepOf: mirror };
  }),
  kind<Builder>('fast-row', 'the physical row changes fastest', ({ shape }) => downColumns(shape)),
  kind<Builder>('fast-column', 'the physical column changes fastest', ({ shape }) => ({
    at: (step) => shape.addressAt(step),
    stepOf: (address) => shape.placeOf(address),
  })),
  kind<Builder>('gray', 'one bit changes at each step', byRow(grayRow)),
  kind<Builder>('rotated-gray[:TIMES]', 'Gray, rotated right with its end bits inverted', rotatedGray),
  kind<Builder>('anti-gray', 'all bits but one change at each step', (request) =>
    generated(request, antiGrayRows(request.width)),
  ),
  kind<Builder>('max-activity', 'as many bit changes as an order can have', byRow(mostActiveRow)),
  kind<Builder>('triangular', 'each address is followed by its complement', byRow(triangularRow)),
  kind<Builder>('van-der-corput', 'the counter with its bits reversed', byRow(bitReversedRow)),
  kind<Builder>('sobol[:POLYNOMIAL[:NUMBERS]]', 'every prefix spreads evenly over the memory', (request) =>
    generated(request, sobolRows(request.spec, request.width, request.seed)),
  ),
  kind<Builder>('matrix:ROWS[:START]', 'step n XORs in the row numbered by the trailing zeros of n', (request) =>
    generated(request, parseMatrix(request.spec, request.width), startOf(request)),
  ),
  kind<Builder>('counter-matrix:ROWS[:START]', 'step n is the XOR of the rows that the bits of n select', (request) =>
    fitted(request, affine(parseMatrix(request.spec, request.width), startOf(request))),
  ),
  kind<Builder>('xor:MASK', 'the counter with some bits inverted', masked),
  kind<Builder>('offset:START', 'the counter from START, wrapping round', offset),
  kind<Builder>('decimation:STRIDE[:START]', 'every STRIDE-th address', ({ spec, words }) => {
    const [stride, start = '0'] = spec.parameters;
    return strided(words, spec.whole(stride, 'the stride', 1, 2 ** 32), spec.whole(start, 'the start', 0, words - 1));
  }),
  kind<Builder>('delay:DELAYS', 'the counter with each bit delayed, top bit first', delayedCounter),
  kind<Builder>('lfsr[:POLYNOMIAL]', 'a complete LFSR, which passes through zero', (request) => {
    const { spec, width } = request;
    const [text] = spec.parameters;
    return clocked(request, completeLfsr(width, text === undefined ? undefined : parsePrimitive(spec, text, width)));
  }),
  kind<Builder>('automaton', 'a complete cellular automaton of rules 90 and 150', (request) =>
    clocked(request, completeAutomaton(request.width)),
  ),
  kind<Builder>('random', 'a seeded permutation', ({ words, seed }) => shuffled(words, seed)),
];

/** The order that a text such as `gray` or `decimation:3` names. */
export function addressOrder(text: string, shape: ArrayShape, seed = 1): AddressOrder {
  const spec = new Spec('address order', text);
  const { words } = shape;
  const { build } = spec.kindIn(ORDER_KINDS);
  return { name: spec.text, size: words, ...build({ spec, shape, words, width: addressBits(words), seed }) };
}

/**
 * The orders of a list. Each repeat of a random kind is a new draw, named `random#1` and so on; the first is the one that
 * the seed gives alone.
 */
export function addressOrders(texts: readonly string[], shape: ArrayShape, seed = 1): AddressOrder[] {
  const draws = new Map([
    ['random', 0],
    ['sobol:random', 0],
  ]);
  return texts.map((text) => {
    const name = new Spec('address order', text).text;
    const draw = draws.get(name);
    if (draw !== undefined) draws.set(name, draw + 1);
    if (!draw) return addressOrder(text, shape, seed);
    return { ...addressOrder(text, shape, new Random(seed, draw).below(2 ** 53)), name: `${name}#${draw}` };
  });
}

export function addressBits(words: number): number {
  return Math.max(1, bitsFor(words));
}

function grayRow(row: number): number {
  return 2 ** row;
}

function mostActiveRow(row: number, width: number): number {
  return 2 ** width - 1 - (row === 0 ? 0 : 2 ** (width - row));
}

function triangularRow(row: number, width: number): number {
  return topBits(width, width - row);
}

function bitReversedRow(row: number, width: number): number {
  return topBits(width, row + 1);
}

function byRow(rowAt: (row: number, width: number) => number): Builder {
  return (request) => {
    const rows = listOf(request.width, (row) => rowAt(row, request.width));
    return generated(request, rows);
  };
}

function generated(request: Request, rows: Matrix, start = 0): Permutation {
  return fitted(request, affine(counterForm(rows), start));
}

function startOf({ spec, words }: Request): number {
  return spec.whole(spec.parameters[1] ?? '0', 'the start', 0, words - 1);
}

/** Cuts an order of 2^width addresses down to the memory. */
function fitted({ spec, words, width }: Request, whole: Permutation): Permutation {
  if (words === 2 ** width) return whole;
  if (words <= TABLE_WORDS) return skipping(words, whole.at);
  throw spec.error(`above ${withCommas(TABLE_WORDS)} words, this order needs a word count that is a power of two`);
}

function clocked(request: Request, generator: CompleteGenerator): Permutation {
  const at = stateFinder(generator);
  const refuse = () => {
    throw request.spec.error(`finding an address's step takes a table, of at most ${withCommas(TABLE_WORDS)} words`);
  };
  return fitted(request, { at, stepOf: request.words > TABLE_WORDS ? refuse : tabulatedInverse(request.words, at) });
}

function rotatedGray(request: Request): Permutation {
  const { spec, width } = request;
  const top = 2 ** (width - 1);
  const rotate = (word: number) => (word >>> 1) + (word & 1) * top;
  let rows = listOf(width, grayRow);
  let start = 0;
  for (let left = spec.whole(spec.parameters[0] ?? '1', 'the number of rotations', 0, 64); left > 0; left--) {
    rows = rows.map(rotate);
    start = rotate(start) ^ (top | 1);
  }
  return generated(request, rows, start);
}

/** Reads `I/R`: run I, from 0, of R runs that should lie far apart. */
function runOf(spec: Spec, maxRuns: number): { run: number; runs: number } | undefined {
  const parts = spec.parameters[0].split('/');
  if (parts.length !== 2) return undefined;
  const runs = spec.whole(parts[1], 'the number of runs', 1, maxRuns);
  return { run: spec.whole(parts[0], 'the run', 0, runs - 1), runs };
}

function masked(request: Request): Permutation {
  const { spec, width } = request;
  const share = runOf(spec, 2 ** width);
  const below = 2 ** (width - bitsFor(share?.runs ?? 1));
  const mask = share
    ? share.run * below + (share.run % 2) * (below - 1)
    : spec.whole(spec.parameters[0], 'the mask', 0, 2 ** width - 1);
  return fitted(request, affine(listOf(width, grayRow), mask));
}

function offset({ spec, words }: Request): Permutation {
  const share = runOf(spec, Math.min(words, 2 ** 20));
  const start = share
    ? Math.round((share.run * words) / share.runs)
    : spec.whole(spec.parameters[0], 'the start', 0, words - 1);
  return { at: (step) => (step + start) % words, stepOf: (address) => (address - start + words) % words };
}

function delayedCounter(request: Request): Permutation {
  const { spec, width } = request;
  const texts = spec.parameters[0].split('/').reverse();
  if (texts.length !== width) throw spec.error(`give ${width} delays, one for each address bit, with slashes between`);
  const delays = texts.map((text, bit) => spec.whole(text, `the delay of bit ${bit}`, 0, 2 ** (bit + 1) - 1));
  return fitted(request, delayed(delays));
}
