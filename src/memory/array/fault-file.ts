import { InputError, type Source } from '../../base/errors.js';
import { nameKey, suggestion } from '../../base/names.js';
import { Scanner } from '../../base/scanner.js';
import { declaredNotation, isNumber, notationOf, type Radix } from '../../base/table/numbers.js';
import { listed, withCommas } from '../../base/text.js';
import { BRIDGES, type Bridge, type LineFault } from '../../sequences/line-faults.js';
import { GRAPH_START, readGraph } from '../faults/graph.js';
import { parseFaults } from '../faults/list.js';
import { findFaults, nearestFaults } from '../faults/sets.js';
import { FaultRow, type Slots } from './fault-row.js';
import { faultTable, NOTATION } from './fault-table.js';
import { type Cell, type Memory, memoryOf } from './geometry.js';
import { type CellFault, describeInjected, type InjectedFault, misfit } from './injected.js';

/** A fault from a file, with its line, its kind as written there, and in words what it became. */
export interface FaultEntry<Fault = InjectedFault> {
  readonly line: number;
  readonly written: string;
  readonly became: string;
  readonly injected: Fault;
}

/** Where the faults of a file go: a plain RAM, or a part of a device with kinds of fault of its own. */
export interface FaultTarget<Own> {
  readonly name: string;
  /** Left out where the target has no cells. */
  readonly memory?: Memory;
  readonly kinds?: Readonly<Record<string, (row: FaultRow) => Own>>;
  describe(fault: InjectedFault | Own): string;
}

const VICTIM = 'victim address';
const AGGRESSOR = 'aggressor address';
const VICTIM_VALUE = 'victim value';
const AGGRESSOR_VALUE = 'aggressor value';

function placed(text: string, ...cells: Cell[]): InjectedFault {
  return { kind: 'cells', fault: parseFaults(text)[0], cells };
}

/** The aggressor changing to `to` forces the victim to `value`. */
function forcing(to: number, value: number): string {
  return `<${1 - to}w${to};${1 - value}/${value}/->`;
}

type Kind = (row: FaultRow) => InjectedFault;

function kind(slots: Slots, read: Kind): Kind {
  return (row) => {
    row.expect(slots);
    return read(row);
  };
}

function lineFault(row: FaultRow): LineFault {
  const second = row.text(2).toLowerCase();
  if (Object.hasOwn(BRIDGES, second)) {
    row.expect(['first line', 'bridge', 'second line']);
    return { first: row.count(), kind: row.word() as Bridge, second: row.count() };
  }
  if (!isNumber(second)) throw row.error(2, `expected 0, 1, or a bridge: ${listed(Object.keys(BRIDGES))}`);
  row.expect(['line', 'value']);
  return { kind: 'stuck', line: row.count(), value: row.bit() };
}

const stuck = (lines: 'row' | 'column') =>
  kind([lines, 'value'], (row) => ({ kind: lines, index: row.count(), value: row.bit() }));
const open = (decoder: 'row' | 'column') =>
  kind(['line', 'bit'], (row) => ({ kind: 'decoder-open', decoder, line: row.count(), bit: row.count() }));

/** The first six keep the meanings of the five-column format, which for AF and CFst are not those of fault lists. */
const KINDS: Readonly<Record<string, Kind>> = {
  SAF: kind([VICTIM, VICTIM_VALUE], (row) => {
    const victim = row.cell();
    return placed(`SA${row.bit()}`, victim);
  }),
  TF: kind([VICTIM, VICTIM_VALUE], (row) => {
    const victim = row.cell();
    const held = row.bit();
    return placed(`<${held}w${1 - held}/${held}/->`, victim);
  }),
  AF: kind([VICTIM, undefined, AGGRESSOR], (row) =>
    placed(`${forcing(1, 1)} -> ${forcing(0, 0)}`, row.cell(), row.cell()),
  ),
  CFin: kind([VICTIM, undefined, AGGRESSOR, AGGRESSOR_VALUE], (row) => {
    const victim = row.cell();
    const aggressor = row.cell();
    const to = row.bit();
    return placed(`${forcing(to, 1)} -> ${forcing(to, 0)}`, victim, aggressor);
  }),
  CFid: kind([VICTIM, VICTIM_VALUE, AGGRESSOR, AGGRESSOR_VALUE], (row) => {
    const victim = row.cell();
    const value = row.bit();
    const aggressor = row.cell();
    const to = row.bit();
    return placed(forcing(to, value), victim, aggressor);
  }),
  CFst: kind([VICTIM, VICTIM_VALUE, AGGRESSOR, AGGRESSOR_VALUE], (row) => {
    const victim = row.cell();
    const value = row.bit();
    const aggressor = row.cell();
    const permits = row.bit();
    return placed(`<${1 - permits};${1 - value}w${value}/${1 - value}/->`, victim, aggressor);
  }),
  row: stuck('row'),
  column: stuck('column'),
  'address-line': (row) => ({ kind: 'address-line', fault: lineFault(row) }),
  'data-line': (row) => ({ kind: 'data-line', fault: lineFault(row) }),
  'row-decoder-open': open('row'),
  'column-decoder-open': open('column'),
  hammer: kind([VICTIM, 'threshold'], (row) => ({ kind: 'hammer', cell: row.cell(), threshold: row.count() })),
};

