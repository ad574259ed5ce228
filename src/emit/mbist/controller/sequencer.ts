import { counted } from '../../../base/text.js';
import type { Step } from '../../../memory/plan/schedule.js';
import {
  bitsFor,
  branches,
  cleared,
  constant,
  type Expression,
  HIGH,
  LOW,
  type Module,
  type Signal,
  when,
} from '../../../rtl/index.js';
import { addressGenerator } from './addresses.js';
import { decoder } from './decoder.js';
import type { Sequence } from './sequence.js';

export interface SequencerPins {
  /** Ignored during a test. */
  readonly start: Expression;
  /** A register, which the sequencer drives: held from the end of a test to the next start. */
  readonly done: Signal;
  /** Ends the test at once. */
  readonly stop?: Expression;
}

/** Where a test stands. What no logic reads is not built. */
export interface Sequencer {
  readonly isIdle: Expression;
  /** High in the clock that takes `start`. */
  readonly launch: Signal;
  /** High in the clock whose edge raises `done`. */
  readonly finishing: Expression;
  /** A step is made in this clock. */
  readonly accessing: Signal;
  readonly pausing: Expression;
  readonly address: Signal;
  /** Whether `address` is 0 from the last step on until the next test. */
  readonly restsAtZero: boolean;
  readonly element: Signal;
  readonly run: Signal;
  readonly repetition: Signal;
  readonly isFirstOp: Signal;
  readonly isLastOp: Signal;
  readonly descends: Expression;
  /** High in the last clock of an element, and in that of a run. */
  readonly elementEnds: Expression;
  readonly runEnds: Expression;
  /** With `launch` or `elementEnds`: the element that begins runs downward. */
  readonly nextDescends: Expression;
  readonly controls: Readonly<Record<string, Signal>>;
  /** High in one clock after the last step, counted from 0. */
  draining(clock: number): Expression;
}

/** The heart of every controller: it moves through operations, addresses, elements and runs, one step a clock. */
export function sequencer<Each extends Step>(m: Module, sequence: Sequence<Each>, pins: SequencerPins): Sequencer {
  const { positions, runs, program, epilogue = [], pauseCycles, drain } = sequence;
  const { start, done, stop } = pins;
  const wired = [...(program ? [] : sequence.elements), ...epilogue];

  m.section('State');
  const { S_IDLE, S_DRAIN, ...states } = m.states([
    ['S_IDLE', 'Waits for start'],
    ...(program ? [['S_RUN', 'Runs the program'] as const] : []),
    ...wired.map(
      ({ state, order, title }, at) => [state ?? `S_${order === 'pause' ? 'PAUSE' : 'M'}${at}`, title] as const,
    ),
    ['S_DRAIN', 'Waits for the data of the last read'],
  ]);
  const pauseEnd = m.constant(
    'PAUSE_END',
    constant(bitsFor(pauseCycles), pauseCycles - 1),
    `A pause lasts ${counted(pauseCycles, 'clock')}.`,
  );
  const state = m.register('state', S_IDLE.width, {
    reset: S_IDLE,
    attributes: 'fsm_encoding = "none"',
    comment: 'Recoding it would only add flip-flops.',
  });
  const counter = (name: string, count: number, comment: string) => m.register(name, bitsFor(count), { comment });
  const opCount = Math.max(drain, program?.size ?? 0, ...wired.map(({ steps }) => steps.length));
  const op = counter('op', opCount, 'The current operation; in S_DRAIN, the clocks so far.');
  const run = counter('run', runs, 'Counts the passes through all elements.');
  const maxRepeats = Math.max(1, ...wired.map(({ repeats = 1 }) => repeats));
  const repetition = counter('repetition', maxRepeats, 'Counts the runs of an element that is repeated.');
  const waited = counter('waited', pauseCycles, 'Clocks of a pause so far.');
  const descends = m.signal('descends');
  const elementDone = m.signal('element_done');
  const isIdle = state.equals(S_IDLE);
  const launch = m.wire('launch', start.and(isIdle));

  m.section('Addresses');
  const { position, first, last, next, wraps, address } =
    sequence.addresses?.(m, descends) ?? addressGenerator(m, positions, sequence.order, descends);

  m.section('Sequencer');
  const instruction = program?.fetch(m, op, launch, elementDone);
  const isLastRun = runs > 1 ? run.equals(runs - 1) : HIGH;
  const progress = { state, states: Object.values(states), op, repetition, isLastRun, lastPosition: last, descends };
  const decoded = decoder(m, sequence, progress, instruction);
  const { accessing, pausing, isLastOp, lastUp, repeats, endsRun, endsTest, nextState, nextDescends } = decoded;
  const atEnd = position.equals(descends.choose(first, lastUp));
  m.assign(elementDone.set(pausing.choose(waited.equals(pauseEnd), accessing.and(isLastOp, atEnd))));

  const startsDown = instruction?.startsDown.and(program?.isChosen) ?? constant(1, wired[0].order === 'down');
  const restsAtZero = startsDown.literal === 0n && !stop;
  // A counter that wraps needs no loading: it stands still where the direction turns, and else runs on.
  const runsOn = wraps && restsAtZero && lastUp === last && pausing === LOW;
  const inProgram = instruction && (epilogue.length > 0 ? state.equals(states.S_RUN) : HIGH);
  const nextOp = (ofProgram?: Expression) => (inProgram && ofProgram ? inProgram.choose(ofProgram, 0) : 0);
  const isDraining = state.equals(S_DRAIN);
  const isDrained = drain > 1 ? op.equals(drain - 1) : HIGH;
  const finish = [state.set(S_IDLE), done.set(1)];
  m.clocked(
    branches(
      [
        launch,
        state.set(program?.isChosen?.choose(progress.states[0], progress.states[1]) ?? progress.states[0]),
        !runsOn && position.set(startsDown.choose(last, first)),
        cleared(op, run, repetition, waited, done),
      ],
      [stop, finish],
      [isDraining, drain > 1 && op.set(op.plus(1)), when(isDrained, finish)],
      [
        elementDone,
        state.set(endsTest.choose(S_DRAIN, nextState)),
        runsOn
          ? when(descends.equals(nextDescends), position.set(next))
          : position.set(nextDescends.choose(last, first)),
        op.set(nextOp(instruction?.nextOp)),
        runs > 1 && when(endsRun.and(isLastRun.not()), run.set(run.plus(1))),
        repetition.set(repeats.choose(repetition.plus(1), 0)),
        cleared(waited),
      ],
      [pausing, waited.set(waited.plus(1))],
      [accessing.and(isLastOp), position.set(next), op.set(nextOp(instruction?.repeatOp))],
      [accessing, op.set(op.plus(1))],
    ),
  );
  const mayDescend = instruction || wired.some(({ order }) => order === 'down');
  return {
    isIdle,
    launch,
    finishing: isDraining.and(isDrained).or(stop?.and(isIdle.not())),
    accessing,
    pausing,
    address,
    restsAtZero,
    element: decoded.element,
    run,
    repetition,
    isFirstOp: m.wire('first_op', op.equals(0)),
    isLastOp,
    descends: mayDescend ? descends : LOW,
    elementEnds: elementDone,
    runEnds: runs > 1 ? elementDone.and(endsRun) : LOW,
    nextDescends: mayDescend ? launch.choose(startsDown, nextDescends) : LOW,
    controls: decoded.controls,
    draining: (clock) => isDraining.and(op.equals(clock)),
  };
}
