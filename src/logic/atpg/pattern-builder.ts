import type { Random } from '../../base/random.js';
import { X } from '../patterns.js';
import type { Circuit } from './circuit.js';
import { Cone } from './cone.js';
import { Implications } from './implications.js';
import { formulaOf } from './sat.js';
import { type Outcome, Search } from './search.js';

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
  /** By cell: the last pattern in which its flip was sure to show, and the last in which it was sure not to. */
  private readonly shown: Int32Array;
  private readonly hidden: Int32Array;
  private stamp = 0;

  constructor(circuit: Circuit, random: Random) {
    this.circuit = circuit;
    this.implications = new Implications(circuit);
    this.search = new Search(circuit, this.implications, random);
    this.cone = new Cone(circuit, this.implications);
    this.constants = this.implications.size;
    this.shown = new Int32Array(circuit.own);
    this.hidden = new Int32Array(circuit.own);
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
    const { circuit, implications, cone } = this;
    if (this.isBlocked(fault)) return 'impossible';
    const root = circuit.roots[circuit.reached[fault]];
    const isShown = this.isShown(fault);
    const before = implications.size;
    let outcome: Outcome = 'impossible';
    if (this.sensitise(fault, false) && implications.propagate() && (isShown || cone.gather(root))) {
      const necessary = implications.size;
      if (isShown || implications.demand(cone.miter())) outcome = this.search.run(before, conflicts);
      implications.undo(necessary);
      circuit.removeAdded();
    }
    if (outcome !== 'found') implications.undo(before);
    else this.secure(fault, isShown, false);
    return outcome;
  }

  /** Holds on to a fault that the pattern detects. `isStrict` must be set for all faults of a cube. */
  keep(fault: number, isStrict = false): void {
    const isShown = this.isShown(fault);
    this.sensitise(fault, isStrict);
    this.implications.propagate();
    if (!isShown) this.cone.gather(this.circuit.roots[this.circuit.reached[fault]]);
    this.secure(fault, isShown, isStrict);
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
    if (!cone.gather(circuit.roots[circuit.reached[fault]])) return undefined;
    const isPossible = implications.demand(cone.miter()) && this.sensitise(fault, false);
    const goals = implications.trail.subarray(this.constants, implications.size);
    const result = isPossible ? formulaOf(circuit, goals) : undefined;
    this.begin();
    circuit.removeAdded();
    return result;
  }

  private isShown(fault: number): boolean {
    const root = this.circuit.roots[this.circuit.reached[fault]];
    return this.circuit.isOutput[root] === 1 || this.shown[root] === this.stamp;
  }

  /** The quick test, which turns most faults away: a value that it needs within its region is ruled out. */
  private isBlocked(fault: number): boolean {
    const { circuit, hidden, shown, stamp } = this;
    const { excited, passed, reached, isInner, firstLoad, isXor, operands } = circuit;
    const { demanded } = this.implications;
    circuit.work++;
    if (demanded[excited[fault]] === 0 || demanded[passed[fault]] === 0) return true;
    for (let cell = reached[fault]; isInner[cell] && shown[cell] !== stamp; cell = firstLoad[cell] >> 1) {
      const pin = firstLoad[cell];
      if (hidden[cell] !== stamp && (isXor[pin >> 1] || demanded[operands[pin ^ 1]] !== 0)) continue;
      for (let inner = reached[fault]; inner !== cell; inner = firstLoad[inner] >> 1) hidden[inner] = stamp;
      return true;
    }
    return false;
  }

  /** Demands what takes the fault to the root of its region, where it has only one way to go. */
  private sensitise(fault: number, isStrict: boolean): boolean {
    const { circuit, implications, shown, stamp } = this;
    const { excited, passed, reached, isInner, firstLoad, isXor, operands, values } = circuit;
    if (!implications.demand(excited[fault]) || !implications.demand(passed[fault])) return false;
    if (isStrict) implications.demand((2 * reached[fault]) ^ values[2 * reached[fault]] ^ 1);
    for (let cell = reached[fault]; isInner[cell] && shown[cell] !== stamp; cell = firstLoad[cell] >> 1) {
      const side = operands[firstLoad[cell] ^ 1];
      circuit.work++;
      if (!isXor[firstLoad[cell] >> 1]) {
        if (!implications.demand(side)) return false;
      } else if (isStrict) implications.demand(side ^ values[side] ^ 1);
    }
    return true;
  }

  private secure(fault: number, isShown: boolean, isStrict: boolean): void {
    const { shown, stamp } = this;
    const { reached, isInner, firstLoad } = this.circuit;
    if (!isShown) this.cone.secure(isStrict);
    for (let cell = reached[fault]; shown[cell] !== stamp; cell = isInner[cell] ? firstLoad[cell] >> 1 : cell)
      shown[cell] = stamp;
  }
}
