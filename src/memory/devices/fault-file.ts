import type { Source } from '../../base/errors.js';
import { suggestion } from '../../base/names.js';
import type { Radix } from '../../base/table-numbers.js';
import { listed } from '../../base/text.js';
import { readFaultRows } from '../array/fault-file.js';
import type { FaultRow } from '../array/fault-row.js';
import { memoryOf } from '../array/geometry.js';
import { misfit } from '../array/injected.js';
import { describePartFault, type OwnFault, type Part, type PartFault, type StuckSignal } from './device.js';

export interface PartFaultEntry<Own extends OwnFault> {
  readonly line: number;
  readonly written: string;
  readonly became: string;
  readonly fault: PartFault<Own>;
}

/** Reads a fault file for one part of a device: the usual kinds, stuck signals, and the part's own kinds. */
export function parsePartFaults<Own extends OwnFault>(
  source: Source,
  part: Part<Own>,
  radix?: Radix,
): PartFaultEntry<Own>[] {
  const { memory, kinds } = part;
  const more = { signal: (row: FaultRow) => stuckSignal(row, part), ...kinds };
  const anywhere = memory ?? memoryOf('1Gx1024');
  return readFaultRows<StuckSignal | Own>(source, anywhere, radix, more).map(({ line, row, fault }) => {
    if (fault.kind !== 'own' && fault.kind !== 'signal') {
      if (!memory)
        throw row.error(0, `${part.name} has no cells; its faults are of the kind ${listed(Object.keys(more))}`);
      const problem = misfit(fault, memory);
      if (problem) throw row.error(1, problem);
    }
    return { line, written: row.text(0), became: describePartFault(fault), fault };
  });
}

function stuckSignal(row: FaultRow, { name, signals = {} }: Part): StuckSignal {
  row.expect(['name', 'bit', 'value']);
  const [signal, bit, value] = [row.word(), row.count(), row.bit()];
  const names = Object.keys(signals);
  if (names.length === 0) throw row.error(0, `${name} has no signals that can be stuck`);
  if (!names.includes(signal))
    throw row.error(
      1,
      `${name} has no signal "${signal}"${suggestion(signal, names) || `; it has ${listed(names, 'and')}`}`,
    );
  if (bit >= signals[signal]) throw row.error(2, `${signal} has bits 0 to ${signals[signal] - 1}`);
  return { kind: 'signal', signal, bit, value };
}
