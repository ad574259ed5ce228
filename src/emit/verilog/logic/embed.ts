import type { Embedding } from '../../../logic/bist/embed.js';
import { listOf } from '../../../sequences/binary.js';
import { type EmittedFile, emittedFile } from '../../files.js';
import { benchNets, benchTasks, benchVerdict } from '../bench.js';
import {
  checkDistinct,
  checkModuleName,
  clocked,
  decimal,
  hexadecimal,
  indent,
  input,
  instanceOf,
  type Lines,
  moduleOf,
  output,
  type Port,
  range,
  source,
} from '../syntax.js';

export const COUNTER_NAME = 'window_counter';

/** The longest window that the testbench counts through. In a longer one, it counts only the clocks before each match. */
const COUNTED_WHOLE = 2 ** 16;
const COUNTED_BEFORE = 16;
/** Tools limit the length of a number. */
const LITERAL_BITS = 1024;

/** The counter that runs through a window, and its testbench. */
export function windowCounterFiles(embedding: Embedding, name = COUNTER_NAME): EmittedFile[] {
  checkModuleName(name);
  const ports = [
    input('clk', 'Rising edge'),
    input('rst_n', 'Asynchronous reset, active low'),
    input('start', 'A pulse of one clock begins the run'),
    output('pattern', 'The first input of the circuit is the top bit', embedding.width, true),
    output('valid', 'The pattern is one of the window', undefined, true),
    output('done', 'Held from the end of the run until the next start', undefined, true),
  ];
  const design = source(counter(name, ports, embedding));
  checkDistinct(name, design);
  return [emittedFile(`${name}.v`, design), emittedFile(`${name}_tb.v`, source(testbench(name, ports, embedding)))];
}

function literal(width: number, value: bigint): string {
  const pieces = listOf(Math.ceil(width / LITERAL_BITS), (piece) => {
    const bits = Math.min(LITERAL_BITS, width - piece * LITERAL_BITS);
    return hexadecimal(bits, BigInt.asUintN(bits, value >> BigInt(piece * LITERAL_BITS)));
  });
  return pieces.length === 1 ? pieces[0] : `{${pieces.reverse().join(',\n  ')}}`;
}

function ends({ width, start, stop }: Embedding): Lines {
  return [
    `localparam ${range(width)}FIRST = ${literal(width, start)};`,
    `localparam ${range(width)}LAST = ${literal(width, stop)};`,
    '',
  ];
}

function counter(name: string, ports: readonly Port[], embedding: Embedding): Lines {
  const state = (valid: number, done: number) => [`valid <= 1'b${valid};`, `done <= 1'b${done};`];
  return [
    '// Counts from FIRST to LAST, one pattern a clock. Each test cube matches one of them.',
    moduleOf(
      name,
      ports,
      ends(embedding),
      clocked(
        ['pattern <= FIRST;', state(0, 0)],
        ['start', 'pattern <= FIRST;', state(1, 0)],
        ['valid && pattern == LAST', state(0, 1)],
        ['valid', `pattern <= pattern + ${decimal(embedding.width, 1)};`],
      ),
    ),
  ];
}

function testbench(name: string, ports: readonly Port[], embedding: Embedding): Lines {
  const { width, start, stop, cubes, matches } = embedding;
  const skips = stop - start >= COUNTED_WHOLE;
  const inTurn = listOf(cubes.length, (cube) => cube).sort((one, other) => Number(matches[one] - matches[other]));
  const meet = (cube: number) => {
    const values = [matches[cube], cubes[cube].zeros, cubes[cube].ones].map((value) => literal(width, value));
    return `meet(${values.join(', ')});  // cube ${cube + 1}`;
  };
  const word = `input ${range(width)}`;
  const body = [
    ends(embedding),
    `reg ${range(width)}expected = FIRST;`,
    'integer hits = 0;',
    'integer slips = 0;',
    benchNets(ports),
    instanceOf(name, 'counter', ports),
    '',
    benchTasks(),
    '',
    `task run_to(${word}value);`,
    '  begin',
    '    if (pattern !== expected || valid !== 1 || done !== 0) slips = slips + 1;',
    skips && [
      `    if (value - expected > ${COUNTED_BEFORE}) begin`,
      `      expected = value - ${COUNTED_BEFORE};`,
      '      counter.pattern = expected;',
      '    end',
    ],
    '    while (expected < value) begin',
    '      @(negedge clk) expected = expected + 1;',
    '      if (pattern !== expected || valid !== 1 || done !== 0) slips = slips + 1;',
    '    end',
    '  end',
    'endtask',
    '',
    `task meet(${word}value, ${word}zeros, ${word}ones);`,
    '  begin',
    '    run_to(value);',
    '    if (valid === 1 && (pattern & zeros) === 0 && (pattern & ones) === ones) hits = hits + 1;',
    '  end',
    'endtask',
    '',
    'initial begin',
    indent(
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
      benchVerdict(),
    ),
    'end',
  ];
  return moduleOf(`${name}_tb`, [], body);
}
