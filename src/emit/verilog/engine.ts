import { counted } from '../../base/text.js';
import { type Addressing, addressGenerator } from './addresses.js';
import type { Sequencer } from './sequencer.js';
import { bitsFor, branches, clocked, decimal, type Lines, range, section } from './syntax.js';

/** How an engine moves, whatever its sequencer makes it do. */
export interface Pace extends Addressing {
  readonly runs: number;
  readonly pauseCycles: number;
  /** Clocks from the last step to `done`. */
  readonly drain: number;
  /** Ends the test at once. */
  readonly stopsOn?: string;
  /** The width of `element`, where the elements are counted. */
  readonly elementBits?: number;
}

/**
 * What every controller starts with: its state, an address generator and a sequencer. It takes `start`, drives `done`,
 * and declares `launch`, `address`, `run` (if there are several), `element_done`, `test_done`, the sequencer's signals,
 * and the register `mismatch` for a comparator to drive.
 */
export function engine(pace: Pace, sequencer: Sequencer): Lines {
  const { runs, pauseCycles, elementBits } = pace;
  const states = [
    ['S_IDLE', 'Waits for start'],
    ...sequencer.states,
    ['S_DRAIN', 'Waits for the data of the last read'],
  ];
  const stateBits = bitsFor(states.length);
  const pauseBits = bitsFor(pauseCycles);
  return [
    section('State'),
    states.map(
      ([state, comment], at) => `localparam ${range(stateBits)}${state} = ${decimal(stateBits, at)};  // ${comment}`,
    ),
    sequencer.canPause &&
      `localparam ${range(pauseBits)}PAUSE_END = ${decimal(pauseBits, pauseCycles - 1)};  // A pause lasts ${counted(pauseCycles, 'clock')}.`,
    '',
    `(* fsm_encoding = "none" *) reg ${range(stateBits)}state;  // Recoding it would only add flip-flops.`,
    `reg  ${range(sequencer.opBits)}op;  // The current operation; in S_DRAIN, the clocks so far.`,
    runs > 1 && `reg  ${range(bitsFor(runs))}run;  // Counts the passes through all elements.`,
    elementBits !== undefined && `reg  ${range(elementBits)}element;`,
    sequencer.canPause && `reg  ${range(pauseBits)}waited;  // Clocks of a pause so far.`,
    'reg  mismatch;',
    'wire element_done;',
    'wire launch = start && state == S_IDLE;',
    section('Addresses'),
    addressGenerator(pace),
    section('Sequencer'),
    sequencer.decode(stateBits),
    '',
    stepping(pace, sequencer),
  ];
}

/** The registers that move through operations, addresses, elements and runs. */
function stepping({ runs, stopsOn, pauseCycles, drain, elementBits }: Pace, sequencer: Sequencer): Lines {
  const { states, opBits, canPause, startsDown, repeatOp, nextOp, lastUp } = sequencer;
  const [runBits, hasRuns, hasElements] = [bitsFor(runs), runs > 1, elementBits !== undefined];
  const noWait = canPause && `waited <= ${decimal(bitsFor(pauseCycles), 0)};`;
  const firstElement = decimal(elementBits ?? 1, 0);
  const clear = [
    `op <= ${decimal(opBits, 0)};`,
    hasRuns && `run <= ${decimal(runBits, 0)};`,
    hasElements && `element <= ${firstElement};`,
    noWait,
    "done <= 1'b0;",
  ];
  const finish = ['state <= S_IDLE;', "done <= 1'b1;"];
  const firstPosition = { "1'b0": 'FIRST', "1'b1": 'LAST' }[startsDown] ?? `${startsDown} ? LAST : FIRST`;
  const sweepDone = `accessing && last_op && position == (descends ? FIRST : ${lastUp})`;
  return [
    `assign element_done = ${canPause ? `pausing ? waited == PAUSE_END : ${sweepDone}` : sweepDone};`,
    `wire test_done = last_element${hasRuns ? ` && run == ${decimal(runBits, runs - 1)}` : ''};`,
    '',
    clocked(
      ['state <= S_IDLE;', 'position <= FIRST;', clear],
      ['launch', `state <= ${states[0][0]};`, `position <= ${firstPosition};`, clear],
      [stopsOn ?? false, finish],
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
