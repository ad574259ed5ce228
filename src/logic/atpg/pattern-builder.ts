import type { Random } from '../../base/random.js';
import { X } from '../patterns.js';
import { ALWAYS } from '../simulate/layout.js';
import type { Circuit } from './circuit.js';
import { Cone } from './cone.js';
import { Implications } from './implications.js';
import { formulaOf } from './sat.js';
import { type Outcome, Search } from './search.js';

/** The near part of a cone is tried first, since one output is enough. */
const FIRST_CONE = 1024;
const CONE_GROWTH = 8;
const QUICK_STEPS = 32;

/**
 * Makes one pattern detect fault after fault. What a fault leaves behind is demands on inner nets, not on inputs, so a
 * later fault may have the earlier ones justified in another way.
 */
export class PatternBuilder {
  private readonly circuit: Circuit;
  private readonly implications: Implications;
  private readonly search: Search;
  private readonly cone: Cone;
  /** How many values follow from the constants alone. */
  private readonly constants: number;
  /** By cell: the last pattern in which its flip was sure to show. */
  private readonly shown: Int32Array;
  private stamp = 0;

  constructor(circuit: Circuit, random: Random) {
    this.circuit = circuit;
    this.implications = new Implications(circuit);
    this.search = new Search(circuit, this.implications, random);
    this.cone = new Cone(circuit, this.implications);
    this.constants = this.implications.size;
    this.shown = new Int32Array(circuit.own);
  }

  /** How many nets have a demanded value. */
  get demands(): number {
    return this.implications.size - this.constants;
  }

  /** Drops all demands, and starts from a pattern, or else from the present one. */
  begin(pattern?: ArrayLike<number>): void {
    this.implications.undo(this.constants);
    this.stamp++;
    if (pattern) this.circuit.apply(pattern);
  }

  /** Changes the pattern so that it detects this fault as well, if a search with so many conflicts finds a way. */
  add(fault: number, conflicts: number): Outcome {
    const { reached, excited, passed } = this.circuit;
    if (this.isBlocked(fault)) return 'impossible';
    return this.show(reached[fault], conflicts, excited[fault], passed[fault]);
  }

  /** The same for the flip of a cell, with two literals that must be 1. */
  show(cell: number, conflicts: number, excited = ALWAYS, passed = ALWAYS): Outcome {
    const { implications } = this;
    const before = implications.size;
    const last = implications.demand(excited) && implications.demand(passed) ? this.sensitise(cell, false) : 0;
    const outcome = last > 0 && implications.propagate() ? this.showFrom(last, before, conflicts) : 'impossible';
    if (outcome === 'found') this.markShown(cell);
    else implications.undo(before);
    return outcome;
  }

  /** Holds on to a fault that the pattern detects. `isStrict` must be set for all faults of a cube. */
  keep(fault: number, isStrict = false): void {
    const { implications, cone } = this;
    const { reached, excited, passed, values } = this.circuit;
    const cell = reached[fault];
    implications.demand(excited[fault]);
    implications.demand(passed[fault]);
    if (isStrict) implications.demand((2 * cell) ^ values[2 * cell] ^ 1);
    const last = this.sensitise(cell, isStrict);
    implications.propagate();
    for (
      let limit = FIRST_CONE;
      !(cone.gather(last, limit, this.isShown) && cone.secure(isStrict));
      limit *= CONE_GROWTH
    )
      if (cone.isWhole) throw new Error('the pattern does not detect the fault that it is to keep');
    this.markShown(cell);
  }

  /** The bits of the pattern that it takes to meet the demands, with X for the rest. */
  cube(): Uint8Array {
    const { circuit, implications } = this;
    const { operands, values, costs, isXor, inputs } = circuit;
    const { trail, demanded } = implications;
    for (let at = 0; at < implications.size; at++) {
      const cell = trail[at] >> 1;
      const [left, right] = [operands[2 * cell], operands[2 * cell + 1]];
      if (cell <= inputs || demanded[left] !== X || demanded[right] !== X) continue;
      const isLeft = isXor[cell] || values[right] === 1 || (values[left] === 0 && costs[left ^ 1] <= costs[right ^ 1]);
      const operand = isLeft ? left : right;
      implications.demand(operand ^ values[operand] ^ 1);
      implications.propagate();
    }
    return circuit.pattern(demanded);
  }

