import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { nameKey, suggestion } from '../../base/names.js';
import { Random } from '../../base/random.js';
import type { Background } from '../../sequences/array-shape.js';
import { backgrounds, lfsrBackground } from '../../sequences/backgrounds/backgrounds.js';
import type { Memory } from '../array/geometry.js';
import { formatMarch } from '../march/format.js';
import { checkedTest, type MarchTest, NO_READ, readsNothing } from '../march/test.js';
import { transparentProgram } from './checking.js';
import { type MarchStep, marchSchedule, marchStep, scheduleOf, uniformPattern } from './march-schedule.js';
import { type Program, scheduled } from './program.js';
import type { MarchElement } from './schedule.js';
import { butterfly, pingPong, slidingDiagonal, surroundDisturb, type Walk } from './walks.js';

/** A test that is no march, by name. `passes` sets the length of a pseudo-random one. */
export interface PatternTest {
  readonly pattern: string;
  readonly passes?: number;
}

export type ArrayTest = MarchTest | PatternTest;

interface Entry {
  readonly name: string;
  readonly length: string;
  readonly description: string;
  readonly isRandom?: boolean;
  readonly build: (memory: Memory, passes: number, seed: number) => Program;
}

const DEFAULT_PASSES = 10;
const MAX_PASSES = LIMITS.testOperations;

/** The data at the pins that leaves every cell storing 0. */
function physicalZeros(memory: Memory): Background {
  if (!memory.spec.invert) return uniformPattern(0n);
  const bit = (address: number, at: number) => (memory.locate(address, at).isInverted ? 1 : 0);
  const word = (address: number) =>
    BigInt(`0b${Array.from({ length: memory.bits }, (_, at) => bit(address, memory.bits - 1 - at)).join('')}`);
  return { name: 'zeros', isUniform: false, bit, word };
}

const read = (data: number) => marchStep(false, data);
const write = (data: number) => marchStep(true, data);

/** Its title calls any pattern D. */
function up(...steps: MarchStep[]): MarchElement<MarchStep> {
  const operations = steps.map(({ isWrite, data }) => `${isWrite ? 'w' : 'r'}${data & 1 ? '~D' : 'D'}`);
  return { title: `up(${operations.join(',')})`, order: 'up', steps };
}

function writeAndRead(pattern: Background, memory: Memory): Program {
  return scheduled(scheduleOf([up(write(0)), up(read(0)), up(write(1)), up(read(1))], [pattern], memory));
}

function walking(build: (memory: Memory) => Walk): Entry['build'] {
  return (memory) => ({ ...build(memory), patterns: [physicalZeros(memory)] });
}

/** Each pass reads the last pass's data and writes new. With `forces`, it also writes the complement and back. */
function randomPasses(forces: boolean): Entry['build'] {
  return (memory, passes, seed) => {
    const patterns = Array.from({ length: passes + 1 }, (_, index) => lfsrBackground(index, memory, seed));
    const middle = Array.from({ length: passes }, (_, pass) => {
      const data = 2 * (pass + 1);
      return up(read(data - 2), write(data), ...(forces ? [write(data + 1), write(data)] : []));
    });
    return scheduled(scheduleOf([up(write(0)), ...middle, up(read(2 * passes))], patterns, memory));
  };
}

/** After a fill, `passes` accesses per word, each with a random address, kind and data; then a read of everything. */
const randomAccesses: Entry['build'] = (memory, passes, seed) => ({
  patterns: Array.from({ length: 64 }, (_, index) => lfsrBackground(index, memory, seed)),
  operations: memory.words * (passes + 2),
  fills: true,
  walk(walker, order) {
    const random = new Random(seed);
    const held = new Uint8Array(memory.words);
    walker.element();
    for (let step = 0; step < memory.words; step++) walker.access(order.at(step), true, 0);
    walker.element();
    for (let count = memory.words * passes; count > 0; count--) {
      const address = random.below(memory.words);
      const isWrite = random.below(2) === 1;
      if (isWrite) held[address] = random.below(128);
      walker.access(address, isWrite, held[address]);
    }
    walker.element();
    for (let step = 0; step < memory.words; step++) walker.access(order.at(step), false, held[order.at(step)]);
  },
});

type Row = [name: string, length: string, description: string, build: Entry['build'], isRandom?: boolean];

