import { faultNet, faultPin } from '../netlist/faults.js';
import { controllingValue, firstOutput, hasBoxes, hasMark, MARK, type Netlist } from '../netlist/netlist.js';
import { X } from '../patterns.js';
import { PlainCircuit } from '../simulate/reference.js';
import { isStopped } from './context.js';
import { type AtpgOptions, generateTest } from './generate.js';
import { openModel } from './unknown-models.js';
import { proofsOf } from './unknowns.js';

/** The faults that are proved to have no test, by the first of these reasons that holds. */
export interface Untestable<Faults = Int32Array> {
  /** No path leads from it to an output, a flip-flop or a black box. */
  readonly unused: Faults;
  /** Constants hold its net at the stuck value, or shut every path from it. */
  readonly tied: Faults;
  /** It would have a test if a tester could set each X, and see into each black box. */
  readonly blocked: Faults;
  readonly redundant: Faults;
}

export function mapUntestable<Result>(kinds: Untestable, map: (faults: Int32Array) => Result): Untestable<Result> {
  return {
    tied: map(kinds.tied),
    unused: map(kinds.unused),
    blocked: map(kinds.blocked),
    redundant: map(kinds.redundant),
  };
}

/** Sorts faults of a combinational netlist that are known to have no test. */
export async function sortUntestable(netlist: Netlist, faults: Int32Array, options: AtpgOptions): Promise<Untestable> {
  if (faults.length === 0) return { tied: faults, unused: faults, blocked: faults, redundant: faults };
  const circuit = new PlainCircuit(netlist);
  circuit.step(new Uint8Array(netlist.inputs).fill(X));
  const constants = circuit.values;
  const hasPath = pathsOf(
    netlist,
    constants.map(() => X),
  );
  const hasOpenPath = pathsOf(netlist, constants);
  const isTied = (fault: number) => constants[faultNet(netlist, fault)] === (fault & 1) || !hasOpenPath(fault);
  const used = faults.filter(hasPath);
  const rest = used.filter((fault) => !isTied(fault));
  const isRedundant = await proofsWithoutUnknowns(netlist, rest, options);
  return {
    tied: used.filter(isTied),
    unused: faults.filter((fault) => !hasPath(fault)),
    blocked: rest.filter((_, at) => !isRedundant[at]),
    redundant: rest.filter((_, at) => isRedundant[at]),
  };
}

/** Tells whether a path leads from a fault to an output or a black box, through gates that no constant decides. */
export function pathsOf(netlist: Netlist, constants: Uint8Array): (fault: number) => boolean {
  const { kinds, firstPin, drivers } = netlist;
  const isSeen = new Uint8Array(kinds.length);
  const isOpen = new Uint8Array(drivers.length);
  for (let node = kinds.length - 1; node >= 0; node--) {
    if (node >= firstOutput(netlist) || hasMark(netlist, node, MARK.boxed)) isSeen[node] = 1;
    if (!isSeen[node]) continue;
    const controlling = controllingValue(kinds[node]);
    let deciding = 0;
    for (let pin = firstPin[node]; pin < firstPin[node + 1]; pin++)
      deciding += Number(constants[drivers[pin]] === controlling);
    for (let pin = firstPin[node]; pin < firstPin[node + 1]; pin++) {
      if (deciding > Number(constants[drivers[pin]] === controlling)) continue;
      isOpen[pin] = 1;
      isSeen[drivers[pin]] = 1;
    }
  }
  return (fault) => (faultPin(netlist, fault) < 0 ? isSeen[fault >> 1] : isOpen[faultPin(netlist, fault)]) === 1;
}

async function proofsWithoutUnknowns(netlist: Netlist, faults: Int32Array, options: AtpgOptions): Promise<boolean[]> {
  const isClosed = hasBoxes(netlist);
  if (!isClosed || faults.length === 0 || isStopped(options)) return Array.from(faults, () => !isClosed);
  const model = openModel(netlist, faults);
  return proofsOf(model, await generateTest(model.netlist, model.faults, { ...options, effort: 0, cubes: false }));
}
