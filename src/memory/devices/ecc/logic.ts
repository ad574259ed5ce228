import { listOf, parity } from '../../../sequences/binary.js';
import { faultyNet, type StuckSignal } from '../../simulate/device.js';
import { CODE_BITS, checkByte, DATA_BITS, DATA_ONES, DATA_POSITIONS, diagnose, positionOf } from './hamming.js';
import { reduceTree, stuckFamily, treeSignals, type XorTree } from './hamming-trees.js';

// The encoder and the decoder of an ECC RAM, net by net. hamming.ts says what they do when nothing is stuck.

/** Eight trees. Bit t of `column` says whether a bit of the word enters tree t. */
function treesOf(prefix: string, bits: number, column: (bit: number) => number): XorTree[] {
  const columns = listOf(bits, column);
  return listOf(CODE_BITS - DATA_BITS, (tree) => ({
    name: `${prefix}_tree${tree}`,
    inputs: columns.flatMap((each, bit) => ((each >> tree) & 1 ? [bit] : [])),
  }));
}

export const ENCODER_TREES = treesOf('encoder', DATA_BITS, (bit) => checkByte(1n << BigInt(bit)));
export const DECODER_TREES = treesOf('decoder', CODE_BITS, (bit) => 0x80 | positionOf(bit));

/** The nets that matter only while their unit is enabled. */
export const ENCODER_NETS = { encoder_in: DATA_BITS, ...treeSignals(ENCODER_TREES), check: 8 };
export const DECODER_NETS = {
  decoder_in: CODE_BITS,
  ...treeSignals(DECODER_TREES),
  syndrome: 8,
  correction: DATA_BITS,
};
export const FLAG_NETS = { sbiterr: 1, dbiterr: 1 };
const ENABLE_NETS = { encode: 1, decode: 1 };

export const CODING_NETS = { ...ENABLE_NETS, ...ENCODER_NETS, ...DECODER_NETS, ...FLAG_NETS };
export const CODING_FAMILIES = {
  encoder: stuckFamily(ENCODER_NETS),
  decoder: stuckFamily({ ...DECODER_NETS, ...FLAG_NETS }),
};
export const ECC_OUTPUTS = ['rdata', 'sbiterr', 'dbiterr'] as const;

/** Which of the two units are enabled. */
export interface Coding {
  readonly encodes: boolean;
  readonly decodes: boolean;
}

export type EccOutputs = Readonly<Record<'rdata' | keyof typeof FLAG_NETS, bigint>>;

function lanesOf(word: bigint): number[] {
  return [Number(word & 0xffffffffn) | 0, Number((word >> 32n) & 0xffffffffn) | 0, Number(word >> 64n)];
}

/** The outputs of the trees, as a byte. */
function forest(trees: readonly XorTree[], faults: readonly StuckSignal[]): (word: bigint) => bigint {
  const reduced = trees.map((tree) => reduceTree(tree, faults));
  const masks = reduced.map(({ mask }) => lanesOf(mask));
  const constant = reduced.reduce((byte, tree, at) => byte | (tree.constant << at), 0);
  return (word) => {
    const [low, middle, high] = lanesOf(word);
    const add = (byte: number, mask: number[], at: number) =>
      byte ^ (parity((low & mask[0]) ^ (middle & mask[1]) ^ (high & mask[2])) << at);
    return BigInt(masks.reduce(add, constant));
  };
}

/** From the word at the pins to the word that is stored. */
export function writePath(faults: readonly StuckSignal[], isEnabled: boolean): (word: bigint) => bigint {
  if (!faultyNet(faults, 'encode')(BigInt(isEnabled))) return (word) => word;
  const input = faultyNet(faults, 'encoder_in');
  const check = faultyNet(faults, 'check');
  const trees = forest(ENCODER_TREES, faults);
  return (word) => {
    const data = input(word & DATA_ONES);
    return (check(trees(data)) << 64n) | data;
  };
}

/** From a stored word to the outputs. The check byte comes out as it is, and an invalid syndrome raises `dbiterr`. */
export function readPath(faults: readonly StuckSignal[], isEnabled: boolean): (word: bigint) => EccOutputs {
  const net = (name: string) => faultyNet(faults, name);
  const sbiterr = net('sbiterr');
  const dbiterr = net('dbiterr');
  if (!net('decode')(BigInt(isEnabled))) return (rdata) => ({ rdata, sbiterr: sbiterr(0n), dbiterr: dbiterr(0n) });
  const input = net('decoder_in');
  const syndrome = net('syndrome');
  const correction = net('correction');
  const trees = forest(DECODER_TREES, faults);
  return (stored) => {
    const word = input(stored);
    const sum = Number(syndrome(trees(word)));
    const diagnosis = diagnose(sum & 0x7f, sum > 0x7f, CODE_BITS);
    const wrong = diagnosis === 'single' ? DATA_POSITIONS.indexOf(sum & 0x7f) : -1;
    return {
      rdata: word ^ correction(wrong < 0 ? 0n : 1n << BigInt(wrong)),
      sbiterr: sbiterr(diagnosis === 'single' ? 1n : 0n),
      dbiterr: dbiterr(diagnosis === 'double' || diagnosis === 'invalid' ? 1n : 0n),
    };
  };
}
