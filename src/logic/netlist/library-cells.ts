import type { LibraryCell } from '../liberty/cell.js';
import { constantOf, type Formula } from '../liberty/formula.js';
import { cellLogic, type Register, UNKNOWN } from './cell-logic.js';
import type { CellInstance, Gate, Instance } from './driver.js';
import { KIND, MARK, STORED } from './netlist.js';
import type { UnresolvedNetlist } from './unresolved.js';

/** Adds the buffer that stands for an input pin, and returns its net. A pin that is tied gets a net of its own first. */
export function addPin(circuit: UnresolvedNetlist, name: string, given: number, offset: number, marks = 0): number {
  const tie = circuit.constantOf(given);
  const isTied = tie >= 0 || circuit.isUnknownConstant(given);
  const source = isTied ? circuit.net(name, offset) : given;
  if (isTied) {
    const kind = tie === 1 ? KIND.one : KIND.zero;
    circuit.drive(source, { kind, operands: [], offset, marks: tie >= 0 ? MARK.extra : MARK.unknown });
  }
  const pin = circuit.net(isTied ? undefined : name, offset);
  circuit.drive(pin, { kind: KIND.buffer, operands: [source], offset, isKept: true, marks: MARK.inner | marks });
  return pin;
}

/** Adds an instance of a library cell as gates and plain flip-flops, with faults only on its pins. */
export function addLibraryCell(circuit: UnresolvedNetlist, instance: Instance, cell: LibraryCell): void {
  circuit.cells.push(new CellBuilder(circuit, instance, cell).build());
}

class CellBuilder {
  /** The nets by which formulas read input pins and states. */
  private readonly values = new Map<string, number>();
  private readonly pinNets = new Map<string, number>();

  constructor(
    private readonly circuit: UnresolvedNetlist,
    private readonly instance: Instance,
    private readonly cell: LibraryCell,
  ) {}

  build(): CellInstance {
    const { circuit, instance, cell } = this;
    const { pins, offset } = instance;
    const connected = [...cell.functions.keys()].filter((pin) => pins.has(pin));
    for (const pin of connected) {
      const net = this.connection(pin);
      if (circuit.constantOf(net) >= 0 || circuit.isUnknownConstant(net))
        throw circuit.error(offset, `the output ${pin} of ${instance.name} is tied to a constant`);
    }
    if (cell.clockGate) {
      const { clock, output } = cell.clockGate;
      const driver = { kind: KIND.zero, operands: [], offset, marks: MARK.unknown, gatedClock: this.connection(clock) };
      if (pins.has(output)) circuit.drive(this.connection(output), { ...driver, isKept: true });
    } else this.addLogic(connected);
    // The pins that no function reads have faults too. A clock pin has none.
    const clocks = [cell.clockGate?.clock, ...cell.flipFlops.map(({ clock }) => clock)];
    for (const pin of pins.keys()) if (cell.pins.get(pin) === 'input' && !clocks.includes(pin)) this.netOf(pin);
    const states = cell.flipFlops.flatMap(({ state }) => this.values.get(state) ?? []);
    return { ...instance, cell, pinNets: this.pinNets, states };
  }

  private addLogic(connected: readonly string[]): void {
    const { circuit, instance } = this;
    const { outputs, registers } = cellLogic(this.cell, connected);
    for (const { flipFlop, shown, isDirect } of registers) {
      const output = shown === undefined ? undefined : this.connection(shown);
      const name = (output !== undefined && circuit.names[output]) || instance.name;
      this.values.set(flipFlop.state, isDirect ? (output as number) : circuit.net(name + STORED, instance.offset));
    }
    for (const register of registers) this.addRegister(register);
    const driven = connected.filter((pin) => !registers.some(({ shown, isDirect }) => isDirect && shown === pin));
    for (const [at, pin] of driven.entries()) {
      const [kind, operands] = this.gate(outputs.get(pin) as Formula);
      const marks = at > 0 || registers.length > 0 ? MARK.extra : 0;
      circuit.drive(this.connection(pin), { kind, operands, offset: instance.offset, isKept: true, marks });
    }
  }

  private addRegister({ flipFlop, next, shown, isInverted, isDirect }: Register): void {
    const { circuit } = this;
    const stored = this.netOf(flipFlop.state);
    circuit.drive(stored, {
      kind: KIND.flipFlop,
      operands: [this.net(next)],
      offset: this.instance.offset,
      isKept: true,
      clock: { net: this.connection(flipFlop.clock), isRising: flipFlop.isRising },
      marks: isDirect ? 0 : MARK.inner,
    });
    for (const [role, control] of Object.entries({ reset: flipFlop.clear, set: flipFlop.preset })) {
      if (!control) continue;
      const isLow = control.operator === 'not';
      const net = this.net(isLow ? control.operands[0] : control);
      const output = shown === undefined ? stored : this.connection(shown);
      const value = Number((role === 'set') !== isInverted);
      circuit.controls.push({ role, net, level: isLow ? 0 : 1, value, stored, output });
    }
  }

  private connection(pin: string): number {
    const { name, type, pins, offset } = this.instance;
    const net = pins.get(pin);
    if (net === undefined) throw this.circuit.error(offset, `the pin ${pin} of ${name}, a ${type}, is open`);
    return net;
  }

  private netOf(name: string): number {
    const { circuit, instance } = this;
    if (name === UNKNOWN) return this.inner([KIND.zero, []], MARK.unknown);
    let net = this.values.get(name);
    if (net !== undefined) return net;
    net = addPin(circuit, `${instance.name}.${name}`, this.connection(name), instance.offset);
    this.values.set(name, net);
    this.pinNets.set(name, net);
    return net;
  }

  private gate(formula: Formula): Gate {
    if (formula.operator === 'name') return [KIND.buffer, [this.netOf(formula.name)]];
    if (constantOf(formula) >= 0) return [KIND.zero + constantOf(formula), []];
    if (formula.operator !== 'not') return [KIND[formula.operator], formula.operands.map((each) => this.net(each))];
    const [kind, operands] = this.gate(formula.operands[0]);
    return [kind ^ 1, operands];
  }

  private net(formula: Formula): number {
    return formula.operator === 'name' ? this.netOf(formula.name) : this.inner(this.gate(formula));
  }

  private inner([kind, operands]: Gate, marks = 0): number {
    const { offset } = this.instance;
    const net = this.circuit.net(undefined, offset);
    this.circuit.drive(net, { kind, operands, offset, marks: MARK.inner | marks });
    return net;
  }
}
