import { task } from '../../../rtl/testbench.js';
import type { Lines } from '../../../rtl/text.js';
import { IR_BITS, OPCODES, OPERATIONS, offsetBits, scanBits } from './jtag.js';
import type { Access } from './port.js';
import { commandMask, type RegisterMap, registerMap, registerOf, statusMask, WORD_BYTES } from './register-map.js';
import { tapTasks } from './tap-testbench.js';
import type { UnitShape } from './unit.js';

export interface AccessBenchOptions {
  /** Stands before the names of the port's pins, and of all else that is declared but the two tasks. */
  readonly prefix?: string;
  /** The net of the port's clock. The default is `clk`. */
  readonly clock?: string;
  /** How long `await_test` waits, in units of time. The default suits clocks with periods of up to 40. */
  readonly timeLimit?: number;
}

const MAX_PERIOD = 40;
/** Clocks for the crossings, and for the accesses that start a test and read its result. */
export const SPARE_CLOCKS = 500;

/** Statements that write `p_word` to the register at `p_offset`, or read it from there. */
function transfer({ kind }: Access, map: RegisterMap, p: string, clock: string): Lines {
  const edge = `@(negedge ${clock});`;
  if (kind === 'apb')
    return [
      edge,
      `{${p}psel, ${p}pwrite, ${p}pwdata} = {1'b1, ${p}writes, ${p}word};`,
      `${p}paddr = ${p}offset;`,
      edge,
      `${p}penable = 1;`,
      `@(posedge ${clock}) ${p}word = ${p}pready === 1 && ${p}pslverr === 0 ? ${p}prdata : 32'bx;`,
      edge,
      `{${p}psel, ${p}penable} = 0;`,
    ];
  if (kind === 'wishbone')
    return [
      edge,
      `{${p}wb_cyc_i, ${p}wb_stb_i, ${p}wb_sel_i, ${p}wb_we_i, ${p}wb_dat_i} = {6'b111111, ${p}writes, ${p}word};`,
      `${p}wb_adr_i = ${p}offset;`,
      edge,
      `${p}word = ${p}wb_ack_o === 1 ? ${p}wb_dat_o : 32'bx;`,
      edge,
      `{${p}wb_cyc_i, ${p}wb_stb_i} = 0;`,
    ];
  const length = scanBits(map);
  const untilReady = (value: string) => [
    `${p}scanned = 0;`,
    `while (${p}scanned[${length - 2}] === 0 && $time < ${p}deadline) ${p}scan(${length}, ${value});`,
  ];
  const operation = `${p}writes ? 2'd${OPERATIONS.WRITE} : 2'd${OPERATIONS.READ}`;
  return [
    untilReady(`{${operation}, ${p}offset[${offsetBits(map) + 1}:2], ${p}word}`),
    untilReady('0'),
    `${p}word = &${p}scanned[${length - 1}:${length - 2}] ? ${p}scanned[31:0] : 32'bx;`,
  ];
}

/**
 * The tasks `begin_test` and `await_test(done, fail)`. The testbench has declared a net for each of the port's pins, and
 * has ended the reset. If the time runs out, `done` is 0.
 */
export function accessTestbench(access: Access, shapes: readonly UnitShape[], options: AccessBenchOptions = {}): Lines {
  const maxCycles = Math.max(...shapes.map((shape) => shape.maxCycles));
  const { prefix: p = '', clock = 'clk', timeLimit = MAX_PERIOD * (maxCycles + SPARE_CLOCKS) } = options;
  const setDeadline = `${p}deadline = $time + 64'd${timeLimit};`;
  const awaitTest = (...body: Lines[]) => task('await_test(output has_ended, output has_failed)', setDeadline, body);
  if (access.kind === 'pins')
    return [
      `time ${p}deadline;`,
      task('begin_test', `@(negedge ${clock}) ${p}start = 1;`, `@(negedge ${clock}) ${p}start = 0;`),
      awaitTest(
        `while (${p}done === 0 && $time < ${p}deadline) @(negedge ${clock});`,
        `{has_ended, has_failed} = {${p}done, ${p}fail};`,
      ),
    ];
  const map = registerMap(shapes);
  const isJtag = access.kind === 'jtag';
  const shows = (field: 'BUSY' | 'DONE' | 'FAIL') => `${p}word[${Math.log2(statusMask(field))}]`;
  const readStatus = `${p}transfer(0, ${registerOf(map, 'STATUS').word * WORD_BYTES});`;
  return [
    `time ${p}deadline;`,
    `reg  [31:0] ${p}word;`,
    isJtag && tapTasks(IR_BITS, scanBits(map), p, false),
    task(`${p}transfer(input ${p}writes, input [31:0] ${p}offset)`, transfer(access, map, p, clock)),
    task(
      'begin_test',
      setDeadline,
      isJtag && [`${p}trst_n = 1;`, `${p}reset_port;`, `${p}load(${OPCODES.MBIST});`],
      `${p}word = ${commandMask('START')};`,
      `${p}transfer(1, ${registerOf(map, 'COMMAND').word * WORD_BYTES});`,
    ),
    awaitTest(
      readStatus,
      `while (${shows('BUSY')} === 1 && $time < ${p}deadline) ${readStatus}`,
      `has_ended = ${shows('DONE')} === 1;`,
      `has_failed = has_ended && ${shows('FAIL')};`,
    ),
  ];
}
