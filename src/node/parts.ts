import { createHash } from 'node:crypto';
import { z } from 'zod';
import { InputError, type Source } from '../base/errors.js';
import { parseJson } from '../base/json.js';
import { LIMITS } from '../base/limits.js';
import { addTo } from '../base/lists.js';
import { option } from '../base/options.js';
import { between, version } from '../base/schemas.js';
import type { Shard } from '../base/shard.js';
import { listed } from '../base/text.js';

const KINDS = ['campaign', 'device campaign', 'logic sim', 'generate', 'logic evolve'] as const;
const FORMAT = 'bistlab part';

export type PartKind = (typeof KINDS)[number];

/** What one shard found. Users keep these, so a change to any kind's share needs a new version and a migration. */
export interface Part {
  /** The release that made it. */
  readonly bistlab: string;
  readonly kind: PartKind;
  readonly job: string;
  readonly shard: Shard;
  readonly share: unknown;
}

function plain(_key: string, value: unknown): unknown {
  if (typeof value === 'bigint') return { bigint: String(value) };
  return ArrayBuffer.isView(value) || value instanceof Set || value instanceof Map
    ? [...(value as Iterable<unknown>)]
    : value;
}

function revived(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(revived);
  if ('bigint' in value) return BigInt(String(value.bigint));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, revived(item)]));
}

/** Of the values alone: neither layout nor the order of keys matters. */
export function digestOf(value: unknown): string {
  const hash = createHash('sha256');
  const text = JSON.stringify(value, (key, given) => {
    // Patterns can be far too many to spell out.
    if (given instanceof Uint32Array) return createHash('sha256').update(given).digest('hex');
    const item = plain(key, given);
    const isRecord = typeof item === 'object' && item !== null && !Array.isArray(item);
    return isRecord ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1))) : item;
  });
  return hash.update(text).digest('hex').slice(0, 16);
}

export function formatPart(part: Part): string {
  const stored = JSON.parse(JSON.stringify(part, plain));
  const text = JSON.stringify({ format: FORMAT, version: 1, checksum: digestOf(stored), ...stored });
  // The reader takes these for plain spaces, which in a name would break the checksum.
  return text.replaceAll('\u00a0', '\\u00a0').replaceAll('\ufeff', '\\ufeff');
}

/** A share grows with its job, so only the size of the file limits it. */
const MAX_VALUES = LIMITS.fileBytes;
const NO_PART = `this is no part; a command prints one with ${option('shard')} I/N ${option('result')}`;
const PART = z.object({
  checksum: z.string(),
  bistlab: z.string(),
  kind: z.enum(KINDS),
  job: z.string(),
  shard: z.object({ index: between(1, LIMITS.shards), count: between(1, LIMITS.shards) }),
  share: z.looseObject({}),
});

export function parsePart(source: Source): Part {
  if (source.text.trim() === '') throw new InputError(`${source.name} is empty; its shard may not have finished`);
  const head = z.looseObject({ format: z.literal(FORMAT, { error: NO_PART }), version }, { error: NO_PART });
  parseJson(source, head, MAX_VALUES);
  const { checksum, ...part } = parseJson(source, PART, MAX_VALUES);
  if (checksum !== digestOf(part))
    throw new InputError(`${source.name} is damaged or was edited: its checksum does not match`);
  return { ...part, share: revived(part.share) };
}

/** `1-3,7`, as Slurm takes it too. */
export function rangesOf(numbers: readonly number[]): string {
  const has = new Set(numbers);
  const [firsts, lasts] = [-1, 1].map((step) => numbers.filter((number) => !has.has(number + step)));
  return firsts.map((first, at) => (first === lasts[at] ? first : `${first}-${lasts[at]}`)).join(',');
}

/** The parts in the order of their shards, once they are seen to be all of one job, each exactly once. */
export function completeSet(named: readonly (readonly [name: string, part: Part])[]): Part[] {
  const [[firstName, first]] = named;
  const { count } = first.shard;
  const names = new Map<number, string[]>();
  for (const [name, { bistlab, kind, job, shard }] of named) {
    const differences: [boolean, string][] = [
      [kind !== first.kind, `one is of "${first.kind}" and the other of "${kind}"`],
      [bistlab !== first.bistlab, `bistlab ${first.bistlab} made one, and ${bistlab} the other`],
      [job !== first.job, 'their inputs or options differ'],
      [shard.count !== count, `one job has ${count} shards and the other ${shard.count}`],
    ];
    const [, difference] = differences.find(([differs]) => differs) ?? [];
    if (difference) throw new InputError(`${firstName} and ${name} are parts of different jobs: ${difference}`);
    addTo(names, shard.index, name);
  }
  const missing = Array.from({ length: count }, (_, at) => at + 1).filter((index) => !names.has(index));
  const problems = [
    ...(missing.length > 0
      ? [
          `${missing.length > 1 ? 'parts' : 'part'} ${rangesOf(missing)} of ${count} ${missing.length > 1 ? 'are' : 'is'} missing`,
        ]
      : []),
    ...[...names].flatMap(([index, files]) =>
      files.length > 1 ? `part ${index} of ${count} is repeated, in ${listed(files, 'and')}` : [],
    ),
  ];
  if (problems.length > 0) throw new InputError(problems.join('; '));
  return named.map(([, part]) => part).sort((a, b) => a.shard.index - b.shard.index);
}
