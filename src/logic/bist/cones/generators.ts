// The generators that give every cone all its values.

import { InputError } from '../../../base/errors.js';
import { largest } from '../../../base/lists.js';
import type { Pattern } from '../../../sequences/backgrounds/distant-patterns.js';
import {
  constantWeightPatterns,
  cyclicCodePatterns,
  reedSolomonPatterns,
} from '../../../sequences/backgrounds/exhaustive-patterns.js';
import { listOf } from '../../../sequences/binary.js';
import { degreeOf, formatPolynomial, MAX_DEGREE, type Polynomial } from '../../../sequences/polynomial.js';
import { Spec } from '../../../sequences/spec.js';
import { generatedPatterns } from '../../generators.js';
import type { Patterns } from '../../patterns.js';
import { type Inputs, sharedSignals } from './inputs.js';

export interface ConeGenerator {
  readonly name: string;
  readonly count: number;
  /** How many signals it makes, and by input the one that drives it. Without `wiring`, each input has its own. */
  readonly signals: number;
  readonly wiring?: readonly number[];
  /** What makes the signals, as `logic sim --generator` spells it. */
  readonly source: string;
  /** Whether one pattern of zeros follows those of the source. */
  readonly addsZero?: boolean;
}

type Construction = (spec: Spec, width: number) => Pattern[];

const MAX_SYMBOL_BITS = 16;

/** The shortest of these sets, or nothing if the construction refuses them all as too long. */
function shortest(name: string, build: Construction, sources: readonly string[], signals: number): ConeGenerator[] {
  const built = sources.flatMap((source) => {
    try {
      return [{ name, source, signals, count: build(new Spec('generator', source), signals).length }];
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  });
  return built.sort((one, other) => one.count - other.count).slice(0, 1);
}

function constructions(cones: readonly Inputs[], signals: number): ConeGenerator[] {
  const widest = cones[0].length;
  const counter = { name: 'counter', source: 'counter', signals, count: 2 ** signals };
  if (widest === signals) return [counter];
  const bySymbols = listOf(MAX_SYMBOL_BITS, (less) => {
    const symbolsIn = (cone: Inputs) => new Set(cone.map((signal) => Math.floor(signal / (less + 1)))).size;
    return `reed-solomon:${largest(cones, symbolsIn)}:${less + 1}`;
  });
  return [
    ...(signals <= MAX_DEGREE ? [counter] : []),
    ...shortest('constant-weight', constantWeightPatterns, [`exhaustive:${widest}`], signals),
    ...shortest('cyclic', cyclicCodePatterns, [`cyclic:${widest}`], signals),
    ...shortest('reed-solomon', reedSolomonPatterns, bySymbols, signals),
  ];
}

/** Each construction on the inputs themselves, and on shared signals if those are fewer. `cones` come widest first. */
export function constructedGenerators(cones: readonly Inputs[], width: number): ConeGenerator[] {
  const { signals, wiring } = sharedSignals(cones, width);
  const shared = signals < width ? constructions(wiredCones(cones, wiring), signals) : [];
  return [...constructions(cones, width), ...shared.map((made) => ({ ...made, name: `shared-${made.name}`, wiring }))];
}

export function chainSource(polynomial: Polynomial): string {
  return `external-lfsr:${formatPolynomial(polynomial)}`;
}

/** A register never holds zero, so a cone as wide as it needs that pattern added. */
export function chainGenerator(name: string, polynomial: Polynomial, widest: number, width: number): ConeGenerator {
  const degree = degreeOf(polynomial);
  const addsZero = widest === degree;
  return { name, source: chainSource(polynomial), signals: width, addsZero, count: 2 ** degree - (addsZero ? 0 : 1) };
}

/** Whether `logic sim --generator` gives the very patterns from `source`. */
export function isSourceAlone({ wiring, addsZero }: ConeGenerator): boolean {
  return !wiring && !addsZero;
}

export function wiredCones(cones: readonly Inputs[], wiring?: readonly number[]): readonly Inputs[] {
  return wiring ? cones.map((cone) => cone.map((input) => wiring[input])) : cones;
}

export function signalPatterns({ source, signals, count, addsZero }: ConeGenerator): Patterns {
  // A period is odd, so its last word has room for the pattern of zeros.
  return { ...generatedPatterns(source, signals, { count: addsZero ? count - 1 : count }), count };
}

export function inputPatterns(generator: ConeGenerator): Patterns {
  const made = signalPatterns(generator);
  const { wiring } = generator;
  if (!wiring) return made;
  const words = Math.ceil(made.count / 32);
  const width = wiring.length;
  const ones = new Uint32Array(words * width);
  for (let word = 0; word < words; word++)
    for (let input = 0; input < width; input++)
      ones[word * width + input] = made.ones[word * made.width + wiring[input]];
  return { width, count: made.count, ones };
}

/** How many different values the patterns put on some of their columns. */
export function valuesSeen({ width, count, ones }: Patterns, columns: Inputs): number {
  const seen = new Uint8Array(2 ** columns.length);
  const values = new Int32Array(32);
  let found = 0;
  for (let first = 0, base = 0; first < count && found < seen.length; first += 32, base += width) {
    values.fill(0);
    for (const column of columns) {
      const word = ones[base + column];
      for (let at = 0; at < 32; at++) values[at] = (values[at] << 1) | ((word >>> at) & 1);
    }
    for (let at = Math.min(32, count - first) - 1; at >= 0; at--) {
      found += 1 - seen[values[at]];
      seen[values[at]] = 1;
    }
  }
  return found;
}
