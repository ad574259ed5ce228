import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const COMMAND = join(ROOT, 'dist/bistlab.cjs');

export function bistlab(words, options = {}) {
  const settings = { encoding: 'utf8', maxBuffer: 1 << 28, ...options };
  const { status, stdout, stderr } = spawnSync(process.execPath, [COMMAND, ...words], settings);
  return { status, stdout, stderr };
}

/** Runs a command that must end with this status, and returns its JSON. */
export function json(words, { status = 0, ...options } = {}) {
  const result = bistlab([...words, '--json'], options);
  expect(result.status, result.stderr).toBe(status);
  return JSON.parse(result.stdout);
}

/** Runs a command that must be refused, and returns its message. */
export function refusal(words, options) {
  const { status, stdout, stderr } = bistlab(words, options);
  expect({ status, stdout }, stderr).toEqual({ status: 2, stdout: '' });
  expect(stderr).not.toMatch(/^\s+at /m);
  return stderr;
}

/** A folder with these files, removed when the test ends. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'bistlab-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}
