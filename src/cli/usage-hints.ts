// A further line under an error, for the slips that new users make. A hint never decides whether input is accepted.

import type { Command } from 'commander';
import { commandOf } from './shared/words.js';

interface FileKind {
  readonly extensions: RegExp;
  /** The flag that takes such a file. An error in a file given there is about its contents. */
  readonly flag?: string;
  readonly hint: (path: string) => string;
}

const FILE_KINDS: readonly FileKind[] = [
  {
    extensions: /\.lib(\.gz)?$/i,
    flag: '--liberty',
    hint: (path) => `${path} seems to be a Liberty library, which only --liberty of the "logic" commands takes.`,
  },
  {
    extensions: /\.vhdl?$/i,
    hint: (path) => `${path} seems to be VHDL. Convert it to Verilog first, as "ghdl synth --out=verilog" does.`,
  },
  {
    extensions: /\.(f|flist)$/i,
    hint: (path) => `${path} seems to be a list of files. Give the files themselves.`,
  },
  {
    extensions: /\.stil$/i,
    hint: (path) => `${path} seems to be STIL, which bistlab only writes. Give the file that --out wrote.`,
  },
];

/** What the flags take whose names do not show it. */
const TAKES: Readonly<Record<string, { readonly usual: RegExp; readonly what: string }>> = {
  '--liberty': { usual: /\.lib(erty)?(\.gz)?$/i, what: "the cells' Liberty file, whose name usually ends in .lib" },
  '--library': { usual: /\.json$/i, what: 'a JSON description of a memory macro' },
  '--memory': { usual: /^\d|\.json$/i, what: 'a size such as 1024x32, or a JSON description of the memory' },
  '--patterns': { usual: /\D/, what: 'a file of patterns; --random takes a number' },
  '--inject': { usual: /^-$|[./]/, what: 'a fault file, such as examples/faults.tsv' },
  '--chains': { usual: /\.json$/i, what: 'the chains.json that "bistlab logic scan" writes' },
};

/** For an error in the input, which has this place or else names the file in its message. */
export function fileHint(words: readonly string[], message: string, file?: string): string | undefined {
  const isAtFault = (word: string) => (file === undefined ? ` ${message}`.includes(` ${word}: `) : word === file);
  for (const [at, path] of words.entries()) {
    if (!isAtFault(path)) continue;
    const flag = words[at - 1];
    if (Object.hasOwn(TAKES, flag) && !TAKES[flag].usual.test(path)) return `${flag} takes ${TAKES[flag].what}.`;
    const kind = FILE_KINDS.find(({ extensions }) => extensions.test(path));
    if (kind && (kind.flag === undefined || kind.flag !== flag) && !/^cannot (read|write)/.test(message))
      return kind.hint(path);
  }
  return undefined;
}

/** A name such as March C- falls into two words where it has no quotes. */
function quotingHint(words: readonly string[]): string | undefined {
  const at = words.findIndex((word, index) => /^march$/i.test(word) && /^[^-]/.test(words[index + 1] ?? ''));
  return at < 0 ? undefined : `A name with a space needs quotes, as in "${words[at]} ${words[at + 1]}".`;
}

/** For words that the parser has refused. */
export async function usageHint(program: Command, words: readonly string[], code: string): Promise<string | undefined> {
  const { command, depth } = commandOf(program, words);
  const name = ['bistlab', ...words.slice(0, depth)].join(' ');
  const takesTestArgument = command.registeredArguments.some((argument) => argument.name() === 'test');
  if (code === 'commander.unknownOption' && takesTestArgument && words.includes('--test'))
    return `The test needs no flag here, as in: ${name} "March C-"`;
  if (code === 'commander.unknownCommand' && depth === 0) {
    const { COMMANDS } = await import('./logic.js');
    if (COMMANDS.some(([each]) => each === words[0])) return `Did you mean "bistlab logic ${words[0]}"?`;
  }
  if (code === 'commander.excessArguments' && command.options.some(({ long }) => long === '--with'))
    return 'Give the file of the top module first, other Verilog files with --with, and cell libraries with --liberty.';
  const isAboutShape = /^commander\.(unknown|missing|excess)/.test(code);
  return isAboutShape ? (quotingHint(words) ?? `"${name} --help" shows the usage, with examples.`) : undefined;
}
