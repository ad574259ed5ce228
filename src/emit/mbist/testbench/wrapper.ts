import type { Port } from '../../../rtl/index.js';
import { EXIT_FAILED, task } from '../../../rtl/testbench.js';
import { beginEnd, instanceOf, type Lines, moduleOf, range, source } from '../../../rtl/text.js';
import { accessTestbench } from '../access/access.js';
import { allFunctionalPorts, functionalPorts } from '../design/functional.js';
import type { Design } from './design.js';

const PERIOD_NS = 100;

/** A testbench that touches only the wrapper's ports, so that it suits any model of the macro. */
export function wrapperTestbench(design: Design): string {
  const { top, target } = design;
  const ports = top.ports.filter(({ direction }) => direction !== 'inout');
  const functional = allFunctionalPorts(target);
  const isClocked = ({ name }: Port) =>
    name === 'rst_n' || name === 'start' || functional.some((port) => port.name === name);
  const inputs = ports.filter((port) => port.direction === 'input' && isClocked(port));
  const outputs = functional.filter(({ direction }) => direction === 'output');
  const body = [
    `parameter PERIOD_NS = ${PERIOD_NS};`,
    `parameter MAX_CLOCKS = ${Math.min(2 ** 31 - 1, 2 * design.algorithm.maxCycles + 1000)};  // Of one self-test.`,
    '',
    '// The functional port is enabled from power-up, so that only the wrapper can disable the macro.',
    ports.map((port) => {
      const value = Number(port.name === 'en');
      if (port.direction === 'output') return `wire ${range(port.width)}${port.name};`;
      return `reg  ${range(port.width)}${port.name} = ${value}${isClocked(port) ? `, next_${port.name} = ${value}` : ''};`;
    }),
    outputs.map((port) => `reg  ${range(port.width)}last_${port.name};`),
    `reg  ${range(target.memory.bits)}wanted;`,
    'reg  has_ended, has_failed;',
    'integer clocks, at;',
    '',
    instanceOf(top.name, 'dut', ports),
    '',
    'always #(PERIOD_NS / 2) clk = ~clk;',
    '',
    '// Flip-flops drive the inputs and sample the read data, as in a design. The tasks act at the falling edge.',
    beginEnd(
      'always @(posedge clk)',
      inputs.map(({ name }) => `${name} <= next_${name};`),
      outputs.map(({ name }) => `last_${name} <= ${name};`),
    ),
    task('give_up', EXIT_FAILED),
    selfTestTask(design),
    functionalTasks(design),
    '',
    beginEnd(
      'initial',
      'repeat (2) @(posedge clk);',
      '@(negedge clk) next_rst_n = 1;',
      '@(negedge clk);',
      design.settings.isTransparent ? 'use_memory;  // A transparent test needs contents.' : 'self_test;',
      design.settings.isTransparent ? 'self_test;' : 'use_memory;',
      'self_test;',
      '$display("PASS");',
      '$finish;',
    ),
  ];
  return source(
    '// Runs the self-test, checks the functional ports, and runs the self-test again. The last line is PASS or FAIL.',
    '`timescale 1ns / 1ps',
    '',
    moduleOf(`${top.name}_tb`, [], body),
  );
}

