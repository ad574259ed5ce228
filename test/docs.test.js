import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ROOT } from './support/cli.js';
import { promisedStatus, shell, workplace } from './support/shell.js';

const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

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
        expect(status, `${command}\n${stderr}`).toBe(promisedStatus(command));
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
