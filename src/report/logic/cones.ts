import { option } from '../../base/options.js';
import { counted, withCommas } from '../../base/text.js';
import { chainSource, isSourceAlone } from '../../logic/bist/cones/generators.js';
import type { Chain, CheckedGenerator, ConePlan } from '../../logic/bist/cones/plan.js';
import type { FaultSimulation } from '../../logic/simulate/findings.js';
import { degreeOf, formatPolynomial, MAX_DEGREE } from '../../sequences/polynomial.js';
import { type Section, tableIfAny } from '../render/document.js';
import { detectedShare } from './fault-lines.js';

export interface ConesResult {
  readonly plan: ConePlan;
  readonly chosen?: CheckedGenerator;
  readonly circuit?: string;
  readonly collapsed: boolean;
  readonly coverage?: FaultSimulation;
}

const MAX_LISTED = 10;

export function conesJson({ plan, chosen, circuit, collapsed, coverage }: ConesResult): object {
  const { width, cones, tooWide, widest, maximal, generators, chain } = plan;
  return {
    circuit,
    inputs: width,
    widest,
    maximalCones: maximal,
    chosen: chosen?.name,
    patterns: chosen?.count,
    generator: generators.find(isSourceAlone)?.source,
    ...(coverage && { collapsed, total: coverage.total, detected: coverage.detected, undetected: coverage.undetected }),
    tooWide: tooWide.map(({ name }) => name),
    generators: generators.map(({ name, count, signals, source, addsZero = false, wiring, verified }) => ({
      name,
      patterns: count,
      signals,
      source,
      addsZero,
      verified,
      wiring: wiring?.map((signal) => signal + 1),
    })),
    chain: chain && {
      polynomial: formatPolynomial(chain.polynomial),
      degree: degreeOf(chain.polynomial),
      least: chain.isLeast,
      generator: chainSource(chain.polynomial),
      clocks: chain.clocks,
      chance: chain.chance,
      failed: chain.failed.map(({ cone: { name, size }, rank }) => ({ name, size, rank })),
      withoutZero: chain.withoutZero.map(({ name }) => name),
    },
    cones: cones.map(({ name, size, inputs }) => ({
      name,
      size,
      stages: size === inputs.length ? inputs.map((input) => input + 1) : undefined,
    })),
  };
}

function some(items: readonly string[]): string {
  const rest =
    items.length > MAX_LISTED
      ? ` and ${withCommas(items.length - MAX_LISTED)} more, which ${option('result')} lists`
      : '';
  return items.slice(0, MAX_LISTED).join(', ') + rest;
}

export function conesReport(result: ConesResult): Section[] {
  const { width, cones, tooWide, widest, maximal, generators, chain } = result.plan;
  const rows = generators.map(({ name, count, signals, source, addsZero, verified }) => [
    ...[name, count, signals, addsZero ? `${source}, then zeros` : source],
    verified === maximal ? 'yes' : verified === 0 ? 'too long' : `${verified} of ${maximal} cones`,
  ]);
  const wide = some(tooWide.map(({ name, size }) => `${name} (${counted(size, 'input')})`));
  const facts = [
    ...(tooWide.length > 0 ? [`Too wide to exhaust, and left out: ${wide}.`] : []),
    widest === 0
      ? 'No cone is left to exhaust.'
      : `The widest cone${wide && ' left'} has ${counted(widest, 'input')}, so it takes at least ${withCommas(2 ** widest)} patterns.`,
  ];
  const subject = `${counted(cones.length, 'cone')} on ${counted(width, result.circuit ? 'input' : 'stage')}`;
  const none = [`No polynomial that was tried, up to degree ${MAX_DEGREE}, suits every cone.`];
  return [
    { heading: result.circuit ? `${result.circuit}: ${subject}` : subject },
    { lines: facts },
    ...tableIfAny(['Generator', 'Patterns', 'Signals', 'Source', 'Verified'], rows),
    ...(result.chosen ? [{ lines: choiceLines(result, result.chosen) }] : []),
    ...(widest > 0 ? [{ heading: 'Scan chain' }, { lines: chain ? chainLines(chain) : none }] : []),
  ];
}

function choiceLines({ plan, circuit, collapsed, coverage }: ConesResult, chosen: CheckedGenerator): string[] {
  const lines = [`Chosen: ${chosen.name}, ${counted(chosen.count, 'pattern')}.`];
  if (coverage) {
    const { detected, total } = coverage;
    lines.push(`Detected: ${detectedShare(detected, total, collapsed)}.`);
  } else if (circuit) lines.push(`They are too many to simulate; a lower ${option('widest')} gives fewer.`);
  const alone = plan.generators.find(isSourceAlone);
  if (alone)
    lines.push(`Shortest for logic sim: ${option('generator', alone.source)}, ${counted(alone.count, 'pattern')}.`);
  return lines;
}

function chainLines({ polynomial, isLeast, clocks, chance, failed, withoutZero }: Chain): string[] {
  const remark = isLeast ? ', of the least degree' : isLeast === false ? '; a lower degree is not ruled out' : '';
  const short = failed.map(({ cone, rank }) => `${cone.name} (rank ${rank} of ${cone.size})`);
  return [
    `Polynomial: ${formatPolynomial(polynomial)}${remark}`,
    `Clocks: ${withCommas(clocks)}`,
    `Chance that a polynomial of degree ${degreeOf(polynomial)} suits such cones: ${Number(chance.toPrecision(6))}`,
    ...(failed.length > 0 ? [`It does not suit: ${some(short)}.`] : []),
    ...(withoutZero.length > 0
      ? [`These cones get every value but all zeros: ${some(withoutZero.map(({ name }) => name))}.`]
      : []),
    ...(failed.length + withoutZero.length === 0 ? ['It gives these cones all their values.'] : []),
  ];
}
