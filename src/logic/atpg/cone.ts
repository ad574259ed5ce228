import { X } from '../patterns.js';
import { ALWAYS } from '../simulate/layout.js';
import { type Circuit, cellValue, NEVER, setCell } from './circuit.js';
import type { Implications } from './implications.js';

/** What is wanted of a cell of the cone: that the flip reaches it, and its value in the faulty circuit. */
const FLIP = 1;
const VALUE = 2;

/** The cells that a flip of one stem can reach, given what is demanded, and the conditions under which it shows. */
export class Cone {
  private readonly circuit: Circuit;
  private readonly implications: Implications;
  /** In ascending order, from the stem. */
  private readonly cells: Int32Array;
  private size = 0;
  /** Whether the latest `gather` found all of the cone. */
  isWhole = true;
  /** A cell that counts as an output, since all paths lead through it and its own flip is sure to show. */
  private end = 0;
  /** By cell. */
  private readonly isInside: Uint8Array;
  private readonly wanted: Uint8Array;
  private readonly copies: Int32Array;
  private readonly paths: Int32Array;
  private readonly prices: Float32Array;
  /** By literal: its value in the faulty circuit. */
  private readonly faulty: Uint8Array;

  constructor(circuit: Circuit, implications: Implications) {
    const { own } = circuit;
    this.circuit = circuit;
    this.implications = implications;
    this.cells = new Int32Array(own);
    this.isInside = new Uint8Array(own);
    this.wanted = new Uint8Array(own);
    this.copies = new Int32Array(own);
    this.paths = new Int32Array(own);
    this.prices = new Float32Array(own);
    this.faulty = new Uint8Array(2 * own);
  }

  /** Finds the first `limit` cells of a stem's cone, and tells whether an output is among them. */
  gather(stem: number, limit: number, isShown: (cell: number) => boolean): boolean {
    const { circuit, cells, isInside, wanted, paths } = this;
    const { operands, isXor, isOutput, queue } = circuit;
    const { demanded } = this.implications;
    for (let at = 0; at < this.size; at++) isInside[cells[at]] = 0;
    let size = 0;
    let hasOutput = 0;
    let work = 0;
    this.end = 0;
    for (queue.add(stem); queue.size > 0 && size < limit; work += 3) {
      const cell = queue.take();
      if (cell !== stem && !isXor[cell]) {
        const side = operands[2 * cell + isInside[operands[2 * cell] >> 1]];
        if (demanded[side] === 0 && !isInside[side >> 1]) continue;
      }
      isInside[cell] = 1;
      wanted[cell] = 0;
      paths[cell] = NEVER;
      cells[size++] = cell;
      hasOutput |= isOutput[cell];
      if (queue.size === 0 && isShown(cell)) this.end = cell;
      else circuit.queueLoads(cell);
    }
    this.isWhole = queue.size === 0;
    work += queue.size;
    queue.clear();
    this.size = size;
    circuit.work += work;
    return hasOutput === 1 || this.end > 0;
  }

  /**
   * Adds cells to the circuit, and returns a literal that is 1 exactly when the flip shows: when it passes each cell of
   * some path to an output. Only cells where paths meet, and those before them, need a faulty copy.
   */
  miter(): number {
    const { cells, size, isInside, wanted, copies, paths } = this;
    const { operands, isXor } = this.circuit;
    for (let at = size - 1; at > 0; at--) {
      const cell = cells[at];
      if (!wanted[cell] && !this.isEnd(cell)) continue;
      const left = operands[2 * cell] >> 1;
      const right = operands[2 * cell + 1] >> 1;
      wanted[cell] |= isInside[left] & isInside[right] ? FLIP | VALUE : FLIP;
      wanted[left] |= wanted[cell];
      wanted[right] |= wanted[cell];
    }
    copies[cells[0]] = 2 * cells[0] + 1;
    for (let at = 1; at < size; at++) {
      const cell = cells[at];
      if (!(wanted[cell] & VALUE)) continue;
      const left = this.copyOf(operands[2 * cell]);
      const right = this.copyOf(operands[2 * cell + 1]);
      copies[cell] = isXor[cell] ? this.xor(left, right) : this.and(left, right);
    }
    for (let at = size - 1; at > 0; at--) {
      const cell = cells[at];
      let path = this.isEnd(cell) ? ALWAYS : paths[cell];
      if (path === NEVER) continue;
      const left = operands[2 * cell];
      const right = operands[2 * cell + 1];
      if (isInside[left >> 1] & isInside[right >> 1]) path = this.and(path, this.xor(2 * cell, copies[cell]));
      else if (!isXor[cell]) path = this.and(path, isInside[left >> 1] ? right : left);
      if (isInside[left >> 1]) paths[left >> 1] = this.and(paths[left >> 1] ^ 1, path ^ 1) ^ 1;
      if (isInside[right >> 1]) paths[right >> 1] = this.and(paths[right >> 1] ^ 1, path ^ 1) ^ 1;
    }
    return this.isEnd(cells[0]) ? ALWAYS : paths[cells[0]];
  }

