import type { ZodType } from 'zod';
import { errorAt, InputError, type Source } from './errors.js';

/** Reads JSON that must fit a schema. An error names the line, or the field and what it should be. */
export function parseJson<Value>(source: Source, schema: ZodType<Value>): Value {
  let value: unknown;
  try {
    value = JSON.parse(source.text.replace(/[\u00a0\ufeff]/g, ' '));
  } catch (error) {
    const { message } = error as SyntaxError;
    const position = /position (\d+)/.exec(message)?.[1];
    const reason = `this is not valid JSON: ${message.replace(/ in JSON at position.*/s, '').replace(/\s+/g, ' ')}`;
    throw position ? errorAt(source, Number(position), 1, reason) : new InputError(`${source.name}: ${reason}`);
  }
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const key =
    issue.code === 'unrecognized_keys' ? issue.keys[0] : issue.path.findLast((part) => typeof part === 'string');
  const reason = issue.path.length > 0 ? `field "${issue.path.join('.')}": ${issue.message}` : issue.message;
  const offset = key === undefined ? -1 : source.text.indexOf(`"${key}"`);
  throw offset < 0
    ? new InputError(`${source.name}: ${reason}`)
    : errorAt(source, offset, String(key).length + 2, reason);
}
