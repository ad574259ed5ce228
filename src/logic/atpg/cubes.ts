import { packPatterns } from '../patterns.js';
import type { AtpgContext } from './context.js';

/** How long the work goes on once it is stopped. The patterns that are left then keep all their bits. */
const GRACE_MILLISECONDS = 300;

/**
 * Frees the bits that no fault needs. A pattern holds on to the faults that no earlier cube or later pattern detects.
 * Also returns the faults that the cubes miss, in a simulation with X's.
 */
export async function relax(
  context: AtpgContext,
  patterns: readonly Uint8Array[],
): Promise<{ rows: Uint8Array[]; missed: Int32Array }> {
  const { builder, simulator, faults, circuit } = context;
  const fromEnd = simulator.firstDetections(faults, packPatterns(patterns.toReversed(), circuit.cells.inputs));
  const rows = [...patterns];
  let missed = context.all;
  let deadline = Number.POSITIVE_INFINITY;
  for (const [index, pattern] of patterns.entries()) {
    const later = patterns.length - 1 - index;
    builder.begin(pattern);
    for (const fault of missed.filter((fault) => fromEnd[fault] === later)) {
      builder.keep(fault, true);
      if (context.isPauseDue && !context.isStopped) await context.pause();
      if (!context.options.stop?.aborted) continue;
      deadline = Math.min(deadline, performance.now() + GRACE_MILLISECONDS);
      if (performance.now() > deadline)
        return { rows, missed: missed.filter((fault) => fromEnd[fault] < 0 || fromEnd[fault] > later) };
    }
    rows[index] = builder.cube();
    builder.begin(rows[index]);
    missed = builder.missed(missed);
  }
  return { rows, missed };
}
