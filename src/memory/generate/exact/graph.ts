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
  /** The edges from node n are those from `firstEdges[n]` up to `firstEdges[n + 1]`. */
  readonly firstEdges: Int32Array;
  /** For each edge, its token, whether it is the last of its element, and its two nodes. */
  readonly tokens: Uint8Array;
  readonly isLast: Uint8Array;
  readonly from: Int32Array;
  readonly to: Int32Array;
  /** Edge e detects the targets in `detected` from `offsets[e]` up to `offsets[e + 1]`. */
  readonly offsets: Int32Array;
  readonly detected: Int32Array;
}

/** Yields the work done. Where the graph would be too large, it returns that of no targets. */
export function* graphOf(placements: readonly PlacedFault[]): Generator<number, Graph> {
  const targets = placements.flatMap((placed, lane) => targetOf(placed, lane) ?? []);
  const nodes: Point[] = [];
  const numbers = new Map<string, number>();
  const numberOf = (node: Point) => {
    const key = keyOf(node);
    if (!numbers.has(key)) numbers.set(key, BETWEEN + nodes.push(node) - 1);
    return numbers.get(key) as number;
  };
  const edges = {
    tokens: [] as number[],
    from: [] as number[],
    to: [] as number[],
    offsets: [0],
    detected: [] as number[],
  };
  const addEdge = (from: number, token: number, to: number, detected: readonly number[]) => {
    edges.tokens.push(token);
    edges.from.push(from);
    edges.to.push(to);
    for (const target of detected) edges.detected.push(target);
    edges.offsets.push(edges.detected.length);
  };

  for (const good of [0, 1]) {
    for (const mustRead of [false, true])
      addEdge(START, good, numberOf({ mustRead, good, cells: new Uint16Array(targets.length) }), []);
  }
  const firstEdges = [0, edges.from.length];
  for (const [index, node] of nodes.entries()) {
    if (nodes.length > Math.min(MAX_NODES, MAX_SIZE / targets.length)) return yield* graphOf([]);
    firstEdges.push(edges.from.length);
    const tokens = node.frame ? [WRITE_0, WRITE_1, READ] : node.mustRead ? [READ] : [WRITE_0, WRITE_1];
    for (const frame of node.frame ? [node.frame] : framesAfter(node)) {
      for (const token of tokens) {
        const { next, detected } = operate(targets, node, frame, token);
        addEdge(BETWEEN + index, token, numberOf(next), detected);
        if (next.good !== frame.after) continue;
        if (!frame.nextStartsWithRead) addEdge(BETWEEN + index, token, END, detected);
        addEdge(BETWEEN + index, token, numberOf(endElement(next, frame, detected)), detected);
      }
      yield 30 + 2 * targets.length;
    }
  }
  return {
    nodeCount: BETWEEN + nodes.length,
    lanes: targets.map(({ lane }) => lane),
    firstEdges: Int32Array.from([...firstEdges, edges.from.length]),
    tokens: Uint8Array.from(edges.tokens),
    isLast: Uint8Array.from(edges.to, (node) => Number(node === END || !nodes[node - BETWEEN].frame)),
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
