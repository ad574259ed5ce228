import type { Random } from '../../base/random.js';
import { packPatterns } from '../patterns.js';
import type { AtpgContext } from './context.js';
import { FOUND, IMPOSSIBLE } from './layout.js';
import { runRound, type Work } from './rounds.js';
import type { Verdicts } from './verdicts.js';

/** A round cuts the faults that are left into so many pieces, and a job works on the first few of one piece. */
const PIECES = 8;
/** A job ends after so many patterns, or this much work a cell. The round's patterns are then tried on all open faults. */
const JOB_PATTERNS = 16;
const JOB_WORK = 100;
/** It may always go on for this long, or else a round would cost more than its jobs. */
const MIN_JOB_WORK = 1e6;
/** A proof that took this much work is worth widening to the whole cell. */
const COSTLY_PROOF = 2000;
/** A new pattern takes on some of the next so many faults, for this many times the work that it has had. */
const NEARBY_FAULTS = 512;
const NEARBY_WORK = 2;
const NEARBY_CONFLICTS = 2;

interface Pieces {
  /** From the outputs back. */
  readonly faults: Int32Array;
  readonly pieces: number;
  readonly conflicts: number;
  readonly isShown: Uint8Array;
}

interface Findings {
  readonly tried: number[];
  readonly patterns: Uint8Array[];
  readonly redundant: number[];
  /** Cells of which no flip can show. That settles all the logic which leads only there, however deep it is. */
  readonly hidden: number[];
  /** By fault: how many nets its test constrains. */
  readonly demands: Map<number, number>;
}

export const SEARCH_PIECE: Work<Pieces, Findings> = { name: 'search', run: searchPiece };

/**
 * Searches for a test of each open fault, from the outputs back. Notes in `demands` how many nets the test constrains.
 * It gives up on the rest once its failures outnumber its successes by more than `tolerance`.
 */
export async function searchAll(
  context: AtpgContext,
  verdicts: Verdicts,
  conflicts: number,
  demands: Int32Array,
  tolerance = Number.POSITIVE_INFINITY,
): Promise<void> {
  const { reached, cells } = context.circuit;
  let faults = verdicts.open().toSorted((a, b) => reached[b] - reached[a]);
  const total = faults.length;
  const isTried = new Uint8Array(reached.length);
  const isHidden = new Uint8Array(cells.count + 1);
  let failures = 0;
  while (faults.length > 0 && failures - (total - verdicts.open().length) <= tolerance) {
    if (await context.mustStop('search', 1 - faults.length / total)) return;
    const pieces = Math.min(PIECES, faults.length);
    const round = await runRound(
      context,
      SEARCH_PIECE,
      { faults, pieces, conflicts, isShown: verdicts.isShown },
      pieces,
    );
    for (const findings of round) {
      for (const fault of findings.tried) isTried[fault] = 1;
      for (const fault of findings.redundant) verdicts.isRedundant[fault] = 1;
      for (const cell of findings.hidden) isHidden[cell] = 1;
      for (const [fault, count] of findings.demands) demands[fault] = count;
      failures += findings.tried.length - findings.patterns.length - findings.redundant.length;
    }
    if (round.some(({ hidden }) => hidden.length > 0)) {
      const { dominators } = context;
      for (let cell = cells.count - 1; cell > 0; cell--) isHidden[cell] |= isHidden[dominators[cell]];
      for (const fault of verdicts.open()) if (isHidden[reached[fault]]) verdicts.isRedundant[fault] = 1;
    }
    const found = round.flatMap(({ patterns }) => patterns);
    if (found.length > 0) verdicts.simulate(packPatterns(found, cells.inputs));
    faults = faults.filter((fault) => !isTried[fault] && verdicts.isOpen(fault));
  }
}

async function searchPiece(context: AtpgContext, input: Pieces, job: number, random: Random): Promise<Findings> {
  const { builder, circuit } = context;
  const { pieces, conflicts, isShown } = input;
  const boundary = (piece: number) => Math.floor((piece * input.faults.length) / pieces);
  const faults = input.faults.subarray(boundary(job), boundary(job + 1));
  const findings: Findings = { tried: [], patterns: [], redundant: [], hidden: [], demands: new Map() };
  const { patterns, demands } = findings;
  // One that has a count is detected by one of the patterns, which the simulator has yet to confirm.
  const isWanted = (fault: number) => !demands.has(fault);
  const { dominators } = context;
  const isHidden = new Uint8Array(circuit.cells.count + 1);
  let cell = circuit.reached[faults[0]];
  builder.begin(context.randomPattern(random));
  const end = builder.work + Math.max(MIN_JOB_WORK, JOB_WORK * circuit.cells.count);
  for (let at = 0; at < faults.length && patterns.length < JOB_PATTERNS && builder.work < end; at++) {
    const fault = faults[at];
    while (cell > circuit.reached[fault]) isHidden[--cell] = isHidden[dominators[cell]];
    if (!isWanted(fault) || isHidden[cell]) continue;
    if (context.isPauseDue && (await context.mustStop())) break;
    const start = builder.work;
    builder.begin();
    const outcome = builder.add(fault, conflicts);
    findings.tried.push(fault);
    if (outcome === FOUND) {
      const count = builder.demands;
      const nearby = faults.subarray(at + 1, at + 1 + NEARBY_FAULTS).filter(isWanted);
      builder.addEach(nearby, NEARBY_CONFLICTS, NEARBY_WORK * (builder.work - start));
      for (const served of [fault, ...builder.detected(nearby)]) demands.set(served, count);
      patterns.push(builder.pattern());
    } else if (outcome === IMPOSSIBLE) {
      findings.redundant.push(fault);
      const isWorthWidening = !isShown[cell] && builder.work - start > COSTLY_PROOF;
      if (!isWorthWidening || builder.show(cell, conflicts) !== IMPOSSIBLE) continue;
      findings.hidden.push(cell);
      isHidden[cell] = 1;
    }
  }
  return findings;
}
