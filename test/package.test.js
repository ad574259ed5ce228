import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { folderWith, ROOT } from './support/cli.js';
import { installPacked } from './support/packed.js';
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
  expect(run(installPacked(cwd), 'coverage', 'March C-')).toContain('static: 56 of 84');
  const { exports } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const entries = Object.keys(exports).filter((entry) => exports[entry].types);
  writeFileSync(
    join(cwd, 'all.mts'),
    entries.map((entry, at) => `export * as entry${at} from 'bistlab${entry.slice(1)}';`).join('\n'),
  );
  run(
    process.execPath,
    join(ROOT, 'node_modules/typescript/bin/tsc'),
    '--strict',
    '--module',
    'nodenext',
    'use.mts',
    'all.mts',
  );
  expect(run(process.execPath, 'all.mjs')).toBe('');
  expect(run(process.execPath, 'use.mjs')).toBe('29 84\n');
});
