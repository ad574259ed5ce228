import { combinations } from '../../base/lists.js';
import type { Random } from '../../base/random.js';
import { binomial } from '../../base/statistics.js';
import type { Cell, Memory } from '../array/geometry.js';
import type { DeviceSpecificFault, Family, Part, PartFault } from '../simulate/device.js';
import type { FaultListEntry } from './fault-list.js';
import { emptySite, Neighbourhoods } from './sites.js';
import { groupsOn, type SiteGroup } from './universe.js';

/** The faults of one family in one part, which can be walked through or drawn from. */
export interface Population<Own extends DeviceSpecificFault> {
  readonly family: string;
  readonly total: bigint;
  all(): Iterable<PartFault<Own>>;
  draw(random: Random): PartFault<Own>;
}

/** The families that a part has beyond those of any memory. */
export function namedFamilies<Own extends DeviceSpecificFault>({
  signals = {},
  families,
}: Part<Own>): Record<string, Family<Own>> {
  const bits = Object.entries(signals).flatMap(([signal, width]) =>
    Array.from({ length: width }, (_, bit) => ({ signal, bit })),
  );
  const stuck: Family<Own> = {
    count: 2 * bits.length,
    faultAt: (index) => ({ kind: 'signal', ...bits[index >> 1], value: index & 1 ? 1 : 0 }),
  };
  return { ...(bits.length > 0 && { signals: stuck }), ...families };
}

export function numbered<Own extends DeviceSpecificFault>(family: string, faults: Family<Own>): Population<Own> {
  return {
    family,
    total: BigInt(faults.count),
    *all() {
      for (let index = 0; index < faults.count; index++) yield faults.faultAt(index);
    },
    draw: (random) => faults.faultAt(random.below(faults.count)),
  };
}

/** The faults that any memory can have, at all their places. */
export function arrayPopulations<Own extends DeviceSpecificFault>(
  entries: readonly FaultListEntry[],
  memory: Memory,
): Population<Own>[] {
  return groupsOn(entries, memory, true).map((group) =>
    'count' in group ? numbered<Own>(group.family, group) : placed<Own>(group, memory),
  );
}

function placed<Own extends DeviceSpecificFault>(
  { family, cells, variants, sites }: SiteGroup,
  memory: Memory,
): Population<Own> {
  const { count, all, draw } = sites === 'local' ? localSites(memory, cells) : freeSites(memory, cells);
  const at = (site: readonly Cell[], { fault, positions }: SiteGroup['variants'][number]): PartFault<Own> => ({
    kind: 'cells',
    fault,
    cells: positions.map((position) => site[position]),
  });
  return {
    family,
    total: count * BigInt(variants.length),
    *all() {
      for (const site of all()) for (const variant of variants) yield at(site, variant);
    },
    draw: (random) => at(draw(random), random.pick(variants)),
  };
}

interface Sites {
  readonly count: bigint;
  all(): Iterable<Cell[]>;
  draw(random: Random): Cell[];
}

function freeSites({ words, bits }: Memory, cells: number): Sites {
  const cellAt = (index: number) => ({ address: Math.floor(index / bits), bit: index % bits });
  return {
    count: binomial(words * bits, cells),
    *all() {
      for (const chosen of combinations(words * bits, cells)) yield chosen.map(cellAt);
    },
    draw(random) {
      const chosen = new Set<number>();
      while (chosen.size < cells) chosen.add(random.below(words * bits));
      return [...chosen].sort((a, b) => a - b).map(cellAt);
    },
  };
}

function localSites(memory: Memory, cells: number): Sites {
  const neighbourhoods = new Neighbourhoods(memory, cells);
  const site = emptySite(cells);
  const filled = () => Array.from(site.addresses, (address, at) => ({ address, bit: site.bits[at] }));
  return {
    count: BigInt(neighbourhoods.count),
    *all() {
      for (let index = 0; index < neighbourhoods.span; index++) if (neighbourhoods.fill(index, site)) yield filled();
    },
    draw(random) {
      while (!neighbourhoods.fill(random.below(neighbourhoods.span), site));
      return filled();
    },
  };
}
