// The layout of every `--help`, so that a flag stands in the same place, in the same form, in each command.

import type { HelpConfiguration, Option } from 'commander';

export const OUTPUT_HEADING = 'Output:';
const OWN_HEADING = 'Options:';

/** The flags that many commands share. They follow a command's own, in this order. */
const SHARED: Readonly<Record<string, string>> = {
  'Physical layout:': 'mux rows columns scramble bit-order invert',
  'Reading the design:': 'top with include define liberty library black-box',
  'Coverage gates:': 'min min-each',
  [OUTPUT_HEADING]: 'out verilog name testbench stil log map json csv markdown html',
  'Long runs:': 'threads quiet shard slurm parts sbatch',
};

function grouped(options: readonly Option[]): Map<string, Option[]> {
  const placed = Object.entries(SHARED).map(([heading, names]): [string, Option[]] => [
    heading,
    [
      ...names.split(' ').flatMap((name) => options.filter((option) => option.name() === name)),
      ...options.filter((option) => option.helpGroupHeading === heading),
    ],
  ]);
  const shared = placed.flatMap(([, members]) => members);
  return new Map([[OWN_HEADING, options.filter((option) => !shared.includes(option))], ...placed]);
}

/** A default that depends on other flags is written at the end of the description, as `(default: ...)`. */
function optionDescription({ description, argChoices, defaultValue, required, mandatory }: Option): string {
  const [, text, written] = /^(.*?)(?: \(default: (.*)\))?$/s.exec(description) ?? [];
  const usual = written ?? (required ? defaultValue : undefined);
  const facts = [
    mandatory && 'required',
    argChoices && `one of ${argChoices.join(', ')}`,
    usual !== undefined && `default: ${usual}`,
  ].filter(Boolean);
  return facts.length > 0 ? `${text} (${facts.join('; ')})` : text;
}

export const HELP: HelpConfiguration = {
  optionDescription,
  subcommandTerm: (command) => command.name(),
  subcommandDescription: (command) =>
    command.name() === 'help' ? 'print the help of a command' : command.description(),
  commandDescription: (command) =>
    command.description().replace(/^(.)(.*?)\.?$/, (_, first, rest) => `${first.toUpperCase()}${rest}.`),
  groupItems<Item>(_all: Item[], visible: Item[], headingOf: (item: Item) => string): Map<string, Item[]> {
    if (visible.length === 0) return new Map();
    const areOptions = 'flags' in (visible[0] as object);
    return areOptions
      ? (grouped(visible as Option[]) as Map<string, Item[]>)
      : new Map([[headingOf(visible[0]), visible]]);
  },
};
