import { breathe } from '../../base/pool.js';
import { isStopped, type ProgressOptions } from '../atpg/context.js';
import { pathsOf } from '../atpg/untestable.js';
import { GateList } from '../netlist/gate-list.js';
import { KIND, type Netlist } from '../netlist/netlist.js';
import { packPatterns, X } from '../patterns.js';
import { SequentialSimulator } from '../simulate/sequential.js';
import { addCycle } from './cycle.js';
import { Constants } from './paths.js';
import { longestChain, padded, shiftInputs, type TestStep } from './program.js';
import { elementsOf, type ScanSetup } from './setup.js';

/** The nodes times cycles after which no further step of a test is simulated. */
const MAX_WORK = 1e9;
/** The flush and its unload are simulated whatever they cost, and so is one pattern. */
const MIN_STEPS = 3;

/** The faults that may spoil a load or an unload, so that a capture alone says nothing of them. No slow one does. */
export function disturbingFaults(setup: ScanSetup, faults: Int32Array): Int32Array {
  if (setup.logic.transitions) return new Int32Array(0);
  const { inputs, clocks, chains, shifting } = setup;
  const sources = [...inputs, ...elementsOf(setup).map(({ node }) => node)];
  const gates = new GateList(sources.length);
  const values = new Map(
    sources.map((node, at) => [node, shifting.has(node) ? gates.add(KIND.zero + Number(shifting.get(node))) : at]),
  );
  const cycle = addCycle(gates, setup, faults, {
    values,
    pulses: new Map(clocks.map((name) => [name, gates.add(KIND.one)])),
  });
  const scanOuts = chains.map(({ scanOut }) => cycle.outputs.get(scanOut) as number);
  const netlist = gates.finish('shift', [...cycle.next.values(), ...scanOuts]);
  const mayShow = mayShowIn(netlist);
  return faults.filter((_, at) => mayShow(cycle.faults[at]));
}

/** Tells whether the constants of a netlist let a fault be excited, and leave it a path to an output. */
export function mayShowIn(netlist: Netlist): (fault: number) => boolean {
  const constants = new Constants(netlist, new Map()).values;
  const hasPath = pathsOf(netlist, constants);
  return (fault) => constants[fault >> 1] !== (fault & 1) && hasPath(fault);
}

/** By fault: the first step in which the pins show it, or -1. The test is simulated clock by clock, from flip-flops at 0. */
export async function firstFailingSteps(
  setup: ScanSetup,
  faults: Int32Array,
  steps: readonly TestStep[],
  options: ProgressOptions,
): Promise<Int32Array> {
  if (faults.length === 0) return faults;
  const { inputs, clocks, outputs } = setup;
  const stored = elementsOf(setup).map(({ node }) => node);
  // An output is seen only where a further input says that the test checks it.
  const firstCheck = inputs.length + clocks.length;
  const width = firstCheck + outputs.length;
  const gates = new GateList(width + stored.length);
  const values = new Map([
    ...inputs.map((node, at) => [node, at] as const),
    ...stored.map((node, at) => [node, width + at] as const),
  ]);
  const cycle = addCycle(gates, setup, faults, {
    values,
    pulses: new Map(clocks.map((name, at) => [name, inputs.length + at])),
  });
  const checked = [...cycle.outputs.values()].map((node, at) => gates.add(KIND.and, [node, firstCheck + at]));
  const netlist = gates.finish(
    'test',
    checked,
    stored.map((node) => cycle.next.get(node) as number),
  );

  const simulator = new SequentialSimulator(netlist);
  simulator.begin(cycle.faults, { start: 'zero' });
  const failing = faults.map(() => -1);
  let work = 0;
  for (const [at, step] of steps.entries()) {
    if (simulator.live === 0 || (at >= MIN_STEPS && (work > MAX_WORK || isStopped(options)))) break;
    const patterns = packPatterns(cyclesOf(setup, step), width);
    simulator.advance(patterns, 0, patterns.count);
    for (const [fault, first] of simulator.firsts().entries())
      if (first >= 0 && failing[fault] < 0) failing[fault] = at;
    work += patterns.count * netlist.kinds.length;
    await breathe();
  }
  return failing;
}

/** For each cycle: the inputs, the pulses, and whether each output is checked. */
function cyclesOf(setup: ScanSetup, step: TestStep): Uint8Array[] {
  const { inputs, clocks, outputs, chains } = setup;
  const shifts = longestChain(setup);
  const { load, unload } = padded(step, shifts);
  const idle = Uint8Array.from([...shiftInputs(setup), ...clocks.map(() => 1), ...outputs.map(() => 0)]);
  const rows = Array.from({ length: shifts }, () => idle.slice());
  for (const [chain, { scanIn, scanOut }] of chains.entries()) {
    const input = inputs.indexOf(scanIn);
    const check = inputs.length + clocks.length + outputs.indexOf(scanOut);
    for (const [shift, row] of rows.entries()) {
      row[input] = load[chain][shift];
      row[check] = Number(unload[chain][shift] !== X);
    }
  }
  const { capture } = step;
  if (capture)
    rows.push(
      Uint8Array.from([...capture.inputs, ...capture.pulses, ...capture.outputs.map((bit) => Number(bit !== X))]),
    );
  return rows;
}
