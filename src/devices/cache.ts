import { option } from '../base/options.js';
import { cacheDesign } from '../emit/devices/cache/design.js';
import { cacheFiles } from '../emit/devices/cache/files.js';
import { memoryOf } from '../memory/array/geometry.js';
import { type Cache, type CacheOptions, cache, describeCacheCosts } from '../memory/devices/cache/cache.js';
import {
  type DeviceKind,
  MARCH_HELP,
  PAUSE_CYCLES,
  type PauseOptions,
  pauseCyclesFor,
  RESET,
  type SizeOptions,
  sizeOption,
} from './kind.js';

const HALTS = {
  comparator: "The comparator test failed, so the march test did not run. The address is the pattern's number, from 0.",
  march: 'The march test halted at its first error.',
};

const BLIND_SPOT = `The data ways are compared only with each other: a fault in both escapes without ${option('expectData')}.`;

export const kind: DeviceKind<CacheOptions & SizeOptions & PauseOptions, Cache> = {
  testHelp: MARCH_HELP,
  options: {
    pauseCycles: PAUSE_CYCLES,
    memory: sizeOption('WORDSxBITS of one data way, such as 512x32'),
    tagBits: { value: 'bits', help: 'the width of a tag (default: that of the data)', range: [1] },
    pauses: { value: 'count', help: 'add retention pauses: 1 for the 1s, 2 for the 0s as well', range: [0, 2] },
    expectData: { help: 'also compare data way 0 with what was written, to find faults in both ways' },
    comparatorTest: { help: 'do not test the tag comparators', default: true },
    operationNs: {
      value: 'ns',
      help: 'the time of one operation (default: 80)',
      format: { expected: 'from 0.001 to 1000000000, such as 2.5', read: nanoseconds },
      jobs: ['simulate', 'verilog'],
    },
    reset: RESET,
  },
  build: (test, options, tests) => cache(tests.march(test), memoryOf(options.memory), options),
  findings: ({ haltedIn }, device) => [
    {
      lines: [...describeCacheCosts(device), ...(haltedIn ? [HALTS[haltedIn]] : device.expectData ? [] : [BLIND_SPOT])],
    },
  ],
  design: (device, options) => cacheDesign(device, pauseCyclesFor(device.schedule, options)),
  verilog: (device, faults, name, options) =>
    cacheFiles(device, faults, name, { ...options, pauseCycles: pauseCyclesFor(device.schedule, options) }),
  examples: {
    simulate: [{ test: 'Cache 12N', memory: '512x32', tagBits: 20, pauses: 2 }],
    campaign: [{ test: 'Cache 12N', memory: '8x4', faults: 'SAF,TF,signals' }],
    verilog: [{ test: 'Cache 12N', memory: '512x32', tagBits: 20 }],
  },
};

function nanoseconds(text: string): number | undefined {
  const value = /^\d*\.?\d+$/.test(text) ? Number(text) : 0;
  return value >= 0.001 && value <= 1e9 ? value : undefined;
}
