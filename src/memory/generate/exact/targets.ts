import { READ, WRITE_0, WRITE_1 } from '../../coverage/layout.js';
import { VICTIM } from '../../faults/fault.js';
import type { PlacedFault } from '../../faults/placement.js';
import { corruptsVictim, operationsOf, readsWrongly } from '../../faults/primitive.js';

// Follows lone primitives through a test an operation at a time, with a state that soon forgets. Other faults are left
// out, since a bound for part of a list holds for all of it. Whatever a test detects under any rules is detected here:
//
// - Power-up. A test must work from every state, so take the one in which the cell with operations does not hold the
//   primitive's stored value, and the other cells hold the value of the first write. That write then fires nothing and
//   starts no sequence, as in a settled start, and the rest of its element acts as an element of its own.
// - Directions. An `any` element must work upward, so take that. Pauses do nothing to these primitives.
// - Sides. While an element is at a cell, the good cells on one side hold the value from before the element, and those
//   on the other side the value from after it.
// - Operations on the victim. The victim is simulated exactly until it is caught, from one element into the next too.
// - Operations on an aggressor. The victim's next operation decides, and that is the first of this element or the next.
// - Verdicts are for inner cells, so no sequence spans two elements.

/** A placement that is followed. */
interface Target {
  readonly lane: number;
  readonly stored: number;
  /** For each token, bit i tells whether it is operation i of the primitive. `last` is the bit of the last operation. */
  readonly matches: readonly number[];
  readonly last: number;
  /** Bit 2b + a tells whether the other cells are as required when those below hold b and those above hold a. */
  readonly sides: number;
  /** Where the victim is, seen from the cell with operations. */
  readonly victim: 'same' | 'below' | 'above';
  readonly corrupts: boolean;
  readonly readsWrongly: boolean;
}

/** All that matters of an element but its operations. */
export interface Frame {
  readonly isUp: boolean;
  readonly before: number;
  readonly after: number;
  readonly startsWithRead: boolean;
  /** False for the last element. */
  readonly nextStartsWithRead: boolean;
}

/** A point within an element or, with no frame, between two. */
export interface Point {
  readonly frame?: Frame;
  /** Between elements: whether the next one must start with a read, or else with a write. */
  readonly mustRead?: boolean;
  readonly good: number;
  /** For each target: how far its sequence has got in the real cell, the same for a good cell, and WRONG. */
  readonly cells: Uint16Array;
}

/** In `cells`, bit i of a byte means that the latest i + 1 operations are the start of the sequence. */
const MAX_DEPTH = 8;
const PROGRESS = 0x7f;
const WRONG = 0x80;

export function targetOf({ fault, placement }: PlacedFault, lane: number): Target | undefined {
  if (fault.kind !== 'primitives' || fault.parts.length > 1) return undefined;
  const [{ primitive, cells }] = fault.parts;
  const tokens = operationsOf(primitive).map(({ kind, value }) => (kind === 'r' ? READ : value));
  if (primitive.trigger !== 'operation' || tokens.length > MAX_DEPTH) return undefined;
  const { active, conditions } = primitive;
  const isBelow = (cell: number) => placement.order.indexOf(cell) < placement.order.indexOf(cells[active]);
  const holds = (side: number) =>
    conditions.every(({ stored }, at) => at === active || stored === (isBelow(cells[at]) ? side >> 1 : side & 1));
  const otherVictim = isBelow(VICTIM) ? 'below' : 'above';
  return {
    lane,
    stored: conditions[active].stored,
    matches: [WRITE_0, WRITE_1, READ].map((token) => bitsOf(tokens.map((each) => each === token))),
    last: 1 << (tokens.length - 1),
    sides: bitsOf([0, 1, 2, 3].map(holds)),
    victim: cells[active] === VICTIM ? 'same' : otherVictim,
    corrupts: corruptsVictim(primitive),
    readsWrongly: readsWrongly(primitive),
  };
}

function bitsOf(flags: readonly boolean[]): number {
  return flags.reduce((bits, flag, at) => bits | (Number(flag) << at), 0);
}

export function operate(targets: readonly Target[], { good, cells }: Point, frame: Frame, token: number) {
  const { isUp, before, after } = frame;
  const side = 1 << (isUp ? 2 * after + before : 2 * before + after);
  const nextCells = new Uint16Array(targets.length);
  const detected: number[] = [];
  for (let at = 0; at < targets.length; at++) {
    const target = targets[at];
    const { stored, last, victim } = target;
    const isWrong = (cells[at] & WRONG) !== 0;
    const matches = target.sides & side ? target.matches[token] : 0;
    const real = (((cells[at] & PROGRESS) << 1) | Number((good ^ Number(isWrong)) === stored)) & matches;
    const ideal = (((cells[at] >> 8) << 1) | Number(good === stored)) & matches;
    const fires = (real & last) !== 0;
    const isCaught =
      victim === 'same'
        ? token === READ && (isWrong || (fires && target.readsWrongly))
        : fires && ((victim === 'above') === isUp ? frame.startsWithRead : frame.nextStartsWithRead);
    if (isCaught) detected.push(at);
    // What becomes of a victim once it is caught does not matter. To make it good again keeps the points few.
    const progress = (isCaught ? ideal : real) & (last - 1);
    const goesWrong = fires && victim === 'same' && target.corrupts && !isCaught;
    nextCells[at] = ((ideal & (last - 1)) << 8) | progress | (goesWrong ? WRONG : 0);
  }
  return { next: { frame, good: token === READ ? good : token, cells: nextCells }, detected };
}

/** The point after an element. If a read comes next, the wrong victims join `detected` at once. */
export function endElement({ good, cells }: Point, { nextStartsWithRead }: Frame, detected: number[]): Point {
  const left = new Uint16Array(cells.length);
  for (let at = 0; at < cells.length; at++) {
    if ((cells[at] & WRONG) === 0) continue;
    if (nextStartsWithRead) detected.push(at);
    else left[at] = WRONG;
  }
  return { mustRead: nextStartsWithRead, good, cells: left };
}
