import { InputError, type Source } from '../base/errors.js';
import { listed } from '../base/text.js';
import type { ControllerOptions } from '../emit/devices/controller.js';
import type { DeviceDesign } from '../emit/devices/design.js';
import type { EmittedFile } from '../emit/files.js';
import { ACCESS_KINDS, type AccessOptions, parseIdcode } from '../emit/mbist/access/port.js';
import { HARDWARE_ORDERS } from '../emit/mbist/design/settings.js';
import type { MarchTest } from '../memory/march/test.js';
import type { DeviceRunOptions } from '../memory/plan/device-runs.js';
import type { Schedule } from '../memory/plan/schedule.js';
import type { Device, DeviceSpecificFault } from '../memory/simulate/device.js';
import type { Section } from '../report/render/document.js';

export type DeviceJob = 'simulate' | 'campaign' | 'verilog';

/** One option of a device, from which a front end makes a flag or a field. Without a `value`, it is a switch. */
export interface DeviceOption {
  /** For a switch that is on by default, what turning it off does. */
  readonly help: string;
  /** What to call its value, such as `bits`. */
  readonly value?: string;
  readonly default?: string | number | boolean;
  readonly isRequired?: boolean;
  /** The value is a whole number from the first to the second, if there is a second. */
  readonly range?: readonly [least: number, most?: number];
  /** Such a number may also be written with `0x`. */
  readonly takesHexadecimal?: boolean;
  readonly choices?: readonly string[];
  /** For any other value: what it must be, and its reader, which gives undefined for anything else. */
  readonly format?: { readonly expected: string; read(text: string): string | number | undefined };
  /** The value is a list of strings. */
  readonly isList?: boolean;
  /** The value is a `Source`. */
  readonly isFile?: boolean;
  /** The jobs in which it makes sense; by default all. */
  readonly jobs?: readonly DeviceJob[];
  /** Its value in a campaign, where that is not among its jobs. */
  readonly inCampaign?: number;
}

/** How a front end finds what the text of a test stands for. */
export interface TestLoader {
  march(text: string): MarchTest;
  /** The file of this name, if there is one. */
  file?(path: string): Source | undefined;
  /** Told that the text was taken for the name of one of the device's own tests. */
  onBuiltIn?(name: string): void;
}

/** A test and the values of options. One that has a fault file to `inject` fails. */
export interface DeviceExample {
  readonly test: string;
  readonly [option: string]: string | number | true;
}

/** All that there is to know about one kind of device: its options, its model, its findings and its hardware. */
export interface DeviceKind<Options = object, Built extends Device<DeviceSpecificFault, object> = Device> {
  readonly testHelp: string;
  /** Set where `memory` is a `MemorySpec` whose layout matters. It is then not among the `options`. */
  readonly hasLayout?: boolean;
  readonly options: { readonly [Name in keyof (Options & ControllerOptions)]?: DeviceOption };
  /** What anyone who uses the device should know. */
  readonly note?: string;
  build(test: string, options: Options, tests: TestLoader): Built;
  /** The findings of a simulation, for the report. */
  findings?(findings: ReturnType<Built['run']>, device: Built): Section[];
  design(device: Built, options: Options): DeviceDesign;
  /** The files of its Verilog, where they are more than the `designFiles` of that design. */
  verilog?(
    device: Built,
    faults: Parameters<Built['run']>[0],
    name: string,
    options: Options & ControllerOptions,
  ): EmittedFile[];
  /** Each runs as a test. */
  readonly examples: Readonly<Record<DeviceJob, readonly DeviceExample[]>>;
}

export const MARCH_HELP = 'a catalogue name, inline notation or a file (- for standard input)';

export interface SizeOptions {
  readonly memory: string;
}

export function sizeOption(help: string, usual?: string): DeviceOption {
  return { value: 'memory', help, default: usual, isRequired: usual === undefined };
}

/** For the devices whose test needs only a start. */
export const ACCESS_OPTIONS: Readonly<Record<keyof AccessOptions, DeviceOption>> = {
  access: {
    value: 'port',
    help: 'the port through which a test is started and its result is read (default: pins)',
    choices: ACCESS_KINDS,
    jobs: ['verilog'],
  },
  idcode: {
    value: 'word',
    help: "the JTAG port's IDCODE, such as 0x1b157001",
    format: { expected: 'a 32-bit word such as 0x1b157001', read: parseIdcode },
    jobs: ['verilog'],
  },
};

export const RESET: DeviceOption = {
  value: 'style',
  help: "whether the controller's reset is asynchronous or synchronous (default: async)",
  choices: ['async', 'sync'],
  jobs: ['verilog'],
};

export const FAILURE_MODE: DeviceOption = {
  value: 'action',
  help: 'what a failure does: continue keeps the first one, stop ends the test, and log reports each one on ports',
  choices: ['continue', 'stop', 'log'],
  jobs: ['verilog'],
};

/** A fail block must see every failure, or it would call a memory repairable that is not. */
export const FAIL_BLOCK_MODE: DeviceOption = {
  ...FAILURE_MODE,
  help: 'what a failure does: continue keeps the first one, and log reports each one on ports',
  choices: ['continue', 'log'],
};

export const RUN_OPTIONS: Readonly<Record<keyof DeviceRunOptions, DeviceOption>> = {
  orders: { value: 'order', help: `the address order: ${listed(HARDWARE_ORDERS)} (default: counter)`, isList: true },
  backgrounds: {
    value: 'list',
    help: 'the data backgrounds, with one run for each, such as standard or solid,checkerboard',
    isList: true,
  },
};

export interface PauseOptions {
  readonly pauseCycles?: number;
}

export const PAUSE_CYCLES: DeviceOption = {
  value: 'clocks',
  help: 'the length of a retention pause, in clocks (default: 1000)',
  range: [1, 2 ** 48],
  jobs: ['verilog'],
};

export function pauseCyclesFor({ elements }: Schedule, { pauseCycles }: PauseOptions): number | undefined {
  if (pauseCycles === undefined || elements.some(({ order }) => order === 'pause')) return pauseCycles;
  throw new InputError('the test has no pause (del) to give a length to');
}
