import { errorAt, InputError, type Source } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { suggestion } from '../../base/names.js';
import { listed, plainText, withCommas } from '../../base/text.js';

/** What a key takes. `read` gives `undefined` for anything else. */
export interface Field<Value> {
  readonly wants: string;
  read(text: string): Value | undefined;
}

export type Values<Fields> = { readonly [Key in keyof Fields]: Fields[Key] extends Field<infer Value> ? Value : never };

function numeric(kind: string, least: number, most: number, fits: (value: number) => boolean): Field<number> {
  return {
    wants: `${kind} from ${least} to ${withCommas(most)}`,
    read(text) {
      const value = /^(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(text) ? Number(text) : Number.NaN;
      return value >= least && value <= most && fits(value) ? value : undefined;
    },
  };
}

export const isPowerOfTwo = (value: number) => value >= 1 && 2 ** Math.round(Math.log2(value)) === value;
export const real = (least: number, most: number) => numeric('a number', least, most, () => true);
export const whole = (least: number, most: number) => numeric('a whole number', least, most, Number.isInteger);
export const powerOfTwo = (least: number, most: number) => numeric('a power of two', least, most, isPowerOfTwo);

export function oneOf<const Name extends string>(...names: Name[]): Field<Name> {
  return { wants: listed(names), read: (text) => names.find((name) => name === text.toLowerCase()) };
}

export const flag: Field<boolean> = {
  wants: 'true or false',
  read: (text) => (/^(?:true|false)$/i.test(text) ? text.toLowerCase() === 'true' : undefined),
};

export type Warn = (message: string) => void;

/** Reads `KEY=value ; comment` lines. Every field is required; the keys in `unused` are known and have no effect. */
export function readIni<Fields extends Record<string, Field<unknown>>>(
  source: Source,
  fields: Fields,
  unused: readonly string[],
  warn: Warn,
): Values<Fields> {
  if (source.text.length > LIMITS.iniLength)
    throw errorAt(
      source,
      LIMITS.iniLength,
      1,
      `an ini file may have at most ${withCommas(LIMITS.iniLength)} characters`,
    );
  const values: Record<string, unknown> = {};
  let line = 0;
  for (const { 0: text, index } of plainText(source.text).matchAll(/[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+/g)) {
    line++;
    const [content] = text.split(/[;#\r\n]/, 1);
    if (content.trim() === '') continue;
    const equals = content.indexOf('=');
    const key = content.slice(0, Math.max(0, equals)).trim();
    if (key === '')
      throw errorAt(source, index, content.length, `expected KEY=value, not "${content.trim().slice(0, 40)}"`);
    if (unused.includes(key)) continue;
    const place = `${source.name}:${line}`;
    if (!Object.hasOwn(fields, key)) {
      warn(`${place}: unknown key ${key} is ignored${suggestion(key, [...Object.keys(fields), ...unused])}`);
      continue;
    }
    if (key in values) warn(`${place}: ${key} is set again; the last value counts`);
    const given = content.slice(equals + 1).trim();
    values[key] = fields[key].read(given);
    if (values[key] === undefined) {
      const reason = `${key} must be ${fields[key].wants}, not ${given ? `"${given.slice(0, 40)}"` : 'empty'}`;
      throw errorAt(source, index + content.indexOf(given, equals + 1), given.length, reason);
    }
  }
  const [missing, ...others] = Object.keys(fields).filter((key) => !(key in values));
  if (missing === undefined) return values as Values<Fields>;
  const more = others.length > 0 ? ` (also missing: ${others.join(', ')})` : '';
  const hint = `add a line "${missing}=" with ${fields[missing].wants}`;
  throw new InputError(`${source.name}:${Math.max(1, line)}: the file ends without the key ${missing}; ${hint}${more}`);
}

/** Holds values that a caller built by hand to the same ranges as those from a file. */
export function checkValues(fields: Record<string, Field<unknown>>, values: Readonly<Record<string, unknown>>): void {
  for (const [key, { wants, read }] of Object.entries(fields)) {
    const value = values[key];
    if (value === undefined || read(String(value)) !== value)
      throw new InputError(`${key} must be ${wants}, not ${JSON.stringify(value)}`);
  }
}
