import type { Ring } from '../../../memory/devices/ring/ring.js';
import type { DeviceFault } from '../../../memory/simulate/device.js';
import type { Module } from '../../../rtl/index.js';
import { benchNets, benchRun, benchTasks, escapeNote } from '../../../rtl/testbench.js';
import { bit, decimal, instanceOf, type Lines } from '../../../rtl/text.js';
import { listOf } from '../../../sequences/binary.js';
import { type Hardware, hardwareCycles } from '../controller.js';
import { modelPorts } from '../model.js';
import { prediction } from '../prediction.js';
import { copyPins } from './ring.js';

export function ringModels(name: string, { copies }: Ring, { pins }: Hardware): Lines {
  return listOf(copies, (copy) => {
    const nets = Object.fromEntries(pins.map((pin) => [pin.name, `ram${copy}_${pin.name}`]));
    return instanceOf(`${name}_ram${copy}`, `ram${copy}`, modelPorts(pins), nets);
  });
}

export function ringTestbench(
  { name, ports }: Module,
  device: Ring,
  hardware: Hardware,
  faults: readonly DeviceFault<never>[],
): Lines {
  const { mismatches } = prediction(device, faults).findings;
  return [
    `localparam [63:0] CYCLES = ${decimal(64, hardwareCycles(hardware))};`,
    benchNets(ports, copyPins(device, hardware.pins)),
    'reg  [63:0] cycles;',
    'integer at;',
    '',
    instanceOf(name, 'dut', ports),
    ringModels(name, device, hardware),
    '',
    benchTasks(),
    benchRun(
      'reset;',
      '@(negedge clk) start = 1;',
      '@(negedge clk) start = 0;',
      'for (cycles = 0; done !== 1 && cycles < 2 * CYCLES; cycles = cycles + 1) @(negedge clk);',
      '$write("mismatches ");',
      `for (at = 0; at < ${device.copies}; at = at + 1) $write("%b", mismatches[at]);`,
      '$display;',
      'check(cycles == CYCLES, "the test ends on time");',
      `check(mismatches === ${device.copies}'b${[...mismatches].reverse().join('')}, "the mismatches are the simulator's");`,
      `check(tdo === ${bit(mismatches.includes('1'))}, "with tdi at 0, tdo gives the verdict");`,
      'tdi = 1;',
      '#1 check(tdo === 1, "the chain is whole");',
      faults.length > 0 && !mismatches.includes('1') && escapeNote(faults.length),
    ),
  ];
}
