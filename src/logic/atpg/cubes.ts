import type { Workshop } from './workshop.js';

/** Frees the bits that no fault needs. A pattern holds on to the faults that no earlier cube or later pattern detects. */
export async function relax(workshop: Workshop, patterns: readonly Uint8Array[]): Promise<Uint8Array[]> {
  const { builder } = workshop;
  const lasts = await lastDetections(workshop, patterns);
  const cubes: Uint8Array[] = [];
  for (const [index, pattern] of patterns.entries()) {
    builder.begin(pattern);
    for (let fault = 0; fault < lasts.length; fault++) {
      if (lasts[fault] !== index) continue;
      builder.keep(fault, true);
      if (workshop.isPauseDue) await workshop.pause();
    }
    cubes.push(builder.cube());
    mark(workshop, cubes[index], lasts, -1);
  }
  return cubes;
}

/** For each fault, the index of the last pattern or cube that detects it in a simulation with X's, or -1. */
export async function lastDetections(workshop: Workshop, cubes: readonly Uint8Array[]): Promise<Int32Array> {
  const lasts = new Int32Array(workshop.circuit.reached.length).fill(-1);
  for (const [index, cube] of cubes.entries()) {
    if (workshop.isPauseDue) await workshop.pause();
    mark(workshop, cube, lasts, index);
  }
  return lasts;
}

function mark({ circuit, detector }: Workshop, cube: Uint8Array, marks: Int32Array, value: number): void {
  circuit.apply(cube);
  detector.trace();
  for (let fault = 0; fault < marks.length; fault++) if (detector.detects(fault)) marks[fault] = value;
}
