import { type Block, isRom } from '../../logic/bist/monitor/block.js';
import { type Rom, romFault } from '../../logic/bist/monitor/rom.js';
import { NO_FAULT } from '../../logic/simulate/reference.js';
import { input, output, printModule } from '../../rtl/index.js';
import { beginEnd, hexadecimal, type Lines, moduleOf, range } from '../../rtl/text.js';
import { netlistModule } from './netlist.js';

/** The block that a testbench puts under a monitor, with the ports `in` and `out`. */
export function blockModel(name: string, block: Block, fault = NO_FAULT): Lines {
  return isRom(block) ? romModel(name, block, fault) : printModule(netlistModule(name, block, fault));
}

function romModel(name: string, rom: Rom, fault: number): Lines {
  const { inputs, outputs, words } = rom;
  const found = fault === NO_FAULT ? undefined : romFault(rom, fault);
  const held = (site: string, value: string, bits: number) => {
    if (found?.site !== site) return value;
    const mask = hexadecimal(bits, 1n << BigInt(found.bit));
    return found.value ? `${value} | ${mask}` : `${value} & ~${mask}`;
  };
  const stored = (word: bigint, at: number) => {
    const text = hexadecimal(outputs, word);
    return `words[${at}] = ${found?.site === 'word' && found.address === at ? held('word', text, outputs) : text};`;
  };
  return moduleOf(
    name,
    [input('in', 'The address', inputs), output('out', 'The word', outputs)],
    `reg ${range(outputs)}words [0:${words.length - 1}];`,
    `assign out = ${held('data', `words[${held('address', 'in', inputs)}]`, outputs)};`,
    beginEnd('initial', words.map(stored)),
  );
}
