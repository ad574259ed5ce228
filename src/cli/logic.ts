import type { Command } from 'commander';
import { addExamples } from './options.js';

/** Each has a file of that name in logic/, which is loaded only when it runs. */
const COMMANDS = {
  sim: 'the stuck-at faults that patterns detect in a netlist',
  atpg: 'a short test for every fault, or the proof that there is none',
  testability: 'how well random patterns will do, and the best input weights',
};

export async function define(command: Command, words: readonly string[]): Promise<void> {
  for (const [name, description] of Object.entries(COMMANDS)) {
    const each = command.command(name).description(description);
    if (words.slice(0, 3).includes(name)) (await import(`./logic/${name}.js`)).define(each);
  }
  addExamples(command, 'logic sim examples/logic/adder.bench --random 100');
}
