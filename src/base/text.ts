/**
 * Decodes a text file as people save it: UTF-8 or UTF-16, with or without a byte-order mark. Anything else is read as
 * Windows-1252, which is safe because every format is ASCII apart from its comments and optional symbols.
 */
export function decodeText(bytes: Uint8Array): string {
  const utf16 = utf16Encoding(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    return hasMark ? new TextDecoder('utf-8').decode(bytes) : decodeWindows1252(bytes);
  }
}

/** What Windows-1252 has at 0x80 to 0x9f. Five of these bytes are unassigned, and stay control characters. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Node 20 decodes Windows-1252 as Latin-1, which has control characters in place of the dashes and quotes. */
function decodeWindows1252(bytes: Uint8Array): string {
  const text = new TextDecoder('windows-1252').decode(bytes);
  return text.replace(/[\x80-\x9f]/g, (control) => WINDOWS_1252[control.charCodeAt(0) - 0x80]);
}

/** Which UTF-16 the text is in, if it is in one. */
export function utf16Encoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a mark, mostly-ASCII text gives itself away by a zero in every other byte.
  const sample = bytes.subarray(0, 1024);
  const zeros = [0, 0];
  for (let at = 0; at < sample.length; at++) if (sample[at] === 0) zeros[at % 2]++;
  if (Math.max(...zeros) * 8 <= sample.length) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

/**
 * Maps typographic variants to plain ASCII: odd spaces, dashes, subscripts, full-width and mathematical letters.
 * The result has the same length, so an offset in it is an offset in the original.
 */
export function plainText(text: string): string {
  return text.replace(/[^\0-\x7f]/gu, (character) => {
    if (/[\u2010-\u2015\u2212]/.test(character)) return '-';
    if (/[\u0085\u2028\u2029]/.test(character)) return '\n';
    if (/[\s\u00ad\u200b-\u200f\u2060]|[\ufe00-\ufe0f]/.test(character)) return ' ';
    const compatible = character.normalize('NFKC');
    return compatible.length === 1 ? compatible.padEnd(character.length) : character;
  });
}

/** `1234567` as `1,234,567`, whatever the locale. */
export function withCommas(count: number | bigint): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** `0x1f`, with as many digits as a word of `bits` has, if that is given. */
export function hexText(word: number | bigint, bits = 0): string {
  return `0x${word.toString(16).padStart(Math.ceil(bits / 4), '0')}`;
}

/** The digits of a word, the highest first. */
export function binaryText(word: number | bigint, bits: number): string {
  return word.toString(2).padStart(bits, '0');
}

export function capitalised(text: string): string {
  return text[0].toUpperCase() + text.slice(1);
}

/** `1 fault`, `2 faults`. */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${withCommas(count)} ${count === 1 ? singular : plural}`;
}

/** `a`, `a or b`, `a, b or c`. */
export function listed(items: readonly string[], conjunction = 'or'): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1)}`;
}

/** `a, b, c`, or `a, b, ...` if there are more than `max`. */
export function abridged(items: readonly string[], max: number): string {
  return items.slice(0, max).join(', ') + (items.length > max ? ', ...' : '');
}

/** A word as a POSIX shell takes it back. */
export function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
