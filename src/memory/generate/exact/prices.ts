import { END, type Graph, START } from './graph.js';

// A lower bound from the graph of operations. Give each target a price of 0 or more, and each node a height. An edge
// earns the prices of the targets that it detects, plus the height that it climbs. A complete test earns every price at
// least once and climbs from START to END, so if no edge earns more than 1, it is at least as long as those two together.
//
// That is true of any prices and heights, once they are divided by the most that an edge earns. So the bound does not
// depend on how well they were chosen. The best ones solve the dual of a linear program, the cheapest flow that detects
// each target. They are approached by the restarted Halpern method of Lu and Yang, "Restarted Halpern PDHG for Linear
// Programming", with the step sizes of Pock and Chambolle, "Diagonal preconditioning for first order primal-dual
// algorithms in convex optimization".

/** Prices and heights under which no edge earns more than 1. */
export interface Prices {
  readonly graph: Graph;
  /** The height of each node, and then the price of each target. */
  readonly values: Float64Array;
  /** No complete test is shorter. */
  readonly bound: number;
}

/** Far more than rounding can add to a sum of prices. */
export const ROUNDING = 1e-6;

const STEPS_PER_ROUND = 250;
const MAX_ROUNDS = 200;
/** How much a target counts against a node in the step sizes, found by trial. */
const TARGET_SHARE = 0.3;

/** Improves prices in rounds. Flows and values are each kept as they are now, after a plain step, and at the restart. */
export class Pricer {
  best: Prices;
  /** Whether further rounds are unlikely to raise the bound to the next whole number. */
  isFinished = false;
  private readonly graph: Graph;
  /** What must flow into each node, less what flows out, and then how often each target must be detected. */
  private readonly wanted: Float64Array;
  private readonly shortfall: Float64Array;
  private readonly flows: Iterate;
  private readonly values: Iterate;
  /** Lengthens the steps of the values, and shortens those of the flows. */
  private balance = 30;
  private rounds = 0;

  /** `weights` says how much each target matters. With any but 1, the prices are as valid, but their bound is none. */
  constructor(graph: Graph, weights: readonly number[] = graph.lanes.map(() => 1)) {
    const { nodeCount, lanes, from, to, offsets, detected } = graph;
    const rows = nodeCount + lanes.length;
    this.graph = graph;
    this.best = { graph, values: new Float64Array(rows), bound: 0 };
    this.wanted = new Float64Array(rows);
    this.wanted.set(weights, nodeCount);
    this.wanted[START] = -1;
    this.wanted[END] = 1;
    this.shortfall = new Float64Array(rows);
    const edgesAt = new Float64Array(rows);
    for (const node of [...from, ...to]) edgesAt[node]++;
    for (const target of detected) edgesAt[nodeCount + target]++;
    this.flows = iterate(Float64Array.from(from, (_, at) => 1 / (2 + TARGET_SHARE * (offsets[at + 1] - offsets[at]))));
    this.values = iterate(edgesAt.map((count, row) => (row < nodeCount ? 1 : TARGET_SHARE) / Math.max(1, count)));
  }

  /** Yields the work done. */
  *round(): Generator<number, void> {
    const { flows, values, graph } = this;
    for (let step = 1; step <= STEPS_PER_ROUND; step++) {
      this.stepFlows(step / (step + 1));
      this.stepValues(step / (step + 1));
      yield 1 + ((graph.from.length + graph.detected.length) >> 3);
    }
    const ratio = restart(values) / restart(flows);
    if (ratio > 0 && Number.isFinite(ratio)) this.balance = Math.sqrt(this.balance * ratio);

    let most = 1;
    for (let edge = 0; edge < graph.from.length; edge++) most = Math.max(most, earnings(graph, values.now, edge));
    const total = values.now.reduce((sum, value, row) => sum + value * this.wanted[row], 0);
    if (total / most > this.best.bound)
      this.best = { graph, values: values.now.map((value) => value / most), bound: total / most };
    const cost = flows.now.reduce((sum, flow) => sum + flow, 0);
    const { bound } = this.best;
    this.isFinished = ++this.rounds === MAX_ROUNDS || Math.max(Math.abs(cost - bound), total - bound) < 0.02;
  }

  private stepFlows(keep: number): void {
    const { graph, shortfall, balance } = this;
    const { nodeCount, from, to, offsets, detected } = graph;
    const { now, stepped, anchor, sizes } = this.flows;
    shortfall.set(this.wanted);
    for (let edge = 0; edge < now.length; edge++) {
      const profit = earnings(graph, this.values.now, edge) - 1;
      stepped[edge] = Math.max(0, now[edge] + (sizes[edge] * profit) / balance);
      const reflected = 2 * stepped[edge] - now[edge];
      now[edge] = keep * reflected + (1 - keep) * anchor[edge];
      if (reflected === 0) continue;
      shortfall[from[edge]] += reflected;
      shortfall[to[edge]] -= reflected;
      for (let at = offsets[edge]; at < offsets[edge + 1]; at++) shortfall[nodeCount + detected[at]] -= reflected;
    }
  }

  private stepValues(keep: number): void {
    const { now, stepped, anchor, sizes } = this.values;
    for (let row = 0; row < now.length; row++) {
      const value = now[row] + sizes[row] * this.balance * this.shortfall[row];
      stepped[row] = row < this.graph.nodeCount ? value : Math.max(0, value);
      now[row] = keep * (2 * stepped[row] - now[row]) + (1 - keep) * anchor[row];
    }
  }
}

export function earnings(
  { nodeCount, from, to, offsets, detected }: Graph,
  values: Float64Array,
  edge: number,
): number {
  let sum = values[to[edge]] - values[from[edge]];
  for (let at = offsets[edge]; at < offsets[edge + 1]; at++) sum += values[nodeCount + detected[at]];
  return sum;
}

interface Iterate {
  readonly now: Float64Array;
  readonly stepped: Float64Array;
  readonly anchor: Float64Array;
  /** The step size of each entry. */
  readonly sizes: Float64Array;
}

function iterate(sizes: Float64Array): Iterate {
  const zeros = () => new Float64Array(sizes.length);
  return { now: zeros(), stepped: zeros(), anchor: zeros(), sizes };
}

/** Starts afresh from the last plain step, in which no price is below 0. Returns the distance from the start before. */
function restart({ now, stepped, anchor, sizes }: Iterate): number {
  const squares = stepped.reduce(
    (sum, value, at) => sum + ((value - anchor[at]) * (value - anchor[at])) / sizes[at],
    0,
  );
  now.set(stepped);
  anchor.set(stepped);
  return Math.sqrt(squares);
}