  /** The formula whose models detect this fault, or nothing where it is plain that there are none. It drops all demands. */
  formula(fault: number): ReturnType<typeof formulaOf> | undefined {
    const { circuit, implications, cone } = this;
    this.begin();
    const { roots, reached, excited, passed, own } = circuit;
    const isPossible =
      cone.gather(roots[reached[fault]], own, this.isShown) &&
      [cone.miter(), excited[fault], passed[fault]].every((literal) => implications.demand(literal)) &&
      this.sensitise(reached[fault], false) > 0;
    const goals = implications.trail.subarray(this.constants, implications.size);
    const result = isPossible ? formulaOf(circuit, goals) : undefined;
    this.begin();
    circuit.removeAdded();
    return result;
  }

  private readonly isShown = (cell: number) => this.shown[cell] === this.stamp;

  /** Makes the flip of a stem show, and meets the demands that stand on the trail from `from` on. */
  private showFrom(stem: number, from: number, conflicts: number): Outcome {
    const { circuit, implications, cone } = this;
    const necessary = implications.size;
    let isMet = true;
    for (let at = from; isMet && at < necessary; at++) isMet = circuit.values[implications.trail[at]] === 1;
    for (let limit = FIRST_CONE; ; limit *= CONE_GROWTH) {
      const hasOutput = cone.gather(stem, limit, this.isShown);
      if (hasOutput && isMet && cone.secure(false)) return 'found';
      const outcome = hasOutput && implications.demand(cone.miter()) ? this.search.run(from, conflicts) : 'impossible';
      implications.undo(necessary);
      circuit.removeAdded();
      if (outcome === 'found' && !cone.secure(false)) throw new Error('the search gave a pattern that shows nothing');
      if (outcome !== 'impossible' || cone.isWhole) return outcome;
    }
  }

  /** The quick test, which turns most faults away: a value that it needs close by is ruled out. */
  private isBlocked(fault: number): boolean {
    const { excited, passed, reached, isInner, firstLoad, isXor, operands } = this.circuit;
    const { demanded } = this.implications;
    this.circuit.work++;
    if (demanded[excited[fault]] === 0 || demanded[passed[fault]] === 0) return true;
    for (let cell = reached[fault], steps = 0; isInner[cell] && steps < QUICK_STEPS; steps++) {
      const pin = firstLoad[cell];
      cell = pin >> 1;
      if (!isXor[cell] && demanded[operands[pin ^ 1]] === 0) return true;
    }
    return false;
  }

  /**
   * Demands what takes a flip along its one way to the root of its region, or to a cell whose flip is sure to show.
   * Returns that cell, or 0 on a conflict.
   */
  private sensitise(start: number, isStrict: boolean): number {
    const { circuit, implications, shown, stamp } = this;
    const { isInner, firstLoad, isXor, operands, values } = circuit;
    let cell = start;
    for (; isInner[cell] && shown[cell] !== stamp; cell = firstLoad[cell] >> 1) {
      const side = operands[firstLoad[cell] ^ 1];
      circuit.work++;
      if (!isXor[firstLoad[cell] >> 1]) {
        if (!implications.demand(side)) return 0;
      } else if (isStrict) implications.demand(side ^ values[side] ^ 1);
    }
    return cell;
  }

  private markShown(start: number): void {
    const { shown, stamp } = this;
    const { isInner, firstLoad } = this.circuit;
    for (let cell = start; shown[cell] !== stamp; cell = isInner[cell] ? firstLoad[cell] >> 1 : cell)
      shown[cell] = stamp;
  }
}
