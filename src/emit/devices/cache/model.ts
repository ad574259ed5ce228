import { CACHE_RAMS, type Cache, comparatorFaults, ramFaults, WAYS } from '../../../memory/devices/cache/cache.js';
import type { DeviceFault } from '../../../memory/simulate/device.js';
import { beginEnd, range } from '../../../rtl/text.js';
import { cellsModule } from '../../mbist/models/cell-array.js';
import type { Model } from '../design.js';
import { stuckNet } from '../model.js';

export function cacheModel(device: Cache, name: string, faults: readonly DeviceFault[], pauseCycles: number): Model {
  const { tagBits } = device;
  const comparator = (way: number) => {
    const net = (signal: string, width: number, driven: string) =>
      stuckNet(comparatorFaults(faults, way), signal, width, driven);
    return [
      `wire ${range(tagBits)}a${way} = ${net('a', tagBits, 'compare_a')};`,
      `wire ${range(tagBits)}b${way} = ${net('b', tagBits, `compare_direct ? compare_b : tag${way}_read`)};`,
      `wire ${range(tagBits)}xor${way} = ${net('xor', tagBits, `a${way} ^ b${way}`)};`,
      `wire valid_n${way} = ${net('valid_n', 1, 'compare_valid_n')};`,
      `assign hit[${way}] = ${net('hit', 1, `xor${way} == 0 && !valid_n${way}`)};`,
      `assign data${way} = data${way}_read;`,
      '',
    ];
  };
  const body = [
    CACHE_RAMS.map(({ name: ram, kind }) => [
      `${name}_${ram} ${ram}_cells ();`,
      `reg  ${range(device[kind].bits)}${ram}_read = 0;`,
    ]),
    'reg  used = 0;  // The wait for the first access is no retention pause.',
    'wire enabled = (test_mode && mem_en) === 1;',
    '',
    WAYS.map(comparator),
    beginEnd(
      'always @(posedge clk)',
      'if (enabled) used <= 1;',
      CACHE_RAMS.map(({ name: ram, kind }) => [
        'if (enabled) begin',
        `  ${ram}_cells.access(mem_we, mem_addr, mem_wdata[${device[kind].bits - 1}:0]);`,
        `  if (!mem_we) ${ram}_read <= ${ram}_cells.word;`,
        `end else if (used) ${ram}_cells.rest;`,
      ]),
    ),
  ];
  const modules = CACHE_RAMS.map(({ name: ram, kind, parts }) =>
    cellsModule(`${name}_${ram}`, device[kind], ramFaults(faults, parts), pauseCycles),
  );
  return { body, modules };
}
