/** How two shorted lines settle. `first` and `second` are the lines in the order given. */
export const BRIDGES = {
  and: (a: number, b: number) => [a & b, a & b],
  or: (a: number, b: number) => [a | b, a | b],
  /** The first line overrides the second. */
  dom: (a: number) => [a, a],
  /** The first line can only pull the second down, or only up. */
  dand: (a: number, b: number) => [a, a & b],
  dor: (a: number, b: number) => [a, a | b],
} as const;

export type Bridge = keyof typeof BRIDGES;

/** A fault of a bus. Line i carries bit i. An open line floats, so it counts as stuck at either value. */
export type LineFault =
  | { readonly kind: 'stuck'; readonly line: number; readonly value: 0 | 1 }
  | { readonly kind: Bridge; readonly first: number; readonly second: number };

/** What arrives at the far end of a faulty bus. */
export function received(fault: LineFault, driven: bigint): bigint {
  const bit = (line: number) => Number((driven >> BigInt(line)) & 1n);
  const change = (line: number, value: number) => BigInt(bit(line) ^ value) << BigInt(line);
  if (fault.kind === 'stuck') return driven ^ change(fault.line, fault.value);
  const [first, second] = BRIDGES[fault.kind](bit(fault.first), bit(fault.second));
  return driven ^ change(fault.first, first) ^ change(fault.second, second);
}

export function linesOf(fault: LineFault): number[] {
  return fault.kind === 'stuck' ? [fault.line] : [fault.first, fault.second];
}

/** Every fault of a bus: 2 per line, and 8 per pair of lines. */
export function lineFaults(lines: number): LineFault[] {
  const faults: LineFault[] = [];
  for (let line = 0; line < lines; line++)
    faults.push({ kind: 'stuck', line, value: 0 }, { kind: 'stuck', line, value: 1 });
  for (let first = 0; first < lines; first++) {
    for (let second = first + 1; second < lines; second++) {
      faults.push({ kind: 'and', first, second }, { kind: 'or', first, second });
      for (const kind of ['dom', 'dand', 'dor'] as const)
        faults.push({ kind, first, second }, { kind, first: second, second: first });
    }
  }
  return faults;
}
