import { lineFaults, linesOf, received } from '../line-faults.js';
import { onesOf } from '../masks.js';

function bridgesSensitisedBy(...vectors: bigint[]): number {
  const bridges = lineFaults(2).filter((fault) => fault.kind !== 'stuck');
  return bridges.filter((fault) => vectors.every((vector) => received(fault, vector) !== vector)).length;
}

/** Of the bridges of two lines, how many show whenever the lines differ, and how many more only for 01 (or only 10). */
export const FAULTS_PER_PAIR = {
  eitherWay: bridgesSensitisedBy(1n, 2n),
  oneWay: bridgesSensitisedBy(1n) - bridgesSensitisedBy(1n, 2n),
} as const;

export function faultCount(lines: number): number {
  return 2 * lines + ((FAULTS_PER_PAIR.eitherWay + 2 * FAULTS_PER_PAIR.oneWay) * lines * (lines - 1)) / 2;
}

/** The faults that change at least one vector. It counts by pairs of lines, since a wide bus has millions of faults. */
export function sensitisedCount(lines: number, vectors: readonly bigint[]): number {
  const codes = Array.from({ length: lines }, (_, line) =>
    vectors.reduce((code, vector) => (code << 1n) | ((vector >> BigInt(line)) & 1n), 0n),
  );
  let count = 0;
  for (const [line, code] of codes.entries()) {
    count += Number(code !== 0n) + Number(code !== onesOf(vectors.length));
    for (let other = 0; other < line; other++) {
      const both = code & codes[other];
      const ways = Number(both !== code) + Number(both !== codes[other]);
      if (ways > 0) count += FAULTS_PER_PAIR.eitherWay + ways * FAULTS_PER_PAIR.oneWay;
    }
  }
  return count;
}

/**
 * The address-line faults found by writing 0 everywhere, writing 1 at each vector, and reading every other address.
 * A read fails just when its address reaches the same cell as a vector does. The two can differ only on the fault's own
 * lines, so no memory has to be built.
 */
export function detectedCount(lines: number, vectors: readonly bigint[]): number {
  // As text, because a Set hashes only the low bits of a bigint.
  const written = new Set(vectors.map((vector) => vector.toString(16)));
  return lineFaults(lines).filter((fault) => {
    const flips = linesOf(fault).map((line) => 1n << BigInt(line));
    if (flips.length === 2) flips.push(flips[0] | flips[1]);
    return vectors.some((vector) => {
      const cell = received(fault, vector);
      return flips.some(
        (flip) => received(fault, vector ^ flip) === cell && !written.has((vector ^ flip).toString(16)),
      );
    });
  }).length;
}
