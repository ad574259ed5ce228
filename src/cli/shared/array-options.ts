import { type Command, Option } from 'commander';
import { InputError } from '../../base/errors.js';
import { Memory, type MemorySpec, parseMemory } from '../../memory/array/geometry.js';
import { type ArrayTest, findPatternTest } from '../../memory/plan/array-test.js';
import type { RunOptions } from '../../memory/plan/runs.js';
import { displayPath, exists, readSource } from '../../node/files.js';
import { addCheckerOptions, warnIfInverting } from './checker-options.js';
import { loadTest } from './inputs.js';
import { listOf, seedOption, wholeNumber } from './options.js';

export const ARRAY_TEST_HELP = 'a march test, or a name such as GALPAT or Checkerboard';

export interface MemoryFlags extends Pick<MemorySpec, 'mux' | 'rows' | 'columns' | 'scramble' | 'bitOrder' | 'invert'> {
  readonly memory: string;
}

export interface RunFlags extends RunOptions {
  readonly passes?: number;
}

export function addMemoryOptions(command: Command, isRequired = true): Command {
  const memory = new Option(
    '--memory <memory>',
    'the size as WORDSxBITS, such as 1024x32 or 64Kx8, or a JSON description of the memory',
  );
  return command
    .addOption(memory.makeOptionMandatory(isRequired))
    .option(
      '--mux <words>',
      'the column multiplexing: the words in a physical row (default: what makes the array most nearly square)',
      wholeNumber(1),
    )
    .option('--rows <n>', 'the number of physical rows', wholeNumber(1))
    .option('--columns <n>', 'the number of physical columns of cells', wholeNumber(1))
    .option(
      '--scramble <bits>',
      'address scrambling: the low bits of the physical address, lowest first, such as a0^a1,a1',
      listOf(String),
    )
    .option('--bit-order <bits>', 'the data bits from left to right, such as 1,0,3,2', listOf(wholeNumber(0)))
    .option('--invert <bits>', 'the cells that store complements, by row and column bits, such as r0^c0');
}

/** Flags override the fields of a description. */
export async function loadMemory(flags: MemoryFlags): Promise<Memory> {
  const { memory, mux, rows, columns, scramble, bitOrder, invert } = flags;
  const isFile = !/^\d+[kmg]?x\d+$/i.test(memory) && (exists(memory) || /\.json$/i.test(memory));
  const described = isFile
    ? (await import('../../memory/array/description.js')).parseMemoryDescription(readSource(memory))
    : parseMemory(memory);
  const shape = (mux ?? rows ?? columns) ? { mux, rows, columns } : {};
  const given = Object.entries({ scramble, bitOrder, invert }).filter(([, value]) => value !== undefined);
  try {
    return new Memory({ ...described, ...shape, ...Object.fromEntries(given) });
  } catch (error) {
    throw isFile && error instanceof InputError ? new InputError(`${displayPath(memory)}: ${error.message}`) : error;
  }
}

export function addRunOptions(command: Command): Command {
  return addCheckerOptions(command)
    .option(
      '--orders <list>',
      'the address orders, with one run for each, such as counter,gray (see "bistlab sequence")',
      listOf(String),
    )
    .option(
      '--starts <list>',
      'the positions in the address order at which runs begin, such as 0,4',
      listOf(wholeNumber(0)),
    )
    .option(
      '--backgrounds <list>',
      'the data backgrounds, with one run for each, such as standard or solid,checkerboard',
      listOf(String),
    )
    .option('--passes <n>', 'the number of passes of a pseudo-random test (default: 10)', wholeNumber(1))
    .addOption(seedOption());
}

export function runOptionsOf({ orders, starts, backgrounds, seed, checker, polynomial }: RunFlags): RunOptions {
  return { orders, starts, backgrounds, seed, checker, polynomial };
}

/** A `TEST` argument for an array, where non-march tests will do too. */
export function loadArrayTest(argument: string, { passes }: RunFlags): ArrayTest {
  if (findPatternTest(argument)) return { pattern: argument, passes };
  const test = loadTest(argument);
  warnIfInverting(test);
  if (passes !== undefined)
    throw new InputError('--passes is for the pseudo-random tests: Forced-Transition, DADWRD and RARWRD');
  return test;
}
