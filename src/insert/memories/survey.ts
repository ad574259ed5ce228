import { InputError } from '../../base/errors.js';
import { suggestion } from '../../base/names.js';
import { option } from '../../base/options.js';
import { describedModule } from '../../emit/mbist/macro/built-in.js';
import { REGISTER_ATTRIBUTE } from '../../logic/netlist/yosys-places.js';
import { Memory, type MemorySpec } from '../../memory/array/geometry.js';
import { bankOf } from '../../memory/array/variants.js';
import { Editor } from '../design/editor.js';
import { type Cell, type Design, isBuiltIn, type Netlist, numberOf } from '../design/netlist.js';
import { eachScope, type Scope } from '../design/scope.js';
import { arraySite } from './array-site.js';
import { type MacroInstance, macroSite } from './macro-site.js';
import type { Locate, Site } from './site.js';

/** One memory of the design. The instances of a module share their sites. */
export interface Found {
  /** From below the top, such as `core.bank[1].ram`. */
  readonly path: string;
  readonly scope: Scope;
  readonly site: Site;
}

export interface Skipped {
  readonly path: string;
  readonly reason: string;
}

export interface Survey {
  readonly found: readonly Found[];
  readonly skipped: readonly Skipped[];
  /** Every instance of a macro in a module's body, tested or not. */
  readonly macros: readonly MacroInstance[];
  readonly warnings: readonly string[];
}

export interface SurveyOptions {
  readonly library?: readonly MemorySpec[];
  readonly exclude?: readonly string[];
  readonly spareWords?: number;
}

/** Gives the description of a module: the user's own, or else the built-in one. */
export function describer(library: readonly MemorySpec[] = []) {
  const described = new Map<string, MemorySpec>();
  for (const spec of library) {
    if (!spec.ports || spec.module === undefined)
      throw new InputError(
        `the description of a ${spec.words}x${spec.bits} memory needs "module" and "ports" to be found in a design`,
      );
    if (described.has(spec.module)) throw new InputError(`${spec.module} has two descriptions`);
    described.set(spec.module, bankOf(new Memory(spec)));
  }
  return (module: string, parameters: Cell['parameters'] = {}): MemorySpec | undefined => {
    const numbers = Object.entries(parameters).map(([name, value]) => [name, numberOf(value)]);
    return described.get(module) ?? describedModule(module, Object.fromEntries(numbers));
  };
}

/** Finds the memories of a design, in the order of their paths. It completes the connections of each macro. */
export function survey(design: Design, top: Scope, options: SurveyOptions, locate: Locate): Survey {
  const describe = describer(options.library);
  const macros: MacroInstance[] = [];
  const warnings: string[] = [];
  const boxes = new Set<string>();

  function sitesOf(module: string, netlist: Netlist): Map<string, Site | string> {
    const editor = new Editor(netlist);
    const sites = new Map<string, Site | string>(lostArrays(netlist, design.arrays.get(module) ?? []));
    for (const [name, cell] of Object.entries(netlist.cells)) {
      if (cell.type === '$mem_v2') sites.set(name, arraySite(name, cell, Boolean(options.spareWords)));
      if (isBuiltIn(cell) || design.modules.has(cell.type)) continue;
      const spec = describe(cell.type, cell.parameters);
      const model = design.blackBoxes.get(cell.type);
      if (spec) {
        const instance = { name, cell, spec, model };
        macros.push(instance);
        sites.set(
          name,
          macroSite(editor, instance, locate, (text) => warnings.push(`in ${module}, ${text}`)),
        );
      } else if (model) boxes.add(cell.type);
      else throw locate(cell.attributes, missingModule(name, cell));
    }
    return sites;
  }

  const sites = new Map([...design.modules].map(([module, netlist]) => [module, sitesOf(module, netlist)]));
  const all = [...eachScope(top)]
    .flatMap((scope) =>
      [...(sites.get(scope.module) ?? [])].map(([name, site]) => ({ path: scope.prefix + name, scope, site })),
    )
    .sort((one, other) => BY_PATH.compare(one.path, other.path));
  const excluded = excludedPaths(
    all.map(({ path }) => path),
    options.exclude ?? [],
  );
  const found: Found[] = [];
  const skipped: Skipped[] = [];
  for (const { path, scope, site } of all) {
    if (excluded.has(path)) skipped.push({ path, reason: 'it is excluded' });
    else if (typeof site === 'string') skipped.push({ path, reason: site });
    else found.push({ path, scope, site });
  }
  for (const box of boxes)
    warnings.push(
      `${box} is a black box with no description, so nothing in it is tested; compile its own file with the result`,
    );
  const described = options.library?.map(({ module }) => module) ?? [];
  if (described.length > 0 && !macros.some(({ cell }) => described.includes(cell.type)))
    warnings.push(`the design has no instance of ${described.length > 1 ? 'any described module' : described[0]}`);
  return { found, skipped, macros, warnings };
}

const BY_PATH = new Intl.Collator('en', { numeric: true });

function missingModule(name: string, { type }: Cell): string {
  const [, repeated] = /^\$array:\d+:\d+:\\?(.*)/.exec(type) ?? [];
  if (repeated) return `the array of instances ${name} needs the Verilog of ${repeated}`;
  return `the module ${type} of ${name} is in none of the files; add its Verilog or, if it is a memory, its description with ${option('library')}`;
}

/** The arrays that are no memories any more, with the reasons. */
function lostArrays({ cells, netnames }: Netlist, written: readonly string[]): [string, string][] {
  const registers = Object.entries(netnames).flatMap(([name, { attributes = {} }]) => {
    const [, array] = /^([^$].*)\[\d+\]$/.exec(name) ?? [];
    return array !== undefined && REGISTER_ATTRIBUTE in attributes ? array : [];
  });
  const dropped = written.filter((name) => !name.startsWith('$') && !Object.hasOwn(cells, name));
  return [
    ...registers.map((name): [string, string] => [name, 'Yosys takes it for separate registers, and not for a RAM']),
    ...dropped.map((name): [string, string] => [name, 'nothing reads it, so Yosys drops it']),
  ];
}

/** A path excludes the memory that it names, or all those in the instance that it names. */
function excludedPaths(paths: readonly string[], wanted: readonly string[]): Set<string> {
  return new Set(
    wanted.flatMap((each) => {
      const matches = paths.filter((path) => path === each || path.startsWith(`${each}.`));
      if (matches.length > 0) return matches;
      throw new InputError(`there is no memory ${each} to exclude${suggestion(each, paths)}`);
    }),
  );
}
