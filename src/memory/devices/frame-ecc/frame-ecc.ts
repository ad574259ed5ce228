import { InputError } from '../../../base/errors.js';
import { hexText, withCommas } from '../../../base/text.js';
import { type Schedule, stepCount } from '../../plan/schedule.js';
import { type Device, type DeviceSpecificFault, faultsOfPart, type StuckSignal } from '../../simulate/device.js';
import { loadAndRead, type TransferStep } from '../ecc/ecc.js';
import { type Diagnosis, diagnose } from '../ecc/hamming.js';
import { stuckFamily } from '../ecc/hamming-trees.js';
import { type AffineResponse, twoHotCount, twoHotTally } from '../ecc/two-hot.js';
import { type Checker, checkerGates, checkerNets, faultyChecker, frameChecker } from './checker.js';
import { dataResponse, syndromeResponse, twoHotSigner } from './signatures.js';

export const FRAME_TEST = 'two-hot';
export const DEFAULT_FRAME_BITS = 1312;
export const FRAME_BITS = { least: 2, most: 2 ** 16 };
export const SIGNATURES = ['syndrome', 'data'] as const;

export type Signatures<Value = number> = Readonly<Record<(typeof SIGNATURES)[number], Value>>;

export interface FrameFindings {
  readonly patterns: number;
  /** In hexadecimal. */
  readonly signatures: Signatures<string>;
  /** How many frames the checker's syndrome puts into each class. */
  readonly frames: Readonly<Record<Diagnosis, number>>;
  readonly gates: ReturnType<typeof checkerGates>;
}

/** A frame's ECC checker and its access port. The test writes each pattern as a raw frame, and reads it back. */
export interface FrameEcc extends Device<DeviceSpecificFault, FrameFindings> {
  readonly checker: Checker;
  readonly schedule: Schedule<TransferStep>;
  /** The signatures without a fault. */
  readonly good: Signatures;
}

export function signatureText(signature: number): string {
  return hexText(signature, 32);
}

export function frameEcc(bits = DEFAULT_FRAME_BITS): FrameEcc {
  const { least, most } = FRAME_BITS;
  if (!Number.isInteger(bits) || bits < least || bits > most)
    throw new InputError(`a frame must have ${least} to ${withCommas(most)} bits, not ${bits}`);
  const checker = frameChecker(bits);
  const { words, trees } = checker;
  const schedule = loadAndRead(words, twoHotCount(bits));
  const operations = stepCount(schedule);
  const signSyndromes = twoHotSigner(bits, 1);
  const signData = twoHotSigner(bits, words);
  const outcome = (faults: readonly StuckSignal[]) => {
    const faulty = faultyChecker(checker, faults);
    const response = syndromeResponse(checker, faulty);
    return {
      response,
      signatures: { syndrome: signSyndromes(response), data: signData(dataResponse(checker, faulty)) },
    };
  };
  const good = outcome([]).signatures;
  const groups = Object.entries(checkerNets(checker));
  return {
    checker,
    schedule,
    good,
    operations,
    kind: 'frame-ecc',
    test: { name: `The ${FRAME_TEST} test` },
    title: `the ECC checker of a frame of ${withCommas(bits)} bits`,
    parts: [
      {
        name: 'checker',
        signals: Object.fromEntries(groups.flatMap(([, nets]) => Object.entries(nets))),
        families: Object.fromEntries(groups.map(([name, nets]) => [name, stuckFamily(nets)])),
      },
    ],
    outputs: { syndrome: 32, data: 32 },
    stepsFor: () => 3 * bits + 2 ** trees.length,
    run(faults, { onFailure }) {
      const { response, signatures } = outcome(faultsOfPart(faults).signals);
      const lastStep = { cycle: operations, element: 1, run: schedule.runs - 1, address: words - 1 };
      for (const signal of SIGNATURES) {
        const expected = BigInt(good[signal]);
        const actual = BigInt(signatures[signal]);
        if (actual !== expected && onFailure({ ...lastStep, expected, actual, signal })) break;
      }
      return {
        patterns: schedule.runs,
        signatures: { syndrome: signatureText(signatures.syndrome), data: signatureText(signatures.data) },
        frames: diagnosedFrames(checker, response),
        gates: checkerGates(checker),
      };
    },
  };
}

function diagnosedFrames({ bits, hammingBits }: Checker, response: AffineResponse): Record<Diagnosis, number> {
  const frames = { clean: 0, single: 0, double: 0, invalid: 0 };
  const parityBit = 1 << hammingBits;
  twoHotTally(response, hammingBits + 1).forEach((count, bus) => {
    if (count > 0) frames[diagnose(bus % parityBit, bus >= parityBit, bits)] += count;
  });
  return frames;
}
