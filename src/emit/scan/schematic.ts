import { addTo } from '../../base/lists.js';
import { claimName } from '../../base/verilog-names.js';
import { KIND } from '../../logic/netlist/netlist.js';
import type { Part, PlainFlipFlop, Schematic, Wire } from '../../logic/netlist/schematic.js';
import { escapedName } from '../../rtl/index.js';
import { bit, indent, type Lines, source } from '../../rtl/text.js';

const OPERATORS = new Map<number, string>([
  [KIND.and, ' & '],
  [KIND.or, ' | '],
  [KIND.xor, ' ^ '],
]);
/** Gates without a name are written inside the expression that reads them, up to this depth. */
const MAX_NESTING = 8;

/**
 * A schematic as one flat module, under the names that it has. These may be any that Verilog can escape, which is why
 * this does not go through typed RTL.
 */
export function schematicText(schematic: Schematic): string {
  return new SchematicPrinter(schematic).text();
}

class SchematicPrinter {
  /** By net: how it is written. */
  private readonly references = new Map<number, string>();
  private readonly declarations: string[] = [];
  private readonly assignments: string[] = [];
  private readonly taken: Set<string>;
  private readonly stored: Set<number>;
  private readonly loads = new Map<number, number>();
  /** The gates that have a name, and are still to be written. */
  private readonly pending: number[] = [];

  constructor(private readonly schematic: Schematic) {
    const { wires, parts, flipFlops } = schematic;
    this.taken = new Set([...wires, ...parts].map(({ name }) => name));
    this.stored = new Set(flipFlops.map(({ output }) => output));
  }

  text(): string {
    const { top, wires, names, parts, flipFlops, gates } = this.schematic;
    this.countLoads();
    // An input names its net, whatever its place among the ports.
    const isSource = ({ direction }: Wire) => direction === 'input' || direction === 'inout';
    const aliases = [...wires.filter(isSource), ...wires.filter((wire) => !isSource(wire))].flatMap((wire) =>
      this.declare(wire),
    );
    for (const net of gates.keys()) if (names[net] !== undefined) this.reference(net);
    for (const [target, net] of aliases) this.assignments.push(`assign ${target} = ${this.expression(net)};`);
    const instances = parts.map((part) => this.instance(part));
    const blocks = flipFlops.map((flipFlop) => this.block(flipFlop));
    for (const net of this.pending) this.assignments.push(`assign ${this.reference(net)} = ${this.gate(net, 0)};`);
    const ports = wires.filter(({ direction }) => direction).map(({ name }) => escapedName(name));
    const body = [this.declarations, this.assignments, instances, blocks].filter(({ length }) => length > 0);
    return source(
      `module ${escapedName(top)} (`,
      indent(ports.join(',\n')),
      ');',
      body.map((part) => ['', indent(part)]),
      'endmodule',
    );
  }

  private countLoads(): void {
    const { wires, names, parts, flipFlops, gates } = this.schematic;
    const read = (net: number) => this.loads.set(net, (this.loads.get(net) ?? 0) + 1);
    for (const net of gates.keys()) if (names[net] !== undefined) read(net);
    for (const { nets } of wires) for (const net of nets) if (net !== undefined) read(net);
    for (const { pins } of parts) for (const net of pins.values()) read(net);
    for (const { data } of flipFlops) read(data);
    for (const { clock, controls } of flipFlops) for (const each of [clock, ...controls]) if (each) read(each.net);
    for (const net of this.loads.keys()) for (const operand of gates.get(net)?.operands ?? []) read(operand);
  }

  /** Returns the bits that are only further names, with their nets. */
  private declare({ name, direction, range, nets }: Wire): [string, number][] {
    const { names, gates } = this.schematic;
    const [left, right] = range ?? [0, 0];
    const selects = nets.map((_, at) => (range ? `[${left + at * Math.sign(right - left)}]` : ''));
    const isOwn = nets.map(
      (net, at) =>
        net !== undefined &&
        !this.references.has(net) &&
        nets.indexOf(net) === at &&
        isNamed(names[net], name, selects[at]),
    );
    const isRegister = nets.every((net, at) => isOwn[at] && this.stored.has(net as number));
    const kind = direction ? `${direction}${isRegister ? ' reg' : ''}` : isRegister ? 'reg' : 'wire';
    this.declarations.push(`${kind} ${range ? `[${left}:${right}] ` : ''}${escapedName(name)};`);
    return nets.flatMap((net, at): [string, number][] => {
      const text = escapedName(name) + selects[at];
      if (net === undefined) return [];
      if (!isOwn[at] || (this.stored.has(net) && !isRegister)) return [[text, net]];
      this.references.set(net, text);
      if (gates.has(net)) this.pending.push(net);
      return [];
    });
  }

