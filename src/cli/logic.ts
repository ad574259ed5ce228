import type { Command } from 'commander';
import { addExamples } from './options.js';
import { addCommands, type CommandRow } from './subcommands.js';

const COMMANDS: readonly CommandRow[] = [
  ['sim', 'the stuck-at faults that patterns detect in a netlist', () => import('./logic/sim.js')],
  ['atpg', 'a short test for every fault, or the proof that there is none', () => import('./logic/atpg.js')],
  [
    'testability',
    'how well random patterns will do, and the best input weights',
    () => import('./logic/testability.js'),
  ],
];

export async function define(command: Command, words: readonly string[]): Promise<void> {
  await addCommands(command, COMMANDS, words.slice(words.indexOf('logic') + 1));
  addExamples(command, 'logic sim examples/logic/adder.bench --random 100');
}
