import type { Bit } from '../march/test.js';
import { forcing } from './families.js';
import { type Fault, linkFault, singleFault } from './fault.js';
import type { Primitive } from './primitive.js';

/** What an aggressor's transition does to its victim: nothing, force a value, or invert. */
export type Action = '-' | '0' | '1' | 'x';

/** A coupling from one cell to another: its action when the aggressor rises, and when it falls. */
export type ArcType = readonly [rise: Action, fall: Action];

/** The eleven types of Yeo and Cho, "The Limit of the March Test Method and Algorithms". */
export const ARC_TYPES: Readonly<Record<string, ArcType>> = {
  a: ['1', '-'],
  b: ['0', '-'],
  c: ['-', '1'],
  d: ['-', '0'],
  e: ['1', '1'],
  f: ['1', '0'],
  g: ['0', '1'],
  h: ['0', '0'],
  i: ['x', '-'],
  j: ['-', 'x'],
  k: ['x', 'x'],
};

const FORCED: Readonly<Record<Action, readonly Bit[]>> = { '-': [], 0: [0], 1: [1], x: [1, 0] };

function arcPrimitives([rise, fall]: ArcType): Primitive[] {
  return [...FORCED[rise].map((value) => forcing(0, value)), ...FORCED[fall].map((value) => forcing(1, value))];
}

/** Every ordered pair of arc types, from two aggressors to one victim: 121 faults in 726 placements. */
export function linkedCouplingFaults(): Fault[] {
  const types = Object.values(ARC_TYPES).map(arcPrimitives);
  return types.flatMap(([first, ...others]) => {
    const oneArc = others.reduce((fault, primitive) => linkFault(fault, '->', primitive), singleFault(first));
    return types.map((second) =>
      second.reduce((fault, primitive, at) => linkFault(fault, at === 0 ? '=>' : '->', primitive), oneArc),
    );
  });
}
