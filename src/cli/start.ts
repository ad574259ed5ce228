// The program's first file. It runs the bundle that holds the given command, from the bytecode that the build has kept.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

/** Set by the build: the commands that have a bundle of their own. */
declare const OWN_BUNDLES: readonly string[];

/** A script cannot use `require` or `import`, so a bundle is a function that is handed both. */
type Bundle = (load: typeof require, importModule: (specifier: string) => Promise<unknown>) => void;

const name = OWN_BUNDLES.includes(process.argv[2]) ? process.argv[2] : 'main';
const filename = join(__dirname, 'bundles', `${name}.js`);
// Another version of Node refuses the bytecode, and compiles the text instead.
const cachedData = readFileSync(join(__dirname, 'bundles', `${name}.bytecode`));
const bundle: Bundle = new Script(readFileSync(filename, 'utf8'), { filename, cachedData }).runInThisContext();
bundle(require, (specifier) => import(specifier));
