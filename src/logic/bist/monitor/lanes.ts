import { faultNode, faultPin } from '../../netlist/faults.js';
import { firstOutput, KIND, type Netlist } from '../../netlist/netlist.js';

export const LANES = 32;

/**
 * A combinational netlist under 32 vectors at once, one to each bit of a word. Unlike the pattern kernel it shows each
 * faulty output, which a sum of responses needs.
 */
export class Lanes {
  /** By node. */
  readonly good: Int32Array;
  readonly values: Int32Array;
  private readonly netlist: Netlist;
  private readonly isDue: Uint8Array;

  constructor(netlist: Netlist) {
    this.netlist = netlist;
    this.good = new Int32Array(netlist.kinds.length);
    this.values = new Int32Array(netlist.kinds.length);
    this.isDue = new Uint8Array(netlist.kinds.length);
  }

  apply(vectors: readonly number[]): void {
    const { values } = this;
    const { inputs } = this.netlist;
    values.fill(0, 0, inputs);
    for (let lane = 0; lane < vectors.length; lane++) {
      for (let input = inputs - 1, rest = vectors[lane]; rest > 0; input--, rest = Math.floor(rest / 2))
        values[input] |= (rest & 1) << lane;
    }
    for (let node = inputs; node < values.length; node++) values[node] = this.evaluate(node, -1, 0);
    this.good.set(values);
  }

  /** Leaves in `values` what the applied vectors give under this fault. */
  inject(fault: number): void {
    const { values, good, isDue, netlist } = this;
    const { firstLoad, loads, readers } = netlist;
    const pin = faultPin(netlist, fault);
    const stuck = -(fault & 1);
    const site = faultNode(netlist, fault);
    values.set(good);
    isDue[site] = 1;
    for (let node = site, due = 1; due > 0; node++) {
      if (!isDue[node]) continue;
      isDue[node] = 0;
      due--;
      values[node] = node === site && pin < 0 ? stuck : this.evaluate(node, pin, stuck);
      if (values[node] === good[node]) continue;
      for (let at = firstLoad[node]; at < firstLoad[node + 1]; at++) {
        due += 1 - isDue[readers[loads[at]]];
        isDue[readers[loads[at]]] = 1;
      }
    }
  }

  /** The outputs under the first vector, with the first output as the top bit. */
  response(): bigint {
    let digits = '0b';
    for (let node = firstOutput(this.netlist); node < this.values.length; node++) digits += this.values[node] & 1;
    return BigInt(digits);
  }

  private evaluate(node: number, stuckPin: number, stuck: number): number {
    const { kinds, firstPin, drivers } = this.netlist;
    const plain = kinds[node] & ~1;
    let value = plain === KIND.and ? -1 : 0;
    for (let pin = firstPin[node]; pin < firstPin[node + 1]; pin++) {
      const operand = pin === stuckPin ? stuck : this.values[drivers[pin]];
      value = plain === KIND.and ? value & operand : plain === KIND.or ? value | operand : value ^ operand;
    }
    return value ^ -(kinds[node] & 1);
  }
}
