import type { MemorySpec } from '../../memory/array/geometry.js';
import { anyOf, type Connections, type Expression, HIGH, type Module, Signal } from '../../rtl/index.js';
import type { MemorySignals, UnitShape, UnitSignals } from './access/unit.js';
import { type CollarOptions, collarModule, repairBits, reportsFailures } from './collar/collar.js';
import { failurePorts } from './collar/verdict.js';
import { type Algorithm, algorithmOf } from './controller/algorithm.js';
import type { CommandName } from './controller/commands.js';
import { commandPort, openController } from './controller/controller.js';
import { elementNumbers } from './controller/sequence.js';
import type { Settings } from './design/settings.js';
import { hasRepair, type Target, targetOf } from './design/target.js';

export interface UnitMemory {
  /** For the data sheet and the logs. */
  readonly name: string;
  readonly spec: MemorySpec | string;
  /** As for `targetOf`. */
  readonly latency?: number;
}

/** One controller and the collars of any number of memories, all on one clock. */
export interface Unit {
  readonly settings: Settings;
  readonly algorithm: Algorithm;
  readonly shape: UnitShape;
  readonly controller: Module;
  /** In the order given. Memories with equal descriptions share their target and their collar. */
  readonly memories: readonly { readonly target: Target; readonly collar: Module }[];
}

/** `stem` starts the names of the modules. */
export function unitOf(
  stem: string,
  settings: Settings,
  memories: readonly UnitMemory[],
  options: Omit<CollarOptions, 'commands' | 'isShared'>,
): Unit {
  const keys = memories.map(({ spec, latency }) => JSON.stringify([spec, latency]));
  const kinds = [...new Map(keys.map((key, at) => [key, memories[at]]))];
  const targets = kinds.map(([, { spec, latency }]) => ready(targetOf(settings, spec, latency), options));
  const algorithm = algorithmOf(settings, targets);
  const controller = openController(`${stem}_controller`, settings, algorithm);
  const collarOptions = { ...options, commands: controller.offered, isShared: memories.length > 1 };
  const built = new Map(
    targets.map((target, at) => {
      const name = `${stem}_collar${kinds.length > 1 ? `_${at}_${target.memory.name}` : ''}`;
      return [kinds[at][0], { target, collar: collarModule(name, settings, algorithm, target, collarOptions) }];
    }),
  );
  const wanted = new Set([...built.values()].flatMap(({ collar }) => collar.ports.map(({ name }) => name)));
  if (targets.some(({ spareRows }) => spareRows > 0)) wanted.add(commandPort('learn'));
  const each = keys.map((key) => built.get(key) as Unit['memories'][number]);
  const shapes = each.map(({ target }, at) => {
    const { words, addressBits, bits } = target.memory;
    const logs = reportsFailures(settings);
    return {
      name: memories[at].name,
      words,
      addressBits,
      bits,
      logs,
      repairBits: options.isLoadable ? repairBits(target) : 0,
    };
  });
  const { elementBits, maxCycles, program, sequence } = algorithm;
  const { epilogue = [] } = sequence;
  const hasExtra = settings.testsMask || settings.testsPorts;
  const firstExtraElement = hasExtra ? elementNumbers(sequence, program?.size).at(-1 - epilogue.length) : undefined;
  return {
    settings,
    algorithm,
    shape: { memories: shapes, elementBits, firstExtraElement, runs: sequence.runs, maxCycles, program },
    controller: controller.finish(wanted),
    memories: each,
  };
}

/** A design may never have disabled a macro that needs waking, so the test does, with a quiet clock. */
function ready(target: Target, { side }: Pick<CollarOptions, 'side'>): Target {
  const { macro } = target;
  if (side !== 'pins' || !macro.needsWaking) return target;
  return { ...target, macro: { ...macro, quietClocks: Math.max(1, macro.quietClocks) } };
}

