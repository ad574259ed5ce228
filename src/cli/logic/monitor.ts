import { basename } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { checkEmittable, MONITOR_NAME, monitorFiles } from '../../emit/logic/monitor-files.js';
import { type Block, blockFaultName, findBlockFault, parseVectors } from '../../logic/bist/monitor/block.js';
import { CONFIDENCES, designMonitor } from '../../logic/bist/monitor/design.js';
import type { Traffic } from '../../logic/bist/monitor/engine.js';
import type { Durations, Exposure } from '../../logic/bist/monitor/latency.js';
import { CHECKERS, MAX_INPUTS, type MonitorOptions, SCHEMES } from '../../logic/bist/monitor/monitor.js';
import { parseRom } from '../../logic/bist/monitor/rom.js';
import { USUAL_LIMIT } from '../../logic/bist/monitor/study.js';
import { columnNames } from '../../logic/netlist/netlist.js';
import { columnsIn } from '../../logic/pattern-columns.js';
import { displayPath, readSource } from '../../node/files.js';
import { detectedCount, type MonitorView, monitorJson, monitorReport } from '../../report/logic/monitor.js';
import { addVerilogOptions, type VerilogFlags, writeVerilog } from '../shared/emit-output.js';
import { startLateProgress } from '../shared/late-progress.js';
import { percentDone } from '../shared/long-work.js';
import {
  addExamples,
  addFormats,
  listOf,
  minimumOption,
  probability,
  quietOption,
  seedOption,
  wholeNumber,
} from '../shared/options.js';
import { EXIT, type FormatFlags, printError, show, warn } from '../shared/output.js';
import {
  addNetlistOptions,
  loadCombinational,
  NETLIST_FLAGS,
  NETLIST_HELP,
  type NetlistFlags,
  uncollapsedOption,
} from './netlist-input.js';

interface Flags extends Omit<MonitorOptions, 'tests'>, Exposure, NetlistFlags, VerilogFlags, FormatFlags {
  readonly inputs?: number;
  readonly outputs?: number;
  readonly rom?: string;
  readonly tests?: string;
  readonly confidence?: number[];
  readonly clock?: number;
  readonly transient?: Durations;
  readonly intermittent?: number;
  readonly prior?: number;
  readonly escape?: number;
  readonly traffic?: string;
  readonly repeat?: boolean;
  readonly seed: number;
  readonly runs?: number;
  readonly offlineAfter?: number;
  readonly limit?: number;
  readonly inject?: string;
  readonly uncollapsed?: boolean;
  readonly all?: boolean;
  readonly min?: string;
  readonly quiet?: boolean;
}

const MAX_SLICES = 1024;
const HERTZ = { '': 1, hz: 1, khz: 1e3, mhz: 1e6, ghz: 1e9 };
const SECONDS = { s: 1, ms: 1e-3, us: 1e-6, ns: 1e-9 };

/** A parser for a number in a range, with one of these units. */
function quantity(units: Readonly<Record<string, number>>, least: number, wanted: string): (text: string) => number {
  return (text) => {
    const [, number, unit] = /^(\d*\.?\d+(?:e[+-]?\d+)?) *([a-z]*)$/.exec(text.toLowerCase()) ?? [];
    const value = Number(number) * units[unit];
    if ((value >= 1e-15 || value === least) && value <= 1e20) return value;
    throw new InvalidArgumentError(`It must be ${wanted}.`);
  };
}

function durations(text: string): Durations {
  const seconds = quantity(
    SECONDS,
    1,
    'a time such as 20ms, or exponential:5ms',
  )(text.replace(/^(uniform|exponential):/, ''));
  return { shape: text.startsWith('exponential:') ? 'exponential' : 'uniform', seconds };
}

