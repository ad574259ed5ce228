import type { Random } from '../../base/random.js';
import { X } from '../patterns.js';
import { type Circuit, cellValue, setCell } from './circuit.js';
import type { Implications } from './implications.js';

export type Outcome = 'found' | 'impossible' | 'unknown';

const ACTIVITY_GROWTH = 1.05;
const HIGHEST_BUMP = 1e100;
/** A search in a huge cone gives up sooner: each conflict that it is allowed also stands for this much work. */
const WORK_PER_CONFLICT = 50_000;
const RESTART_CONFLICTS = 64;

/**
 * Mends the circuit's pattern until it gives every demanded value. Only values that the pattern gets wrong are justified
 * toward the inputs, so the cost follows the change and not the number of demands. Conflicts teach it clauses.
 */
export class Search {
  private readonly circuit: Circuit;
  private readonly implications: Implications;
  private readonly random: Random;
  /** Wrong cells that may still need a decision, and the inputs that are to be flipped. */
  private readonly open: number[] = [];
  private readonly wrongInputs: number[] = [];
  /** Cells whose demands were met before this search, and that it has upset. */
  private readonly upset: number[] = [];
  private readonly flipped: number[] = [];
  /** Where each decision stands on the trail. */
  private readonly decisions: number[] = [];
  /** By cell: its part in recent conflicts. */
  private readonly activity: Float64Array;
  private readonly active: number[] = [];
  private readonly isMarked: Uint8Array;
  private bump = 1;

  constructor(circuit: Circuit, implications: Implications, random: Random) {
    this.circuit = circuit;
    this.implications = implications;
    this.random = random;
    this.activity = new Float64Array(circuit.capacity);
    this.isMarked = new Uint8Array(circuit.capacity);
  }

  /** The pattern meets the demands before `from` on the trail. It changes only if one is found; the caller undoes the trail. */
  run(from: number, conflicts: number): Outcome {
    const { circuit, implications, flipped, active } = this;
    const outcome = this.solve(from, conflicts);
    if (outcome !== 'found') for (const cell of flipped) setCell(circuit.values, cell, circuit.values[2 * cell + 1]);
    while (active.length > 0) this.activity[active.pop() as number] = 0;
    for (const list of [flipped, this.upset, this.open, this.wrongInputs, this.decisions]) empty(list);
    implications.level = 0;
    implications.forgetClauses();
    this.bump = 1;
    return outcome;
  }

  private solve(from: number, limit: number): Outcome {
    const { circuit, implications, decisions } = this;
    const { trail } = implications;
    const end = circuit.work + (limit + 1) * WORK_PER_CONFLICT;
    for (let conflicts = 0, scanned = from; ; ) {
      if (circuit.work > end) return 'unknown';
      if (!implications.propagate()) {
        if (implications.level === 0) return 'impossible';
        if (conflicts++ >= limit) return 'unknown';
        this.learn();
        if (conflicts % RESTART_CONFLICTS === 0 && implications.level > 0) this.backtrack(0);
        empty(this.open);
        empty(this.wrongInputs);
        for (const cell of this.upset) this.note(cell);
        scanned = from;
        continue;
      }
      circuit.work += (implications.size - scanned) >> 1;
      for (; scanned < implications.size; scanned++) this.note(trail[scanned] >> 1);
      const cell = conflicts > 0 ? this.mostActive() : this.latest();
      if (cell > 0) {
        decisions[implications.level++] = implications.size;
        implications.demand(this.decide(cell));
      } else if (this.wrongInputs.length > 0) this.flipInputs();
      else return 'found';
    }
  }

  private note(cell: number): void {
    if (this.implications.demanded[2 * cell] + this.circuit.values[2 * cell] !== 1) return;
    if (cell <= this.circuit.inputs) this.wrongInputs.push(cell);
    else if (this.isOpen(cell)) this.open.push(cell);
  }

  /** After propagation, a demanded cell with a demanded operand is justified. */
  private isOpen(cell: number): boolean {
    const { demanded } = this.implications;
    const { operands } = this.circuit;
    return demanded[operands[2 * cell]] === X && demanded[operands[2 * cell + 1]] === X;
  }

