import type { TransferStep } from '../../../memory/devices/ecc/ecc.js';
import { type Checker, WORD_BITS } from '../../../memory/devices/frame-ecc/checker.js';
import { type FrameEcc, SIGNATURES, signatureText } from '../../../memory/devices/frame-ecc/frame-ecc.js';
import { FRAME_POLYNOMIAL } from '../../../memory/devices/frame-ecc/signatures.js';
import {
  bitsFor,
  branches,
  cleared,
  concat,
  type Expression,
  input,
  linearNetwork,
  output,
  pattern,
  type Signal,
  when,
} from '../../../rtl/index.js';
import { internalStep } from '../../../sequences/lfsr.js';
import { formatPolynomial } from '../../../sequences/polynomial.js';
import { ramPins } from '../../mbist/design/ports.js';
import type { DeviceLogic, Hardware, Surroundings } from '../controller.js';
import type { DeviceDesign } from '../design.js';
import { twoHotRegisters } from '../ecc/two-hot.js';
import { driveRam } from '../plain-ram.js';
import { deviceTestbench } from '../testbench.js';
import { frameModel } from './model.js';
import { framePortChecks } from './testbench.js';

const PORTS = [
  input('tdi', 'Toggle it after done'),
  output('tdo', 'Follows tdi if both signatures are right, and is otherwise 1'),
  input('scan_clock', 'A rising edge shifts the signatures; each level must last 3 clocks'),
  input('scan_mode', 'Allows that, between tests'),
  input('scan_in', 'Enters the data signature at bit 0; hold it while scan_clock is high'),
  output('scan_out', 'The syndrome signature and then the data signature, each from bit 31 down'),
];

const SIGNATURE_BITS = 32;

/** The word to write, of a frame that steps through all patterns. */
function patternWord({ m, steps }: Surroundings, { bits, words }: Checker): Expression {
  const { address, launch, controls } = steps;
  const hot = twoHotRegisters(m, 'pattern', bits);
  const frame = m.wire('frame', hot.pattern.resized(WORD_BITS * 2 ** address.width));
  m.clocked(branches([launch, hot.first(0)], [controls.writes.and(address.equals(words - 1)), hot.next(0)]));
  return frame.word(address, WORD_BITS);
}

function frameLogic({ good, checker }: FrameEcc, around: Surroundings): DeviceLogic {
  const { m, steps, ports } = around;
  driveRam(around, patternWord(around, checker));
  const arrives = m.register('arrives', undefined, { comment: 'Read data is on the pins.' });
  const samples = m.register('scan_samples', 3, {
    reset: 0b111,
    comment: 'scan_clock is sampled, so that the design has one clock and no switch in it.',
  });
  m.clocked(arrives.set(ports.mem_en.and(ports.mem_we.not())), samples.set(samples.shiftedIn(ports.scan_clock)));

  m.comment(`Two MISRs with the polynomial ${formatPolynomial(FRAME_POLYNOMIAL)}.`);
  const checks = SIGNATURES.map((signal) => ({
    signal,
    when: steps.draining(1),
    expected: m.constant(`GOOD_${signal.toUpperCase()}`, pattern(SIGNATURE_BITS, good[signal])),
    actual: m.register(`${signal}_signature`, SIGNATURE_BITS),
  }));
  const [syndrome, data] = checks.map(({ actual }) => actual);
  const step = internalStep(FRAME_POLYNOMIAL);
  const absorb = (register: Signal, word: Expression) => {
    const stepped = linearNetwork(SIGNATURE_BITS, [register], (state) => BigInt(step(Number(state))));
    return register.set(stepped.xor(word.resized(SIGNATURE_BITS)));
  };
  m.clocked(
    branches(
      [steps.launch, cleared(syndrome, data)],
      [
        steps.isIdle.not(),
        when(ports.mem_valid, absorb(syndrome, ports.mem_syndrome)),
        when(arrives, absorb(data, ports.mem_rdata)),
      ],
      [
        ports.scan_mode.and(samples.part(1, 2).equals(1)),
        concat(syndrome, data).set(concat(syndrome.part(0, SIGNATURE_BITS - 1), data, ports.scan_in)),
      ],
    ),
  );
  m.assign(
    ports.scan_out.set(syndrome.bit(SIGNATURE_BITS - 1)),
    ports.tdo.set(ports.tdi.or(...checks.map(({ actual, expected }) => actual.differs(expected)))),
  );
  return { checks };
}

export function frameEccDesign(device: FrameEcc): DeviceDesign {
  const { checker, schedule, good } = device;
  const addressBits = bitsFor(checker.words);
  const hardware: Hardware<TransferStep> = {
    schedule,
    // One clock for the last word to arrive, and one to sign it.
    latency: 2,
    controls: [{ name: 'writes', of: ({ isWrite }) => isWrite }],
    pins: [
      ...ramPins({ bits: WORD_BITS, addressBits }, 1),
      input('mem_syndrome', 'The Hamming syndrome, with the parity error on top', checker.trees.length),
      input('mem_valid', "High for one clock, with the frame's last word: the syndrome is complete"),
    ],
    ports: PORTS,
    isSigned: true,
    build: (around) => frameLogic(device, around),
  };
  return {
    device,
    hardware,
    model: (_, faults) => frameModel(checker, faults),
    testbench: (design) => deviceTestbench(design, framePortChecks(device, design.faults)),
    notes: [
      `A good checker leaves the syndrome signature ${signatureText(good.syndrome)} and the data signature ${signatureText(good.data)}.`,
      'The signatures are judged only at the end, so `fail` rises with `done`, and `fail_addr` is then the last word.',
      'Read `tdo` before a scan, or feed `scan_out` back into `scan_in`. `start` may last several clocks, but must fall before',
      '`done` rises. Another `start` clears the signatures and runs the test again.',
    ],
  };
}
