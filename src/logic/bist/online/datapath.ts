import { grouped } from '../../../base/lists.js';
import {
  allOf,
  anyOf,
  constant,
  type Expression,
  HIGH,
  LOW,
  printExpression,
  Signal,
  stepNetwork,
} from '../../../rtl/index.js';
import { bitsFor } from '../../../sequences/binary.js';
import { byComparator, type Plan, type Wrapper } from './plan.js';
import { generatorsFor, goodSignature, signatureStages, upwardStep } from './registers.js';
import { type Dataflow, type Operator, operatorOf, type Unit } from './schedule.js';
import { registerOf } from './synthesis.js';
import type { Definition, Driver, WordCircuit } from './words.js';

/** Beside these, each unit is a part. */
export const PARTS = {
  ports: 'ports',
  controller: 'controller',
  registers: 'registers',
  multiplexers: 'multiplexers',
  checkers: 'checkers',
} as const;

function unitPart(unit: string): string {
  return `unit ${unit}`;
}

type Operands = readonly Expression[];
type Source = readonly [cycle: number, value: Expression];
type Checks = Omit<Plan, 'area'>;

/**
 * The datapath with its checks. Inputs are held for a pass. An output's register is kept for it, so in the first cycle
 * of the next pass, which `done` marks, all outputs stand. `error` is high for the clock after each failed check.
 */
export function buildDatapath(dataflow: Dataflow, units: readonly Unit[], checks: Checks): WordCircuit {
  return new Datapath(dataflow, [...units, ...checks.added], checks).circuit();
}

/** A signal's name is a word for its role and then the user's name, so no two can meet, and none is a keyword. */
class Datapath {
  private readonly dataflow: Dataflow;
  private readonly units: readonly Unit[];
  private readonly checks: Checks;
  private readonly definitions = new Map<string, Definition>();
  /** By unit and cycle. */
  private readonly operands = new Map<string, Map<number, Operands>>();
  private readonly signals = new Map<string, Signal>();
  private readonly values = new Map<string, Expression>();

  constructor(dataflow: Dataflow, units: readonly Unit[], checks: Checks) {
    this.dataflow = dataflow;
    this.units = units;
    this.checks = checks;
    for (const { name } of units) this.operands.set(name, new Map());
  }

  circuit(): WordCircuit {
    const { dataflow, checks } = this;
    const { width } = dataflow;
    for (const name of dataflow.inputs)
      this.values.set(name, this.define(PARTS.ports, this.signal(`in_${name}`, width), { kind: 'input' }));
    if (checks.cycles > 1) this.counter(PARTS.controller, 'step', checks.cycles);
    this.buildRegisters();
    this.routeOperands();
    for (const { name } of this.units) this.buildUnit(name);
    const alarms = [
      ...byComparator(checks.comparisons).map((comparisons, at) => {
        const [{ units }] = comparisons;
        const differ = this.resultOf(units[0]).differs(this.resultOf(units[1]));
        return this.wire(
          PARTS.checkers,
          `mismatch_${at + 1}`,
          this.duringAny(comparisons.map(({ cycle }) => cycle)).and(differ),
        );
      }),
      ...checks.wrappers.map((wrapper) => this.signatureAlarm(wrapper)),
    ];
    const finished = this.register(PARTS.controller, 'finished', this.during(checks.cycles));
    const failed = alarms.length > 0 ? this.register(PARTS.checkers, 'failed', anyOf(...alarms)) : LOW;
    const outputs = [
      ...dataflow.outputs.map((name) => this.wire(PARTS.ports, `out_${name}`, this.valueOf(name))),
      this.wire(PARTS.ports, 'done', finished),
      this.wire(PARTS.ports, 'error', failed),
    ];
    return { definitions: [...this.definitions.values()], outputs };
  }

  /** A signal can be read before it is defined. Its first mention gives it its width and its reset value. */
  private signal(name: string, width = 1, reset = 0): Signal {
    const signal = this.signals.get(name) ?? new Signal(name, width > 1 ? width : undefined, reset);
    this.signals.set(name, signal);
    return signal;
  }

  /** Defining a signal again changes nothing, so shared ones are made where they are first needed. */
  private define(part: string, defined: Signal, driver: Driver): Signal {
    this.definitions.set(defined.name, { ...driver, part, signal: defined });
    return defined;
  }

  private wire(part: string, name: string, value: Expression): Signal {
    return this.define(part, this.signal(name, value.width), { kind: 'wire', value });
  }

  private register(part: string, name: string, next: Expression, enable?: Expression): Signal {
    return this.define(part, this.signal(name, next.width), { kind: 'register', next, enable });
  }

  /** Counts from 0 to `length - 1` and round again. Returns the condition that it is at the end. */
  private counter(part: string, name: string, length: number, enable?: Expression): Expression {
    const count = this.signal(name, bitsFor(length));
    const isLast = count.equals(length - 1);
    const next = count.plus(1);
    this.register(part, name, length === 2 ** count.width ? next : isLast.choose(0, next), enable);
    return isLast;
  }

  private during(cycle: number): Signal {
    const step = this.definitions.get('step')?.signal;
    const holds = step ? step.equals(cycle - 1) : HIGH;
    return this.wire(PARTS.controller, `cycle_${cycle}`, holds);
  }

