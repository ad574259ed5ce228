import { VICTIM } from '../faults/fault.js';
import type { PlacedFault } from '../faults/placement.js';
import type { Bit, Element, MarchTest, Operation } from '../march/test.js';
import { type Access, historyKey, type Outcome, operate, powerUp, stillRelevant, wait } from './faulty-cells.js';
import type { Rules } from './rules.js';

// The plain engine. It follows every power-up state and every choice of directions, one fault at a time, and merges
// the runs that have reached the same state. The kernel is tested against it, and explanations come from it.

/** Which of a fault's cells sit at an end of the memory: the lowest at the first address, the highest at the last. */
export type Edge = 'first' | 'last' | 'both';

export type Direction = 'up' | 'down';

/** One thing that happened in a run. Power-up has no element; a pause has no cell. */
export interface Step extends Outcome {
  readonly element?: number;
  readonly direction?: Direction;
  readonly cell?: number;
  /** The operation, and its index in the element. */
  readonly operation?: Operation;
  readonly position?: number;
}

/** One choice of power-up state and directions, followed so far. */
export interface Run {
  readonly powerUp: readonly Bit[];
  readonly last: Step;
  readonly earlier?: Run;
  /** The latest accesses to `last.cell` that the next one would follow back to back. */
  readonly history: readonly Access[];
}

export interface Verdict {
  readonly detected: boolean;
  /** For a missed fault, a run that escapes. For a detected one, a run that is caught as late as any. */
  readonly witness: Run;
}

export function judge(test: MarchTest, placed: PlacedFault, rules: Rules, edge?: Edge): Verdict {
  const { fault } = placed;
  const loading = rules.start === 'settled' ? test.elements.findIndex(({ order }) => order !== 'pause') : -1;
  const starts = loading < 0 ? allStates(fault.cells) : [loaded(placed, test.elements[loading])];
  let runs: Run[] = starts.map((values) => ({ powerUp: values, last: powerUp(fault, values), history: [] }));

  for (let index = Math.max(loading, 0); index < test.elements.length; index++) {
    const element = test.elements[index];
    const survivors = new Map<string, Run>();
    let caught: Run | undefined;
    for (const run of runs) {
      for (const direction of directionsOf(element, rules)) {
        const next = runElement(run, placed, { element, index, direction, skip: index === loading ? 1 : 0, edge });
        if (isWrongRead(next.last)) caught ??= next;
        else if (!survivors.has(stateKey(next))) survivors.set(stateKey(next), next);
      }
    }
    if (caught && survivors.size === 0) return { detected: true, witness: caught };
    runs = [...survivors.values()];
  }
  return { detected: false, witness: runs[0] };
}

export function isWrongRead({ operation, returned }: Pick<Step, 'operation' | 'returned'>): boolean {
  return operation?.kind === 'r' && returned !== operation.value;
}

/** The steps of a run, from power-up on. */
export function stepsOf(run: Run): Step[] {
  const steps: Step[] = [];
  for (let at: Run | undefined = run; at; at = at.earlier) steps.push(at.last);
  return steps.reverse();
}

interface Pass {
  readonly element: Element;
  readonly index: number;
  readonly direction: Direction;
  /** How many leading operations the settled start has already done. */
  readonly skip: number;
  readonly edge: Edge | undefined;
}

/** Runs one element over a fault's cells, up to its end or to the first wrong read. */
function runElement(start: Run, { fault, placement }: PlacedFault, pass: Pass): Run {
  const { element, index, direction, skip, edge } = pass;
  let run = start;
  const record = (last: Step, history: readonly Access[]) => {
    run = { powerUp: start.powerUp, last, earlier: run, history };
  };
  if (element.order === 'pause') {
    record({ ...wait(fault, start.last.values), element: index }, []);
    return run;
  }

  const cells = direction === 'up' ? placement.order : placement.order.toReversed();
  const [entry, exit] = direction === 'up' ? ['first', 'last'] : ['last', 'first'];
  for (const cell of cells) {
    // Only at the address where one element ends and the next begins do their operations run back to back.
    const continues = run === start && (edge === entry || edge === 'both') && start.last.cell === cell;
    let history = continues ? start.history : [];
    let values = run.last.values;
    if (fault.kind === 'stuck-open') {
      // The good cell next door has just been through this element, and left its last read in the sense amplifier.
      values = [element.operations.findLast(({ kind }) => kind === 'r')?.value ?? values[VICTIM]];
    }
    for (let position = skip; position < element.operations.length; position++) {
      const operation = element.operations[position];
      const { values: after, returned, fired } = operate(fault, values, cell, operation, history);
      history = stillRelevant(fault, cell, [...history, { operation, held: values[cell] }]);
      values = after;
      record({ values, returned, fired, element: index, direction, cell, operation, position }, history);
      if (isWrongRead(run.last)) return run;
    }
  }
  return edge === exit || edge === 'both' ? run : { ...run, history: [] };
}

function directionsOf({ order }: Element, rules: Rules): readonly Direction[] {
  if (order === 'any' && rules.any === 'both') return ['up', 'down'];
  return [order === 'down' ? 'down' : 'up'];
}

function stateKey({ last, history }: Run): string {
  return last.values.join('') + (history.length > 0 ? `@${last.cell}:${historyKey(history)}` : '');
}

function loaded({ fault }: PlacedFault, { operations }: Element): Bit[] {
  return new Array<Bit>(fault.cells).fill(operations[0].value);
}

export function allStates(cells: number): Bit[][] {
  return Array.from({ length: 2 ** cells }, (_, state) =>
    Array.from({ length: cells }, (_, cell) => ((state >> cell) & 1) as Bit),
  );
}
