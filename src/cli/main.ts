import { Command, CommanderError } from 'commander';
import type { InputError, StoppedError } from '../base/errors.js';
import { isOutOfMemory } from '../base/out-of-memory.js';
import { watchInterrupts } from '../node/interrupts.js';
import { saveOutputs } from '../node/outputs.js';
import { HELP } from './shared/help.js';
import { addExamples } from './shared/options.js';
import { EXIT, printError, printLines } from './shared/output.js';
import { addCommands, type CommandRow } from './shared/subcommands.js';
import { withFlags } from './shared/wording.js';
import { checkedWords } from './shared/words.js';

/** Set by the build, from package.json. */
declare const VERSION: string;

const COMMANDS: readonly CommandRow[] = [
  ['coverage', 'show which faults a march test is guaranteed to detect', () => import('./memory/coverage.js')],
  ['explain', 'show, step by step, why a test detects or misses a fault', () => import('./memory/explain.js')],
  ['generate', 'find the shortest march test for a fault list', () => import('./memory/generate.js')],
  ['campaign', 'grade a test on a memory of a given size and layout', () => import('./memory/campaign.js')],
  ['simulate', 'run a test on a memory with injected faults', () => import('./memory/simulate.js')],
  ['diagnose', 'find the causes of a fail log, and a repair', () => import('./memory/diagnose.js')],
  ['dram', 'simulate a DRAM that checks and tests itself', () => import('./memory/dram.js')],
  ['emit', 'write the MBIST Verilog or the C firmware that runs a test', () => import('./memory/emit.js')],
  ['insert', 'add MBIST to every memory of a Verilog design', () => import('./memory/insert.js')],
  ['estimate', 'estimate how long a random or repeated test must run', () => import('./memory/estimate.js')],
  ['vectors', 'find the fewest vectors for stuck and bridged bus lines', () => import('./sequences/vectors.js')],
  ['transform', 'convert a march test: transparent, word-oriented or LaTeX', () => import('./memory/transform.js')],
  ['sequence', 'show address orders, data backgrounds and LFSR sequences', () => import('./sequences/sequence.js')],
  ['signature', 'compute signatures, aliasing and register widths', () => import('./sequences/signature.js')],
  ['logic', 'test gate-level logic: fault simulation, ATPG, scan and LBIST', () => import('./logic.js')],
  ['puf', 'rate arbiter PUFs, simulated or measured', () => import('./puf.js')],
  ['merge', 'join the parts of a job that ran in shards', () => import('./merge.js')],
  ['ui', 'serve the workbench to your browser', () => import('./ui.js')],
  ['list', 'list the built-in tests and faults', () => import('./memory/list.js')],
];

/** These are mostly over at once, and watch for Ctrl-C only when they write a file or report progress. */
const QUICK = ['coverage', 'sim', 'run', 'list', 'explain', 'transform'];

/** Follows the message of an error. */
let hint: string | undefined;

async function main(given: string[]): Promise<void> {
  // Commander's own `help` looks only one command deep.
  const words = given[0] === 'help' && given.length > 2 ? [...given.slice(1), '--help'] : given;
  const program = new Command('bistlab')
    .description('A workbench for memory test and built-in self-test.')
    .version(VERSION, '-V, --version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .configureHelp(HELP)
    .configureOutput({ writeOut: (text) => printLines([text.trimEnd()]) })
    .exitOverride();
  addExamples(program, 'coverage "March C-"');
  await addCommands(program, COMMANDS, words);
  program.hook('preAction', (_, command) => {
    if (!QUICK.includes(command.name())) watchInterrupts();
  });
  await program.parseAsync(checkedWords(program, words), { from: 'user' }).catch(async (error) => {
    hint = await hintFor(error, program, words);
    throw error;
  });
  await saveOutputs();
}

/** By name, since this file is bundled with its own copy of the class. */
function isInputError(error: unknown): error is InputError {
  return error instanceof Error && error.name === 'InputError';
}

function isStoppedError(error: unknown): error is StoppedError {
  return error instanceof Error && error.name === 'StoppedError';
}

async function hintFor(error: unknown, program: Command, words: readonly string[]): Promise<string | undefined> {
  const hints = () => import('./usage-hints.js');
  if (isInputError(error)) return (await hints()).fileHint(words, error.reason, error.place?.file);
  if (error instanceof CommanderError && error.exitCode !== 0)
    return (await hints()).usageHint(program, words, error.code);
  return undefined;
}

function exitStatus(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  if (isInputError(error)) {
    // The message also quotes the user's own text, which must stay as it is.
    const message = error.message.replace(error.reason, withFlags);
    printError(error.place ? message : `error: ${message}`);
    return EXIT.badInput;
  }
  if (isStoppedError(error)) {
    printError(`${error.why === 'lost' ? 'error' : 'interrupted'}: ${error.message}`);
    return EXIT[error.why];
  }
  if (isOutOfMemory(error)) {
    printError('error: there is not enough memory for this job; try fewer threads, a smaller job or a larger machine');
    return EXIT.lost;
  }
  const detail = process.env.BISTLAB_DEBUG ? (error as Error).stack : `${error} (BISTLAB_DEBUG=1 shows where)`;
  printError(`internal error: ${detail}`);
  return EXIT.internal;
}

main(process.argv.slice(2)).catch((error) => {
  process.exitCode = exitStatus(error);
  if (hint) printError(hint);
  // What a lost thread was to do may be waited for still.
  if (process.exitCode === EXIT.lost) process.exit();
});
