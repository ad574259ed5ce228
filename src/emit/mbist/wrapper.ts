import { withCommas } from '../../base/text.js';
import { bitsFor, bus, type Connections, HIGH, input, Module, output, type Signal } from '../../rtl/index.js';
import { listOf } from '../../sequences/binary.js';
import { type Access, addAccessPort } from './access/access.js';
import type { FailureSignals, UnitSignals } from './access/unit.js';
import type { FunctionalSide } from './collar/collar.js';
import { collaredPorts, holdDelay, memorySide } from './collar/macro-pins.js';
import { addFailurePins, failureLog } from './collar/verdict.js';
import { programPorts, programRegister, programWriter } from './controller/program-store.js';
import { allFunctionalPorts } from './design/functional.js';
import { controlPorts, ramPins } from './design/ports.js';
import { describeTarget, hasRepair, type Target } from './design/target.js';
import { addUnit, type Unit } from './unit.js';

/**
 * The outermost module for one memory: an access port, a controller and a collar. It holds a described macro, and has
 * pins for a plain RAM.
 */
export function wrapperModule(name: string, unit: Unit, access: Access, side: FunctionalSide): Module {
  const { settings, algorithm, shape } = unit;
  const [{ target, collar }] = unit.memories;
  const { memory, macro, isDescribed } = target;
  const m = new Module(
    name,
    `Memory BIST${hasRepair(target) ? ' with repair' : ''}: ${describeTarget(settings, target)}.`,
    `On a good memory it takes ${withCommas(algorithm.cycles)} clocks. ${settings.name}.md is its data sheet.`,
  );
  const domain = m.addClock(settings.reset, "Rising edge; also the memory's clock");
  const isBare = access.kind === 'pins';
  const control = isBare ? resultPins(m, target, settings.isTransparent) : undefined;
  const prefix = isDescribed ? '' : 'user_';
  const functional = side === 'wrapper' ? m.addPorts(allFunctionalPorts(target, prefix)) : {};
  const ram = isDescribed ? {} : m.addPorts(ramPins(memory, target.latency));
  const log = settings.logs ? addFailurePins(m, 'log_', target, shape.elementBits, shape.runs) : [];
  const [signals] = control ? [pinSignals(m, unit, control)] : addAccessPort(m, access, [{ shape, domain }]);
  const scanMode = settings.hasScanBypass ? m.input('scan_mode', 'Read data comes from a bypass register') : undefined;

  m.section('Controller and collar');
  const [linked] = addUnit(m, unit, signals, { scanMode });
  // The collar learns of a test only through the pipeline, and until then the functional ports are stopped here.
  const isServed = settings.pipeline > 0 && signals.busy.and(signals.memories[0].selected).not();
  const user = Object.entries<Signal>(functional).map(([pin, net]) => {
    const role = pin.slice(prefix.length);
    return [`user_${role}`, role.startsWith('en') ? net.and(isServed) : net];
  });
  const pins = isDescribed
    ? collaredPorts(macro).map(({ name, width }) => m.signal(memorySide(name), width))
    : Object.values<Signal>(ram);
  const nets: Connections = { ...linked, ...Object.fromEntries([...user, ...pins.map((net) => [net.name, net])]) };
  m.instance(collar, 'collar', nets);
  m.assign(control?.fail_addr.set(linked.fail_addr ?? 0), control?.repaired?.set(linked.repaired ?? 0));
  if (log.length > 0) failureLog(m, log, signals.memories[0].failure ?? {});
  if (isDescribed) addMacro(m, target, pins);
  return m;
}

type ResultPins = Record<'start' | 'done' | 'fail' | 'fail_addr', Signal> & { readonly repaired?: Signal };

function resultPins(m: Module, target: Target, isSigned: boolean): ResultPins {
  const [start, done, fail, address] = controlPorts(target.memory.addressBits, isSigned);
  if (!hasRepair(target)) return m.addPorts([start, done, fail, address]);
  return m.addPorts([
    start,
    done,
    { ...fail, meaning: 'With done: the memory is bad even with its spares' },
    { ...address, meaning: 'The first failing address of the last pass' },
    output('repaired', 'Spares are in use'),
  ]);
}

/** Joins a unit straight to pins, and adds those of its program and its repair register. */
function pinSignals(m: Module, { shape }: Unit, { start, done, fail }: ResultPins): UnitSignals {
  const { program, elementBits, runs } = shape;
  const [{ addressBits, bits, repairBits, logs }] = shape.memories;
  const loading = program && m.addPorts(programPorts(program.size));
  const fuses =
    repairBits > 0 &&
    m.addPorts([
      output('repair_out', 'The repair register', repairBits),
      input('repair_load', 'Gives it repair_in; ignored during a test'),
      input('repair_in', 'Its new value', repairBits),
    ]);
  const busy = m.signal('busy');
  const store = program && programRegister(m, program.size, program.lines);
  if (store && loading) programWriter(m, store, loading.prog_we.and(busy.not()), loading.prog_addr, loading.prog_data);
  const failure: FailureSignals | undefined = logs
    ? {
        valid: m.signal('failure_valid'),
        element: m.signal('failure_element', elementBits),
        run: m.signal('failure_run', bitsFor(runs)),
        address: m.signal('failure_addr', addressBits),
        expected: m.signal('failure_expected', bits),
        actual: m.signal('failure_actual', bits),
      }
    : undefined;
  const repair = fuses
    ? {
        value: fuses.repair_out,
        repaired: m.signal('is_repaired'),
        load: fuses.repair_load.and(busy.not()),
        data: fuses.repair_in,
      }
    : undefined;
  const domain = m.domain as UnitSignals['domain'];
  return { domain, start, program: store, busy, done, memories: [{ selected: HIGH, fail, failure, repair }] };
}

function addMacro(m: Module, { macro }: Target, pins: readonly Signal[]): void {
  const { cell, parameters, holdNs } = macro;
  m.section('Macro');
  const passed = collaredPorts(macro);
  const connections: Record<string, Connections[string]> = Object.fromEntries(
    passed.map(({ name }, at) => [name, pins[at]]),
  );
  if (holdNs) {
    const delay = holdDelay(m, holdNs);
    const inputs = passed.filter(({ direction }) => direction === 'input');
    const assignments = inputs.map(({ name, width }) => {
      const held = m.signal(`held_${memorySide(name)}`, width);
      const assignment = held.set(connections[name] ?? 0);
      connections[name] = held;
      return assignment;
    });
    m.assignSimulated(assignments, delay);
  }
  const clocks = macro.ports.flatMap(({ clock, test }) => (test ? [clock, test.clock] : clock));
  const clock = m.domain?.clock as Signal;
  for (const port of cell.ports) {
    if (port.direction === 'inout') connections[port.name] = m.addPort(port);
    const edge = (at: number) =>
      clocks.some(({ name, low, isActiveLow }) => name === port.name && low === at && isActiveLow)
        ? clock.not()
        : clock;
    connections[port.name] ??= bus(listOf(port.width ?? 1, edge));
  }
  m.instance(cell, 'sram', connections, { parameters });
}
