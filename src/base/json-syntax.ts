import { errorAt, type Source } from './errors.js';
import { LIMITS } from './limits.js';
import { withCommas } from './text.js';

/** Takes a value's path, the span of its key or else of its first token, and whether it is an object. */
export type Visit = (path: readonly (string | number)[], offset: number, length: number, isObject: boolean) => void;

const SPACE = /[ \t\r\n]*/y;
const SCALAR = /(?:-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null)(?![\w.])/y;
const UNESCAPED = /[ !#-[\]-\uffff]*/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;

/** The text with the spaces that editors slip in made plain. It keeps its length. */
export function plainJson({ text }: Source): string {
  return text.replace(/[\u00a0\ufeff]/g, ' ');
}

/** Checks the syntax, and visits every value. `JSON.parse` keeps no places, and gives none for some of its errors. */
export function walkJson(source: Source, visit: Visit, maxValues = Number.POSITIVE_INFINITY): void {
  const text = plainJson(source);
  const path: (string | number)[] = [];
  let at = 0;
  let values = 0;

  function take(pattern: RegExp): boolean {
    pattern.lastIndex = at;
    if (!pattern.test(text)) return false;
    at = pattern.lastIndex;
    return true;
  }
  function next(): string {
    if (text.charCodeAt(at) <= 32) take(SPACE);
    return text[at];
  }
  function takes(mark: string): boolean {
    if (next() !== mark) return false;
    at++;
    return true;
  }
  function expected(wanted: string): Error {
    const word = /^(?:[\w.+-]+|.)/su.exec(text.slice(at, at + 40))?.[0];
    const found = word ? JSON.stringify(word) : 'the end of the text';
    const offset = word ? at : text.trimEnd().length;
    return errorAt(source, offset, word?.length ?? 1, `this is not valid JSON: expected ${wanted}, but found ${found}`);
  }
  function restOfString(): void {
    do take(UNESCAPED);
    while (take(ESCAPE));
    if (text[at] !== '"') throw expected(text[at] === '\\' ? 'an escape such as \\\\ or \\n' : 'a closing quote');
    at++;
  }
  function field(): void {
    if (!takes('"')) throw expected('the name of a field, in double quotes');
    const start = at - 1;
    restOfString();
    const quoted = text.slice(start, at);
    const key: string = quoted.includes('\\') ? JSON.parse(quoted) : quoted.slice(1, -1);
    // An object cannot hold this key as it does others, so the field would be lost without a word.
    if (key === '__proto__') throw errorAt(source, start, quoted.length, 'nothing may be named "__proto__"; rename it');
    if (!takes(':')) throw expected('":"');
    path[path.length - 1] = key;
    value(start, quoted.length);
  }
  function value(keyOffset?: number, keyLength?: number): void {
    const first = next();
    const start = at;
    if (++values > maxValues)
      throw errorAt(source, at, 1, `this kind of file may have at most ${withCommas(maxValues)} values`);
    const closing = first === '{' ? '}' : first === '[' ? ']' : undefined;
    if (closing) at++;
    else if (takes('"')) restOfString();
    else if (!take(SCALAR)) throw expected('a value');
    visit(path, keyOffset ?? start, keyLength ?? at - start, first === '{');
    if (!closing) return;
    if (path.push(0) > LIMITS.jsonDepth)
      throw errorAt(source, start, 1, `JSON may be nested at most ${LIMITS.jsonDepth} deep`);
    for (let index = 0; !takes(closing); index++) {
      if (index > 0 && !takes(',')) throw expected(`"," or "${closing}"`);
      path[path.length - 1] = index;
      if (first === '{') field();
      else value();
    }
    path.pop();
  }

  value();
  if (next() !== undefined) throw expected('the end of the text');
}
