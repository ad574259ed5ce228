import type { Member } from '../../../memory/devices/system/address-space.js';
import type { CamSpec, RamSpec } from '../../../memory/devices/system/description.js';
import { type Expression, output, type Port } from '../../../rtl/index.js';
import type { DataWords } from '../../mbist/collar/data.js';
import type { Check, Surroundings } from '../controller.js';

/**
 * What one memory adds to the shared controller. Each of its signals is its name, an underscore and one word, so no two
 * memories can declare the same one.
 */
export interface MemberHardware {
  readonly pins: readonly Port[];
  /** Drives the pins, but for the row. */
  build(around: Surroundings, broadcast: Broadcast): Check[];
}

/** What the controller sends to one port of every RAM. */
export interface BroadcastPort {
  readonly selected: Expression;
  readonly writes: Expression;
  readonly column: Expression;
  /** For a RAM: the word to write, and the word that the step whose data now arrives should give. */
  data(ram: Ram): DataWords;
}

export interface Broadcast {
  readonly row: Expression;
  /** By what ends the names of a port's pins: nothing for a single-port RAM, and else 1 or 2. */
  readonly ports: Readonly<Record<string, BroadcastPort>>;
}

export type Ram = Member & RamSpec;
export type Cam = Member & CamSpec;

export function rowPin({ name, rowBits }: Member): Port {
  return output(`${name}_row`, 'The row, or word line', rowBits);
}

/** What ends the names of each port's pins. */
export function portsOf({ kind }: Ram): string[] {
  return kind === 'two-port' ? ['1', '2'] : [''];
}
