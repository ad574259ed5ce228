import { InputError } from '../../../base/errors.js';
import { option } from '../../../base/options.js';
import { hexText, listed } from '../../../base/text.js';

export const ACCESS_KINDS = ['pins', 'apb', 'wishbone', 'jtag'] as const;

export type AccessKind = (typeof ACCESS_KINDS)[number];

export interface Access {
  readonly kind: AccessKind;
  /** Starts the names of the port's modules, files and C macros. */
  readonly name: string;
  /** For `jtag`. */
  readonly idcode?: number;
}

export interface AccessOptions {
  /** `pins` (the default), `apb`, `wishbone` or `jtag`. */
  readonly access?: string;
  readonly idcode?: number;
}

export function accessOf(name: string, { access = 'pins', idcode }: AccessOptions): Access {
  const kind = ACCESS_KINDS.find((each) => each === access);
  if (!kind) throw new InputError(`the access port must be ${listed(ACCESS_KINDS)}, not "${access}"`);
  if (idcode !== undefined && kind !== 'jtag') throw new InputError(`only ${option('access', 'jtag')} has an IDCODE`);
  return { kind, name, idcode };
}

/** Reads an IDCODE as C or Verilog writes it. Eight bare digits are hexadecimal, as data sheets print them. */
export function parseIdcode(text: string): number | undefined {
  const digits = /^(?:0x|32'h|(?=[\da-f]{8}$))([\da-f]+)$/i.exec(text.replaceAll('_', ''))?.[1];
  if (digits) return Number.parseInt(digits, 16);
  return /^\d+$/.test(text) ? Number(text) : undefined;
}

/** Version 1 and part 0xb157. The manufacturer's code is 0, which belongs to nobody. */
const DEFAULT_IDCODE = 0x1b157001;
/** No manufacturer's code ends in these seven bits, by which testers find the end of a scan chain. */
const RESERVED_MANUFACTURER = 0x7f;

export function idcodeOf({ idcode = DEFAULT_IDCODE }: Pick<Access, 'idcode'>): number {
  if (!Number.isInteger(idcode) || idcode < 0 || idcode >= 2 ** 32)
    throw new InputError('an IDCODE is a whole number of 32 bits');
  const shown = hexText(idcode, 32);
  if (idcode % 2 === 0) throw new InputError(`bit 0 of an IDCODE must be 1, and that of ${shown} is 0`);
  if (((idcode >>> 1) & 0x7f) === RESERVED_MANUFACTURER)
    throw new InputError(`the IDCODE ${shown} has ones in all of bits 7 to 1, which marks the end of a scan chain`);
  return idcode;
}
