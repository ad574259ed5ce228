import { type Command, Option } from 'commander';
import { InputError } from '../../base/errors.js';
import { ACCESS_KINDS, parseIdcode } from '../../emit/mbist/access/port.js';
import type { BistOptions } from '../../emit/mbist/design/options.js';
import {
  DEFAULT_PAUSE_CYCLES,
  DEFAULT_PROGRAM_SIZE,
  HARDWARE_ORDERS,
  RANGES,
} from '../../emit/mbist/design/settings.js';
import { addCheckerOptions } from './checker-options.js';
import { listOf, seedOption, wholeNumber } from './options.js';

export interface BistFlags extends Omit<BistOptions, 'failureMode'> {
  readonly onFailure: BistOptions['failureMode'];
  readonly passes?: number;
}

/** The flags of memory BIST that do not depend on the memory. */
export function addBistOptions(command: Command): Command {
  const onFailure = new Option(
    '--on-failure <action>',
    'what a failure does: continue keeps the first one, stop ends the test, and log reports each one on ports',
  );
  command
    .option('--name <name>', 'the name of the module and of its files (default: mbist)')
    .option('--orders <order>', `the address order: ${HARDWARE_ORDERS.join(', ')} (default: counter)`, listOf(String))
    .option(
      '--backgrounds <list>',
      'the data backgrounds, with one run for each, such as standard or solid,checkerboard',
      listOf(String),
    )
    .option(
      '--pause-cycles <clocks>',
      `the length of a retention pause, in clocks (default: ${DEFAULT_PAUSE_CYCLES})`,
      wholeNumber(...RANGES.pauseCycles),
    )
    .option('--passes <n>', 'the number of passes of a pseudo-random test (default: 10)', wholeNumber(1))
    .addOption(seedOption())
    .addOption(onFailure.choices(['continue', 'stop', 'log']).default('continue'))
    .option('--programmable', 'let the controller load other tests at run time')
    .option(
      '--program-size <n>',
      `the size of the program store, in operations and pauses (default: ${DEFAULT_PROGRAM_SIZE}, or what the test needs)`,
      wholeNumber(...RANGES.programSize),
    )
    .option('--spare-words <n>', 'add self-repair (BISR) with this many spare words', wholeNumber(...RANGES.spareWords))
    .option('--no-repair', "leave a macro's own spare rows and columns unused")
    .option('--test-mask', 'test the write mask too')
    .option('--test-ports', 'test the other ports of a multi-port memory too')
    .addOption(new Option('--test-read-port', 'the older name of --test-ports').hideHelp())
    .option('--clear', 'clear the memory to zeros after the test')
    .addOption(
      new Option(
        '--access <port>',
        'the port through which a test is started and its result is read (default: pins)',
      ).choices(ACCESS_KINDS),
    )
    .option('--idcode <word>', "the JTAG port's IDCODE, such as 0x1b157001", idcodeFlag)
    .option(
      '--pipeline <stages>',
      'add this many register stages between controller and collar, and on the read data (default: 0)',
      wholeNumber(...RANGES.pipeline),
    )
    .addOption(
      new Option('--reset <style>', 'whether the reset rst_n is asynchronous or synchronous (default: async)').choices([
        'async',
        'sync',
      ]),
    )
    .option('--scan-bypass', 'add a scan_mode input that bypasses the memory, so that no X enters a scan chain');
  return addCheckerOptions(command, 'symmetric for a symmetric test, and otherwise signature', [
    'signature',
    'symmetric',
  ]);
}

export function bistOptionsOf<Flags extends BistFlags>(flags: Flags): Flags & BistOptions {
  if (flags.programSize && !flags.programmable) throw new InputError('--program-size needs --programmable');
  return { ...flags, failureMode: flags.onFailure };
}

function idcodeFlag(text: string): number {
  const idcode = parseIdcode(text);
  if (idcode === undefined) throw new InputError(`--idcode takes a 32-bit word such as 0x1b157001, not "${text}"`);
  return idcode;
}
