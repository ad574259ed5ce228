import { bitsFor, listOf, parity } from '../../../sequences/binary.js';
import { type StuckSignal, stuckBits } from '../../simulate/device.js';
import { reduceTree, treeSignals, type XorTree, xorGates } from '../ecc/hamming-trees.js';

export const WORD_BITS = 32;
/** Shorter frames keep the usual 12-bit syndrome bus. */
const MIN_HAMMING_BITS = 11;

/**
 * A word-serial checker. Frame bit i has position i, and is bit i mod 32 of word floor(i / 32). Each word passes a tree
 * for each syndrome bit, whose output an accumulator adds up. All trees but the last, for the parity, see it masked.
 */
export interface Checker {
  readonly bits: number;
  readonly words: number;
  readonly hammingBits: number;
  readonly trees: readonly XorTree[];
}

export function frameChecker(bits: number): Checker {
  const hammingBits = Math.max(MIN_HAMMING_BITS, bitsFor(bits));
  const inputs = listOf(WORD_BITS, (bit) => bit);
  const trees = listOf(hammingBits + 1, (tree) => ({ name: `tree${tree}`, inputs }));
  return { bits, words: Math.ceil(bits / WORD_BITS), hammingBits, trees };
}

/** The nets that can be stuck, in groups. */
export function checkerNets({ hammingBits, trees }: Checker) {
  return {
    port: { wdata: WORD_BITS, rdata: WORD_BITS },
    masks: Object.fromEntries(listOf(hammingBits, (tree) => [`mask${tree}`, WORD_BITS])) as Record<string, number>,
    trees: { word: WORD_BITS, ...treeSignals(trees), sum: trees.length },
    accumulators: { accumulator: trees.length },
  };
}

/** The gates of the trees and the masks, and the accumulators, each of which has one XOR more. */
export function checkerGates(checker: Checker): { xor: number; and: number; accumulators: number } {
  const { masks, accumulators } = checkerNets(checker);
  return {
    xor: checker.trees.reduce((sum, tree) => sum + xorGates(tree), 0),
    and: Object.values(masks).reduce((sum, width) => sum + width, 0),
    accumulators: accumulators.accumulator,
  };
}

/** The bits of a word whose position has bit 0, 1, 2, 3 or 4 set. The higher bits of a position number the word. */
export const LANE_MASKS = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000];

export interface FaultyChecker {
  /** What is read back of a word that was written. */
  readBack(written: number): number;
  /** What the word that was written at this address adds to the accumulators. */
  sum(address: number, written: number): number;
  /** The syndrome, with the parity as its top bit, from the XOR of a frame's sums. */
  syndrome(total: number): number;
}

export function faultyChecker({ hammingBits, trees }: Checker, faults: readonly StuckSignal[]): FaultyChecker {
  const net = (name: string) => {
    const [zeros, ones] = stuckBits(faults, name).map((mask) => Number(mask) | 0);
    return (driven: number) => (driven & ~zeros) | ones;
  };
  const [wdata, rdata, word, sum, syndrome] = ['wdata', 'rdata', 'word', 'sum', 'accumulator'].map(net);
  const reduced = trees.map((tree, at) => {
    const { mask, constant } = reduceTree(tree, faults);
    return { live: Number(mask) | 0, constant, mask: net(`mask${at}`) };
  });
  const maskOf = (tree: number, address: number) =>
    tree === hammingBits
      ? -1
      : tree < LANE_MASKS.length
        ? LANE_MASKS[tree] | 0
        : -(((WORD_BITS * address) >> tree) & 1);
  return {
    readBack: (written) => rdata(wdata(written)),
    sum(address, written) {
      const seen = word(wdata(written));
      let outputs = 0;
      for (let tree = 0; tree < reduced.length; tree++) {
        const { live, constant, mask } = reduced[tree];
        outputs |= (parity(seen & mask(maskOf(tree, address)) & live) ^ constant) << tree;
      }
      return sum(outputs);
    },
    syndrome,
  };
}
