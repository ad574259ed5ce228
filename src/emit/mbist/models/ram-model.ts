import { describeInjected, type InjectedFault } from '../../../memory/array/injected.js';
import { facing, input, type Port } from '../../../rtl/index.js';
import { beginEnd, moduleOf, range, source } from '../../../rtl/text.js';
import { ramPins } from '../design/ports.js';
import type { Target } from '../design/target.js';
import { cellArray } from './cell-array.js';

export function ramPorts({ memory, latency }: Target): Port[] {
  return [input('clk', 'Rising edge'), ...facing(ramPins(memory, latency))];
}

/** A behavioural RAM with injected faults. */
export function ramModel(name: string, target: Target, inject: readonly InjectedFault[], pauseCycles: number): string {
  const { memory, latency } = target;
  const { bits } = memory;
  const word = range(bits);
  const body = [
    cellArray(memory, inject, pauseCycles),
    '',
    '// Read data is X except in the one clock for which it is promised.',
    `reg ${word}delayed [0:${Math.max(latency, 1) - 1}];`,
    `assign mem_rdata = delayed[${Math.max(latency, 1) - 1}];`,
    '',
    latency === 0 && '// With no latency, the answer must be there before the rising edge.',
    beginEnd(
      `always @(${latency === 0 ? 'negedge' : 'posedge'} clk)`,
      'if (mem_en === 1) access(mem_we, mem_addr, mem_wdata);',
      'else rest;',
      `for (index = ${latency - 1}; index > 0; index = index - 1) delayed[index] <= delayed[index - 1];`,
      `delayed[0] <= mem_en === 1 && !mem_we ? word : {${bits}{1'bx}};`,
    ),
  ];
  const faults =
    inject.length === 0
      ? '// It has no faults.'
      : ['// Its faults:', inject.map((fault) => `//   ${describeInjected(fault)}`)];
  return source('// A RAM for simulation only.', faults, '', moduleOf(`${name}_ram`, ramPorts(target), body));
}
