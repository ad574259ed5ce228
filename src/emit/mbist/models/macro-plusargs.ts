import { EXIT_FAILED } from '../../../rtl/testbench.js';
import { beginEnd, ifElse, type Lines, range } from '../../../rtl/text.js';
import type { Macro } from '../macro/macro.js';

// The faults that a macro's model takes from plusargs, so that one compilation serves many.

export function plusargHelp({ ports }: Macro): Lines {
  return [
    '// Plusargs inject one fault; V is 0, 1 or x, and +word and +bit default to 0:',
    '//   +stuck_at=V +word=W +bit=B        a cell always reads V',
    ports.some(({ mask }) => mask) && [
      '//   +mask_stuck_at=V +bit=B           a mask bit is stuck; 1 means that it always writes',
      '//   +mask_and=C +bit=B                mask bits B and C are shorted; likewise +mask_or=C',
    ],
    ports.length > 1 && [
      '//   +port_stuck_at=V +word=W +bit=B   a cell reads V through the second port only',
      "//   +port_address_stuck_at=V +bit=B   a bit of the second port's address is stuck",
      '//   +port=K                           puts a fault of a mask or a port on port K, counted from 0',
    ],
  ];
}

/**
 * Reads the plusargs, and declares the functions `sensed`, `decoded` and `lanes_of`, which apply the fault to a port's
 * read data, address and mask. `words` includes the spare rows, and `row_of` must be declared.
 */
export function plusargFaults({ ports }: Macro, words: number, bits: number): Lines {
  const lanes = Math.max(1, ...ports.map(({ mask }) => mask?.width ?? 0));
  const [{ address, dataIn, dataOut }] = ports;
  const word = range(dataIn?.width ?? dataOut?.width ?? bits);
  const levelFlags = ['stuck_at', 'mask_stuck_at', 'port_stuck_at', 'port_address_stuck_at'];
  const firstMasked = ports.findIndex(({ mask }) => mask);
  return [
    'reg [31:0] fault_word, position, partner, positions, fault_port;',
    `reg level, ${levelFlags.join(', ')}, mask_and, mask_or, of_mask;`,
    beginEnd(
      'initial',
      'if ($value$plusargs("word=%d", fault_word) == 0) fault_word = 0;',
      'if ($value$plusargs("bit=%d", position) == 0) position = 0;',
      levelFlags.map((flag) => `${flag} = $value$plusargs("${flag}=%b", level) != 0;`),
      ['mask_and', 'mask_or'].map((flag) => `${flag} = $value$plusargs("${flag}=%d", partner) != 0;`),
      'of_mask = mask_stuck_at || mask_and || mask_or;',
      `if ($value$plusargs("port=%d", fault_port) == 0) fault_port = of_mask ? ${Math.max(0, firstMasked)} : 1;`,
      `positions = of_mask || port_stuck_at || port_address_stuck_at ? 0 : ${dataIn?.width ?? dataOut?.width};`,
      ports.map(
        (port, at) =>
          `if (fault_port == ${at} && !positions) positions = of_mask ? ${port.mask?.width ?? 0} : port_stuck_at ? ${port.dataOut?.width ?? 0} : ${address.width};`,
      ),
      ifElse([
        `(fault_word < ${words} && position < positions && (!(mask_and || mask_or) || partner < positions)) !== 1'b1`,
        '$display("FAIL: the fault to inject lies outside the macro");',
        EXIT_FAILED,
      ]),
    ),
    `
function ${word}sensed(input integer port, input ${range(address.width)}at, input ${word}value);
  begin
    sensed = value;
    if (stuck_at || (port_stuck_at && port == fault_port))
      if (position < ${bits} ? at == fault_word : row_of(at) == row_of(fault_word)) sensed[position] = level;
  end
endfunction

function ${range(address.width)}decoded(input integer port, input ${range(address.width)}at);
  begin
    decoded = at;
    if (port_address_stuck_at && port == fault_port) decoded[position] = level;
  end
endfunction

function ${range(lanes)}lanes_of(input integer port, input ${range(lanes)}mask);
  begin
    lanes_of = mask;
    if (port == fault_port) begin
      if (mask_stuck_at) lanes_of[position] = level;
      if (mask_and) {lanes_of[position], lanes_of[partner]} = {2{mask[position] & mask[partner]}};
      if (mask_or) {lanes_of[position], lanes_of[partner]} = {2{mask[position] | mask[partner]}};
    end
  end
endfunction`,
  ];
}
