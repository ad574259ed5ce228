import { type Command, Option } from 'commander';
import { InputError } from '../../base/errors.js';
import type { GeneratorOptions } from '../../logic/generators.js';
import { columnNames, type Netlist } from '../../logic/netlist/netlist.js';
import { columnsIn, reordered } from '../../logic/pattern-columns.js';
import { inputOrderWarning, type Patterns, parsePatterns } from '../../logic/patterns.js';
import type { Stimulus } from '../../logic/stimulus.js';
import { displayPath, readSource } from '../../node/files.js';
import { seedOption, wholeNumber } from '../shared/options.js';
import { warn } from '../shared/output.js';

export interface StimulusFlags extends GeneratorOptions {
  readonly patterns?: string;
  readonly random?: number;
  readonly weights?: string;
  readonly generator?: string;
  readonly seed: number;
}

export function addStimulusOptions(command: Command): Command {
  const only = (flags: string, description: string, ...others: string[]) =>
    new Option(flags, description).conflicts(others);
  const ofGenerator = (flags: string, description: string) => only(flags, description, 'patterns', 'random');
  return command
    .addOption(
      only(
        '--patterns <file>',
        'apply the patterns or cubes of this file, one on each line (- for standard input)',
        'random',
        'generator',
      ),
    )
    .addOption(only('--random <n>', 'apply this many random patterns', 'generator').argParser(wholeNumber(1, 2 ** 48)))
    .addOption(
      only(
        '--weights <file>',
        "with --random, a file that gives each input's probability of a 1",
        'patterns',
        'generator',
      ),
    )
    .option(
      '--generator <kind>',
      'apply the patterns of an address order, background set or shift register (see "bistlab sequence")',
    )
    .addOption(
      ofGenerator('--count <n>', 'with --generator, the number of patterns (default: all)').argParser(wholeNumber(1)),
    )
    .addOption(
      ofGenerator(
        '--stages <n>',
        "the stages of the generator's shift register; a scan chain feeds any further inputs",
      ).argParser(wholeNumber(1, 32)),
    )
    .addOption(ofGenerator('--from <state>', "the shift register's first state, in binary"))
    .addOption(
      ofGenerator('--shifts <n>', "the shift register's clocks from one pattern to the next (default: 1)").argParser(
        wholeNumber(1, 1e6),
      ),
    )
    .addOption(seedOption().conflicts('patterns'));
}

export function checkStimulusFlags({ patterns, random, generator }: StimulusFlags): void {
  if ((patterns ?? random ?? generator) === undefined)
    throw new InputError('the patterns are missing; give --patterns FILE, --random N or --generator KIND');
}

/** With `isReordered`, the user cannot tell the order of the inputs from the netlist's file. */
export function loadPatterns(path: string, netlist: Netlist | undefined, noun?: string, isReordered = false): Patterns {
  const source = readSource(path);
  const names = netlist ? columnNames(netlist) : [];
  const columns = netlist && columnsIn(source, names);
  const { warning, ...patterns } = parsePatterns(source, netlist?.inputs, noun);
  if (warning) warn(warning);
  if (columns) return reordered(patterns, columns);
  const disorder = netlist && inputOrderWarning(source, netlist.names.slice(0, netlist.inputs));
  if (disorder) warn(disorder);
  if (isReordered)
    warn(`${source.name} does not name its columns, so they are taken as "* columns: ${names.join(' ')}"`);
  return patterns;
}

/** The patterns, and in words where they come from. */
export async function loadStimulus(
  netlist: Netlist,
  flags: StimulusFlags,
  isReordered = false,
): Promise<[Stimulus, string]> {
  const { patterns, random = 0, weights, generator, seed } = flags;
  const width = netlist.inputs;
  if (patterns !== undefined) return [loadPatterns(patterns, netlist, 'pattern', isReordered), displayPath(patterns)];
  if (generator !== undefined)
    return [(await import('../../logic/generators.js')).generatedPatterns(generator, width, flags), generator];
  if (weights === undefined) return [{ width, count: random, seed }, `random, seed ${seed}`];
  const chances = (await import('../../logic/weights.js')).parseWeights(readSource(weights), netlist);
  return [
    { width, count: random, seed, weights: chances },
    `random, seed ${seed}, weighted by ${displayPath(weights)}`,
  ];
}
