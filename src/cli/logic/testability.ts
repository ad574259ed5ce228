import { type Command, Option } from 'commander';
import { DEFAULTS, type TestabilityOptions, testability } from '../../logic/testability/testability.js';
import { parseWeights, weightLines } from '../../logic/weights.js';
import { readSource } from '../../node/files.js';
import { withOutputs } from '../../node/outputs.js';
import { testabilityReport } from '../../report/logic/testability.js';
import { startLateProgress } from '../shared/late-progress.js';
import { percentDone } from '../shared/long-work.js';
import { addExamples, addFormats, probability, quietOption, seedOption, wholeNumber } from '../shared/options.js';
import { type FormatFlags, show, warn } from '../shared/output.js';
import {
  addNetlistOptions,
  loadCombinational,
  NETLIST_HELP,
  type NetlistFlags,
  uncollapsedOption,
} from './netlist-input.js';

interface Flags extends FormatFlags, NetlistFlags, Omit<TestabilityOptions, 'weights' | 'patterns'> {
  readonly samples?: number;
  readonly weights?: string;
  readonly out?: string;
  readonly all?: boolean;
  readonly quiet?: boolean;
}

export function define(command: Command): void {
  const { confidence, threshold } = DEFAULTS;
  addNetlistOptions(command.argument('<netlist>', NETLIST_HELP))
    .option(
      '--weights <file>',
      "a file that gives each input's probability of a 1, as lines of a name and a weight (default: 0.5)",
    )
    .addOption(new Option('--out <file>', 'write the best weights found').conflicts('optimise'))
    .option('--no-optimise', 'do not look for better weights')
    .option('--confidence <probability>', 'the wanted probability of detection', probability(1e-6), confidence)
    .option(
      '--threshold <probability>',
      'call a fault random-resistant if its detection probability is below this',
      probability(1e-30),
      threshold,
    )
    .option(
      '--samples <n>',
      'simulate at most this many patterns for each measurement (default: up to 1,048,576)',
      wholeNumber(1, 2 ** 32),
    )
    .addOption(uncollapsedOption())
    .option('--all', 'list every signal, fault and weight, as --json does')
    .addOption(quietOption())
    .addOption(seedOption())
    .action(run);
  addExamples(
    addFormats(command, 'json', 'markdown'),
    'logic testability examples/logic/resistant.bench',
    'logic testability examples/logic/counter.bench --scan --confidence 99.9% --all',
  );
}

async function run(path: string, flags: Flags): Promise<void> {
  const netlist = await loadCombinational(path, flags);
  const weights = flags.weights === undefined ? undefined : parseWeights(readSource(flags.weights), netlist);
  const result = await withOutputs([flags.out], [path, flags.weights], async ([write]) => {
    const progress = await startLateProgress(flags);
    const onProgress = percentDone(progress, 'measured');
    const found = await testability(netlist, { ...flags, patterns: flags.samples, weights, onProgress }).finally(() =>
      progress.stop(),
    );
    if (write) for (const line of weightLines(netlist, (found.optimised ?? found).weights)) write(`${line}\n`);
    return found;
  });
  if (weights?.some((weight, input) => weight !== result.weights[input]))
    warn('the weights were rounded to 256ths, from 1 to 255, as the simulator applies them');
  await show(flags, { json: () => result, report: () => testabilityReport(result, flags.all) });
}
