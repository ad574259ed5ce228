import { InputError, type Source } from '../base/errors.js';
import { option } from '../base/options.js';
import { type SystemHardwareOptions, systemDesign } from '../emit/devices/system/design.js';
import { DEFAULT_PROGRAM_SIZE, RANGES } from '../emit/mbist/design/settings.js';
import { RIPPLES } from '../memory/devices/system/address-space.js';
import { parseSystemDescription } from '../memory/devices/system/description.js';
import type { SystemFindings } from '../memory/devices/system/fail-block.js';
import {
  DATA_PATTERNS,
  findPatternName,
  nearestPatternName,
  PATTERN_NAMES,
  type ProgrammablePattern,
  type SystemTest,
} from '../memory/devices/system/patterns.js';
import { type System, type SystemOptions, system } from '../memory/devices/system/system.js';
import type { Section } from '../report/render/document.js';
import { checkModuleName } from '../rtl/index.js';
import {
  ACCESS_OPTIONS,
  type DeviceKind,
  FAIL_BLOCK_MODE,
  PAUSE_CYCLES,
  pauseCyclesFor,
  RESET,
  type TestLoader,
} from './kind.js';

interface Options extends SystemOptions, SystemHardwareOptions, Partial<Omit<ProgrammablePattern, 'march'>> {
  readonly memory: Source;
}

const MARCH_OPTIONS = ['ripple', 'data', 'lastRow', 'lastColumn'] as const;

function loadSystemTest(argument: string, options: Options, tests: TestLoader): SystemTest {
  const { ripple = 'bit', data, lastRow, lastColumn } = options;
  const items = argument.split(',');
  if (items.some(findPatternName)) {
    const stray = MARCH_OPTIONS.find((name) => options[name] !== undefined);
    if (stray)
      throw new InputError(
        `${option(stray)} is for a march test; each named pattern has its own order, data and addresses`,
      );
    return items;
  }
  try {
    return { march: tests.march(argument), ripple, data, lastRow, lastColumn };
  } catch (error) {
    if (!(error instanceof InputError && error.reason.startsWith('unknown test'))) throw error;
    if (nearestPatternName(items[0])) return items;
    throw new InputError(`${error.reason}\nThe named patterns are ${PATTERN_NAMES.join(', ')}.`);
  }
}

export function findingsReport({ chipFail, memories }: SystemFindings): Section[] {
  const rows = memories.map(({ name, verdict, failed, spareRows, failedRows, overflow, firstFailure: first }) => [
    name,
    verdict,
    failed,
    spareRows,
    failedRows.join(' ') || '-',
    spareRows === 0 ? '-' : overflow ? 'yes' : 'no',
    first ? `row ${first.row}, column ${first.column}, in ${first.pattern}` : '-',
  ]);
  const header = ['Memory', 'Verdict', 'Failures', 'Spare rows', 'Failed rows', 'Overflow', 'First failure'];
  const ports = memories.flatMap(({ name, portsFailed = [] }) =>
    portsFailed.flatMap((hasFailed, port) => (hasFailed ? `Port ${port + 1} of ${name} failed.` : [])),
  );
  const isMended = memories.some(({ verdict }) => verdict === 'repairable');
  const chip = chipFail ? 'yes' : isMended ? 'no; spare rows can replace all that failed' : 'no';
  return [{ table: { header, rows, align: 'llrrlll' } }, { lines: [...ports, `Chip fail: ${chip}.`] }];
}

export const kind: DeviceKind<Options, System> = {
  testHelp: `a comma-separated list of ${PATTERN_NAMES.join(', ')}; or a march test, by name, notation or file`,
  options: {
    pauseCycles: PAUSE_CYCLES,
    memory: { value: 'file', help: "a JSON file that lists the system's memories", isFile: true, isRequired: true },
    ripple: {
      value: 'address',
      help: 'the address that a march test steps fastest: word is the row, and bit the column (default: bit)',
      choices: RIPPLES,
    },
    data: {
      value: 'pattern',
      help: 'the data background of a march test (default: blanket)',
      choices: Object.keys(DATA_PATTERNS),
    },
    lastRow: { value: 'row', help: 'the last row that a march test visits', range: [0] },
    lastColumn: { value: 'column', help: 'the last column that a march test visits', range: [0] },
    programmable: {
      help: 'add a scan chain that loads a march test, with its data, limits and loop',
      jobs: ['verilog'],
    },
    programSize: {
      value: 'n',
      help: `the size of the program store, in operations and pauses (default: ${DEFAULT_PROGRAM_SIZE})`,
      range: RANGES.programSize,
      jobs: ['verilog'],
    },
    loop: { help: 'repeat the loaded test until prog_release rises', jobs: ['verilog'] },
    ungated: {
      value: 'gates',
      help: 'leave out the gates that shield a RAM from addresses beyond it',
      choices: ['writes', 'results', 'both'],
      // Good memories fail without the gates, so a campaign would count every fault as detected.
      jobs: ['simulate', 'verilog'],
    },
    failureMode: FAIL_BLOCK_MODE,
    reset: RESET,
    ...ACCESS_OPTIONS,
  },
  build(text, options, tests) {
    const test = loadSystemTest(text, options, tests);
    return system(test, parseSystemDescription(options.memory, checkModuleName), options);
  },
  findings: findingsReport,
  design: (device, options) =>
    systemDesign(
      device,
      options.programmable ? options : { ...options, pauseCycles: pauseCyclesFor(device.schedule, options) },
    ),
  examples: {
    simulate: [
      { test: 'all', memory: 'examples/devices/system.json' },
      { test: 'March C-', memory: 'examples/devices/system-small.json', ripple: 'word' },
    ],
    campaign: [{ test: 'all', memory: 'examples/devices/system-small.json', faults: 'SAF,signals' }],
    verilog: [
      { test: 'all', memory: 'examples/devices/system.json' },
      { test: 'MATS+', memory: 'examples/devices/system.json', programmable: true, lastRow: 15, lastColumn: 3 },
    ],
  },
};