/** The commands that a memory which is not selected must not get. */
const SELECTIVE: readonly string[] = (
  ['mode', 'forget', 'learn', 'decide', 'access', 'judge'] satisfies CommandName[]
).map(commandPort);

/**
 * Adds a unit's controller to a module, with the logic that joins it to its collars and its access port. For each
 * memory it gives the nets of all the collar's ports but those of the user's side and of the memory's. `prefix` starts
 * the names of the nets.
 */
export function addUnit(
  m: Module,
  unit: Unit,
  signals: UnitSignals,
  { prefix = '', scanMode }: { readonly prefix?: string; readonly scanMode?: Expression } = {},
): Connections[] {
  const { controller, memories, algorithm } = unit;
  const { domain } = signals;
  const clocking = { clk: domain.clock, rst_n: domain.reset };
  const names = memories.map((_, at) => `${prefix}${memories.length > 1 ? `memory${at}` : 'collar'}_`);
  const isResult = (name: string) => !/^(mem|user)_/.test(name);
  const results = memories.map(({ collar }, at) => {
    const outputs = collar.ports.filter(({ name, direction }) => direction === 'output' && isResult(name));
    return Object.fromEntries(outputs.map(({ name, width }) => [name, m.signal(names[at] + name, width)]));
  });
  const has = (name: string) => controller.ports.some((port) => port.name === name);
  const ofAny = (name: string) => (has(name) ? anyOf(...results.map((result) => result[name])) : undefined);
  const commands = m.instance(
    controller,
    `${prefix}controller`,
    {
      ...clocking,
      start: signals.start,
      abort: has('abort') ? (signals.abort ?? 0) : undefined,
      keep_repair: has('keep_repair') ? (signals.keepsRepair ?? 0) : undefined,
      halt: ofAny('halt'),
      wants_retest: ofAny('wants_retest'),
      store: signals.program,
      busy: signals.busy,
      done: signals.done,
    },
    { prefix },
  );

  return memories.map(({ target, collar }, at) => {
    const access = signals.memories[at];
    report(m, unit, target, results[at], access, signals.done);
    const address = commands[commandPort('address')];
    // A controller serves the deepest of its memories, and spare rows are tested in the first pass alone.
    const below = (count: number) => (count < algorithm.sequence.positions ? address.below(count) : HIGH);
    const isSpare = target.spareRows > 0 && commands[commandPort('learn')].and(below(target.positions));
    const exists = below(target.memory.words).or(isSpare);
    const isAlwaysRead = target.macro.ports.some(({ enable, read, dataOut }) => dataOut && !enable && !read);
    const inputs = collar.ports.flatMap(({ name, width }) => {
      const command = commands[name];
      if (!command || !name.startsWith('test_')) return [];
      const isAddress = command === address;
      const value = isAddress
        ? command.part(0, width ?? 1).and(isAlwaysRead && exists.repeated(width ?? 1))
        : command.and(SELECTIVE.includes(name) && access.selected, name === commandPort('access') && exists);
      return [[name, value instanceof Signal ? value : m.wire(names[at] + name, value)]];
    });
    return {
      ...clocking,
      ...Object.fromEntries(inputs),
      ...results[at],
      repair_load: access.repair?.load,
      repair_in: access.repair?.data,
      scan_mode: scanMode,
    };
  });
}

/** Gives the access port a collar's results. A repair may yet mend a failure, so such a verdict waits for `done`. */
function report(
  m: Module,
  { shape }: Unit,
  target: Target,
  results: Readonly<Record<string, Signal>>,
  { fail, failure, repair }: MemorySignals,
  done: Signal,
): void {
  const fields = failure ? failurePorts('failure_', target, shape.elementBits, shape.runs) : [];
  m.assign(
    fail.set(results.fail.and(hasRepair(target) && done)),
    ...fields.map(([field, { name }]) => failure?.[field].set(results[name])),
    shape.runs === 1 && failure?.run.set(0),
    repair?.value.set(results.repair_out),
    repair?.repaired.set(results.repaired),
  );
}
