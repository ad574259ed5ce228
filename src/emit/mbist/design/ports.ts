import { counted } from '../../../base/text.js';
import { input, output, type Port } from '../../../rtl/index.js';

export type ControlPort = 'start' | 'done' | 'fail' | 'fail_addr';

/** The pins that start a test and give its result. With `isSigned`, the result comes from a signature. */
export function controlPorts(addressBits: number, isSigned = false, signedAddress = 'Always 0'): Port<ControlPort>[] {
  return [
    input('start', 'A one-clock pulse; ignored during a test'),
    output('done', 'Held from the end of a test to the next start'),
    output('fail', isSigned ? 'With done: the signature is wrong' : 'Set by the first wrong read, and held'),
    output('fail_addr', isSigned ? signedAddress : 'The address of that read', addressBits),
  ];
}

export type RamPin = 'mem_en' | 'mem_we' | 'mem_addr' | 'mem_wdata' | 'mem_rdata';

/** The pins of a plain RAM, as its controller sees them. */
export function ramPins({ bits, addressBits }: { bits: number; addressBits: number }, latency: number): Port<RamPin>[] {
  const when = latency === 0 ? 'in the clock of' : `${counted(latency, 'clock')} after`;
  return [
    output('mem_en', 'The memory is accessed at the next edge'),
    output('mem_we', 'That access is a write'),
    output('mem_addr', 'Its address', addressBits),
    output('mem_wdata', 'The data to write', bits),
    input('mem_rdata', `Read data, ${when} its address`, bits),
  ];
}
