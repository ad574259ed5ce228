import { type Command, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { listed } from '../base/text.js';
import { PUF_NAME, pufFiles } from '../emit/puf/puf.js';
import { exists, readSource } from '../node/files.js';
import { withOutputs } from '../node/outputs.js';
import { CHALLENGE_KINDS, MAX_STAGES, USUAL_CHALLENGES } from '../puf/challenges.js';
import { USUAL_POPULATION } from '../puf/population.js';
import { DESIGNS, type Design } from '../puf/race.js';
import { MAX_INSTANCES } from '../puf/readings.js';
import { RESPONSE_HEADER, responseLines } from '../puf/response-file.js';
import { judgeResponses, type PufOptions, type PufResult, type PufRun, simulatePufs } from '../puf/study.js';
import { pufReport } from '../report/logic/puf.js';
import { addVerilogOptions, type VerilogFlags, writeVerilog } from './shared/emit-output.js';
import { addHtmlOption } from './shared/html-option.js';
import { startLateProgress } from './shared/late-progress.js';
import { addExamples, addFormats, listOf, quietOption, seedOption, wholeNumber } from './shared/options.js';
import { type FormatFlags, show, warn } from './shared/output.js';

interface Flags extends FormatFlags, VerilogFlags {
  readonly design?: Design[];
  readonly stages?: number;
  readonly challenges?: string;
  readonly count?: number;
  readonly responses?: string;
  readonly out?: string;
  readonly all?: boolean;
  readonly quiet?: boolean;
  readonly seed: number;
}

const MAX_NS = 1000;

const MODEL_OPTIONS = (
  [
    ['instances', '--instances <n>', 'the number of chips of each design', wholeNumber(1, MAX_INSTANCES)],
    ['repeats', '--repeats <n>', 'the number of readings of each challenge', wholeNumber(1, 10_000)],
    ['variationNs', '--variation <ns>', 'standard deviation of a buffer or multiplexer between chips', duration(0)],
    ['biasNs', '--bias <ns>', 'mean routing skew of a stage, alike in every chip', duration(-MAX_NS)],
    ['biasSpreadNs', '--bias-spread <ns>', 'standard deviation of that skew between stages', duration(0)],
    ['noiseNs', '--noise <ns>', 'standard deviation between readings', duration(0)],
    ['bandNs', '--band <ns>', 'a difference within this of zero is metastable', duration(0)],
    ['buffers', '--buffers <n>', 'the number of buffers in a delay line', wholeNumber(1, 64)],
    ['bufferDelayNs', '--buffer-delay <ns>', 'mean delay of a buffer in the one-line design', duration(0)],
  ] as const
).map(([field, flag, meaning, parse]) => ({
  field,
  option: new Option(flag, `${meaning} (default: ${USUAL_POPULATION[field]})`).argParser(parse),
}));

export function define(command: Command): void {
  command
    .option(
      '--design <list>',
      `the PUF designs: ${listed(DESIGNS)} (default: all that can take the challenges)`,
      listOf(designOf),
    )
    .option(
      '--stages <n>',
      `the number of bits in a challenge (default: a file's, or ${USUAL_POPULATION.stages})`,
      wholeNumber(2, MAX_STAGES),
    )
    .option(
      '--challenges <source>',
      `${listed([...CHALLENGE_KINDS, 'a file'])} (default: random, but balanced for one-line)`,
    )
    .option('--count <n>', `the number of challenges to generate (default: ${USUAL_CHALLENGES})`, wholeNumber(1, 1e6));
  for (const { option } of MODEL_OPTIONS) command.addOption(option);
  const simulated = MODEL_OPTIONS.map(({ option }) => option.attributeName());
  const responses = new Option('--responses <file>', 'judge measured responses, and simulate nothing');
  command
    .addOption(seedOption())
    .addOption(responses.conflicts([...simulated, 'challenges', 'count', 'seed', 'out', 'verilog']))
    .option('--out <file>', 'write the simulated responses, as --responses reads them')
    .option('--all', 'list every instance')
    .addOption(quietOption())
    .action(run);
  addExamples(
    addHtmlOption(addFormats(addVerilogOptions(command, PUF_NAME), 'json', 'markdown')),
    'puf',
    'puf --design one-line --challenges examples/puf/balanced.txt --verilog rtl',
    'puf --responses examples/puf/responses.csv --all',
  );
}

function designOf(text: string): Design {
  const design = DESIGNS.find((each) => each === text.toLowerCase());
  if (design) return design;
  throw new InvalidArgumentError(`A design is ${listed(DESIGNS)}; the last two are the balanced ones.`);
}

function duration(least: number): (text: string) => number {
  return (text) => {
    const [, number, unit] = /^(-?\d*\.?\d+(?:e-?\d+)?) ?(ns|ps)?$/.exec(text) ?? [];
    const value = Number(number) / (unit === 'ps' ? 1000 : 1);
    if (value >= least && value <= MAX_NS) return value;
    throw new InvalidArgumentError(`It must be from ${least} to ${MAX_NS} nanoseconds, written like 0.02 or 20ps.`);
  };
}

async function run(flags: Flags, command: Command): Promise<void> {
  const progress = await startLateProgress(flags);
  const watched = { onProgress: progress.update, onWarning: warn };
  const given = MODEL_OPTIONS.map(({ field, option }) => [field, command.getOptionValue(option.attributeName())]);
  const model = Object.fromEntries(given.filter(([, value]) => value !== undefined));
  const work =
    flags.responses === undefined ? simulate(flags, { ...model, ...watched }) : judge(flags.responses, flags, watched);
  const result = await work.finally(() => progress.stop());
  await show(flags, {
    json: () => result,
    report: () => pufReport(result, flags.all),
    page: async () => (await import('../report/figures/puf.js')).pufPage(result, flags.all),
  });
}

async function judge(path: string, { design: designs, stages }: Flags, watched: PufRun): Promise<PufResult> {
  const [design, another] = new Set(designs);
  if (another) throw new InputError('with --responses, --design names the one design that was measured');
  return judgeResponses(readSource(path), { ...watched, stages, design });
}

async function simulate(flags: Flags, model: PufOptions): Promise<PufResult> {
  const { design: designs, stages, count, seed } = flags;
  const kind = CHALLENGE_KINDS.find((each) => each === flags.challenges);
  const path = kind ? undefined : flags.challenges;
  if (path !== undefined && !exists(path))
    throw new InputError(
      `--challenges takes ${listed([...CHALLENGE_KINDS, 'a file'])}, and there is no file "${path}"`,
    );
  const challenges = path === undefined ? kind : readSource(path);
  return withOutputs([flags.out], [path], async ([write]) => {
    let bytes = 0;
    write?.(`${RESPONSE_HEADER}\n`);
    const onReadings: PufOptions['onReadings'] = (readings, { repeats }) => {
      for (const line of write ? responseLines(readings, repeats) : []) {
        write?.(`${line}\n`);
        bytes += line.length + 1;
      }
    };
    const simulation = await simulatePufs({ ...model, designs, challenges, stages, count, seed, onReadings });
    if (bytes > LIMITS.fileBytes)
      warn(`${flags.out} is over ${LIMITS.fileBytes / 2 ** 20} MiB, too large for --responses`);
    const { trials: _, ...result } = simulation;
    return { ...result, files: await writeVerilog(flags, () => pufFiles(simulation, flags.name)) };
  });
}
