import { InputError } from '../../base/errors.js';
import { parseBench } from './bench.js';
import { parseBlif } from './blif.js';
import type { Netlist } from './netlist.js';
import { type NetlistFormat, netlistFormat } from './parse-format.js';
import { parseYosysJson } from './yosys.js';

export interface ParseNetlistOptions {
  /** What messages call the text, such as its file's name. */
  readonly name?: string;
  /** By default it goes by the extension of `name`, or else by the text. */
  readonly format?: Exclude<NetlistFormat, 'verilog'>;
  /** The model or module to read, where there are several. */
  readonly top?: string;
}

/** Reads `.bench`, BLIF, or Yosys JSON of one-bit gates and flip-flops. */
export function parseNetlist(text: string, { name = '<netlist>', format, top }: ParseNetlistOptions = {}): Netlist {
  const source = { name, text };
  const chosen: string = format ?? netlistFormat(source);
  if (chosen === 'blif') return parseBlif(source, name, top);
  if (chosen === 'json') return parseYosysJson(source, name, top);
  if (chosen === 'verilog') throw new InputError(`${name} is Verilog; have Yosys write it as BLIF or JSON first`);
  if (chosen !== 'bench') throw new InputError(`unknown netlist format "${chosen}"; use bench, blif or json`);
  if (top !== undefined) throw new InputError(`${name} is a .bench netlist, which has no modules to choose from`);
  return parseBench(source);
}