  /** The name of a net, which is declared if no wire holds it. */
  private reference(net: number): string {
    const known = this.references.get(net);
    if (known !== undefined) return known;
    const { names, gates } = this.schematic;
    const name = claimName(this.taken, names[net] ?? `n${net}`);
    this.references.set(net, escapedName(name));
    this.declarations.push(`${this.stored.has(net) ? 'reg' : 'wire'} ${escapedName(name)};`);
    if (gates.has(net)) this.pending.push(net);
    return escapedName(name);
  }

  /** A name or a constant, as a pin takes it. */
  private simple(net: number): string {
    const { names, gates, unknown } = this.schematic;
    if (unknown.has(net)) return "1'bx";
    return names[net] === undefined && gates.get(net)?.operands.length === 0 ? this.gate(net, 0) : this.reference(net);
  }

  private expression(net: number, depth = 0): string {
    const { names, gates } = this.schematic;
    const isInline =
      names[net] === undefined && gates.has(net) && !this.references.has(net) && this.loads.get(net) === 1;
    return isInline && depth < MAX_NESTING ? this.gate(net, depth) : this.simple(net);
  }

  private gate(net: number, depth: number): string {
    const { kind, operands } = this.schematic.gates.get(net) as { kind: number; operands: number[] };
    if (operands.length === 0) return bit(kind & 1);
    const text = operands.map((operand) => this.expression(operand, depth + 1)).join(OPERATORS.get(kind & ~1));
    if (kind & 1) return operands.length > 1 || text.startsWith('~') ? `~(${text})` : `~${text}`;
    return depth > 0 && operands.length > 1 ? `(${text})` : text;
  }

  private instance({ type, name, cell, pins, parameters = {} }: Part): string {
    const buses = new Map<string, [index: number, net: number][]>();
    for (const [pin, net] of pins) {
      const [, base = pin, index = 0] = /^(.+)\[(\d+)\]$/.exec(pin) ?? [];
      const members = cell?.buses.get(base);
      addTo(buses, base, [members ? -members.indexOf(pin) : Number(index), net]);
    }
    const connections = [...buses].map(([pin, bits]) => {
      const nets = bits.sort(([one], [other]) => other - one).map(([, net]) => this.simple(net));
      return [pin, nets.length > 1 ? `{${nets.join(', ')}}` : nets[0]];
    });
    const values = Object.entries(parameters).map(([key, value]) => [key, parameterText(value)]);
    return `${escapedName(type)} ${values.length > 0 ? `#(${listText(values)}) ` : ''}${escapedName(name)} (${listText(connections)});`;
  }

  private block({ output, data, clock, controls }: PlainFlipFlop): Lines {
    const target = this.reference(output);
    const edges = [{ net: clock?.net as number, level: Number(clock?.isRising) }, ...controls].map(
      ({ net, level }) => `${level ? 'pos' : 'neg'}edge ${this.reference(net)}`,
    );
    const forced = controls.map(
      ({ net, level, value }) => `if (${level ? '' : '!'}${this.reference(net)}) ${target} <= ${bit(value)}; else `,
    );
    return `always @(${edges.join(' or ')}) ${forced.join('')}${target} <= ${this.expression(data)};`;
  }
}

/** Whether a net goes by this bit of this wire. A bus of one bit may have given it the bare name. */
function isNamed(name: string | undefined, wire: string, select: string): boolean {
  return name === wire + select || name === wire;
}

/** Yosys calls the ports and parameters that go by position `$1`, `$2` and so on. */
function listText(items: readonly string[][]): string {
  if (!items.some(([name]) => name.startsWith('$')))
    return items.map(([name, text]) => `.${escapedName(name)}(${text})`).join(', ');
  const texts: string[] = [];
  for (const [name, text] of items) texts[Number(name.slice(1)) - 1] = text;
  return texts.join(', ');
}

/** Yosys writes a number as its bits, and puts a space after a string that looks like them. */
function parameterText(value: unknown): string {
  if (typeof value !== 'string') return String(value);
  if (/^[01]{32}$/.test(value)) return String(Number.parseInt(value, 2) | 0);
  if (/^-?\d+\.\d{6}$/.test(value)) return value;
  return /^[01xz]+$/.test(value) ? `${value.length}'b${value}` : JSON.stringify(value.replace(/(?<=^[01xz]* *) $/, ''));
}
