import { hexText } from '../../base/text.js';
import type { Failure } from './device.js';

type LoggedFields = Failure & { readonly signal?: string };

/**
 * Writes the header of a fail log, and returns what writes a failure. `outputs` gives the width of each signal, and a
 * failure that names none is of the first. `more` are the columns after the usual five.
 */
export function failLogWriter(
  write: (text: string) => void,
  outputs: Readonly<Record<string, number>>,
  more: readonly ('signal' | 'run')[],
): (failure: LoggedFields) => void {
  const [first] = Object.keys(outputs);
  write(`${['cycle', 'element', 'address', 'expected', 'actual', ...more].join(',')}\n`);
  return (failure) => {
    const { cycle, element, address, expected, actual, signal = first } = failure;
    const bits = outputs[signal];
    let line = `${cycle},${element},0x${address.toString(16)},${hexText(expected, bits)},${hexText(actual, bits)}`;
    for (const column of more) line += `,${failure[column]}`;
    write(`${line}\n`);
  };
}
