import { counted, hexText, withCommas } from '../../base/text.js';
import type { ScanSelfTest } from '../../logic/bist/stumps/self-test.js';
import type { SelfTest } from '../../logic/bist/wrap/self-test.js';
import type { PatternSource } from '../../logic/bist/wrap/sources.js';
import { degreeOf, formatPolynomial, primitivePolynomial } from '../../sequences/polynomial.js';
import type { Section } from '../render/document.js';
import { detectedShare, nameLines } from './fault-lines.js';

export interface SelfTestView {
  readonly top: string;
  /** The testbench is the last. */
  readonly files?: readonly string[];
  readonly all?: boolean;
}

const MAX_LISTED = 10;

function sourceJson(source: PatternSource): object {
  if (source.kind === 'automaton') return source;
  const { stages, seed } = source.lfsr;
  const lfsr = { polynomial: formatPolynomial(primitivePolynomial(stages)), seed: hexText(seed) };
  if (source.kind === 'weighted') return { ...source, lfsr, weights: source.weights.map((weight) => weight / 256) };
  if (source.kind === 'lfsr') return { ...source, lfsr };
  const { kind, random, window } = source;
  return { kind, lfsr, random, start: window?.start.toString() ?? null, stop: window?.stop.toString() ?? null };
}

function scanJson({ layout, unchecked }: ScanSelfTest): object {
  const { insertion, chains, length } = layout;
  return {
    chains: insertion.chains.map(({ cells }, at) => ({
      length,
      cells,
      inputCells: chains[at].inputs.length,
      outputCells: chains[at].outputs.length,
    })),
    violations: insertion.violations,
    aliasingUnchecked: unchecked,
  };
}

function scanLines({ layout, unchecked, signature }: ScanSelfTest): { chains: string; notes: string[] } {
  const note = `Of these, ${withCommas(unchecked)} spoil the shifting and were followed only to the MISR; each aliases with a chance of 1 in 2^${degreeOf(signature.polynomial)}.`;
  return {
    chains: `Scan: ${counted(layout.chains.length, 'chain')} of ${counted(layout.length, 'cell')}, with those on the inputs and outputs`,
    notes: unchecked > 0 ? [note] : [],
  };
}

export function selfTestJson(test: SelfTest | ScanSelfTest, { top, files }: SelfTestView): object {
  const { cycles, collapsed, total, detected, undetected } = test;
  const { polynomial, good, aliased } = test.signature;
  return {
    circuit: test.netlist.name,
    top,
    source: sourceJson(test.source),
    vectors: test.patterns.count,
    cycles,
    collapsed,
    total,
    detected,
    undetected,
    signature: { polynomial: formatPolynomial(polynomial), good: hexText(good), aliased },
    ...('layout' in test && scanJson(test)),
    sources: files?.slice(0, -1),
    files,
  };
}

function sourceText(source: PatternSource): string {
  if (source.kind === 'automaton')
    return `a cellular automaton with the rules ${source.rules.join(',')}${source.skipZero ? ', which skips its zero state' : ''}`;
  const lfsr = `an LFSR of ${counted(source.lfsr.stages, 'stage')}`;
  if (source.kind !== 'window') return source.kind === 'lfsr' ? lfsr : `${lfsr}, weighted`;
  const { random, window } = source;
  const parts = [
    random > 0 && `${counted(random, 'vector')} of ${lfsr}`,
    window && `a counter from ${window.start} to ${window.stop}`,
  ];
  return parts.filter(Boolean).join(', and then ');
}

export function selfTestReport(test: SelfTest | ScanSelfTest, { files, all }: SelfTestView): Section[] {
  const { netlist, patterns, signature } = test;
  const isAliased = new Set(signature.aliased);
  const list = (names: readonly string[], cause: string) =>
    names.length > 0
      ? [`${withCommas(names.length)} ${cause}:`, ...nameLines(all ? names : names.slice(0, MAX_LISTED), names.length)]
      : [];
  const scan = 'layout' in test ? scanLines(test) : undefined;
  const lines = [
    `Source: ${sourceText(test.source)}`,
    ...(scan ? [scan.chains] : []),
    `Length: ${counted(patterns.count, 'vector')} in ${counted(test.cycles, 'clock')}`,
    `Golden signature: ${hexText(signature.good)}, in a MISR of ${formatPolynomial(signature.polynomial)}`,
    `Detected: ${detectedShare(test.detected, test.total, test.collapsed)}.`,
    ...(scan?.notes ?? []),
    ...list(signature.aliased, 'aliased'),
    ...list(
      test.undetected.filter((fault) => !isAliased.has(fault)),
      'undetected, since no output shows them',
    ),
  ];
  return [{ heading: `Self-test of ${netlist.name}` }, { lines }, ...(files ? [{ lines: files }] : [])];
}
