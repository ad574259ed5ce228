import { type Command, InvalidArgumentError, Option } from 'commander';
import { shellWord, withCommas } from '../../base/text.js';
import { shippedExample } from '../../node/files.js';

export const TEST_HELP = 'a catalogue name, inline notation or a file (- for standard input)';

const FORMATS = { json: 'one JSON value', csv: 'CSV', markdown: 'Markdown' };

export function addFormats(command: Command, ...formats: (keyof typeof FORMATS)[]): Command {
  for (const format of formats) {
    const others = formats.filter((other) => other !== format);
    command.addOption(new Option(`--${format}`, `print ${FORMATS[format]}`).conflicts(others));
  }
  return command;
}

export function addRules(command: Command): Command {
  const any = new Option('--any <rule>', 'whether an "any" element must detect in both directions, or runs upwards');
  const start = new Option(
    '--start <rule>',
    'whether the power-up state is unknown, or the first write sets every cell without sensitising a fault',
  );
  return command
    .addOption(any.choices(['both', 'up']).default('both'))
    .addOption(start.choices(['unknown', 'settled']).default('unknown'));
}

/** Given more than once, `--faults` adds up. */
export function faultsOption(description = 'sets, families, files or primitives, separated by commas'): Option {
  return new Option('--faults <list>', description).argParser((list, earlier?: string) =>
    earlier === undefined ? list : `${earlier},${list}`,
  );
}

/** A parser for whole numbers in a range. It takes `1e6` and `1_000_000` too. */
export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = /^\d[\d_]*(\.\d+)?(e\d+)?$/i.test(text) ? Number(text.replaceAll('_', '')) : Number.NaN;
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    const range = most === Number.MAX_SAFE_INTEGER ? `, ${least} or more` : ` from ${least} to ${withCommas(most)}`;
    throw new InvalidArgumentError(`It must be a whole number${range}.`);
  };
}

/** The parser of an option that may be given more than once. */
export function repeated(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

/** A parser for a comma-separated list. Given more than once, the option adds up. */
export function listOf<Item>(parse: (text: string) => Item): (text: string, earlier?: Item[]) => Item[] {
  return (text, earlier = []) => [...earlier, ...text.split(',').map((item) => parse(item.trim()))];
}

export function probability(least: number): (text: string) => number {
  return (text) => {
    const [, number, percent, divisor] = /^(\d*\.?\d+(?:e-?\d+)?)(?:(%)|\/(\d+))?$/i.exec(text) ?? [];
    const value = Number(number) / (percent ? 100 : Number(divisor ?? 1));
    if (value >= least && value < 1) return value;
    throw new InvalidArgumentError(`It must be at least ${least} and below 1, written like 0.25, 25%, 1/4 or 1e-3.`);
  };
}

export function parseSeconds(text: string): number {
  const match = /^(\d+\.?\d*|\.\d+)([smh]?)$/.exec(text);
  if (!match || Number(match[1]) === 0)
    throw new InvalidArgumentError('It must be a time above 0, such as 2.5, 90s or 10m.');
  return Number(match[1]) * ({ m: 60, h: 3600 }[match[2]] ?? 1);
}

export function seedOption(): Option {
  return new Option('--seed <n>', 'the seed of all random choices').argParser(wholeNumber(0)).default(1);
}

export function quietOption(): Option {
  return new Option('--quiet', 'show no progress');
}

export function notationOption(): Option {
  return new Option('--notation <style>', 'the notation in which tests are printed')
    .choices(['ascii', 'arrows', 'latex'])
    .default('ascii');
}

/** Keeps the text, since a gate is judged in exact arithmetic and a `%` settles what 0.9 means. */
function parsePercentage(text: string): string {
  if (/^\d+(\.\d+)?%?$/.test(text) && Number.parseFloat(text) <= 100) return text;
  throw new InvalidArgumentError('It must be a percentage from 0 to 100, such as 99.5.');
}

/** The command must give `show` its `grades`. */
export function minimumOption(): Option {
  return new Option('--min <percent>', 'exit with status 1 if the total coverage is below this').argParser(
    parsePercentage,
  );
}

export function minimumEachOption(): Option {
  const description = 'exit with status 1 if the coverage of any family is below this';
  return new Option('--min-each <percent>', description).argParser(parsePercentage);
}

/** The examples run as shown in any folder: where it lacks a file of `examples/`, they name the package's own. */
export function addExamples(command: Command, ...examples: string[]): Command {
  const located = (example: string) =>
    example.replace(/\bexamples\/[\w./-]+/g, (path) => shellWord(shippedExample(path) ?? path));
  const lines = () => examples.map((example) => `  bistlab ${located(example)}`).join('\n');
  return command.addHelpText('after', () => `\nExample${examples.length > 1 ? 's' : ''}:\n${lines()}`);
}
