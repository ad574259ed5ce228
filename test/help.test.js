import { expect, it } from 'vitest';
import { some } from './support/effort.js';
import { promisedStatus, shell, workplace } from './support/shell.js';

const helpOf = (command) => shell(`bistlab ${command} --help`).stdout;

/** A command with its help, and so on for each of its subcommands and devices. */
function withHelps(command) {
  const help = helpOf(command);
  const names = (text, pattern) => Array.from((text ?? '').matchAll(pattern), (match) => match[1]);
  const subcommands = names(help.split('Commands:')[1], /^ {2}(?!help|bistlab)([\w-]+)/gm);
  const devices = names(/--device <kind>.*?\sram(,.*?);/s.exec(help)?.[1], /,\s+([\w-]+)/g);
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

/** Each flag of a help, with its value and its description on one line. */
function flagsIn(help) {
  const lines = help.replace(/\n {8,}/g, ' ').matchAll(/^ {2}(?:-\w, )?(--[\w-]+)(.*)/gm);
  return Array.from(lines, ([, flag, rest]) => ({ flag, text: rest.replace(/ +/g, ' ') }));
}

const FLAGS = HELPS.flatMap(([, help = '']) => flagsIn(help));

it.each(['--json', '--markdown', '--html', '--seed', '--min', '--quiet', '--top', '--radix', '--verilog', '--shard'])(
  'describes %s in the same words in every command',
  (name) => {
    const texts = FLAGS.filter(({ flag }) => flag === name).map(({ text }) => text);
    expect(texts.length).toBeGreaterThan(1);
    expect([...new Set(texts)]).toHaveLength(1);
  },
);

it('gives whether a flag is required, its choices and its default in one form', () => {
  const texts = FLAGS.map(({ flag, text }) => flag + text);
  expect(texts).toContain('--out <folder> write the files into this folder (required)');
  expect(texts.find((text) => text.startsWith('--reset'))).toMatch(/ \(one of async, sync; default: async\)$/);
  expect(texts.filter((text) => /default: "|default:.*default:|choices:/.test(text))).toEqual([]);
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
