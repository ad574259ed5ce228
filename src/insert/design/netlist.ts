// A design as Yosys's `write_json` gives it, with its hierarchy and its word-level cells.

import type { Bit } from '../../logic/netlist/yosys-design.js';

export type { Bit };
/** The lowest first. */
export type Bits = readonly Bit[];
export type Direction = 'input' | 'output' | 'inout';
/** Yosys writes a number as binary digits. */
export type Values = Record<string, string | number>;

export interface Net {
  bits: Bits;
  offset?: number;
  upto?: number;
  attributes?: Values;
}

export interface Cell {
  type: string;
  parameters: Values;
  attributes: Values;
  port_directions?: Record<string, Direction>;
  connections: Record<string, Bits>;
  /** The Verilog of those parameters that JSON cannot hold: real and signed ones. */
  literals?: Record<string, string>;
}

export interface Netlist {
  attributes: Values;
  ports: Record<string, Net & { direction: Direction }>;
  cells: Record<string, Cell>;
  netnames: Record<string, Net>;
}

export interface Design {
  readonly top: string;
  /** The modules that have logic. */
  readonly modules: ReadonlyMap<string, Netlist>;
  /** Those of which only the ports are known. */
  readonly blackBoxes: ReadonlyMap<string, Netlist>;
  /** For each module, the arrays that were written in it, some of which Yosys may have dropped. */
  readonly arrays: ReadonlyMap<string, readonly string[]>;
}

export function numberOf(value: string | number | undefined): number {
  return typeof value === 'string' ? Number.parseInt(value, 2) : (value ?? 0);
}

export function isBuiltIn({ type }: Cell): boolean {
  return type.startsWith('$') && !type.startsWith('$array:');
}

export function isConstant(bits: Bits): boolean {
  return bits.every((bit) => typeof bit === 'string');
}

export function areSame(one: Bits, other: Bits): boolean {
  return one.length === other.length && one.every((bit, at) => bit === other[at]);
}

export function constantBits(value: number, width: number): Bit[] {
  return Array.from({ length: width }, (_, at) => (Math.floor(value / 2 ** at) % 2 ? '1' : '0'));
}

/** Cut short, or filled up with zeros. */
export function resized(bits: Bits, width: number): Bit[] {
  return Array.from({ length: width }, (_, at) => bits[at] ?? '0');
}
