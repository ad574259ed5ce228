import { InputError } from '../../../base/errors.js';
import { option } from '../../../base/options.js';
import { counted, hexText } from '../../../base/text.js';
import type { Background } from '../../../sequences/array-shape.js';
import { Memory } from '../../array/geometry.js';
import { type DeviceRunOptions, type DeviceRuns, deviceRuns, hasRunOptions } from '../../plan/device-runs.js';
import { type DataId, uniformPattern } from '../../plan/march-schedule.js';
import { playSchedule, type Schedule, type Step } from '../../plan/schedule.js';
import { addressOf } from './addressing.js';
import {
  errorAbout,
  formatTwoPortElement,
  isOnNeighbour,
  isPaired,
  operationsOf,
  PORTS,
  type PortOperation,
  TARGETS,
  type Target,
  type TwoPortTest,
  type WriteMode,
} from './test.js';

/** A word. With `byParity`, it is inverted at odd positions. */
export interface Data {
  readonly id: DataId;
  readonly byParity: boolean;
}

export interface PortStep {
  readonly isWrite: boolean;
  readonly target: Target;
  /** What the data pins carry, which a read sets to the word that it expects. */
  readonly data: Data;
  /** What the output must show. Left out for a write whose output is unknown, or differs from word to word. */
  readonly expected?: Data;
}

export interface TwoPortStep extends Step {
  readonly byColumn: boolean;
  readonly ports: readonly (PortStep | undefined)[];
}

export interface TwoPortSchedule extends Schedule<TwoPortStep>, DeviceRuns {
  readonly patterns: readonly Background[];
  wordOf(data: Data, position: number, run: number): bigint;
}

/** Lays a test out for a memory, refusing one that a good memory in this mode would fail. */
export function twoPortSchedule(
  test: TwoPortTest,
  memory: Memory,
  mode: WriteMode,
  options: DeviceRunOptions = {},
): TwoPortSchedule {
  const operations = test.elements.flatMap(operationsOf);
  if (operations.length === 0) throw new InputError('the test has no operations');
  checkShape(test, operations, memory);
  const placed = operations.find((operation) => isOnNeighbour(operation) || isPaired(operation));
  if (placed && hasRunOptions(options))
    throw errorAbout(
      test,
      placed,
      'a test that pairs neighbouring words has its own order and data, and takes no other',
    );
  for (const clock of test.elements.flatMap(({ clocks }) => clocks)) checkConflict(test, clock, mode);

  const patterns = [0n];
  const dataOf = (operation: PortOperation): Data => {
    const { value, word, byParity = false } = operation;
    if (word === undefined) return { id: value, byParity };
    if (word > memory.ones)
      throw errorAbout(test, operation, `the word ${hexText(word)} does not fit in ${counted(memory.bits, 'bit')}`);
    const pattern = value ? word ^ memory.ones : word;
    if (!patterns.includes(pattern)) patterns.push(pattern);
    return { id: 2 * patterns.indexOf(pattern) + value, byParity };
  };
  const wordOf = (id: DataId) => (id & 1 ? patterns[id >> 1] ^ memory.ones : patterns[id >> 1]);
  const spell = (id: DataId) => (id < 2 ? String(id) : hexText(wordOf(id)));
  const elements = test.elements.map((element) => {
    const byColumn = operationsOf(element).some(isOnNeighbour);
    const steps = element.clocks.map((clock) => ({
      name: '',
      byColumn,
      ports: clock.map((operation) => operation && { operation, data: dataOf(operation), shown: [] }),
    }));
    return { title: formatTwoPortElement(element).replace(/^(.{90}).+/, '$1...)'), order: element.order, steps };
  });
  traceGoodMemory(test, { positions: SMALLEST.words, runs: 1, elements }, mode, spell);

  const runs = deviceRuns(memory, options);
  const mayAlternate = operations.some(isPaired);
  const portStep = ({ operation: { kind, target }, data, shown }: TracedOperation): PortStep => {
    const candidates = [false, ...(mayAlternate ? [true] : [])].map((byParity) => ({ id: shown[0] ?? -1, byParity }));
    const expected = candidates.find((each) => shown.every((id, position) => id === idAt(each, position)));
    return { isWrite: kind === 'w', target, data, expected };
  };
  return {
    ...runs,
    positions: memory.words,
    elements: elements.map((element) => ({
      ...element,
      steps: element.steps.map(({ byColumn, ports: operations }) => {
        const ports = operations.map((traced) => traced && portStep(traced));
        return { name: ports.map(portName).join('_') + (byColumn ? '_BY_COLUMN' : ''), byColumn, ports };
      }),
    })),
    patterns: patterns.map(uniformPattern),
    wordOf: (data, position, run) => wordOf(idAt(data, position)) ^ runs.backgrounds[run].word(position),
  };
}

