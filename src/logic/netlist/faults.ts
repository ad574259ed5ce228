import { InputError } from '../../base/errors.js';
import { suggestion } from '../../base/names.js';
import { controllingValue, firstGate, firstOutput, hasMark, KIND, MARK, type Netlist } from './netlist.js';

// A stuck-at fault is a number: twice its site, plus the stuck value. Site n is the stem of node n. With N nodes, site
// N + p is the branch into pin p; it exists only where the net has several loads, and an output counts as a load.
// Each input pin of a library cell is a buffer with the pin's name, so the branch into it is that pin's only site.

/** Neighbours in a fault list disturb the same gates, so work is shared out with them together in runs of this many. */
export const RUN_FAULTS = 512;

export function stemFault(node: number, value: number): number {
  return 2 * node + value;
}

/** The fault that holds this pin at a value: on its branch or, where the net has no other load, on the stem. */
export function pinFault({ kinds, drivers, firstLoad }: Netlist, pin: number, value: number): number {
  const driver = drivers[pin];
  return 2 * (firstLoad[driver + 1] - firstLoad[driver] > 1 ? kinds.length + pin : driver) + value;
}

/** The pin of a branch fault; negative for a stem fault. */
export function faultPin({ kinds }: Netlist, fault: number): number {
  return (fault >> 1) - kinds.length;
}

/** The node that drives the faulty net. */
export function faultNet(netlist: Netlist, fault: number): number {
  const pin = faultPin(netlist, fault);
  return pin < 0 ? fault >> 1 : netlist.drivers[pin];
}

/** The first node whose value a fault changes. */
export function faultNode(netlist: Netlist, fault: number): number {
  const pin = faultPin(netlist, fault);
  return pin < 0 ? fault >> 1 : netlist.readers[pin];
}

/** By kind: a pin stuck at the controlling value is the same fault as one on the gate's own net. */
const KEPT_VALUES = Object.values(KIND).map((kind) => 3 & ~((1 << (controllingValue(kind) + 1)) >> 1));

/**
 * All faults, net by net. Collapsing keeps, of faults that a gate makes equivalent, the one nearest the outputs. It does
 * not reach across a flip-flop, and for transition faults only across buffers and inverters.
 */
export function faultList(netlist: Netlist, isCollapsed = true): Int32Array {
  const { kinds, firstPin, firstLoad, loads, readers } = netlist;
  const faults = new Int32Array(2 * (kinds.length + loads.length));
  let count = 0;
  // By node: the stuck values, as bits, that stay on its pins.
  const kept = new Uint8Array(kinds.length).fill(3);
  const end = firstOutput(netlist);
  for (let node = firstGate(netlist); isCollapsed && node < end; node++)
    kept[node] = firstPin[node + 1] - firstPin[node] === 1 ? 0 : netlist.transitions ? 3 : KEPT_VALUES[kinds[node]];
  if (isCollapsed && netlist.marks) collapseInCells(netlist, kept);
  for (let node = 0; node < end; node++) {
    if (hasMark(netlist, node, MARK.inner)) continue;
    const first = firstLoad[node];
    const last = firstLoad[node + 1];
    if (last - first !== 1) {
      faults[count++] = 2 * node;
      faults[count++] = 2 * node + 1;
    }
    for (let at = first; at < last; at++) {
      const site = last - first === 1 ? node : kinds.length + loads[at];
      const values = kept[readers[loads[at]]];
      if (values & 1) faults[count++] = 2 * site;
      if (values & 2) faults[count++] = 2 * site + 1;
    }
  }
  return faults.slice(0, count);
}

/**
 * The inner nets of a cell have no faults to stand for those on its pins. So a pin's fault stays unless it is the same
 * as one on an output of the cell, or on an earlier pin.
 */
function collapseInCells(netlist: Netlist, kept: Uint8Array): void {
  const { kinds, firstPin, drivers, firstLoad, loads, readers } = netlist;
  const isInner = (node: number) => hasMark(netlist, node, MARK.inner);
  const isTaken = new Uint8Array(2 * kinds.length);
  const isRepeat = (pin: number, stuck: number) => {
    let node = pin;
    let value = stuck;
    while (isInner(node) && firstLoad[node + 1] - firstLoad[node] === 1) {
      const reader = readers[loads[firstLoad[node]]];
      if (kept[reader] & (1 << value)) break;
      node = reader;
      value ^= kinds[reader] & 1;
    }
    return !isInner(node) || isTaken[2 * node + value]++ > 0;
  };
  for (let node = firstGate(netlist); node < firstOutput(netlist); node++)
    if (isInner(node) && firstPin[node + 1] > firstPin[node] && !isInner(drivers[firstPin[node]]))
      kept[node] = (isRepeat(node, 0) ? 0 : 1) | (isRepeat(node, 1) ? 0 : 2);
}

/** `net /1` for a stem, and `net->gate /0` for a branch. A gate that reads one net twice adds the pin, as in `a->g:2`. */
export function faultName(netlist: Netlist, fault: number): string {
  const { names, readers, drivers, firstPin, kinds } = netlist;
  const net = faultNet(netlist, fault);
  const pin = faultPin(netlist, fault);
  const value = netlist.transitions ? ['rise', 'fall'][fault & 1] : fault & 1;
  if (pin < 0) return `${names[net]} /${value}`;
  const reader = readers[pin];
  const isOwnOutput = kinds[reader] === KIND.output && names[reader] === names[net];
  const isRepeated = drivers.indexOf(net, firstPin[reader]) < pin;
  const suffix = isOwnOutput ? '_PO' : isRepeated ? `:${pin - firstPin[reader] + 1}` : '';
  return `${names[net]}->${names[reader]}${suffix} /${value}`;
}

/** The fault of a name that `faultName` gives, collapsed away or not. Spaces do not matter. */
export function findFault(netlist: Netlist, name: string): number {
  const key = (text: string) => text.replace(/\s+/g, '');
  const all = faultList(netlist, false);
  const names = Array.from(all, (fault) => faultName(netlist, fault));
  const at = names.findIndex((each) => key(each) === key(name));
  if (at >= 0) return all[at];
  const hint = suggestion(name, names, key) || `; write a stem as "net /0" and a branch as "net->gate /1"`;
  throw new InputError(`${netlist.name} has no fault "${name}"${hint}`);
}
