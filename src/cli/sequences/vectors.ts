import { type Command, InvalidArgumentError, Option } from 'commander';
import { hexText } from '../../base/text.js';
import { comparisonReport, vectorsReport } from '../../report/sequences/vectors.js';
import {
  busVectors,
  GENERATOR_NAMES,
  type GeneratorName,
  MAX_LINES,
  takesLines,
} from '../../sequences/bus-vectors/generators.js';
import { addExamples, addFormats, wholeNumber } from '../shared/options.js';
import { type FormatFlags, show } from '../shared/output.js';

interface Flags extends FormatFlags {
  readonly lines: number;
  readonly generator: GeneratorName;
  readonly first?: bigint;
  readonly compare?: boolean;
}

export function define(command: Command): void {
  command
    .requiredOption('--lines <n>', 'the width of the address or data bus', wholeNumber(1, MAX_LINES))
    .addOption(new Option('--generator <kind>', 'how to make the vectors').choices(GENERATOR_NAMES).default('minimum'))
    .option(
      '--first <vector>',
      'the first state of ring, johnson or lfsr, such as 0xe6 (default: the best)',
      parseVector,
    )
    .addOption(new Option('--compare', 'compare all generators').conflicts(['generator', 'first']))
    .action(run);
  addFormats(command, 'json', 'markdown');
  addExamples(command, 'vectors --lines 16', 'vectors --lines 8 --generator lfsr', 'vectors --lines 16 --compare');
}

function parseVector(text: string): bigint {
  if (/^(?:\d+|0x[\da-f]+|0b[01]+)$/i.test(text)) return BigInt(text);
  throw new InvalidArgumentError('It must be a whole number, such as 230, 0xe6 or 0b11100110.');
}

async function run(flags: Flags): Promise<void> {
  const { lines, compare } = flags;
  const skipped = compare ? GENERATOR_NAMES.filter((name) => !takesLines(name, lines)) : [];
  const names = compare ? GENERATOR_NAMES.filter((name) => takesLines(name, lines)) : [flags.generator];
  const sets = names.map((name) => busVectors(lines, name, flags.first));
  await show(flags, {
    json: () => ({
      lines,
      results: sets.map((set) => ({ ...set, vectors: set.vectors.map((vector) => hexText(vector, lines)) })),
      skipped,
    }),
    report: () => (compare ? comparisonReport(lines, sets, skipped) : vectorsReport(lines, sets[0])),
  });
}
