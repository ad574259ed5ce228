import { branches, type Domain, type Expression, Module, type ResetStyle } from '../../../rtl/index.js';
import { unitPrefix } from './reports.js';
import type { Unit } from './unit.js';

/** A level from another clock, after two flip-flops of this one. */
export function synchronised(m: Module, domain: Domain, name: string, level: Expression): Expression {
  const stages = m.register(`${name}_sync`, 2, { attributes: 'ASYNC_REG = "TRUE"' });
  m.clockedIn(domain, stages.set(stages.shiftedIn(level)));
  return stages.bit(1);
}

function crossingModule(name: string, resetStyle: ResetStyle | undefined, canAbort: boolean): Module {
  const m = new Module(
    `${name}_crossing`,
    'Takes a command to a controller on another clock, by a four-phase handshake.',
    'Settings must not change while busy is high, and results may be read only while it is low.',
  );
  const here = m.addClock(resetStyle, "The access port's clock");
  const go = m.input('go', 'A one-clock pulse, while busy is low');
  const abort = canAbort && m.input('abort', 'A one-clock pulse');
  const busy = m.output('busy', 'From the edge that takes go until the results are steady');
  const there: Domain = {
    clock: m.input('unit_clk', "The controller's clock"),
    reset: m.input('unit_rst_n', 'Its reset, active low'),
    resetStyle,
  };
  const unitGo = m.output('unit_go', 'A one-clock pulse');
  const unitAbort = canAbort ? m.output('unit_abort', 'A one-clock pulse') : undefined;
  const unitBusy = m.input('unit_busy', 'From the edge that takes unit_go');
  const request = m.register('request', undefined, { comment: 'Withdrawn early to abort.' });
  const taken = m.register('taken', undefined, { comment: 'The acknowledge, which is held while the unit is busy.' });
  const finished = m.register('finished');

  m.section("On the access port's clock");
  const isTaken = synchronised(m, here, 'taken', taken);
  const isFinished = synchronised(m, here, 'finished', finished);
  const aborting = abort && m.register('aborting');
  m.clocked(branches([go, request.set(1)], [isTaken.and(isFinished.or(aborting)), request.set(0)]));
  if (aborting) m.clocked(aborting.set(request.and(aborting.or(abort))));
  m.assign(busy.set(request.or(isTaken)));

  m.section("On the controller's clock");
  const isRequested = synchronised(m, there, 'request', request);
  const wasRequested = m.register('was_requested');
  m.clockedIn(
    there,
    wasRequested.set(isRequested),
    taken.set(isRequested.or(taken.and(unitBusy))),
    finished.set(isRequested.and(wasRequested, unitBusy.not())),
  );
  m.assign(
    unitGo.set(isRequested.and(wasRequested.not())),
    unitAbort?.set(wasRequested.and(isRequested.not(), unitBusy)),
  );
  return m;
}

/** The way from the access port to one unit. */
export interface Link {
  /** The pulses, on the unit's clock. */
  readonly go: Expression;
  readonly abort?: Expression;
  /** On the port's clock. It rises at the edge that takes `go`. */
  readonly busy: Expression;
}

export function isRemote(m: Module, { domain }: Unit): boolean {
  return domain.clock !== m.domain?.clock;
}

/** Returns a function that links a unit: by wires if it has the clock of `m`, and else through a crossing. */
export function linker(
  m: Module,
  name: string,
  abort?: Expression,
): (unit: Unit, index: number, go: Expression, busy: Expression) => Link {
  const crossing = crossingModule(name, m.domain?.resetStyle, abort !== undefined);
  return (unit, index, go, busy) => {
    if (!isRemote(m, unit)) return { go, abort: abort?.and(busy), busy };
    const nets = m.instance(crossing, `${unitPrefix(index)}crossing`, {
      go,
      abort,
      unit_clk: unit.domain.clock,
      unit_rst_n: unit.domain.reset,
      unit_busy: busy,
    });
    return { go: nets.unit_go, abort: nets.unit_abort, busy: nets.busy };
  };
}
