import { InputError } from '../../base/errors.js';
import type { LibraryCell } from '../liberty/cell.js';
import { literalOf } from '../liberty/formula.js';
import { KIND } from '../netlist/netlist.js';
import type { Part, Schematic } from '../netlist/schematic.js';
import { type CellChooser, stateOutput } from './cell-choice.js';

/** What new logic is for. Its names start with `label`. Beside a library's cell it is made of cells, with the same supplies. */
export interface Site {
  readonly label: string;
  readonly part?: Part;
}

const complemented = (table: string) => table.replace(/./g, (digit) => (digit === '0' ? '1' : '0'));

/** Adds ports, nets, gates and flip-flops to a schematic, under names that it does not have yet. */
export class Editor {
  private readonly taken: Set<string | undefined>;
  private readonly inverses = new Map<string, number>();
  private ports: number;

  constructor(
    readonly schematic: Schematic,
    readonly chooser: CellChooser,
  ) {
    const { names, wires, parts } = schematic;
    this.taken = new Set([...names, ...[...wires, ...parts].map(({ name }) => name)]);
    this.ports = wires.filter(({ direction }) => direction).length;
  }

  /** Returns the nets, the lowest bit first. */
  port(name: string, direction: 'input' | 'output', width?: number, given?: readonly number[]): readonly number[] {
    const { top, names, wires } = this.schematic;
    if (this.taken.has(name))
      throw new InputError(
        `${top} already has something called ${name}, which scan needs as a port; give the netlist without scan chains, or rename it`,
      );
    this.taken.add(name);
    const nets =
      given ?? Array.from({ length: width ?? 1 }, (_, at) => names.push(width ? `${name}[${at}]` : name) - 1);
    wires.splice(this.ports++, 0, {
      name,
      direction,
      range: width ? [width - 1, 0] : undefined,
      nets: nets.toReversed(),
    });
    return nets;
  }

  net({ label }: Site, role: string): number {
    return this.schematic.names.push(this.fresh(`${label}_${role}`)) - 1;
  }

  constant(value: number): number {
    const net = this.schematic.names.push(undefined) - 1;
    this.schematic.gates.set(net, { kind: KIND.zero + value, operands: [] });
    return net;
  }

  /** The net, or its complement if `inverts` is 1. */
  inverted(site: Site, net: number, inverts = 1): number {
    if (!inverts) return net;
    const key = `${net} ${site.part !== undefined}`;
    const inverse =
      this.inverses.get(key) ?? (site.part ? this.cellGate(site, '10', [net]) : this.plainGate(KIND.not, [net]));
    if (inverse === undefined) throw new InputError('the library has no inverter to build scan logic of');
    this.inverses.set(key, inverse);
    return inverse;
  }

  /** `value` while `control` is 1, and otherwise `net`. */
  forced(site: Site, net: number, control: number, value: number): number {
    return value ? this.or(site, net, control) : this.and(site, net, this.inverted(site, control));
  }

  multiplexer(site: Site, select: number, low: number, high: number): number {
    const cell = site.part && this.eitherGate(site, '01010011', [low, high, select]);
    return cell ?? this.or(site, this.and(site, this.inverted(site, select), low), this.and(site, select, high));
  }

  /** A flip-flop without a reset. Returns its output and its name. */
  flipFlop(site: Site, data: number, clock: number, isRising: boolean): { output: number; name: string } {
    const output = this.net(site, 'lockup_q');
    if (!site.part) {
      this.schematic.flipFlops.push({ output, data, clock: { net: clock, isRising }, controls: [] });
      return { output, name: this.schematic.names[output] as string };
    }
    const cell = this.chooser.flipFlop(isRising);
    const shown = cell && stateOutput(cell);
    const next = literalOf(cell?.flipFlops[0].next);
    if (!cell || !shown || !next) throw new InputError('the library has no plain flip-flop to put between two clocks');
    const [flipFlop] = cell.flipFlops;
    const idle = [flipFlop.clear, flipFlop.preset].flatMap((control) => literalOf(control) ?? []);
    const name = this.addPart(site, 'lockup', cell, [
      [next.pin, this.inverted(site, data, 1 ^ next.level ^ shown.inverts)],
      [flipFlop.clock, this.inverted(site, clock, Number(flipFlop.isRising !== isRising))],
      ...idle.map(({ pin, level }): [string, number] => [pin, this.constant(1 - level)]),
      [shown.pin, output],
    ]);
    return { output, name };
  }

  private and(site: Site, left: number, right: number): number {
    return site.part ? this.pairGate(site, '0001', left, right) : this.plainGate(KIND.and, [left, right]);
  }

  private or(site: Site, left: number, right: number): number {
    return site.part ? this.pairGate(site, '0111', left, right) : this.plainGate(KIND.or, [left, right]);
  }

  private plainGate(kind: number, operands: number[]): number {
    const net = this.schematic.names.push(undefined) - 1;
    this.schematic.gates.set(net, { kind, operands });
    return net;
  }

  private pairGate(site: Site, table: string, ...operands: number[]): number {
    const withInverters = () => {
      const inverses = operands.map((net) => this.inverted(site, net));
      return this.eitherGate(site, [...table].reverse().join(''), inverses);
    };
    const net = this.eitherGate(site, table, operands) ?? withInverters();
    if (net === undefined)
      throw new InputError('the library has no AND, NAND, OR or NOR of two inputs to build scan logic of');
    return net;
  }

  /** A cell with this table, or one with its complement and an inverter. */
  private eitherGate(site: Site, table: string, operands: readonly number[]): number | undefined {
    const plain = this.cellGate(site, table, operands);
    const inverse = plain === undefined ? this.cellGate(site, complemented(table), operands) : undefined;
    return inverse === undefined ? plain : this.inverted(site, inverse);
  }

  private cellGate(site: Site, table: string, operands: readonly number[]): number | undefined {
    const found = this.chooser.gate(table);
    if (!found) return undefined;
    const role = `scan_${['not', 'gate', 'mux'][operands.length - 1]}`;
    const output = this.net(site, `${role}_y`);
    const inputs = found.inputs.map((pin, at): [string, number] => [pin, operands[at]]);
    this.addPart(site, role, found.cell, [...inputs, [[...found.cell.functions.keys()][0], output]]);
    return output;
  }

  private addPart({ label, part }: Site, role: string, cell: LibraryCell, pins: readonly [string, number][]): string {
    const name = this.fresh(`${label}_${role}`);
    const supplies = [...(part?.pins ?? [])].filter(([pin]) => !part?.cell?.pins.has(pin));
    this.schematic.parts.push({ name, type: cell.name, cell, pins: new Map([...pins, ...supplies]) });
    return name;
  }

  private fresh(wanted: string): string {
    const base = wanted.replace(/\W+/g, '_').replace(/^(?=\d)/, '_');
    let name = base;
    for (let count = 2; this.taken.has(name); count++) name = `${base}${count}`;
    this.taken.add(name);
    return name;
  }
}
