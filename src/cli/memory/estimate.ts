import { type Command, InvalidArgumentError, Option } from 'commander';
import { LIMITS } from '../../base/limits.js';
import { listed } from '../../base/text.js';
import { estimateRuns, type RunsQuestion } from '../../memory/estimate/estimate-runs.js';
import {
  estimateNeighbourhoods,
  MAX_CYCLES,
  type NeighbourhoodQuestion,
} from '../../memory/estimate/neighbourhoods.js';
import { RANDOM_FAULTS, type RandomFault } from '../../memory/estimate/random-chains.js';
import { randomLengths } from '../../memory/estimate/random-length.js';
import type { Sampling } from '../../memory/estimate/trials.js';
import { neighbourhoodsReport, randomReport, runsReport } from '../../report/memory/estimate.js';
import { addMemoryOptions, loadMemory, type MemoryFlags } from '../shared/array-options.js';
import { loadTest } from '../shared/inputs.js';
import { addExamples, addFormats, listOf, probability, seedOption, TEST_HELP, wholeNumber } from '../shared/options.js';
import { type FormatFlags, show } from '../shared/output.js';

interface RandomFlags extends FormatFlags, Sampling {
  readonly fault: RandomFault['kind'];
  readonly cells?: number;
  readonly escape: number;
  readonly ones: number;
}

type RunsFlags = FormatFlags & Omit<RunsQuestion, 'test'>;

type NeighbourhoodFlags = FormatFlags & MemoryFlags & NeighbourhoodQuestion;

const RANDOM_EXAMPLE = 'estimate random --fault CFid --cells 3 --escape 0.001';
const RUNS_EXAMPLE = 'estimate runs "March C-" --cells 5';
const NEIGHBOURHOODS_EXAMPLE =
  'estimate neighbourhoods --memory 64x1 --orders lfsr,automaton --registers external-lfsr:1+x^2+x^5,inverting-lfsr:1+x^2+x^5 --cycles 10,18';

export function define(command: Command): void {
  const random = command
    .command('random')
    .description('find the length of a pseudo-random test for an escape probability')
    .option('--fault <family>', `the fault family: ${listed(RANDOM_FAULTS)}`, faultKind, 'CFid')
    .option('--cells <n>', 'the number of cells in a coupling fault (default: 2)', wholeNumber(1, LIMITS.faultCells))
    .option('--escape <probability>', 'the tolerated probability that the fault escapes', probability(1e-30), 0.001)
    .option('--ones <probability>', 'the probability of writing a 1', probability(1e-6), 0.5)
    .action(runRandom);
  const once = new Option('--coverage <probability>', 'without a test, the probability that one run detects a fault');
  const runs = command
    .command('runs')
    .description('find how many runs with random backgrounds or address orders are needed')
    .argument('[test]', TEST_HELP)
    .option('--cells <n>', 'the number of cells in a pattern-sensitive fault', wholeNumber(2, 16))
    .addOption(once.argParser(probability(1e-9)).conflicts(['cells', 'addressBits', 'trials', 'seed']))
    .option('--address-bits <m>', 'also rate fixed backgrounds, on a memory of 2^m cells', wholeNumber(1, 48))
    .action(runRuns);
  for (const each of [random, runs]) {
    each.option(
      '--trials <n>',
      'check the estimate with this many simulated trials; 0 for none (default: up to 40,000)',
      wholeNumber(0),
    );
    addFormats(each.addOption(seedOption()), 'json', 'markdown');
  }
  defineNeighbourhoods(command.command('neighbourhoods'));
  addExamples(command, RANDOM_EXAMPLE, RUNS_EXAMPLE, NEIGHBOURHOODS_EXAMPLE);
  addExamples(random, RANDOM_EXAMPLE, 'estimate random --fault SAF --ones 0.25');
  addExamples(runs, RUNS_EXAMPLE, 'estimate runs --coverage 1/3', 'estimate runs --cells 4 --address-bits 10');
}

function defineNeighbourhoods(command: Command): void {
  addMemoryOptions(command)
    .description('show how soon pseudo-random writes sensitise passive neighbourhood faults')
    .option('--orders <list>', 'address orders (default: counter; see "bistlab sequence")', listOf(String))
    .requiredOption(
      '--registers <list>',
      'shift registers that make the data, such as inverting-lfsr:1+x^2+x^5',
      listOf(String),
    )
    .option('--from <state>', "the registers' first state, in binary")
    .option(
      '--cycles <list>',
      'the cycles after which the sensitised faults are counted; a cycle writes each word once (default: 10,20,100,250)',
      listOf(wholeNumber(1, MAX_CYCLES)),
    )
    .option('--force', 'run even if it would take over a minute')
    .addOption(seedOption())
    .action(runNeighbourhoods);
  addExamples(addFormats(command, 'json', 'markdown'), NEIGHBOURHOODS_EXAMPLE);
}

function faultKind(text: string): RandomFault['kind'] {
  const kind = RANDOM_FAULTS.find((name) => name.toLowerCase() === text.toLowerCase());
  if (kind) return kind;
  throw new InvalidArgumentError(`It must be ${listed(RANDOM_FAULTS)}.`);
}

async function runRandom(flags: RandomFlags): Promise<void> {
  const { cells = flags.fault === 'SAF' ? 1 : 2 } = flags;
  const question = { fault: { kind: flags.fault, cells }, escape: flags.escape, ones: flags.ones };
  const results = randomLengths(question, flags);
  await show(flags, { json: () => ({ ...question, results }), report: () => randomReport(question, results) });
}

async function runRuns(testArgument: string | undefined, flags: RunsFlags): Promise<void> {
  const estimate = estimateRuns({ ...flags, test: testArgument === undefined ? undefined : loadTest(testArgument) });
  await show(flags, { json: () => estimate, report: () => runsReport(estimate) });
}

async function runNeighbourhoods(flags: NeighbourhoodFlags): Promise<void> {
  const memory = await loadMemory(flags);
  const estimate = estimateNeighbourhoods(memory.spec, flags);
  await show(flags, { json: () => estimate, report: () => neighbourhoodsReport(estimate, memory.name) });
}
