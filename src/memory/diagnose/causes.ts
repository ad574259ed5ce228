import type { LineFault } from '../../sequences/line-faults.js';
import type { Cell } from '../array/geometry.js';
import type { Scenario } from './trials.js';

/** `prefix`: exact if the log was cut short. `likely`: most cells of a row or column fail, but no simulation fits. */
export type Match = 'exact' | 'prefix' | 'likely';

/** Where an aggressor, or the other word of a decoder fault, can be. `from` and `to` are addresses, both included. */
export interface Range {
  readonly from: number;
  readonly to: number;
  readonly side: 'below' | 'same-word' | 'above';
  readonly bits: readonly number[];
  /** False if only some of these cells fit, as happens with scattered orders and patterned data. */
  readonly isWhole: boolean;
}

/** What a candidate needs beyond the simulator's memory, which starts at 0 and runs `any` upward. */
export interface Assumptions {
  readonly otherPowerUp: boolean;
  readonly downElements: readonly number[];
}

export type Suspect =
  /** `aggressors` holds the ranges of each aggressor in turn. */
  | { kind: 'cell'; family: string; victim: Cell; aggressors: readonly (readonly Range[])[] }
  /** The word at `address` is the fault's `role`, and its other word lies in `partner`. */
  | { kind: 'decoder'; family: string; address: number; role: 'x' | 'y'; partner: readonly Range[] }
  | { kind: 'row' | 'column'; index: number; value: 0 | 1 }
  | { kind: 'data-line' | 'address-line'; fault: LineFault };

export type Candidate = Readonly<Suspect & { name: string; match: Match; assumes?: Assumptions }>;

/** Some failing cells that one fault explains. */
export interface Cause {
  /** Of the best candidate. */
  readonly kind: Candidate['kind'];
  readonly place: string;
  readonly match: Match;
  /** How many cells, and how many lines of the log, it explains. */
  readonly cells: number;
  readonly failures: number;
  /** Best first. They give the same logged failures, so this log of this test cannot tell them apart. */
  readonly candidates: readonly Candidate[];
}

export function assumptionsOf({ powerUp, down }: Scenario): { assumes?: Assumptions } {
  return powerUp === 0 && down.length === 0 ? {} : { assumes: { otherPowerUp: powerUp !== 0, downElements: down } };
}

/** Fewer assumptions first, then fewer cells involved; ties keep the order of the fault list. */
export function ranked(candidates: readonly Candidate[]): Candidate[] {
  const exact = candidates.filter(({ match }) => match === 'exact');
  const others = (each: Candidate) => {
    if (each.kind === 'decoder') return each.partner.length > 0 ? 1.5 : 0.5;
    return each.kind === 'cell' ? each.aggressors.length : 0;
  };
  const cost = (each: Candidate) => (each.assumes ? 100 : 0) + others(each);
  return (exact.length > 0 ? exact : [...candidates]).sort((a, b) => cost(a) - cost(b));
}