function selfTestTask({ target, access, shape, algorithm, settings }: Design): Lines {
  const ports = target.macro.ports.map((_, index) => functionalPorts(target, index));
  const enables = (value: number) => ports.map(({ en }) => `next_${en?.name} = ${value};`).join(' ');
  const { we, addr, wdata, wmask } = ports[target.macro.ports.indexOf(target.writers[0])];
  const hasPins = access.kind === 'pins';
  const timeLimit = PERIOD_NS * (2 * algorithm.maxCycles + 1000);
  const overPins = [
    'next_start = 1;',
    '@(negedge clk) next_start = 0;',
    '@(negedge clk);',
    '// The functional ports are busy all the while, which must not disturb the test.',
    `${enables(1)} next_${addr?.name} = ${Math.min(1, target.memory.words - 1)};`,
    [we, wdata].map((port) => port && `next_${port.name} = 1;`),
    wmask && `next_${wmask.name} = -1;`,
    `for (clocks = 0; done !== 1'b1 && clocks < MAX_CLOCKS; clocks = clocks + 1) begin`,
    `  if (clocks == ${Math.max(0, algorithm.cycles - 2)}) begin ${enables(0)} end`,
    '  @(negedge clk);',
    'end',
    '{has_ended, has_failed} = {done, fail};',
  ];
  return [
    !hasPins && shape && accessTestbench(access, [shape], { timeLimit }),
    task(
      'self_test',
      enables(0),
      hasPins ? overPins : ['begin_test;', 'await_test(has_ended, has_failed);'],
      "if (has_ended !== 1'b1) begin",
      '  $display("FAIL: the self-test did not end");',
      '  give_up;',
      "end else if (has_failed !== 1'b0) begin",
      hasPins && !settings.isTransparent
        ? '  $display("FAIL: the self-test failed at address %0d", fail_addr);'
        : '  $display("FAIL: the self-test failed");',
      '  give_up;',
      hasPins
        ? 'end else $display("The self-test passed in %0d clocks", clocks);'
        : 'end else $display("The self-test passed");',
      '@(negedge clk);',
    ),
  ];
}

/** Writes through each port that can, and reads through each that can. */
function functionalTasks({ target }: Design): Lines {
  const { memory, macro, latency } = target;
  const { words, bits } = memory;
  const ports = macro.ports.map((_, index) => functionalPorts(target, index));
  const readers = ports.filter(({ rdata }) => rdata);
  const idle = ports.map(({ en }) => `next_${en?.name} = 0;`).join(' ');
  const writers = ports.flatMap(({ en, we, addr, wdata, wmask }, index) => {
    if (!wdata) return [];
    const write = `write_${index}`;
    const { maskBits } = macro.ports[index];
    const declaration = task(
      `${write}(input integer address, input ${range(bits)}data, input ${range(wmask?.width ?? 1)}mask)`,
      `next_${en?.name} = 1; next_${addr?.name} = address; next_${wdata.name} = data;`,
      we && `next_${we.name} = 1;`,
      wmask && `next_${wmask.name} = mask;`,
      `@(negedge clk) ${idle}`,
    );
    const value = `at + at / 256 + ${index}`;
    const checks = [
      `for (at = 0; at < ${words}; at = at + 1) ${write}(at, ${value}, -1);`,
      `for (at = -${latency + 1}; at < ${words}; at = at + 1) begin`,
      `  read((at + ${latency + 1}) % ${words});`,
      `  if (at >= 0) check(at, ${value});`,
      'end',
      wmask && [
        `for (at = 0; at < ${wmask.width}; at = at + 1) begin`,
        `  wanted = {${maskBits}{1'b1}};`,
        `  ${write}(${words - 1}, 0, -1);`,
        `  ${write}(${words - 1}, -1, ${wmask.width}'d1 << at);`,
        `  read(${words - 1});`,
        `  repeat (${latency + 1}) @(negedge clk);`,
        `  check(${words - 1}, wanted << ${maskBits} * at);`,
        'end',
      ],
    ];
    return [{ declaration, checks }];
  });
  return [
    writers.map(({ declaration }) => declaration),
    task(
      'read(input integer address)',
      readers.map(
        ({ en, we, addr }) => `next_${en?.name} = 1; next_${addr?.name} = address;${we ? ` next_${we.name} = 0;` : ''}`,
      ),
      `@(negedge clk) ${idle}`,
    ),
    task(
      `check(input integer address, input ${range(bits)}data)`,
      readers.map(({ rdata }) => [
        `if (last_${rdata?.name} !== data) begin`,
        `  $display("FAIL: the functional port read %h at address %0d, not %h", last_${rdata?.name}, address, data);`,
        '  give_up;',
        'end',
      ]),
    ),
    task(
      'use_memory',
      writers.map(({ checks }) => checks),
    ),
  ];
}
