import type { Command } from 'commander';
import { InputError } from '../../base/errors.js';
import type { Radix } from '../../base/table/numbers.js';
import { withCommas } from '../../base/text.js';
import { checkReads } from '../../memory/plan/array-test.js';
import { runsOf } from '../../memory/plan/runs.js';
import type { Failure } from '../../memory/simulate/device.js';
import { failLogWriter } from '../../memory/simulate/fail-log-writer.js';
import { simulate } from '../../memory/simulate/ram.js';
import { withOutputs } from '../../node/outputs.js';
import { FailingCells, failMapSvg } from '../../report/memory/fail-map.js';
import { simulationJson, simulationReport, simulationTitle } from '../../report/memory/simulation.js';
import { defineForDevice } from '../devices/choice.js';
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
import { startLateProgress } from '../shared/late-progress.js';
import { addLongWorkOptions, type LongWorkFlags, ONE_THREAD_HELP } from '../shared/long-work.js';
import { addExamples, addFormats } from '../shared/options.js';
import { EXIT, type FormatFlags, show, warn } from '../shared/output.js';
import { loadFaultFile, radixOption } from '../shared/table-options.js';

interface Flags extends MemoryFlags, RunFlags, FormatFlags, LongWorkFlags {
  readonly inject?: string;
  readonly log?: string;
  readonly map?: string;
  readonly radix?: Radix;
  readonly force?: boolean;
}

/** A table that is longer helps nobody, and costs more than the run. */
const MAX_TABLE_ROWS = 10_000;

export function define(command: Command, words: readonly string[]): Promise<void> {
  return defineForDevice(command, 'simulate', words, defineForRam);
}

function defineForRam(command: Command): void {
  addMemoryOptions(command.argument('<test>', ARRAY_TEST_HELP))
    .option('--inject <file>', 'inject the faults of this fault file (- for standard input)', onlyOnce)
    .addOption(radixOption())
    .option('--log <file>', 'write every failing read as CSV')
    .option('--map <file>', 'draw the failing cells in physical layout, as SVG');
  addLongWorkOptions(addRunOptions(command), ONE_THREAD_HELP)
    .option('--force', 'run even if it would take over a minute')
    .action(run);
  addHtmlOption(addFormats(command, 'json', 'markdown'));
  addExamples(
    command,
    'simulate "March C-" --memory 1Kx8',
    'simulate "March C-" --memory 64x8 --inject examples/faults.tsv --log fails.csv --map fails.svg # exits 1',
  );
}

function onlyOnce(path: string, earlier?: string): string {
  if (earlier !== undefined) throw new InputError('--inject takes one file; put all the faults in it');
  return path;
}

async function run(argument: string, flags: Flags): Promise<void> {
  const test = loadArrayTest(argument, flags);
  const memory = await loadMemory(flags);
  checkReads(test, memory);
  const faults = loadFaultFile(flags, memory);
  const options = runOptionsOf(flags);
  const hasRuns = runsOf(memory, options).length > 1;

  const cells = new FailingCells(memory);
  const inputs = [argument, flags.memory, flags.inject];
  const result = await withOutputs([flags.log, flags.map], inputs, async ([log, map]) => {
    const progress = await startLateProgress(flags);
    const logFailure = log && failLogWriter(log, { rdata: memory.bits }, hasRuns ? ['run'] : []);
    const drawsCells = map || flags.html;
    const onFailure = (failure: Failure) => {
      logFailure?.(failure);
      if (drawsCells) cells.add(failure);
    };
    try {
      const simulation = simulate(test, memory.spec, {
        ...options,
        inject: faults.map(({ injected }) => injected),
        force: flags.force,
        onProgress: (share) => progress.update(share, `simulating: ${5 * Math.floor(20 * share)}%`),
        maxFailures: flags.json ? undefined : MAX_TABLE_ROWS,
        onFailure: log || drawsCells ? onFailure : undefined,
      });
      map?.(failMapSvg(memory, cells, simulationTitle(simulation, memory)));
      return simulation;
    } finally {
      progress.stop();
    }
  });

  await show(flags, {
    json: () => simulationJson(result, memory, faults),
    report: () => simulationReport(result, memory, faults),
    page: async () =>
      (await import('../../report/figures/simulation.js')).simulationPage(result, memory, faults, cells),
  });
  if (flags.json && result.failed > result.failures.length) {
    const [kept, all] = [result.failures.length, result.failed].map(withCommas);
    warn(`"failures" holds the first ${kept} of ${all}; --log writes them all`);
  }
  if (!result.passed) process.exitCode = EXIT.missed;
}
