import { ringFiles } from '../emit/devices/ring/files.js';
import { MAX_COPIES, type Ring, ring } from '../memory/devices/ring/ring.js';
import { ringReport } from '../report/memory/ring.js';
import type { DeviceKind, DeviceOption } from './kind.js';

const MEMBERS = ['two-port', 'cascade', 'fifo', 'ecc'];

export function copiesOption(least: number): DeviceOption {
  return { value: 'n', help: 'the number of copies in the ring', range: [least, MAX_COPIES], default: 8 };
}

/** A ring takes the options of what it is made of. The choices of `each` refuse an unknown member. */
export async function kind(
  load: (name: string) => Promise<DeviceKind>,
  member?: string,
): Promise<DeviceKind<{ readonly each: string; readonly copies: number }, Ring>> {
  const each = await load(MEMBERS.find((name) => name === member) ?? MEMBERS[0]);
  // The analysers have no expected data, so there is no failure to stop at or to log.
  const { failureMode: _, ...memberOptions } = each.options;
  const design = (device: Ring, options: object) => each.design(device.each, options);
  return {
    testHelp: each.testHelp,
    hasLayout: each.hasLayout,
    options: {
      each: {
        value: 'kind',
        help: 'the kind of device in the ring, whose options apply too',
        choices: MEMBERS,
        default: MEMBERS[0],
      },
      copies: copiesOption(2),
      ...memberOptions,
    },
    build: (test, options, tests) => ring(each.build(test, options, tests), options.copies),
    findings: ringReport,
    design,
    verilog: (device, faults, name, options) => ringFiles(device, design(device, options), faults, name, options),
    examples: {
      simulate: [{ test: 'MATS+', memory: '64x8', inject: 'ram3=examples/faults.tsv' }],
      campaign: [{ test: 'FIFOX', each: 'fifo', copies: 4, memory: '8x4', faults: 'SAF,signals' }],
      verilog: [{ test: 'March s2pf', memory: '1Kx36' }],
    },
  };
}