/** Reads a fault file, as docs/reference/memory/simulation.md describes it. Addresses in it are bit addresses. */
export function parseFaultFile(source: Source, memory: Memory, radix?: Radix): FaultEntry[] {
  return readFaultFile<never>(source, ramTarget(memory), radix);
}

/** The one reader of fault files, for RAMs and for devices. */
export function readFaultFile<Own>(
  source: Source,
  target: FaultTarget<Own>,
  radix?: Radix,
): FaultEntry<InjectedFault | Own>[] {
  return readRows(source, target, radix).rows.map(({ entry }) => entry);
}

/** The rows of a RAM's fault file with their cells in the standard order, so that they need no header. */
export function standardRows(source: Source, memory: Memory, radix?: Radix) {
  const { header, rows } = readRows<never>(source, ramTarget(memory), radix);
  return {
    headerLine: header?.line,
    rows: rows.map(({ entry, row }) => ({
      line: entry.line,
      entry,
      cells: row.standardCells(),
      addressFields: row.addressFields(),
    })),
  };
}

function ramTarget(memory: Memory): FaultTarget<never> {
  return { name: memory.name, memory, describe: describeInjected };
}

function readRows<Own>(source: Source, target: FaultTarget<Own>, radix: Radix | undefined) {
  const ownKinds = target.kinds ?? {};
  const byKey = <Read>(kinds: Readonly<Record<string, Read>>) =>
    new Map(Object.entries(kinds).map(([name, read]) => [nameKey(name), read]));
  const own = byKey(ownKinds);
  const usual = byKey(KINDS);
  const memory = target.memory ?? memoryOf('1Gx1024');
  const { header, rows, columnsOf } = faultTable(
    source,
    memory,
    (text) => own.has(nameKey(text)) || usual.has(nameKey(text)),
  );

  const addresses = rows.flatMap((row) => {
    const [kind, ...fields] = columnsOf(row).map((column) => row.cells[column] ?? '');
    // The name of a signal, such as `ce`, is no sign of hexadecimal addresses.
    return nameKey(kind ?? '') === 'signal' ? [] : fields.filter((_, at) => at % 2 === 0);
  });
  const notation = notationOf(addresses, radix);
  const declared = header?.cells.map(declaredNotation) ?? [];

  const usualFault = (row: FaultRow) => {
    const injected = usual.get(nameKey(row.text(0)))?.(row) ?? writtenOut(row, Object.keys({ ...KINDS, ...ownKinds }));
    if (!target.memory)
      throw row.error(0, `${target.name} has no cells; its faults are of the kind ${listed(Object.keys(ownKinds))}`);
    const problem = misfit(injected, memory);
    if (problem) throw row.error(1, problem);
    return injected;
  };
  const read = rows.map((each) => {
    const row = new FaultRow(source, each, columnsOf(each), memory, (column) => declared[column] ?? notation);
    const injected = own.get(nameKey(row.text(0)))?.(row) ?? usualFault(row);
    return { row, entry: { line: each.line, written: row.text(0), became: target.describe(injected), injected } };
  });
  return { header, rows: read };
}

/** A row whose kind is a fault in the notation of fault lists, or a graph. */
function writtenOut(row: FaultRow, kinds: readonly string[]): InjectedFault {
  const fault = faultOf(row, kinds);
  const names = Array.from({ length: fault.cells }, (_, cell) => {
    if (fault.kind === 'graph') return `address of cell ${cell + 1}`;
    if (fault.kind === 'decoder') return `address ${'xy'[cell]}`;
    return cell === 0 ? VICTIM : `${AGGRESSOR}${fault.cells > 2 ? ` ${cell}` : ''}`;
  });
  row.expect(names.flatMap((name) => [undefined, name]).slice(1));
  return { kind: 'cells', fault, cells: names.map(() => row.cell()) };
}

function faultOf(row: FaultRow, names: readonly string[]): CellFault {
  const text = row.text(0);
  if (!NOTATION.test(text) && !findFaults(text)) {
    const hint = suggestion(text, names, nameKey) || nearestFaults(text) || `; write a primitive, ${listed(names)}`;
    throw row.error(0, text === '' ? 'the kind of fault is missing' : `unknown kind of fault "${text}"${hint}`);
  }
  try {
    const scanner = new Scanner({ name: '', text });
    const faults = scanner.peek(GRAPH_START) ? [readGraph(scanner)] : parseFaults(text);
    if (faults[0].kind === 'graph' && !scanner.atEnd) throw scanner.expected('the end of the column');
    if (faults.length === 1) return faults[0];
    throw new InputError(
      `"${text}" stands for ${withCommas(faults.length)} faults; write one, such as ${faults[0].name}`,
    );
  } catch (error) {
    throw error instanceof InputError ? row.error(0, error.reason) : error;
  }
}
