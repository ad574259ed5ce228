import { type Command, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../../base/errors.js';
import { diagnoseLog } from '../../memory/diagnose/diagnose-log.js';
import { MAX_SPARES } from '../../memory/diagnose/repair.js';
import { checkReads } from '../../memory/plan/array-test.js';
import { halvingSearch, SEARCHES } from '../../memory/transparent/halving.js';
import { displayPath, streamText } from '../../node/files.js';
import { diagnosisJson, diagnosisReport } from '../../report/memory/diagnosis.js';
import { halvingViews } from '../../report/memory/halving.js';
import {
  ARRAY_TEST_HELP,
  addMemoryOptions,
  addRunOptions,
  loadArrayTest,
  loadMemory,
  type MemoryFlags,
  type RunFlags,
  runOptionsOf,
} from '../shared/array-options.js';
import { addHtmlOption } from '../shared/html-option.js';
import { loadFaults } from '../shared/inputs.js';
import { addExamples, addFormats, faultsOption, wholeNumber } from '../shared/options.js';
import { EXIT, type FormatFlags, show, warn } from '../shared/output.js';
import { loadFaultFile, radixOption } from '../shared/table-options.js';
import { flagOf } from '../shared/wording.js';

interface Flags extends FormatFlags, Partial<MemoryFlags>, RunFlags {
  readonly test?: string;
  readonly base?: number;
  readonly byteAddresses?: boolean;
  readonly faults?: string;
  readonly radix?: 'hex' | 'decimal';
  readonly spareRows?: number;
  readonly spareColumns?: number;
  readonly force?: boolean;
  readonly search?: (typeof SEARCHES)[number];
  readonly inject?: string;
}

export function define(command: Command): void {
  const search = new Option(
    '--search <kind>',
    'read no log, but locate faults in a simulated memory by binary search with a transparent test',
  );
  command
    .argument('[log]', 'the output of a memory tester, or CSV with address, expected and actual (- for standard input)')
    .option('--test <test>', `the test that made a CSV or labelled log: ${ARRAY_TEST_HELP}`);
  addRunOptions(addMemoryOptions(command, false))
    .option('--base <address>', "the log's address of word 0, such as 0x20000000", parseAddress)
    .option('--byte-addresses', "the log's addresses count bytes, not words")
    .addOption(faultsOption('the cell and decoder faults to try (default: classic,static,dynamic,DRF,SOF)'))
    .addOption(radixOption())
    .option('--spare-rows <n>', 'find a repair with at most this many spare physical rows', wholeNumber(0, MAX_SPARES))
    .option(
      '--spare-columns <n>',
      'find a repair with at most this many spare columns of cells',
      wholeNumber(0, MAX_SPARES),
    )
    .addOption(search.choices(SEARCHES).conflicts(['faults', 'spareRows', 'spareColumns', 'orders', 'starts']))
    .option('--inject <file>', 'with --search, inject the faults of this fault file')
    .option('--force', 'examine every failure, however long it takes')
    .action(run);
  addHtmlOption(addFormats(command, 'json', 'markdown'));
  const example = 'diagnose examples/row-and-cell.csv --test "March C-" --memory 64x8';
  addExamples(command, 'diagnose examples/u-boot.log', example, `${example} --spare-rows 1 --spare-columns 1`);
}

function parseAddress(text: string): number {
  const address = /^(?:0x[\da-f_]+|\d+)$/i.test(text) ? Number(text.replaceAll('_', '')) : Number.NaN;
  if (address < 2 ** 52) return address;
  throw new InvalidArgumentError('It must be an address below 2^52, in decimal or with 0x.');
}

/** The flags that mean nothing without another. */
const NEEDS = {
  test: ['faults', 'orders', 'starts', 'backgrounds', 'passes', 'search'],
  memory: ['mux', 'rows', 'columns', 'scramble', 'bitOrder', 'invert', 'search'],
} as const;

function checkNeeds(flags: Flags): void {
  for (const needed of ['test', 'memory'] as const) {
    const given = NEEDS[needed].find((name) => flags[name] !== undefined);
    if (given && flags[needed] === undefined) throw new InputError(`${flagOf(given)} needs --${needed}`);
  }
}

async function run(log: string | undefined, flags: Flags): Promise<void> {
  const { spareRows, spareColumns, force, radix, base, byteAddresses } = flags;
  checkNeeds(flags);
  const test = flags.test === undefined ? undefined : loadArrayTest(flags.test, flags);
  const memory = flags.memory === undefined ? undefined : await loadMemory({ ...flags, memory: flags.memory });
  if (test) checkReads(test, memory);
  if (flags.search && flags.inject !== undefined && log === undefined && memory && test && 'elements' in test) {
    const inject = loadFaultFile(flags, memory).map(({ injected }) => injected);
    const result = halvingSearch(flags.search, test, memory.spec, inject, flags);
    if (!result.passed) process.exitCode = EXIT.missed;
    return show(flags, halvingViews(flags.search, result, inject.length));
  }
  if (log === undefined || flags.search || flags.inject !== undefined) {
    throw new InputError('give either a fail log, or --search with --inject and a transparent test');
  }
  const faults = flags.faults === undefined ? undefined : loadFaults(flags.faults);
  const hasSpares = (spareRows ?? spareColumns) !== undefined;
  const spares = hasSpares ? { rows: spareRows ?? 0, columns: spareColumns ?? 0 } : undefined;
  const { diagnosis, wordFailures } = diagnoseLog(
    { name: displayPath(log), chunks: streamText(log) },
    { ...runOptionsOf(flags), test, memory: memory?.spec, radix, base, byteAddresses, faults, spares, force },
  );
  for (const warning of diagnosis.warnings) warn(warning);
  if (diagnosis.repair?.repairable === false) process.exitCode = EXIT.missed;
  await show(flags, {
    json: () => diagnosisJson(diagnosis, memory),
    report: () => diagnosisReport(diagnosis, memory),
    page: async () =>
      (await import('../../report/figures/diagnosis.js')).diagnosisPage(diagnosis, memory, wordFailures),
  });
}
