// Bundles the command line. A tree of ES modules takes longer to load than many runs take, so the commands whose runs are
// often short are bundled, and compiled to bytecode ahead of time. All else is loaded from dist/ when it is needed.

import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { build } from 'esbuild';

/** Each bundle is the whole entry point, with these of the modules that it imports on demand. */
const BUNDLES = {
  main: ['cli/memory/coverage.js'],
  logic: ['cli/logic.js', 'cli/logic/sim.js', 'logic/simulate/shared-faults.js'],
  dram: ['cli/memory/dram.js'],
  simulate: ['cli/memory/simulate.js'],
};
const COMMAND = 'dist/bistlab.cjs';
const SETTINGS = { bundle: true, platform: 'node', format: 'cjs', target: 'node20', logLevel: 'warning' };

function withOnly(bundled) {
  return {
    name: 'on-demand',
    setup(bundler) {
      bundler.onResolve({ filter: /./ }, ({ kind, path, resolveDir, importer }) => {
        if (path.startsWith('.')) {
          const module = relative('src', join(resolveDir, path)).replaceAll(sep, '/');
          return kind === 'dynamic-import' && !bundled.includes(module)
            ? { path: `./${module}`, external: true }
            : null;
        }
        // Commander loads this, and with it all of Node's streams and sockets, for subcommands that are other programs.
        if (path === 'node:child_process' && importer.includes('commander')) return { path, namespace: 'unused' };
        return kind === 'entry-point' || path === 'commander' ? null : { path, external: true };
      });
      bundler.onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: 'module.exports = {};' }));
    },
  };
}

/** V8 keeps only the functions that it has compiled, which as a rule are those that have run. */
function bytecodeOf(text, filename) {
  setFlagsFromString('--no-lazy');
  const script = new Script(text, { filename });
  setFlagsFromString('--lazy');
  return script.createCachedData();
}

/** `version` is the text of a string literal. */
export async function bundleCommand(version) {
  const licence = readFileSync('node_modules/commander/LICENSE', 'utf8');
  mkdirSync('dist/bundles', { recursive: true });
  for (const [name, bundled] of Object.entries(BUNDLES)) {
    const { outputFiles } = await build({
      ...SETTINGS,
      entryPoints: ['src/cli/main.ts'],
      plugins: [withOnly(bundled)],
      define: { VERSION: version },
      banner: { js: `/* This file holds Commander.js.\n${licence}*/\n(function (require, importModule) {` },
      footer: { js: '})' },
      write: false,
    });
    const text = outputFiles[0].text.replaceAll(/\bimport\((?=")/g, 'importModule(');
    writeFileSync(`dist/bundles/${name}.js`, text);
    writeFileSync(`dist/bundles/${name}.bytecode`, bytecodeOf(text, `dist/bundles/${name}.js`));
  }
  await build({
    ...SETTINGS,
    entryPoints: ['src/cli/start.ts'],
    outfile: COMMAND,
    banner: { js: '#!/usr/bin/env node' },
    define: { OWN_BUNDLES: JSON.stringify(Object.keys(BUNDLES).filter((name) => name !== 'main')) },
  });
  chmodSync(COMMAND, 0o755);
  for (const unbundled of ['main', 'start']) for (const end of ['js', 'd.ts']) rmSync(`dist/cli/${unbundled}.${end}`);
}
