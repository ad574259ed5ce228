import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ROOT } from './cli.js';

/** Installs the packed tarball in a folder, and returns the path of its command. */
export function installPacked(cwd) {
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

  return join(installed, manifest.bin.bistlab);
}
