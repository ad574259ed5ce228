import { type Command, Option } from 'commander';
import { InputError } from '../../base/errors.js';
import { selfTestFiles, WRAPPER_NAME } from '../../emit/logic/wrap/wrapper.js';
import { DEFAULT_VECTORS } from '../../logic/bist/evolve/evolve.js';
import { designSelfTest, MAX_VECTORS, type SelfTest, type SelfTestOptions } from '../../logic/bist/wrap/self-test.js';
import { SOURCE_KINDS } from '../../logic/bist/wrap/sources.js';
import type { Netlist } from '../../logic/netlist/netlist.js';
import { patternLines } from '../../logic/patterns.js';
import { parseInputWeights } from '../../logic/weights.js';
import { readSource } from '../../node/files.js';
import { withOutputs } from '../../node/outputs.js';
import { withSatSolver } from '../../node/sat.js';
import { selfTestJson, selfTestReport } from '../../report/logic/wrap.js';
import type { Polynomial } from '../../sequences/polynomial.js';
import { addVerilogOptions, type VerilogFlags, writeVerilog } from '../shared/emit-output.js';
import { startLateProgress } from '../shared/late-progress.js';
import { addLongWorkOptions, type LongWorkFlags, withPool } from '../shared/long-work.js';
import {
  addExamples,
  addFormats,
  listOf,
  minimumOption,
  parseSeconds,
  seedOption,
  wholeNumber,
} from '../shared/options.js';
import { type FormatFlags, show, warn } from '../shared/output.js';
import {
  addNetlistOptions,
  blackBoxOption,
  loadNetlist,
  NETLIST_HELP,
  type NetlistFlags,
  uncollapsedOption,
} from './netlist-input.js';
import { registerOf } from './register-option.js';
import { randomPhaseOption } from './window-options.js';

interface Flags extends Omit<SelfTestOptions, 'weights'>, NetlistFlags, LongWorkFlags, VerilogFlags, FormatFlags {
  readonly chains?: number;
  readonly signature?: Polynomial;
  readonly weights?: string;
  readonly time?: number;
  readonly all?: boolean;
  readonly out?: string;
  readonly min?: string;
}

/** The least work that is worth threads, in nodes times vectors. A search always is. */
const THREAD_WORK = 2e7;

export function define(command: Command): void {
  addNetlistOptions(command.argument('<netlist>', NETLIST_HELP))
    .addOption(
      new Option('--chains <n>', 'insert this many scan chains, and test through them')
        .argParser(wholeNumber(1))
        .conflicts(['scan', 'weights', 'rules', 'skipZero', 'evaluations', 'time', 'random']),
    )
    .addOption(blackBoxOption())
    .addOption(new Option('--source <kind>', 'the pattern generator (default: lfsr)').choices(SOURCE_KINDS))
    .option('--vectors <n>', `the number of test vectors (default: ${DEFAULT_VECTORS})`, wholeNumber(1, MAX_VECTORS))
    .option(
      '--signature <register>',
      "the MISR's width or polynomial (default: 16, or 32 for more than 16 outputs)",
      registerOf,
    )
    .option(
      '--weights <file>',
      `a file that gives each input's probability of a 1 (default: the best that "logic testability" finds)`,
    )
    .addOption(
      new Option(
        '--rules <list>',
        "the automaton's rules, one for each input, in hexadecimal (default: search for them)",
      )
        .argParser(listOf(String))
        .conflicts(['evaluations', 'time']),
    )
    .option(
      '--skip-zero',
      'start the automaton one clock after its zero state, so that the first vector need not be all zeros',
    )
    .option('--evaluations <n>', 'grade at most this many automata in the search', wholeNumber(1))
    .option('--time <time>', 'stop the search for an automaton after this long, such as 90s or 10m', parseSeconds)
    .addOption(randomPhaseOption())
    .addOption(seedOption())
    .addOption(uncollapsedOption())
    .option('--all', 'list every undetected fault')
    .option('--out <file>', 'write the vectors that the hardware applies')
    .addOption(minimumOption())
    .action(run);
  addExamples(
    addFormats(addLongWorkOptions(addVerilogOptions(command, WRAPPER_NAME)), 'json', 'markdown'),
    'logic wrap examples/logic/adder.bench --verilog lbist',
    'logic wrap examples/logic/resistant.bench --source weighted --vectors 2000',
    'logic wrap examples/logic/adder.bench --source window --random 8',
    'logic wrap examples/logic/timer.v --liberty examples/logic/cells.lib --chains 2 --verilog lbist',
  );
}

async function design(netlist: Netlist, flags: Flags): Promise<SelfTest> {
  const { weights, warning } = flags.weights === undefined ? {} : parseInputWeights(readSource(flags.weights), netlist);
  if (warning) warn(warning);
  const progress = await startLateProgress(flags);
  const options = { ...flags, weights, polynomial: flags.signature, seconds: flags.time, onProgress: progress.update };
  const searches = !flags.rules && (flags.source === 'automaton' || (flags.evaluations ?? flags.time) !== undefined);
  const isLong = searches || netlist.kinds.length * (flags.vectors ?? DEFAULT_VECTORS) >= THREAD_WORK;
  return withPool(isLong ? flags : { threads: 1 }, (pool) =>
    withSatSolver((solver) => designSelfTest(netlist, { ...options, pool, solver })),
  ).finally(progress.stop);
}

async function run(path: string, flags: Flags): Promise<void> {
  const { name: top = WRAPPER_NAME, all, chains, source = 'lfsr' } = flags;
  if (chains !== undefined) {
    if (source !== 'lfsr') throw new InputError(`--chains are fed by an LFSR, so --source ${source} does not fit`);
    return (await import('./wrap-chains.js')).wrapWithChains(path, { ...flags, chains }, top);
  }
  const netlist = await loadNetlist(path, flags);
  const { test, files } = await withOutputs(
    [flags.out],
    [path, ...(flags.with ?? []), flags.weights],
    async ([write]) => {
      const test = await design(netlist, flags);
      if (write) for (const line of patternLines(test.patterns)) write(`${line}\n`);
      return { test, files: await writeVerilog(flags, () => selfTestFiles(test, top)) };
    },
  );
  test.warnings.forEach(warn);
  await show(flags, {
    grades: [{ name: netlist.name, detected: test.detected, total: test.total }],
    json: () => selfTestJson(test, { top, files }),
    report: () => selfTestReport(test, { top, files, all }),
  });
}
