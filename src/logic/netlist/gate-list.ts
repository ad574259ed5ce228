import { KIND, linked, MARK, type Netlist } from './netlist.js';

/** Collects a netlist that a program derives from another. Each gate comes after all that drives it. */
export class GateList {
  private readonly kinds: number[];
  private readonly firstPin: number[];
  private readonly drivers: number[] = [];
  private readonly launches = new Map<number, number>();
  private readonly marks = new Map<number, number>();

  /** The inputs are the nodes from 0. */
  constructor(private readonly inputs: number) {
    this.kinds = new Array(inputs).fill(KIND.input);
    this.firstPin = new Array(inputs + 1).fill(0);
  }

  get size(): number {
    return this.kinds.length;
  }

  /** Returns the node, which keeps its number in the netlist. */
  add(kind: number, operands: readonly number[] = []): number {
    for (const operand of operands) this.drivers.push(operand);
    this.firstPin.push(this.drivers.length);
    return this.kinds.push(kind) - 1;
  }

  /** The node itself, or its complement if `inverts` is 1. */
  inverted(node: number, inverts: number): number {
    return inverts ? this.add(KIND.not, [node]) : node;
  }

  mark(node: number, marks: number): number {
    this.marks.set(node, marks);
    return node;
  }

  /** Adds a buffer whose faults act only where `before` has the stuck value. */
  launched(after: number, before: number): number {
    const node = this.add(KIND.buffer, [after]);
    this.launches.set(node, before);
    return node;
  }

  /** Adds a node that is always X. */
  unknown(): number {
    return this.mark(this.add(KIND.zero), MARK.unknown);
  }

  /** The last inputs become flip-flops, one for each node of `data`. */
  finish(name: string, outputs: readonly number[], data: readonly number[] = []): Netlist {
    const { kinds, marks, launches } = this;
    const inputs = this.inputs - data.length;
    const gates = kinds.length - this.inputs;
    for (const node of outputs) this.add(KIND.output, [node]);
    return linked({
      name,
      inputs,
      flipFlops: data.length,
      gates,
      outputs: outputs.length,
      names: kinds.map((_, node) => `n${node}`),
      kinds: Uint8Array.from(kinds).fill(KIND.flipFlop, inputs, this.inputs),
      firstPin: Int32Array.from(this.firstPin, (pin, node) => pin + Math.min(data.length, Math.max(0, node - inputs))),
      drivers: Int32Array.from(data.concat(this.drivers)),
      ...(marks.size > 0 && { marks: Uint8Array.from(kinds, (_, node) => marks.get(node) ?? 0) }),
      ...(launches.size > 0 && { launches: Int32Array.from(kinds, (_, node) => launches.get(node) ?? -1) }),
      warnings: [],
    });
  }
}

/** The nodes that drive a node's pins. */
export function operandsOf({ drivers, firstPin }: Netlist, node: number): number[] {
  return Array.from(drivers.subarray(firstPin[node], firstPin[node + 1]));
}
