import { InputError } from '../../../base/errors.js';
import { withCommas } from '../../../base/text.js';
import { NetlistBuilder } from '../../netlist/builder.js';
import { KIND, type Netlist } from '../../netlist/netlist.js';
import { PARTS } from './datapath.js';
import type { Operator } from './schedule.js';

/** A bit is the index of the node that drives it. The first two nodes are the constants. */
const ZERO = 0;
export const ONE = 1;

/** The lowest bit comes first. */
export type Word = readonly number[];

const MAX_NODES = 1_000_000;

interface Node {
  readonly kind: number;
  readonly operands: number[];
  readonly name: string;
  readonly part: string;
}

/**
 * Gates and word arithmetic. Constants are folded and unread gates dropped, since their faults would be untestable and
 * no chip would have them. Equal gates are never merged: the checks rest on units that are there twice.
 */
export class GateGraph {
  private readonly nodes: Node[] = [];
  private owner = { name: 'constant', part: PARTS.controller as string };

  constructor() {
    this.add(KIND.zero, []);
    this.add(KIND.one, []);
  }

  /** The nodes from now on belong to this part, and are named after this signal. */
  enter(name: string, part: string): void {
    this.owner = { name, part };
  }

  /** `operands` may be filled in later. */
  add(kind: number, operands: number[], name = `${this.owner.name}.${this.nodes.length}`): number {
    if (this.nodes.length >= MAX_NODES)
      throw new InputError(`the datapath has more than ${withCommas(MAX_NODES)} gates; try a smaller "width"`);
    return this.nodes.push({ kind, operands, name, part: this.owner.part }) - 1;
  }

  not(bit: number): number {
    return bit <= ONE ? ONE - bit : this.add(KIND.not, [bit]);
  }

  and(...bits: number[]): number {
    return bits.includes(ZERO) ? ZERO : this.gate(KIND.and, ONE, bits);
  }

  or(...bits: number[]): number {
    return bits.includes(ONE) ? ONE : this.gate(KIND.or, ZERO, bits);
  }

  xor(a: number, b: number): number {
    return a === ONE ? this.not(b) : b === ONE ? this.not(a) : this.gate(KIND.xor, ZERO, [a, b]);
  }

  private gate(kind: number, neutral: number, bits: Word): number {
    const operands = bits.filter((bit) => bit !== neutral);
    return operands.length > 1 ? this.add(kind, operands) : (operands[0] ?? neutral);
  }

  choose(condition: number, chosen: Word, otherwise: Word): Word {
    const inverse = this.not(condition);
    return chosen.map((bit, at) => {
      const other = otherwise[at];
      if (bit === other) return bit;
      if (bit === ONE) return this.or(condition, other);
      if (other === ONE) return this.or(inverse, bit);
      return this.or(this.and(condition, bit), this.and(inverse, other));
    });
  }

  /** Ripple-carry adders, and an array of them for a product. */
  calculate(operator: Operator, left: Word, right: Word): Word {
    if (operator === '+') return this.sum(left, right, ZERO).slice(0, -1);
    if (operator === '*') {
      let product: Word = left.map(() => ZERO);
      for (const [shift, factor] of right.entries()) {
        const row = left.map((_, at) => (at < shift ? ZERO : this.and(left[at - shift], factor)));
        product = this.calculate('+', product, row);
      }
      return product;
    }
    const complement = right.map((bit) => this.not(bit));
    const difference = this.sum(left, complement, ONE);
    return operator === '-' ? difference.slice(0, -1) : [this.not(difference[left.length])];
  }

  /** With the carry on top. */
  private sum(left: Word, right: Word, carryIn: number): Word {
    let carry = carryIn;
    const bits = left.map((bit, at) => {
      const half = this.xor(bit, right[at]);
      const before = carry;
      carry = before === ONE ? this.or(bit, right[at]) : this.or(this.and(bit, right[at]), this.and(half, before));
      return this.xor(half, before);
    });
    return [...bits, carry];
  }

  /** The inputs and all that `outputs` depend on, and each net's part. Only `observed` become the netlist's outputs. */
  netlist(name: string, outputs: Word, observed: Word): { netlist: Netlist; parts: Map<string, string> } {
    const { nodes } = this;
    const live = new Set(outputs);
    for (const index of live) for (const operand of nodes[index].operands) live.add(operand);
    const builder = new NetlistBuilder();
    const netOf = (index: number) => builder.net(nodes[index].name);
    const parts = new Map<string, string>();
    for (const [index, node] of nodes.entries()) {
      if (!live.has(index) && node.kind !== KIND.input) continue;
      builder.drive(netOf(index), node.kind, node.operands.map(netOf));
      parts.set(node.name, node.part);
    }
    for (const index of observed) builder.output(netOf(index));
    return { netlist: builder.finish(name), parts };
  }
}
