import { type Command, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../../base/errors.js';
import type { Design } from '../../logic/netlist/design.js';
import { FOR_CHAINS } from '../../logic/netlist/options.js';
import type { ChainDescription } from '../../logic/scan/description.js';
import type { ScanSetup } from '../../logic/scan/setup.js';
import { readSource } from '../../node/files.js';
import { loadDesign, type NetlistFlags } from './netlist-input.js';

export interface ChainFlags {
  readonly chains?: string;
  readonly scanEnable?: string;
  readonly scanIn?: readonly string[];
  readonly scanOut?: readonly string[];
  readonly hold?: Readonly<Record<string, number>>;
  readonly stil?: string;
}

function addHold(text: string, earlier: Readonly<Record<string, number>> = {}): Record<string, number> {
  const [, pin, value] = /^\s*(.*?)\s*=\s*(?:1'b)?([01])\s*$/.exec(text) ?? [];
  if (!pin) throw new InvalidArgumentError('Write it as PIN=0 or PIN=1.');
  if (earlier[pin] === 1 - Number(value)) throw new InvalidArgumentError(`${pin} cannot be both 0 and 1.`);
  return { ...earlier, [pin]: Number(value) };
}

/** `others` names the command's options that do not fit chains. */
export function addChainOptions(command: Command, ...others: string[]): Command {
  const traced = (flags: string, description: string) =>
    new Option(flags, description).conflicts(['chains', 'scan', ...others]);
  return command
    .addOption(
      new Option(
        '--chains <file>',
        'test through scan chains, described in the JSON file that "logic scan" writes',
      ).conflicts(['scan', ...others]),
    )
    .addOption(traced('--scan-enable <pin>', 'test through existing scan chains, which shift while this pin is 1'))
    .addOption(traced('--scan-in <pin...>', 'with --scan-enable, the input of each chain'))
    .addOption(traced('--scan-out <pin...>', 'with --scan-enable, the output of each chain'))
    .option('--hold <pin=value>', 'hold an input at 0 or 1 throughout a test through chains; may be repeated', addHold);
}

export function usesChains(flags: ChainFlags): boolean {
  const traced = [flags.scanEnable, flags.scanIn, flags.scanOut].filter((flag) => flag !== undefined).length;
  if (traced > 0 && traced < 3)
    throw new InputError('tracing chains takes all of --scan-enable, --scan-in and --scan-out');
  if (flags.chains !== undefined || traced > 0) return true;
  const stray = (['hold', 'stil'] as const).find((name) => flags[name] !== undefined);
  if (stray) throw new InputError(`--${stray} needs --chains, or --scan-enable, --scan-in and --scan-out`);
  return false;
}

export async function loadChains(
  path: string,
  flags: ChainFlags & NetlistFlags,
): Promise<{ design: Design; setup: ScanSetup }> {
  const { parseChainDescription } = await import('../../logic/scan/parse-description.js');
  const { traceChains } = await import('../../logic/scan/trace.js');
  const given = flags.chains === undefined ? undefined : parseChainDescription(readSource(flags.chains));
  const { netlist, design } = await loadDesign(path, flags, FOR_CHAINS);
  if (!design) throw new InputError(`a test through chains needs the netlist as Verilog, which ${netlist.name} is not`);
  if (given && !design.ports.some(({ name, bits }) => [{ name }, ...bits].some((pin) => pin.name === given.scanEnable)))
    throw new InputError(
      `${design.top} has no input ${given.scanEnable}; give the netlist that "logic scan" wrote beside ${flags.chains}`,
    );
  const description = given ?? describedByFlags(design, flags);
  return {
    design,
    setup: traceChains(design, { ...description, hold: { ...description.hold, ...flags.hold } }, flags.faultModel),
  };
}

/** The name of a bus stands for all its bits. */
function describedByFlags(
  { ports }: Design,
  { scanEnable = '', scanIn = [], scanOut = [] }: ChainFlags,
): ChainDescription {
  const bitsOf = (name: string) =>
    ports
      .find((port) => port.name === name)
      ?.bits.map((bit) => bit.name)
      .reverse() ?? name;
  const inputs = scanIn.flatMap(bitsOf);
  const outputs = scanOut.flatMap(bitsOf);
  if (inputs.length !== outputs.length)
    throw new InputError(
      `each chain has one input and one output, but --scan-in has ${inputs.length} and --scan-out ${outputs.length}`,
    );
  return { scanEnable, hold: {}, chains: inputs.map((name, at) => ({ scanIn: name, scanOut: outputs[at] })) };
}
