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
  const reason = issue.path.length > 0 ? `field "${issue.path.join('.')}": ${issue.message}` : issue.message;
  throw errorAtField(source, issue.code === 'unrecognized_keys' ? [...issue.path, issue.keys[0]] : issue.path, reason);
}

/** An error at the field that a path of keys and indexes leads to or, where that is missing, at what should hold it. */
export function errorAtField(source: Source, path: readonly PropertyKey[], reason: string): InputError {
  const here: (string | number)[] = [];
  let found: [offset: number, length: number] | undefined;
  let depth = 0;
  for (const { 0: token, 1: key, index } of source.text.matchAll(
    /("(?:[^"\\]|\\.)*")\s*:|"(?:[^"\\]|\\.)*"|[[\]{},]|[^\s[\]{},]+/g,
  )) {
    const last = here.length - 1;
    if (token === '}' || token === ']') here.pop();
    else if (token === ',') here[last] = typeof here[last] === 'number' ? here[last] + 1 : '';
    else {
      if (key) here[last] = JSON.parse(key);
      if (here.length > depth && here.length <= path.length && here.every((part, at) => part === path[at]))
        [found, depth] = [[index, (key ?? token).length], here.length];
      if (token === '{' || token === '[') here.push(token === '[' ? 0 : '');
    }
  }
  return found ? errorAt(source, ...found, reason) : new InputError(`${source.name}: ${reason}`);
}
