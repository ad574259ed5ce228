import { type Command, Option } from 'commander';
import { InputError } from '../../base/errors.js';
import { withCommas } from '../../base/text.js';
import { AUTOMATON_NAME, automatonFiles, checkAutomatonName } from '../../emit/verilog/logic/automaton.js';
import { parseRules, runAutomaton } from '../../logic/bist/evolve/automaton.js';
import {
  DEFAULT_VECTORS,
  type Evolution,
  evolveAutomaton,
  gradeAutomaton,
  MOST_VECTORS,
  SEARCHES,
  type SearchName,
} from '../../logic/bist/evolve/evolve.js';
import { findFault } from '../../logic/netlist/faults.js';
import type { Netlist } from '../../logic/netlist/netlist.js';
import { patternLines } from '../../logic/patterns.js';
import { withOutputs } from '../../node/files.js';
import { automatonReport } from '../../report/evolve.js';
import { circuitSummary } from '../../report/fault-simulation.js';
import { addVerilogOptions, type VerilogFlags, writeVerilog } from '../emit-output.js';
import { addLongWorkOptions, interruptible, type LongWorkFlags, startProgress, withPool } from '../long-work.js';
import {
  addExamples,
  addFormats,
  gate,
  listOf,
  minimumOption,
  parseSeconds,
  seedOption,
  wholeNumber,
} from '../options.js';
import { type FormatFlags, printError, show } from '../output.js';
import { addNetlistOptions, loadNetlist, NETLIST_HELP, type NetlistFlags } from './netlist-input.js';

interface Flags extends NetlistFlags, LongWorkFlags, VerilogFlags, FormatFlags {
  readonly vectors: number;
  readonly search: SearchName;
  readonly evaluations?: number;
  readonly time?: number;
  readonly seed: number;
  readonly rules?: string[];
  readonly uncollapsed?: boolean;
  readonly out?: string;
  readonly inject?: string;
  readonly min?: string;
}

export function define(command: Command): void {
  const usual = Object.entries(SEARCHES).map(([name, { evaluations }]) => `${evaluations} ${name}`);
  addNetlistOptions(command.argument('<netlist>', NETLIST_HELP))
    .option('--vectors <n>', 'the length of the test', wholeNumber(1, MOST_VECTORS), DEFAULT_VECTORS)
    .addOption(new Option('--search <kind>', 'how to search').choices(Object.keys(SEARCHES)).default('guided'))
    .option(
      '--evaluations <n>',
      `the most automata to grade (default: ${usual.join(', ')}, or no limit with --time)`,
      wholeNumber(1),
    )
    .option('--time <seconds>', 'stop after this long, with the best so far', parseSeconds)
    .addOption(seedOption())
    .addOption(
      new Option('--rules <list>', 'grade these rules without a search: one for each input, in hexadecimal')
        .argParser(listOf(String))
        .conflicts(['search', 'evaluations', 'time', 'seed']),
    )
    .option('--uncollapsed', 'count equivalent faults one by one')
    .option('--out <file>', 'write the vectors as a pattern file')
    .addOption(minimumOption());
  addVerilogOptions(command, AUTOMATON_NAME)
    .option('--inject <fault>', 'give the circuit in the testbench this fault, such as "q0 /1"')
    .action(run);
  addExamples(
    addFormats(addLongWorkOptions(command), 'json', 'markdown'),
    'logic evolve examples/logic/counter.bench',
    'logic evolve examples/logic/counter.bench --search plain --vectors 100',
    'logic evolve examples/logic/counter.bench --rules 0,ffffffffffffffff',
  );
}

async function search(netlist: Netlist, flags: Flags): Promise<Evolution> {
  const progress = await startProgress(flags);
  const onProgress = (share: number, { detected, total }: { detected: number; total: number }) =>
    progress.update(share, `the best detects ${withCommas(detected)} of ${withCommas(total)}`);
  return interruptible((signal) =>
    withPool(flags, (pool) => evolveAutomaton(netlist, { ...flags, seconds: flags.time, pool, signal, onProgress })),
  ).finally(progress.stop);
}

async function run(path: string, flags: Flags): Promise<void> {
  const { vectors, name, inject } = flags;
  if (inject !== undefined && flags.verilog === undefined) throw new InputError('--inject needs --verilog');
  const netlist = await loadNetlist(path, flags);
  const fault = inject === undefined ? undefined : findFault(netlist, inject);
  if (name !== undefined) checkAutomatonName(name, netlist);
  const [result, rules] = await withOutputs([flags.out], [path, ...(flags.with ?? [])], async ([write]) => {
    const result = flags.rules ? gradeAutomaton(netlist, flags.rules, flags) : await search(netlist, flags);
    const rules = parseRules(result.rules, netlist.inputs);
    if (write) for (const line of patternLines(runAutomaton(rules, vectors).patterns)) write(`${line}\n`);
    return [result, rules] as const;
  });
  const files = await writeVerilog(flags, () => automatonFiles({ netlist, rules, vectors, name, fault })).catch(
    (error) => {
      // A folder that cannot be written must not cost a long search.
      if (!flags.rules) printError(`The search found --rules ${result.rules.join(',')}`);
      throw error;
    },
  );
  await show(flags, {
    json: () => ({ circuit: circuitSummary(netlist), scan: Boolean(flags.scan), ...result, files }),
    report: () => automatonReport(netlist, result, files),
  });
  gate(flags.min, netlist.name, result.detected, result.total);
}
