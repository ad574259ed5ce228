import { largest } from '../../../base/lists.js';
import { marchStep } from '../../../memory/plan/march-schedule.js';
import { listOf } from '../../../sequences/binary.js';
import type { Settings } from '../design/settings.js';
import type { Target } from '../design/target.js';
import { visits } from './addresses.js';
import { IDLE, type RamStep, variant } from './ram-step.js';
import type { SequenceElement } from './sequence.js';

type Element = SequenceElement<RamStep>;

/** What follows the march test: the tests of the write masks and of the further ports, and the clearing. */
export function epilogueOf(settings: Settings, targets: readonly Target[], positions: number): Element[] {
  const writers = largest(targets, (target) => target.writers.length);
  const readers = largest(targets, (target) => target.readers.length);
  const masks = listOf(settings.testsMask ? writers : 0, (writer) => {
    const lanes = largest(targets, (target) => target.writers[writer]?.mask?.width ?? 0);
    return lanes > 0 ? maskPhase(writer, lanes, maskedWords(settings, targets, positions)) : [];
  });
  const phases = [
    ...masks,
    ...listOf(readers - 1, (at) => portPhase(`READER_${at + 1}`, 0, at + 1)),
    ...listOf(writers - 1, (at) => portPhase(`WRITER_${at + 1}`, at + 1, 0)),
  ].flat();
  const turnaround: Element = { state: 'S_TURN', title: 'Two idle clocks', order: 'up', size: 1, steps: [IDLE, IDLE] };
  const zeros = variant(marchStep(true, 0), { isPlain: true });
  const clearing: Element = { state: 'S_CLEAR', title: 'Writes zeros', order: 'up', steps: [zeros] };
  return [...(phases.length > 0 ? [turnaround, ...phases] : []), ...(settings.clears ? [clearing] : [])];
}

/** A walking 1 in the mask, then no 1 at all, over zeros and then over ones. */
function maskPhase(writer: number, lanes: number, size: number): Element[] {
  return [0, 1].map((background) => ({
    state: `S_MASK${writer > 0 ? `_W${writer}` : ''}_OVER_${background}`,
    title: 'Fills a word, writes its complement through at most one mask pin, and reads it',
    order: 'up',
    size,
    repeats: lanes + 1,
    steps: [
      variant(marchStep(true, background), { isPlain: true, writer }),
      variant(marchStep(true, 1 - background), { isPlain: true, isMasked: true, writer }),
      variant(marchStep(false, background), { isPlain: true, isMasked: true, writer }),
    ],
  }));
}

/** One word shows a bad mask pin, unless a spare stands in for it. So the phase takes more than the spares can hide. */
function maskedWords({ order }: Settings, targets: readonly Target[], positions: number): number {
  return largest(targets, ({ memory, spareWords, spareColumns }) => {
    const slots = new Set<number>();
    let words = 0;
    let size = 0;
    for (const { address } of visits(order, positions)) {
      size++;
      if (address >= memory.words) continue;
      words++;
      slots.add(memory.placeOf(address) % memory.mux);
      if (words > spareWords && slots.size >= Math.min(memory.mux, spareColumns + 1)) break;
    }
    return size;
  });
}

/** MATS+ on alternating bits, through one port for the writes and another for the reads. */
function portPhase(name: string, writer: number, reader: number): Element[] {
  const write = (data: number) => variant(marchStep(true, data), { isPlain: true, isStriped: true, writer });
  const read = (data: number) => variant(marchStep(false, data), { isPlain: true, isStriped: true, reader });
  return [
    { state: `S_${name}_FILL`, title: 'up(wD), with D = 0101', order: 'up', steps: [write(0)] },
    { state: `S_${name}_UP`, title: 'up(rD,w~D)', order: 'up', steps: [read(0), write(1)] },
    { state: `S_${name}_DOWN`, title: 'down(r~D,wD)', order: 'down', steps: [read(1), write(0)] },
  ];
}
