import { faultNet } from '../netlist/faults.js';
import { controllingValue, firstOutput, KIND, type Netlist } from '../netlist/netlist.js';

/** Probabilities worked out gate by gate, as if each gate's operands were independent. Reconvergence makes them wrong. */
export class GateEstimate {
  /** By node, the chances of 0 and of 1. Both are kept, as `1 - p` would lose the rare value of a wide gate. */
  readonly chances: readonly [Float64Array, Float64Array];
  /** By fault site: the chance that a change there reaches an output. */
  private readonly observed: Float64Array;
  /** By pin: the product, over the gate's other pins, of the chance to let a change pass, or for XOR of the bias. */
  private readonly others: Float64Array;
  private readonly netlist: Netlist;

  constructor(netlist: Netlist, weights: ArrayLike<number>) {
    const nodes = netlist.kinds.length;
    const pins = netlist.drivers.length;
    this.netlist = netlist;
    this.chances = [new Float64Array(nodes), new Float64Array(nodes)];
    this.observed = new Float64Array(nodes + pins);
    this.others = new Float64Array(pins);
    this.weigh(weights);
  }

  weigh(weights: ArrayLike<number>): void {
    const { inputs, kinds } = this.netlist;
    for (let input = 0; input < inputs; input++) {
      this.chances[0][input] = 1 - weights[input];
      this.chances[1][input] = weights[input];
    }
    for (let node = inputs; node < kinds.length; node++) this.control(node);
    for (let node = kinds.length - 1; node >= 0; node--) this.observe(node);
  }

  detection(fault: number): number {
    return this.chances[1 - (fault & 1)][faultNet(this.netlist, fault)] * this.observed[fault >> 1];
  }

  /**
   * The slope of the sum of `shares[i] * log(detection(faults[i]))` along each input's log-odds. It runs `weigh`
   * backwards, so all inputs together cost one pass.
   */
  slopes(faults: Int32Array, shares: Float64Array): Float64Array {
    const { netlist, observed, chances, others } = this;
    const { kinds, firstPin, drivers, firstLoad, loads, inputs } = netlist;
    const nodes = kinds.length;
    // By a node's log-odds, and by the logarithm of a site's observability.
    const bySignal = new Float64Array(nodes);
    const bySite = new Float64Array(observed.length);
    const pull = (node: number, value: number, share: number) => {
      bySignal[node] += value ? share * chances[0][node] : -share * chances[1][node];
    };
    for (let at = 0; at < faults.length; at++) {
      pull(faultNet(netlist, faults[at]), 1 - (faults[at] & 1), shares[at]);
      bySite[faults[at] >> 1] += shares[at];
    }
    for (let node = 0; node < nodes; node++) {
      const deciding = controllingValue(kinds[node]);
      let total = 0;
      for (let pin = firstPin[node]; pin < firstPin[node + 1]; pin++) total += bySite[nodes + pin];
      if (deciding >= 0)
        for (let pin = firstPin[node]; pin < firstPin[node + 1]; pin++)
          pull(drivers[pin], 1 - deciding, total - bySite[nodes + pin]);
      const stem = observed[node];
      for (let at = firstLoad[node]; at < firstLoad[node + 1] && stem > 0; at++) {
        const branch = observed[nodes + loads[at]];
        const part = branch < stem ? (branch / stem) * ((1 - stem) / (1 - branch)) : 1;
        bySite[nodes + loads[at]] += (bySite[node] + total) * part;
      }
    }
    for (let node = nodes - 1; node >= inputs; node--) {
      const spread = chances[0][node] * chances[1][node];
      const slope = kinds[node] & 1 ? -bySignal[node] : bySignal[node];
      for (let pin = firstPin[node]; pin < firstPin[node + 1] && spread > 0; pin++)
        bySignal[drivers[pin]] +=
          slope * ((others[pin] * chances[0][drivers[pin]] * chances[1][drivers[pin]]) / spread);
    }
    return bySignal.subarray(0, inputs);
  }

  private control(node: number): void {
    const { chances, others } = this;
    const { kinds, firstPin, drivers } = this.netlist;
    const deciding = controllingValue(kinds[node]);
    // Buffers, outputs and constants count as XORs. The idle value is that of a gate with no operands.
    const idle = deciding === 0 ? 1 : 0;
    const passing = chances[idle];
    const acting = chances[1 - idle];
    let same = 1;
    let changed = 0;
    let product = 1;
    for (let pin = firstPin[node]; pin < firstPin[node + 1]; pin++) {
      const passes = passing[drivers[pin]];
      const acts = acting[drivers[pin]];
      const back = deciding < 0 ? changed * acts : 0;
      changed = (deciding < 0 ? changed * passes : changed) + same * acts;
      same = same * passes + back;
      others[pin] = product;
      product *= deciding < 0 ? passes - acts : passes;
    }
    product = 1;
    for (let pin = firstPin[node + 1] - 1; pin >= firstPin[node]; pin--) {
      others[pin] *= product;
      product *= passing[drivers[pin]] - (deciding < 0 ? acting[drivers[pin]] : 0);
    }
    // Reconvergence would double any rounding error in the sum at each level.
    const value = idle ^ (kinds[node] & 1);
    chances[value][node] = same / (same + changed);
    chances[1 - value][node] = changed / (same + changed);
  }

  private observe(node: number): void {
    const { observed } = this;
    const { kinds, firstPin, firstLoad, loads } = this.netlist;
    let chance = kinds[node] === KIND.output ? 1 : 0;
    for (let at = firstLoad[node]; at < firstLoad[node + 1]; at++)
      chance += (1 - chance) * observed[kinds.length + loads[at]];
    observed[node] = chance;
    const canBlock = controllingValue(kinds[node]) >= 0;
    for (let pin = firstPin[node]; pin < firstPin[node + 1]; pin++)
      observed[kinds.length + pin] = canBlock ? chance * this.others[pin] : chance;
  }
}

/** By node: whether its cone is a tree that the rest of the circuit reads only through it. */
export function treeNodes({ kinds, firstPin, drivers, firstLoad }: Netlist): Uint8Array {
  const isTree = new Uint8Array(kinds.length).fill(1);
  for (let node = 0; node < kinds.length; node++) {
    for (let pin = firstPin[node]; pin < firstPin[node + 1]; pin++)
      if (!isTree[drivers[pin]] || firstLoad[drivers[pin] + 1] - firstLoad[drivers[pin]] > 1) isTree[node] = 0;
  }
  return isTree;
}

/** By node: whether it lies in the cone of an output that passes a test. */
export function inOutputCones(netlist: Netlist, isWanted: (output: number) => boolean): Uint8Array {
  const { kinds, firstPin, drivers } = netlist;
  const isInside = new Uint8Array(kinds.length);
  for (let node = kinds.length - 1; node >= 0; node--) {
    if (node >= firstOutput(netlist) && isWanted(node)) isInside[node] = 1;
    for (let pin = firstPin[node]; pin < firstPin[node + 1]; pin++) isInside[drivers[pin]] |= isInside[node];
  }
  return isInside;
}
