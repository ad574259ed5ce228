// Builds dist/: the kernels, the library with its types, the bundled command line, and the workbench.

import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';
import { build as buildPage } from 'vite';
import { bundleCommand } from './bundle-command.js';
import { pruneTypes } from './prune-types.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** Each kernel becomes a module that holds its binary, so that it loads the same way in Node and in a browser. */
const KERNELS = {
  'kernels/atpg.ts': 'src/logic/atpg/search.wasm.ts',
  'kernels/march.ts': 'src/memory/coverage/march.wasm.ts',
  'kernels/patterns.ts': 'src/logic/simulate/patterns.wasm.ts',
  'kernels/sequential.ts': 'src/logic/simulate/sequential.wasm.ts',
};
const VERSION = JSON.stringify(JSON.parse(readFileSync('package.json', 'utf8')).version);

async function compileKernel(source, target) {
  const flags = [
    '-O3',
    '--enable',
    'simd',
    '--runtime',
    'stub',
    '--noAssert',
    '--uncheckedBehavior',
    'always',
    '--use',
    'abort=',
    '--disableWarning',
    '112',
  ];
  const writeFile = (_name, binary) => {
    const base64 = Buffer.from(binary).toString('base64');
    writeFileSync(target, `// Built from ${source}.\nconst binary: string = '${base64}';\nexport default binary;\n`);
  };
  const { error, stderr } = await asc.main([source, '--outFile', 'kernel.wasm', ...flags], { writeFile });
  if (error) throw new Error(`${source} does not compile:\n${stderr}`);
}

rmSync('dist', { recursive: true, force: true });
for (const [source, target] of Object.entries(KERNELS)) await compileKernel(source, target);
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc'], { stdio: 'inherit' });
await bundleCommand(VERSION);
pruneTypes();

await buildPage({
  root: 'web',
  base: './',
  configFile: false,
  logLevel: 'warn',
  define: { VERSION },
  worker: { format: 'es' },
  // The page holds other people's libraries, so it carries their licences.
  build: {
    outDir: '../dist/web',
    emptyOutDir: true,
    assetsInlineLimit: 0,
    license: { fileName: 'licences.md' },
    rolldownOptions: { checks: { pluginTimings: false } },
  },
});