export function define(command: Command): void {
  const choice = (flags: string, description: string, names: readonly string[]) =>
    new Option(flags, description).choices(names);
  const vectors = quantity({ '': 1 }, 0, 'a number of vectors, such as 3 or 2.5');
  addNetlistOptions(command.argument('[netlist]', NETLIST_HELP))
    .option('--rom <file>', 'monitor a ROM with the hexadecimal words of this file; needs --outputs')
    .option('--inputs <n>', "without a netlist, the block's number of inputs", wholeNumber(1, MAX_INPUTS))
    .option(
      '--outputs <n>',
      "without a netlist, the block's number of outputs, or the bits of a ROM's word",
      wholeNumber(1, LIMITS.wordBits),
    )
    .addOption(
      choice(
        '--scheme <name>',
        'what the monitor waits for: one vector, a window of vectors, or stored tests (default: window, or stored with --tests)',
        SCHEMES,
      ),
    )
    .option('--window <vectors>', 'the size of a window, a power of two (default: 64)', wholeNumber(1))
    .option('--tests <file>', 'the file of stored tests, one on each line')
    .option(
      '--count <n>',
      'the number of stored tests, in place of --tests; with --scheme single, the number of vectors to wait for',
      wholeNumber(1),
    )
    .option('--slices <n>', 'share the monitor among this many identical blocks, in turn', wholeNumber(1, MAX_SLICES))
    .addOption(
      choice('--generator <kind>', 'the order in which the vectors or windows are awaited (default: counter)', [
        'counter',
        'lfsr',
      ]),
    )
    .addOption(
      choice('--checker <kind>', 'the response compactor (default: the first in which no fault aliases)', CHECKERS),
    )
    .option(
      '--width <bits>',
      'the width of the compactor (default: enough for the block)',
      wholeNumber(1, 2 * LIMITS.wordBits),
    )
    .option(
      '--combined-register',
      'with --scheme single, build the generator and the compactor into pipeline registers',
    )
    .option(
      '--timeout <cycles>',
      'after this many cycles without an awaited vector, stall the system and apply one',
      wholeNumber(1),
    )
    .option(
      '--maintenance <cycles>',
      'make an off-line test due this many cycles after the last completed round',
      wholeNumber(1),
    )
    .option(
      '--confidence <list>',
      `the confidence levels for which latencies are given (default: ${CONFIDENCES})`,
      listOf(probability(1e-9)),
    )
    .option(
      '--clock <rate>',
      'the clock rate, such as 100MHz, to give latencies in seconds too',
      quantity(HERTZ, 1, 'a rate such as 100MHz or 1e8'),
    )
    .option('--detecting <n>', 'give the latencies of a fault that this many stored tests detect', vectors)
    .option('--exposing <n>', 'give the latencies of a fault that this many of all input vectors expose', vectors)
    .option(
      '--transient <time>',
      'give the coverage of transient faults that last up to this long, such as 20ms, or on average, as in exponential:5ms',
      durations,
    )
    .option(
      '--intermittent <probability>',
      'give the passes needed for an intermittent fault that is active with this probability',
      probability(1e-12),
    )
    .option('--prior <odds>', 'with --intermittent, the prior odds that the fault is present', probability(1e-30))
    .option(
      '--escape <probability>',
      'with --intermittent, the tolerated probability that the fault escapes',
      probability(1e-30),
    )
    .addOption(
      new Option(
        '--traffic <file>',
        'simulate the input vectors recorded in this file (default: random vectors)',
      ).conflicts(['seed', 'runs']),
    )
    .option('--repeat', 'repeat the vectors of --traffic until the round is complete')
    .addOption(seedOption())
    .option('--runs <n>', 'simulate this many rounds, and give the mean completion time', wholeNumber(1, 1e6))
    .option('--offline-after <cycles>', 'finish the round in test mode after this many cycles', wholeNumber(0))
    .option(
      '--limit <cycles>',
      `simulate at most this many cycles (default: ${USUAL_LIMIT.toExponential()})`.replace('+', ''),
      wholeNumber(0),
    )
    .option('--inject <fault>', 'inject this stuck-at fault, such as "c2 /0"')
    .addOption(uncollapsedOption())
    .option('--all', 'list every fault that escapes')
    .addOption(minimumOption())
    .addOption(quietOption())
    .action(run);
  addExamples(
    addFormats(addVerilogOptions(command, MONITOR_NAME), 'json', 'markdown'),
    'logic monitor --inputs 16 --outputs 16 --window 256 --clock 100MHz',
    'logic monitor examples/logic/adder.bench --window 16 --width 14 --verilog monitor',
    'logic monitor examples/logic/adder.bench --tests examples/logic/monitor.tests --slices 4',
    'logic monitor examples/logic/adder.bench --scheme single --timeout 8 --maintenance 5000',
    'logic monitor --rom examples/logic/monitor.hex --outputs 7 --scheme single --inject "0x8[0] /0" # exits 1',
  );
}

