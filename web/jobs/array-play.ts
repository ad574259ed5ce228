import { bitOf, FaultyMemory } from '../../src/memory/array/faulty-memory.js';
import type { Memory } from '../../src/memory/array/geometry.js';
import type { InjectedFault } from '../../src/memory/array/injected.js';
import { type Listener, play } from '../../src/memory/array/player.js';
import { benchOf } from '../../src/memory/array/simulate.js';
import { FailingCells } from '../../src/report/fail-map.js';
import { type ArrayInput, readFaults, readSettings } from './array-setup.js';

export interface Access {
  readonly run: number;
  readonly element: number;
  /** Which operation of the element it is, in a march. */
  readonly position: number;
  readonly address: number;
  readonly data: bigint;
  /** What a read returned. */
  readonly actual?: bigint;
}

/** What the cells hold, row by row, with a space where a short last row has none. */
function contentsOf(faulty: FaultyMemory, memory: Memory, faults: readonly InjectedFault[]): string[] {
  // biome-ignore lint/complexity/useLiteralKeys: a read through the pins could disturb a cell, or misreport it
  const [storage, wiring, { values }] = [faulty['storage'], faulty['wiring'], faulty['cells']];
  const held = Array.from({ length: memory.rows }, (_, row) =>
    Array.from({ length: memory.columns }, (_, column): number | ' ' => {
      const cell = memory.cellAt(row, column);
      return cell ? bitOf(storage.get(cell.address) ?? 0n, cell.bit) : ' ';
    }),
  );
  for (const [index, { address, bit }] of wiring.cells.entries()) {
    const { row, column } = memory.locate(address, bit);
    held[row][column] = values[index];
  }
  for (const fault of faults) {
    if (fault.kind === 'row') held[fault.index] = held[fault.index].map((was) => (was === ' ' ? was : fault.value));
    if (fault.kind === 'column') for (const row of held) if (row[fault.index] !== ' ') row[fault.index] = fault.value;
  }
  return held.map((row) => row.join(''));
}

/** The memory just after an operation of a test that is not transparent. Cycle 0 is power-up. */
export function momentAt({ cycle: wanted, ...input }: ArrayInput & { readonly cycle: number }) {
  const { test, memory, options } = readSettings(input.settings);
  const { program, runs } = benchOf(test, memory.spec, options);
  const faults = readFaults(input, memory).map(({ injected }) => injected);
  const [faulty, cells] = [new FaultyMemory(memory, faults, false), new FailingCells(memory)];
  let [cycle, last] = [0, undefined as Access | undefined];
  for (let run = 0; run < runs.length && cycle < wanted; run++) {
    const access: Listener['access'] = (now, element, address, isWrite, data) => {
      if (isWrite) faulty.write(now, address, data);
      const actual = isWrite ? undefined : faulty.read(now, address);
      if (actual !== undefined && actual !== data) cells.add({ address, expected: data, actual });
      const position =
        last?.run === run && last.element === element && last.address === address ? last.position + 1 : 0;
      last = { run, element, position, address, data, actual };
      return now >= wanted;
    };
    cycle = play(program, runs[run], memory, { access, pause: () => faulty.pause() }, { after: cycle });
  }
  const isDrawn = cells.rowsPerMark * cells.columnsPerMark === 1;
  return {
    ...{ cycle, spec: memory.spec, access: last, failed: cells.reads, marks: cells.marks },
    contents: isDrawn ? contentsOf(faulty, memory, faults) : undefined,
  };
}