  private duringAny(cycles: readonly number[]): Expression {
    return anyOf(...cycles.map((cycle) => this.during(cycle)));
  }

  /** Equal sources share an input. The last input also serves the cycles that have no source. */
  private multiplexer(sources: readonly Source[]): Expression {
    const inputs = new Map<string, { value: Expression; cycles: number[] }>();
    for (const [cycle, value] of sources) {
      const key = printExpression(value);
      inputs.set(key, { value, cycles: [...(inputs.get(key)?.cycles ?? []), cycle] });
    }
    const all = [...inputs.values()];
    const selects = all.slice(0, -1).map(({ cycles }) => this.duringAny(cycles));
    const last = all[all.length - 1].value;
    return selects.reduceRight((otherwise, select, at) => select.choose(all[at].value, otherwise), last);
  }

  private buildRegisters(): void {
    const { dataflow } = this;
    const contents = grouped(dataflow.operations, ({ name }) => registerOf(dataflow, name));
    for (const [name, operations] of contents) {
      const width = Math.max(...operations.map(({ unit }) => this.resultOf(unit).width));
      const next = this.multiplexer(operations.map(({ unit, cycle }) => [cycle, this.resultOf(unit).resized(width)]));
      const register = this.register(PARTS.registers, name, next, this.duringAny(operations.map(({ cycle }) => cycle)));
      for (const { name, unit } of operations) this.values.set(name, register.part(0, this.resultOf(unit).width));
    }
  }

  private operatorOf(unit: string): Operator {
    return operatorOf((this.units.find(({ name }) => name === unit) as Unit).type) as Operator;
  }

  private resultOf(unit: string): Signal {
    return this.signal(`result_${unit}`, this.operatorOf(unit) === '<' ? 1 : this.dataflow.width);
  }

  private valueOf(name: string): Expression {
    const { constants, width } = this.dataflow;
    const value = constants.get(name);
    if (value === undefined) return this.values.get(name) as Expression;
    return this.wire(PARTS.multiplexers, `constant_${name}`, constant(width, value));
  }

  /** A borrower reads the lender's sources through multiplexers of its own, so that those are checked too. */
  private routeOperands(): void {
    const { dataflow, checks } = this;
    const routes = (unit: string) => this.operands.get(unit) as Map<number, Operands>;
    for (const { unit, cycle, operands } of dataflow.operations) {
      const words = operands.map((name) => this.valueOf(name).resized(dataflow.width));
      routes(unit).set(cycle, words);
    }
    for (const { cycle, units, operands } of checks.comparisons) {
      const shared =
        operands === 'random' ? this.generator('', this.during(checks.cycles)) : routes(units[0]).get(cycle);
      for (const unit of units) routes(unit).set(cycle, shared as Operands);
    }
    for (const { unit, cycle } of checks.wrappers) {
      const isLast = this.counter(PARTS.checkers, `count_${unit}`, dataflow.wrapperPatterns, this.during(cycle));
      const restart = this.wire(PARTS.checkers, `last_${unit}`, isLast);
      routes(unit).set(cycle, this.generator(`_${unit}`, this.during(cycle), restart));
    }
  }

  /** Two pseudo-random operands. */
  private generator(suffix: string, enable: Signal, restart?: Signal): Operands {
    const { width } = this.dataflow;
    const registers = generatorsFor(width).map(({ stages, seed }, at) => {
      const state = this.signal(`lfsr${at}${suffix}`, stages, seed);
      const next = stepNetwork(state, upwardStep(stages));
      return this.register(PARTS.checkers, state.name, restart ? restart.choose(seed, next) : next, enable);
    });
    return registers.length === 2 ? registers : [registers[0].part(0, width), registers[0].part(width, width)];
  }

  private buildUnit(unit: string): void {
    const routes = [...(this.operands.get(unit) ?? [])].sort(([a], [b]) => a - b);
    if (routes.length === 0) return;
    const [left, right] = ['left', 'right'].map((role, side) => {
      const sources = routes.map(([cycle, operands]): Source => [cycle, operands[side]]);
      return this.wire(PARTS.multiplexers, `${role}_${unit}`, this.multiplexer(sources));
    });
    const operator = this.operatorOf(unit);
    this.define(unitPart(unit), this.resultOf(unit), { kind: 'unit', unit, operator, operands: [left, right] });
  }

  /** The last pattern completes the signature, which is judged and cleared at once. */
  private signatureAlarm({ unit, cycle }: Wrapper): Signal {
    const { width, wrapperPatterns } = this.dataflow;
    const stages = signatureStages(width);
    const state = this.signal(`misr_${unit}`, stages);
    const isLast = this.signal(`last_${unit}`);
    const enable = this.during(cycle);
    const mixed = stepNetwork(state, upwardStep(stages)).xor(this.resultOf(unit).resized(stages));
    const next = this.signal(`signature_${unit}`, stages);
    this.register(PARTS.checkers, state.name, isLast.choose(0, next), enable);
    this.wire(PARTS.checkers, next.name, mixed);
    const good = goodSignature(this.operatorOf(unit), width, wrapperPatterns);
    return this.wire(PARTS.checkers, `wrong_${unit}`, allOf(enable, isLast, next.differs(good)));
  }
}
