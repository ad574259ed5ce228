import { DelayLine } from '../../rtl/delay-line.js';
import { bus } from '../../rtl/index.js';
import type { Lines } from '../../rtl/text.js';
import { table } from '../data-sheet.js';
import { addFailurePins, type Failure, failureLog } from '../mbist/collar/verdict.js';
import type { Check, ControllerOptions, Hardware, Surroundings } from './controller.js';

/** The step that is being checked. Its checks stand side by side in the words, the first lowest, and 0 where not due. */
export function failedStep(
  { m, steps, reads, mismatch }: Surroundings,
  checks: readonly Check[],
  prefix: string,
): Failure {
  const word = (check: Check, side: 'expected' | 'actual') => {
    const line = new DelayLine(m, check.early ?? 0, `check_${prefix}`);
    const late = line.later(check.when.choose(check[side], 0), { name: `${check.signal}_${side}` });
    line.close('This word waits for those of slower memories.');
    return late;
  };
  const words = (side: 'expected' | 'actual') => bus(checks.map((check) => word(check, side)));
  return {
    valid: mismatch,
    element: reads.later(steps.element),
    run: reads.later(steps.run),
    address: reads.later(steps.address),
    expected: words('expected'),
    actual: words('actual'),
  };
}

/** The same controller, which stops at the first failure or puts out every one, if the options say so. */
export function withFailureMode(hardware: Hardware, { failureMode }: ControllerOptions): Hardware {
  if (failureMode === 'stop') return { ...hardware, stop: (signals) => signals.mismatch.or(hardware.stop?.(signals)) };
  if (failureMode !== 'log') return hardware;
  return {
    ...hardware,
    build(around) {
      const { m } = around;
      const logic = hardware.build(around);
      const failure = failedStep(around, logic.checks, 'log_');
      const memory = { addressBits: failure.address.width, bits: failure.actual.width };
      failureLog(m, addFailurePins(m, 'log_', { memory }, failure.element.width, hardware.schedule.runs), failure);
      return logic;
    },
  };
}

/** For a data sheet: where each check stands in the words of a failure. */
export function checkTable(checks: readonly Check[]): Lines {
  let low = 0;
  const rows = checks.map(({ signal, actual }) => {
    low += actual.width;
    return [`${low - 1}:${low - actual.width}`, `\`${signal}\``];
  });
  return table(['Bits', 'Output'], rows);
}

export function logNotes(checks: readonly Check[]): Lines {
  return [
    'The log has an entry for each step in which any check fails. `log_expected` and `log_actual` hold all checked outputs side by side, with 0 for those that the step does not check.',
    '',
    checkTable(checks),
  ];
}
