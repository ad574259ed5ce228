import { InputError } from '../../../base/errors.js';
import { largest } from '../../../base/lists.js';
import { marchTest } from '../../../memory/march/test.js';
import { type MarchStep, marchStep } from '../../../memory/plan/march-schedule.js';
import { elementsOf } from '../../../memory/plan/program.js';
import { bitsFor } from '../../../rtl/index.js';
import type { Settings } from '../design/settings.js';
import { hasRepair, type Target } from '../design/target.js';
import { assemble, type ProgramLine } from './assembler.js';
import { epilogueOf } from './epilogue.js';
import { IDLE, type RamStep, ramControls, variant } from './ram-step.js';
import { elementNumbers, type Sequence, type SequenceElement, sequenceCycles } from './sequence.js';

/** What one controller runs on its memories, and how long that takes. */
export interface Algorithm {
  /** Without the stored program, which only a module can supply. */
  readonly sequence: Sequence<RamStep>;
  readonly program?: { readonly size: number; readonly lines: readonly ProgramLine[] };
  readonly elementBits: number;
  /** Whether a second pass may follow a repair. */
  readonly repairs: boolean;
  /** Clocks that pass while the test takes the memories, and again while it gives them back. */
  readonly margin: number;
  /** Clocks from the edge that takes `start` to the one that raises `done`: on good memories, and at most. */
  readonly cycles: number;
  readonly maxCycles: number;
}

/** Clocks from the end of the first pass to the decision on a second. */
const DECIDING_CLOCKS = 2;

export function algorithmOf(settings: Settings, targets: readonly Target[]): Algorithm {
  const { pipeline, programSize, isTransparent } = settings;
  const latency = largest(targets, (target) => target.latency);
  const positions = largest(targets, (target) => target.positions);
  const elements = sharedElements(settings, targets, latency + pipeline);
  const epilogue = epilogueOf(settings, targets, positions);
  const sequence: Sequence<RamStep> = {
    positions,
    order: settings.order,
    runs: largest(targets, (target) => target.runs.length),
    elements,
    epilogue,
    controls: ramControls([...elements, ...epilogue].flatMap(({ steps }) => steps)),
    pauseCycles: settings.pauseCycles,
    // A signature is judged in the clock after the last data has come in.
    drain: Math.max(1, latency + 2 * pipeline + Number(isTransparent)),
  };
  const program = programSize === undefined ? undefined : programOf(settings, elements, programSize);
  const repairs = targets.some(hasRepair);
  const margin = pipeline + 2 * largest(targets, ({ macro }) => macro.quietClocks);
  const pass = sequenceCycles(sequence);
  const cycles = pass + 2 * margin + (repairs ? DECIDING_CLOCKS : 0);
  return {
    sequence,
    program,
    elementBits: bitsFor(elementNumbers(sequence, programSize).at(-1) ?? 1),
    repairs,
    margin,
    cycles,
    maxCycles: cycles + (repairs ? pass + 1 : 0),
  };
}

function sharedElements(settings: Settings, targets: readonly Target[], delay: number): SequenceElement<RamStep>[] {
  const [first, ...others] = targets.map((target) => marchElementsOf(settings, target, delay));
  const names = (elements: typeof first) => elements.map(({ steps }) => steps.map(({ name }) => name)).join();
  if (others.some((elements) => names(elements) !== names(first)))
    throw new InputError("the test's data words do not mean the same in memories of different widths; use backgrounds");
  return first;
}

function marchElementsOf({ summary }: Settings, target: Target, delay: number): SequenceElement<RamStep>[] {
  const { program, checking } = target;
  if (summary.passes !== undefined) {
    // All passes are alike but for their data, which the collar makes, so they share one state.
    const shared = (at: number, state: string) => {
      const element = program.elements[at];
      return { ...element, state, steps: element.steps.map(({ isWrite, data }) => marchStep(isWrite, data & 1)) };
    };
    const passes = { ...shared(1, 'S_PASS'), repeats: summary.passes, countsRepeats: true };
    return [shared(0, 'S_FILL'), passes, shared(summary.passes + 1, 'S_CHECK')];
  }
  if (!checking) return [...program.elements];
  const all = [...(checking.prediction ? elementsOf(checking.prediction) : []), ...program.elements];
  // Half of a transparent test's elements predict, or mirror, the other half.
  const sweeping = [...all.keys()].filter((at) => all[at].order !== 'pause');
  const secondHalf = sweeping[sweeping.length / 2];
  return all.map((element, at) => ({
    ...element,
    steps: waitingForData(
      element.steps.map((step) => (step.isWrite ? step : variant(step, { isSecondHalf: at >= secondHalf }))),
      delay,
    ),
  }));
}

/** A transparent element writes what its first read gave, so idle steps fill the clocks until that data is there. */
function waitingForData(steps: readonly MarchStep[], delay: number): RamStep[] {
  const write = steps.findIndex(({ isWrite }) => isWrite);
  if (write < 0 || write >= delay) return [...steps];
  return [...steps.slice(0, write), ...new Array(delay - write).fill(IDLE), ...steps.slice(write)];
}

/** A test that is no march, such as Checkerboard, is a march on its own pattern. */
function programOf({ test }: Settings, elements: readonly SequenceElement<RamStep>[], size: number) {
  const asMarch = () =>
    marchTest(
      elements.map(({ order, steps }) => ({
        order,
        operations: steps.map(({ isWrite, data }) => ({ kind: isWrite ? 'w' : 'r', value: data & 1 ? 1 : 0 })),
      })),
    );
  return { size, lines: assemble('elements' in test ? test : asMarch(), size) };
}
