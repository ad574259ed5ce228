import { permutations } from '../../base/lists.js';
import type { CellLibrary, FlipFlop, LibraryCell } from '../liberty/cell.js';
import { evaluate, type Formula, literalOf, namesIn } from '../liberty/formula.js';

const MAX_MATCHED_PINS = 5;

export function inputsOf({ pins }: LibraryCell): string[] {
  return [...pins.keys()].filter((pin) => pins.get(pin) === 'input');
}

/** The value for each assignment of `names`, of which the first is the lowest bit. `held` gives those of other names. */
function tableOf(
  formula: Formula | undefined,
  names: readonly string[],
  held: (name: string, row: number) => number = () => 0,
): string {
  const levelOf = (row: number) => (name: string) =>
    names.includes(name) ? (row >> names.indexOf(name)) & 1 : held(name, row);
  return Array.from({ length: 2 ** names.length }, (_, row) => (formula ? evaluate(formula, levelOf(row)) : 0)).join(
    '',
  );
}

/** An output that shows a flip-flop's state, with 1 if it inverts it. Those in `preferred` come first. */
export function stateOutput(
  cell: LibraryCell,
  isPreferred: (pin: string) => boolean = () => true,
): { pin: string; inverts: number } | undefined {
  const [{ state, complement }] = cell.flipFlops;
  const outputs = [...cell.functions].flatMap(([pin, formula]) => {
    const literal = literalOf(formula);
    if (literal?.pin !== state && literal?.pin !== complement) return [];
    return { pin, inverts: Number(literal.pin === state) ^ literal.level };
  });
  const rank = ({ pin, inverts }: (typeof outputs)[number]) => 2 * inverts + Number(!isPreferred(pin));
  return outputs.sort((one, other) => rank(one) - rank(other))[0];
}

/** How to make a flip-flop take one pin: the values of its other pins, and 1 if it then takes the complement. */
export interface DataPath {
  readonly pin: string;
  readonly others: ReadonlyMap<string, number>;
  readonly inverts: number;
}

export function dataPath({ next, state, complement }: FlipFlop): DataPath | undefined {
  const pins = namesIn(next).filter((name) => name !== state && name !== complement);
  for (const pin of pins.length <= MAX_MATCHED_PINS ? pins : []) {
    const rest = pins.filter((each) => each !== pin);
    for (let values = 0; values < 2 ** rest.length; values++) {
      const others = new Map(rest.map((name, at) => [name, (values >> at) & 1]));
      const table = tableOf(next, [pin, state], (name, row) => others.get(name) ?? 1 - (row >> 1));
      if (table === '0101' || table === '1010') return { pin, others, inverts: Number(table[0]) };
    }
  }
  return undefined;
}

export interface ScanCell {
  readonly cell: LibraryCell;
  readonly scan: NonNullable<LibraryCell['scan']>;
  /** Its pin for each of the plain cell's. */
  readonly pins: ReadonlyMap<string, string>;
  /** 1 if its state takes the complement of the scan input. */
  readonly inverts: number;
}

/** Finds the cells of a library by what they do. Of those that fit, the smallest that is not discouraged wins. */
export class CellChooser {
  private readonly cells: LibraryCell[];
  private readonly gates = new Map<string, { cell: LibraryCell; inputs: string[] } | undefined>();
  private readonly scanCells = new Map<LibraryCell, ScanCell | undefined>();

  constructor(library: CellLibrary = new Map()) {
    this.cells = [...library.values()]
      .filter(({ unsupported, clockGate }) => !unsupported && !clockGate)
      .sort(
        (a, b) => Number(a.isDiscouraged) - Number(b.isDiscouraged) || a.area - b.area || a.name.length - b.name.length,
      );
  }

  /** A gate with this truth table, and its inputs in the table's order. */
  gate(table: string): { cell: LibraryCell; inputs: string[] } | undefined {
    if (!this.gates.has(table)) {
      const fitting = this.cells.flatMap((cell) => {
        const [formula, other] = cell.functions.values();
        if (!formula || other || cell.flipFlops.length > 0 || 2 ** inputsOf(cell).length !== table.length) return [];
        return permutations(inputsOf(cell)).flatMap((inputs) =>
          tableOf(formula, inputs) === table ? { cell, inputs } : [],
        );
      });
      this.gates.set(table, fitting[0]);
    }
    return this.gates.get(table);
  }

  /** A flip-flop for a lock-up stage: one that takes this edge if there is any. */
  flipFlop(isRising: boolean): LibraryCell | undefined {
    const usable = this.cells.filter((cell) => {
      const [flipFlop, other] = cell.flipFlops;
      const controls = [flipFlop?.clear, flipFlop?.preset].filter(Boolean);
      return flipFlop && !other && literalOf(flipFlop.next) && stateOutput(cell) && controls.every(literalOf);
    });
    return usable.find(({ flipFlops }) => flipFlops[0].isRising === isRising) ?? usable[0];
  }

  /** The scan cell that does just what a plain flip-flop does while it is not shifting. */
  scanCell(plain: LibraryCell): ScanCell | undefined {
    if (!this.scanCells.has(plain))
      this.scanCells.set(plain, this.cells.flatMap((cell) => match(plain, cell) ?? [])[0]);
    return this.scanCells.get(plain);
  }
}

function match(plain: LibraryCell, cell: LibraryCell): ScanCell | undefined {
  const { scan, flipFlops } = cell;
  const own = inputsOf(plain);
  const theirs = inputsOf(cell).filter((pin) => pin !== scan?.input && pin !== scan?.enable);
  if (!scan || flipFlops.length !== 1 || theirs.length !== own.length || own.length > MAX_MATCHED_PINS)
    return undefined;
  const tablesOf = ({ flipFlops: [flipFlop], functions }: LibraryCell, inputs: readonly string[], enable: number) => {
    const names = [...inputs, flipFlop.state, scan.input];
    const held = (name: string, row: number) => (name === scan.enable ? enable : 1 - ((row >> inputs.length) & 1));
    const table = (formula?: Formula) => tableOf(formula, names, held);
    const { next, clear, preset, clock, isRising, whenBoth } = flipFlop;
    const behaviour = [
      table(next),
      table(clear),
      table(preset),
      inputs.indexOf(clock),
      isRising,
      clear && preset && whenBoth,
    ];
    return {
      behaviour: behaviour.join(),
      next: table(next),
      outputs: [...functions].map(([pin, formula]) => ({ pin, table: table(formula) })),
    };
  };
  const idle = 1 - scan.enableLevel;
  const wanted = tablesOf(plain, own, idle);
  for (const inputs of permutations(theirs)) {
    const found = tablesOf(cell, inputs, idle);
    const outputs = wanted.outputs.map(({ table }) => found.outputs.find((each) => each.table === table)?.pin);
    const shifting = /^(?:0+1+|1+0+)$/.exec(tablesOf(cell, inputs, scan.enableLevel).next)?.[0];
    const followsInput = shifting && shifting[shifting.length / 2 - 1] !== shifting[shifting.length / 2];
    if (found.behaviour !== wanted.behaviour || outputs.includes(undefined) || !followsInput) continue;
    const from = [...own, ...plain.functions.keys()];
    const to = [...inputs, ...outputs] as string[];
    return { cell, scan, pins: new Map(from.map((pin, at) => [pin, to[at]])), inverts: Number(shifting[0]) };
  }
  return undefined;
}
