import { bitsFor, type Expression, input, type Module, output, type Port } from '../../../rtl/index.js';
import { type RegisterMap, WORD_BITS, WORD_BYTES } from './register-map.js';

/** A bus as the register block sees it. Every access takes one clock. */
export interface RegisterBus {
  /** High for one clock in each write. */
  readonly writes: Expression;
  readonly word: Expression;
  readonly data: Expression;
  /** A bit for each byte to write, on a bus that has them. */
  readonly lanes?: Expression;
  /** On a bus that can only move whole words. */
  readonly isAligned?: Expression;
  /** `isWrong` holds for a write that is refused, and for any access to an address with no register. */
  respond(data: Expression, isWrong: Expression): void;
}

export interface Bus {
  ports(map: RegisterMap): Port[];
  /** Adds the bus to the register block, whose `pins` are those of `ports`. */
  attach(m: Module, pins: Readonly<Record<string, Expression>>): RegisterBus;
}

/** A peripheral is usually given a page of 4 KiB. */
const MIN_ADDRESS_BITS = 12;

function addressBitsOf(map: RegisterMap): number {
  return Math.max(MIN_ADDRESS_BITS, bitsFor(map.words * WORD_BYTES));
}

function wordOf(address: Expression): Expression {
  return address.part(2, address.width - 2);
}

export const APB: Bus = {
  ports: (map) => [
    input('psel', 'AMBA APB3: this peripheral is selected'),
    input('penable', 'The access phase'),
    input('pwrite', 'A write, and not a read'),
    input('paddr', 'In bytes, and a multiple of 4', addressBitsOf(map)),
    input('pwdata', 'Write data', WORD_BITS),
    output('prdata', 'Read data', WORD_BITS),
    output('pready', 'Always high'),
    output('pslverr', 'The address has no register, or the write is refused'),
  ],
  attach(m, { psel, penable, pwrite, paddr, pwdata, prdata, pready, pslverr }) {
    return {
      writes: psel.and(penable, pwrite),
      word: wordOf(paddr),
      data: pwdata,
      isAligned: paddr.part(0, 2).equals(0),
      respond: (data, isWrong) => m.assign(prdata.set(data), pready.set(1), pslverr.set(psel.and(penable, isWrong))),
    };
  },
};

export const WISHBONE: Bus = {
  ports: (map) => [
    input('wb_cyc_i', 'Wishbone B4 classic: a bus cycle is under way'),
    input('wb_stb_i', 'This peripheral is selected'),
    input('wb_we_i', 'A write, and not a read'),
    input('wb_adr_i', 'In bytes; the two lowest bits are ignored', addressBitsOf(map)),
    input('wb_sel_i', 'The bytes to write', WORD_BYTES),
    input('wb_dat_i', 'Write data', WORD_BITS),
    output('wb_dat_o', 'Read data', WORD_BITS),
    output('wb_ack_o', 'In the second clock of every access'),
  ],
  attach(m, pins) {
    const isSelected = m.wire('selected', pins.wb_cyc_i.and(pins.wb_stb_i));
    const answers = m.register('answers');
    m.clocked(answers.set(isSelected.and(answers.not())));
    return {
      writes: isSelected.and(pins.wb_we_i, answers.not()),
      word: wordOf(pins.wb_adr_i),
      data: pins.wb_dat_i,
      lanes: pins.wb_sel_i,
      respond: (data) => m.assign(pins.wb_dat_o.set(data), pins.wb_ack_o.set(isSelected.and(answers))),
    };
  },
};

/** The bus by which the JTAG data register reaches the registers. */
export const PLAIN_BUS: Bus = {
  ports: (map) => [
    input('bus_access', 'High for one clock in each access'),
    input('bus_write', 'A write, and not a read'),
    input('bus_word', 'The offset, in words', bitsFor(map.words)),
    input('bus_wdata', 'Write data', WORD_BITS),
    output('bus_rdata', 'Read data, in the same clock', WORD_BITS),
    output('bus_error', 'The offset has no register, or the write is refused'),
  ],
  attach: (m, pins) => ({
    writes: pins.bus_access.and(pins.bus_write),
    word: pins.bus_word,
    data: pins.bus_wdata,
    respond: (data, isWrong) => m.assign(pins.bus_rdata.set(data), pins.bus_error.set(isWrong)),
  }),
};
