import { InputError } from '../../../base/errors.js';
import { nameKey } from '../../../base/names.js';
import { listed } from '../../../base/text.js';
import type { FaultRow } from '../../array/fault-row.js';
import type { Cell, Memory } from '../../array/geometry.js';
import { describeCell } from '../../array/injected.js';
import type { DeviceSpecificFault, Family, Part } from '../../simulate/device.js';
import { neighbourPairs } from './addressing.js';
import { parseTwoPortPrimitive, type TwoPortPrimitive, twoPortClasses } from './primitives.js';
import { DEFINED_WRITE_MODES, PORTS, WRITE_MODES, type WriteMode } from './test.js';

/** Its `cells` are the victim and any aggressor. */
export interface WeakFault extends DeviceSpecificFault {
  readonly primitive: TwoPortPrimitive;
}

export interface WrongMode extends DeviceSpecificFault {
  readonly mode: WriteMode;
  readonly ports: readonly number[];
}

/** A port whose output register is on where it should be off, or off where it should be on. */
export interface WrongRegister extends DeviceSpecificFault {
  readonly registerOf: number;
}

export type TwoPortFault = WeakFault | WrongMode | WrongRegister;

export function wrongRegister(port: number): WrongRegister {
  const description = `port ${PORTS[port].toUpperCase()} with its output register set wrongly`;
  return { kind: 'own', description, cells: [], registerOf: port };
}

/** Whether each port really has its output register. */
export function actualRegisters(faults: readonly TwoPortFault[], intended: boolean): boolean[] {
  return PORTS.map(
    (_, port) => intended !== faults.some((fault) => 'registerOf' in fault && fault.registerOf === port),
  );
}

export function weakFaults(faults: readonly TwoPortFault[]): WeakFault[] {
  return faults.filter((fault) => 'primitive' in fault);
}

/** The mode that each port is really in. */
export function actualModes(faults: readonly TwoPortFault[], intended: WriteMode): WriteMode[] {
  const wrong = faults.filter((fault) => 'mode' in fault);
  return PORTS.map((_, port) => wrong.findLast(({ ports }) => ports.includes(port))?.mode ?? intended);
}

/** A mode by any usual spelling, such as `READ_FIRST`. */
export function findWriteMode(text: string): WriteMode | undefined {
  return WRITE_MODES.find((mode) => nameKey(mode) === nameKey(text));
}

function weakFault(primitive: TwoPortPrimitive, cells: readonly Cell[]): WeakFault {
  const description = `${primitive.name} at ${cells.map(describeCell).join(', aggressor ')}`;
  return { kind: 'own', description, primitive, cells };
}

export function wrongMode(mode: WriteMode, ports: readonly number[]): WrongMode {
  const who = ports.length > 1 ? 'both ports' : `port ${PORTS[ports[0]].toUpperCase()}`;
  return { kind: 'own', description: `${who} in ${mode} mode`, cells: [], mode, ports };
}

function readWeakFault(row: FaultRow): WeakFault {
  let primitive: TwoPortPrimitive;
  try {
    primitive = parseTwoPortPrimitive(row.text(2));
  } catch (error) {
    throw error instanceof InputError ? row.error(2, error.reason) : error;
  }
  const hasAggressor = primitive.stored.length > 1;
  row.expect(['victim address', 'primitive', ...(hasAggressor ? ['aggressor address'] : [])]);
  const cells = [row.cell()];
  row.word();
  if (hasAggressor) cells.push(row.cell());
  if (cells[0].address === cells[1]?.address)
    throw row.error(3, 'the aggressor must be in another word than the victim');
  return weakFault(primitive, cells);
}

function readWrongMode(row: FaultRow, intended: WriteMode): WrongMode {
  row.expect(row.text(2) ? ['mode', 'port'] : ['mode']);
  const mode = findWriteMode(row.word());
  if (!mode || mode === 'undefined') throw row.error(1, `the mode must be ${listed(DEFINED_WRITE_MODES)}`);
  if (intended === 'undefined') throw row.error(1, "the RAM's write mode is undefined, so no mode is a fault");
  if (mode === intended) throw row.error(1, `the RAM is meant to be in ${mode} mode, so this is no fault`);
  if (!row.text(2)) return wrongMode(mode, [0, 1]);
  const name = row.word();
  if (name !== 'a' && name !== 'b') throw row.error(2, 'the port must be a or b; leave it out for both');
  return wrongMode(mode, [PORTS.indexOf(name)]);
}

/** Each primitive at every cell, or in both directions between the same bit of every two neighbouring words. */
function weakFamily(primitives: readonly TwoPortPrimitive[], memory: Memory): Family<TwoPortFault> {
  const { words, bits } = memory;
  const isCoupled = primitives[0].stored.length > 1;
  const pairs = neighbourPairs(memory);
  return {
    count: primitives.length * bits * (isCoupled ? 2 * pairs.count : words),
    faultAt(index) {
      const site = Math.floor(index / primitives.length);
      const place = Math.floor(site / bits);
      const bit = site % bits;
      const addresses = isCoupled ? pairs.pairAt(Math.floor(place / 2)) : [place];
      if (place % 2) addresses.reverse();
      const cells = addresses.map((address) => ({ address, bit }));
      return weakFault(primitives[index % primitives.length], cells);
    },
  };
}

/** The RAM with all that can be wrong with it. */
export function twoPortPart(memory: Memory, intended: WriteMode, hasRegister: boolean): Part<TwoPortFault> {
  const { bits, addressBits } = memory;
  const widths = { en: 1, we: 1, addr: addressBits, wdata: bits, rdata: bits, ...(hasRegister && { register: bits }) };
  const signals = PORTS.flatMap((port) => Object.entries(widths).map(([name, width]) => [`${port}_${name}`, width]));
  const others = DEFINED_WRITE_MODES.filter((mode) => mode !== intended && intended !== 'undefined');
  const classes = twoPortClasses();
  return {
    name: 'ram',
    memory,
    signals: Object.fromEntries(signals),
    inputs: PORTS.flatMap((port) => ['en', 'we', 'addr', 'wdata'].map((name) => `${port}_${name}`)),
    kinds: { 'two-port': readWeakFault, 'write-mode': (row) => readWrongMode(row, intended) },
    families: {
      ...Object.fromEntries(classes.map(([name, primitives]) => [name, weakFamily(primitives, memory)])),
      'write-mode': { count: 2 * others.length, faultAt: (index) => wrongMode(others[index >> 1], [index & 1]) },
    },
    sets: { 'two-port': classes.map(([name]) => name) },
  };
}
