import type { Command } from 'commander';
import { addExamples } from './shared/options.js';
import { addCommands, type CommandRow } from './shared/subcommands.js';

export const COMMANDS: readonly CommandRow[] = [
  ['sim', 'fault-simulate patterns for stuck-at or transition faults', () => import('./logic/sim.js')],
  ['atpg', 'generate test patterns, and prove the other faults untestable', () => import('./logic/atpg.js')],
  ['scan', 'put the flip-flops of a netlist into scan chains', () => import('./logic/scan.js')],
  ['testability', 'find random-resistant faults and the best input weights', () => import('./logic/testability.js')],
  ['wrap', 'add LBIST to a circuit: pattern generator, MISR and controller', () => import('./logic/wrap.js')],
  ['monitor', 'design concurrent BIST that tests a block or ROM in service', () => import('./logic/monitor.js')],
  ['embed', 'find the shortest counter range that covers a set of test cubes', () => import('./logic/embed.js')],
  ['cones', 'design pseudo-exhaustive pattern generators', () => import('./logic/cones.js')],
  ['evolve', 'find a cellular automaton that tests a circuit without scan', () => import('./logic/evolve.js')],
  ['online', 'design an on-line test for the idle units of a datapath', () => import('./logic/online.js')],
];

export async function define(command: Command, words: readonly string[]): Promise<void> {
  await addCommands(command, COMMANDS, words.slice(words.indexOf('logic') + 1));
  addExamples(command, 'logic sim examples/logic/adder.bench --random 100');
}
