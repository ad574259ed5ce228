import { type Command, InvalidArgumentError } from 'commander';
import { InputError } from '../../base/errors.js';
import { designConeTest } from '../../logic/bist/cones/cone-test.js';
import type { OutputCone } from '../../logic/bist/cones/inputs.js';
import { DEFAULT_WIDEST } from '../../logic/bist/cones/plan.js';
import { patternLines } from '../../logic/patterns.js';
import { withOutputs } from '../../node/outputs.js';
import { conesJson, conesReport } from '../../report/logic/cones.js';
import { DEFAULT_TRIES } from '../../sequences/generators/scan-chain.js';
import { MAX_DEGREE, type Polynomial, parsePrimitive } from '../../sequences/polynomial.js';
import { Spec } from '../../sequences/spec.js';
import { startLateProgress } from '../shared/late-progress.js';
import { addExamples, addFormats, listOf, minimumOption, quietOption, wholeNumber } from '../shared/options.js';
import { EXIT, type FormatFlags, show } from '../shared/output.js';
import {
  addNetlistOptions,
  loadCombinational,
  NETLIST_FLAGS,
  NETLIST_HELP,
  type NetlistFlags,
  uncollapsedOption,
} from './netlist-input.js';

interface Flags extends NetlistFlags, FormatFlags {
  readonly cone?: OutputCone[];
  readonly stages?: number;
  readonly widest: number;
  readonly polynomial?: Polynomial;
  readonly tries?: number;
  readonly use?: string;
  readonly out?: string;
  readonly uncollapsed?: boolean;
  readonly min?: string;
  readonly quiet?: boolean;
}

const MAX_STAGES = 100_000;

export function define(command: Command): void {
  addNetlistOptions(command.argument('[netlist]', NETLIST_HELP))
    .option(
      '--cone <stages>',
      'without a netlist, the scan-chain stages that feed one cone, as in 1,4,5; may be repeated',
      addCone,
    )
    .option(
      '--stages <n>',
      'with --cone, the length of the scan chain (default: the last stage named)',
      wholeNumber(1, MAX_STAGES),
    )
    .option(
      '--widest <n>',
      'leave out the cones with more inputs than this',
      wholeNumber(1, MAX_DEGREE),
      DEFAULT_WIDEST,
    )
    .option(
      '--polynomial <terms>',
      'check this polynomial for the scan chain, and exit with status 1 if it fails',
      polynomialOf,
    )
    .option(
      '--tries <n>',
      `try at most this many polynomials of each degree (default: ${DEFAULT_TRIES})`,
      wholeNumber(1),
    )
    .option('--use <generator>', 'the generator to grade and write, by its name in the table (default: the shortest)')
    .option('--out <file>', "write that generator's patterns")
    .addOption(uncollapsedOption())
    .addOption(minimumOption())
    .addOption(quietOption())
    .action(run);
  addExamples(
    addFormats(command, 'json', 'markdown'),
    'logic cones examples/logic/counter.bench --scan --out counter.test',
    'logic cones --cone 1,4,5 --cone 2,3,6',
    'logic cones --cone 1,4,5 --polynomial 1+x+x^4',
  );
}

function addCone(text: string, earlier: readonly OutputCone[] = []): OutputCone[] {
  const stages = listOf(wholeNumber(1, MAX_STAGES))(text).sort((one, other) => one - other);
  const repeated = stages.find((stage, at) => stage === stages[at + 1]);
  if (repeated) throw new InvalidArgumentError(`It has stage ${repeated} twice.`);
  return [...earlier, { name: `{${stages.join(',')}}`, size: stages.length, inputs: stages.map((stage) => stage - 1) }];
}

function polynomialOf(text: string): Polynomial {
  const spec = new Spec('polynomial', text);
  return parsePrimitive(spec, spec.text);
}

function checkFlags(path: string | undefined, flags: Flags): void {
  if ((path === undefined) === (flags.cone === undefined))
    throw new InputError('give either a netlist or cones, as in --cone 1,4,5');
  const stray = ([...NETLIST_FLAGS, 'min'] as const).find((name) => flags[name] !== undefined);
  if (stray && path === undefined) throw new InputError(`--${stray} needs a netlist`);
  if (flags.stages && path !== undefined)
    throw new InputError("--stages is for --cone; a netlist's inputs are its chain");
  if (flags.tries && flags.polynomial) throw new InputError('--tries is for the search, which --polynomial replaces');
}

async function run(path: string | undefined, flags: Flags): Promise<void> {
  checkFlags(path, flags);
  const { polynomial, uncollapsed } = flags;
  const netlist = path === undefined ? undefined : await loadCombinational(path, flags);
  const progress = await startLateProgress(flags);
  const { plan, chosen, coverage } = await withOutputs([flags.out], [path, ...(flags.with ?? [])], async ([write]) => {
    const test = await designConeTest(netlist ?? flags.cone ?? [], {
      ...flags,
      needsPatterns: write !== undefined,
      needsCoverage: flags.min !== undefined,
      onProgress: progress.update,
    });
    if (write && test.patterns) for (const line of patternLines(test.patterns)) write(`${line}\n`);
    return test;
  }).finally(progress.stop);
  const result = { plan, chosen, coverage, circuit: netlist?.name, collapsed: !uncollapsed };
  await show(flags, {
    grades: netlist && coverage && [{ name: netlist.name, detected: coverage.detected, total: coverage.total }],
    json: () => conesJson(result),
    report: () => conesReport(result),
  });
  // A polynomial has not passed for the cones that were left out, nor where there was none to check.
  if (polynomial && (plan.chain?.failed.length !== 0 || plan.tooWide.length > 0)) process.exitCode = EXIT.missed;
}
