import type { Module } from '../../../rtl/index.js';
import type { EmittedFile } from '../../files.js';
import { APB, PLAIN_BUS, WISHBONE } from './buses.js';
import { cHeader } from './c-header.js';
import { addJtag } from './jtag.js';
import { openOcdScript } from './openocd.js';
import { addPins } from './pins.js';
import type { Access } from './port.js';
import { registerMap } from './register-map.js';
import { addRegisterPort } from './register-port.js';
import { svfFile } from './svf.js';
import type { Unit, UnitShape, UnitSignals } from './unit.js';

export { accessConstraints } from './constraints.js';
export type { Access } from './port.js';
export { accessSheet } from './sheet.js';
export { accessTestbench, SPARE_CLOCKS } from './testbench.js';

/**
 * Adds the port's pins and logic to `m`, whose domain is the port's own, and returns the signals of each unit. The
 * port's modules join the hierarchy of `m`, and its nets have names that start with `access_`.
 */
export function addAccessPort(m: Module, access: Access, units: readonly Unit[]): UnitSignals[] {
  const { kind, name } = access;
  if (units.length === 0 || units.some(({ shape }) => shape.memories.length === 0))
    throw new Error('an access port needs units, each with a memory');
  if (kind === 'pins') return addPins(m, name, units);
  const map = registerMap(units.map(({ shape }) => shape));
  if (kind === 'jtag') return addRegisterPort(m, name, PLAIN_BUS, addJtag(m, access, map), units);
  const bus = kind === 'apb' ? APB : WISHBONE;
  return addRegisterPort(m, name, bus, m.addPorts(bus.ports(map)), units);
}

/** What software needs to drive the port. */
export function accessFiles(access: Access, shapes: readonly UnitShape[]): EmittedFile[] {
  if (access.kind === 'pins') return [];
  const header = cHeader(access.name, shapes);
  return access.kind === 'jtag' ? [header, svfFile(access, shapes), openOcdScript(access, shapes)] : [header];
}
