// The codes of faults in plain words, for readers who do not know the notation. Faults go by their canonical names.

import { capitalised, listed } from '../../base/text.js';
import { NAMED_FAULTS } from '../../memory/faults/sets.js';

export type KeyEntry = readonly [code: string, meaning: string];

/** What a family or a set is, if it has a name of ours. */
export function familyMeaning(family: string): string | undefined {
  return NAMED_FAULTS.find(({ name }) => name === family)?.description;
}

/** These families, and those in whose terms they are told, as CFtr is in those of TF. */
export function familyKey(families: Iterable<string>): KeyEntry[] {
  const used = new Set(families);
  for (const family of used)
    for (const [code] of familyMeaning(family)?.matchAll(/\b[A-Z]{2}\w*/g) ?? []) used.add(code);
  return NAMED_FAULTS.filter(({ name }) => used.has(name)).map(({ name, description }) => [name, description]);
}

/** The faults that are no primitives. */
const NAMED: readonly KeyEntry[] = [
  ['SA0', 'the cell always holds 0'],
  ['SA1', 'the cell always holds 1'],
  ['SOF', "a read of the cell returns what the memory's previous read returned"],
  ['AF-A', 'address x reaches no word, and reads the value in brackets'],
  ['AF-B', 'address x reaches no word; address y reaches both words, and reads their AND or OR'],
  ['AF-C', 'addresses x and y both reach the word of y'],
  ['AF-D', 'address x reaches its own word; address y reaches both words, and reads their AND or OR'],
];

/** Each with the pattern that finds it in a fault's name. */
const NOTATION: readonly (readonly [pattern: RegExp, ...KeyEntry])[] = [
  [
    /</,
    '<S/F/R>',
    'after S, the cell holds F, and a read in S returns R (- if there is none); S is a stored value and then operations, such as 0w1 for "holds 0, write 1", r0 for "read 0" and T for a pause',
  ],
  [
    /<[^>]*;/,
    '<Sa;Sv/F/R>',
    'the same for two cells: Sa is of the aggressor, which sets the fault off, and Sv of the victim, which fails',
  ],
  [/> *(?:->|\*|#)/, '->', 'linked faults: the second can undo the first'],
  [/=>/, '=>', 'linked faults of which each has an aggressor of its own'],
];

/** What the notation in the names of these faults means. */
export function notationKey(faults: readonly string[]): KeyEntry[] {
  return [
    ...NAMED.filter(([code]) => faults.some((name) => name.startsWith(code))),
    ...NOTATION.filter(([pattern]) => faults.some((name) => pattern.test(name))).map(
      ([, code, meaning]): KeyEntry => [code, meaning],
    ),
  ];
}

export const PLACEMENT_KEY: readonly KeyEntry[] = [
  ['placement', "one order of the addresses of a fault's cells, lowest first, such as a<v; each counts on its own"],
  ['v', 'the victim: the cell that goes wrong'],
  ['a, a1, a2', 'an aggressor: another cell, whose value or operations set the fault off'],
];

export const MARCH_KEY: readonly KeyEntry[] = [
  ['up, down, any', 'do the operations in brackets on each address in turn: ascending, descending or in either order'],
  ['r0, r1, w0, w1', 'read and expect 0 or 1; write 0 or 1'],
  ['10N', 'the length of a test: 10 operations for each of the N words'],
];

function conditionInWords(condition: string, cell: string): string {
  const steps = Array.from(condition.slice(1).matchAll(/T|[rw][01]/g), ([step]) =>
    step === 'T' ? 'waits through a pause' : step[0] === 'r' ? 'is read' : `is written with ${step[1]}`,
  );
  return `${cell} holds ${condition[0]}${steps.length > 0 ? ` and ${steps.join(', then ')}` : ''}`;
}

/** A fault as one or more sentences. */
export function faultInWords(fault: string): string {
  const named = NAMED.find(([code]) => fault.startsWith(code))?.[1];
  if (named) return `${capitalised(named)}.`;
  const parts = [...fault.matchAll(/(=> )?<([^/]+)\/([01])\/([01-])>/g)];
  const hasSeveral = fault.includes('=>') || /;[^>]*;/.test(fault);
  let firstAggressor = 1;
  let aggressorsSoFar = 0;
  const sentences = parts.map(([, isOwn, conditions, faulty, returned]) => {
    const aggressors = conditions.split(';');
    const victim = conditionInWords(aggressors.pop() as string, 'the victim v');
    if (isOwn) firstAggressor = aggressorsSoFar + 1;
    aggressorsSoFar = Math.max(aggressorsSoFar, firstAggressor + aggressors.length - 1);
    const causes = aggressors.map((each, at) =>
      conditionInWords(each, `the aggressor a${hasSeveral ? firstAggressor + at : ''}`),
    );
    const read = returned === '-' ? '' : ` and the read returns ${returned}`;
    return `When ${[...causes, victim].join(', while ')}, v ends up holding ${faulty}${read}.`;
  });
  return sentences.join(' ');
}

/** A placement as a sentence. That of one cell needs none. */
export function placementInWords(placement: string): string {
  const cells = placement.split('<');
  if (cells.length === 1) return '';
  if (cells.length === 2) return `Here ${cells[0]} has a lower address than ${cells[1]}.`;
  return `Here the cells are ${listed(cells, 'and')}, from the lowest address up.`;
}
