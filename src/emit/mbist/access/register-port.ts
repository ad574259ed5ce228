import { allOf, anyOf, bus, type Expression, HIGH, LOW, type Module, type Signal, when } from '../../../rtl/index.js';
import type { Bus } from './buses.js';
import { addCapture, type Candidate, type Capture, oneOf } from './capture.js';
import { linker } from './crossing.js';
import { registerBlock } from './register-block.js';
import { type RegisterMap, registerMap, WORD_BITS } from './register-map.js';
import { declareReport, unitPrefix } from './reports.js';
import { programOf, type Unit, type UnitSignals } from './unit.js';

/** The nets of the register block's ports, by their names. Those that a design lacks are undefined. */
type Nets = Readonly<Record<string, Signal>>;

interface Attached {
  readonly signals: UnitSignals;
  /** Whether the last test ran on this unit. One with no selected memory is not started, and has old results. */
  readonly ran: Expression;
  readonly busy: Expression;
  readonly capture?: Capture;
}

/** Whether MEMORY holds this number. */
function isNamed(nets: Nets, map: RegisterMap, number: number): Expression {
  return map.memories.length === 1 ? HIGH : nets.memory.equals(number);
}

/** A repair register with one word replaced by the one that was written. */
function withWrittenWord(nets: Nets, value: Expression): Expression {
  const merged = value
    .slices(WORD_BITS)
    .map((old, at) => (nets.repair_words?.bit(at) ?? HIGH).choose(nets.repair_data.resized(old.width), old));
  return bus(merged);
}

function attachUnits(m: Module, name: string, map: RegisterMap, nets: Nets, units: readonly Unit[]): Attached[] {
  const link = linker(m, name, nets.abort);
  const isLoad = nets.is_load ?? LOW;
  let next = 0;
  return units.map((unit, index) => {
    const { shape, domain } = unit;
    const prefix = unitPrefix(index);
    const first = next;
    next += shape.memories.length;
    const report = declareReport(m, shape, index);
    const named = (at: number) => isNamed(nets, map, first + at);
    const isSelected = nets.select.part(first, shape.memories.length).any();
    const isLoaded = anyOf(...report.memories.map(({ repair }, at) => repair && named(at)));
    const isInvolved = isLoad.choose(isLoaded, isSelected);
    const { go, abort, busy } = link(unit, index, nets.go.and(units.length > 1 && isInvolved), report.busy);
    const ran = units.length > 1 ? m.register(`${prefix}ran`) : HIGH;
    if (units.length > 1) m.clocked(when(nets.go, ran.set(isSelected)));
    const start = m.wire(`${prefix}start`, go.and(isLoad.not()));
    const logging = report.memories.flatMap(({ failure }, at) => (failure ? { isWatched: named(at), failure } : []));
    const capture =
      logging.length > 0
        ? addCapture(m, map, { prefix, domain, start, number: nets.failure_number, memories: logging })
        : undefined;
    const signals: UnitSignals = {
      ...report,
      domain,
      start,
      abort,
      keepsRepair: nets.keep_repair,
      program: shape.program && nets.instructions,
      memories: report.memories.map((memory, at) => ({
        ...memory,
        selected: nets.select.bit(first + at),
        repair: memory.repair && {
          ...memory.repair,
          load: go.and(isLoad, named(at)),
          data: withWrittenWord(nets, memory.repair.value),
        },
      })),
    };
    return { signals, ran, busy, capture };
  });
}

/** Drives the register block's inputs with what the units report. */
function gatherResults(m: Module, map: RegisterMap, nets: Nets, units: readonly Attached[]): void {
  const memories = units.flatMap(({ signals }) => signals.memories);
  const repairs = memories.flatMap(({ repair }, at): Candidate[] =>
    repair ? [[isNamed(nets, map, at), repair.value]] : [],
  );
  const failures = map.registers.filter(({ name, kind }) => kind === 'result' && name.startsWith('FAILURE_'));
  m.assign(
    nets.units_busy.set(anyOf(...units.map(({ busy }) => busy))),
    nets.units_done.set(allOf(...units.map(({ ran, signals }) => signals.done.or(ran.not())))),
    nets.failed.set(bus(units.flatMap(({ ran, signals }) => signals.memories.map(({ fail }) => fail.and(ran))))),
    nets.captured?.set(anyOf(...units.map(({ ran, capture }) => capture?.isFull.and(ran)))),
    ...failures.map(({ name, bits }) => {
      const candidates = units.flatMap(({ ran, capture }): Candidate[] => {
        const candidate = capture?.values.get(name);
        return candidate ? [[ran.and(candidate[0]), candidate[1]]] : [];
      });
      return nets[name.toLowerCase()].set(oneOf(bits, candidates));
    }),
    nets.repaired?.set(bus(memories.map(({ repair }) => repair?.repaired ?? LOW))),
    nets.has_repair?.set(anyOf(...repairs.map(([counts]) => counts))),
    nets.repair?.set(oneOf(nets.repair.width, repairs)),
  );
}

/** Adds the register block, whose bus meets `pins`, and links it with the units. */
export function addRegisterPort(m: Module, name: string, kind: Bus, pins: Nets, units: readonly Unit[]): UnitSignals[] {
  const shapes = units.map(({ shape }) => shape);
  const map = registerMap(shapes);
  const block = registerBlock(name, map, programOf(shapes), kind, m.domain?.resetStyle);
  const inner = block.ports.filter((port) => !(port.name in pins) && port.name !== 'clk' && port.name !== 'rst_n');
  const nets = Object.fromEntries(inner.map((port) => [port.name, m.signal(`access_${port.name}`, port.width)]));
  m.instance(block, 'access_registers', { ...pins, ...nets });
  const attached = attachUnits(m, name, map, nets, units);
  gatherResults(m, map, nets, attached);
  return attached.map(({ signals }) => signals);
}
