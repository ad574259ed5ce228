import type { Embedding } from '../../logic/bist/embed/embed.js';
import { type Cell, pattern, printExpression } from '../../rtl/index.js';
import { benchNets, benchRun, benchTasks, task } from '../../rtl/testbench.js';
import { instanceOf, type Lines, moduleOf, range } from '../../rtl/text.js';
import { listOf } from '../../sequences/binary.js';

/** The longest window that the testbench counts through. In a longer one, it counts only the clocks before each match. */
const COUNTED_WHOLE = 2 ** 16;
const COUNTED_BEFORE = 16;

export function windowCounterTestbench({ name, ports }: Cell, embedding: Embedding): Lines {
  const { width, start, stop, cubes, matches } = embedding;
  const literal = (value: bigint) => printExpression(pattern(width, value));
  const skips = stop - start >= COUNTED_WHOLE;
  const inTurn = listOf(cubes.length, (cube) => cube).sort((one, other) => Number(matches[one] - matches[other]));
  const meet = (cube: number) => {
    const values = [matches[cube], cubes[cube].zeros, cubes[cube].ones].map(literal);
    return `meet(${values.join(', ')});  // cube ${cube + 1}`;
  };
  const word = `input ${range(width)}`;
  const body = [
    `localparam ${range(width)}FIRST = ${literal(start)};`,
    `localparam ${range(width)}LAST = ${literal(stop)};`,
    '',
    `reg ${range(width)}expected = FIRST;`,
    'integer hits = 0;',
    'integer slips = 0;',
    benchNets(ports),
    instanceOf(name, 'counter', ports),
    '',
    benchTasks(),
    task(
      `run_to(${word}value)`,
      'if (pattern !== expected || valid !== 1 || done !== 0) slips = slips + 1;',
      skips && [
        `if (value - expected > ${COUNTED_BEFORE}) begin`,
        `  expected = value - ${COUNTED_BEFORE};`,
        '  counter.pattern = expected;',
        'end',
      ],
      'while (expected < value) begin',
      '  @(negedge clk) expected = expected + 1;',
      '  if (pattern !== expected || valid !== 1 || done !== 0) slips = slips + 1;',
      'end',
    ),
    task(
      `meet(${word}value, ${word}zeros, ${word}ones)`,
      'run_to(value);',
      'if (valid === 1 && (pattern & zeros) === 0 && (pattern & ones) === ones) hits = hits + 1;',
    ),
    benchRun(
      skips && '$display("note: the window is too long to count through, so the counter is set ahead between cubes");',
      '@(negedge clk) reset;',
      '@(negedge clk) check(valid === 0 && done === 0, "the counter waits for start");',
      'start = 1;',
      '@(negedge clk) start = 0;',
      inTurn.map(meet),
      'run_to(LAST);',
      'check(slips == 0, "it counts from the first value to the last");',
      `check(hits == ${cubes.length}, "it hits every cube");`,
      'repeat (3) @(negedge clk) if (valid !== 0 || done !== 1) slips = slips + 1;',
      'check(slips == 0, "it stops there and holds done");',
      'start = 1;',
      '@(negedge clk) check(pattern === FIRST && valid === 1 && done === 0, "it starts again");',
    ),
  ];
  return moduleOf(`${name}_tb`, [], body);
}