  private latest(): number {
    const { open } = this;
    while (open.length > 0) {
      const cell = open.pop() as number;
      if (this.isOpen(cell)) return cell;
    }
    return 0;
  }

  private mostActive(): number {
    const { open, activity } = this;
    const { operands } = this.circuit;
    let best = 0;
    let highest = 0;
    let kept = 0;
    this.circuit.work += open.length;
    for (const cell of open) {
      if (!this.isOpen(cell)) continue;
      open[kept++] = cell;
      const score = Math.max(activity[operands[2 * cell] >> 1], activity[operands[2 * cell + 1] >> 1]);
      if (score < highest) continue;
      best = cell;
      highest = score;
    }
    while (open.length > kept) open.pop();
    return best;
  }

  /** A literal that justifies an open cell, which is an XOR, or an AND that must be 0. Cheap ones are likelier. */
  private decide(cell: number): number {
    const { operands, isXor, values, costs } = this.circuit;
    const left = operands[2 * cell] ^ values[operands[2 * cell]];
    const right = operands[2 * cell + 1] ^ values[operands[2 * cell + 1]];
    const lead = this.activity[left >> 1] - this.activity[right >> 1];
    if (lead !== 0) return (lead > 0 ? left : right) ^ isXor[cell];
    return costs[left] * (0.5 + this.random.fraction()) < costs[right] * (0.5 + this.random.fraction()) ? left : right;
  }

  /** Gives the inputs their demanded values, and notes the demands that this upsets. */
  private flipInputs(): void {
    const { circuit, wrongInputs, flipped } = this;
    const { values, operands, isXor, queue, inputs } = circuit;
    const { demanded, levels } = this.implications;
    while (wrongInputs.length > 0) queue.add(wrongInputs.pop() as number);
    let work = 0;
    for (; queue.size > 0; work += 2) {
      const cell = queue.take();
      const value =
        cell <= inputs
          ? demanded[2 * cell]
          : cellValue(isXor[cell], values[operands[2 * cell]], values[operands[2 * cell + 1]]);
      if (value === values[2 * cell]) continue;
      setCell(values, cell, value);
      flipped.push(cell);
      circuit.queueLoads(cell);
      if (demanded[2 * cell] + value !== 1 || (!this.isOpen(cell) && levels[cell] > 0)) continue;
      if (levels[cell] === 0) this.upset.push(cell);
      this.note(cell);
    }
    circuit.work += work;
  }

  /** Traces the conflict back to a single cell of the latest level, and jumps back to where the clause decides that cell. */
  private learn(): void {
    const { implications, isMarked } = this;
    const { levels, trail, demanded, level } = implications;
    const clause = [0];
    const marked: number[] = [];
    let [pending, at, back] = [0, implications.size, 0];
    for (let cells = implications.conflict; ; cells = implications.reasonsOf(trail[at] >> 1)) {
      for (const cell of cells) {
        if (isMarked[cell] || levels[cell] === 0) continue;
        isMarked[cell] = 1;
        marked.push(cell);
        if (this.activity[cell] === 0) this.active.push(cell);
        this.activity[cell] += this.bump;
        if (levels[cell] === level) pending++;
        else clause.push(2 * cell + demanded[2 * cell]);
      }
      do at--;
      while (!isMarked[trail[at] >> 1]);
      if (--pending === 0) break;
    }
    clause[0] = trail[at] ^ 1;
    for (let index = 1; index < clause.length; index++) {
      if (levels[clause[index] >> 1] <= back) continue;
      back = levels[clause[index] >> 1];
      [clause[1], clause[index]] = [clause[index], clause[1]];
    }
    for (const cell of marked) isMarked[cell] = 0;
    this.circuit.work += 8 * marked.length;
    this.bump *= ACTIVITY_GROWTH;
    if (this.bump > HIGHEST_BUMP) {
      for (const cell of this.active) this.activity[cell] /= HIGHEST_BUMP;
      this.bump /= HIGHEST_BUMP;
    }
    this.backtrack(back);
    implications.learn(clause);
  }

  private backtrack(level: number): void {
    this.implications.undo(this.decisions[level]);
    this.implications.level = level;
  }
}

/** Unlike setting the length, this keeps the storage. */
function empty(list: number[]): void {
  while (list.length > 0) list.pop();
}
