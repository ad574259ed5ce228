import { type Command, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import type { Shard } from '../../base/shard.js';
import type { Rules } from '../../memory/coverage/rules.js';
import type { Fault } from '../../memory/faults/fault.js';
import { bestGenerated } from '../../memory/generate/best.js';
import { type Generated, generate } from '../../memory/generate/generate.js';
import { DEFAULT_SECONDS, type GenerateOptions, type GenerateProgress } from '../../memory/generate/options.js';
import type { Notation } from '../../memory/march/format.js';
import { interruptible } from '../../node/interrupts.js';
import { score } from '../../report/memory/coverage.js';
import { generatedJson, generatedReport, incompleteWarning } from '../../report/memory/generated.js';
import type { GateFlags } from '../shared/gates.js';
import { loadFaults, loadTest, namesOf } from '../shared/inputs.js';
import { startLateProgress } from '../shared/late-progress.js';
import { addLongWorkOptions, type LongWorkFlags, withPool } from '../shared/long-work.js';
import {
  addExamples,
  addFormats,
  addRules,
  faultsOption,
  minimumEachOption,
  minimumOption,
  notationOption,
  parseSeconds,
  seedOption,
  wholeNumber,
} from '../shared/options.js';
import { type FormatFlags, show, warn } from '../shared/output.js';
import { addShardOptions, sharesOf } from '../shared/shard-options.js';

interface Flags extends FormatFlags, GateFlags, LongWorkFlags, Rules {
  readonly faults: string;
  readonly time?: number;
  readonly steps?: number;
  readonly seed: number;
  readonly prove?: boolean;
  readonly maxLength?: number;
  readonly weights?: Record<string, number>;
  readonly pareto?: boolean;
  readonly extend?: string;
  readonly append?: boolean;
  readonly maxElements?: number;
  readonly maxOps?: number;
  readonly notation: Notation;
}

export function define(command: Command): void {
  const size = wholeNumber(1, LIMITS.testOperations);
  command
    .addOption(faultsOption().makeOptionMandatory())
    .option(
      '--time <time>',
      `stop after this long, such as 90s or 10m, with the best result so far (default: ${DEFAULT_SECONDS}s, or no limit with --steps)`,
      parseSeconds,
    )
    .option(
      '--steps <n>',
      'stop after about this many search steps; the result is then the same on any machine',
      wholeNumber(1),
    )
    .addOption(seedOption())
    .option('--prove', 'also raise the lower bound by exact search')
    .option('--max-length <n>', 'find the best coverage within this length', (text) => size(text.replace(/n$/i, '')))
    .addOption(
      new Option('--weights <list>', 'the weight of each fault family, such as CFds=3,SF=0.5').argParser(parseWeights),
    )
    .option('--pareto', 'also find the best coverage at each shorter length')
    .option('--extend <test>', 'add the fewest operations to this test')
    .option('--append', 'with --extend, add only after the end of the test')
    .option('--max-elements <n>', 'allow at most this many march elements, pauses included', size)
    .option('--max-ops <n>', 'allow at most this many operations in one element', size)
    .addOption(minimumOption())
    .addOption(minimumEachOption())
    .addOption(notationOption())
    .action(run);
  addFormats(addShardOptions(addLongWorkOptions(addRules(command))), 'json', 'markdown');
  addExamples(
    command,
    'generate --faults TF,CFid --prove',
    'generate --faults static --max-length 12 --weights CFds=3 --time 1',
    'generate --faults static --extend "March C-" --time 1',
  );
}

function parseWeights(text: string, earlier: Record<string, number> = {}): Record<string, number> {
  const pairs = text.split(',').map((item) => {
    const match = /^\s*(\w+)\s*[=:]\s*(\d+\.?\d*|\.\d+)\s*$/.exec(item);
    if (!match) throw new InvalidArgumentError(`"${item}" must be a family and a number, such as CFds=3.`);
    return [match[1], Number(match[2])];
  });
  return { ...earlier, ...Object.fromEntries(pairs) };
}

interface Share {
  readonly result: Generated;
  readonly asked: Pick<Flags, 'faults' | 'seed' | 'weights' | 'maxLength'>;
}

async function run(flags: Flags, command: Command): Promise<void> {
  if (flags.weights && !(flags.maxLength || flags.pareto || flags.maxElements)) {
    throw new InputError('--weights needs --max-length, --max-elements or --pareto: otherwise every fault is detected');
  }
  if (flags.append && flags.extend === undefined) throw new InputError('--append needs --extend');
  const faults = loadFaults(flags.faults);
  const extend = flags.extend === undefined ? undefined : loadTest(flags.extend);
  const options = { ...flags, extend, seconds: flags.time, maxOperations: flags.maxOps };
  const { seed, weights, maxLength } = flags;
  const work = async ({ index }: Shard): Promise<Share> => {
    // Each shard has a seed of its own, far from those that people pick. The first has the given one.
    const own = Number((BigInt(seed) + (BigInt(index - 1) << 32n)) % 2n ** 53n);
    return {
      result: await search(faults, { ...options, seed: own }, flags),
      asked: { faults: flags.faults, seed, weights, maxLength },
    };
  };
  const shares = await sharesOf({ kind: 'generate', inputs: () => [namesOf(faults), extend, weights], work }, command);
  if (shares) await present(shares, flags);
}

async function search(faults: readonly Fault[], options: GenerateOptions, flags: Flags): Promise<Generated> {
  const progress = await startLateProgress(flags);
  const onProgress = (now: GenerateProgress) => {
    const share = flags.steps ? now.steps / flags.steps : now.seconds / (flags.time ?? DEFAULT_SECONDS);
    progress.update(Math.min(share, 1), `${now.length}N detects ${score(now)}; lower bound ${now.lowerBound}N`);
  };
  return interruptible((signal) =>
    withPool(flags, (pool) => generate(faults, { ...options, pool, signal, onProgress })),
  ).finally(progress.stop);
}

export async function present(
  shares: readonly Share[],
  flags: FormatFlags & GateFlags & Pick<Flags, 'notation'>,
): Promise<void> {
  const [{ asked }] = shares;
  const result = bestGenerated(
    shares.map((share) => share.result),
    asked.weights,
  );
  await show(flags, {
    grades: [{ ...result, name: 'the generated test' }],
    json: () => ({ ...generatedJson(result), set: asked.faults, seed: asked.seed }),
    report: () => generatedReport(result, flags.notation),
  });
  if (result.missed.length > 0 && asked.maxLength === undefined) warn(incompleteWarning(result));
}
