import { type Command, Option } from 'commander';
import { InputError } from '../../base/errors.js';
import { type EmitCOptions, emitC, firmwareWarnings } from '../../emit/c/emit-c.js';
import { MAIN_PROGRAMS, WORD_BITS } from '../../emit/c/shared/design.js';
import type { EmittedFile } from '../../emit/files.js';
import type { Memory } from '../../memory/array/geometry.js';
import { summarise } from '../../memory/march/format.js';
import type { MarchTest } from '../../memory/march/test.js';
import { findPatternTest } from '../../memory/plan/array-test.js';
import type { CheckerOptions } from '../../memory/plan/checking.js';
import type { SliceOptions } from '../../memory/plan/slices.js';
import { withOutputs } from '../../node/outputs.js';
import { loadMemory } from '../shared/array-options.js';
import { addCheckerOptions, warnIfInverting } from '../shared/checker-options.js';
import { addEmitOptions, type EmitFlags, writeEmitted } from '../shared/emit-output.js';
import { loadTest } from '../shared/inputs.js';
import { addExamples, listOf, seedOption, TEST_HELP } from '../shared/options.js';
import { warn } from '../shared/output.js';
import { addSliceOptions } from '../shared/slice-options.js';
import { withFlags } from '../shared/wording.js';

interface Flags extends EmitFlags, CheckerOptions, SliceOptions {
  readonly bits?: string;
  readonly main?: EmitCOptions['main'];
  readonly memory?: string;
  readonly evidence?: string;
  readonly backgrounds?: readonly string[];
  readonly seed: number;
  readonly name: string;
  readonly firstFailure?: boolean;
}

export function defineEmitC(command: Command): void {
  command
    .description('write C for a start-up test and a run-time test of RAM')
    .argument('<test>', TEST_HELP)
    .addOption(
      new Option('--bits <n>', 'the width of a word (default: that of --memory, or 32)').choices(WORD_BITS.map(String)),
    )
    .option(
      '--backgrounds <list>',
      'the data backgrounds, with one run for each, such as standard or solid,0x55; each must be the same in every word',
      listOf(String),
    )
    .addOption(seedOption())
    .option('--name <prefix>', 'the prefix of the files, functions and macros', 'ramtest');
  addSliceOptions(command, 'the number of words that each step of the run-time test checks (default: 8)').option(
    '--first-failure',
    'keep only the first failed read of a run-time step, to save RAM',
  );
  command
    .addOption(
      new Option('--main <system>', 'add a main program that tests the RAM of a running system').choices(MAIN_PROGRAMS),
    )
    .option('--memory <memory>', 'the size of the tested region as WORDSxBITS, such as 4Kx32')
    .option(
      '--evidence <file>',
      'write an HTML page for a safety review, and a fault-injection program; needs --memory',
    );
  addEmitOptions(addCheckerOptions(command, 'signature', ['signature', 'symmetric'])).action(run);
  addExamples(
    command,
    'emit c "March C-" --out firmware',
    'emit c "March SS" --bits 16 --backgrounds standard --name sram --out firmware',
    'emit c "March C-" --address-test --memory 1Kx32 --evidence evidence.html --out firmware',
    'emit c "March C-" --bits 64 --main linux --out tester',
    'emit c "{up(ra,w~a); down(r~a,wa)}" --name keep --out firmware',
  );
}

async function run(argument: string, flags: Flags, command: Command): Promise<void> {
  if (findPatternTest(argument))
    throw new InputError(`${argument} is no march test, and C is written only for those, such as "March C-"`);
  const test = loadTest(argument);
  const { evidence: page } = flags;
  if (page !== undefined && flags.memory === undefined)
    throw new InputError('--evidence needs --memory, such as 4Kx32, since coverage depends on the size');
  const memory = flags.memory === undefined ? undefined : await loadMemory({ memory: flags.memory });
  const bits = flags.bits === undefined ? (memory?.bits ?? 32) : Number(flags.bits);
  if (memory && memory.bits !== bits) throw new InputError(`--bits ${bits} contradicts --memory ${memory.name}`);
  const options = { ...flags, bits };
  const files =
    memory && page !== undefined ? await withEvidence(page, test, memory, options, command) : emitC(test, options);
  await writeEmitted(
    files,
    flags,
    { test: summarise(test), bits, evidence: page },
    page === undefined ? [] : [{ lines: [`The evidence is in ${page}.`] }],
  );
  warnIfInverting(test);
  for (const warning of firmwareWarnings(test, options)) warn(warning);
}

/** Writes the page, which appears together with the files that this returns. */
async function withEvidence(
  path: string,
  test: MarchTest,
  memory: Memory,
  options: EmitCOptions,
  command: Command,
): Promise<EmittedFile[]> {
  const [{ firmwareEvidence }, { evidencePage }, { pageText }] = await Promise.all([
    import('../../emit/c/evidence.js'),
    import('../../report/figures/firmware-evidence.js'),
    import('../shared/html-report.js'),
  ]);
  const { files, evidence } = await firmwareEvidence(test, memory.spec, options);
  const warnings = firmwareWarnings(test, options).map(withFlags);
  const text = await pageText(command, evidencePage(evidence), { seed: options.seed, inputs: [], warnings });
  // The page may go into the folder of the sources, which need not exist yet.
  await withOutputs([path], [], ([write]) => write?.(text), { makesFolders: true });
  return files;
}
