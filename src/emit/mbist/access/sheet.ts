import { binaryText, counted, hexText } from '../../../base/text.js';
import type { Lines } from '../../../rtl/text.js';
import { table } from '../../data-sheet.js';
import { commentText } from '../../files.js';
import { IR_BITS, OPCODES, OPERATIONS, offsetBits, scanBits } from './jtag.js';
import { openOcdFileName } from './openocd.js';
import { type Access, idcodeOf } from './port.js';
import { findRegister, type RegisterMap, registerMap, WORD_BITS, WORD_BYTES } from './register-map.js';
import { MAX_TCK_RATIO } from './svf.js';
import type { UnitShape } from './unit.js';

const INTRODUCTIONS = {
  pins: 'A pulse on the start pin tests all memories. The result counts once the done pin is high.',
  apb: 'The registers are on an AMBA APB3 bus, with no wait states. `pslverr` answers a refused write, and an address that has no register or is no multiple of 4.',
  wishbone:
    'The registers are on a Wishbone B4 classic bus. Every access is acknowledged in its second clock. An address with no register reads as 0, and a write that is refused sets REFUSED.',
  jtag: 'The registers are reached through an IEEE 1149.1 TAP.',
};

const DIRECTIONS = { command: 'write', setting: 'read, write', result: 'read' };

function hex(value: number, digits: number): string {
  return `\`${hexText(value, 4 * digits)}\``;
}

function registerTables(map: RegisterMap): Lines {
  const rows = map.registers.map(({ name, kind, word, bits, length, meaning, resetsToOnes }) => [
    hex(word * WORD_BYTES, 2),
    name,
    length ? `${length} words of ${bits}` : String(bits),
    DIRECTIONS[kind],
    meaning + (resetsToOnes ? '; all are set after a reset' : ''),
  ]);
  const fields = map.registers.flatMap(
    ({ name, fields }) => fields?.map(([field, meaning], at) => [name, String(at), field, meaning]) ?? [],
  );
  const memories = map.memories.map(({ name, words, repairBits }, at) => [
    String(at),
    `\`${commentText(name, '[]')}\``,
    String(words),
    repairBits > 0 ? counted(repairBits, 'bit') : 'none',
  ]);
  return [
    table(['Byte offset', 'Register', 'Bits', 'Access', 'Meaning'], rows),
    '',
    `A register of more than ${WORD_BITS} bits takes several words, the lowest first.`,
    '',
    table(['Register', 'Bit', 'Field', 'Meaning'], fields),
    '',
    table(['Number', 'Memory', 'Words', 'Repair register'], memories),
  ];
}

function jtagSection(access: Access, map: RegisterMap): Lines {
  const top = scanBits(map) - 1;
  const opcode = (name: keyof typeof OPCODES) => `\`${binaryText(OPCODES[name], IR_BITS)}\``;
  const { NONE, READ, WRITE } = OPERATIONS;
  return [
    '',
    '### JTAG',
    '',
    `The instruction register has ${IR_BITS} bits. IDCODE is ${opcode('IDCODE')}, and gives ${hex(idcodeOf(access), 8)}. MBIST is ${opcode('MBIST')}, and selects the data register below. BYPASS is ${opcode('BYPASS')}, and every other code.`,
    '',
    table(
      ['Bits', 'Shifted in', 'Captured'],
      [
        [`${WORD_BITS - 1}:0`, 'The word to write', 'The word that the last access read'],
        [`${WORD_BITS + offsetBits(map) - 1}:${WORD_BITS}`, `The byte offset, divided by ${WORD_BYTES}`, '0'],
        [
          `${top}:${top - 1}`,
          `${NONE}: nothing; ${WRITE}: write; ${READ}: read`,
          '0: not ready, so this scan is ignored; 1: the last access was refused; 3: it was carried out',
        ],
      ],
    ),
    '',
    'TCK may have any speed. A scan that is too short does nothing. Test-Logic-Reset changes no register, and a running test goes on to its end. Connect the TRST pin to the power-on reset if the chip has no such pad.',
    '',
    `\`run.svf\` tests all memories, with a TCK up to ${MAX_TCK_RATIO} times as fast as the slowest clock. \`openocd -f ADAPTER.cfg -f ${openOcdFileName(access)}\` does so at any speed, and saves fail logs.`,
  ];
}

/** The data sheet's section on the access port, in Markdown. It begins with an empty line. */
export function accessSheet(access: Access, shapes: readonly UnitShape[]): Lines {
  const heading = ['', '## Access', '', INTRODUCTIONS[access.kind]];
  if (access.kind === 'pins') return heading;
  const map = registerMap(shapes);
  return [
    heading,
    '',
    `To test, write START to COMMAND, read STATUS until BUSY is low, and look at PASS. \`${access.name}_registers.h\` has these tables for C.`,
    findRegister(map, 'FAILURE_NUMBER') &&
      'For a fail log, set MEMORY, and run the test once with each FAILURE_NUMBER below FAILURE_COUNT.',
    '',
    registerTables(map),
    access.kind === 'jtag' && jtagSection(access, map),
  ];
}
