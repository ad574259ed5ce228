import { InputError } from '../../base/errors.js';
import { counted, hexText, listed, withCommas } from '../../base/text.js';
import { onesOf } from '../masks.js';
import { hammingVectors, minimumVectors, walkingOneVectors } from './codes.js';
import { detectedCount, faultCount, sensitisedCount } from './grade.js';
import { greedyVectors } from './greedy.js';
import { bestFirstState, FEEDBACK, invertingRingVectors, registerVectors } from './registers.js';

export const MAX_LINES = 1024;
/** The widest address bus for which detection is counted, fault by fault. */
export const MAX_ADDRESS_LINES = 64;
/** The widest bus on which every vector can be tried. */
const MAX_SEARCHED_LINES = 20;

interface Generator {
  readonly least: number;
  readonly most: number;
  readonly make: (lines: number) => bigint[];
}

function register(name: keyof typeof FEEDBACK, least = 1): Generator {
  const make = (lines: number) => registerVectors(lines, FEEDBACK[name], bestFirstState(lines, FEEDBACK[name]));
  return { least, most: MAX_SEARCHED_LINES, make };
}

const GENERATORS = {
  minimum: { least: 1, most: MAX_LINES, make: minimumVectors },
  'walking-one': { least: 1, most: MAX_LINES, make: walkingOneVectors },
  hamming: { least: 1, most: MAX_LINES, make: hammingVectors },
  ring: register('ring', 2),
  'inverting-ring': { least: 1, most: 64, make: invertingRingVectors },
  johnson: register('johnson'),
  lfsr: register('lfsr'),
  greedy: { least: 1, most: MAX_SEARCHED_LINES, make: greedyVectors },
} satisfies Record<string, Generator>;

export type GeneratorName = keyof typeof GENERATORS;

export const GENERATOR_NAMES = Object.keys(GENERATORS) as GeneratorName[];

export interface VectorSet {
  readonly generator: GeneratorName;
  /** Line i carries bit i. */
  readonly vectors: readonly bigint[];
  readonly total: number;
  readonly sensitised: number;
  /** Null for a bus wider than `MAX_ADDRESS_LINES`. */
  readonly detected: number | null;
}

export function takesLines(generator: GeneratorName, lines: number): boolean {
  return Number.isInteger(lines) && lines >= GENERATORS[generator].least && lines <= GENERATORS[generator].most;
}

/** Vectors that sensitise every stuck and bridged line of a bus. `first` starts a shift register without a search. */
export function busVectors(lines: number, generator: GeneratorName = 'minimum', first?: bigint): VectorSet {
  const vectors = first === undefined ? searched(lines, generator) : startedAt(lines, generator, first);
  return {
    generator,
    vectors,
    total: faultCount(lines),
    sensitised: sensitisedCount(lines, vectors),
    detected: lines <= MAX_ADDRESS_LINES ? detectedCount(lines, vectors) : null,
  };
}

function isRegister(generator: string): generator is keyof typeof FEEDBACK {
  return generator in FEEDBACK;
}

function searched(lines: number, generator: GeneratorName): bigint[] {
  const { least, most, make } = GENERATORS[generator];
  if (takesLines(generator, lines)) return make(lines);
  const otherwise = isRegister(generator) && lines > most ? 'give a first vector, or use' : 'use';
  throw new InputError(`"${generator}" takes ${least} to ${most} lines, not ${lines}; ${otherwise} "minimum"`);
}

function startedAt(lines: number, generator: GeneratorName, first: bigint): bigint[] {
  if (!isRegister(generator)) {
    throw new InputError(`a first vector applies only to ${listed(Object.keys(FEEDBACK))}, not to "${generator}"`);
  }
  const { least } = GENERATORS[generator];
  if (!Number.isInteger(lines) || lines < least || lines > MAX_LINES) {
    throw new InputError(`"${generator}" takes ${least} to ${withCommas(MAX_LINES)} lines, not ${lines}`);
  }
  if (first < 0n || first > onesOf(lines)) {
    throw new InputError(`the first vector ${hexText(first)} does not fit on ${counted(lines, 'line')}`);
  }
  return registerVectors(lines, FEEDBACK[generator], first);
}
