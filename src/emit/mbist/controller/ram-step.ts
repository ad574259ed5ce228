import { largest } from '../../../base/lists.js';
import { type MarchStep, marchStep, marchStepName } from '../../../memory/plan/march-schedule.js';
import { bitsFor } from '../../../rtl/index.js';
import { marchControls } from './march-controls.js';
import type { Control } from './sequence.js';

interface Variation {
  /** Makes no access. */
  readonly isIdle?: boolean;
  /** A read of a transparent test that is compared with, or undoes, one of the first half. */
  readonly isSecondHalf?: boolean;
  /** The data ignores the test's patterns and backgrounds. It is solid or, with `isStriped`, 0101. */
  readonly isPlain?: boolean;
  readonly isStriped?: boolean;
  /** A write through one mask pin alone, or the read that checks it. */
  readonly isMasked?: boolean;
  /** Which of a memory's writing ports and reading ports is meant. The default is the first. */
  readonly writer?: number;
  readonly reader?: number;
}

/** What a RAM's controller does in one clock. */
export interface RamStep extends MarchStep, Variation {}

export const IDLE: RamStep = { ...marchStep(false, 0), name: 'NO_ACCESS', isIdle: true };

export function variant(step: MarchStep, variation: Variation): RamStep {
  const { isSecondHalf, isPlain, isStriped, isMasked, writer, reader } = variation;
  const suffixes = [
    isSecondHalf && 'AGAIN',
    isMasked ? 'MASKED' : isStriped ? 'STRIPED' : isPlain && 'SOLID',
    writer && `W${writer}`,
    reader && `R${reader}`,
  ];
  return { ...step, ...variation, name: [marchStepName(step), ...suffixes.filter(Boolean)].join('_') };
}

/** The wires that tell these steps apart. */
export function ramControls(steps: readonly RamStep[]): Control<RamStep>[] {
  const highest = (of: Control<RamStep>['of']) => largest(steps, (step) => Number(of(step) ?? 0));
  const flags: Control<RamStep>[] = [
    { name: 'idles', of: (step) => step.isIdle },
    { name: 'second_half', of: (step) => step.isSecondHalf },
    { name: 'plain', of: (step) => step.isPlain },
    { name: 'striped', of: (step) => step.isStriped },
    { name: 'masked', of: (step) => step.isMasked },
  ];
  const ports = (['writer', 'reader'] as const).map((name) => {
    const of = (step: RamStep) => step[name];
    return { name, width: bitsFor(highest(of) + 1), of };
  });
  return [
    ...marchControls(highest(({ data }) => data >> 1) + 1),
    ...[...flags, ...ports].filter(({ of }) => highest(of) > 0),
  ];
}
