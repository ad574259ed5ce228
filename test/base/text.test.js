import { expect, it } from 'vitest';
import { decodeText } from '../../src/index.js';

const TEXT = 'any(w0);\u00a0⇑(r0)\r\n';
const littleEndian = (text) => Buffer.from(text, 'utf16le');

it.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16 LE with a mark', littleEndian(`\ufeff${TEXT}`)],
  ['UTF-16 BE with a mark', littleEndian(`\ufeff${TEXT}`).swap16()],
  ['UTF-16 LE', littleEndian(TEXT)],
  ['UTF-16 BE', littleEndian(TEXT).swap16()],
])('decodes %s', (_name, bytes) => {
  expect(decodeText(bytes)).toBe(TEXT);
});

it('reads a legacy code page as Windows-1252', () => {
  expect(decodeText(Buffer.from('up\u00a0r0 # é', 'latin1'))).toBe('up\u00a0r0 # é');
});
