import { InputError } from '../../../base/errors.js';
import { binaryText, withCommas } from '../../../base/text.js';
import type { AddressSpace } from '../../../memory/devices/system/address-space.js';
import { DATA_PATTERNS, type ProgrammablePattern } from '../../../memory/devices/system/patterns.js';
import type { System } from '../../../memory/devices/system/system.js';
import { isWordOriented } from '../../../memory/march/test.js';
import { type Expression, HIGH, input, type Module, output, pattern, type Signal, when } from '../../../rtl/index.js';
import { type Lines, source } from '../../../rtl/text.js';
import { fieldTable } from '../../data-sheet.js';
import { commentText, type EmittedFile, emittedFile } from '../../files.js';
import { shiftIn } from '../../mbist/access/tap.js';
import { assemble, INSTRUCTION_BITS, INSTRUCTION_FIELDS } from '../../mbist/controller/assembler.js';
import { storedProgram } from '../../mbist/controller/program-store.js';
import type { Sequencing, Surroundings } from '../controller.js';
import { titleOf } from '../design.js';
import { limitedCounter } from './addresses.js';

// The scan chain that holds the programmable pattern. With all 0s in it, the fixed patterns run.

interface ChainField {
  readonly name: string;
  readonly width: number;
  readonly meaning: string;
}

/** The first is lowest, and is shifted in first. */
function chainFields({ rowBits, columnBits }: AddressSpace, size: number): ChainField[] {
  const instruction = INSTRUCTION_FIELDS.map(([name]) => name).join(', ');
  return [
    { name: 'chosen', width: 1, meaning: 'Runs this pattern, and not the fixed ones' },
    { name: 'loops', width: 1, meaning: 'Repeats it while prog_release is low' },
    { name: 'ripple', width: 1, meaning: 'The row steps fastest, and not the column' },
    { name: 'rowwise', width: 1, meaning: 'Inverts the data in odd rows' },
    { name: 'columnwise', width: 1, meaning: 'Inverts the data in odd columns' },
    { name: 'rowlimit', width: rowBits, meaning: 'The last row' },
    { name: 'columnlimit', width: columnBits, meaning: 'The last column' },
    {
      name: 'store',
      width: size * INSTRUCTION_BITS,
      meaning: `${size} instructions, the first lowest. From bit 0 up: ${instruction}`,
    },
  ].filter(({ width }) => width > 0);
}

function lengthOf(fields: readonly ChainField[]): number {
  return fields.reduce((sum, { width }) => sum + width, 0);
}

export const CHAIN_PORTS = [
  input('prog_shift', 'Shifts the chain by one bit at the next edge; ignored during a test'),
  input('prog_in', 'The next bit for the chain, lowest first'),
  output('prog_out', "The chain's lowest bit"),
  input('prog_release', 'Ends a loop after its current pass. Hold it until done'),
];

export function chainSequencing(
  m: Module,
  ports: Surroundings['ports'],
  space: AddressSpace,
  size: number,
): Sequencing {
  m.section('Programmable pattern');
  const registers = chainFields(space, size).map(({ name, width, meaning }) =>
    m.register(`prog_${name}`, width > 1 ? width : undefined, { comment: `${meaning}.` }),
  );
  const field = Object.fromEntries(registers.map((register) => [register.name.slice('prog_'.length), register]));
  const { chosen, loops, ripple, rowwise, columnwise, rowlimit, columnlimit, store } = field;
  const limit = (register: Signal) => chosen.choose(register, HIGH.repeated(register.width));
  const stored = storedProgram(store);
  return {
    addresses: (_, descends) =>
      limitedCounter(
        m,
        { ripplesWord: ripple, lastRow: limit(rowlimit), lastColumn: columnlimit && limit(columnlimit) },
        descends,
      ),
    program: {
      size,
      isChosen: chosen,
      fetch(...inputs) {
        const instruction = stored.fetch(...inputs);
        const { writes, invert } = instruction.controls;
        return {
          ...instruction,
          isLastElement: instruction.isLastElement.and(loops.not().or(ports.prog_release)),
          controls: {
            writes,
            complement: invert,
            ripples_word: ripple,
            row_striped: rowwise,
            column_striped: columnwise,
            to_rams: HIGH,
            to_port1: HIGH,
          },
        };
      },
    },
    after({ isIdle }) {
      m.clocked(
        when(ports.prog_shift.and(isIdle, ports.start.not()), shiftIn(ports.prog_in, ...registers.toReversed())),
      );
      m.assign(ports.prog_out.set(chosen));
    },
  };
}

/** What the chain must hold for a system's programmable pattern. */
export function chainContents(
  { space, range }: System,
  { march, ripple, data = 'blanket' }: ProgrammablePattern,
  size: number,
  loops: boolean,
): Expression {
  if (isWordOriented(march)) throw new InputError('a loaded pattern has no data words; write the test with 0 and 1');
  const { byRow = false, byColumn = false } = DATA_PATTERNS[data];
  const values: Record<string, number | bigint | boolean> = {
    chosen: true,
    loops,
    ripple: ripple === 'word',
    rowwise: byRow,
    columnwise: byColumn,
    rowlimit: range.rows - 1,
    columnlimit: range.columns - 1,
    store: assemble(march, size).reduceRight(
      (codes, { code }) => (codes << BigInt(INSTRUCTION_BITS)) | BigInt(code),
      0n,
    ),
  };
  const fields = chainFields(space, size);
  const bits = fields.reduceRight((word, { name, width }) => (word << BigInt(width)) | BigInt(values[name]), 0n);
  return pattern(lengthOf(fields), bits);
}

/** A bit a line, in the order of shifting and in the format of `$readmemb`. */
export function chainFile(name: string, device: System, { width, literal = 0n }: Expression): EmittedFile {
  const bits = [...binaryText(literal, width)].reverse();
  return emittedFile(`${name}_chain.mem`, source(`// Chain: ${commentText(titleOf(device))}`, bits));
}

export function chainNotes(space: AddressSpace, size: number): Lines {
  const fields = chainFields(space, size);
  return [
    '',
    `The chain has ${withCommas(lengthOf(fields))} bits, and bit 0 goes in first. A reset clears it, and the elements above then run.`,
    '',
    fieldTable('Bits', fields),
  ];
}
