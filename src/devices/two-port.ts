import { InputError } from '../base/errors.js';
import { hexText, listed, withCommas } from '../base/text.js';
import { twoPortDesign } from '../emit/devices/two-port/design.js';
import { type MemorySpec, memoryOf } from '../memory/array/geometry.js';
import { findWriteMode } from '../memory/devices/two-port/faults.js';
import { findTwoPortTest, nearestTwoPortTest } from '../memory/devices/two-port/named.js';
import { isTwoPortNotation, parseTwoPort } from '../memory/devices/two-port/parse.js';
import { PORT_CHOICES, type TwoPortTest, WRITE_MODES } from '../memory/devices/two-port/test.js';
import { type TwoPortOptions, type TwoPortRam, twoPortRam } from '../memory/devices/two-port/two-port.js';
import { findCatalogueTest } from '../memory/march/catalogue.js';
import { parseMarch } from '../memory/march/parse.js';
import type { MarchTest } from '../memory/march/test.js';
import {
  ACCESS_OPTIONS,
  type DeviceKind,
  FAILURE_MODE,
  PAUSE_CYCLES,
  type PauseOptions,
  pauseCyclesFor,
  RESET,
  RUN_OPTIONS,
  type TestLoader,
} from './kind.js';

const MAX_LISTED = 16;

/** The test may also be in two-port notation or one of this device's own names. */
function loadTwoPortTest(argument: string, bits: number, tests: TestLoader): TwoPortTest | MarchTest {
  const named = findTwoPortTest(argument, bits);
  if (named) {
    tests.onBuiltIn?.(argument);
    return named;
  }
  const source = findCatalogueTest(argument) && !argument.includes('/') ? undefined : tests.file?.(argument);
  if (source) {
    const { name: file, text } = source;
    return (isTwoPortNotation(text) ? parseTwoPort : parseMarch)(text, { name: file.replace(/^.*[\\/]/s, ''), file });
  }
  if (isTwoPortNotation(argument)) return parseTwoPort(argument);
  const hint = /^[\w +-]+$/.test(argument) && nearestTwoPortTest(argument);
  if (hint) throw new InputError(`unknown test "${argument}"${hint}`);
  return tests.march(argument);
}

export const kind: DeviceKind<TwoPortOptions & PauseOptions & { readonly memory: MemorySpec | string }, TwoPortRam> = {
  testHelp: 'March s2pf, March d2pf, March LR BDS or any march test: a name, a file or inline notation',
  hasLayout: true,
  options: {
    pauseCycles: PAUSE_CYCLES,
    writeMode: {
      value: 'mode',
      help: `what a port shows while it writes: ${listed(WRITE_MODES)}`,
      format: { expected: listed(WRITE_MODES), read: findWriteMode },
      default: 'read-first',
    },
    outputRegister: { help: 'the outputs pass a register, which makes the latency 2' },
    port: {
      value: 'port',
      help: 'the port that runs a one-port test; split writes through a and reads through b, and both runs it on each (default: a)',
      choices: PORT_CHOICES,
    },
    ...RUN_OPTIONS,
    failureMode: FAILURE_MODE,
    reset: RESET,
    ...ACCESS_OPTIONS,
  },
  build(test, options, tests) {
    const memory = memoryOf(options.memory);
    return twoPortRam(loadTwoPortTest(test, memory.bits, tests), memory, options);
  },
  findings({ failingWords }) {
    const words = failingWords.slice(0, MAX_LISTED).map((address) => hexText(address));
    const rest = failingWords.length - words.length;
    const line = `Failing words: ${words.join(', ')}${rest > 0 ? ` and ${withCommas(rest)} more` : ''}.`;
    return words.length > 0 ? [{ lines: [line] }] : [];
  },
  design: (device, options) => twoPortDesign(device, pauseCyclesFor(device.schedule, options)),
  examples: {
    simulate: [
      { test: 'March s2pf', memory: '1Kx36', outputRegister: true },
      { test: 'MATS+', memory: '32Kx1', writeMode: 'no-change', port: 'b' },
    ],
    campaign: [{ test: 'March s2pf', memory: '16x4', faults: 'two-port,write-mode,signals' }],
    verilog: [{ test: 'March d2pf', memory: '1Kx36', mux: 32, outputRegister: true }],
  },
};
