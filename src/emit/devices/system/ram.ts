import { counted } from '../../../base/text.js';
import type { System } from '../../../memory/devices/system/system.js';
import { allOf, input, isGiven, output } from '../../../rtl/index.js';
import { type MemberHardware, portsOf, type Ram, rowPin } from './member.js';

/** A RAM's gates and comparators. Both ports of a two-port RAM are always on one row. */
export function ramHardware(ram: Ram, { space, gating }: System): MemberHardware {
  const { name, rows, columns, bits, columnBits, writeThrough, latency } = ram;
  const pinsOf = (port: string) =>
    [
      output(`${name}_en${port}`, 'The memory is accessed at the next edge'),
      output(`${name}_we${port}`, 'That access is a write'),
      columnBits > 0 && output(`${name}_column${port}`, 'Its column: the word within the row', columnBits),
      output(`${name}_wdata${port}`, 'The data to write', bits),
      input(
        `${name}_rdata${port}`,
        `${writeThrough ? 'The word read or written' : 'Read data'}, ${counted(latency, 'clock')} later`,
        bits,
      ),
    ].filter(isGiven);
  return {
    pins: [rowPin(ram), ...portsOf(ram).flatMap(pinsOf)],
    build: ({ m, ports, due }, broadcast) =>
      portsOf(ram).map((port) => {
        const net = (word: string) => `${name}_${word}${port}`;
        const { selected, writes, column, data } = broadcast.ports[port];
        const { written, expected } = data(ram);
        const limits = allOf(
          rows < space.rows && broadcast.row.below(rows),
          columns < space.columns && column.below(columns),
        );
        const inside = limits.literal === undefined && m.wire(net('inside'), limits);
        const load = m.wire(net('load'), selected.and(gating.results && inside, !writeThrough && writes.not()));
        m.assign(
          ports[net('en')].set(selected.and(gating.writes && gating.results && inside)),
          ports[net('we')].set(selected.and(gating.writes && inside, writes)),
          columnBits > 0 && ports[net('column')].set(column.part(0, columnBits)),
          ports[net('wdata')].set(written),
        );
        return { signal: net('rdata'), when: due(load, latency), actual: ports[net('rdata')], expected };
      }),
  };
}
