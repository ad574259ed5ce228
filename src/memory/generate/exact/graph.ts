import { READ, WRITE_0, WRITE_1 } from '../../coverage/layout.js';
import type { PlacedFault } from '../../faults/placement.js';
import { endElement, type Frame, operate, type Point, targetOf } from './targets.js';

// Tests as walks in a graph. A node is a point of a test, and an edge is an operation, with the targets that it detects.
// A walk guesses an element's frame on entering it, and can leave the element only if it guessed right. So every test
// of two operations or more is a walk from START to END, and that of a complete test has an edge for each target.

/** In nodes times targets, which bounds both time and memory. */
const MAX_SIZE = 30_000_000;
const MAX_NODES = 100_000;

export const START = 0;
export const END = 1;
/** The four nodes from this one on lie between elements, with no victim wrong. The good value adds 2, a read to come 1. */
export const BETWEEN = 2;

export interface Graph {
  readonly nodeCount: number;
  /** The lane of each target. */
  readonly lanes: readonly number[];
  /** For each edge, its two nodes. */
  readonly from: Int32Array;
  readonly to: Int32Array;
  /** Edge e detects the targets in `detected` from `offsets[e]` up to `offsets[e + 1]`. */
  readonly offsets: Int32Array;
  readonly detected: Int32Array;
}

/** Yields the work done, and returns undefined if there is nothing to follow or the graph is too large. */
export function* graphOf(placements: readonly PlacedFault[]): Generator<number, Graph | undefined> {
  const targets = placements.flatMap((placed, lane) => targetOf(placed, lane) ?? []);
  if (targets.length === 0) return undefined;
  const nodes: Point[] = [];
  const numbers = new Map<string, number>();
  const numberOf = (node: Point) => {
    const key = keyOf(node);
    if (!numbers.has(key)) numbers.set(key, BETWEEN + nodes.push(node) - 1);
    return numbers.get(key) as number;
  };
  const edges = { from: [] as number[], to: [] as number[], offsets: [0], detected: [] as number[] };
  const addEdge = (from: number, to: number, detected: readonly number[]) => {
    edges.from.push(from);
    edges.to.push(to);
    for (const target of detected) edges.detected.push(target);
    edges.offsets.push(edges.detected.length);
  };

  for (const good of [0, 1]) {
    for (const mustRead of [false, true])
      addEdge(START, numberOf({ mustRead, good, cells: new Uint16Array(targets.length) }), []);
  }
  for (const [index, node] of nodes.entries()) {
    if (nodes.length > Math.min(MAX_NODES, MAX_SIZE / targets.length)) return undefined;
    const tokens = node.frame ? [WRITE_0, WRITE_1, READ] : node.mustRead ? [READ] : [WRITE_0, WRITE_1];
    for (const frame of node.frame ? [node.frame] : framesAfter(node)) {
      for (const token of tokens) {
        const { next, detected } = operate(targets, node, frame, token);
        addEdge(BETWEEN + index, numberOf(next), detected);
        if (next.good !== frame.after) continue;
        if (!frame.nextStartsWithRead) addEdge(BETWEEN + index, END, detected);
        addEdge(BETWEEN + index, numberOf(endElement(next, frame, detected)), detected);
      }
      yield 30 + 2 * targets.length;
    }
  }
  return {
    nodeCount: BETWEEN + nodes.length,
    lanes: targets.map(({ lane }) => lane),
    from: Int32Array.from(edges.from),
    to: Int32Array.from(edges.to),
    offsets: Int32Array.from(edges.offsets),
    detected: Int32Array.from(edges.detected),
  };
}

function keyOf({ frame, mustRead, good, cells }: Point): string {
  return `${frame ? Object.values(frame).map(Number).join('') : mustRead}${good}${String.fromCharCode(...cells)}`;
}

function framesAfter({ good, mustRead }: Point): Frame[] {
  return Array.from({ length: 8 }, (_, bits) => ({
    isUp: (bits & 1) === 0,
    before: good,
    after: (bits >> 1) & 1,
    startsWithRead: mustRead === true,
    nextStartsWithRead: bits >= 4,
  }));
}
