import { counted, hexText, withCommas } from '../../base/text.js';
import { countGates, type Netlist } from '../../logic/netlist/netlist.js';
import type { FaultSimulation } from '../../logic/simulate/findings.js';
import type { Section } from '../render/document.js';
import { percent } from '../render/table.js';
import { detectedShare, nameLines } from './fault-lines.js';

/** How a simulation was set up, as the JSON gives it. */
export interface SimulationSetting {
  readonly circuit: Pick<Netlist, 'name' | 'inputs' | 'outputs' | 'flipFlops' | 'gates'>;
  /** Where the patterns came from, in words. */
  readonly source: string;
  readonly collapsed: boolean;
  readonly scan: boolean;
  readonly start?: string;
  readonly seed?: number;
  readonly polynomial?: string;
  /** Left out for stuck-at faults. */
  readonly faultModel?: 'transition';
  readonly notes?: readonly string[];
}

export function circuitSummary(netlist: Netlist): SimulationSetting['circuit'] {
  const { name, inputs, outputs, flipFlops } = netlist;
  return { name, inputs, outputs, flipFlops, gates: countGates(netlist) };
}

const MAX_LISTED = 10;

function listing(title: string, names: readonly string[], isWhole: boolean): Section[] {
  if (names.length === 0) return [];
  const shown = isWhole ? names : names.slice(0, MAX_LISTED);
  return [{ heading: title }, { lines: nameLines(shown, names.length) }];
}

export function faultSimulationJson(
  { signature, ...result }: FaultSimulation,
  { polynomial, ...setting }: SimulationSetting,
): object {
  return {
    ...setting,
    ...result,
    signature: signature && { polynomial, ...signature, good: hexText(signature.good) },
  };
}

export function faultSimulationReport(
  result: FaultSimulation,
  setting: SimulationSetting,
  listsAll = false,
): Section[] {
  const { patterns, total, detected, curve, undetected, signature } = result;
  const { circuit, source, collapsed, scan, start, polynomial } = setting;
  const sizes = [
    counted(circuit.inputs, 'input'),
    counted(circuit.outputs, 'output'),
    counted(circuit.gates, 'gate'),
    ...(start
      ? [`${counted(circuit.flipFlops, 'flip-flop')} that start ${start === 'zero' ? 'at 0' : 'unknown'}`]
      : []),
  ];
  const rows = curve.map((point) => [point.patterns, point.detected, percent(point.detected, total, 2)]);
  const verdict = [`Detected: ${detectedShare(detected, total, collapsed)}.`];
  if (signature) {
    const left = percent(detected - signature.aliased.length, total, 2);
    verdict.push(
      `Under ${polynomial} the good signature is ${hexText(signature.good)}. Aliased: ${withCommas(signature.aliased.length)}, which leaves ${left}.`,
    );
  }
  return [
    {
      heading: `${counted(patterns, 'pattern')} on ${circuit.name}${scan ? ', with full scan' : ''}${setting.faultModel ? ', for transition faults' : ''}`,
    },
    { lines: [`Circuit: ${sizes.join(', ')}`, `Patterns: ${source}`, ...(setting.notes ?? [])] },
    { table: { header: ['Patterns', 'Detected', 'Coverage'], rows, align: 'rrr' } },
    ...listing('Undetected', undetected, listsAll),
    ...listing('Aliased', signature?.aliased ?? [], listsAll),
    { lines: verdict },
  ];
}
