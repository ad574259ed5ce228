import { ARRAY_FAMILIES } from '../../memory/campaign/fault-list.js';
import type { Fault } from '../../memory/faults/fault.js';
import { placementCount } from '../../memory/faults/placement.js';
import { NAMED_FAULTS } from '../../memory/faults/sets.js';
import { catalogue } from '../../memory/march/catalogue.js';
import { formatMarch, type Notation } from '../../memory/march/format.js';
import { parseMarch } from '../../memory/march/parse.js';
import { PATTERN_TESTS } from '../../memory/plan/array-test.js';
import type { ResultViews } from '../render/document.js';

export function catalogueViews(style: Notation): ResultViews {
  const tests = catalogue().map(({ name, notation, origin, reconstructed = false }) => {
    const test = parseMarch(notation);
    return { name, length: test.length, notation: formatMarch(test, style), origin, reconstructed };
  });
  const origins = [...new Set(tests.flatMap(({ origin }) => origin ?? []))];
  const rows = tests.map(({ name, length, notation, origin, reconstructed }) => [
    name + (reconstructed ? ' *' : ''),
    `${length}N`,
    origin ? `[${origins.indexOf(origin) + 1}]` : '',
    notation,
  ]);
  const others = PATTERN_TESTS.map(({ name, length, description }) => ({ name, length, description }));
  const notes = origins.map((origin, index) => `[${index + 1}] ${origin}`);
  return {
    json: () => ({ tests, others }),
    report: () => [
      { table: { header: ['Test', 'Length', 'From', 'Definition'], rows, align: 'lrll' } },
      { lines: ['* Reconstructed: the publication is damaged or incomplete, and this is our reading.', ...notes] },
      { heading: 'Non-march tests, for simulate, campaign and diagnose' },
      { table: { header: ['Test', 'Length', 'Does'], rows: others.map(Object.values), align: 'lrl' } },
    ],
  };
}

export function faultNameViews(): ResultViews {
  const ofKind = (wanted: string) =>
    NAMED_FAULTS.filter(({ kind }) => kind === wanted).map(({ name, description, faults }) => ({
      name,
      faults: faults().length,
      placements: faults().reduce((sum, fault) => sum + placementCount(fault), 0),
      description,
    }));
  const sets = ofKind('set');
  const families = ofKind('family');
  const section = (title: string, entries: typeof sets) => ({
    table: { header: [title, 'Faults', 'Placements', 'Meaning'], rows: entries.map(Object.values) },
  });
  return {
    json: () => ({
      sets,
      families,
      arrayFamilies: ARRAY_FAMILIES.map(([name, description]) => ({ name, description })),
    }),
    report: () => [
      section('Set', sets),
      section('Family', families),
      { table: { header: ['For campaign only', 'Meaning'], rows: ARRAY_FAMILIES } },
    ],
  };
}

export function faultListViews(list: readonly Fault[]): ResultViews {
  const faults = list.map((fault) => ({
    fault: fault.name,
    family: fault.family,
    placements: placementCount(fault),
  }));
  return {
    json: () => ({ faults }),
    report: () => [{ table: { header: ['Fault', 'Family', 'Placements'], rows: faults.map(Object.values) } }],
  };
}
