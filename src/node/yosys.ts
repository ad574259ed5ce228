import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { errorAt, InputError, type Source } from '../base/errors.js';
import { suggestion } from '../base/names.js';
import { plainText } from '../base/text.js';
import type { Netlist } from '../logic/netlist/netlist.js';
import { draftModule, type Locate, locateInJson } from '../logic/netlist/yosys.js';
import { onlyRoot, readDesign, type YosysModule } from '../logic/netlist/yosys-design.js';
import { verilogNetlist } from '../logic/netlist/yosys-verilog.js';
import { exists, readText } from './files.js';
import { packagedYosys, RESULT, systemYosys, type YosysRunner } from './yosys-run.js';

export interface YosysOptions {
  readonly top?: string;
  /** The first that is installed is used. */
  readonly runners?: readonly YosysRunner[];
}

/** A memory of more words is refused, and not made of flip-flops. */
const MOST_MAPPED_WORDS = 1024;

/** Gates and flip-flops that the user wrote are marked first, so that only the logic which Yosys itself derives is simplified. */
const TO_GATES = [
  'proc -noopt',
  'flatten',
  'tribuf',
  'simplemap t:$and t:$or t:$xor t:$xnor t:$not %% r:Y_WIDTH=1 %i',
  'simplemap t:$dff t:$adff t:$aldff t:$dffsr',
  'setattr -set as_written 1 t:$_*',
  'opt_expr -mux_undef -keepdc a:as_written %n',
  'memory_collect',
  `memory_map t:$mem* r:SIZE<=${MOST_MAPPED_WORDS} %i`,
  'techmap',
  'opt_expr -mux_undef -mux_bool a:as_written %n',
  'opt_merge a:as_written %n',
  `write_json ${RESULT}`,
];

/** Reads Yosys JSON, with the help of Yosys if it has word-level cells or a hierarchy. */
export async function readYosysJson(source: Source, { top, runners }: YosysOptions = {}): Promise<Netlist> {
  const design = readDesign(source, top);
  const files = { 'source0.json': source.text.replace(/[\u00a0\ufeff]/g, ' ') };
  const script = design.needsYosys && ['read_json source0.json', hierarchy(design.top), ...TO_GATES];
  const { module, warnings } = script ? await run(script, files, [source], runners) : { ...design, warnings: [] };
  const draft = draftModule(module, [source], locateInJson(source), !script);
  return withWarnings(draft.finish(basename(source.name)), warnings);
}

/** Reads Verilog or SystemVerilog through Yosys. The files that it includes are read from disk. */
export async function readVerilog(given: readonly Source[], { top, runners }: YosysOptions = {}): Promise<Netlist> {
  const { sources, files } = copies(given);
  const reads = given.map(({ name }, at) => `read_verilog -icells${/\.v$/i.test(name) ? '' : ' -sv'} source${at}.v`);
  // Without insbuf, Yosys would drop each `buf`, and would join the two sources of a net that is assigned twice.
  const script = [...reads, hierarchy(top ?? findTop(sources)), 'insbuf', ...TO_GATES];
  const { module, warnings } = await run(script, files, sources, runners);
  return withWarnings(verilogNetlist(module, sources, locateInVerilog(sources), basename(given[0].name)), warnings);
}

function withWarnings(netlist: Netlist, warnings: readonly string[]): Netlist {
  return { ...netlist, warnings: [...warnings, ...netlist.warnings] };
}

/** The only place where a user's word enters a script. Files go by names of our own. */
function hierarchy(top: string | undefined): string {
  if (top === undefined) return 'hierarchy -auto-top';
  if (/^[A-Za-z_][\w$]*$/.test(top)) return `hierarchy -top ${top}`;
  throw new InputError(`the top module's name may have only letters, digits, _ and $, unlike ${JSON.stringify(top)}`);
}

const COMMENT = /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/.source;

/** The sources and the files that they name, and copies of them all in which those names are ours. */
function copies(given: readonly Source[]): { sources: Source[]; files: Record<string, string> } {
  const sources = [...given];
  const files: Record<string, string> = {};
  const mention = new RegExp(`${COMMENT}|(\`include\\s*|\\$readmem[bh]\\s*\\(\\s*)?"([^"\\n]*)"`, 'g');
  const copy = (at: number, outer: readonly number[]) => {
    const { name, text } = sources[at];
    files[`source${at}.v`] ??= plainText(text)
      .replace(/\r\n?/g, '\n')
      // Yosys would take a NUL for the end of the file.
      .replaceAll('\0', ' ')
      .replace(mention, (whole, lead?: string, named = '') => {
        const path = lead && [isAbsolute(named) ? named : join(dirname(name), named), resolve(named)].find(exists);
        if (!path) return whole;
        let index = sources.findIndex((source) => resolve(source.name) === resolve(path));
        // Yosys would follow a ring of includes for ever.
        if (index === at || outer.includes(index)) return '';
        if (index < 0) index = sources.push({ name: path, text: readText(path) }) - 1;
        if (!files[`source${index}.v`]) copy(index, [...outer, at]);
        return `${lead}"source${index}.v"`;
      });
  };
  for (const at of given.keys()) copy(at, []);
  return { sources, files };
}

