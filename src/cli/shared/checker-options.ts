import { type Command, Option } from 'commander';
import { CHECKERS } from '../../memory/march/checkers.js';
import { finalValue, type MarchTest } from '../../memory/march/test.js';
import { warn } from './output.js';

export function checkerOption(fallback = 'every-read', kinds: readonly string[] = CHECKERS): Option {
  return new Option('--checker <kind>', `how a transparent test is judged (default: ${fallback})`).choices(kinds);
}

export function addCheckerOptions(command: Command, fallback?: string, kinds?: readonly string[]): Command {
  return command
    .addOption(checkerOption(fallback, kinds))
    .option(
      '--polynomial <terms>',
      "the polynomial of a transparent test's signature register, such as 1+x+x^4 (default: degree 32)",
    );
}

export function warnIfInverting(test: MarchTest): void {
  if (test.isTransparent && finalValue(test) === 1)
    warn(`${test.name ?? 'the test'} does not restore the contents: it leaves them inverted`);
}
