import { expect, it } from 'vitest';
import { some } from './support/effort.js';
import { promisedStatus, shell, workplace } from './support/shell.js';

const helpOf = (command) => shell(`bistlab ${command} --help`).stdout;

/** A command with its help, and so on for each of its subcommands and devices. */
function withHelps(command) {
  const help = helpOf(command);
  const names = (text, pattern) => Array.from((text ?? '').matchAll(pattern), (match) => match[1]);
  const subcommands = names(help.split('Commands:')[1], /^ {2}(?!help|bistlab)([\w-]+)/gm);
  const devices = names(/--device <kind>.*?default/s.exec(help)?.[0], /"(?!ram")([\w-]+)"/g);
  return [
    [command, help],
    ...subcommands.flatMap((name) => withHelps(`${command} ${name}`.trim())),
    ...devices.map((kind) => [`${command} --device ${kind}`]),
  ];
}

const HELPS = withHelps('');
const ran = new Set();

it('finds the helps of subcommands and devices', () => {
  expect(HELPS.map(([command]) => command)).toEqual(
    expect.arrayContaining(['logic sim', 'emit verilog --device fifo']),
  );
});

it.each(some(HELPS))('the help of "%s" has examples that run', (command, help = helpOf(command)) => {
  const examples = help
    .split(/^Examples?:\n/m)[1]
    .split('\n')
    .filter((line) => line.startsWith('  bistlab '));
  expect(examples).not.toEqual([]);
  const cwd = workplace();
  for (const example of examples.filter((each) => !ran.has(each))) {
    const { status, stderr } = shell(example, cwd);
    expect(status, `${example}\n${stderr}`).toBe(promisedStatus(example));
    ran.add(example);
  }
});
