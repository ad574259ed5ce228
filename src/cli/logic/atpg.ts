import { availableParallelism } from 'node:os';
import type { Command } from 'commander';
import { InputError } from '../../base/errors.js';
import type { Pool } from '../../base/pool.js';
import { counted } from '../../base/text.js';
import type { AtpgProgress } from '../../logic/atpg/context.js';
import { DEFAULT_CONFLICTS, DEFAULT_EFFORT } from '../../logic/atpg/generate.js';
import { namedPatternLines } from '../../logic/pattern-columns.js';
import { withOutputs } from '../../node/outputs.js';
import type { ThreadPool } from '../../node/pool.js';
import { withSatSolver } from '../../node/sat.js';
import { type AtpgView, atpgJson, atpgReport } from '../../report/logic/atpg.js';
import { startLateProgress } from '../shared/late-progress.js';
import { addLongWorkOptions, type LongWorkFlags } from '../shared/long-work.js';
import { addExamples, addFormats, minimumOption, seedOption, wholeNumber } from '../shared/options.js';
import { type FormatFlags, show, warn } from '../shared/output.js';
import { type AtpgJob, type JobFlags, type JobResult, loadJob } from './atpg-jobs.js';
import { addChainOptions } from './chain-options.js';
import { faultModelOption } from './fault-model-option.js';
import { addNetlistOptions, blackBoxOption, NETLIST_HELP, uncollapsedOption } from './netlist-input.js';
import { timeOption, untilStopped } from './time-limit.js';

interface Flags extends JobFlags, FormatFlags, LongWorkFlags, AtpgView {
  readonly out?: string;
  readonly seed: number;
  readonly effort: number;
  readonly time?: number;
  readonly conflicts: number;
  readonly sat: boolean;
  readonly min?: string;
}

const MAX_EFFORT = 1e6;

export function define(command: Command): void {
  addChainOptions(addNetlistOptions(command.argument('<netlist>', NETLIST_HELP)).addOption(blackBoxOption()), 'cubes')
    .option('--out <file>', 'write the patterns to this file')
    .option('--testbench <file>', "write a testbench that applies the patterns to the netlist's Verilog")
    .option('--stil <file>', 'write a test through chains for a tester, in STIL')
    .option('--cubes', 'write x for the bits that no fault needs')
    .addOption(faultModelOption())
    .addOption(uncollapsedOption())
    .option('--all', 'list every untestable fault')
    .option(
      '--effort <n>',
      'the work spent on shortening the test; coverage is the same at 0',
      wholeNumber(0, MAX_EFFORT),
      DEFAULT_EFFORT,
    )
    .addOption(timeOption())
    .option(
      '--conflicts <n>',
      'the work spent on one hard fault, in conflicts of the search',
      wholeNumber(0),
      DEFAULT_CONFLICTS,
    )
    .option('--no-sat', 'abort the faults that the search cannot decide, without trying the SAT solver Z3')
    .addOption(seedOption())
    .addOption(minimumOption())
    .action(run);
  addFormats(addLongWorkOptions(command), 'json', 'markdown');
  addExamples(
    command,
    'logic atpg examples/logic/adder.bench --out adder.test',
    'logic atpg examples/logic/counter.bench --scan --cubes --out counter.cubes',
  );
}

async function run(path: string, flags: Flags): Promise<void> {
  const paths = [flags.out, flags.testbench, flags.stil];
  if (paths.every((each) => each === undefined))
    throw new InputError('the patterns need a file; give --out, --testbench or --stil');
  const job = await loadJob(path, flags);
  const { netlist } = job;
  const test = await withOutputs(paths, [path], async ([write, writeTestbench, writeStil]) => {
    const { test, testbench = '', stil = '' } = await untilStopped(flags, (stop) => generate(job, flags, stop));
    for (const line of namedPatternLines(test.patterns, test.columns)) write?.(`${line}\n`);
    writeTestbench?.(testbench);
    writeStil?.(stil);
    return test;
  });
  await show(flags, {
    grades: [{ name: netlist.name, detected: test.detected, total: test.total }],
    json: () => atpgJson(netlist, test, flags),
    report: () => atpgReport(netlist, test, flags),
  });
  if (test.aborted.length > 0) warn(`${counted(test.aborted.length, 'fault')} neither detected nor proved redundant`);
}

async function generate(job: AtpgJob, flags: Flags, stop: AbortSignal): Promise<JobResult> {
  const progress = await startLateProgress(flags);
  const onProgress = (now: AtpgProgress) => progress.update(now.share, status(now));
  return withSatSolver((solver) =>
    withHelpers(flags, (pool) => job.run({ ...flags, solver: flags.sat ? solver : undefined, pool, stop, onProgress })),
  ).finally(progress.stop);
}

/** Runs work with threads beside this one. Nothing is loaded for them before their first task, which short work never gives. */
async function withHelpers<Result>(
  { threads = availableParallelism() }: Flags,
  work: (pool?: Pool) => Promise<Result>,
): Promise<Result> {
  if (threads === 1) return work();
  let loading: Promise<ThreadPool> | undefined;
  let pool: ThreadPool | undefined;
  const run: Pool['run'] = async (task, input) => {
    loading ??= import('../../node/pool.js').then(({ createPool }) => createPool(threads - 1));
    pool ??= await loading;
    return pool.run(task, input);
  };
  try {
    return await work({ threads: threads - 1, run });
  } finally {
    await (await loading)?.close();
  }
}

function status({ stage, share, patterns }: AtpgProgress): string {
  if (stage === 'shorten') return `shortening: ${counted(patterns, 'pattern')}`;
  const doing = { search: 'searching', solve: 'solving', generate: 'building patterns' }[stage];
  return `${doing}: ${10 * Math.floor(10 * share)}%`;
}