function checkFlags(path: string | undefined, flags: Flags): void {
  const refuse = (names: readonly (keyof Flags)[], why: string) => {
    const given = names.find((name) => flags[name] !== undefined);
    if (given) throw new InputError(`--${given} ${why}`);
  };
  if (path === undefined) refuse(NETLIST_FLAGS, 'needs a netlist');
  else refuse(['rom', 'inputs', 'outputs'], 'does not fit a netlist, which has its own inputs and outputs');
  if (flags.rom !== undefined) refuse(['inputs'], 'does not fit --rom, whose words tell it');
  else if (path === undefined)
    refuse(
      ['inject', 'min', 'all', ...(flags.combinedRegister ? [] : (['verilog'] as const))],
      'needs a netlist or --rom',
    );
  if (flags.traffic === undefined) refuse(['repeat'], 'needs --traffic');
  const trio = ['intermittent', 'prior', 'escape'] as const;
  if (trio.some((name) => flags[name] === undefined)) refuse(trio, 'needs all of --intermittent, --prior and --escape');
}

async function loadBlock(path: string | undefined, flags: Flags): Promise<Block | undefined> {
  if (path !== undefined) return loadCombinational(path, flags);
  if (flags.rom === undefined) return undefined;
  if (flags.outputs === undefined) throw new InputError('--rom needs --outputs, the bits of a word');
  return parseRom(readSource(flags.rom), flags.outputs, basename(displayPath(flags.rom)));
}

async function run(path: string | undefined, flags: Flags, command: Command): Promise<void> {
  checkFlags(path, flags);
  const block = await loadBlock(path, flags);
  const { inputs, outputs } = block ?? flags;
  if (inputs === undefined || outputs === undefined)
    throw new InputError('the block is missing; give a netlist, --rom FILE --outputs M, or --inputs N --outputs M');
  const { clock: hertz, confidence: confidences, seed, offlineAfter, prior = 0, escape: tolerated = 0 } = flags;
  const vectorsIn = (file: string, noun: 'test' | 'vector') => {
    const source = readSource(file);
    return parseVectors(
      source,
      inputs,
      noun,
      block && 'names' in block ? columnsIn(source, columnNames(block)) : undefined,
    );
  };
  const tests = flags.tests === undefined ? undefined : vectorsIn(flags.tests, 'test');
  const fault = block && flags.inject !== undefined ? findBlockFault(block, flags.inject) : undefined;
  const traffic: Traffic =
    flags.traffic === undefined ? { seed } : { vectors: vectorsIn(flags.traffic, 'vector'), repeats: flags.repeat };
  const simulates =
    block ||
    ['traffic', 'seed', 'runs', 'offlineAfter', 'limit'].some((name) => command.getOptionValueSource(name) === 'cli');
  const progress = await startLateProgress(flags);
  const { monitor, study } = await designMonitor(block ?? { inputs, outputs }, {
    ...flags,
    tests,
    fault,
    hertz,
    confidences,
    traffic: simulates ? traffic : undefined,
    intermittent:
      flags.intermittent === undefined ? undefined : { active: flags.intermittent, prior, escape: tolerated },
    onProgress: percentDone(progress, 'simulated'),
    needsGrades: flags.min !== undefined,
    onShape: (shape) => block && flags.verilog !== undefined && checkEmittable(shape, block, flags.name),
  }).finally(progress.stop);
  const { grades, round } = study;
  study.warnings.forEach(warn);
  const design =
    flags.verilog !== undefined
      ? await monitorFiles(monitor, block, { name: flags.name, traffic, offlineAfter, fault })
      : [];
  const origin = flags.traffic === undefined ? `random traffic, seed ${seed}` : displayPath(flags.traffic);
  const view: MonitorView = {
    monitor,
    block,
    hertz,
    uncollapsed: flags.uncollapsed,
    all: flags.all,
    source: offlineAfter === undefined ? origin : `${origin}, then test mode after cycle ${offlineAfter}`,
    injected: block && fault !== undefined ? blockFaultName(block, fault) : undefined,
    files: await writeVerilog(flags, () => design),
  };
  await show(flags, {
    grades: block && grades && [{ name: block.name, detected: detectedCount(grades), total: grades.faults.length }],
    json: () => monitorJson(study, view),
    report: () => monitorReport(study, view),
  });
  const wantsVerdict = block && (round || fault !== undefined);
  if (wantsVerdict && round?.passed === undefined)
    printError(`${block.name}: no verdict, since the round was ${round ? 'not completed' : 'not simulated'}`);
  if (wantsVerdict && !round?.passed) process.exitCode = EXIT.missed;
}
