import {
  type FifoFault,
  type FifoShape,
  FLAGS,
  type Flag,
  faultyShape,
  fifoSignals,
  POINTERS,
} from '../../../memory/devices/fifo/queue.js';
import type { SortedFaults } from '../../../memory/simulate/device.js';
import { task } from '../../../rtl/testbench.js';
import { beginEnd, decimal, indent, range } from '../../../rtl/text.js';
import { cellsModule } from '../../mbist/models/cell-array.js';
import type { Model } from '../design.js';
import { codedWord, codingModel, DECODED } from '../ecc/model.js';
import { stuckNet } from '../model.js';

/** A FIFO for simulation, which follows the rules of `FaultyFifo`. */
export function fifoModel(name: string, intended: FifoShape, faults: SortedFaults<FifoFault>): Model {
  const shape = faultyShape(intended, faults.own);
  const { memory, capacity, fallThrough, ahead, offsets, coding } = shape;
  const widths = fifoSignals(shape);
  const net = (signal: keyof typeof widths, driven: string) => stuckNet(faults.signals, signal, widths[signal], driven);
  const set = (signal: keyof typeof widths, driven: string) => `${signal} = ${net(signal, driven)};`;
  const advance = (pointer: 'write_pointer' | 'read_pointer') =>
    set(pointer, `${pointer} == ${decimal(memory.addressBits, memory.words - 1)} ? 1'b0 : ${pointer} + 1'b1`);
  const flags: Record<Flag, string> = {
    empty: 'shown_count == 0',
    almost_empty: `shown_count <= ${offsets.almost_empty}`,
    almost_full: `shown_count >= ${capacity - offsets.almost_full}`,
    full: `shown_count == ${capacity}`,
    rderr: 'refused_read',
    wrerr: 'refused_write',
  };
  const body = [
    `${name}_cells ram ();`,
    `reg  ${range(memory.addressBits)}write_pointer = 0, read_pointer = 0;`,
    `reg  ${range(widths.count)}count = 0, shown_count = 0;`,
    `reg  ${range(memory.bits)}taken = 0, shown_word = 0;`,
    `reg  ${range(memory.bits)}first = 0, second = 0;  // The oldest words, read ahead. \`held\` says how many.`,
    'reg  [1:0] held = 0;',
    'reg  refused_read = 0, refused_write = 0, accessed;',
    '',
    coding
      ? [
          `wire ${range(memory.bits)}stored = shown_word;`,
          codingModel('fifo', faults.signals),
          `assign {fifo_dbiterr, fifo_sbiterr, fifo_rdata} = ${DECODED};`,
        ]
      : 'assign fifo_rdata = shown_word;',
    FLAGS.map((flag) => `assign fifo_${flag} = ${net(flag, flags[flag])};`),
    shape.pointers &&
      POINTERS.map((pointer) => [
        `reg  ${range(memory.addressBits)}shown_${pointer} = 0;`,
        `assign fifo_${pointer} = shown_${pointer};`,
      ]),
    task('fetch', 'ram.access(0, read_pointer, 0);', advance('read_pointer'), 'accessed = 1;'),
    '',
    beginEnd(
      'always @(posedge clk)',
      'accessed = 0;',
      'if (fifo_reset === 1) begin',
      indent(set('write_pointer', "1'b0"), set('read_pointer', "1'b0"), set('count', "1'b0"), 'held = 0;'),
      'end else begin',
      indent(
        beginEnd(
          'if (fifo_read === 1 && !fifo_empty)',
          ahead === 0
            ? ['fetch;', 'taken = ram.word;']
            : ['taken = first;', 'if (held == 2) first = second;', "if (held > 0) held = held - 1'b1;"],
          set('count', "count - 1'b1"),
        ),
        beginEnd(
          'if (fifo_write === 1 && !fifo_full)',
          `ram.access(1, write_pointer, ${coding ? codedWord('fifo') : 'fifo_wdata'});`,
          advance('write_pointer'),
          'accessed = 1;',
          set('count', "count + 1'b1"),
        ),
        ahead > 0 &&
          beginEnd(
            `if (held < ${ahead} && held < count)`,
            'fetch;',
            'if (held == 0) first = ram.word;',
            'else second = ram.word;',
            "held = held + 1'b1;",
          ),
      ),
      'end',
      'if (!accessed) ram.pass;',
      'shown_count <= count;',
      shape.pointers && POINTERS.map((pointer) => `shown_${pointer} <= ${pointer};`),
      `shown_word <= ${fallThrough ? 'first' : 'taken'};`,
      'refused_read <= fifo_read === 1 && fifo_empty;',
      'refused_write <= fifo_write === 1 && fifo_full;',
    ),
  ];
  return { body, modules: cellsModule(`${name}_cells`, memory, faults.array) };
}
