import { z } from 'zod';
import { InputError, type Source } from '../../base/errors.js';
import { parseJson } from '../../base/json.js';
import { LIMITS } from '../../base/limits.js';
import { suggestion } from '../../base/names.js';
import { option } from '../../base/options.js';
import { abridged, listed } from '../../base/text.js';
import type { ReadOptions } from './options.js';
import { isNote, isSimpleCell, unsupportedKind } from './yosys-cells.js';

/** The number of a net within its module, or a constant. */
export type Bit = number | '0' | '1' | 'x' | 'z';

const isBit = (bit: unknown) => Number.isSafeInteger(bit) || (typeof bit === 'string' && /^[01xz]$/.test(bit));
// One check for the whole list, since a schema would keep a complaint about each of millions of wrong bits.
const bits = z.custom<Bit[]>((value) => Array.isArray(value) && value.every(isBit), {
  error: 'should be a list of numbers of nets, "0", "1", "x" and "z"',
});
const attribute = z.union([z.string(), z.number(), z.boolean(), z.null()], { error: 'should be a string or a number' });
const attributes = z.record(z.string(), attribute).default({});
const bus = z.object({ bits, offset: z.number().int().default(0), upto: z.number().default(0), attributes });
const cell = z.object({
  type: z.string(),
  parameters: attributes,
  attributes,
  connections: z.record(z.string(), bits),
});
const module = z.object({
  attributes,
  ports: z.record(z.string(), bus.extend({ direction: z.enum(['input', 'output', 'inout']) })).default({}),
  cells: z.record(z.string(), cell).default({}),
  memories: z.record(z.string(), z.object({ size: z.number().default(0), attributes })).default({}),
  netnames: z.record(z.string(), bus).default({}),
});
const design = z.object({ modules: z.record(z.string(), module) });

export type Bus = z.infer<typeof bus>;
export type YosysCell = z.infer<typeof cell>;
export type YosysModule = z.infer<typeof module>;

/** Yosys writes a flag as a number, or as a string of binary digits. */
export const isSet = (attribute: unknown): boolean => Number(attribute ?? 0) !== 0;

/** The only one of the modules that no other uses. To guess among several could grade the wrong circuit. */
export function onlyRoot(file: string, roots: readonly string[]): string | undefined {
  if (roots.length < 2) return roots[0];
  const names = roots.length > 8 ? abridged(roots, 8) : listed(roots);
  throw new InputError(`${file}: the top module may be ${names}; choose with ${option('top')}`);
}

export interface YosysDesign {
  readonly top: string;
  readonly module: YosysModule;
  /** Whether the top module has word-level cells or instances, which only Yosys can turn into gates. */
  readonly needsYosys: boolean;
  readonly modules: readonly string[];
}

/** Reads what Yosys's `write_json` writes, and finds the top module. */
export function readDesign(source: Source, { top: wanted, liberty, blackBoxes = [] }: ReadOptions = {}): YosysDesign {
  const modules = new Map(Object.entries(parseJson(source, design, LIMITS.yosysValues).modules));
  const isDescribed = (name: string) => liberty?.has(name) || blackBoxes.includes(name);
  const names = [...modules.keys()]
    .filter((name) => name === wanted || !isDescribed(name))
    .filter((name) => !isSet(modules.get(name)?.attributes.blackbox));
  const used = new Set([...modules.values()].flatMap(({ cells }) => Object.values(cells).map(({ type }) => type)));
  const marked = names.filter((name) => isSet(modules.get(name)?.attributes.top));
  const top = wanted ?? onlyRoot(source.name, marked.length > 0 ? marked : names.filter((name) => !used.has(name)));
  const found = top !== undefined && names.includes(top) && modules.get(top);
  if (!found)
    throw new InputError(
      `${source.name} has no ${wanted ? `module ${wanted}${suggestion(wanted, names)}` : 'top module with any logic'}`,
    );
  const defined = new Set(names);
  const needsYosys = Object.values(found.cells).some(
    ({ type }) =>
      defined.has(type) || (type.startsWith('$') && !isSimpleCell(type) && !unsupportedKind(type) && !isNote(type)),
  );
  return { top, module: found, needsYosys, modules: [...modules.keys()] };
}
