import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { type Command, Option } from 'commander';
import { InputError } from '../../base/errors.js';
import type { Shard } from '../../base/shard.js';
import { columnNames, type Netlist, unknownNodes } from '../../logic/netlist/netlist.js';
import { namedPatternLines } from '../../logic/pattern-columns.js';
import { patternLines } from '../../logic/patterns.js';
import { storedPatterns } from '../../logic/simulate/block-simulator.js';
import { type Findings, joinFindings } from '../../logic/simulate/findings.js';
import type { StartState } from '../../logic/simulate/reference.js';
import { SHARED_BLOCKS } from '../../logic/simulate/shared-blocks.js';
import { findingsOf } from '../../logic/simulate/simulate.js';
import { hasUnknowns, type Stimulus } from '../../logic/stimulus.js';
import { exists } from '../../node/files.js';
import { withOutputs } from '../../node/outputs.js';
import type { ThreadPool } from '../../node/pool.js';
import { idealViewNotes } from '../../report/logic/fault-lines.js';
import {
  circuitSummary,
  faultSimulationJson,
  faultSimulationReport,
  type SimulationSetting,
} from '../../report/logic/fault-simulation.js';
import { csvLine } from '../../report/render/table.js';
import { formatPolynomial, type Polynomial } from '../../sequences/polynomial.js';
import { addHtmlOption } from '../shared/html-option.js';
import { startLateProgress } from '../shared/late-progress.js';
import { addLongWorkOptions, type LongWorkFlags, percentDone } from '../shared/long-work.js';
import { addExamples, addFormats, minimumOption } from '../shared/options.js';
import { type FormatFlags, show } from '../shared/output.js';
import type { ShardFlags } from '../shared/shard-job.js';
import { addShardOptions, sharesOf } from '../shared/shard-options.js';
import { addChainOptions, type ChainFlags, usesChains } from './chain-options.js';
import { faultModelOption } from './fault-model-option.js';
import {
  addNetlistOptions,
  blackBoxOption,
  loadDesign,
  NETLIST_HELP,
  type NetlistFlags,
  uncollapsedOption,
} from './netlist-input.js';
import { registerOf } from './register-option.js';
import { addStimulusOptions, checkStimulusFlags, loadStimulus, type StimulusFlags } from './stimulus-options.js';

interface Flags extends NetlistFlags, ChainFlags, StimulusFlags, LongWorkFlags, ShardFlags, FormatFlags {
  readonly start?: StartState;
  readonly uncollapsed?: boolean;
  readonly signature?: Polynomial;
  readonly all?: boolean;
  readonly out?: string;
  readonly min?: string;
}

/** The least work that is worth a thread, in nodes times patterns. A state or a signature makes each cost far more. */
const THREAD_WORK = 5e10;
const CARRIED_COST = 1000;
const BYTES_PER_GATE = 25;

export function define(command: Command): void {
  addNetlistOptions(command.argument('<netlist>', NETLIST_HELP)).addOption(blackBoxOption());
  addStimulusOptions(addChainOptions(command, 'start', 'signature', 'shard', 'slurm'))
    .addOption(
      new Option('--start <state>', 'the initial state of the flip-flops (default: unknown)')
        .choices(['unknown', 'zero'])
        .conflicts('scan'),
    )
    .addOption(faultModelOption())
    .addOption(uncollapsedOption())
    .option(
      '--signature <register>',
      'find the faults that alias in a MISR, given by its width or its polynomial',
      registerOf,
    )
    .option('--all', 'list every undetected and aliased fault')
    .option('--out <file>', 'write the patterns that were applied')
    .addOption(minimumOption())
    .action(run);
  addExamples(
    addHtmlOption(addFormats(addShardOptions(addLongWorkOptions(command)), 'json', 'csv', 'markdown')),
    'logic sim examples/logic/adder.bench --random 100',
    'logic sim examples/logic/adder.bench --generator external-lfsr --count 30 --signature 4',
    'logic sim examples/logic/counter.bench --random 1000 --start zero',
  );
}

