import { InputError } from '../../base/errors.js';
import { option } from '../../base/options.js';
import { hexText } from '../../base/text.js';
import type { Background } from '../../sequences/array-shape.js';
import { bitOf } from '../array/faulty-memory.js';
import type { Memory } from '../array/geometry.js';
import { formatMarch } from '../march/format.js';
import { checkedTest, type MarchTest, type Operation } from '../march/test.js';
import type { MarchElement, Schedule, Step } from './schedule.js';

/** Which data an access carries: twice the index of one of the test's patterns, plus 1 for its complement. */
export type DataId = number;

export interface Access {
  readonly isWrite: boolean;
  readonly data: DataId;
}

export interface MarchStep extends Step, Access {}

/** Reads and writes of whole words, laid out for a memory. */
export interface MarchSchedule extends Schedule<MarchStep> {
  readonly patterns: readonly Background[];
  /** The word that a step writes or expects, on a solid background. */
  wordOf(step: Access): bigint;
}

export function marchStepName({ isWrite, data }: Access): string {
  return `${isWrite ? 'WRITE' : 'READ'}_${data & 1}${data > 1 ? `_P${data >> 1}` : ''}`;
}

export function marchStep(isWrite: boolean, data: DataId): MarchStep {
  return { isWrite, data, name: marchStepName({ isWrite, data }) };
}

export function uniformPattern(word: bigint): Background {
  const digits = word.toString(2);
  const bits = Uint8Array.from(digits, (_, bit) => bitOf(word, bit));
  return { name: hexText(word), isUniform: true, bit: (_, bit) => (bits[bit] ? 1 : 0), word: () => word };
}

/** One run of these elements over all the words of a memory. */
export function scheduleOf(
  elements: readonly MarchElement<MarchStep>[],
  patterns: readonly Background[],
  memory: Memory,
): MarchSchedule {
  const words = patterns.flatMap((pattern) => [pattern.word(0), pattern.word(0) ^ memory.ones]);
  return { positions: memory.words, runs: 1, elements, patterns, wordOf: ({ data }) => words[data] };
}

/** The elements of a march test. `dataOf` is asked about each operation in turn. */
export function marchElements(
  test: MarchTest,
  dataOf: (operation: Operation, element: number) => DataId,
): MarchElement<MarchStep>[] {
  return test.elements.map((element, index) => ({
    title: formatMarch({ ...test, elements: [element] })
      .slice(1, -1)
      .replace(/^(.{90}).+/, '$1...)'),
    order: element.order,
    steps: element.operations.map((operation) => marchStep(operation.kind === 'w', dataOf(operation, index))),
  }));
}

export function marchSchedule(test: MarchTest, memory: Memory, positions = memory.words, runs = 1): MarchSchedule {
  if (test.isTransparent) throw new InputError(`a transparent test runs on ${option('device', 'ram')} only`);
  const words = [0n];
  const elements = marchElements(checkedTest(test), ({ value, word }, index) => {
    if (word === undefined) return value;
    if (word > memory.ones) {
      throw new InputError(`element ${index} has the word ${hexText(word)}, which does not fit in ${memory.bits} bits`);
    }
    // A word and its complement share a pattern.
    const pattern = value ? word ^ memory.ones : word;
    if (!words.includes(pattern)) words.push(pattern);
    return 2 * words.indexOf(pattern) + value;
  });
  return { ...scheduleOf(elements, words.map(uniformPattern), memory), positions, runs };
}
