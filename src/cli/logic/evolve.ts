import { type Command, Option } from 'commander';
import { InputError } from '../../base/errors.js';
import type { Shard } from '../../base/shard.js';
import { withCommas } from '../../base/text.js';
import { AUTOMATON_NAME, automatonFiles, checkAutomatonName } from '../../emit/logic/automaton.js';
import { parseRules, runAutomaton } from '../../logic/bist/evolve/automaton.js';
import {
  DEFAULT_VECTORS,
  type Evolution,
  evolveAutomaton,
  type GradedAutomaton,
  gradeAutomaton,
  MAX_VECTORS,
  SEARCHES,
  type SearchName,
} from '../../logic/bist/evolve/evolve.js';
import { byScore } from '../../logic/bist/evolve/grade.js';
import { findFault } from '../../logic/netlist/faults.js';
import type { Netlist } from '../../logic/netlist/netlist.js';
import { patternLines } from '../../logic/patterns.js';
import { interruptible } from '../../node/interrupts.js';
import { withOutputs } from '../../node/outputs.js';
import { automatonReport } from '../../report/logic/evolve.js';
import { circuitSummary } from '../../report/logic/fault-simulation.js';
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
import { type FormatFlags, printError, show } from '../shared/output.js';
import { addShardOptions, sharesOf } from '../shared/shard-options.js';
import { addNetlistOptions, loadNetlist, NETLIST_HELP, type NetlistFlags, uncollapsedOption } from './netlist-input.js';

interface Flags extends NetlistFlags, LongWorkFlags, VerilogFlags, FormatFlags {
  readonly vectors: number;
  readonly search: SearchName;
  readonly evaluations?: number;
  readonly time?: number;
  readonly seed: number;
  readonly skipZero?: boolean;
  readonly rules?: string[];
  readonly uncollapsed?: boolean;
  readonly out?: string;
  readonly inject?: string;
  readonly min?: string;
}

export function define(command: Command): void {
  const usual = Object.entries(SEARCHES).map(([name, { evaluations }]) => `${evaluations} ${name}`);
  addNetlistOptions(command.argument('<netlist>', NETLIST_HELP))
    .option('--vectors <n>', 'the number of test vectors', wholeNumber(1, MAX_VECTORS), DEFAULT_VECTORS)
    .addOption(new Option('--search <kind>', 'the search method').choices(Object.keys(SEARCHES)).default('guided'))
    .option(
      '--evaluations <n>',
      `grade at most this many automata in the search (default: ${usual.join(', ')}, or no limit with --time)`,
      wholeNumber(1),
    )
    .option('--time <time>', 'stop after this long, such as 90s or 10m, with the best result so far', parseSeconds)
    .addOption(seedOption())
    .addOption(
      new Option('--rules <list>', 'grade these rules without a search: one for each input, in hexadecimal')
        .argParser(listOf(String))
        .conflicts(['search', 'evaluations', 'time', 'seed']),
    )
    .option(
      '--skip-zero',
      'start the automaton one clock after its zero state, so that the first vector need not be all zeros',
    )
    .addOption(uncollapsedOption())
    .option('--out <file>', 'write the vectors as a pattern file')
    .addOption(minimumOption());
  addVerilogOptions(command, AUTOMATON_NAME)
    .option('--inject <fault>', 'inject this stuck-at fault in the testbench, such as "q0 /1"')
    .action(run);
  addExamples(
    addFormats(addShardOptions(addLongWorkOptions(command), 'rules'), 'json', 'markdown'),
    'logic evolve examples/logic/counter.bench',
    'logic evolve examples/logic/counter.bench --search plain --vectors 100',
    'logic evolve examples/logic/counter.bench --rules 0,ffffffffffffffff',
  );
}

interface Share<Result = Evolution> {
  readonly circuit: ReturnType<typeof circuitSummary>;
  readonly inputNames: readonly string[];
  readonly scan: boolean;
  readonly result: Result;
}

type ResultFlags = FormatFlags & Pick<Flags, 'min'>;

function best(shares: readonly Share[]): Share {
  return shares.toSorted((a, b) => byScore(a.result, b.result))[0];
}

async function search(netlist: Netlist, flags: Flags, stream: number): Promise<Evolution> {
  const progress = await startLateProgress(flags);
  const onProgress = (share: number, { detected, total }: { detected: number; total: number }) =>
    progress.update(share, `the best detects ${withCommas(detected)} of ${withCommas(total)}`);
  return interruptible((signal) =>
    withPool(flags, (pool) =>
      evolveAutomaton(netlist, { ...flags, seconds: flags.time, stream, pool, signal, onProgress }),
    ),
  ).finally(progress.stop);
}

async function run(path: string, flags: Flags, command: Command): Promise<void> {
  const { vectors, skipZero, name, inject } = flags;
  if (inject !== undefined && flags.verilog === undefined) throw new InputError('--inject needs --verilog');
  const netlist = await loadNetlist(path, flags);
  const fault = inject === undefined ? undefined : findFault(netlist, inject);
  if (name !== undefined) checkAutomatonName(name, netlist);
  const about = {
    circuit: circuitSummary(netlist),
    inputNames: netlist.names.slice(0, netlist.inputs),
    scan: Boolean(flags.scan),
  };
  const work = async ({ index }: Shard): Promise<Share> => ({
    ...about,
    result: await search(netlist, flags, index - 1),
  });
  const job = { kind: 'logic evolve', inputs: () => ({ ...netlist, warnings: [] }), work } as const;
  const result = await withOutputs([flags.out], [path, ...(flags.with ?? [])], async ([write]) => {
    const shares = flags.rules ? undefined : await sharesOf(job, command);
    const found = flags.rules ? gradeAutomaton(netlist, flags.rules, flags) : shares && best(shares).result;
    if (found && write) {
      const { patterns } = runAutomaton(parseRules(found.rules, netlist.inputs), vectors, skipZero);
      for (const line of patternLines(patterns)) write(`${line}\n`);
    }
    return found;
  });
  if (!result) return;
  const { rules } = result;
  try {
    const files = await writeVerilog(flags, () => automatonFiles({ netlist, rules, vectors, skipZero, name, fault }));
    await showAutomaton({ ...about, result }, flags, files);
  } catch (error) {
    // A file that cannot be written must not cost a long search.
    if (!flags.rules) printError(`The search found --rules ${result.rules.join(',')}`);
    throw error;
  }
}

export function present(shares: readonly Share[], flags: ResultFlags): Promise<void> {
  return showAutomaton(best(shares), flags);
}

async function showAutomaton(
  { circuit, inputNames, scan, result }: Share<GradedAutomaton>,
  flags: ResultFlags,
  files?: string[],
): Promise<void> {
  await show(flags, {
    grades: [{ name: circuit.name, detected: result.detected, total: result.total }],
    json: () => ({ circuit, scan, ...result, files }),
    report: () => automatonReport({ ...circuit, names: inputNames }, result, files),
  });
}
