import { onesOf } from '../../../sequences/masks.js';
import { FaultyMemory } from '../../array/faulty-memory.js';
import { BITS } from '../../march/test.js';
import type { MarchElement } from '../../plan/schedule.js';
import { faultsOfPart, faultyNet, type StuckSignal } from '../../simulate/device.js';
import type { Member } from './address-space.js';
import type { CamSpec } from './description.js';
import type { Responder, RunContext, SystemStep } from './step.js';

type Shape = Pick<CamSpec, 'segments' | 'bits'>;

/** The CAM test: a march element over the rows for each solid word. `target` is the CAM's index among the memories. */
export function camElements({ name, rows, segments, bits }: CamSpec, target: number): MarchElement<SystemStep>[] {
  return BITS.map((data) => {
    const step = (isWrite: boolean, flippedBit?: number, segment?: number): SystemStep => ({
      name: [
        `CAM${target}_${isWrite ? 'WRITE' : 'SEARCH'}_${data}`,
        flippedBit === undefined ? '' : `_BIT${flippedBit}`,
        segment === undefined ? '' : `_SEGMENT${segment}`,
      ].join(''),
      target,
      ripple: 'word',
      ports: [{ isWrite, data }],
      flippedBit,
      segment,
    });
    const nearMisses = Array.from({ length: bits }, (_, bit) => step(false, bit));
    const oddOnesOut = Array.from({ length: segments }, (_, segment) => [
      step(true, segment % bits, segment),
      step(false, undefined, segment),
      step(false, segment % bits, segment),
    ]);
    const steps = [step(true), step(false), ...nearMisses, ...oddOnesOut.flat()];
    return { title: `${name}, searched around ${data}s`, order: 'up', size: rows, steps };
  });
}

/** The compare logic: XNORs, and an AND for each segment. Segment 0 is lowest, in a row and in the hits. */
export function camSearch({ segments, bits }: Shape, stuck: readonly StuckSignal[] = []) {
  const xnor = faultyNet(stuck, 'xnor');
  const hit = faultyNet(stuck, 'hit');
  const segmentOnes = onesOf(bits);
  const rowOnes = onesOf(segments * bits);
  const everySegment = rowOnes / segmentOnes;
  return (stored: bigint, key: bigint): bigint => {
    let equal = xnor(stored ^ (key * everySegment) ^ rowOnes);
    let hits = 0n;
    for (let segment = 0; segment < segments; segment++, equal >>= BigInt(bits))
      if ((equal & segmentOnes) === segmentOnes) hits |= 1n << BigInt(segment);
    return hit(hits);
  };
}

/** A search acts on the cells of its row as a read does. */
export function camResponder(
  cam: Member & CamSpec,
  { part, faults, watched, initial, compare }: RunContext,
): Responder {
  const { array, signals } = faultsOfPart(faults, part);
  const cells = new FaultyMemory(cam.memory, array, !watched, (at) => initial?.(part, at) ?? 0n);
  const search = camSearch(cam, signals);
  const keyOnes = onesOf(cam.bits);
  const allHit = onesOf(cam.segments);
  return {
    pause: () => cells.pause(),
    step({ target, ports: [{ isWrite, data }], flippedBit, segment }, cycle, row) {
      if (target !== part || (watched && !watched.has(row))) return false;
      const flip = flippedBit === undefined ? 0n : 1n << BigInt(flippedBit);
      if (isWrite) {
        cells.write(cycle, row, (data ? cam.memory.ones : 0n) ^ (flip << BigInt((segment ?? 0) * cam.bits)));
        return false;
      }
      const expected = (flip ? 0n : allHit) ^ (segment === undefined ? 0n : 1n << BigInt(segment));
      return compare(0, row, 0, expected, search(cells.read(cycle, row), (data ? keyOnes : 0n) ^ flip));
    },
  };
}
