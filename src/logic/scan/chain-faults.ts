import { counted } from '../../base/text.js';
import { faultList, faultNet, faultNode } from '../netlist/faults.js';
import { operandsOf } from '../netlist/gate-list.js';
import { elementsOf, type ScanSetup } from './setup.js';

/** The faults of a test through chains, which are those of the setup's `logic`. */
export interface ChainFaults {
  readonly all: Int32Array;
  /** Those on the way of the shifted bits, which stop the flush. */
  readonly flushed: ReadonlySet<number>;
  /** Those that no model here can judge. */
  readonly untried: ReadonlySet<number>;
  /** The rest. */
  readonly modelled: Int32Array;
  /** What the test leaves out. */
  readonly notes: readonly string[];
}

export function chainFaults(setup: ScanSetup, uncollapsed = false): ChainFaults {
  const { logic, shiftSites, lockUpSites, unchained } = setup;
  const all = faultList(logic, !uncollapsed).filter((fault) => !lockUpSites.has(fault >> 1));
  // Shifting is slow, so it shows no transition fault.
  const flushed = new Set(logic.transitions ? [] : all.filter((fault) => shiftSites.has(fault >> 1)));
  const untried = new Set(logic.transitions ? halfCycleFaults(setup, all) : []);
  const notes = [
    unchained.length > 0 && `In no chain, and so X: ${counted(unchained.length, 'cell')}, such as ${unchained[0]}.`,
    untried.size > 0 && `Not tried: ${counted(untried.size, 'fault')} between a rising and a falling edge.`,
  ];
  return {
    all,
    flushed,
    untried,
    modelled: all.filter((fault) => !flushed.has(fault) && !untried.has(fault)),
    notes: notes.filter((note) => note !== false),
  };
}

/** The faults that a falling-edge cell may take in half a clock after a rise, which the model does not follow. */
function halfCycleFaults(setup: ScanSetup, faults: Int32Array): Int32Array {
  const { logic } = setup;
  const cells = elementsOf(setup);
  const cone = new Set(cells.flatMap(({ data, isFalling }) => (isFalling ? data : [])));
  for (const node of cone) for (const driver of operandsOf(logic, node)) cone.add(driver);
  const changing = new Set(cells.flatMap(({ node, isFalling }) => (isFalling ? [] : node)));
  for (const node of Int32Array.from(cone).sort())
    if (operandsOf(logic, node).some((driver) => changing.has(driver))) changing.add(node);
  return faults.filter((fault) => cone.has(faultNode(logic, fault)) && changing.has(faultNet(logic, fault)));
}
