import type { Member } from '../../../memory/devices/system/address-space.js';
import type { Carried } from '../data.js';
import { type Lines, output, type Port } from '../syntax.js';
import type { Check } from './controller.js';

/**
 * What one memory adds to the shared controller. Each of its signals is its name, an underscore and one word, so no two
 * memories can declare the same one.
 */
export interface MemberHardware {
  readonly pins: readonly Port[];
  readonly carried: readonly Carried[];
  readonly before: Lines;
  readonly logic: Lines;
  readonly checks: readonly Check[];
}

export function rowPin({ name, rowBits }: Member): Port {
  return output(`${name}_row`, 'The word address', rowBits);
}

export function lowBits(signal: string, width: number): string {
  return `${signal}[${width - 1}:0]`;
}
