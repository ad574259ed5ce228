import type { DelayLine } from '../../../rtl/delay-line.js';
import { bitsFor, branches, type Expression, type Module, output, type Port, type Signal } from '../../../rtl/index.js';
import type { Commands } from '../controller/commands.js';
import type { Target } from '../design/target.js';

export type FailureField = 'element' | 'address' | 'expected' | 'actual' | 'run';

/** One failed read. The fields hold while `valid` is high. */
export type Failure = Readonly<Record<'valid' | FailureField, Expression>>;

const FIELDS: readonly (readonly [FailureField, name: string, meaning: string])[] = [
  ['element', 'element', 'Its element, counted from 0'],
  ['address', 'addr', 'Its address'],
  ['expected', 'expected', 'The word that it should have returned'],
  ['actual', 'actual', 'The word that it returned'],
  ['run', 'run', 'Its background, counted from 0'],
];

/** The outputs that report a failed read, by field. There is a `run` only with several backgrounds. */
export function failurePorts(
  prefix: string,
  { memory }: { readonly memory: Pick<Target['memory'], 'addressBits' | 'bits'> },
  elementBits: number,
  runs: number,
) {
  const { addressBits: address, bits } = memory;
  const widths = { element: elementBits, address, expected: bits, actual: bits, run: bitsFor(runs) };
  const fields = FIELDS.filter(([field]) => field !== 'run' || runs > 1);
  return [
    ['valid', output(`${prefix}valid`, 'High for one clock for each failed read')] as const,
    ...fields.map(([field, name, meaning]) => [field, output(prefix + name, meaning, widths[field])] as const),
  ] satisfies (readonly [keyof Failure, Port])[];
}

/** Adds those outputs to a module. */
export function addFailurePins(m: Module, ...ports: Parameters<typeof failurePorts>): [keyof Failure, Signal][] {
  return failurePorts(...ports).map(([field, port]) => [field, m.addPort(port)]);
}

/** The read that is being checked. */
export function failureOf(
  { memory }: Target,
  { element, address, run, retest }: Commands,
  reads: DelayLine,
  check: Pick<Failure, 'valid' | 'expected' | 'actual'>,
): Failure {
  return {
    ...check,
    valid: check.valid.and(retest.not()),
    element: reads.later(element),
    address: reads.later(address).part(0, memory.addressBits),
    run: reads.later(run),
  };
}

/** Drives the `log_` pins, which are registers, from each failure. */
export function failureLog(
  m: Module,
  pins: readonly (readonly [keyof Failure, Signal])[],
  failure: Partial<Failure>,
): void {
  const [[, valid], ...fields] = pins;
  const taken = fields.map(([field, pin]) => pin.set(failure[field] ?? 0));
  m.clocked(branches([failure.valid, valid.set(1), taken], [true, valid.set(0)]));
}
