import { type Command, Option } from 'commander';
import { LIMITS } from '../../base/limits.js';
import { formatMarch, type Notation, summarise } from '../../memory/march/format.js';
import { type TransformOptions, transform } from '../../memory/transform.js';
import { loadTest } from '../shared/inputs.js';
import { addExamples, addFormats, notationOption, TEST_HELP, wholeNumber } from '../shared/options.js';
import { type FormatFlags, show, warn } from '../shared/output.js';

interface Flags extends FormatFlags, TransformOptions {
  readonly notation: Notation;
}

export function define(command: Command): void {
  const word = new Option('--word <bits>', 'add the elements that find faults inside a word of this width');
  command
    .argument('<test>', TEST_HELP)
    .option('--transparent', 'make the test transparent, so that it keeps the contents, and give its prediction pass')
    .addOption(
      new Option('--symmetric', 'make it transparent and symmetric, so that it needs no prediction pass').conflicts(
        'adaptive',
      ),
    )
    .option('--adaptive', 'make it transparent, with a first read for the adaptive signature')
    .addOption(word.argParser(wholeNumber(1, LIMITS.wordBits)).conflicts(['transparent', 'symmetric', 'adaptive']))
    .addOption(notationOption())
    .action(run);
  addExamples(
    addFormats(command, 'json'),
    'transform "March C-" --transparent',
    'transform "March X" --symmetric',
    'transform "March LR" --word 8',
  );
}

function run(argument: string, flags: Flags): Promise<void> {
  const { test, prediction: first, restores, warnings } = transform(loadTest(argument), flags);
  for (const warning of warnings) warn(warning);
  // All else is a comment, so that the output is a test file as it stands.
  const comments = [
    `${test.length}N`,
    ...(first ? [`prediction, ${first.length}N: ${formatMarch(first, flags.notation)}`] : []),
  ];
  const lines = [
    formatMarch(test, flags.notation),
    ...comments.map((text) => `${flags.notation === 'latex' ? '%' : '#'} ${text}`),
  ];
  return show(flags, {
    json: () => ({ test: summarise(test), prediction: first && summarise(first), restores }),
    report: () => [{ lines }],
  });
}
