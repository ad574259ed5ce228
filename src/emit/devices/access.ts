import type { Device } from '../../memory/simulate/device.js';
import { input, Module, output, type Port } from '../../rtl/index.js';
import { benchNets, benchRun, benchTasks } from '../../rtl/testbench.js';
import { bit, instanceOf, type Lines } from '../../rtl/text.js';
import { portTable } from '../data-sheet.js';
import { commentText, type EmittedFile } from '../files.js';
import { accessFiles, accessSheet, accessTestbench, addAccessPort } from '../mbist/access/access.js';
import { accessOf } from '../mbist/access/port.js';
import type { UnitShape } from '../mbist/access/unit.js';
import { moduleFile } from '../module-file.js';
import { addressBitsOf, type Check, type ControllerOptions, type Hardware, hardwareCycles } from './controller.js';
import { titleOf } from './design.js';
import { checkTable, failedStep } from './failures.js';
import { testbenchFile } from './testbench.js';

// A device behind a bus or JTAG. To the access port, the whole device is one memory.

export const ABORT = input('abort', 'Ends the test at once');
export const BUSY = output('busy', 'A test runs');

const FAILURE_FIELDS = ['valid', 'element', 'run', 'address', 'expected', 'actual'] as const;

/** The pins by which a design alone gives its result. The registers take their place. */
const REPLACED = ['clk', 'rst_n', 'fail_addr', 'tdi', 'tdo'];

export function hasRegisters(options: ControllerOptions): boolean {
  return accessOf('', options).kind !== 'pins';
}

/** The same controller, with the ports `abort` and `busy`. */
export function withAbort(hardware: Hardware): Hardware {
  return {
    ...hardware,
    ports: [...(hardware.ports ?? []), ABORT, BUSY],
    stop: (signals) => signals.ports.abort.or(hardware.stop?.(signals)),
    build(around) {
      around.m.assign(around.ports.busy.set(around.steps.isIdle.not()));
      return hardware.build(around);
    },
  };
}

/** The same controller, with outputs that describe each step that fails. Its checks stand side by side in the words. */
export function withFailures(hardware: Hardware): Hardware {
  return {
    ...hardware,
    build(around) {
      const { m } = around;
      const logic = hardware.build(around);
      const values = failedStep(around, logic.checks, 'failure_');
      for (const field of FAILURE_FIELDS) {
        const { width } = values[field];
        const port =
          field === 'valid'
            ? m.output('failure_valid', 'A check fails in this clock')
            : m.output(`failure_${field}`, `With failure_valid: the ${field} value`, width);
        m.assign(port.set(values[field]));
      }
      return logic;
    },
  };
}

/** A design that an access port can drive, and what its testbench needs. */
export interface Accessed {
  readonly device: Device;
  readonly hardware: Hardware;
  /** It has `start`, `abort`, `busy`, `done` and `fail`, and perhaps the outputs of `withFailures` for these checks. */
  readonly inner: Module;
  readonly checks?: readonly Check[];
  /** The instances of the device's models, and the pins of `inner` that meet them. */
  readonly models: Lines;
  readonly modelled: readonly Port[];
  /** The simulator's verdict on those models. */
  readonly fails: boolean;
}

function shapeOf({ device, hardware, inner, checks }: Accessed): UnitShape {
  const { positions, runs } = hardware.schedule;
  const widthOf = (name: string) => inner.ports.find((port) => port.name === name)?.width ?? 1;
  const memory = {
    name: device.kind,
    words: positions,
    addressBits: addressBitsOf(hardware),
    bits: widthOf('failure_actual'),
    logs: checks !== undefined,
    repairBits: 0,
  };
  return { memories: [memory], elementBits: widthOf('failure_element'), runs, maxCycles: hardwareCycles(hardware) };
}

function failureNotes(checks: readonly Check[]): Lines {
  return [
    '',
    'A failure is a step in which any check fails, and its address is as for `fail_addr`. FAILURE_EXPECTED and FAILURE_ACTUAL hold all checked outputs side by side, with 0 for those that the step does not check.',
    '',
    checkTable(checks),
  ];
}

/** The module `NAME_wrapper` with its testbench and the files for software, and its part of the data sheet. */
export function wrapperFiles(accessed: Accessed, options: ControllerOptions): { files: EmittedFile[]; sheet: Lines } {
  const { device, inner, checks, models, modelled, fails } = accessed;
  const name = `${inner.name}_wrapper`;
  const access = accessOf(name, options);
  const shape = shapeOf(accessed);
  const m = new Module(name, `BIST with its access port: ${commentText(titleOf(device))}.`);
  const domain = m.addClock(options.reset, "Rising edge; also the memory's clock");
  const [{ start, abort, busy, done, memories }] = addAccessPort(m, access, [{ shape, domain }]);
  const [{ fail, failure }] = memories;
  const reported = failure ? FAILURE_FIELDS.map((field) => [`failure_${field}`, failure[field]]) : [];
  const linked = { start, abort, busy, done, fail, ...Object.fromEntries(reported) };
  const passed = m.addPorts(inner.ports.filter((port) => !(port.name in linked || REPLACED.includes(port.name))));
  const tdi = inner.ports.some((port) => port.name === 'tdi') ? 0 : undefined;
  m.instance(inner, 'controller', { ...linked, ...passed, tdi });

  const testbench = [
    benchNets(m.ports, modelled),
    instanceOf(name, 'dut', m.ports),
    models,
    '',
    benchTasks(),
    '',
    'reg  has_result, has_failure;',
    accessTestbench(access, [shape]),
    benchRun(
      'reset;',
      'begin_test;',
      'await_test(has_result, has_failure);',
      'check(has_result, "the test ends");',
      `check(has_failure === ${bit(fails)}, "the verdict is the simulator's");`,
    ),
  ];
  const own = m.hierarchy.filter((module) => !inner.hierarchy.includes(module));
  return {
    files: [moduleFile(own), testbenchFile(device, name, testbench), ...accessFiles(access, [shape])],
    sheet: [
      accessSheet(access, [shape]),
      checks && failureNotes(checks),
      '',
      `## Ports of ${name}`,
      '',
      `Instantiate this module. It holds \`${inner.name}\` and the access port.`,
      '',
      portTable(m.ports),
    ],
  };
}
