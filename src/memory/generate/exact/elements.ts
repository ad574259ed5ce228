import { DOWN, PAUSE, UP, WRITE_0, WRITE_1 } from '../../coverage/layout.js';
import type { PlacedFault } from '../../faults/placement.js';
import type { Problem } from '../problem/problem.js';
import { BETWEEN } from './graph.js';
import { earnings, type Prices, ROUNDING } from './prices.js';

// An element wastes what its operations cost beyond what they earn, where a price counts only once. A test that
// contains it is longer than the bound from prices by at least that much. To see why, price the part before it, the
// element and the part after it as three walks, of which the first two end as if a read came next. Every target is then
// detected by one of them, starting from a good victim. The heights cancel, but for the two joins.

/** With more elements than this, a search through them is hopeless. */
const MAX_BODIES = 1_000_000;

/**
 * The elements that a complete test of `length` may have, as strings of tokens: where good cells hold 0, where they hold
 * 1, and at the start. Yields the work done, and returns undefined if they are too many.
 */
export function* elementsOf(
  { usesPauses, maxOperations }: Problem,
  targets: readonly PlacedFault[],
  prices: Prices,
  length: number,
): Generator<number, string[][] | undefined> {
  const from0 = yield* bodiesOf(prices, 0, length, maxOperations);
  const from1 = from0 && (yield* bodiesOf(prices, 1, length, maxOperations));
  if (!from0 || !from1) return undefined;
  const [up, down, pause] = String.fromCharCode(UP, DOWN, PAUSE);
  const bodies = [from0, from1];
  const later = bodies.map((some) => some.flatMap((body) => [up + body, down + body]).concat(usesPauses ? pause : []));
  // A list has each fault in all placements, so a test's mirror image is as good, and it can start upward.
  const first = (isOwnInverse(targets) ? [WRITE_0] : [WRITE_0, WRITE_1]).flatMap((write) =>
    ['', ...bodies[write]]
      .filter((body) => body.length < maxOperations)
      .map((body) => up + String.fromCharCode(write) + body),
  );
  return [...later, usesPauses ? first.flatMap((tokens) => [tokens, pause + tokens]) : first];
}

/** Whether exchanging 0 and 1 gives the same placements. A test's inverse is then as good, so it can start with w0. */
function isOwnInverse(targets: readonly PlacedFault[]): boolean {
  const names = new Set(targets.map(({ fault, placement }) => fault.name + placement.name));
  const inverse = (name: string) => name.replace(/[01]/g, (digit) => (digit === '0' ? '1' : '0'));
  return targets.every(
    ({ fault, placement }) => fault.kind !== 'decoder' && names.has(inverse(fault.name) + placement.name),
  );
}

/** The runs of operations that waste no more than a complete test of `length` can afford. */
function* bodiesOf(
  prices: Prices,
  before: number,
  length: number,
  maxOperations: number,
): Generator<number, string[] | undefined> {
  const { graph, values, bound } = prices;
  const { nodeCount, firstEdges, tokens, isLast, to, offsets, detected } = graph;
  const join = Math.max(0, ...[BETWEEN, BETWEEN + 2].map((node) => values[node] - values[node + 1]));
  const allowed = length - bound + 2 * join + ROUNDING;
  const longest = Math.min(length - 1, maxOperations);
  const earned = new Uint16Array(graph.lanes.length);
  const bodies = new Set<string>();

  function* extend(node: number, body: string, waste: number): Generator<number, void> {
    if (body.length >= longest || bodies.size > MAX_BODIES) return;
    for (let edge = firstEdges[node]; edge < firstEdges[node + 1]; edge++) {
      let wasted = waste + 1 - earnings(graph, values, edge);
      for (let at = offsets[edge]; at < offsets[edge + 1]; at++) {
        if (earned[detected[at]]++ > 0) wasted += values[nodeCount + detected[at]];
      }
      if (wasted <= allowed) {
        const longer = body + String.fromCharCode(tokens[edge]);
        if (isLast[edge]) bodies.add(longer);
        else yield* extend(to[edge], longer, wasted);
      }
      for (let at = offsets[edge]; at < offsets[edge + 1]; at++) earned[detected[at]]--;
    }
    yield 30;
  }

  for (const mustRead of [0, 1]) yield* extend(BETWEEN + 2 * before + mustRead, '', 0);
  return bodies.size > MAX_BODIES ? undefined : [...bodies];
}
