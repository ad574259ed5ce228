import { counted, withCommas } from '../../base/text.js';
import { commentText } from '../files.js';
import { addressGenerator } from './addresses.js';
import { comparator, elementBits, logPorts, readPipeline } from './checker.js';
import { compactor, transparentData } from './compactor.js';
import { dataGenerator } from './data.js';
import { cyclesOf, type Design, drainCycles } from './design.js';
import { fixedSequencer, programmableSequencer, type Sequencer } from './sequencer.js';
import {
  bitsFor,
  branches,
  clocked,
  decimal,
  input,
  type Lines,
  moduleOf,
  output,
  type Port,
  range,
  section,
  source,
} from './syntax.js';

function sequencerOf(design: Design): Sequencer {
  return design.programSize === undefined ? fixedSequencer(design) : programmableSequencer(design, design.programSize);
}

export function controlPorts({ memory, checking }: Design): Port[] {
  return [
    input('clk', "Rising edge; also the memory's clock"),
    input('rst_n', 'Asynchronous reset, active low'),
    input('start', 'A one-clock pulse; ignored during a test'),
    output('done', 'Held from the end of a test to the next start', undefined, true),
    output(
      'fail',
      checking ? 'With done: the signature is wrong' : 'Set by the first wrong read, and held',
      undefined,
      true,
    ),
    output('fail_addr', checking ? 'Always 0' : 'The address of that read', memory.addressBits, true),
  ];
}

export function memoryPorts({ memory, latency }: Design): Port[] {
  return [
    output('mem_en', 'The memory is accessed at the next edge'),
    output('mem_we', 'That access is a write'),
    output('mem_addr', 'Its address', memory.addressBits),
    output('mem_wdata', 'The data to write', memory.bits),
    input(
      'mem_rdata',
      latency === 0
        ? 'Read data, in the clock of its address'
        : `Read data, ${counted(latency, 'clock')} after its address`,
      memory.bits,
    ),
  ];
}

export function controllerPorts(design: Design): Port[] {
  return [...controlPorts(design), ...memoryPorts(design), ...logPorts(design), ...sequencerOf(design).ports];
}

export function describeDesign({ summary, memory }: Design): string {
  const name = summary.name === summary.notation ? 'A march test' : commentText(summary.name);
  return `${name} on ${withCommas(memory.words)} words of ${counted(memory.bits, 'bit')}`;
}

/** The controller: a sequencer, an address generator, a data generator and a comparator, in one module. */
export function controller(design: Design): string {
  const { name, runs, pauseCycles } = design;
  const sequencer = sequencerOf(design);
  const analyser = design.checking?.analyser;
  const data = analyser ? transparentData(design) : dataGenerator(design);
  const states = [
    ['S_IDLE', 'Waits for start'],
    ...sequencer.states,
    ['S_DRAIN', 'Waits for the data of the last read'],
  ];
  const stateBits = bitsFor(states.length);
  const pauseBits = bitsFor(pauseCycles);
  const counters = [
    runs.length > 1 && `reg  ${range(bitsFor(runs.length))}run;  // The background.`,
    countsElements(design) && `reg  ${range(elementBits(design))}element;`,
    sequencer.canPause && `reg  ${range(pauseBits)}waited;  // Clocks of a pause so far.`,
  ];
  const module = moduleOf(
    name,
    controllerPorts(design),
    section('State'),
    states.map(
      ([state, comment], at) => `localparam ${range(stateBits)}${state} = ${decimal(stateBits, at)};  // ${comment}`,
    ),
    sequencer.canPause &&
      `localparam ${range(pauseBits)}PAUSE_END = ${decimal(pauseBits, pauseCycles - 1)};  // A pause lasts ${counted(pauseCycles, 'clock')}.`,
    '',
    `(* fsm_encoding = "none" *) reg ${range(stateBits)}state;  // Recoding it would only add flip-flops.`,
    `reg  ${range(sequencer.opBits)}op;  // The current operation; in S_DRAIN, the clocks so far.`,
    counters,
    'reg  mismatch;',
    'wire element_done;',
    'wire launch = start && state == S_IDLE;',
    section('Addresses'),
    addressGenerator(design),
    section('Sequencer'),
    sequencer.decode(stateBits),
    '',
    stepping(design, sequencer),
    section('Data'),
    readPipeline(design, data.carried),
    '',
    data.lines,
    'assign mem_en = accessing;',
    'assign mem_we = accessing && writes;',
    'assign mem_addr = address;',
    `assign mem_wdata = ${data.written};`,
    section('Comparator'),
    analyser ? compactor(design, analyser, sequencer.opBits) : comparator(design, data.expected),
    '',
  );
  return source(
    `// Memory BIST controller: ${describeDesign(design)}.`,
    `// It makes one access every clock, and takes ${withCommas(cyclesOf(design))} clocks. ${name}.md is its data sheet.`,
    '',
    module,
  );
}

function countsElements({ logs, passes }: Design): boolean {
  return logs || passes !== undefined;
}

/** The registers that move through operations, addresses, elements and backgrounds. */
function stepping(design: Design, { states, opBits, canPause, startsDown, repeatOp, nextOp }: Sequencer): Lines {
  const { runs, stops, pauseCycles } = design;
  const drain = drainCycles(design);
  const [runBits, hasRuns, hasElements] = [bitsFor(runs.length), runs.length > 1, countsElements(design)];
  const noWait = canPause && `waited <= ${decimal(bitsFor(pauseCycles), 0)};`;
  const firstElement = decimal(elementBits(design), 0);
  const clear = [
    `op <= ${decimal(opBits, 0)};`,
    hasRuns && `run <= ${decimal(runBits, 0)};`,
    hasElements && `element <= ${firstElement};`,
    noWait,
    "done <= 1'b0;",
  ];
  const finish = ['state <= S_IDLE;', "done <= 1'b1;"];
  const firstPosition = { "1'b0": 'FIRST', "1'b1": 'LAST' }[startsDown] ?? `${startsDown} ? LAST : FIRST`;
  const sweepDone = 'accessing && last_op && position == (descends ? FIRST : LAST)';
  return [
    `assign element_done = ${canPause ? `pausing ? waited == PAUSE_END : ${sweepDone}` : sweepDone};`,
    `wire test_done = last_element${hasRuns ? ` && run == ${decimal(runBits, runs.length - 1)}` : ''};`,
    '',
    clocked(
      ['state <= S_IDLE;', 'position <= FIRST;', clear],
      ['launch', `state <= ${states[0][0]};`, `position <= ${firstPosition};`, clear],
      [stops && 'mismatch', finish],
      [
        'state == S_DRAIN',
        drain > 1 ? ["op <= op + 1'b1;", branches([`op == ${decimal(opBits, drain - 1)}`, finish])] : finish,
      ],
      [
        'element_done',
        'state <= test_done ? S_DRAIN : next_state;',
        'position <= next_descends ? LAST : FIRST;',
        `op <= ${nextOp};`,
        hasRuns && "if (last_element && !test_done) run <= run + 1'b1;",
        hasElements && `element <= last_element ? ${firstElement} : element + 1'b1;`,
        noWait,
      ],
      [canPause && 'pausing', "waited <= waited + 1'b1;"],
      ['accessing && last_op', 'position <= descends ? step_down(position) : step_up(position);', `op <= ${repeatOp};`],
      ['accessing', "op <= op + 1'b1;"],
    ),
  ];
}
