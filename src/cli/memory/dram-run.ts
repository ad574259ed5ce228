import { type Command, InvalidArgumentError } from 'commander';
import { InputError } from '../../base/errors.js';
import type { Radix } from '../../base/table/numbers.js';
import { counted, withCommas } from '../../base/text.js';
import type { FaultEntry } from '../../memory/array/fault-file.js';
import type { Memory } from '../../memory/array/geometry.js';
import { parseConfiguration } from '../../memory/dram/config.js';
import { unsupported } from '../../memory/dram/contents.js';
import { Dram, organisationOf } from '../../memory/dram/dram.js';
import { replay, type SoftError } from '../../memory/dram/replay.js';
import type { Checker } from '../../memory/dram/self-test.js';
import { type DramEvent, MAX_CYCLES, MAX_DELAY_CYCLES } from '../../memory/dram/types.js';
import { builtInWorkload } from '../../memory/dram/workload.js';
import { displayPath, readSource } from '../../node/files.js';
import { journal } from '../../node/journal.js';
import { withOutputs } from '../../node/outputs.js';
import { readTrace } from '../../node/trace.js';
import {
  COMMAND_LOG_HEADER,
  commandLogLine,
  dramJson,
  dramReport,
  EVENT_LOG_HEADER,
  eventLogLine,
  READ_LOG_HEADER,
  readLogLine,
} from '../../report/memory/dram.js';
import { addHtmlOption } from '../shared/html-option.js';
import { startLateProgress } from '../shared/late-progress.js';
import { addLongWorkOptions, type LongWorkFlags, ONE_THREAD_HELP } from '../shared/long-work.js';
import { addExamples, seedOption, TEST_HELP, wholeNumber } from '../shared/options.js';
import { EXIT, type FormatFlags, show, warn } from '../shared/output.js';
import { radixOption } from '../shared/table-options.js';

interface Flags extends FormatFlags, LongWorkFlags {
  readonly device?: string;
  readonly system?: string;
  readonly trace?: string;
  readonly megabytes?: number;
  readonly cycles?: number;
  readonly inject?: string;
  readonly radix?: Radix;
  readonly flip?: SoftError[];
  readonly refreshDelay?: number;
  readonly test?: string;
  readonly selfTest?: number[];
  readonly selfTestEvery?: number;
  readonly checker: Checker;
  readonly seed: number;
  readonly log?: string;
  readonly commands?: string;
  readonly reads?: string;
}

const KEPT_EVENTS = 1000;

export function defineDramRun(command: Command): void {
  addLongWorkOptions(command, ONE_THREAD_HELP);
  command
    .option('--device <file>', 'a DRAMSim2 device file (default: 256 KiB of 16-bit words)')
    .option('--system <file>', 'a DRAMSim2 system file (default: one channel with open pages)')
    .option(
      '--trace <file>',
      'a mase, k6 or misc trace, plain or gzip; - for standard input (default: a built-in workload)',
    )
    .option('--megabytes <n>', 'the capacity in MiB (default: one rank in each channel)', wholeNumber(1))
    .option(
      '--cycles <n>',
      'the number of cycles to run (default: up to the first refresh after the trace)',
      wholeNumber(1, MAX_CYCLES),
    )
    .option('--inject <file>', 'inject the faults of this fault file (- for standard input)')
    .addOption(radixOption())
    .option(
      '--flip <bit@cycle,...>',
      'inject soft errors, each a bit address and a cycle, such as 0x27@3000',
      parseFlips,
    )
    .option('--refresh-delay <cycles>', 'delay every refresh by this many cycles', wholeNumber(0, MAX_DELAY_CYCLES))
    .option('--test <test>', `the self-test: ${TEST_HELP} (default: March C-)`)
    .option('--self-test <cycle,...>', 'start the self-test at these cycles', parseCycles)
    .option('--self-test-every <cycles>', 'start the self-test every so many cycles', wholeNumber(1, MAX_CYCLES))
    .addOption(seedOption())
    .option('--log <file>', 'write every event as CSV')
    .option('--commands <file>', 'write every bus command as CSV')
    .option('--reads <file>', 'write the address and data of every read as CSV')
    .action(run);
  addExamples(
    addHtmlOption(command),
    'dram run',
    'dram run --device examples/dram/ddr3.ini --system examples/dram/system.ini --trace examples/dram/copy.trc',
    'dram run --inject examples/dram/faults.tsv # exits 1',
    'dram run --self-test-every 20000 --reads reads.csv',
  );
}

