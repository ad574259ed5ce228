/** What readers' regular expressions and loops are most likely to stumble over, when it is repeated. */
// biome-ignore format: one list
export const RUNS = [
  ' ', '\t', '\n', '\r', '0', '1', '9', 'a', '<', '(', '[', '{', '"', ',', ';', '#', '\\', '/', '*', '.', '-', '~', '=', ':',
  '0,', '1 ', '‹/', '/*', '\\"', '""', '{"a":', 'é',
];

// biome-ignore format: one list
const NUMBERS = [
  '0', '-1', '-0', '0.5', '255', '1025', '65536', '2147483648', '4294967296', '9007199254740993', '1e21', '1e999', '1.0E+400',
  '0xffffffffffffffffff', '9'.repeat(400), 'NaN',
];
const NAMES = ['__proto__', 'constructor', 'toString', 'hasOwnProperty', 'length', 'bigint', ''];
const VALUES = ['null', 'true', '[]', '{}', '""', '[[]]', '{"toString":1,"valueOf":1}', '{"__proto__":{"a":1}}'];
const ODD = [
  '\0',
  '\x1a',
  '\ufeff',
  '\u00a0',
  '\u2028',
  '\u0085',
  '\uffff',
  '\ud800',
  '😀',
  '𝟏',
  'İ',
  'sep=|\n',
  '\r\n',
];
const WORD = /[\w$]+/g;
const JSON_VALUE = /(?<=:\s?)(?:"[^"]*"|\d+|\[[^[\]]*\]|\{[^{}]*\})/g;

function spliced(text, at, length, insert) {
  return text.slice(0, at) + insert + text.slice(at + length);
}

/** Replaces one of the matches of `pattern`, if there are any. */
function replaced(text, random, pattern, replacement) {
  const matches = [...text.matchAll(pattern)];
  if (matches.length === 0) return text;
  const { 0: found, index } = random.pick(matches);
  return spliced(text, index, found.length, replacement(found, random.pick(matches)[0]));
}

function swapLines(text, random) {
  const lines = text.split('\n');
  const [one, other] = [random.below(lines.length), random.below(lines.length)];
  [lines[one], lines[other]] = [lines[other], lines[one]];
  return lines.join('\n');
}

const MUTATIONS = [
  (text, random, at) => spliced(text, at, 1, String.fromCharCode(text.charCodeAt(at) ^ (1 << random.below(8)))),
  (text, _, at) => text.slice(0, at),
  (text, _, at) => text.slice(at),
  (text, random, at) => spliced(text, at, 1 + random.below(12), ''),
  (text, random, at) => spliced(text, at, 0, text.slice(at, at + 1 + random.below(40))),
  (text) => text + text,
  swapLines,
  (text, random) => replaced(text, random, /^.+\n/gm, (line) => random.pick(['', line + line])),
  (text, random) => replaced(text, random, /\d+/g, () => random.pick(NUMBERS)),
  (text, random) => replaced(text, random, WORD, (_, other) => other),
  (text, random) => replaced(text, random, WORD, () => random.pick(NAMES)),
  (text, random) => {
    const [word, name] = [random.pick(text.match(WORD) ?? ['']), random.pick(NAMES)];
    return text.replace(WORD, (each) => (each === word ? name : each));
  },
  (text, random) => replaced(text, random, JSON_VALUE, () => random.pick(VALUES)),
  (text, random) => replaced(text, random, JSON_VALUE, () => '['.repeat(10_000) + ']'.repeat(10_000)),
  (text, random, at) => spliced(text, at, 0, random.pick(RUNS).repeat(random.pick([1, 1, 2, 3, 50, 2000]))),
  (text, random, at) => spliced(text, at, 0, random.pick(ODD)),
];

/** The text after one to three slips, drawn from a `Random`. */
export function mutate(text, random) {
  let result = text;
  for (let left = random.pick([1, 1, 2, 3]); left > 0; left--)
    result = random.pick(MUTATIONS)(result, random, random.below(result.length + 1));
  return result;
}
