// What version 0.1.0 exported and accepted must keep working. The fixture lists it, and only ever grows.

import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { bistlab, ROOT } from './support/cli.js';
import { some } from './support/effort.js';
import { workplace } from './support/shell.js';

const { entryPoints, commands } = JSON.parse(readFileSync(join(ROOT, 'test/fixtures/released-interface.json'), 'utf8'));
const wordsOf = (text) => text.split(' ').filter(Boolean);

it('still exports every released value and type', () => {
  const cwd = workplace();
  const program = Object.entries(entryPoints).flatMap(([name, { values, types }]) => [
    `export { ${wordsOf(values)} } from '${name}';`,
    `export type { ${wordsOf(types)} } from '${name}';`,
  ]);
  writeFileSync(join(cwd, 'use.mts'), program.join('\n'));
  const node = (...words) => spawnSync(process.execPath, words, { cwd, encoding: 'utf8' });
  const compiler = join(ROOT, 'node_modules/typescript/bin/tsc');
  expect(node(compiler, '--module', 'nodenext', 'use.mts')).toMatchObject({ status: 0, stdout: '' });
  expect(node('use.mjs')).toMatchObject({ status: 0, stderr: '' });
});

/** Older names, which the help leaves out. The tests of the testbenches use them. */
const HIDDEN = ['--test-read-port'];

it.each(some(Object.entries(commands)))('still has the command "%s" with its released flags', (command, flags) => {
  const help = bistlab([...wordsOf(command), '--help']).stdout;
  // An unknown subcommand would show the help of its parent.
  expect(help).toContain(`Usage: bistlab ${command.replace(/ --device .*/, '')}`);
  const listed = Array.from(help.matchAll(/^ {2}(?:-\w, )?(--[\w-]+)/gm), (match) => match[1]);
  expect(wordsOf(flags).filter((flag) => ![...listed, ...HIDDEN].includes(flag))).toEqual([]);
});
