import { z } from 'zod';
import type { Source } from '../../base/errors.js';
import { parseJson } from '../../base/json.js';
import { version } from '../../base/schemas.js';
import type { MemorySpec } from './geometry.js';

const count = z.int().positive();

const DESCRIPTION = z.strictObject({
  version,
  words: count,
  bits: count,
  mux: count.optional(),
  rows: count.optional(),
  columns: count.optional(),
  scramble: z.array(z.string()).optional(),
  bitOrder: z.array(z.int().nonnegative()).optional(),
  invert: z.string().optional(),
});

/** Reads a memory's JSON description. */
export function parseMemoryDescription(source: Source): MemorySpec {
  const { version: _, ...spec } = parseJson(source, DESCRIPTION);
  return spec;
}
