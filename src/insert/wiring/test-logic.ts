import { InputError } from '../../base/errors.js';
import { grouped } from '../../base/lists.js';
import { option } from '../../base/options.js';
import { counted } from '../../base/text.js';
import { type Access, addAccessPort } from '../../emit/mbist/access/access.js';
import type { UnitSignals } from '../../emit/mbist/access/unit.js';
import { addFailurePins, failureLog } from '../../emit/mbist/collar/verdict.js';
import { commandPort } from '../../emit/mbist/controller/controller.js';
import type { Settings } from '../../emit/mbist/design/settings.js';
import { describeTest, hasRepair, type Target } from '../../emit/mbist/design/target.js';
import { addUnit, type Unit, unitOf } from '../../emit/mbist/unit.js';
import { type Connections, constant, type Domain, Expression, Module, type Port, Signal } from '../../rtl/index.js';
import type { Clock, Clocked } from '../memories/clocks.js';

/** A port of a collar, and the port of the hub that it must reach. */
export interface Link {
  readonly name: string;
  readonly direction: Port['direction'];
  readonly width: number;
  readonly hubPort: string;
}

export interface Collared extends Clocked {
  readonly target: Target;
  readonly collar: Module;
  readonly links: readonly Link[];
  /** The ports that the test uses though the design gives them another clock. They borrow the memory's. */
  readonly borrowers: readonly number[];
}

/** The memories of one clock, with their controller. */
export interface ClockGroup {
  readonly clock: Clock;
  readonly unit: Unit;
  /** The hub's input for the clock. It is `clk` for that of the access port. */
  readonly hubPort: string;
  readonly memories: readonly Collared[];
}

export interface TestLogic {
  /** Holds the access port and the controllers. */
  readonly hub: Module;
  /** Those of its ports that become pins of the top, after `bist_`. */
  readonly pins: readonly Port[];
  readonly groups: readonly ClockGroup[];
  /** The hub, all below it, and the collars. */
  readonly modules: readonly Module[];
}

/** The link that is high while the test owns a memory. */
export const MODE_LINK = commandPort('mode');

export function testLogic(settings: Settings, access: Access, all: readonly Clocked[], portClock: Clock): TestLogic {
  const { name } = settings;
  const lists = [...grouped(all, ({ clock }) => clock.key).values()];
  const hub = new Module(
    name,
    `Memory BIST: ${describeTest(settings)} on ${counted(all.length, 'memory', 'memories')}. ${name}.md is its data sheet.`,
    'It holds the access port and a controller for each clock. The collars lie beside their memories.',
  );
  const own = hub.addClock(settings.reset);
  const units = lists.map((memories, at) => {
    const described = memories.map(({ path, site }) => ({ name: path, spec: site.spec }));
    const unit = unitOf(lists.length > 1 ? `${name}_clock${at}` : name, settings, described, {
      side: 'pins',
      isLoadable: true,
    });
    const isOwn = memories[0].clock.key === portClock.key;
    const domain: Domain = isOwn ? own : { ...own, clock: hub.input(`clock${at}`, `Of ${memories[0].path}`) };
    return { unit, shape: unit.shape, domain };
  });
  const signals = addAccessPort(hub, access, units);
  const scanMode = settings.hasScanBypass ? hub.input('scan_mode', 'Read data comes from bypass registers') : undefined;
  const connect = linker(hub);
  let number = 0;
  const groups = units.map(({ unit, domain }, at): ClockGroup => {
    hub.section(lists.length > 1 ? `Controller ${at}` : 'Controller');
    const nets = addUnit(hub, unit, signals[at], { prefix: lists.length > 1 ? `clock${at}_` : '', scanMode });
    const memories = lists[at].map((memory, index): Collared => {
      const { target, collar } = unit.memories[index];
      if (settings.logs) addLog(hub, all.length > 1 ? `log${number}_` : 'log_', unit, index, signals[at]);
      const links = connect(collar, nets[index], number++);
      return { ...memory, target, collar, links, borrowers: borrowersOf(memory, target) };
    });
    return { clock: memories[0].clock, unit, hubPort: domain.clock.name, memories };
  });
  const inner = new Set(['clk', ...groups.map(({ hubPort }) => hubPort)]);
  const memories = groups.flatMap((group) => group.memories);
  for (const { links } of memories) for (const { hubPort } of links) inner.add(hubPort);
  return {
    hub,
    pins: hub.ports.filter((port) => !inner.has(port.name)),
    groups,
    modules: [...new Set([...hub.hierarchy, ...memories.flatMap(({ collar }) => collar.hierarchy)])],
  };
}

/** Gives a function that makes ports of the hub for a collar's nets. Collars that get one signal share its port. */
function linker(hub: Module): (collar: Module, nets: Connections, number: number) => Link[] {
  const made = new Map<Expression, string>();
  return (collar, nets, number) =>
    collar.ports.flatMap(({ name, direction, width, meaning }) => {
      const given = nets[name];
      if (given === undefined || name === 'clk') return [];
      const net = given instanceof Expression ? given : constant(width ?? 1, given);
      const stem = net instanceof Signal ? net.name : `memory${number}_${name}`;
      const hubPort = made.get(net) ?? `${direction === 'input' ? 'to' : 'from'}_${stem}`;
      if (!made.has(net)) {
        made.set(net, hubPort);
        if (direction === 'input') hub.assign(hub.output(hubPort, meaning, width).set(net));
        else hub.assign(net.set(hub.input(hubPort, meaning, width)));
      }
      return { name, direction, width: width ?? 1, hubPort };
    });
}

/** The pins that put out each failure of one memory, on that memory's clock. */
function addLog(hub: Module, prefix: string, { shape, memories }: Unit, index: number, signals: UnitSignals): void {
  const pins = addFailurePins(hub, prefix, memories[index].target, shape.elementBits, shape.runs);
  const own = hub.domain;
  hub.domain = signals.domain;
  failureLog(hub, pins, signals.memories[index].failure ?? {});
  hub.domain = own;
}

function borrowersOf({ path, site, clock, portClocks }: Clocked, target: Target): number[] {
  const { macro, writers, readers } = target;
  const foreign = [...portClocks.keys()].filter((at) => portClocks[at].key !== clock.key);
  const hasTwoClocks = foreign.some((at) => typeof portClocks[at].bit === 'number');
  const oddity = hasTwoClocks ? 'its ports have different clocks' : site.oddity;
  if (hasRepair(target) && oddity) {
    throw new InputError(
      `${path} cannot be repaired, since ${oddity}; do without repair, or leave it out with ${option('exclude')}`,
    );
  }
  return foreign.filter((at) => writers.includes(macro.ports[at]) || readers.includes(macro.ports[at]));
}
