import { errorAt, InputError, type Source } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { suggestion } from '../../base/names.js';
import { Scanner } from '../../base/scanner.js';
import { type Row, readTable } from '../../base/table.js';
import { evidentRadix, isNumber, type Radix } from '../../base/table-numbers.js';
import { listed, withCommas } from '../../base/text.js';
import { BRIDGES, type Bridge, type LineFault } from '../../sequences/line-faults.js';
import { GRAPH_START, readGraph } from '../faults/graph.js';
import { parseFaults } from '../faults/list.js';
import { findFaults, nearestFaults } from '../faults/sets.js';
import { FaultRow, type Slots } from './fault-row.js';
import type { Cell, Memory } from './geometry.js';
import { type CellFault, describeInjected, type InjectedFault, misfit } from './injected.js';

/** A fault from a file, with its line, its kind as written there, and in words what it became. */
export interface FaultEntry {
  readonly line: number;
  readonly written: string;
  readonly became: string;
  readonly injected: InjectedFault;
}

const [VICTIM, AGGRESSOR] = ['victim address', 'aggressor address'];
const [VICTIM_VALUE, AGGRESSOR_VALUE] = ['victim value', 'aggressor value'];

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
    const [victim, held] = [row.cell(), row.bit()];
    return placed(`<${held}w${1 - held}/${held}/->`, victim);
  }),
  AF: kind([VICTIM, undefined, AGGRESSOR], (row) =>
    placed(`${forcing(1, 1)} -> ${forcing(0, 0)}`, row.cell(), row.cell()),
  ),
  CFin: kind([VICTIM, undefined, AGGRESSOR, AGGRESSOR_VALUE], (row) => {
    const [victim, aggressor, to] = [row.cell(), row.cell(), row.bit()];
    return placed(`${forcing(to, 1)} -> ${forcing(to, 0)}`, victim, aggressor);
  }),
  CFid: kind([VICTIM, VICTIM_VALUE, AGGRESSOR, AGGRESSOR_VALUE], (row) => {
    const [victim, value, aggressor, to] = [row.cell(), row.bit(), row.cell(), row.bit()];
    return placed(forcing(to, value), victim, aggressor);
  }),
  CFst: kind([VICTIM, VICTIM_VALUE, AGGRESSOR, AGGRESSOR_VALUE], (row) => {
    const [victim, value, aggressor, permits] = [row.cell(), row.bit(), row.cell(), row.bit()];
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

const keyOf = (name: string) => name.toLowerCase().replace(/[\s_-]/g, '');
const NOTATION = /^[<⟨〈‹]|^graph *\(/i;

/** Reads a fault file, as docs/simulation.md describes it. Addresses in it are bit addresses. */
export function parseFaultFile(source: Source, memory: Memory, radix?: Radix): FaultEntry[] {
  return readFaultRows<never>(source, memory, radix, {}).map(({ line, row, fault: injected }) => {
    const problem = misfit(injected, memory);
    if (problem) throw row.error(1, problem);
    return { line, written: row.text(0), became: describeInjected(injected), injected };
  });
}

/** The fault of each row, not yet checked to fit. `more` are further kinds of row. */
export function readFaultRows<More>(
  source: Source,
  memory: Memory,
  radix: Radix | undefined,
  more: Readonly<Record<string, (row: FaultRow) => More>>,
): { line: number; row: FaultRow; fault: InjectedFault | More }[] {
  const kinds = { ...KINDS, ...more };
  const byKey = new Map(Object.entries(kinds).map(([name, read]) => [keyOf(name), read]));
  const table = readTable(source).filter((row) => !row.isComment);
  const start = table.findIndex((row) => isFaultRow(row, byKey));
  if (start < 0) throw errorAt(source, 0, 1, 'the fault file has no faults; write one a line, such as SAF,0x2b,0');
  const header = table.slice(0, start).at(-1);
  const named = header && namedColumns(header);
  const headings = header?.cells.join();
  const rows = table.slice(start).filter((row) => row.cells.join() !== headings);
  const columnsOf = (row: Row) => named ?? [...row.cells.keys()];
  const addressesOf = (row: Row) => columnsOf(row).flatMap((column, at) => (at % 2 ? (row.cells[column] ?? []) : []));
  const base = radix ?? evidentRadix(rows.flatMap(addressesOf));
  return rows.map((each) => {
    const row = new FaultRow(source, each, columnsOf(each), memory, base);
    const read = byKey.get(keyOf(row.text(0)));
    return { line: each.line, row, fault: read ? read(row) : writtenOut(row, Object.keys(kinds)) };
  });
}

/** Tells a fault, even a misspelt or badly separated one, from a title or a header. */
function isFaultRow({ cells }: Row, kinds: ReadonlyMap<string, unknown>): boolean {
  const [word, next = ''] = cells[0].split(/[\s,;]+/);
  const isKind = (text: string) => kinds.has(keyOf(text)) || NOTATION.test(text);
  return (
    isKind(cells[0]) ||
    ((isKind(word) || findFaults(word) !== undefined) && isNumber(next)) ||
    cells.some((cell) => /\b0x[\da-f]/i.test(cell)) ||
    isNumber(cells[1] ?? '')
  );
}

/** The columns in the standard order, if the header names them. Others, such as notes, are then ignored. */
function namedColumns({ cells }: Row): number[] | undefined {
  const find = (role: RegExp, isValue: boolean) =>
    cells.flatMap((cell, column) => (role.test(cell) && /val|state|data/i.test(cell) === isValue ? [column] : []));
  const [kinds, victims] = [find(/^(?:fault)?[ _-]*(?:kind|type)$|^fault$/i, false), find(/vic/i, false)];
  const values = [...find(/vic/i, true), ...find(/agg/i, true)];
  const addresses = [...victims, ...find(/agg/i, false)];
  const known = [...kinds, ...addresses, ...values];
  const hasUnclear = cells.some((cell, column) => !known.includes(column) && /addr|val|state|data/i.test(cell));
  if (kinds.length !== 1 || victims.length !== 1 || find(/vic/i, true).length !== 1 || hasUnclear) return undefined;
  const ordered = addresses.flatMap((column, at) => [column, values[at] ?? Number.POSITIVE_INFINITY]);
  // Further aggressors may run on past the end of the header.
  return [...kinds, ...ordered, ...Array.from({ length: 2 * LIMITS.faultCells }, (_, at) => cells.length + at)];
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
    const hint = suggestion(text, names, keyOf) || nearestFaults(text) || `; write a primitive, ${listed(names)}`;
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
