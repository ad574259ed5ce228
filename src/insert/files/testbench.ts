import { accessTestbench, SPARE_CLOCKS } from '../../emit/mbist/access/access.js';
import { TIMESCALE } from '../../emit/mbist/collar/macro-pins.js';
import { escapedName } from '../../rtl/index.js';
import { benchRun, benchTasks, portNets } from '../../rtl/testbench.js';
import { beginEnd, bit, indent, type Lines, moduleOf, range, source } from '../../rtl/text.js';
import { type Bit, numberOf } from '../design/netlist.js';
import type { Scope } from '../design/scope.js';
import { inputsBehind, isTopInput } from '../memories/clocks.js';
import type { Insertion } from '../wiring/insertion.js';
import { PIN_PREFIX, type TopPin } from '../wiring/top-pins.js';

/** The most by which a design may divide a memory's clock before the testbench gives up. */
const MAX_DIVISOR = 256;
const RESET_CLOCKS = 8;

const LIKE_A_RESET = /rst|reset/i;
const LIKE_ACTIVE_LOW = /(?:rst|reset)_?[nbl](?:_?i(?:n)?)?$|(?:^|_)n_?(?:rst|reset)|_n_?i?$/i;

/** Resets the design, runs the test twice through its access port, and passes if both runs end without a failure. */
export function testbench(insertion: Insertion, name: string): string {
  const { top, logic, access, pins, clocks, settings } = insertion;
  const divisor = logic.groups.every(({ clock }) => isTopInput(clock)) ? 1 : MAX_DIVISOR;
  const halfPeriods = clocks.map((_, at) => 5 + 2 * at);
  const shapes = logic.groups.map(({ unit }) => unit.shape);
  const maxCycles = Math.max(...shapes.map((shape) => shape.maxCycles));
  const longestPeriod = 2 * Math.max(20, ...halfPeriods);
  const timeLimit = longestPeriod * divisor * (maxCycles + SPARE_CLOCKS);
  const hint = divisor > 1 ? '; is every clock running?' : '';
  const body = [
    portNets(pins.pins),
    'reg  in_reset = 1;',
    'reg  ended, failed;',
    'integer errors = 0, word;',
    '',
    halfPeriods.map((half, at) => [`reg  clock${at} = 0;`, `always #${half} clock${at} = !clock${at};`]),
    '',
    instance(insertion),
    '',
    benchTasks(false),
    accessTestbench(access, shapes, { prefix: PIN_PREFIX, clock: 'clock0', timeLimit }),
    benchRun(
      `#${longestPeriod * RESET_CLOCKS} @(negedge clock0) in_reset = 0;`,
      `#${longestPeriod * RESET_CLOCKS * divisor} @(negedge clock0) ${PIN_PREFIX}rst_n = 1;`,
      settings.isTransparent && ['// A transparent test needs contents that are known.', filling(insertion)],
      beginEnd(
        'repeat (2)',
        'begin_test;',
        'await_test(ended, failed);',
        `check(ended, "the test ends${hint}");`,
        'check(ended && !failed, "every memory passes");',
      ),
    ),
  ];
  return source(
    `// Runs the memory BIST of ${top.module}. Inputs whose names look like resets are pulsed, those that gate a`,
    "// memory's clock are 1, and all others are 0. Edit the instance below if the design needs something else.",
    TIMESCALE,
    moduleOf(name, [], body),
  );
}

function instance({ top, logic, pins: { pins, testMode }, clocks }: Insertion): Lines {
  const gates = new Set(logic.groups.flatMap(({ clock }) => inputsBehind(clock)));
  const driven = new Map<Bit, string>(clocks.map((net, at) => [net, `clock${at}`]));
  if (testMode) driven.set(testMode.bits[0], bit(1));
  for (const { name, direction, width, shared } of pins) {
    if (direction === 'input')
      for (const [at, net] of (shared?.bits ?? []).entries()) driven.set(net, width ? `${name}[${at}]` : name);
  }
  const sharedOutputs = pins.filter(
    (pin): pin is Required<TopPin> => pin.direction === 'output' && Boolean(pin.shared),
  );
  const ports = Object.entries(top.netlist.ports);
  const outputNet = (port: string) => `output${ports.findIndex(([name]) => name === port)}`;
  const isWatched = (port: string) => sharedOutputs.some(({ shared }) => shared.port === port);
  const connections = ports.map(([port, { direction, bits }]) => {
    if (direction !== 'input') return `.${escapedName(port)}(${isWatched(port) ? outputNet(port) : ''})`;
    const reset =
      LIKE_A_RESET.test(port) && bits.length === 1 && (LIKE_ACTIVE_LOW.test(port) ? '!in_reset' : 'in_reset');
    const values = bits.map((net) => driven.get(net) ?? (reset || bit(gates.has(net))));
    const value = values.every((each) => each === bit(0)) ? `${bits.length}'d0` : values.reverse().join(', ');
    return `.${escapedName(port)}(${value.includes(',') ? `{${value}}` : value})`;
  });
  const added = pins.filter(({ shared }) => !shared).map(({ name }) => `.${name}(${name})`);
  return [
    ports.map(([port, { bits }]) => isWatched(port) && `wire ${range(bits.length)}${outputNet(port)};`),
    sharedOutputs.map(
      ({ name, shared }) => `assign ${name} = ${outputNet(shared.port)}[${shared.places.at(-1)}:${shared.places[0]}];`,
    ),
    `${escapedName(top.module)} dut (`,
    indent([...connections, ...added].join(',\n')),
    ');',
  ];
}

function referenceTo({ parent }: Scope): string {
  if (!parent) return 'dut';
  const [name] = [...parent.scope.children].find(([, child]) => child.parent === parent) ?? [''];
  return `${referenceTo(parent.scope)}.${escapedName(name)}`;
}

/** The stand-ins of macros fill themselves. */
function filling({ logic }: Insertion): Lines {
  const arrays = logic.groups.flatMap(({ memories }) => memories).filter(({ site }) => site.module === null);
  return arrays.map(({ scope, site: { name, spec } }) => {
    const first = numberOf(scope.netlist.cells[name].parameters.OFFSET);
    const value = `{${Math.ceil(spec.bits / 32)}{$random}}`;
    return `for (word = ${first}; word < ${first + spec.words}; word = word + 1) ${referenceTo(scope)}.${escapedName(name)}[word] = ${value};`;
  });
}
