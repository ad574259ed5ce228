import { errorAt, InputError, type Source } from '../../../base/errors.js';
import { Scanner } from '../../../base/scanner.js';
import { counted, hexText, withCommas } from '../../../base/text.js';
import { bitsFor } from '../../../sequences/binary.js';
import { NO_FAULT } from '../../simulate/reference.js';

export interface Rom {
  readonly name: string;
  /** The bits of an address and of a word. */
  readonly inputs: number;
  readonly outputs: number;
  readonly words: readonly bigint[];
}

const MAX_WORDS = 2 ** 20;
const BLANK = /[\s,;"]+|(?:\/\/|#)[^\r\n]*|\/\*.*?\*\//sy;
const NUMBER = /(@)?(?:0x)?([\da-f][\da-f_]*)(?!\w)/iy;

/** Reads hexadecimal words as `$readmemh` does. Every address must have a word, since the signature takes them all. */
export function parseRom(source: Source, outputs: number, name = source.name): Rom {
  const scanner = new Scanner(source);
  const words: bigint[] = [];
  let address = 0;
  for (scanner.skip(BLANK); !scanner.atEnd; scanner.skip(BLANK)) {
    const start = scanner.offset;
    const match = scanner.take(NUMBER);
    if (!match) throw scanner.expected('a hexadecimal word such as 3f, or an address such as @10');
    const value = BigInt(`0x${match[2].replaceAll('_', '')}`);
    if (match[1]) address = Number(value);
    if (address >= MAX_WORDS) throw scanner.errorFrom(start, `a ROM may have ${withCommas(MAX_WORDS)} words at most`);
    if (match[1]) continue;
    if (value >> BigInt(outputs) > 0n)
      throw scanner.errorFrom(start, `this hexadecimal word does not fit in ${counted(outputs, 'bit')}`);
    if (address in words) throw scanner.errorFrom(start, `address ${hexText(address)} has a word already`);
    words[address++] = value;
  }
  const inputs = Math.max(1, bitsFor(words.length));
  for (let at = 0; at < 2 ** inputs; at++) {
    if (at in words) continue;
    const reason = `address ${hexText(at)} has no word; give all ${withCommas(2 ** inputs)}, the unused ones too`;
    throw errorAt(source, source.text.trimEnd().length, 1, reason);
  }
  return { name, inputs, outputs, words };
}

// Faults are numbered: each address line and then each data line stuck at 0 and at 1, and then each stored bit inverted.

export function lineFaults({ inputs, outputs }: Rom): number {
  return 2 * (inputs + outputs);
}

export type RomFault =
  | { readonly site: 'address' | 'data'; readonly bit: number; readonly value: number }
  | { readonly site: 'word'; readonly bit: number; readonly value: number; readonly address: number };

export function romFault(rom: Rom, fault: number): RomFault {
  const line = fault >> 1;
  const value = fault & 1;
  const cell = fault - lineFaults(rom);
  if (line < rom.inputs) return { site: 'address', bit: line, value };
  if (cell < 0) return { site: 'data', bit: line - rom.inputs, value };
  const address = Math.floor(cell / rom.outputs);
  const bit = cell % rom.outputs;
  return { site: 'word', address, bit, value: 1 - Number((rom.words[address] >> BigInt(bit)) & 1n) };
}

/** `address[2] /0`, `data[7] /1` or `0x1f[3] /0`. */
export function romFaultName(rom: Rom, fault: number): string {
  const found = romFault(rom, fault);
  return `${found.site === 'word' ? hexText(found.address) : found.site}[${found.bit}] /${found.value}`;
}

export function findRomFault(rom: Rom, name: string): number {
  const match = /^(address|data|0x[\da-f]+|\d+)\[(\d+)\]\/([01])$/.exec(name.replace(/\s+/g, '').toLowerCase());
  const site = match?.[1];
  const bit = Number(match?.[2]);
  const value = Number(match?.[3]);
  if (site === 'address' && bit < rom.inputs) return 2 * bit + value;
  if (site === 'data' && bit < rom.outputs) return 2 * (rom.inputs + bit) + value;
  if (!(Number(site) < rom.words.length && bit < rom.outputs))
    throw new InputError(
      `${rom.name}, with ${counted(rom.words.length, 'word')} of ${counted(rom.outputs, 'bit')}, has no fault "${name}"; write a line as "address[0] /1" or "data[0] /1", and a stored bit as "0x1[0] /1"`,
    );
  const fault = lineFaults(rom) + Number(site) * rom.outputs + bit;
  if (romFault(rom, fault).value === value) return fault;
  throw new InputError(`"${name}" is no fault: that bit holds ${value} anyway`);
}

export function romResponder(rom: Rom, fault = NO_FAULT): (address: number) => bigint {
  const { words } = rom;
  if (fault === NO_FAULT) return (address) => words[address];
  const found = romFault(rom, fault);
  const { bit, value } = found;
  const mask = 1n << BigInt(bit);
  if (found.site === 'word') return (address) => (address === found.address ? words[address] ^ mask : words[address]);
  if (found.site === 'data') return (address) => (value ? words[address] | mask : words[address] & ~mask);
  return (address) => words[(address & ~(1 << bit)) | (value << bit)];
}
