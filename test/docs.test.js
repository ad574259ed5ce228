import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { COMMAND, folderWith, ROOT } from './support/cli.js';

const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

/** A folder like a user's, with the examples at hand and bistlab installed. */
function workplace() {
  const cwd = folderWith();
  cpSync(join(ROOT, 'examples'), join(cwd, 'examples'), { recursive: true });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(ROOT, join(cwd, 'node_modules/bistlab'));
  return cwd;
}

function shell(command, cwd) {
  const script = `bistlab() { "${process.execPath}" "${COMMAND}" "$@"; }\n${command}`;
  return spawnSync('sh', ['-c', script], { cwd, encoding: 'utf8' });
}

function blocks(text, language) {
  return [...text.matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'gms'))].map((match) => match[1]);
}

describe.each(PAGES)('%s', (page) => {
  const text = readFileSync(join(ROOT, page), 'utf8');
  const sessions = blocks(text, 'console').flatMap((block) => block.split(/^\$ /m).slice(1));
  const programs = blocks(text, 'js');

  it('has a title, and links only to files that exist', () => {
    const targets = [...text.matchAll(/\]\(([^)#:]+)[)#]/g)].map((match) => match[1]);
    expect(text).toMatch(/^# /);
    expect(targets.filter((target) => !existsSync(join(ROOT, dirname(page), target)))).toEqual([]);
  });

  if (sessions.length > 0) {
    it('shows commands that run, and output that they print', () => {
      const cwd = workplace();
      for (const session of sessions) {
        const [command, ...shown] = session.trimEnd().split('\n');
        const { status, stdout, stderr } = shell(command, cwd);
        expect(status, `${command}\n${stderr}`).toBe(Number(/# exits (\d)$/.exec(command)?.[1] ?? 0));
        for (const piece of shown.join('\n').split(/^\.\.\.$/m)) expect(stdout, command).toContain(piece.trim());
      }
    });
  }

  if (programs.length > 0) {
    it('shows programs that run, and print what their comments say', () => {
      const cwd = workplace();
      for (const program of programs) {
        writeFileSync(join(cwd, 'example.mjs'), program);
        const { status, stdout, stderr } = spawnSync(process.execPath, ['example.mjs'], { cwd, encoding: 'utf8' });
        const promised = [...program.matchAll(/console\.log.*; \/\/ (.*)/g)].map((match) => `${match[1]}\n`).join('');
        expect({ status, stdout }, stderr).toEqual({ status: 0, stdout: promised });
      }
    });
  }
});

const commands = [
  ...shell('bistlab --help')
    .stdout.split('Commands:')[1]
    .matchAll(/^ {2}(?!help|bistlab)(\w+)/gm),
];

const devices = [
  ...shell('bistlab simulate --help')
    .stdout.match(/--device.*?default/s)[0]
    .matchAll(/"(?!ram)([\w-]+)"/g),
];
const helps = [
  ...commands.map((match) => match[1]),
  ...devices.flatMap((match) => ['simulate', 'campaign', 'emit verilog'].map((job) => `${job} --device ${match[1]}`)),
];

it.each(helps)('the help of %s has examples that run', (command) => {
  const examples = shell(`bistlab ${command} --help`)
    .stdout.split(/^Examples?:\n/m)[1]
    .trim()
    .split('\n');
  const cwd = workplace();
  for (const example of examples) {
    const { status, stderr } = shell(example, cwd);
    expect(status, `${example}\n${stderr}`).toBe(Number(/# exits (\d)$/.exec(example)?.[1] ?? 0));
  }
});
