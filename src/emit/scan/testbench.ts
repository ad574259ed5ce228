import { counted } from '../../base/text.js';
import type { Design } from '../../logic/netlist/design.js';
import { formatValues } from '../../logic/patterns.js';
import { longestChain, padded, shiftInputs, type TestStep } from '../../logic/scan/program.js';
import type { ScanSetup } from '../../logic/scan/setup.js';
import { task } from '../../rtl/testbench.js';
import { beginEnd, bit, indent, source } from '../../rtl/text.js';
import { checkTask, designInstance, literal, stringText, testbenchModule } from '../patterns/testbench-parts.js';

/** A testbench that drives and reads only the top module's pins, as a tester does. */
export function chainTestbench(design: Design, setup: ScanSetup, steps: readonly TestStep[]): string {
  const { logic, inputs, outputs, clocks, chains } = setup;
  const shifts = longestChain(setup);
  const inputNames = inputs.map((node) => logic.names[node]);
  const { instance, outputOf } = designInstance(design, (name) => {
    if (clocks.includes(name)) return `clocks[${clocks.indexOf(name)}]`;
    return inputNames.includes(name) ? `inputs[${inputNames.indexOf(name)}]` : bit(0);
  });
  const check = (node: number, wanted: string) =>
    `check(${outputOf(logic.names[node])}, ${wanted}, ${stringText(logic.names[node])});`;
  const bits = (count: number) => `[0:${count - 1}]`;
  const text = (...values: readonly Uint8Array[]) => literal(values.map(formatValues).join(''));
  const calls = steps.map((step) => {
    const { load, unload } = padded(step, shifts);
    const { capture } = step;
    return [
      `load_unload(${text(...load)}, ${text(...unload)});`,
      capture && `capture(${text(capture.inputs)}, ${text(capture.pulses)}, ${text(capture.outputs)});`,
    ];
  });
  const patterns = steps.filter(({ capture }) => capture).length;
  const body = [
    logic.transitions && 'parameter PERIOD = 10.0;  // From the launch to the capture, in nanoseconds',
    `reg  ${bits(inputs.length)} inputs;`,
    `reg  ${bits(clocks.length)} clocks = 0;`,
    instance,
    '',
    checkTask(),
    task(`pulse(input ${bits(clocks.length)} which)`, '#SETTLE clocks = which;', '#SETTLE clocks = 0;', '#SETTLE;'),
    '',
    `// Each chain has ${counted(shifts, 'bit')} of each argument. What comes out belongs to the pattern before, or to the flush.`,
    `task load_unload(input ${bits(chains.length * shifts)} load, input ${bits(chains.length * shifts)} unload);`,
    indent(
      'integer shift;',
      'begin',
      indent(
        `inputs = ${text(shiftInputs(setup))};`,
        beginEnd(
          `for (shift = 0; shift < ${shifts}; shift = shift + 1)`,
          chains.map(({ scanIn }, at) => `inputs[${inputs.indexOf(scanIn)}] = load[${at * shifts} + shift];`),
          '#SETTLE;',
          chains.map(({ scanOut }, at) => check(scanOut, `unload[${at * shifts} + shift]`)),
          `pulse({${clocks.length}{1'b1}});`,
        ),
      ),
      'end',
    ),
    'endtask',
    task(
      `capture(input ${bits(inputs.length)} values, input ${bits(clocks.length)} pulses, input ${bits(outputs.length)} expected)`,
      'pattern = pattern + 1;',
      'inputs = values;',
      '#SETTLE;',
      outputs.map((node, at) => check(node, `expected[${at}]`)),
      logic.transitions
        ? [
            '#SETTLE;',
            beginEnd('repeat (2)', 'clocks = pulses;', '#(PERIOD / 2.0) clocks = 0;', '#(PERIOD / 2.0);'),
            '#SETTLE;',
          ]
        : 'pulse(pulses);',
    ),
  ];
  return source(testbenchModule(design, `A flush and ${counted(patterns, 'scan pattern')}`, body, ['#SETTLE;', calls]));
}
