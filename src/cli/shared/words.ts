// Reads the words of a command line ahead of the parser, for the slips that it would let through.

import type { Command } from 'commander';
import { InputError } from '../../base/errors.js';
import { warn } from './output.js';

/** The format that a flag writes, whatever the file's name says. */
const WRITES: Readonly<Record<string, string>> = { html: 'HTML', evidence: 'HTML', map: 'SVG', log: 'CSV' };
const OTHER_FORMAT = /\.(pdf|png|jpe?g|docx?|xlsx?)$/i;

/** The command that the words lead to, and how many of them name it. */
export function commandOf(program: Command, words: readonly string[]): { command: Command; depth: number } {
  const next = program.commands.find((each) => each.name() === words[0]);
  if (!next) return { command: program, depth: 0 };
  const { command, depth } = commandOf(next, words.slice(1));
  return { command, depth: depth + 1 };
}

/** The words as the parser should get them. A flag that has lost its value must not take the next flag for it. */
export function checkedWords(program: Command, given: readonly string[]): string[] {
  // A pasted test may start with a bullet, which is no option.
  const words = given.map((word) => word.replace(/^-(?= .*[(\n])/, '•'));
  const { options } = commandOf(program, words).command;
  const optionOf = (word: string) => options.find(({ long }) => long === word);
  for (let at = 0; at < words.length - 1 && words[at] !== '--'; at++) {
    const option = optionOf(words[at]);
    if (!option?.required) continue;
    const value = words[++at];
    if (optionOf(value.split('=', 1)[0]) && option.long !== '--sbatch')
      throw new InputError(`${option.flags} has no value, since the flag ${value} follows it`);
    words[at] = option.argChoices?.find((choice) => choice === value.toLowerCase()) ?? value;
    const format = WRITES[option.name()];
    if (format && OTHER_FORMAT.test(value))
      warn(`${value} will hold ${format}, the only format that ${option.long} writes`);
  }
  return words;
}
