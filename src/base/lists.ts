/** Adds an item to the list that a map has for a key, or starts that list. */
export function addTo<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}

/** The items, by their keys, in the order in which the keys first come. */
export function grouped<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) addTo(groups, keyOf(item), item);
  return groups;
}

/** The largest value of any item, and at least 0. Unlike `Math.max`, it takes a list of any length. */
export function largest<Item>(items: readonly Item[], of: (item: Item) => number): number {
  return items.reduce((max, item) => Math.max(max, of(item)), 0);
}

export function permutations<Item>(items: readonly Item[]): Item[][] {
  if (items.length <= 1) return [[...items]];
  return items.flatMap((item, at) => permutations(items.toSpliced(at, 1)).map((rest) => [item, ...rest]));
}

/** Subset n has the items whose bits are set in n. */
export function subsets<Item>(items: readonly Item[]): Item[][] {
  return Array.from({ length: 2 ** items.length }, (_, choice) => items.filter((_, at) => (choice >> at) & 1));
}

/** Each way to choose `count` of the numbers below `total`, in lexicographic order. All come in one array, which changes. */
export function* combinations(total: number, count: number): Iterable<readonly number[]> {
  const members = Array.from({ length: count }, (_, index) => index);
  while (count <= total) {
    yield members;
    let at = count - 1;
    while (at >= 0 && members[at] === total - count + at) at--;
    if (at < 0) return;
    members[at]++;
    for (at++; at < count; at++) members[at] = members[at - 1] + 1;
  }
}
