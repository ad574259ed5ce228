import { breathe, type Pool } from '../../base/pool.js';
import type { Netlist } from '../netlist/netlist.js';

export const HELPER_TASK = 'atpg';

/** Threads are called at once for a netlist of so many nodes, and for any other once its work has lasted this long. */
const LARGE_NODES = 8000;
const LONG_MILLISECONDS = 150;

/** What a thread needs to make a context of its own. It keeps that for as long as `id` stays the same. */
export interface Problem {
  readonly id: number;
  readonly netlist: Netlist;
  readonly faults: Int32Array;
}

let problems = 0;

/** The threads, if any, that work beside the caller's on one netlist. When they join in has no bearing on the result. */
export class Helpers {
  private readonly netlist: Netlist;
  private readonly faults: Int32Array;
  private readonly pool: Pool | undefined;
  private readonly dueAt: number;
  private problem: Problem | undefined;
  /** How many requests are not answered yet. */
  private busy = 0;
  private readonly failures: unknown[] = [];

  constructor(netlist: Netlist, faults: Int32Array, pool: Pool | undefined) {
    this.netlist = netlist;
    this.faults = faults;
    this.pool = pool;
    this.dueAt = netlist.kinds.length >= LARGE_NODES ? 0 : performance.now() + LONG_MILLISECONDS;
  }

  /** Zeroed words that all threads see. */
  words(length: number): Int32Array {
    return new Int32Array(new (this.pool ? SharedArrayBuffer : ArrayBuffer)(4 * length));
  }

  /** The same values, where a thread can read them without a copy of its own. */
  shared<Items extends Int32Array | Uint32Array | Uint8Array>(items: Items): Items {
    if (!this.pool) return items;
    const copy = new (items.constructor as new (buffer: SharedArrayBuffer) => Items)(
      new SharedArrayBuffer(items.byteLength),
    );
    copy.set(items);
    return copy;
  }

  /** Sends a request to at most so many threads that are free. A thread that fails answers with undefined. */
  async call<Answer>(request: object, most: number): Promise<Promise<Answer | undefined>[]> {
    const { pool } = this;
    if (!pool || most < 1 || performance.now() < this.dueAt) return [];
    // An answer is heard only between events.
    if (this.busy > 0) await breathe();
    this.problem ??= this.sharedProblem();
    return Array.from({ length: Math.min(most, pool.threads - this.busy) }, async () => {
      this.busy++;
      try {
        return (await pool.run(HELPER_TASK, { ...request, problem: this.problem })) as Answer;
      } catch (error) {
        this.failures.push(error);
        return undefined;
      } finally {
        this.busy--;
      }
    });
  }

  throwIfFailed(): void {
    if (this.failures.length > 0) throw this.failures[0];
  }

  /** It goes with every request, so it leaves out the names, which would be copied each time. */
  private sharedProblem(): Problem {
    const arrays = Object.entries(this.netlist)
      .filter(([, value]) => ArrayBuffer.isView(value))
      .map(([key, array]) => [key, this.shared(array)]);
    const netlist = { ...this.netlist, ...Object.fromEntries(arrays), names: [], warnings: [] };
    return { id: ++problems, netlist, faults: this.shared(this.faults) };
  }
}