const ROWS: readonly Row[] = [
  [
    'Zero-One',
    '4N',
    'write and read all zeros, then all ones',
    (memory) => writeAndRead(physicalZeros(memory), memory),
  ],
  [
    'Checkerboard',
    '4N',
    'the same with a physical checkerboard',
    (memory) => writeAndRead(backgrounds('checkerboard', memory)[0], memory),
  ],
  [
    'GALPAT',
    '4N²+2N',
    'complement each word; read every other word and it in turn',
    walking((memory) => pingPong(memory, 'all', true)),
  ],
  ['GALPAT-row', '~4N√N', 'GALPAT within the row', walking((memory) => pingPong(memory, 'row', true))],
  ['GALPAT-column', '~4N√N', 'GALPAT within the column', walking((memory) => pingPong(memory, 'column', true))],
  [
    'WALPAT',
    '2N²+6N',
    'complement each word; read all others, then it',
    walking((memory) => pingPong(memory, 'all', false)),
  ],
  ['Butterfly', '~5N log N', 'complement each word; read around it at distances 1, 2, 4, ...', walking(butterfly)],
  ['Sliding Diagonal', '~2N√N', 'complement each diagonal in turn, and read everything', walking(slidingDiagonal)],
  [
    'Surround Disturb',
    '~16N',
    'write complements north and south of each word; read east, west and it',
    walking(surroundDisturb),
  ],
  [
    'Forced-Transition',
    '(4t+2)N',
    't passes of random data, in which every cell rises and falls',
    randomPasses(true),
    true,
  ],
  ['DADWRD', '(2t+2)N', 't passes of random data', randomPasses(false), true],
  ['RARWRD', '(t+2)N', 'tN accesses with random address, kind and data', randomAccesses, true],
];

export const PATTERN_TESTS: readonly Entry[] = ROWS.map(([name, length, description, build, isRandom]) => ({
  name,
  length,
  description,
  build,
  isRandom,
}));

function testKey(name: string): string {
  return nameKey(name).replace(/^mscan$/, 'zeroone');
}

export function findPatternTest(name: string): Entry | undefined {
  return PATTERN_TESTS.find((entry) => testKey(entry.name) === testKey(name));
}

function nearestPatternTest(name: string): string {
  return suggestion(
    name,
    PATTERN_TESTS.map((entry) => entry.name),
    testKey,
  );
}

function entryOf({ pattern, passes }: PatternTest): Entry {
  const entry = findPatternTest(pattern);
  if (!entry) throw new InputError(`unknown test "${pattern}"${nearestPatternTest(pattern)}`);
  if (passes === undefined) return entry;
  if (!entry.isRandom) throw new InputError(`only the pseudo-random tests have passes, and ${entry.name} is none`);
  if (Number.isInteger(passes) && passes >= 1 && passes <= MAX_PASSES) return entry;
  throw new InputError(`passes must be a whole number from 1 to ${MAX_PASSES}`);
}

/** Why a pass of this test would mean nothing, if that is so. Only a walk needs the memory to tell. */
export function noReadReason(test: ArrayTest, memory?: Memory): string | undefined {
  if ('elements' in test) return readsNothing(test) ? NO_READ : undefined;
  const { name, isRandom, build } = entryOf(test);
  if (!memory || isRandom) return undefined;
  const program = build(memory, 1, 1);
  if (!('walk' in program && program.readsNothing)) return undefined;
  return `${name} has no read on ${memory.name}, where no word has another in reach, so no memory can fail it`;
}

/** Refuses a test whose pass would mean nothing. */
export function checkReads(test: ArrayTest, memory?: Memory): void {
  const reason = noReadReason(test, memory);
  if (reason) throw new InputError(reason);
}

export function programOf(test: ArrayTest, memory: Memory, seed: number): Program {
  if ('pattern' in test) return entryOf(test).build(memory, test.passes ?? DEFAULT_PASSES, seed);
  return test.isTransparent ? transparentProgram(checkedTest(test), memory) : scheduled(marchSchedule(test, memory));
}

/** How results name a test on an array. Only a march has a notation. */
export interface ArrayTestSummary {
  readonly name: string;
  readonly notation?: string;
  readonly length?: number;
  readonly passes?: number;
}

export function summariseArrayTest(test: ArrayTest): ArrayTestSummary {
  if (!('pattern' in test))
    return { name: test.name ?? formatMarch(test), notation: formatMarch(test), length: test.length };
  const { name, isRandom } = entryOf(test);
  return isRandom ? { name, passes: test.passes ?? DEFAULT_PASSES } : { name };
}