  /**
   * If the flip shows under the circuit's pattern, demands enough of the pattern's values that it will go on showing, and
   * with `isStrict`, that a simulation with X's sees so.
   */
  secure(isStrict: boolean): boolean {
    const { cells, isInside, wanted, faulty, implications } = this;
    const { operands, isXor, values } = this.circuit;
    const output = this.cheapestOutput();
    if (output === 0) return false;
    wanted[output] = FLIP;
    for (let at = this.size - 1; at > 0; at--) {
      const cell = cells[at];
      if (!wanted[cell]) continue;
      const left = operands[2 * cell];
      const right = operands[2 * cell + 1];
      if (wanted[cell] & FLIP) {
        const isJoin = isInside[left >> 1] & isInside[right >> 1];
        for (let pin = 2 * cell; pin < 2 * cell + 2; pin++) {
          const operand = operands[pin];
          if (this.faultyValue(operand) !== values[operand]) {
            wanted[operand >> 1] |= FLIP;
            if (!isXor[cell] && this.faultyValue(operands[pin ^ 1]) !== values[operands[pin ^ 1]]) this.keep(operand);
          } else if (isStrict || isJoin || !isXor[cell]) {
            this.keep(operand);
            this.keepFaulty(operand);
          }
        }
        if (wanted[cell] & VALUE) this.keep(2 * cell);
      } else if (isXor[cell] || faulty[2 * cell] === 1) {
        this.keepFaulty(left);
        this.keepFaulty(right);
      } else this.keepFaulty(this.priceOfZero(left) <= this.priceOfZero(right) ? left : right);
    }
    if (wanted[cells[0]] & VALUE) this.keep(2 * cells[0]);
    return implications.propagate();
  }

  private isEnd(cell: number): boolean {
    return this.circuit.isOutput[cell] === 1 || cell === this.end;
  }

  /** Simulates the flip, and returns the output whose path asks for the least that is not demanded yet, or 0. */
  private cheapestOutput(): number {
    const { cells, size, faulty, prices, wanted } = this;
    const { operands, isXor, values } = this.circuit;
    let best = this.isEnd(cells[0]) ? cells[0] : 0;
    setCell(faulty, cells[0], values[2 * cells[0] + 1]);
    prices[cells[0]] = wanted[cells[0]] = 0;
    for (let at = 1; at < size; at++) {
      const cell = cells[at];
      const a = this.faultyValue(operands[2 * cell]);
      const b = this.faultyValue(operands[2 * cell + 1]);
      setCell(faulty, cell, cellValue(isXor[cell], a, b));
      wanted[cell] = 0;
      if (faulty[2 * cell] === values[2 * cell]) continue;
      prices[cell] = 0;
      for (let pin = 2 * cell; pin < 2 * cell + 2; pin++) {
        const operand = operands[pin];
        if ((pin & 1 ? b : a) !== values[operand]) prices[cell] += prices[operand >> 1];
        else if (!isXor[cell]) prices[cell] += this.priceOf(operand);
      }
      if (this.isEnd(cell) && (best === 0 || prices[cell] < prices[best])) best = cell;
    }
    this.circuit.work += 2 * size;
    return best;
  }

  private priceOf(literal: number): number {
    return this.implications.demanded[literal] === 1 ? 0 : this.circuit.costs[literal];
  }

  private priceOfZero(literal: number): number {
    if (this.faultyValue(literal) !== 0) return Number.POSITIVE_INFINITY;
    if (!this.isInside[literal >> 1]) return this.priceOf(literal ^ 1);
    return this.wanted[literal >> 1] ? 0 : this.circuit.costs[literal ^ 1];
  }

  private faultyValue(literal: number): number {
    return this.isInside[literal >> 1] ? this.faulty[literal] : this.circuit.values[literal];
  }

  private keep(literal: number): void {
    this.implications.demand(literal ^ this.circuit.values[literal] ^ 1);
  }

  private keepFaulty(literal: number): void {
    if (this.isInside[literal >> 1]) this.wanted[literal >> 1] |= VALUE;
    else this.keep(literal);
  }

  private copyOf(literal: number): number {
    return this.isInside[literal >> 1] ? this.copies[literal >> 1] ^ (literal & 1) : literal;
  }

  // Demanded operands are folded away, so that a new cell never has an implication pending.
  private and(left: number, right: number): number {
    const { demanded } = this.implications;
    if (demanded[left] === 0 || demanded[right] === 0 || left === (right ^ 1)) return NEVER;
    if (demanded[left] === 1) return demanded[right] === 1 ? ALWAYS : right;
    return demanded[right] === 1 || left === right ? left : this.circuit.add(0, left, right);
  }

  private xor(left: number, right: number): number {
    const { demanded } = this.implications;
    if (left >> 1 === right >> 1) return left ^ right;
    if (demanded[left] !== X) return (demanded[right] === X ? right : demanded[right]) ^ demanded[left];
    return demanded[right] === X ? this.circuit.add(1, left, right) : left ^ demanded[right];
  }
}
