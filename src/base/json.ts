import type { ZodType } from 'zod';
import { errorAt, type InputError, type Source } from './errors.js';
import { plainJson, walkJson } from './json-syntax.js';
import { LIMITS } from './limits.js';

/** Reads JSON that must fit a schema. An error names the line, and the field and what it should be. */
export function parseJson<Value>(source: Source, schema: ZodType<Value>, maxValues: number = LIMITS.jsonValues): Value {
  walkJson(source, () => {}, maxValues);
  const result = check(source, schema);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const reason = issue.path.length > 0 ? `field "${issue.path.join('.')}": ${issue.message}` : issue.message;
  throw errorAtField(source, issue.code === 'unrecognized_keys' ? [...issue.path, issue.keys[0]] : issue.path, reason);
}

function check<Value>(source: Source, schema: ZodType<Value>) {
  const value: unknown = JSON.parse(plainJson(source));
  try {
    return schema.safeParse(value);
  } catch (error) {
    // The schema spreads its complaints into a call, and some 100,000 of them overflow the stack.
    if (!(error instanceof RangeError)) throw error;
    throw errorAtField(source, [], 'too many values do not fit to name them; is this the right kind of file?');
  }
}

/** An error at the field that a path of keys and indexes leads to or, where that is missing, at what should hold it. */
export function errorAtField(source: Source, path: readonly PropertyKey[], reason: string): InputError {
  let found = { depth: 0, offset: 0, length: 1 };
  // Of a key that is given twice, the last counts.
  walkJson(source, (here, offset, length) => {
    if (here.length >= found.depth && here.every((part, at) => part === path[at]))
      found = { depth: here.length, offset, length };
  });
  return errorAt(source, found.offset, found.length, reason);
}
