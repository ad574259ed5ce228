import { InputError } from '../../base/errors.js';
import { option } from '../../base/options.js';
import { listed } from '../../base/text.js';
import { type Bit, type Cell, isBuiltIn } from '../design/netlist.js';
import { driverOf, eachScope, netName, type Scope } from '../design/scope.js';
import type { Edge } from './site.js';
import type { Found } from './survey.js';

/** Where a clock comes from, as far as wires, ports and inverters lead back. */
export interface Clock extends Edge {
  readonly scope: Scope;
  /** Equal for equal clocks. */
  readonly key: string;
}

export function clockOf(start: Scope, edge: Edge): Clock {
  let scope = start;
  let { bit, isFalling } = edge;
  const keyOf = () => (typeof bit === 'string' ? 'constant' : `${scope.prefix} ${bit} ${isFalling}`);
  for (const seen = new Set<string>(); !seen.has(keyOf()); ) {
    seen.add(keyOf());
    const driver = driverOf(scope.netlist, bit);
    if (!driver) break;
    const { cell, port, index } = driver;
    const child = cell === undefined ? undefined : scope.children.get(cell);
    if (cell === undefined) {
      if (!scope.parent) break;
      bit = scope.parent.cell.connections[port]?.[index] ?? 'x';
      scope = scope.parent.scope;
    } else if (child) {
      bit = child.netlist.ports[port].bits[index];
      scope = child;
    } else if (isInverter(scope.netlist.cells[cell])) {
      bit = scope.netlist.cells[cell].connections.A[index] ?? '0';
      isFalling = !isFalling;
    }
  }
  return { scope, bit, isFalling, key: keyOf() };
}

function isInverter({ type, connections }: Cell): boolean {
  return type === '$not' || (type === '$logic_not' && connections.A.length === 1);
}

export function isTopInput({ scope, bit }: Clock): boolean {
  const driver = driverOf(scope.netlist, bit);
  return !scope.parent && driver !== undefined && driver.cell === undefined;
}

export function clockName({ scope, bit, isFalling }: Clock): string {
  const name = netName(scope.netlist, bit);
  const net = name === undefined ? `a net of ${scope.prefix.slice(0, -1) || scope.module}` : scope.prefix + name;
  return isFalling ? `the falling edge of ${net}` : net;
}

/** A memory with the clock on which it is tested: that of its first port that writes, or else of any that has one. */
export interface Clocked extends Found {
  readonly clock: Clock;
  /** The same clock, as a net of the memory's module. */
  readonly edge: Edge;
  /** For each port, the clock that the design gives it. */
  readonly portClocks: readonly Clock[];
}

/** Gives nothing for a memory whose clocks are all constant. */
export function clocked(found: Found): Clocked | undefined {
  const { scope, site } = found;
  const portClocks = site.clocks.map((edge) => clockOf(scope, edge));
  const running = [...portClocks.keys()].filter((at) => typeof portClocks[at].bit === 'number');
  const main = running.find((at) => site.spec.ports?.[at].dataIn) ?? running[0];
  return main === undefined ? undefined : { ...found, clock: portClocks[main], edge: site.clocks[main], portClocks };
}

/** The top's inputs from which a clock is made: through gates and black boxes, and through the clocks of flip-flops. */
export function inputsBehind(clock: Clock): Bit[] {
  const inputs: Bit[] = [];
  const seen = new Set<string>();
  const waiting = [clock];
  for (const each of waiting) {
    if (seen.has(each.key)) continue;
    seen.add(each.key);
    const { scope, bit } = each;
    if (isTopInput(each)) inputs.push(bit);
    const name = driverOf(scope.netlist, bit)?.cell;
    if (name === undefined) continue;
    const cell = scope.netlist.cells[name];
    const { connections, port_directions = {} } = cell;
    const all = Object.keys(connections).flatMap((pin) => (port_directions[pin] === 'input' ? connections[pin] : []));
    const sources = (isBuiltIn(cell) && connections.CLK) || all;
    for (const source of sources) waiting.push(clockOf(scope, { bit: source, isFalling: false }));
  }
  return [...new Set(inputs)];
}

/** The top's inputs that clock a flip-flop or a memory with no logic between. */
export function clockInputs(top: Scope, memories: readonly Clocked[]): Set<Bit> {
  const clocks = [...eachScope(top)].flatMap((scope) => {
    const cells = Object.values(scope.netlist.cells).filter(isBuiltIn);
    const bits = new Set(cells.flatMap(({ connections }) => connections.CLK ?? []));
    return [...bits].map((bit) => clockOf(scope, { bit, isFalling: false }));
  });
  const all = [...clocks, ...memories.flatMap(({ portClocks }) => portClocks)];
  return new Set(all.filter(isTopInput).map(({ bit }) => bit));
}

const LIKE_A_CLOCK = /(?:^|_)[a-z]?(?:cl(?:oc)?k|ck)\d*(?:_in?)?$/i;

/** Of the inputs behind a clock, those that are clocks themselves, and not enables. */
export function sourcesOf(clock: Clock, top: Scope, known: ReadonlySet<Bit>): Bit[] {
  const inputs = inputsBehind(clock);
  const clocking = inputs.filter((bit) => known.has(bit));
  const named = inputs.filter((bit) => LIKE_A_CLOCK.test(netName(top.netlist, bit) ?? ''));
  return [clocking, named, inputs].find(({ length }) => length > 0) ?? [];
}

/** The input that clocks the memories, if there is just one. */
export function onlyClock(top: Scope, sources: readonly Bit[]): Bit {
  const distinct = [...new Set(sources)];
  if (distinct.length === 1) return distinct[0];
  const names = distinct.map((bit) => netName(top.netlist, bit) ?? '');
  const found =
    names.length > 0 ? `the memories are clocked from ${listed(names, 'and')}` : 'no input clocks the memories';
  throw new InputError(`${found}; choose the clock of the test's own pins with ${option('clock')}`);
}
