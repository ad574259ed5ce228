import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import { type Command, Option } from 'commander';
import { InputError } from '../../base/errors.js';
import { DATAPATH_NAME, datapathFiles } from '../../emit/logic/datapath-files.js';
import {
  designOnlineTest,
  gradeOnlineTest,
  MAX_VECTORS,
  type OnlineGrade,
  type OnlineTest,
  USUAL_VECTORS,
} from '../../logic/bist/online/online-test.js';
import { parseSchedule } from '../../logic/bist/online/parse.js';
import { CHECK_RATES, type CheckRate, type Constraint } from '../../logic/bist/online/plan.js';
import { displayPath, readSource } from '../../node/files.js';
import { onlineJson, onlineReport } from '../../report/logic/online.js';
import { addVerilogOptions, type VerilogFlags, writeVerilog } from '../shared/emit-output.js';
import { startLateProgress } from '../shared/late-progress.js';
import { addLongWorkOptions, type LongWorkFlags, percentDone } from '../shared/long-work.js';
import { addExamples, addFormats, minimumOption, seedOption, wholeNumber } from '../shared/options.js';
import { type FormatFlags, show, warn } from '../shared/output.js';
import { uncollapsedOption } from './netlist-input.js';

interface Flags extends VerilogFlags, LongWorkFlags, FormatFlags {
  readonly constraint: Constraint;
  readonly checks: CheckRate;
  readonly shareRegisters?: boolean;
  readonly random: number;
  readonly seed: number;
  readonly uncollapsed?: boolean;
  readonly inject?: string;
  readonly min?: string;
}

/** The least work that is worth a thread, in gates times clocks. */
const THREAD_WORK = 2.5e7;
const GATE_FLAGS = ['--share-registers', '--random', '--seed', '--uncollapsed', '--inject', '--min', '--verilog'];

export function define(command: Command): void {
  command
    .argument('<schedule>', 'a JSON file (- for standard input)')
    .addOption(
      new Option(
        '--constraint <kind>',
        'what must not grow where idle cycles are too few: area adds a cycle, and delay adds units',
      )
        .choices(['area', 'delay'])
        .makeOptionMandatory(),
    )
    .addOption(
      new Option('--checks <rate>', 'check each unit once in a pass, or in all idle cycles')
        .choices(CHECK_RATES)
        .default('once'),
    )
    .option('--share-registers', 'let the results of a given schedule share registers')
    .option(
      '--random <n>',
      'apply this many random vectors, one in each pass',
      wholeNumber(1, MAX_VECTORS),
      USUAL_VECTORS,
    )
    .addOption(seedOption())
    .addOption(uncollapsedOption())
    .option(
      '--inject <fault>',
      'inject this stuck-at fault, such as "result_M1[3] /1", in the simulation and the testbench',
    )
    .addOption(minimumOption())
    .action(run);
  addExamples(
    addFormats(addLongWorkOptions(addVerilogOptions(command, DATAPATH_NAME)), 'json', 'markdown'),
    'logic online examples/logic/units.json --constraint delay',
    'logic online examples/logic/fir.json --constraint area --verilog rtl',
    'logic online examples/logic/benchmarks/paulin.json --constraint delay --checks all',
    'logic online examples/logic/differential.json --constraint delay --inject "result_M1[3] /1"',
  );
}

async function run(path: string, flags: Flags, command: Command): Promise<void> {
  const schedule = parseSchedule(readSource(path));
  const misfit = GATE_FLAGS.find((flag) => command.getOptionValueSource(new Option(flag).attributeName()) === 'cli');
  if (misfit && !schedule.dataflow)
    throw new InputError(`${misfit} needs gates, and ${displayPath(path)} has no "operations" to build them from`);
  const name = basename(displayPath(path)).replace(/\.json$/i, '');
  const test = designOnlineTest(schedule, { ...flags, name, vectors: flags.random });
  test.warnings.forEach(warn);
  const files = await writeVerilog(flags, () => datapathFiles(test, flags.name));
  const work = (test.hardware?.gates.netlist.gates ?? 0) * flags.random * test.plan.cycles;
  const measured = test.hardware && { ...(await grade(test, work, flags)), files };
  const result = { ...test, measured };
  await show(flags, {
    grades: measured && [{ name: `${name}, on-line`, detected: measured.grade.onLine, total: measured.grade.total }],
    json: () => onlineJson(result),
    report: () => onlineReport(result),
  });
}

async function grade(test: OnlineTest, work: number, flags: Flags): Promise<OnlineGrade> {
  const progress = await startLateProgress(flags);
  const onProgress = percentDone(progress, 'simulated');
  const { threads = availableParallelism(), uncollapsed } = flags;
  // The pool works beside this thread.
  const isShared = threads > 1 && work >= THREAD_WORK;
  const pool = isShared ? (await import('../../node/pool.js')).createPool(threads - 1) : undefined;
  try {
    return await gradeOnlineTest(test, { uncollapsed, pool, onProgress });
  } finally {
    progress.stop();
    await pool?.close();
  }
}
