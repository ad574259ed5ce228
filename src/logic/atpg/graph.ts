import { ALWAYS } from '../simulate/layout.js';
import { Diagrams, TOO_LARGE } from './diagrams.js';
import { SearchKernel } from './kernel.js';
import { FOUND, IMPOSSIBLE, NEVER, UNKNOWN } from './layout.js';

const NOT_BUILT = -2;
/** The share of a literal's steps that the diagram of a single cell may take. */
const CELL_SHARE = 1 / 16;

/** Cells of two inputs, of which no two have the same operands, and two ways to make one of their literals 1. */
export class Graph {
  readonly inputs: number;
  count: number;
  /** By pin, which is twice a cell plus 0 or 1: the literal that it reads. */
  readonly operands: Int32Array;
  readonly isXor: Uint8Array;
  /** It holds the same cells, and the latest pattern that was found. */
  readonly kernel: SearchKernel;
  private readonly depths: Int32Array;
  private readonly cellsByKey = new Map<number, number>();
  private diagrams: Diagrams | undefined;
  /** By cell: its function among the diagrams. */
  private readonly functions: Int32Array;

  constructor(inputs: number, capacity: number, seed: number) {
    this.inputs = inputs;
    this.count = inputs + 1;
    this.operands = new Int32Array(2 * capacity);
    this.isXor = new Uint8Array(capacity);
    this.depths = new Int32Array(capacity);
    this.functions = new Int32Array(capacity);
    this.kernel = new SearchKernel(inputs, capacity, seed);
  }

  /** The literal of the AND or XOR of two literals. It adds a cell only if it must. */
  add(isXor: number, one: number, other: number): number {
    if (isXor && (one | other) & 1) return this.add(1, one & ~1, other & ~1) ^ ((one ^ other) & 1);
    const left = Math.min(one, other);
    const right = Math.max(one, other);
    if (left === NEVER) return isXor ? right : NEVER;
    if (left === right) return isXor ? NEVER : left;
    if (left === ALWAYS) return right;
    if (left === (right ^ 1)) return NEVER;
    const known = this.cellsByKey.get(this.keyOf(isXor, left, right));
    if (known !== undefined) return 2 * known;
    const cell = this.count++;
    this.cellsByKey.set(this.keyOf(isXor, left, right), cell);
    this.isXor[cell] = isXor;
    this.operands[2 * cell] = left;
    this.operands[2 * cell + 1] = right;
    this.depths[cell] = 1 + Math.max(this.depths[left >> 1], this.depths[right >> 1]);
    this.functions[cell] = NOT_BUILT;
    return this.kernel.exports.addCell(isXor, left, right);
  }

  or(one: number, other: number): number {
    return this.add(0, one ^ 1, other ^ 1) ^ 1;
  }

  /** Takes away all cells but the first so many. */
  truncate(count: number): void {
    const { isXor, operands } = this;
    for (let cell = count; cell < this.count; cell++)
      this.cellsByKey.delete(this.keyOf(isXor[cell], operands[2 * cell], operands[2 * cell + 1]));
    this.count = count;
    this.kernel.exports.truncate(count);
  }

  /** Looks for a pattern that makes a literal 1, in the literal's decision diagram if so many steps will build it. */
  decide(literal: number, steps: number): number {
    if (!this.diagrams || this.diagrams.isCrowded) {
      const isFirst = !this.diagrams;
      this.diagrams = new Diagrams();
      for (let cell = 1; cell < this.count; cell++)
        if (isFirst || this.functions[cell] !== TOO_LARGE) this.functions[cell] = NOT_BUILT;
    }
    if (!this.build(this.diagrams, literal >> 1, steps)) return UNKNOWN;
    const root = this.functions[literal >> 1] ^ (literal & 1);
    if (root === NEVER) return IMPOSSIBLE;
    const pattern = this.kernel.pattern();
    this.diagrams.satisfy(root, pattern);
    this.kernel.apply(pattern);
    return FOUND;
  }

  /** Deeper operands come first, which orders the variables of a carry chain bit by bit. A failure counts as work. */
  private build(diagrams: Diagrams, goal: number, steps: number): boolean {
    const { functions, operands, depths } = this;
    const functionOf = (literal: number) => functions[literal >> 1] ^ (literal & 1);
    let left = steps;
    for (const stack = [goal]; stack.length > 0 && left > 0; ) {
      const cell = stack[stack.length - 1];
      const first = operands[2 * cell] >> 1;
      const second = operands[2 * cell + 1] >> 1;
      if (functions[cell] !== NOT_BUILT) stack.pop();
      else if (cell <= this.inputs) functions[cell] = diagrams.newVariable(cell - 1);
      else if (functions[first] === TOO_LARGE || functions[second] === TOO_LARGE) functions[cell] = TOO_LARGE;
      else if (functions[first] === NOT_BUILT && (functions[second] !== NOT_BUILT || depths[first] >= depths[second]))
        stack.push(first);
      else if (functions[second] === NOT_BUILT) stack.push(second);
      else {
        diagrams.steps = CELL_SHARE * steps;
        functions[cell] = diagrams.apply(
          this.isXor[cell],
          functionOf(operands[2 * cell]),
          functionOf(operands[2 * cell + 1]),
        );
        left -= CELL_SHARE * steps - diagrams.steps;
      }
    }
    if (functions[goal] < 0) this.kernel.exports.spend(steps - left);
    return functions[goal] >= 0;
  }

  private keyOf(isXor: number, left: number, right: number): number {
    return (2 * left + isXor) * this.operands.length + right;
  }
}
