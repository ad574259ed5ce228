import { X } from '../patterns.js';
import { ALWAYS } from '../simulate/layout.js';
import type { Circuit } from './circuit.js';

/** A learnt clause's record: its size, the next clause that watches each of its first two literals, and the literals. */
const LINKS = 1;
const LITERALS = 3;

/** The values that are demanded of a circuit, with all that follows from them through its cells and learnt clauses. */
export class Implications {
  /** By literal: 0, 1 or X. */
  readonly demanded: Uint8Array;
  /** The literals that are 1, in the order in which they became so. */
  readonly trail: Int32Array;
  size = 0;
  /** How many decisions are in force, and by cell, how many were when it got its value. */
  level = 0;
  readonly levels: Int32Array;
  /** The cells whose values could not stand together, once `propagate` has failed. */
  conflict: number[] = [];
  private readonly circuit: Circuit;
  /** By pin: the two cells that implied a cell's value. A negative first one is the address of a clause instead. */
  private readonly reasons: Int32Array;
  private readonly watches: Int32Array;
  private readonly clauses: number[] = [0];
  private head = 0;

  constructor(circuit: Circuit) {
    const { capacity } = circuit;
    this.circuit = circuit;
    this.demanded = new Uint8Array(2 * capacity).fill(X);
    this.trail = new Int32Array(capacity);
    this.levels = new Int32Array(capacity);
    this.reasons = new Int32Array(2 * capacity);
    this.watches = new Int32Array(2 * capacity);
    this.demand(ALWAYS);
    this.propagate();
  }

  /** Makes a literal 1, because of the cells given. False if it is 0 already. */
  demand(literal: number, first = 0, second = 0): boolean {
    const { demanded } = this;
    if (demanded[literal] === 1) return true;
    if (demanded[literal] === 0) {
      if (this.level > 0) this.conflict = [literal >> 1, ...(first < 0 ? this.cellsOf(-first) : [first, second])];
      return false;
    }
    demanded[literal] = 1;
    demanded[literal ^ 1] = 0;
    this.levels[literal >> 1] = this.level;
    this.reasons[literal & ~1] = first;
    this.reasons[literal | 1] = second;
    this.trail[this.size++] = literal;
    return true;
  }

  /** Draws all direct conclusions, forward and backward. False on a conflict. */
  propagate(): boolean {
    const { circuit, trail, demanded } = this;
    const { firstLoad, nextLoad, inputs, operands, isXor } = circuit;
    let work = 0;
    let holds = true;
    while (holds && this.head < this.size) {
      const literal = trail[this.head++];
      const cell = literal >> 1;
      if (cell > inputs) holds = this.examine(cell);
      for (let pin = firstLoad[cell]; holds && pin !== 0; pin = nextLoad[pin], work++) {
        if (operands[pin] !== literal && !isXor[pin >> 1]) holds = this.demand(pin | 1, cell, 0);
        else if (demanded[pin] !== X || demanded[operands[pin ^ 1]] !== X) holds = this.examine(pin >> 1);
      }
      if (holds && this.watches[literal ^ 1] !== 0) holds = this.visitClauses(literal ^ 1);
      work++;
    }
    circuit.work += work;
    return holds;
  }

  /** Takes back all but the first `size` values. */
  undo(size: number): void {
    const { demanded, trail } = this;
    for (let at = size; at < this.size; at++) demanded[trail[at]] = demanded[trail[at] ^ 1] = X;
    this.size = size;
    this.head = Math.min(this.head, size);
  }

  /** The cells that implied this one's value. The cell itself may be among them. */
  reasonsOf(cell: number): number[] {
    const first = this.reasons[2 * cell];
    return first < 0 ? this.cellsOf(-first) : [first, this.reasons[2 * cell + 1]];
  }

  /** Adds a clause whose literals are 0 but for the first, and demands that one. The second must be the latest. */
  learn(literals: readonly number[]): void {
    const { clauses, watches } = this;
    const clause = literals.length > 1 ? clauses.length : 0;
    if (clause > 0) {
      clauses.push(literals.length, watches[literals[0]], watches[literals[1]]);
      for (const literal of literals) clauses.push(literal);
      watches[literals[0]] = watches[literals[1]] = clause;
    }
    this.demand(literals[0], 0 - clause, 0);
  }

  forgetClauses(): void {
    const { clauses, watches } = this;
    if (clauses.length === 1) return;
    for (let clause = 1; clause < clauses.length; clause += LITERALS + clauses[clause])
      watches[clauses[clause + LITERALS]] = watches[clauses[clause + LITERALS + 1]] = 0;
    clauses.length = 1;
  }

  private cellsOf(clause: number): number[] {
    const start = clause + LITERALS;
    return this.clauses.slice(start, start + this.clauses[clause]).map((literal) => literal >> 1);
  }

  private examine(cell: number): boolean {
    const { demanded } = this;
    const { operands, isXor } = this.circuit;
    const left = operands[2 * cell];
    const right = operands[2 * cell + 1];
    const a = demanded[left];
    const b = demanded[right];
    const result = demanded[2 * cell];
    if (isXor[cell]) {
      if (a !== X && b !== X) return this.demand((2 * cell) ^ a ^ b ^ 1, left >> 1, right >> 1);
      if (result === X) return true;
      if (a !== X) return this.demand(right ^ a ^ result ^ 1, left >> 1, cell);
      return b === X || this.demand(left ^ b ^ result ^ 1, right >> 1, cell);
    }
    if (result === 1) return this.demand(left, cell, 0) && this.demand(right, cell, 0);
    if (result === X) return a !== 1 || b !== 1 || this.demand(2 * cell, left >> 1, right >> 1);
    if (a === 1) return this.demand(right ^ 1, left >> 1, cell);
    return b !== 1 || this.demand(left ^ 1, right >> 1, cell);
  }

  /** Finds another literal to watch in each clause that watches one that has become 0. */
  private visitClauses(literal: number): boolean {
    const { clauses, watches, demanded } = this;
    let holds = true;
    let clause = watches[literal];
    watches[literal] = 0;
    while (clause !== 0) {
      const start = clause + LITERALS;
      const slot = clauses[start] === literal ? 0 : 1;
      const next = clauses[clause + LINKS + slot];
      const other = clauses[start + 1 - slot];
      if (holds && demanded[other] !== 1) {
        const end = start + clauses[clause];
        let at = start + 2;
        while (at < end && demanded[clauses[at]] === 0) at++;
        if (at < end) {
          clauses[start + slot] = clauses[at];
          clauses[at] = literal;
        } else holds = this.demand(other, -clause, 0);
      }
      clauses[clause + LINKS + slot] = watches[clauses[start + slot]];
      watches[clauses[start + slot]] = clause;
      clause = next;
      this.circuit.work++;
    }
    return holds;
  }
}
