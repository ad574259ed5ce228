import { InputError } from '../../base/errors.js';
import { withCommas } from '../../base/text.js';
import type { AddressOrder, Background } from '../../sequences/array-shape.js';
import { backgrounds } from '../../sequences/backgrounds/backgrounds.js';
import { addressOrders } from '../../sequences/orders/address-orders.js';
import type { Memory } from '../array/geometry.js';
import type { CheckerOptions } from './checking.js';

/** How a test is repeated: once for each combination, with the background changing fastest and the order slowest. */
export interface RunOptions extends CheckerOptions {
  /** Address orders, such as `gray`. The default is `counter`. */
  readonly orders?: readonly string[];
  /** The steps of the order at which runs begin; they wrap around. */
  readonly starts?: readonly number[];
  /** Backgrounds or sets of them, such as `standard`. The default is `solid`. For a transparent test, the contents. */
  readonly backgrounds?: readonly string[];
  readonly seed?: number;
}

export interface Run {
  /** The order as named, and the same from `start` on. */
  readonly base: AddressOrder;
  readonly start: number;
  readonly order: AddressOrder;
  readonly background: Background;
}

/** How results name a run. */
export interface RunSummary {
  readonly order: string;
  readonly start: number;
  readonly background: string;
}

const MAX_RUNS = 10_000;

/** The backgrounds of a transparent test are contents, which stay where they are whatever the order. */
export function runsOf(memory: Memory, options: RunOptions, isTransparent = false): Run[] {
  const { seed = 1 } = options;
  const orDefault = <Item>(items: readonly Item[] | undefined, item: Item) => (items?.length ? items : [item]);
  const bases = addressOrders(orDefault(options.orders, 'counter'), memory, seed);
  const starts = [...new Set(orDefault(options.starts, 0))];
  const data = orDefault(options.backgrounds, 'solid')
    .flatMap((spec) => backgrounds(spec, memory, seed))
    .map((each) => (isTransparent && each.inOrder ? { ...each, inOrder: undefined } : each));
  const outside = starts.find((start) => !Number.isInteger(start) || start < 0 || start >= memory.words);
  if (outside !== undefined)
    throw new InputError(`the start ${outside} is outside the memory; starts go from 0 to ${memory.words - 1}`);
  const count = bases.length * starts.length * data.length;
  if (count > MAX_RUNS)
    throw new InputError(`that makes ${withCommas(count)} runs, and the limit is ${withCommas(MAX_RUNS)}`);
  return bases.flatMap((base) =>
    starts.flatMap((start) => data.map((background) => startingAt({ base, background }, start))),
  );
}

export function startingAt({ base, background }: Pick<Run, 'base' | 'background'>, start: number): Run {
  const order = rotated(base, start);
  return { base, start, order, background: background.inOrder?.(order) ?? background };
}

function rotated(base: AddressOrder, start: number): AddressOrder {
  const { name, size } = base;
  if (start === 0) return base;
  return {
    name,
    size,
    at: (step) => base.at((step + start) % size),
    stepOf: (address) => (base.stepOf(address) + size - start) % size,
  };
}

export function summariseRun({ base, start, background }: Run): RunSummary {
  return { order: base.name, start, background: background.name };
}

/** The address that an order reaches so many steps after this one. It wraps round at its ends. */
export function addressAfter(order: AddressOrder, address: number, steps: number): number {
  return order.at((order.stepOf(address) + steps + order.size) % order.size);
}
