import { basename } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../base/errors.js';
import { counted } from '../../base/text.js';
import { parseBench } from '../../logic/netlist/bench.js';
import { type Netlist, scanned } from '../../logic/netlist/netlist.js';
import { displayPath, readText } from '../../node/files.js';
import { warn } from '../output.js';

export const NETLIST_HELP = 'a .bench file (- for standard input)';

export interface NetlistFlags {
  readonly scan?: boolean;
}

/** The options that say how a netlist is read. */
export function addNetlistOptions(command: Command): Command {
  return command.option(
    '--scan',
    'full scan: the flip-flops are inputs after the inputs, and outputs after the outputs',
  );
}

export async function loadNetlist(path: string, { scan }: NetlistFlags): Promise<Netlist> {
  const name = displayPath(path);
  const netlist = parseBench({ name, text: readText(path) }, basename(name));
  for (const warning of netlist.warnings) warn(warning);
  return scan ? scanned(netlist) : netlist;
}

/** For the commands that know no clock. */
export async function loadCombinational(path: string, flags: NetlistFlags): Promise<Netlist> {
  const netlist = await loadNetlist(path, flags);
  if (netlist.flipFlops === 0) return netlist;
  throw new InputError(
    `${netlist.name} has ${counted(netlist.flipFlops, 'flip-flop')}; add --scan to take its logic alone`,
  );
}
