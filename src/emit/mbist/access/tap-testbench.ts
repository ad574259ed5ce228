import { task } from '../../../rtl/testbench.js';
import { type Lines, range } from '../../../rtl/text.js';

/** The period of TCK in a testbench. It is no multiple of that of `clk`, so the two drift against each other. */
export const TCK_PERIOD = 14;

/**
 * A tester, as the tasks `reset_port`, `idle(clocks)`, `load(opcode)` and `scan(length, value)`. The last two leave what
 * came out in `scanned`, and end in an Update state. `ticks` counts the clocks. `p` stands before these names, and
 * before those of the pins.
 */
export function tapTasks(instructionBits: number, longest: number, p = '', hasEnable = true): Lines {
  const word = range(Math.max(longest, instructionBits));
  return [
    `reg  ${word}${p}scanned;`,
    `reg  [63:0] ${p}ticks = 0;`,
    `reg  ${p}sampled;`,
    task(
      `${p}tick(input mode, input data)`,
      `{${p}tms, ${p}tdi} = {mode, data};`,
      `#${TCK_PERIOD / 2 - 1} ${p}sampled = ${hasEnable ? `${p}tdo_en ? ${p}tdo : 1'bz` : `${p}tdo`};`,
      `${p}tck = 1;`,
      `#${TCK_PERIOD / 2} ${p}tck = 0;`,
      `#1 ${p}ticks = ${p}ticks + 1;`,
    ),
    '',
    `task ${p}idle(input [63:0] clocks);`,
    '  reg [63:0] left;',
    `  for (left = clocks; left > 0; left = left - 1) ${p}tick(0, 0);`,
    'endtask',
    task(`${p}reset_port`, `repeat (5) ${p}tick(1, 0);`, `${p}idle(1);`),
    '',
    `task ${p}scan(input integer length, input ${word}value);`,
    '  integer at;',
    '  begin',
    `    ${p}tick(1, 0);`,
    `    repeat (2) ${p}tick(0, 0);`,
    `    ${p}scanned = 0;`,
    '    for (at = 0; at < length; at = at + 1) begin',
    `      ${p}tick(at == length - 1, value[at]);`,
    `      ${p}scanned[at] = ${p}sampled;`,
    '    end',
    `    ${p}tick(1, 0);`,
    '  end',
    'endtask',
    task(`${p}load(input ${range(instructionBits)}opcode)`, `${p}tick(1, 0);`, `${p}scan(${instructionBits}, opcode);`),
  ];
}
