import type { Command } from 'commander';
import { LIMITS } from '../base/limits.js';
import { formatMarch, type Notation, summarise } from '../memory/march/format.js';
import { wordOriented } from '../memory/march/word-oriented.js';
import { loadTest } from './inputs.js';
import { addExamples, addFormats, notationOption, TEST_HELP, wholeNumber } from './options.js';
import { type FormatFlags, show } from './output.js';

interface Flags extends FormatFlags {
  readonly word?: number;
  readonly notation: Notation;
}

export function define(command: Command): void {
  command
    .argument('<test>', TEST_HELP)
    .option(
      '--word <bits>',
      'add the elements that find faults inside a word of this width',
      wholeNumber(1, LIMITS.wordBits),
    )
    .addOption(notationOption())
    .action(run);
  addExamples(addFormats(command, 'json'), 'transform "March LR" --word 8', 'transform "March C-" --notation latex');
}

function run(argument: string, flags: Flags): Promise<void> {
  const given = loadTest(argument);
  const test = flags.word ? wordOriented(given, flags.word) : given;
  // The length is a comment, so that the output is a test file as it stands.
  const lines = [formatMarch(test, flags.notation), `${flags.notation === 'latex' ? '%' : '#'} ${test.length}N`];
  return show(flags, { json: () => ({ test: summarise(test) }), report: () => [{ lines }] });
}
