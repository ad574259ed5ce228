import { packPatterns } from '../patterns.js';
import type { Classes } from './classify.js';
import type { AtpgContext } from './context.js';
import { CANDIDATE_FIELDS, FAULT, RESTS } from './layout.js';
import { BUILD_PATTERN, type Candidates, ROUND_PATTERNS } from './pattern-pipeline.js';
import { runRound } from './rounds.js';

/**
 * Builds each pattern for the hardest fault that is left, and then for as many others as will fit. If the work is
 * stopped, the faults that are left get the patterns that showed them to be testable, those of the hardest first.
 */
export async function compactDynamically(context: AtpgContext, classes: Classes): Promise<Uint8Array[]> {
  const { helpers } = context;
  const { testable } = classes;
  if (await context.mustStop('generate')) return knownTests(classes, testable);
  const known = sharedTests(context, classes);
  const rows: Uint8Array[] = [];
  let records = helpers.words(CANDIDATE_FIELDS * testable.length);
  for (const [at, fault] of testable.entries()) records[CANDIDATE_FIELDS * at + FAULT] = fault;
  while (records.length > 0) {
    const count = records.length / CANDIDATE_FIELDS;
    if (await context.mustStop('generate', 1 - count / testable.length, rows.length)) {
      const left = records.filter((_, at) => at % CANDIDATE_FIELDS === FAULT);
      return [...rows, ...knownTests(classes, left)];
    }
    const detectors = helpers.words(count);
    const candidates = { ...known, records, detectors, progress: helpers.words(ROUND_PATTERNS) };
    const round = await runRound(context, BUILD_PATTERN, candidates, ROUND_PATTERNS);
    rows.push(...round.filter((row) => row !== undefined));
    records = undetected(records, detectors);
  }
  return rows;
}

function sharedTests(context: AtpgContext, { testable, patternFor }: Classes): Pick<Candidates, 'tests' | 'testOf'> {
  const { helpers, faults, circuit } = context;
  const indexes = new Map<Uint8Array, number>();
  const testOf = helpers.words(faults.length);
  for (const fault of testable) {
    const test = patternFor(fault);
    if (!indexes.has(test)) indexes.set(test, indexes.size);
    testOf[fault] = indexes.get(test) as number;
  }
  const tests = packPatterns([...indexes.keys()], circuit.cells.inputs);
  return { tests: { ...tests, ones: helpers.shared(tests.ones) }, testOf };
}

/** Moves the records of the candidates that no pattern detects to the front, and returns those, free to be taken. */
function undetected(records: Int32Array, detectors: Int32Array): Int32Array {
  let length = 0;
  for (let at = 0; at < detectors.length; at++) {
    if (detectors[at] !== 0) continue;
    for (let field = 0; field < CANDIDATE_FIELDS; field++) records[length++] = records[CANDIDATE_FIELDS * at + field];
    const rests = length - CANDIDATE_FIELDS + RESTS;
    records[rests] = Math.max(0, records[rests]);
  }
  return records.subarray(0, length);
}

function knownTests({ patternFor }: Classes, faults: Int32Array): Uint8Array[] {
  return [...new Set(Array.from(faults, patternFor))];
}
