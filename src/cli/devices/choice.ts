import { type Command, Option } from 'commander';
import type { DeviceJob } from '../../devices/kind.js';
import { checkDeviceName, DEVICE_NAMES, deviceKind } from '../../devices/registry.js';

const NAMES = ['ram', ...DEVICE_NAMES];

/** The value of an option that decides which others there are, and so is needed before the words are parsed. */
function optionAmong(words: readonly string[], flag: string): string | undefined {
  const at = words.findLastIndex((word) => word === flag || word.startsWith(`${flag}=`));
  return at < 0 ? undefined : words[at] === flag ? words[at + 1] : words[at].slice(flag.length + 1);
}

/**
 * Defines a command for the device that the command line names, or with `defineForRam` for a plain RAM. The command
 * then knows only the options that fit, so any other is refused, and `--help` shows just those.
 */
export async function defineForDevice(
  command: Command,
  job: DeviceJob,
  words: readonly string[],
  defineForRam: (command: Command) => void,
): Promise<void> {
  const name = optionAmong(words, '--device') ?? 'ram';
  checkDeviceName(name, NAMES);
  const description = 'the kind of device; "--device KIND --help" lists its own options';
  command.addOption(new Option('--device <kind>', description).choices(NAMES).default('ram'));
  if (name === 'ram') return defineForRam(command);
  const reword = (text: string) =>
    text.replace(/unknown option '([^'=]+)[^']*'/, `$1 does not apply to --device ${name}; --help lists what does`);
  command.configureOutput({ outputError: (text, write) => write(reword(text)) });
  const { defineDeviceCommand } = await import('./commands.js');
  defineDeviceCommand(command, name, await deviceKind(name, optionAmong(words, '--each')), job);
}
