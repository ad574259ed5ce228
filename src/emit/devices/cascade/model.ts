import { CASCADE_LOGIC, type Cascade, misplacedRams } from '../../../memory/devices/cascade/cascade.js';
import { type DeviceFault, faultsOfPart } from '../../../memory/simulate/device.js';
import { beginEnd, bit, range } from '../../../rtl/text.js';
import { cellsModule } from '../../mbist/models/cell-array.js';
import type { Model } from '../design.js';
import { stuckNet } from '../model.js';

export function cascadeModel(
  { half, swap }: Cascade,
  name: string,
  faults: readonly DeviceFault[],
  pauseCycles: number,
): Model {
  const { bits, addressBits } = half;
  const rams = [0, 1];
  const { signals } = faultsOfPart(faults, CASCADE_LOGIC);
  const misplaced = misplacedRams(faults);
  const body = [
    rams.map((ram) => [`${name}_cells${ram} ram${ram} ();`, `reg  ${range(bits)}output${ram} = 0;`]),
    'reg  was_chosen = 0;',
    `wire chosen = mem_addr[${addressBits}] ^ ${bit(swap)};`,
    `wire [1:0] enable = ${stuckNet(signals, 'enable', 2, `{chosen, !chosen}${misplaced ? ` ^ 2'd${misplaced}` : ''}`)};`,
    `assign mem_rdata = ${stuckNet(signals, 'select', 1, 'was_chosen')} ? output1 : output0;`,
    '',
    beginEnd(
      'always @(posedge clk)',
      'was_chosen <= chosen;',
      rams.map((ram) => [
        `if (mem_en === 1 && enable[${ram}]) begin`,
        `  ram${ram}.access(mem_we, mem_addr[${addressBits - 1}:0], mem_wdata);`,
        `  if (!mem_we) output${ram} <= ram${ram}.word;`,
        `end else if (mem_en === 1) ram${ram}.pass;`,
        `else ram${ram}.rest;`,
      ]),
    ),
  ];
  const cells = (ram: number) => cellsModule(`${name}_cells${ram}`, half, faultsOfPart(faults, ram).array, pauseCycles);
  return { body, modules: rams.map(cells) };
}
