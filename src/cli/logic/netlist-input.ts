import { basename } from 'node:path';
import { type Command, Option } from 'commander';
import { InputError } from '../../base/errors.js';
import { decodeText } from '../../base/text.js';
import type { CellLibrary } from '../../logic/liberty/cell.js';
import { parseBench } from '../../logic/netlist/bench.js';
import type { Design } from '../../logic/netlist/design.js';
import { checkCombinational, checkKnown, type FaultModel, type Netlist, scanned } from '../../logic/netlist/netlist.js';
import { FOR_CHAINS, type ReadOptions } from '../../logic/netlist/options.js';
import { netlistFormat } from '../../logic/netlist/parse-format.js';
import type { OpenNetlist, Schematic } from '../../logic/netlist/schematic.js';
import type { ReadModule } from '../../logic/netlist/yosys-places.js';
import { displayPath, readBytes, readSource } from '../../node/files.js';
import { idealViewNotes } from '../../report/logic/fault-lines.js';
import { repeated } from '../shared/options.js';
import { warn } from '../shared/output.js';
import { addVerilogReadingOptions, type VerilogReadingFlags, verilogReadingOf } from '../shared/verilog-options.js';

export const NETLIST_HELP = 'a .bench, BLIF, AIGER, Verilog or Yosys JSON file (- for standard input)';

export interface NetlistFlags extends VerilogReadingFlags {
  readonly scan?: boolean;
  readonly with?: readonly string[];
  readonly liberty?: readonly string[];
  readonly blackBox?: readonly string[];
  readonly faultModel?: FaultModel;
}

/** The flags that mean nothing without a netlist. */
export const NETLIST_FLAGS = ['scan', 'top', 'with', 'include', 'define', 'liberty', 'uncollapsed'] as const;

/** A netlist as the flags ask for it. */
export interface LoadedNetlist {
  readonly netlist: Netlist;
  /** Only Verilog gives this. */
  readonly design?: Design;
  /** Whether the scanned flip-flops stand in an order that the file does not show. */
  readonly isReordered: boolean;
}

/** The options that say where a netlist's modules and cells are. */
export function addSourceOptions(command: Command): Command {
  return addVerilogReadingOptions(command)
    .option('--with <file>', 'read this Verilog file too; may be repeated', repeated)
    .option('--liberty <file>', "the Liberty library of a mapped netlist's cells; may be repeated", repeated);
}

/** The options that say how a netlist is read. */
export function addNetlistOptions(command: Command): Command {
  return addSourceOptions(
    command.option('--scan', 'assume full scan: treat each flip-flop as a further input and output'),
  );
}

export function blackBoxOption(): Option {
  const help = 'leave out a module or a cell, such as a RAM: its outputs are X; may be repeated';
  return new Option('--black-box <name>', help).argParser(repeated);
}

export function uncollapsedOption(): Option {
  return new Option('--uncollapsed', 'count every fault, without collapsing equivalent ones');
}

/** A file as it was read. Only the formats with modules are still `open`. */
type Reading = { readonly options: ReadOptions } & (
  | { readonly format: 'verilog'; readonly open: OpenNetlist & ReadModule }
  | { readonly format: 'json' | 'blif'; readonly open: OpenNetlist }
  | { readonly format: 'bench' | 'aiger'; readonly netlist: Netlist }
);

/** The readers other than that of `.bench` are loaded on demand, to keep a run on such a file short. */
async function read(path: string, flags: NetlistFlags, more: ReadOptions): Promise<Reading> {
  const { top, scan, with: others = [], blackBox: blackBoxes } = flags;
  const bytes = readBytes(path);
  const source = { name: displayPath(path), text: decodeText(bytes) };
  const format = netlistFormat(source);
  const name = basename(source.name);
  const forVerilog = (['with', 'include', 'define'] as const).find((flag) => flags[flag] !== undefined);
  if (format !== 'verilog' && forVerilog)
    throw new InputError(`--${forVerilog} is for Verilog, which ${source.name} is not`);
  const liberty = flags.liberty && (await import('../../node/liberty.js')).readLiberty(flags.liberty);
  const options: ReadOptions = { top, scan, blackBoxes, liberty, ...more };
  if (format === 'verilog' || format === 'json') {
    const { openVerilog, openYosysJson } = await import('../../node/yosys.js');
    if (format === 'json') return { format, options, open: await openYosysJson(source, options) };
    return {
      format,
      options,
      open: await openVerilog([source, ...others.map(readSource)], { ...options, ...verilogReadingOf(flags) }),
    };
  }
  if (format === 'blif')
    return { format, options, open: (await import('../../logic/netlist/blif.js')).openBlif(source, name, options) };
  const kind = format === 'aiger' ? 'an AIGER' : 'a .bench';
  const stray = top === undefined ? blackBoxes && '--black-box' : '--top';
  if (stray) throw new InputError(`${stray} does not fit ${source.name}: ${kind} netlist has no modules`);
  if (liberty) warn(`--liberty changes nothing for ${source.name}: ${kind} netlist has no cells`);
  if (format === 'bench') return { format, options, netlist: parseBench(source, name) };
  return {
    format,
    options,
    netlist: (await import('../../logic/netlist/aiger.js')).parseAiger(source.name, bytes, name),
  };
}

export async function loadSchematic(
  path: string,
  flags: NetlistFlags,
): Promise<{ schematic: Schematic; liberty?: CellLibrary }> {
  const reading = await read(path, flags, FOR_CHAINS);
  const { plainSchematic, schematicOf } = await import('../../logic/netlist/schematic.js');
  const schematic =
    'open' in reading
      ? schematicOf(reading.open)
      : plainSchematic(reading.netlist, reading.netlist.name.replace(/\.\w+$/, '').replace(/\W/g, '_'));
  for (const warning of schematic.warnings) warn(warning);
  return { schematic, liberty: reading.options.liberty };
}

/** For the commands that can do with X's. */
export async function loadDesign(path: string, flags: NetlistFlags, more: ReadOptions = {}): Promise<LoadedNetlist> {
  if (flags.faultModel === 'transition' && !flags.scan && !more.scan)
    throw new InputError(
      '--fault-model transition needs --scan, or chains, to load the state that launches a transition',
    );
  const reading = await read(path, flags, more);
  const netlist = 'open' in reading ? reading.open.finish() : reading.netlist;
  for (const warning of netlist.warnings) warn(warning);
  const { format } = reading;
  const design =
    format === 'verilog'
      ? (await import('../../logic/netlist/yosys-places.js')).designOf(netlist, reading.open)
      : undefined;
  if (!flags.scan) return { netlist, design, isReordered: false };
  return {
    netlist: scanned(netlist, flags.faultModel),
    design,
    isReordered: (format === 'verilog' || format === 'json') && netlist.flipFlops > 1,
  };
}

export async function loadNetlist(path: string, flags: NetlistFlags): Promise<Netlist> {
  const { netlist } = await loadDesign(path, flags);
  for (const note of idealViewNotes(netlist)) warn(note);
  return checkKnown(netlist);
}

/** For the commands that know no clock. */
export async function loadCombinational(path: string, flags: NetlistFlags): Promise<Netlist> {
  return checkCombinational(await loadNetlist(path, flags));
}
