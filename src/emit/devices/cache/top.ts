import { INSTRUCTION_BITS } from '../../../memory/devices/cache/comparator.js';
import { branches, cases, concat, Module, output, type Port, type Signal, when } from '../../../rtl/index.js';
import { addTap, shiftIn, TAP_PINS, type Tap } from '../../mbist/access/tap.js';
import type { Hardware } from '../controller.js';

/** The instructions that have a register, which runs from TDI to TDO. Every other opcode acts as BYPASS. */
export const CACHE_INSTRUCTIONS = [
  { name: 'NORMAL', opcode: 0b1111111101, chain: ['valid_n', 'a', 'b', 'address', 'cause', 'verdict', 'hits'] },
  { name: 'FILL', opcode: 0b1111111100, chain: ['a', 'b', 'hits'] },
  { name: 'WALK', opcode: 0b1111111110, chain: ['b', 'hits'] },
  { name: 'RUN_BIST', opcode: 0b1111110000, chain: ['verdict'] },
];

/** The cache's pins: the controller's, and those by which the chain reaches the comparators. */
export function cachePins(hardware: Hardware, tagBits: number): Port[] {
  return [
    output('test_mode', 'The cache obeys the pins below, and not the processor'),
    ...hardware.pins,
    output('compare_direct', 'The comparators take compare_b, and not the tags that were read'),
    output('compare_b', 'That operand', tagBits),
    output('compare_valid_n', "Stands in for each line's valid bit, active low"),
  ];
}

type CacheTap = Tap<'IDLE' | 'CAPTURE_DR' | 'SHIFT_DR' | 'UPDATE_IR'>;
type Nets = Readonly<Record<string, Signal>>;

/** Starts the controller from the TAP, and brings `done` back. Returns the controller's outputs, and three more. */
function clockCrossing(m: Module, controller: Module, tap: CacheTap, ports: Nets): Nets {
  const { tck, clk } = ports;
  m.comment('Test-Logic-Reset turns the test off at once, since TCK may stop there.');
  const enabled = m.wire('enabled', tap.inReset.not());
  const armed = m.register('armed', undefined, {
    comment: 'Loading RUN_BIST clears the last result, and Run-Test/Idle then starts the test.',
  });
  const waking = m.register('waking');
  const awake = m.register('awake');
  const started = m.register('started');
  const finished = m.register('finished', 2, { comment: 'Once it is set, the results no longer change.' });
  const runs = tap.selects('RUN_BIST');
  m.clockedIn(
    { clock: tck, reset: enabled },
    branches([tap.isIn.UPDATE_IR.and(runs), armed.set(0)], [tap.isIn.IDLE.and(runs), armed.set(1)]),
  );
  m.clockedIn({ clock: clk, reset: armed }, waking.set(1), awake.set(waking));
  // `awake` is the controller's reset, so it may act asynchronously only if that does.
  const isSynchronous = controller.domain?.resetStyle === 'sync';
  if (isSynchronous) m.clockedIn({ clock: clk, reset: armed }, started.set(awake));
  else m.clockedIn({ clock: clk, reset: awake }, started.set(1));

  const key = m.signal('key', ports.compare_a.width);
  const pins = Object.fromEntries(controller.ports.map(({ name }) => [name, ports[name]]));
  const outputs = m.instance(
    controller,
    'controller',
    { ...pins, rst_n: awake, start: started.not(), compare_a: key },
    { prefix: '' },
  );
  // A synchronous reset leaves the last test's `done` high until the next edge of clk.
  const done = outputs.done.and(isSynchronous && started);
  m.clockedIn({ clock: tck, reset: armed }, finished.set(finished.shiftedIn(done)));
  return { ...outputs, enabled, finished, busy: m.wire('busy', started.and(outputs.done.not())) };
}

function scanChain(m: Module, tap: CacheTap, ports: Nets, test: Nets): void {
  const { busy, enabled, finished, fail, fail_addr: failAddress, fail_cause: failCause, compare_a: key } = test;
  const registers: Nets = {
    valid_n: m.register('valid_n'),
    a: m.register('a', key.width),
    b: m.register('b', key.width),
    address: m.register('address', failAddress.width),
    cause: m.register('cause', failCause.width),
    verdict: m.register('verdict', 2),
    hits: m.register('hits', 2),
  };
  const { valid_n: isInvalid, a, b, address, cause, verdict, hits } = registers;
  const shifts = CACHE_INSTRUCTIONS.map(
    ({ name, chain }) => [tap.opcodes[name], shiftIn(ports.tdi, ...chain.map((each) => registers[each]))] as const,
  );
  m.clockedIn(
    { clock: ports.tck },
    branches(
      [
        tap.isIn.CAPTURE_DR,
        address.set(failAddress),
        cause.set(failCause),
        verdict.set(concat(fail, finished.bit(1))),
        hits.set(ports.hit),
      ],
      [tap.isIn.SHIFT_DR, cases(tap.instruction, shifts)],
    ),
    when(tap.isIn.SHIFT_DR.and(tap.selects('FILL').or(tap.selects('WALK'))), isInvalid.set(0)),
  );
  m.assign(tap.scanOut.set(tap.selects('RUN_BIST').choose(verdict.bit(0), hits.bit(0))));
  m.comment('A running test keeps the cache and its comparators, whatever is scanned meanwhile.');
  m.assign(
    ports.test_mode.set(enabled.and(tap.selected.or(busy))),
    ports.compare_direct.set(busy.not()),
    ports.compare_a.set(busy.choose(key, a)),
    ports.compare_b.set(b),
    ports.compare_valid_n.set(busy.not().and(isInvalid)),
  );
}

/** Joins a TAP, the scan chain and the controller. */
export function cacheTop(controller: Module, pins: readonly Port[]): { top: Module; tap: Module } {
  const { name } = controller;
  const m = new Module(
    `${name}_top`,
    `The top of the cache test: port, scan chain and controller. ${name}.md is its data sheet.`,
  );
  const ports = m.addPorts<string>([...TAP_PINS, ...controller.ports.filter((port) => port.name === 'clk'), ...pins]);
  const decodedStates = ['IDLE', 'CAPTURE_DR', 'SHIFT_DR', 'UPDATE_IR'] as const;
  const tap = addTap(
    m,
    `${name}_tap`,
    { instructionBits: INSTRUCTION_BITS, instructions: CACHE_INSTRUCTIONS, decodedStates },
    ports,
  );
  m.section('From TCK to clk and back');
  const test = clockCrossing(m, controller, tap, ports);
  m.section('Scan chain');
  scanChain(m, tap, ports, test);
  return { top: m, tap: tap.module };
}
