import {
  bitsFor,
  branches,
  cases,
  cleared,
  concat,
  constant,
  type Expression,
  input,
  type Module,
  type Port,
  type Signal,
  when,
} from '../../../rtl/index.js';
import { INSTRUCTION_BITS, INSTRUCTION_FIELDS, type InstructionField, type ProgramLine } from './assembler.js';
import type { StoredProgram } from './sequence.js';

export type ProgramPort = 'prog_we' | 'prog_addr' | 'prog_data';

export function programPorts(size: number): Port<ProgramPort>[] {
  return [
    input('prog_we', 'Writes one instruction; ignored during a test'),
    input('prog_addr', 'Its place in the store', bitsFor(size)),
    input('prog_data', 'The instruction', INSTRUCTION_BITS),
  ];
}

/** Declares the instructions, the first lowest. A reset loads `lines`. */
export function programRegister(m: Module, size: number, lines: readonly ProgramLine[]): Signal {
  const codes = lines.map(({ code, text }, at) =>
    m.constant(`INSTRUCTION_${at}`, constant(INSTRUCTION_BITS, code, 'binary'), text),
  );
  const spare = lines.length < size && constant((size - lines.length) * INSTRUCTION_BITS, 0);
  const reset = m.constant('RESET_PROGRAM', concat(spare, ...codes.reverse()));
  return m.register('store', reset.width, { reset });
}

/** Writes one instruction while `writes` holds. */
export function programWriter(m: Module, store: Signal, writes: Expression, slot: Expression, code: Expression): void {
  const slots = store.slices(INSTRUCTION_BITS);
  m.clocked(
    when(
      writes,
      cases(
        slot,
        slots.map((place, at) => [at, place.set(code)]),
      ),
    ),
  );
}

/** Lets a sequencer run the instructions of a store. */
export function storedProgram(store: Signal): StoredProgram {
  const size = store.width / INSTRUCTION_BITS;
  const place = (field: InstructionField) => INSTRUCTION_FIELDS.findIndex(([name]) => name === field);
  return {
    size,
    fetch(m, op, launch, elementDone) {
      const firstOp = m.register('element_start', op.width, {
        comment: 'The first instruction of the current element.',
      });
      const element = m.register('elements_done', bitsFor(size));
      m.comment(`An instruction, from bit 0 up: ${INSTRUCTION_FIELDS.map(([name]) => name).join(', ')}.`);
      const instruction = m.wire('instruction', store.word(op, INSTRUCTION_BITS));
      const field = (name: InstructionField) => instruction.bit(place(name));
      const atEnd = m.wire('at_store_end', op.equals(size - 1), 'A program that lacks its end stops here.');
      const isLastElement = m.wire('program_ends', field('LAST_ELEMENT').or(atEnd));
      const nextOp = isLastElement.choose(0, op.plus(1));
      m.clocked(
        branches(
          [launch, cleared(firstOp, element)],
          [elementDone, firstOp.set(nextOp), element.set(isLastElement.choose(0, element.plus(1)))],
        ),
      );
      return {
        pauses: field('PAUSE'),
        descends: field('DOWN'),
        isLastOp: field('LAST_OP').or(atEnd),
        isLastElement,
        nextDescends: field('NEXT_DOWN'),
        startsDown: store.bit(place('DOWN')),
        element,
        repeatOp: firstOp,
        nextOp,
        controls: { writes: field('WRITE'), invert: field('ONE') },
      };
    },
  };
}
