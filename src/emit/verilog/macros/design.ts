import { flatten, type Lines } from '../syntax.js';
import type { Family, Signal } from './families.js';

/** One wrapper to generate, checked. */
export interface Design {
  readonly family: Family;
  /** Module names. */
  readonly controller: string;
  readonly wrapper: string;
  readonly cell: string;
  readonly words: number;
  readonly bits: number;
  readonly addressBits: number;
  /** How many bits the write mask has. */
  readonly lanes: number;
  readonly testsMask: boolean;
  readonly testsReadPort: boolean;
}

export function textOf(lines: Lines): string {
  return `${flatten(lines).join('\n')}\n`;
}

export function indent(lines: Lines, levels = 1): string[] {
  return flatten(lines).map((line) => (line === '' || line.startsWith('`') ? line : '  '.repeat(levels) + line));
}

/** The items of a port list, with commas between them. */
export function commaList(items: Lines, levels = 1): string {
  return indent(items, levels).join(',\n');
}

/** Port list items for the power pins, which exist only under the define that the open PDKs share. */
export function powerLines({ family }: Design, item: (pin: string) => string): Lines {
  return family.powerPins && ['`ifdef USE_POWER_PINS', family.powerPins.map((pin) => `${item(pin)},`), '`endif'];
}

/** The range in the declaration of a signal, with a space after it; nothing for a control signal. */
export function rangeOf({ addressBits, bits, lanes }: Design, signal: Signal): string {
  const widths: Partial<Record<Signal, number>> = { address: addressBits, data: bits, mask: lanes };
  const width = widths[signal];
  return width === undefined ? '' : `[${width - 1}:0] `;
}

/** The wrapper's ports, without the power pins. */
export function portsOf(design: Design): { name: string; isOutput: boolean; range: string; meaning: string }[] {
  const port = (isOutput: boolean) => (name: string, signal: Signal, meaning: string) => ({
    name,
    isOutput,
    range: rangeOf(design, signal),
    meaning,
  });
  const [input, output] = [port(false), port(true)];
  const lane = design.family.laneBits === 1 ? 'bit' : 'byte';
  const readPort = [
    input('en1', 'enable', 'read through the second port'),
    input('addr1', 'address', 'its address'),
    output('rdata1', 'data', 'its data, one clock after the address'),
  ];
  return [
    input('clk', 'enable', 'clock, rising edge'),
    input('rst_n', 'enable', 'asynchronous reset, active low'),
    input('start', 'enable', 'one-clock pulse; ignored while the test runs'),
    output('done', 'enable', 'the test has ended; held until the next start'),
    output('fail', 'enable', 'a read was wrong; held until the next start'),
    output('fail_addr', 'address', 'address of the first wrong read'),
    input('en', 'enable', 'functional access; ignored from start to done'),
    input('we', 'write', '1 writes, 0 reads'),
    input('addr', 'address', 'word address'),
    input('wdata', 'data', 'write data'),
    input('wmask', 'mask', `a 1 for each ${lane} to write`),
    output('rdata', 'data', 'read data, one clock after the address'),
    ...(design.family.readPort ? readPort : []),
  ];
}

/** Verilator ignores the delays here, and wants either every module or none to have a time scale. */
export const TIMESCALE = '`ifndef VERILATOR\n`timescale 1ns / 1ps\n`endif';
