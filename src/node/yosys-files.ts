import { dirname, isAbsolute, join, posix, resolve } from 'node:path';
import { InputError, type Source } from '../base/errors.js';
import { plainText } from '../base/text.js';
import { exists, readText } from './files.js';
import { NESTING } from './yosys-run.js';

/** How Yosys says that it lacks a file for `include`, or for `$readmemh`. */
const MISSING = /ERROR: (?:Can't open include file `(.*)'!|Can not open file `(.*)` for )/;

const folderOf = (index: number) => `bistlab${index}/${NESTING}`;
const copyOf = (index: number) => `${folderOf(index)}/source${index}.v`;

/** The path of a copy, in a message or an attribute. It captures the index of the source. */
export const COPY = /(?:bistlab\d+\/(?:_\/)+)?source(\d+)\.(?:v|json)/.source;

/** A design, as Yosys gets it. */
export interface YosysFiles {
  readonly sources: readonly Source[];
  /** The text of each file in Yosys's folder, by its path there. A script's own files may be added. */
  readonly files: Record<string, string>;
  /** Adds the file that a failed run has missed. Tells whether another run could get further. */
  supply?(log: string): boolean;
}

/** Yosys JSON, as the file `source0.json`. */
export function jsonFiles(source: Source): YosysFiles {
  return { sources: [source], files: { 'source0.json': readableJson(source.text) } };
}

/** Yosys 0.23 writes each byte beyond ASCII as `\uFFFFFFC3` or the like, and reads no escape of such a character. */
export function readableJson(text: string): string {
  return text
    .replace(/[\u00a0\ufeff]/g, ' ')
    .replace(/\\\\|((?:\\uffffff[\da-f]{2})+)|(?:\\u(?!00[0-7])[\da-f]{4})+/gi, (escapes, bytes?: string) => {
      if (bytes) return Buffer.from(bytes.replace(/\\uffffff/gi, ''), 'hex').toString();
      return escapes === '\\\\' ? escapes : JSON.parse(`"${escapes}"`);
    });
}

/** Includes a source unless that is being read already, since Yosys would follow a ring of includes for ever. */
function inclusionOf(index: number): string {
  const mark = `BISTLAB_READING_${index}`;
  return `\`ifndef ${mark}\n\`define ${mark}\n\`include "${copyOf(index)}"\n\`undef ${mark}\n\`endif\n`;
}

// Yosys would take a NUL for the end of the file.
const cleaned = (text: string) => plainText(text).replace(/\r\n?/g, '\n').replaceAll('\0', ' ');

export interface VerilogReading {
  /** Where else to look for an included file, as with the `-I` of Yosys. */
  readonly includeFolders?: readonly string[];
  /** The text of each macro that is defined before the first file, as with `-D`. */
  readonly defines?: Readonly<Record<string, string>>;
  /** Reads `.v` files as SystemVerilog too. */
  readonly isSystemVerilog?: boolean;
}

function definition([name, text]: [string, string]): string {
  if (!/^[a-z_][\w$]*$/i.test(name) || /[\r\n]|\\$/.test(text))
    throw new InputError(`cannot define ${JSON.stringify(name)}: a macro has a Verilog name, and one line of text`);
  return `\`define ${name} ${text}\n`;
}

/**
 * The files that Yosys gets: a clean copy of each source, in a folder of its own and under a name of ours. A macro or a
 * parameter may name a further file, so only Yosys can tell which are needed, and each is added when Yosys misses it.
 */
export class VerilogFiles implements YosysFiles {
  /** The given sources, and then those that they include. */
  readonly sources: Source[] = [];
  readonly files: Record<string, string> = {};
  /** The commands that parse the given sources. Only the modules that the top module uses are elaborated later. */
  readonly reads: (options?: string) => string[];
  /** The names that Yosys has missed, and whether each is Verilog. */
  private readonly wanted = new Map<string, boolean>();

  private readonly includeFolders: readonly string[];

  constructor(given: readonly Source[], { includeFolders = [], defines = {}, isSystemVerilog }: VerilogReading = {}) {
    const missing = includeFolders.find((folder) => !exists(folder));
    if (missing !== undefined) throw new InputError(`there is no folder ${missing} to include files from`);
    this.includeFolders = includeFolders;
    const definitions = Object.entries(defines).map(definition).join('');
    for (const source of given) {
      const index = this.add(source);
      this.files[`bistlab${index}.v`] = (index === 0 ? definitions : '') + inclusionOf(index);
    }
    this.reads = (options = '') =>
      given.map(({ name }, at) => {
        const dialect = /\.v$/i.test(name) && !isSystemVerilog ? '' : '-sv';
        return `read_verilog -icells -defer -nowb ${dialect} ${options} bistlab${at}.v`;
      });
  }

  supply(log: string): boolean {
    const [, included, data] = MISSING.exec(log) ?? [];
    const missed = included ?? data;
    if (!missed || this.wanted.has(missed)) return false;
    this.wanted.set(missed, included !== undefined);
    // Yosys does not say which source named the file, so each gets the one that it would mean.
    for (const [index, source] of this.sources.entries())
      for (const [name, isVerilog] of this.wanted) this.place(index, source, name, isVerilog);
    return true;
  }

  private add(source: Source): number {
    const index = this.sources.push(source) - 1;
    this.files[copyOf(index)] = cleaned(source.text);
    return index;
  }

  private place(index: number, source: Source, name: string, isVerilog: boolean): void {
    const folders = isAbsolute(name) ? [] : [dirname(source.name), ...this.includeFolders];
    const path = [...folders.map((folder) => join(folder, name)), resolve(name)].find(exists);
    const place = isAbsolute(name) ? posix.normalize(name).slice(1) : `${folderOf(index)}/${name}`;
    const staysInside = isAbsolute(name) || posix.normalize(place).startsWith(`bistlab${index}/`);
    if (!path || !staysInside || Object.hasOwn(this.files, place)) return;
    if (!isVerilog) {
      this.files[place] = cleaned(readText(path));
      return;
    }
    const known = this.sources.findIndex((each) => resolve(each.name) === resolve(path));
    this.files[place] = inclusionOf(known >= 0 ? known : this.add({ name: path, text: readText(path) }));
  }
}
