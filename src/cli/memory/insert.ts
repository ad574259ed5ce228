import type { Command } from 'commander';
import { InputError } from '../../base/errors.js';
import { insertionReport } from '../../insert/report.js';
import { parseMemoryLibrary } from '../../memory/array/description.js';
import { readSource } from '../../node/files.js';
import { type InsertBistOptions, insertBist } from '../../node/insert.js';
import { checkFolder } from '../../node/outputs.js';
import { loadArrayTest } from '../shared/array-options.js';
import { addBistOptions, type BistFlags, bistOptionsOf } from '../shared/bist-options.js';
import { addEmitOptions, type EmitFlags, writeEmitted } from '../shared/emit-output.js';
import { startLateProgress } from '../shared/late-progress.js';
import { addExamples, quietOption, repeated, TEST_HELP } from '../shared/options.js';
import { warn } from '../shared/output.js';
import {
  addVerilogReadingOptions,
  splitAtEquals,
  type VerilogReadingFlags,
  verilogReadingOf,
} from '../shared/verilog-options.js';

interface Flags
  extends EmitFlags,
    BistFlags,
    VerilogReadingFlags,
    Pick<InsertBistOptions, 'exclude' | 'clock' | 'testMode' | 'proof'> {
  readonly test: string;
  readonly library?: string[];
  readonly pin?: string[];
  readonly quiet?: boolean;
}

export function define(command: Command): void {
  addVerilogReadingOptions(command)
    .argument('<file...>', 'the Verilog or SystemVerilog files of the design')
    .requiredOption('--test <test>', TEST_HELP)
    .option('--library <file>', 'the JSON description of a macro that is not built in; may be repeated', repeated)
    .option('--exclude <path>', 'leave out a memory, or all those in an instance; may be repeated', repeated)
    .option('--clock <port>', "the input that clocks the BIST's pins, where the memories have several clocks")
    .option(
      '--pin <new=existing>',
      'share an existing pin with a new BIST pin, as in bist_start=ui_in[3]; may be repeated',
      repeated,
    )
    .option('--test-mode <port>', 'the input that switches the shared pins to the BIST while it is high')
    .option('--no-proof', 'do not prove that the design is unchanged while no test runs');
  addBistOptions(command).addOption(quietOption()).action(run);
  addExamples(
    addEmitOptions(command, 'markdown'),
    'insert examples/insert/recorder.v --test "March C-" --out rtl',
    'insert examples/insert/recorder.v --test "March SS" --access jtag --test-mask --out rtl',
  );
}

async function run(paths: string[], flags: Flags): Promise<void> {
  checkFolder(flags.out, '--out');
  const test = loadArrayTest(flags.test, flags);
  const sources = paths.map(readSource);
  const options = {
    ...bistOptionsOf(flags),
    library: flags.library?.flatMap((path) => parseMemoryLibrary(readSource(path))),
    ...verilogReadingOf(flags),
    pin: sharedPins(flags.pin ?? []),
  };
  const progress = await startLateProgress(flags);
  const result = await insertBist(sources, test, { ...options, onProgress: progress.update }).finally(progress.stop);
  for (const warning of result.warnings) warn(warning);
  const { files, ...facts } = result;
  await writeEmitted(
    files,
    flags,
    (pathOf) => ({ ...facts, sources: facts.sources.map(pathOf) }),
    insertionReport(result),
  );
}

function sharedPins(given: readonly string[]): Record<string, string> {
  const pins = new Map<string, string>();
  for (const text of given) {
    const [name, port] = splitAtEquals(text);
    if (!name || !port) throw new InputError(`--pin takes NEW=EXISTING, such as bist_start=ui_in[3], not "${text}"`);
    if (pins.has(name)) throw new InputError(`--pin places ${name} twice`);
    pins.set(name, port);
  }
  return Object.fromEntries(pins);
}
