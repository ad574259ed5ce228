import type { Sweep, SweepOperation } from '../../memory/array/program.js';
import { RELATIVE_DATA } from '../../memory/march/test.js';
import { assemble, INSTRUCTION_BITS, INSTRUCTION_FIELDS } from './assembler.js';
import { patternBits } from './data.js';
import { type Design, drainCycles } from './design.js';
import { bit, bitsFor, clocked, decimal, hexadecimal, indent, input, type Lines, type Port, range } from './syntax.js';

/**
 * What steps through a test. From the registers `state` and `op` it drives accessing, writes, invert, pattern, last_op,
 * descends, last_element, next_state and next_descends, and pausing if it can pause.
 */
export interface Sequencer {
  /** The states between S_IDLE and S_DRAIN, each with its comment. */
  readonly states: readonly (readonly [name: string, comment: string])[];
  readonly opBits: number;
  readonly canPause: boolean;
  readonly ports: readonly Port[];
  readonly decode: (stateBits: number) => Lines;
  /** Whether the first element runs downward, as an expression. */
  readonly startsDown: string;
  /** What `op` becomes at the next address, and at the next element. */
  readonly repeatOp: string;
  readonly nextOp: string;
}

/** `op` also counts the clocks that the last read needs. */
function opBitsFor(operations: number, design: Design): number {
  return bitsFor(Math.max(operations, drainCycles(design)));
}

function operationName({ isWrite, data }: SweepOperation, design: Design): string {
  const suffix = patternBits(design) > 0 && data > 1 ? `_P${data >> 1}` : '';
  return `${isWrite ? 'WRITE' : 'READ'}_${data & 1}${suffix}`;
}

function describeSweep({ order, operations }: Sweep, { program, passes, memory, checking }: Design): string {
  const dataName = (data: number) => {
    if (checking) return RELATIVE_DATA[data];
    const pattern = program.patterns[data >> 1];
    if (passes !== undefined || !pattern.isUniform) return data & 1 ? '~D' : 'D';
    return data < 2 ? String(data) : `0x${(pattern.word(0) ^ (data & 1 ? memory.ones : 0n)).toString(16)}`;
  };
  const text = `${order}(${operations.map(({ isWrite, data }) => (isWrite ? 'w' : 'r') + dataName(data)).join(',')})`;
  return order === 'pause' ? 'del' : text.replace(/^(.{90}).+/, '$1...)');
}

/** A state for each element, and a case for each operation. The passes of a pseudo-random test share one state. */
export function fixedSequencer(design: Design): Sequencer {
  const { passes } = design;
  const sweeps = passes === undefined ? design.sweeps : [design.sweeps[0], design.sweeps[1], design.sweeps[passes + 1]];
  const names = sweeps.map(({ order }, at) =>
    passes === undefined ? `S_${order === 'pause' ? 'PAUSE' : 'M'}${at}` : ['S_FILL', 'S_PASS', 'S_CHECK'][at],
  );
  const opBits = opBitsFor(Math.max(...sweeps.map(({ operations }) => operations.length)), design);
  const selectBits = patternBits(design);
  const canPause = sweeps.some(({ order }) => order === 'pause');
  const encode = ({ isWrite, data }: SweepOperation) =>
    [bit(isWrite), bit(data & 1), ...(selectBits ? [decimal(selectBits, data >> 1)] : [])].join(', ');
  const used = new Map(
    sweeps.flatMap(({ operations }) => operations.map((each) => [operationName(each, design), encode(each)] as const)),
  );
  const fields = `{writes, invert${selectBits ? ', pattern' : ''}}`;

  // Half of a transparent test's elements predict, or mirror, the other half.
  const sweeping = [...sweeps.keys()].filter((at) => sweeps[at].order !== 'pause');
  const secondHalf = sweeping[sweeping.length / 2];

  const element = ({ order, operations }: Sweep, at: number): Lines => {
    const next = (at + 1) % sweeps.length;
    const repeats = passes !== undefined && at === 1;
    const steps = operations.map(
      (each, op) =>
        `${op < operations.length - 1 ? decimal(opBits, op) : 'default'}: operation = ${operationName(each, design)};`,
    );
    return [
      `${names[at]}: begin`,
      indent(
        order === 'pause' ? "pausing = 1'b1;" : "accessing = 1'b1;",
        order === 'down' && "descends = 1'b1;",
        design.checking && at >= secondHalf && "second_half = 1'b1;",
        operations.length === 1 && `operation = ${operationName(operations[0], design)};`,
        operations.length > 1 && [
          'case (op)',
          indent(steps),
          'endcase',
          `last_op = op == ${decimal(opBits, operations.length - 1)};`,
        ],
        next === 0 && "last_element = 1'b1;",
        `next_state = ${repeats ? `element == ${decimal(bitsFor(passes + 2), passes)} ? S_CHECK : S_PASS` : names[next]};`,
        sweeps[next].order === 'down' && "next_descends = 1'b1;",
      ),
      'end',
    ];
  };
  const flags = [
    'accessing',
    ...(canPause ? ['pausing'] : []),
    'descends',
    'last_element',
    'next_descends',
    ...(design.checking ? ['second_half'] : []),
  ];
  const decode = (stateBits: number): Lines => [
    `// Operations, as ${fields}.`,
    [...used].sort().map(([name, value]) => `localparam ${range(2 + selectBits)}${name} = {${value}};`),
    '',
    `reg  ${flags.join(', ')}, last_op;`,
    `reg  ${range(stateBits)}next_state;`,
    `reg  ${range(2 + selectBits)}operation;`,
    'wire writes, invert;',
    design.checking && `wire first_op = op == ${decimal(opBits, 0)};`,
    selectBits > 0 && `wire ${range(selectBits)}pattern;`,
    `assign ${fields} = operation;`,
    '',
    'always @* begin',
    indent(
      flags.map((flag) => `${flag} = 1'b0;`),
      "last_op = 1'b1;",
      `operation = ${decimal(2 + selectBits, 0)};`,
      'next_state = S_IDLE;',
      'case (state)',
      indent(sweeps.map(element), 'default: ;'),
      'endcase',
    ),
    'end',
  ];
  const zero = decimal(opBits, 0);
  const states = sweeps.map((sweep, at) => [names[at], describeSweep(sweep, design)] as const);
  return {
    states,
    opBits,
    canPause,
    ports: [],
    decode,
    startsDown: bit(sweeps[0].order === 'down'),
    repeatOp: zero,
    nextOp: zero,
  };
}

