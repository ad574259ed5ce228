import type { Design } from '../../logic/netlist/design.js';
import { escapedName, MAX_LITERAL_BITS } from '../../rtl/index.js';
import { benchRun } from '../../rtl/testbench.js';
import { beginEnd, indent, type Lines } from '../../rtl/text.js';
import { commentText } from '../files.js';

const MAX_NAME = 100;
const MAX_REPORTED = 20;

/** Digits of 0, 1 and x as a Verilog value. */
export function literal(digits: string): string {
  const parts = digits.match(new RegExp(`.{1,${MAX_LITERAL_BITS}}`, 'g')) ?? ['x'];
  const numbers = parts.map((part) => `${part.length}'b${part}`);
  return numbers.length > 1 ? `{${numbers.join(', ')}}` : numbers[0];
}

/** A name as the task `check` takes it. */
export function stringText(name: string): string {
  return JSON.stringify(name.slice(-MAX_NAME).replace(/[^ -~]/g, '?'));
}

/** The task `check(actual, wanted, "name")`, which counts in `checked` and `errors`, and names the `pattern`. */
export function checkTask(): Lines {
  return [
    '// A wanted x is not checked. An actual x or z is wrong.',
    `task check(input actual, input wanted, input [8*${MAX_NAME}-1:0] name);`,
    indent(
      beginEnd(
        "if (wanted !== 1'bx)",
        'checked = checked + 1;',
        beginEnd(
          'if (actual !== wanted)',
          'errors = errors + 1;',
          `if (errors <= ${MAX_REPORTED}) $display("pattern %0d: %0s is %b, but should be %b", pattern, name, actual, wanted);`,
        ),
      ),
    ),
    'endtask',
  ];
}

/**
 * The top module as `dut`, with the nets for its outputs and supplies. `inputOf` gives the net for a bit of an input, and
 * `outputOf` tells that of an output. An `inout` that is no supply stays open.
 */
export function designInstance(
  { top, ports }: Design,
  inputOf: (name: string) => string,
): { instance: Lines; outputOf(name: string): string } {
  const outputs = new Map<string, number>();
  const connections = ports.map(({ name, direction, bits }) => {
    const connect = (net: string) => `.${escapedName(name)}(${net})`;
    if (direction === 'output') {
      const first = outputs.size;
      for (const bit of bits) outputs.set(bit.name, outputs.size);
      return connect(`outputs[${first}${bits.length > 1 ? `:${outputs.size - 1}` : ''}]`);
    }
    if (direction === 'inout' && bits.some(({ level }) => level === undefined)) return connect('');
    const nets = bits.map(({ name, level }) => (level === undefined ? inputOf(name) : level ? 'power' : 'ground'));
    return connect(nets.length > 1 ? `{${nets.join(', ')}}` : nets[0]);
  });
  const instance = [
    `wire [0:${Math.max(1, outputs.size) - 1}] outputs;`,
    ports.some(({ bits }) => bits.some(({ level }) => level !== undefined)) && ['supply1 power;', 'supply0 ground;'],
    '',
    `${escapedName(top)} dut (`,
    indent(connections.join(',\n')),
    ');',
  ];
  return { instance, outputOf: (name) => `outputs[${outputs.get(name)}]` };
}

/** A testbench with these declarations, which runs `statements` and then gives its verdict. */
export function testbenchModule(
  { top, netlist }: Design,
  contents: string,
  declarations: Lines,
  statements: Lines,
): Lines {
  return [
    `// ${contents} for ${commentText(top)}. Compile this with ${commentText(netlist.name)} and the models of its cells.`,
    '// It prints PASS, and ends with status 0, only if every value that is known agrees.',
    '',
    '`timescale 1ns / 1ps',
    '',
    `module ${escapedName(`${top}_tb`)};`,
    indent(
      'parameter SETTLE = 1000;  // The time that the logic gets, in nanoseconds',
      '',
      'integer pattern = 0, checked = 0, errors = 0;',
      declarations,
      benchRun(
        statements,
        '$display("%0d patterns, %0d values checked, %0d wrong", pattern, checked, errors);',
        'if (checked == 0) errors = 1;',
      ),
    ),
    'endmodule',
  ];
}
