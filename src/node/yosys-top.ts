import { InputError } from '../base/errors.js';
import { suggestion } from '../base/names.js';
import { onlyRoot } from '../logic/netlist/yosys-design.js';
import type { VerilogFiles } from './yosys-files.js';
import type { YosysRunner } from './yosys-run.js';
import { runYosysScript } from './yosys-script.js';

const TREE_NODE = /^ *AST_(MODULE|CELLTYPE) <.*?> str='(?:\$abstract)?\\?(\S+)'/gm;

/** The names of modules, without the backslash of an escaped one. */
export interface Modules {
  readonly own: readonly string[];
  readonly modules: readonly string[];
}

/** The modules of a design's first file, and those of all. */
export async function listModules(design: VerilogFiles, runners?: readonly YosysRunner[]): Promise<Modules> {
  const [first, ...others] = design.reads();
  const script = [first, 'tee -q -o first.txt ls', ...others, 'tee -q -o all.txt ls'];
  const { texts } = await runYosysScript(design, script, ['first.txt', 'all.txt'], runners);
  const [own, modules] = texts.map((list) => Array.from(list.matchAll(/^ +\$abstract\\?(\S+)$/gm), ([, name]) => name));
  return { own, modules };
}

/** The name of a design's top module, of those that are `listed` or else of all. Yosys tells their uses. */
export async function topModule(
  design: VerilogFiles,
  wanted?: string,
  runners?: readonly YosysRunner[],
  listed?: Modules,
): Promise<string> {
  const [{ name: file }] = design.sources;
  const { own, modules } = listed ?? (await listModules(design, runners));
  if (wanted !== undefined) {
    const plain = wanted.trim().replace(/^\\/, '');
    if (modules.includes(plain)) return plain;
    const where = design.sources.length > 1 ? 'the design' : file;
    throw new InputError(`${where} has no module ${wanted}${suggestion(plain, modules)}`);
  }
  // The other files may be libraries, of which the design uses only a part. No cell of one may pass for the design.
  if (own.length === 0)
    throw new InputError(`${file} has no module${modules.length > 0 ? '; give the file of the top module first' : ''}`);
  if (modules.length === 1) return modules[0];
  const used = await usedModules(design, runners);
  const roots = modules.filter((name) => !used.has(name));
  const ownRoots = own.filter((name) => !used.has(name));
  const root = onlyRoot(file, ownRoots.length > 0 ? ownRoots : roots);
  if (root !== undefined) return root;
  throw new InputError(`${file} has no top module: each is used by another`);
}

/** From Yosys's syntax trees, which unlike an elaborated design have the instances in every branch of a `generate`. */
async function usedModules(design: VerilogFiles, runners?: readonly YosysRunner[]): Promise<Set<string>> {
  const reads = design.reads('-dump_ast1 -no_dump_ptr');
  const trees = reads.map((_, at) => `tree${at}.txt`);
  const script = reads.map((read, at) => `tee -q -o ${trees[at]} ${read}`);
  const { texts } = await runYosysScript(design, script, trees, runners);
  const used = new Set<string>();
  let module = '';
  for (const [, node, name] of texts.flatMap((tree) => [...tree.matchAll(TREE_NODE)])) {
    if (node === 'MODULE') module = name;
    else if (name !== module) used.add(name);
  }
  return used;
}
