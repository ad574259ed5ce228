import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { folderWith, ROOT } from './support/cli.js';
import { requireTools } from './support/tools.js';

const PROGRAM = `
import { type Coverage, coverage, faultSet, parseMarch } from 'bistlab';
const result: Coverage = coverage(parseMarch('{any(w0); up(r0,w1); down(r1,w0)}'), faultSet('static'));
// @ts-expect-error The types are real: a count is no string.
const wrong: string = result.total;
console.log(result.detected, wrong);
`;

it('works from the packed tarball: the command, the import and the types', (context) => {
  requireTools(context, 'npm', 'tar');
  const cwd = folderWith({ 'use.mts': PROGRAM });
  const run = (command, ...words) => execFileSync(command, words, { cwd, encoding: 'utf8', stdio: 'pipe' });
  const installed = join(cwd, 'node_modules/bistlab');
  mkdirSync(installed, { recursive: true });

  // Packing a copy keeps npm from rebuilding dist/ under the other tests.
  const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  mkdirSync(join(cwd, 'copy'));
  run('cp', '-R', ...manifest.files.map((entry) => join(ROOT, entry)), 'copy');
  writeFileSync(join(cwd, 'copy/package.json'), JSON.stringify({ ...manifest, scripts: {} }));
  const tarball = run('npm', 'pack', './copy', '--silent').trim();
  run('tar', '-xzf', tarball, '-C', installed, '--strip-components=1');
  // Only the declared dependencies are on hand, and no network is needed.
  for (const name of Object.keys(manifest.dependencies)) {
    mkdirSync(dirname(join(cwd, 'node_modules', name)), { recursive: true });
    symlinkSync(join(ROOT, 'node_modules', name), join(cwd, 'node_modules', name));
  }

  expect(run(join(installed, manifest.bin.bistlab), 'coverage', 'March C-')).toContain('static: 56 of 84');
  run(process.execPath, join(ROOT, 'node_modules/typescript/bin/tsc'), '--strict', '--module', 'nodenext', 'use.mts');
  expect(run(process.execPath, 'use.mjs')).toBe('29 84\n');
});