function idAt({ id, byParity }: Data, position: number): DataId {
  return byParity ? id ^ (position % 2) : id;
}

function portName(step: PortStep | undefined, port: number): string {
  const spell = ({ id, byParity }: Data) => `${id & 1}${id > 1 ? `P${id >> 1}` : ''}${byParity ? 'ALT' : ''}`;
  const name = PORTS[port].toUpperCase();
  if (!step) return `${name}_IDLE`;
  const { isWrite, data, target, expected } = step;
  const shows = isWrite && expected ? `_SHOWS${spell(expected)}` : '';
  return `${name}_${isWrite ? 'W' : 'R'}${spell(data)}${['', '_Y', '_Z', '_PAIR'][TARGETS.indexOf(target)]}${shows}`;
}

function checkShape(test: TwoPortTest, operations: readonly PortOperation[], { name, words, rows, mux }: Memory): void {
  const neighbour = operations.find(isOnNeighbour);
  const paired = operations.find(isPaired);
  if (neighbour && paired) throw errorAbout(test, paired, 'a test may use p and [a^1], or [y] and [z], but not both');
  if (paired && words % 2)
    throw errorAbout(test, paired, `p and [a^1] need an even number of words, and ${name} has not`);
  if (neighbour && (rows < 2 || mux < 2 || rows * mux !== words)) {
    const shape = `${name} has ${counted(words, 'word')} in rows of ${mux}; set that with ${option('mux')}`;
    throw errorAbout(test, neighbour, `[y] and [z] need 2 or more full rows of 2 or more words, and ${shape}`);
  }
}

function checkConflict(test: TwoPortTest, [a, b]: readonly (PortOperation | undefined)[], mode: WriteMode): void {
  if (!a || !b || a.target !== b.target) return;
  if (a.kind === 'w' && b.kind === 'w') throw errorAbout(test, b, 'both ports write one word in the same clock');
  if (a.kind === b.kind || mode === 'read-first') return;
  const reason = `a read of a word that the other port is writing is undefined ${mode === 'undefined' ? 'in this RAM' : `in ${mode} mode`}; it needs read-first`;
  throw errorAbout(test, a.kind === 'r' ? a : b, reason);
}

interface TracedOperation {
  readonly operation: PortOperation;
  readonly data: Data;
  /** What a good memory puts out, by position. */
  readonly shown: (DataId | undefined)[];
}

interface TracedStep extends Step {
  readonly byColumn: boolean;
  readonly ports: readonly (TracedOperation | undefined)[];
}

/**
 * The order of the accesses to a word depends only on whether it is in the first row, in the first column, or at an odd
 * address. So this array has every case that a larger one has.
 */
const SMALLEST = new Memory({ words: 4, bits: 1, mux: 2 });

/** Plays the test on a good memory whose contents are unknown at first, and notes what each port shows. */
function traceGoodMemory(
  test: TwoPortTest,
  schedule: Schedule<TracedStep>,
  mode: WriteMode,
  spell: (id: DataId) => string,
) {
  const held: (DataId | undefined)[] = [];
  const outputs: (DataId | undefined)[] = [];
  playSchedule(schedule, {
    step({ ports, byColumn }, { element, position }) {
      const before = [...held];
      for (const [port, traced] of ports.entries()) {
        if (!traced) continue;
        const { operation, data, shown } = traced;
        const address = addressOf(SMALLEST, position, operation.target, byColumn);
        const old = before[address];
        const id = idAt(data, position);
        if (operation.kind === 'w') {
          held[address] = id;
          outputs[port] = { 'read-first': old, 'write-first': id, 'no-change': outputs[port], undefined }[mode];
        } else if (old === undefined) {
          const reason = `element ${element} reads before any write; start with a write, such as any(w0:n)`;
          throw errorAbout(test, operation, reason);
        } else if (old !== id) {
          const reads = `element ${element} reads ${spell(id)} from a word that holds ${spell(old)}`;
          throw errorAbout(test, operation, `a good memory fails this test: ${reads}`);
        } else outputs[port] = id;
        shown[position] = outputs[port];
      }
      return false;
    },
  });
}
