// Pseudo-exhaustive sets: every choice of k columns takes all its values.

import { combinations } from '../../base/lists.js';
import { withCommas } from '../../base/text.js';
import { bitsFor, listOf } from '../binary.js';
import { multiply, parsePrimitive, primitivePolynomial, remainder, timesX } from '../polynomial.js';
import type { Spec } from '../spec.js';
import { MAX_PATTERNS, type Pattern } from './distant-patterns.js';

const MAX_WIDTH = 4096;

function strength(spec: Spec, width: number, most: number): number {
  if (width > MAX_WIDTH)
    throw spec.error(`it spans at most ${withCommas(MAX_WIDTH)} bits; ocrt covers all pairs at any size`);
  return spec.whole(spec.parameters[0], 'K', 1, Math.min(most, 16));
}

function checkCount(spec: Spec, count: number | bigint): void {
  if (count > MAX_PATTERNS) throw spec.error(`it would take over ${withCommas(MAX_PATTERNS)} patterns; lower K`);
}

/** All patterns whose weight leaves one residue modulo width - k + 1; by default the residue with the fewest. */
export function constantWeightPatterns(spec: Spec, width: number): Pattern[] {
  const modulus = width - strength(spec, width, width) + 1;
  const weightsOf = (residue: number) =>
    listOf(Math.floor((width - residue) / modulus) + 1, (lap) => residue + lap * modulus);
  const ways = [1n];
  for (let weight = 0; weight < width; weight++)
    ways.push((ways[weight] * BigInt(width - weight)) / BigInt(weight + 1));
  const sizes = listOf(modulus, (residue) => weightsOf(residue).reduce((sum, weight) => sum + ways[weight], 0n));
  const smallest = sizes.reduce((best, size, residue) => (size < sizes[best] ? residue : best), 0);
  const residue = spec.whole(spec.parameters[1] ?? String(smallest), 'the residue', 0, modulus - 1);
  checkCount(spec, sizes[residue]);
  return weightsOf(residue).flatMap((weight) => {
    const common = 2 * weight > width ? 1 : 0;
    return Array.from(combinations(width, common ? width - weight : weight), (members): Pattern => {
      const rare = [...members];
      return (column) => (rare.includes(column) ? common ^ 1 : common);
    });
  });
}

/** The states of an internal-XOR register for g * p from the seed g, where g is all ones and p is primitive. */
export function cyclicCodePatterns(spec: Spec, width: number): Pattern[] {
  const cells = strength(spec, width, width);
  const reach = (degree: number) =>
    Math.floor(degree / (width - degree + 1)) + Math.ceil(degree / (width - degree + 1));
  let degree = 1;
  while (reach(degree) < cells) degree++;
  checkCount(spec, 2 ** degree);
  const text = spec.parameters[1];
  const seed = (1n << BigInt(width - degree + 1)) - 1n;
  const modulus = multiply(seed, text === undefined ? primitivePolynomial(degree) : parsePrimitive(spec, text, degree));
  const states = [seed];
  while (states.length < 2 ** degree - 1) states.push(remainder(states[states.length - 1] << 1n, modulus));
  if (degree === cells) states.push(0n);
  return states.map((state) => {
    const digits = state.toString(2).padStart(width, '0');
    return (column) => digits.charCodeAt(width - 1 - column) & 1;
  });
}

/** Every polynomial of degree below k over GF(2^w), evaluated at 0, 1, a, a^2...: any k symbols take every value once. */
export function reedSolomonPatterns(spec: Spec, width: number): Pattern[] {
  const symbolBits = spec.whole(spec.parameters[1], 'the bits of a symbol', 1, 16);
  const symbols = Math.ceil(width / symbolBits);
  const size = 2 ** symbolBits;
  const terms = strength(spec, width, symbols);
  if (symbols > size) {
    throw spec.error(
      `it spans at most ${size * symbolBits} bits, not ${width}; try symbols of ${bitsFor(symbols)} bits`,
    );
  }
  checkCount(spec, size ** terms);
  const timesAlpha = timesX(primitivePolynomial(symbolBits));
  const powers = new Uint16Array(size);
  const logarithms = new Uint16Array(size);
  for (let exponent = 0, power = 1; exponent < size - 1; exponent++) {
    powers[exponent] = power;
    logarithms[power] = exponent;
    power = timesAlpha(power);
  }
  return listOf(size ** terms, (coefficients) => (column) => {
    const point = Math.floor(column / symbolBits);
    let value = 0;
    for (let term = terms - 1; term >= 0; term--) {
      const product = value === 0 || point === 0 ? 0 : powers[(logarithms[value] + point - 1) % (size - 1)];
      value = product ^ ((coefficients >>> (term * symbolBits)) & (size - 1));
    }
    return (value >>> (symbolBits - 1 - (column % symbolBits))) & 1;
  });
}
