import { hexText } from '../../../base/text.js';
import { type Lines, source } from '../../../rtl/text.js';
import { commentText, type EmittedFile, emittedFile } from '../../files.js';
import { type Register, registerMap, WORD_BYTES } from './register-map.js';
import { programOf, type UnitShape } from './unit.js';

function hex(value: number): string {
  return `${hexText(value, 8)}u`;
}

/** The offsets and fields of the registers, as C macros. */
export function cHeader(name: string, shapes: readonly UnitShape[]): EmittedFile {
  const map = registerMap(shapes);
  const program = programOf(shapes);
  const prefix = name.toUpperCase();
  const define = (macro: string, value: string | number, comment?: string) =>
    `#define ${prefix}_${macro} ${value}${comment ? ` /* ${comment} */` : ''}`;
  const describe = ({ name, kind, meaning, word, words, bits, fields }: Register): Lines => [
    '',
    `/* ${meaning}. ${{ command: 'Write only', setting: 'Read and write', result: 'Read only' }[kind]}. */`,
    define(name, hex(word * WORD_BYTES)),
    fields?.map(([field, comment], at) => define(`${name}_${field}`, hex(2 ** at), comment)) ?? [
      define(`${name}_WORDS`, words),
      define(`${name}_BITS`, bits),
    ],
  ];
  const text = source(
    `/* The registers of ${name}. Offsets count bytes. A register of several words has its lowest bits first. */`,
    `#ifndef ${prefix}_REGISTERS_H`,
    `#define ${prefix}_REGISTERS_H`,
    '',
    '/* The memories, by their numbers:',
    map.memories.map((memory, at) => ` * ${at}: ${commentText(memory.name, '[]')}`),
    ' */',
    define('MEMORIES', map.memories.length),
    define(
      'MAX_CYCLES',
      Math.max(...shapes.map(({ maxCycles }) => maxCycles)),
      "Of the built-in test, on a memory's clock",
    ),
    map.registers.map(describe),
    program && define('BUILT_IN_PROGRAM', `{ ${program.lines.map(({ code }) => hex(code)).join(', ')} }`),
    '',
    '#endif',
  );
  return emittedFile(`${name}_registers.h`, text, ['/* ', ' */']);
}
