// How a message names an option. The library does not know whether it serves a program, the command line or the
// workbench, so it writes the name as a program would, and a front end puts its own words in with `reword`.

/** All that a message may name. Only these are reworded, so other text in backticks is safe. */
const OPTION_NAMES = [
  'access',
  'addressBits',
  'addressTest',
  'any',
  'backgrounds',
  'base',
  'bits',
  'blackBoxes',
  'bufferDelayNs',
  'buffers',
  'byteAddresses',
  'cells',
  'changed',
  'checker',
  'combinedRegister',
  'clock',
  'count',
  'coverage',
  'data',
  'design',
  'detecting',
  'edges',
  'evaluations',
  'exclude',
  'expectData',
  'exposing',
  'fallThrough',
  'firstFailure',
  'force',
  'from',
  'generator',
  'hertz',
  'hold',
  'lastColumn',
  'lastRow',
  'length',
  'liberty',
  'library',
  'limit',
  'loop',
  'macroCell',
  'main',
  'maintenance',
  'memory',
  'mux',
  'name',
  'observe',
  'onEvent',
  'onFailure',
  'overlap',
  'pauses',
  'pin',
  'port',
  'programmable',
  'programSize',
  'radix',
  'random',
  'responses',
  'ripple',
  'rules',
  'sbatch',
  'scan',
  'scheme',
  'search',
  'seconds',
  'shifts',
  'skipZero',
  'slice',
  'slices',
  'slurm',
  'source',
  'stages',
  'start',
  'test',
  'testMode',
  'tests',
  'timeout',
  'top',
  'transient',
  'vectors',
  'weights',
  'widest',
  'width',
  'window',
  // Choices that a program makes by what it calls.
  'adaptive()',
  'device',
  'parseFaultFile()',
  'scanned()',
  'shard',
  'symmetric()',
  'transparent()',
  // A report cuts long lists short. These stand for the whole result, and for its whole lists of faults.
  'result',
  'result.faults',
] as const;

export type OptionName = (typeof OPTION_NAMES)[number];

/** A front end's words for an option, with the value if the message gives one. */
export type Wording = (name: OptionName, value: string | undefined) => string;

/** Names an option in a message: `force`, `start: 'settled'` or `width: 12`, with the backticks. */
export function option(name: OptionName, value?: string | number): string {
  if (value === undefined) return `\`${name}\``;
  return `\`${name}: ${typeof value === 'string' ? `'${value}'` : value}\``;
}

const MENTION = /`([\w.()]+)(?:: (?:'([^`]*)'|([\d.]+)))?`/g;

/** The message with each option in a front end's own words. */
export function reword(message: string, wording: Wording): string {
  return message.replace(MENTION, (mention, written: string, text?: string, number?: string) => {
    const name = OPTION_NAMES.find((each) => each === written);
    return name ? wording(name, text ?? number) : mention;
  });
}
