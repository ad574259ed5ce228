import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { folderWith, ROOT } from './support/cli.js';

it.each([
  ["import { a } from '../base/a.js';", 0],
  ["import { a } from '../report/a.js';", 1],
  ["const a = await import('../logic/a.js');", 1],
  ["import { a } from 'node:fs';", 1],
  ['console.log(1);', 1],
])('gives %s in memory/ the status %i', (line, status) => {
  const source = folderWith();
  mkdirSync(join(source, 'memory'));
  writeFileSync(join(source, 'memory/file.ts'), line);
  expect(spawnSync(process.execPath, [join(ROOT, 'scripts/check-imports.js'), source]).status).toBe(status);
});