/** Runs instructions from a store that can be written while it is idle. A reset loads the design's own test. */
export function programmableSequencer(design: Design, size: number): Sequencer {
  const program = 'pattern' in design.test ? [] : assemble(design.test, size);
  const opBits = opBitsFor(size, design);
  const storeBits = bitsFor(size);
  const zero = decimal(opBits, 0);
  const nextOp = `last_element ? ${zero} : op + 1'b1`;
  const decode = (stateBits: number): Lines => [
    '// The bits of an instruction.',
    INSTRUCTION_FIELDS.map(([name, meaning], at) => `localparam integer I_${name} = ${at};  // ${meaning}`),
    '',
    `localparam ${range(size * INSTRUCTION_BITS)}RESET_PROGRAM = {`,
    indent(
      program.length < size && `${decimal((size - program.length) * INSTRUCTION_BITS, 0)},`,
      program
        .map(({ code, text }, at) => `${hexadecimal(INSTRUCTION_BITS, code)}${at > 0 ? ',' : ' '}  // ${at}: ${text}`)
        .reverse(),
    ),
    '};',
    '',
    `reg  ${range(size * INSTRUCTION_BITS)}store;`,
    `reg  ${range(opBits)}first_op;  // Of the current element.`,
    `wire ${range(INSTRUCTION_BITS)}instruction = store[${INSTRUCTION_BITS} * op +: ${INSTRUCTION_BITS}];`,
    '// A program that lacks its end stops at the end of the store.',
    `wire at_store_end = op == ${decimal(opBits, size - 1)};`,
    'wire pausing = state == S_RUN && instruction[I_PAUSE];',
    'wire accessing = state == S_RUN && !instruction[I_PAUSE];',
    'wire writes = instruction[I_WRITE];',
    'wire invert = instruction[I_ONE];',
    'wire descends = instruction[I_DOWN];',
    'wire next_descends = instruction[I_NEXT_DOWN];',
    'wire last_op = instruction[I_LAST_OP] || at_store_end;',
    'wire last_element = instruction[I_LAST_ELEMENT] || at_store_end;',
    `wire ${range(stateBits)}next_state = S_RUN;`,
    '',
    'integer slot;',
    clocked('store <= RESET_PROGRAM;', [
      'prog_we && state == S_IDLE',
      `for (slot = 0; slot < ${size}; slot = slot + 1)`,
      `  if (prog_addr == slot[${storeBits - 1}:0]) store[${INSTRUCTION_BITS} * slot +: ${INSTRUCTION_BITS}] <= prog_data;`,
    ]),
    '',
    clocked(`first_op <= ${zero};`, ['launch', `first_op <= ${zero};`], ['element_done', `first_op <= ${nextOp};`]),
  ];
  const ports = [
    input('prog_we', 'Writes one instruction; ignored during a test'),
    input('prog_addr', 'Its place in the store', storeBits),
    input('prog_data', 'The instruction', INSTRUCTION_BITS),
  ];
  return {
    states: [['S_RUN', 'Runs the program']],
    opBits,
    canPause: true,
    ports,
    decode,
    startsDown: 'store[I_DOWN]',
    repeatOp: 'first_op',
    nextOp,
  };
}
