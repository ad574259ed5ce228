import type { Command } from 'commander';
import type { VerilogReading } from '../../node/yosys-files.js';
import { repeated } from './options.js';

export interface VerilogReadingFlags {
  readonly top?: string;
  readonly include?: readonly string[];
  readonly define?: readonly string[];
}

/** The flags of every command that reads a design in Verilog. */
export function addVerilogReadingOptions(command: Command): Command {
  return command
    .option('--top <module>', 'the top module (default: the one that no other instantiates)')
    .option('-I, --include <folder>', 'look for included files there too; may be repeated', repeated)
    .option('-D, --define <name[=text]>', 'define a Verilog macro; may be repeated', repeated);
}

export function verilogReadingOf({ include, define = [] }: VerilogReadingFlags): VerilogReading {
  return { includeFolders: include, defines: Object.fromEntries(define.map(splitAtEquals)) };
}

export function splitAtEquals(text: string): [name: string, value: string] {
  const [name, ...rest] = text.split('=');
  return [name.trim(), rest.join('=')];
}
