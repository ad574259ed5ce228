import { X } from '../patterns.js';
import { type Circuit, cellValue, setCell } from './circuit.js';

/** Finds all faults that one pattern or cube detects, with 0, 1 and X, in one sweep from the outputs back. */
export class Detector {
  private readonly circuit: Circuit;
  /** By cell: whether flipping it shows at an output. */
  private readonly isSeen: Uint8Array;
  private readonly changed: Int32Array;
  private readonly before: Uint8Array;

  constructor(circuit: Circuit) {
    this.circuit = circuit;
    this.isSeen = new Uint8Array(circuit.own);
    this.changed = new Int32Array(circuit.own);
    this.before = new Uint8Array(circuit.own);
  }

  /** Takes in the circuit's present values. They must stay as they are while `detects` is asked. */
  trace(): void {
    const { circuit, isSeen } = this;
    const { values, operands, firstLoad, isInner, isOutput, isXor } = circuit;
    for (let cell = circuit.own - 1; cell > 0; cell--) {
      if (values[2 * cell] === X) isSeen[cell] = 0;
      else if (isInner[cell]) {
        const pin = firstLoad[cell];
        isSeen[cell] = isSeen[pin >> 1] & (isXor[pin >> 1] | values[operands[pin ^ 1]]);
      } else isSeen[cell] = isOutput[cell] || this.spread(cell);
    }
    circuit.work += circuit.own;
  }

  detects(fault: number): boolean {
    const { values, reached, excited, passed } = this.circuit;
    return (this.isSeen[reached[fault]] & values[excited[fault]] & values[passed[fault]]) === 1;
  }

  /** Flips a stem, and follows that until it shows, dies out, or narrows to one cell, whose answer is known. */
  private spread(stem: number): number {
    const { circuit, changed, before } = this;
    const { values, operands, isXor, isOutput, queue } = circuit;
    let count = 0;
    let isSeen = 0;
    for (let cell = stem, value = values[2 * stem + 1]; ; ) {
      const good = values[2 * cell];
      if (value !== good) {
        if (cell !== stem && value + good === 1 && (isOutput[cell] || queue.size === 0)) {
          isSeen = this.isSeen[cell];
          break;
        }
        changed[count] = cell;
        before[count++] = good;
        setCell(values, cell, value);
        circuit.queueLoads(cell);
      }
      if (queue.size === 0) break;
      cell = queue.take();
      value = cellValue(isXor[cell], values[operands[2 * cell]], values[operands[2 * cell + 1]]);
    }
    queue.clear();
    circuit.work += 3 * count;
    while (count-- > 0) setCell(values, changed[count], before[count]);
    return isSeen;
  }
}