/** The threads that work beside this one. */
async function helpersFor(work: number, { threads = availableParallelism() }: Flags): Promise<ThreadPool | undefined> {
  if (threads === 1 || work < THREAD_WORK) return undefined;
  const pool = (await import('../../node/pool.js')).createPool(threads - 1);
  for (let thread = 1; thread < threads; thread++) pool.run(SHARED_BLOCKS.name, undefined).catch(() => {});
  return pool;
}

function workOf(netlist: Netlist, stimulus: Stimulus, { signature }: Flags): number {
  const hasX = hasUnknowns(stimulus) || unknownNodes(netlist).length > 0;
  return netlist.kinds.length * stimulus.count * (netlist.flipFlops > 0 || signature || hasX ? CARRIED_COST : 1);
}

/** The columns are named where the netlist's own file does not show their order. */
function patternFile(stimulus: Stimulus, named: Netlist | undefined): Iterable<string> {
  const patterns = storedPatterns(stimulus);
  return named ? namedPatternLines(patterns, columnNames(named)) : patternLines(patterns);
}

interface Share {
  readonly setting: SimulationSetting;
  readonly findings: Findings;
}

async function run(path: string, flags: Flags, command: Command): Promise<void> {
  const { start, uncollapsed, signature: polynomial, random = 0, slurm } = flags;
  checkStimulusFlags(flags);
  if (usesChains(flags)) return present([await (await import('./sim-chains.js')).simulateChains(path, flags)], flags);
  // Where the size of the file already tells, the threads start while it is read.
  const bytes = path !== '-' && exists(path) && !slurm ? statSync(path).size : 0;
  let pool = await helpersFor((random * bytes) / BYTES_PER_GATE, flags);
  try {
    const { netlist, isReordered } = await loadDesign(path, flags);
    if (start && netlist.flipFlops === 0)
      throw new InputError(`--start is for flip-flops, and ${netlist.name} has none`);
    const [stimulus, source] = await loadStimulus(netlist, flags, isReordered);
    const setting: SimulationSetting = {
      circuit: circuitSummary(netlist),
      source,
      collapsed: !uncollapsed,
      scan: Boolean(flags.scan),
      start: netlist.flipFlops > 0 ? (start ?? 'unknown') : undefined,
      seed: flags.patterns === undefined ? flags.seed : undefined,
      polynomial: polynomial === undefined ? undefined : formatPolynomial(polynomial),
      faultModel: netlist.transitions && 'transition',
      notes: netlist.idealised && idealViewNotes(netlist),
    };
    const work = async (shard: Shard): Promise<Share> => {
      pool ??= await helpersFor(workOf(netlist, stimulus, flags), flags);
      const progress = await startLateProgress(flags);
      const onProgress = percentDone(progress, 'simulated');
      const options = { start, uncollapsed, polynomial, pool, onProgress };
      return { setting, findings: await findingsOf(netlist, stimulus, options, shard).finally(progress.stop) };
    };
    const inputs = [path, ...(flags.with ?? []), flags.patterns, flags.weights];
    const shares = await withOutputs([flags.out], inputs, ([write]) => {
      if (write) for (const line of patternFile(stimulus, isReordered ? netlist : undefined)) write(`${line}\n`);
      return sharesOf({ kind: 'logic sim', inputs: () => [{ ...netlist, warnings: [] }, stimulus], work }, command);
    });
    if (shares) await present(shares, flags);
  } finally {
    await pool?.close();
  }
}

export async function present(
  shares: readonly Share[],
  flags: Pick<Flags, keyof FormatFlags | 'all' | 'min'>,
): Promise<void> {
  const [{ setting }] = shares;
  const result = joinFindings(shares.map(({ findings }) => findings));
  await show(flags, {
    grades: [
      {
        name: setting.circuit.name,
        detected: result.detected - (result.signature?.aliased.length ?? 0),
        total: result.total,
      },
    ],
    seed: setting.seed,
    json: () => faultSimulationJson(result, setting),
    report: () => faultSimulationReport(result, setting, flags.all),
    page: async () => (await import('../../report/figures/fault-simulation.js')).faultSimulationPage(result, setting),
    csv: () =>
      [
        ['patterns', 'detected', 'total'],
        ...result.curve.map(({ patterns, detected }) => [patterns, detected, result.total]),
      ].map(csvLine),
  });
}
