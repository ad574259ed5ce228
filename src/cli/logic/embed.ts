import type { Command } from 'commander';
import { InputError } from '../../base/errors.js';
import { COUNTER_NAME, windowCounterFiles } from '../../emit/logic/window-counter.js';
import { embedCubes } from '../../logic/bist/embed/embed.js';
import { designWindowTest, windowTestPatterns } from '../../logic/bist/embed/window-test.js';
import type { Netlist } from '../../logic/netlist/netlist.js';
import { type Patterns, patternLines } from '../../logic/patterns.js';
import { withOutputs } from '../../node/outputs.js';
import { withSatSolver } from '../../node/sat.js';
import { type EmbedResult, embedJson, embedReport } from '../../report/logic/embed.js';
import { addVerilogOptions, type VerilogFlags, writeVerilog } from '../shared/emit-output.js';
import { startLateProgress } from '../shared/late-progress.js';
import { addExamples, addFormats, minimumOption, quietOption, seedOption } from '../shared/options.js';
import { type FormatFlags, show, warn } from '../shared/output.js';
import {
  addNetlistOptions,
  loadCombinational,
  NETLIST_FLAGS,
  NETLIST_HELP,
  type NetlistFlags,
  uncollapsedOption,
} from './netlist-input.js';
import { loadPatterns } from './stimulus-options.js';
import { randomPhaseOption } from './window-options.js';

interface Flags extends NetlistFlags, VerilogFlags, FormatFlags {
  readonly netlist?: string;
  readonly random?: number | 'auto';
  readonly out?: string;
  readonly uncollapsed?: boolean;
  readonly seed: number;
  readonly min?: string;
  readonly quiet?: boolean;
}

export function define(command: Command): void {
  command
    .argument('[cubes]', 'a file of 0, 1 and x, one cube on each line (- for standard input)')
    .option(
      '--netlist <file>',
      `the circuit to grade the window on, and to generate cubes for if none are given: ${NETLIST_HELP}`,
    );
  addNetlistOptions(command)
    .addOption(randomPhaseOption())
    .option('--out <file>', 'write all the vectors, in order')
    .addOption(uncollapsedOption())
    .addOption(seedOption())
    .addOption(minimumOption())
    .addOption(quietOption())
    .action(run);
  addExamples(
    addFormats(addVerilogOptions(command, COUNTER_NAME), 'json', 'markdown'),
    'logic embed examples/logic/five-inputs.cubes',
    'logic embed --netlist examples/logic/adder.bench --verilog counter',
    'logic embed --netlist examples/logic/adder.bench --random 8 --out adder.test',
  );
}

function checkFlags(path: string | undefined, flags: Flags, command: Command): void {
  if ((path ?? flags.netlist) === undefined)
    throw new InputError(
      'the cubes are missing; give a file, - for standard input, or --netlist FILE to generate them',
    );
  if (path === '-' && flags.netlist === '-')
    throw new InputError('the cubes and the netlist cannot both come from standard input');
  const stray = ([...NETLIST_FLAGS, 'random', 'min'] as const).find((name) => flags[name] !== undefined);
  if (stray && flags.netlist === undefined) throw new InputError(`--${stray} needs --netlist`);
  if (path !== undefined && command.getOptionValueSource('seed') === 'cli')
    throw new InputError('--seed is for generated cubes, and these come from a file');
}

async function embed(cubes: Patterns | undefined, netlist: Netlist | undefined, flags: Flags): Promise<EmbedResult> {
  const progress = await startLateProgress(flags);
  const collapsed = !flags.uncollapsed;
  try {
    if (netlist) {
      const options = { ...flags, cubes, onProgress: progress.update };
      const test = await withSatSolver((solver) => designWindowTest(netlist, { ...options, solver }));
      return { ...test, circuit: netlist.name, collapsed };
    }
    const onProgress = (share: number) => progress.update(share, 'finding the window');
    const embedding = await embedCubes(cubes as Patterns, { onProgress });
    return { width: embedding.width, embedding, collapsed };
  } finally {
    progress.stop();
  }
}

async function run(path: string | undefined, flags: Flags, command: Command): Promise<void> {
  checkFlags(path, flags, command);
  const netlist = flags.netlist === undefined ? undefined : await loadCombinational(flags.netlist, flags);
  const cubes = path === undefined ? undefined : loadPatterns(path, netlist, 'cube');
  const result = await withOutputs([flags.out], [path, flags.netlist, ...(flags.with ?? [])], async ([write]) => {
    const found = await embed(cubes, netlist, flags);
    const { width, random = 0, embedding, warnings = [] } = found;
    warnings.forEach(warn);
    if (write) for (const line of patternLines(windowTestPatterns({ width, random, embedding }))) write(`${line}\n`);
    if (flags.verilog !== undefined && random > 0)
      warn(
        `--verilog writes ${embedding ? 'the counter alone' : 'nothing without a window'}; "logic wrap --source window" builds the LFSR too`,
      );
    return {
      ...found,
      files: embedding && (await writeVerilog(flags, () => windowCounterFiles(embedding, flags.name))),
    };
  });
  const { coverage } = result;
  await show(flags, {
    grades: netlist && coverage && [{ name: netlist.name, detected: coverage.detected, total: coverage.total }],
    json: () => embedJson(result),
    report: () => embedReport(result),
  });
}
