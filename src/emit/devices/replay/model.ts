import type { Replay } from '../../../memory/devices/replay/replay.js';
import { type DeviceFault, faultsOfPart } from '../../../memory/simulate/device.js';
import { beginEnd, range } from '../../../rtl/text.js';
import { cellsModule } from '../../mbist/models/cell-array.js';
import type { Model } from '../design.js';

export function replayModel(
  { memory, latency, pauseCycles }: Replay,
  name: string,
  faults: readonly DeviceFault[],
): Model {
  const { bits } = memory;
  const width = bits * Math.max(latency, 1);
  const body = [
    `${name}_cells array ();`,
    'reg  leaks = 1;  // Whether an idle clock counts towards a retention fault.',
    `reg  ${range(width)}answers;  // The newest is lowest. Each is X unless it is of a read.`,
    `assign mem_rdata = answers[${width - 1}:${width - bits}];`,
    '',
    beginEnd(
      `always @(${latency === 0 ? 'negedge' : 'posedge'} clk)`,
      'if (mem_en === 1) array.access(mem_we, mem_addr, mem_wdata);',
      'else if (leaks) array.rest;',
      'else array.pass;',
      `answers <= {answers, mem_en === 1 && !mem_we ? array.word : {${bits}{1'bx}}};`,
    ),
  ];
  return { body, modules: cellsModule(`${name}_cells`, memory, faultsOfPart(faults).array, pauseCycles) };
}