/** The modules that the sources declare, and their text without those declarations and without comments. */
function modulesOf(sources: readonly Source[]): { modules: string[]; rest: string } {
  const modules = new Set<string>();
  const rest = plainText(sources.map(({ text }) => text).join('\n'))
    .replace(new RegExp(`${COMMENT}|"[^"\\n]*"|\\bendmodule\\s*:\\s*[\\w$]+`, 'g'), ' ')
    .replace(/\bmodule\s+([A-Za-z_][\w$]*)/g, (_, name) => {
      modules.add(name);
      return ' ';
    });
  return { modules: [...modules], rest };
}

function findTop(sources: readonly Source[]): string | undefined {
  const { modules, rest } = modulesOf(sources);
  const instances = rest.matchAll(/(?<![\w$.])([\w$]+)(?=\s*[#(]|\s+(?:\\\S+\s|[\w$`]+)\s*[([])/g);
  const used = new Set(Array.from(instances, (match) => match[1]));
  const roots = modules.filter((name) => !used.has(name));
  // The other files may be libraries, of which the design uses only a part.
  const own = new Set(modulesOf(sources.slice(0, 1)).modules);
  return onlyRoot(sources[0].name, roots.some((name) => own.has(name)) ? roots.filter((name) => own.has(name)) : roots);
}

function lineStarts({ text }: Source): number[] {
  return [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)];
}

/** A `src` attribute lists places as `file:line.column-line.column`, with line 0 where Yosys has lost it. */
function locateInVerilog(sources: readonly Source[]): Locate {
  const starts = sources.map(lineStarts);
  const bases = sources.map((_, at) => sources.slice(0, at).reduce((sum, { text }) => sum + text.length + 1, 0));
  return (_, src) => {
    const places = [...String(src).matchAll(/source(\d+)\.v:([1-9]\d*)\.(\d+)/g)];
    const [, file, line, column] = places.at(-1)?.map(Number) ?? [];
    const start = starts[file]?.[line - 1];
    if (start === undefined) return undefined;
    const end = starts[file][line] ?? sources[file].text.length;
    return bases[file] + Math.max(start, Math.min(start + column, end) - 1);
  };
}

async function run(
  script: readonly string[],
  files: Record<string, string>,
  sources: readonly Source[],
  runners: readonly YosysRunner[] = [systemYosys, packagedYosys],
): Promise<{ module: YosysModule; warnings: string[] }> {
  const [{ name }] = sources;
  const reworded = (text: string) =>
    text.replace(/`\\?([^'`\s]+)'/g, '"$1"').replace(/source(\d+)\.(v|json)/g, (own, at) => sources[at]?.name ?? own);
  for (const runner of runners) {
    const outcome = await runner(script.join('; '), files);
    if (!outcome) continue;
    const { log, result } = outcome;
    if (result !== undefined) {
      const warnings = (
        log.match(/^.*Warning: .*(implicitly declared|Resizing cell port|out of bounds).*/gm) ?? []
      ).map((line) => `Yosys: ${reworded(line.replace('Warning: ', ''))}`);
      return { module: readDesign({ name, text: result }).module, warnings: [...new Set(warnings)].slice(0, 8) };
    }
    const [, file, line, message] = /^(?:source(\d+)\.v:(\d+)\S*: )?.*?ERROR: (.*)/m.exec(log) ?? [];
    const reason = reworded(message ?? log.trim().split('\n').at(-1) ?? '').replace(/[.!]$/, '');
    const missing = /^Module "(.*)" not found/.exec(reason)?.[1];
    if (missing)
      throw new InputError(`${name} has no module ${missing}${suggestion(missing, modulesOf(sources).modules)}`);
    const source = sources[Number(file)] ?? sources[0];
    const start = lineStarts(source)[Number(line) - 1];
    if (start === undefined) throw new InputError(`${source.name}: Yosys cannot read this: ${reason}`);
    const indent = Math.max(0, source.text.slice(start).search(/[^ \t]/));
    throw errorAt(source, start + indent, source.text.length, `Yosys cannot read this: ${reason}`);
  }
  throw new InputError(`reading ${name} takes Yosys: put yosys on the PATH, or run "npm install @yowasp/yosys"`);
}
