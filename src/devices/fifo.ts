import { option } from '../base/options.js';
import { fifoDesign } from '../emit/devices/fifo/design.js';
import { memoryOf } from '../memory/array/geometry.js';
import { type Fifo, type FifoOptions, fifo } from '../memory/devices/fifo/fifo.js';
import { FIFO_CODINGS } from '../memory/devices/fifo/queue.js';
import {
  ACCESS_OPTIONS,
  type DeviceKind,
  type DeviceOption,
  FAILURE_MODE,
  RESET,
  type SizeOptions,
  sizeOption,
} from './kind.js';

/** Data sheets give offsets in hexadecimal. */
const OFFSET: Omit<DeviceOption, 'help'> = { value: 'offset', range: [0], takesHexadecimal: true };

export const kind: DeviceKind<FifoOptions & SizeOptions, Fifo> = {
  testHelp: 'FIFOX or FIFOD',
  options: {
    memory: sizeOption("DEPTHxBITS of the FIFO's RAM, such as 1Kx36"),
    almostEmpty: {
      ...OFFSET,
      help: 'almost_empty is set while the FIFO holds this many words or fewer (default: depth/4)',
    },
    almostFull: { ...OFFSET, help: 'almost_full is set while this many words or fewer are free (default: depth/4)' },
    fallThrough: { help: 'the oldest word is on the output before it is read' },
    extraWords: { help: `hold depth+1 words, or depth+2 with ${option('fallThrough')}, as a block RAM does` },
    pointers: { help: "the FIFO's write and read pointers are outputs, and are checked too" },
    ecc: {
      value: 'units',
      help: 'the FIFO has ECC on 72-bit words, and the test enables these units',
      choices: FIFO_CODINGS,
    },
    failureMode: FAILURE_MODE,
    reset: RESET,
    ...ACCESS_OPTIONS,
  },
  build: (test, options) => fifo(test, memoryOf(options.memory), options),
  design: (device) => fifoDesign(device),
  examples: {
    simulate: [{ test: 'FIFOX', memory: '1Kx36', almostEmpty: '0x2aa', almostFull: '0x155', fallThrough: true }],
    campaign: [{ test: 'FIFOX', memory: '16x4', faults: 'SAF,TF,signals,offsets' }],
    verilog: [{ test: 'FIFOD', memory: '512x72', extraWords: true }],
  },
};