/** Given more than once, `--flip` adds up. */
function parseFlips(list: string, earlier: SoftError[] = []): SoftError[] {
  const flips = list.split(',').map((text) => {
    const match = /^(0x[\da-f]+|\d+)@(.+)$/i.exec(text.trim());
    if (!match) throw new InvalidArgumentError('It must be a bit address and a cycle, such as 0x27@3000.');
    return { bitAddress: Number(match[1]), cycle: wholeNumber(0, MAX_CYCLES)(match[2]) };
  });
  return [...earlier, ...flips];
}

function parseCycles(list: string, earlier: number[] = []): number[] {
  return [...earlier, ...list.split(',').map((text) => wholeNumber(0, MAX_CYCLES)(text.trim()))];
}

async function loadFaultFile({ inject, radix }: Flags, memory: Memory): Promise<FaultEntry[]> {
  if (inject === undefined) {
    if (radix) throw new InputError('--radix is for the fault file of --inject');
    return [];
  }
  const { parseFaultFile } = await import('../../memory/array/fault-file.js');
  const faults = parseFaultFile(readSource(inject), memory, radix);
  for (const { line, injected } of faults) {
    const problem = unsupported(injected);
    if (problem) throw new InputError(`${displayPath(inject)}:${line}: ${problem}`);
  }
  return faults;
}

async function run(flags: Flags): Promise<void> {
  const { trace, cycles, seed, checker, megabytes } = flags;
  const inputs = [flags.device, flags.system, trace, flags.inject, flags.test];
  if (inputs.filter((path) => path === '-').length > 1)
    throw new InputError('only one file can come from standard input');
  if (trace !== undefined) journal()?.onStream(trace);
  const sourceOf = (path: string | undefined) => (path === undefined ? undefined : readSource(path));
  const { device, system } = parseConfiguration(
    { device: sourceOf(flags.device), system: sourceOf(flags.system) },
    warn,
  );
  const organisation = organisationOf({ device, system, megabytes });
  if (megabytes !== undefined && megabytes !== organisation.megabytes) {
    const isTooFew = megabytes < organisation.megabytes && organisation.ranks === 1;
    const problem = isTooFew ? 'less than one rank in each channel' : 'no whole number of ranks';
    warn(`--megabytes ${megabytes} is ${problem}, so the DRAM has ${organisation.megabytes} MiB`);
  }
  const faults = await loadFaultFile(flags, organisation.memory);
  const test = flags.test === undefined ? undefined : (await import('../shared/inputs.js')).loadTest(flags.test);

  const finished = await withOutputs(
    [flags.log, flags.commands, flags.reads],
    inputs,
    async ([log, commands, reads]) => {
      const events: DramEvent[] = [];
      let eventCount = 0;
      log?.(`${EVENT_LOG_HEADER}\n`);
      commands?.(`${COMMAND_LOG_HEADER}\n`);
      reads?.(`${READ_LOG_HEADER}\n`);
      const dram = new Dram({
        device,
        system,
        megabytes,
        test,
        checker,
        seed,
        faults: faults.map(({ injected }) => injected),
        refreshDelayCycles: flags.refreshDelay,
        onCommand: commands && ((command) => commands(`${commandLogLine(command)}\n`)),
        selfTestPeriodCycles: flags.selfTestEvery,
        onComplete: reads && ((done) => done.kind === 'read' && reads(`${readLogLine(done)}\n`)),
        onEvent(event) {
          if (eventCount++ < KEPT_EVENTS) events.push(event);
          log?.(`${eventLogLine(event)}\n`);
        },
      });
      const batches =
        trace === undefined ? [builtInWorkload(organisation, seed)] : readTrace(trace, organisation.burstBits, warn);
      const progress = await startLateProgress(flags);
      try {
        const onProgress = (cycle: number) =>
          progress.update(cycles ? cycle / cycles : 0, `near cycle ${withCommas(Number(cycle.toPrecision(1)))}`);
        const onCutShort = () => {
          if (trace !== undefined) warn(`--cycles ended the run before the end of ${displayPath(trace)}`);
        };
        const result = await replay(dram, batches, {
          cycles,
          softErrors: flags.flip,
          selfTestCycles: flags.selfTest,
          onProgress,
          onCutShort,
        });
        return { dram, result, faults, events, eventCount };
      } finally {
        progress.stop();
      }
    },
  );

  const { result, eventCount } = finished;
  await show(flags, {
    json: () => dramJson(finished),
    report: () => dramReport(finished),
    page: async () => (await import('../../report/figures/dram.js')).dramPage(finished, checker),
  });
  if (result.wrapped > 0)
    warn(
      `${counted(result.wrapped, 'address', 'addresses')} lay past the end and wrapped round; --megabytes sets the size`,
    );
  if (flags.json && eventCount > KEPT_EVENTS)
    warn(`"events" holds the first ${withCommas(KEPT_EVENTS)} of ${withCommas(eventCount)}; --log writes them all`);
  if (!result.passed) process.exitCode = EXIT.missed;
}
