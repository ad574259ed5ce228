import {
  bitsFor,
  branches,
  concat,
  constant,
  type Domain,
  facing,
  HIGH,
  Module,
  type Port,
  type ResetStyle,
  type Signal,
  when,
} from '../../../rtl/index.js';
import { PLAIN_BUS } from './buses.js';
import { synchronised } from './crossing.js';
import { type Access, idcodeOf } from './port.js';
import { type RegisterMap, WORD_BITS } from './register-map.js';
import { addTap, shiftIn, TAP_PINS } from './tap.js';

const JTAG_PINS: readonly Port[] = TAP_PINS.filter(({ name }) => name !== 'tdo_en');

export const IR_BITS = 4;
export const OPCODES = { IDCODE: 0b0001, MBIST: 0b0010, BYPASS: 0b1111 };

// From TDO, the data register has a word of data, an offset in words, and two more bits. These take an operation, and
// capture a reply. No operation becomes a write if its last bit is wrong, as it may be in a scan that is cut short.
export const OPERATION_BITS = 2;
export const OPERATIONS = { NONE: 0, WRITE: 1, READ: 2 };
export const REPLIES = { READY: 1, OK: 2 };

export function offsetBits(map: RegisterMap): number {
  return bitsFor(map.words);
}

export function scanBits(map: RegisterMap): number {
  return WORD_BITS + offsetBits(map) + OPERATION_BITS;
}

/** The bits of a scan, with an operation or a reply in the two highest. */
export function scanValue(map: RegisterMap, code: number, word: number, data: number): bigint {
  return (((BigInt(code) << BigInt(offsetBits(map))) | BigInt(word)) << BigInt(WORD_BITS)) | BigInt(data);
}

function dataRegister(name: string, map: RegisterMap, resetStyle?: ResetStyle): Module {
  const m = new Module(
    `${name}_jtag_register`,
    'A JTAG data register that reads and writes the registers of the memory test. It can hang on any TAP.',
    'Each access crosses to clk by a four-phase handshake, so TCK may have any speed, and may stop.',
  );
  const system = m.addClock(resetStyle);
  const tck = m.input('tck', 'Test clock');
  const test: Domain = { clock: tck, reset: m.input('trst_n', 'Asynchronous: TRST, or the power-on reset') };
  const select = m.input('select', 'The current instruction selects this register');
  const capture = m.input('capture', 'The TAP is in Capture-DR').and(select);
  const shift = m.input('shift', 'The TAP is in Shift-DR').and(select);
  const update = m.input('update', 'The TAP is in Update-DR').and(select);
  const tdi = m.input('tdi', 'Test data in');
  const scanOut = m.output('scan_out', "The lowest bit, for the TAP's TDO flip-flop");
  const bus = m.addPorts(facing(PLAIN_BUS.ports(map)));
  const request = m.register('request');
  const acknowledge = m.register('acknowledge', undefined, { reset: 1 });
  const reply = m.register('reply', WORD_BITS);
  const isOk = m.register('reply_ok');

  m.section('On TCK');
  const length = scanBits(map);
  const isAcknowledged = synchronised(m, test, 'acknowledge', acknowledge);
  const isReady = m.wire('ready', request.or(isAcknowledged).not());
  const scanned = m.register('scanned', length);
  const wasReady = m.register('was_ready', undefined, { comment: 'What this scan has told the tester.' });
  const left = m.register('bits_left', bitsFor(length + 1), { comment: 'A scan that is cut short does nothing.' });
  const operation = scanned.part(length - OPERATION_BITS, OPERATION_BITS);
  const writes = operation.equals(OPERATIONS.WRITE);
  const asks = m.wire('asks', update.and(wasReady, left.equals(0), writes.or(operation.equals(OPERATIONS.READ))));
  const captured = isReady.choose(concat(isOk, constant(1, 1), constant(offsetBits(map), 0), reply), 0);
  m.clockedIn(
    test,
    branches(
      [capture, scanned.set(captured), wasReady.set(isReady), left.set(length)],
      [shift, shiftIn(tdi, scanned), when(left.any(), left.set(left.minus(1)))],
    ),
    branches([asks, request.set(1)], [isAcknowledged, request.set(0)]),
  );
  m.comment(
    'These have no reset, so that TRST cannot change an access that is under way. Only a request lets them count.',
  );
  m.clockedIn(
    { clock: tck },
    when(
      asks,
      bus.bus_write.set(writes),
      bus.bus_word.set(scanned.part(WORD_BITS, offsetBits(map))),
      bus.bus_wdata.set(scanned.part(0, WORD_BITS)),
    ),
  );
  m.assign(scanOut.set(scanned.bit(0)));

  m.section('On clk');
  const isRequested = synchronised(m, system, 'request', request);
  const awake = m.register('awake', 2, { comment: 'The synchroniser has filled since the reset.' });
  m.assign(bus.bus_access.set(isRequested.and(acknowledge.not())));
  m.comment(
    'A request that stands through a reset, as when TCK has stopped, is acknowledged but not carried out again.',
  );
  m.clocked(
    awake.set(awake.shiftedIn(HIGH)),
    branches([awake.bit(1).and(isRequested.not()), acknowledge.set(0)], [true, acknowledge.set(1)]),
    when(bus.bus_access, reply.set(bus.bus_rdata), isOk.set(bus.bus_error.not())),
  );
  return m;
}

/** Adds the JTAG pins, the TAP and its data register. Returns the nets of the bus to the register block. */
export function addJtag(m: Module, access: Access, map: RegisterMap): Record<string, Signal> {
  const { name } = access;
  const resetStyle = m.domain?.resetStyle;
  const port = new Module(`${name}_jtag`, 'A TAP with the data register of the memory test.');
  port.addClock(resetStyle);
  const pins = port.addPorts(JTAG_PINS);
  const bus = port.addPorts(facing(PLAIN_BUS.ports(map)));
  const tap = addTap(
    port,
    `${name}_tap`,
    {
      instructionBits: IR_BITS,
      instructions: [{ name: 'MBIST', opcode: OPCODES.MBIST }],
      idcode: { opcode: OPCODES.IDCODE, value: idcodeOf(access) },
      decodedStates: ['CAPTURE_DR', 'SHIFT_DR', 'UPDATE_DR'],
    },
    pins,
  );
  port.instance(dataRegister(name, map, resetStyle), 'data_register', {
    ...bus,
    tck: pins.tck,
    trst_n: pins.trst_n,
    tdi: pins.tdi,
    select: tap.selected,
    capture: tap.isIn.CAPTURE_DR,
    shift: tap.isIn.SHIFT_DR,
    update: tap.isIn.UPDATE_DR,
    scan_out: tap.scanOut,
  });
  const outer = m.addPorts(JTAG_PINS);
  const nets = Object.fromEntries(
    Object.values(bus).map((net) => [net.name, m.signal(`access_${net.name}`, net.busWidth)]),
  );
  m.instance(port, 'access_jtag', { ...outer, ...nets });
  return nets;
}
