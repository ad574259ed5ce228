/** One of `count` pieces of a job, counted from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

export const WHOLE: Shard = { index: 1, count: 1 };

// A job's items, numbered from 0, are dealt out in turn.

export function itemOf({ index, count }: Shard, own: number): number {
  return own * count + index - 1;
}

export function itemCount({ index, count }: Shard, items: number): number {
  return Math.floor((items + count - index) / count);
}

export function isOwnItem({ index, count }: Shard, item: number): boolean {
  return item % count === index - 1;
}
