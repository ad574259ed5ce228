import { addTo } from '../../base/lists.js';
import { faultNode, faultPin, pinFault, stemFault } from '../netlist/faults.js';
import { KIND, linked, type Netlist } from '../netlist/netlist.js';
import { inOutputCones } from './estimate.js';

/** Inputs in ascending order, or nothing where there are too many. */
type Support = readonly number[] | undefined;

/** A part of a circuit that alone decides some of its signals and faults. */
export interface Cone {
  readonly netlist: Netlist;
  /** The whole circuit's input behind each of its own. */
  readonly inputs: readonly number[];
  /** As the part numbers them, and where each stood in the list that was asked for. */
  readonly nets: Int32Array;
  readonly netPlaces: readonly number[];
  readonly faults: Int32Array;
  readonly faultPlaces: readonly number[];
}

interface Group {
  readonly support: readonly number[];
  readonly netPlaces: number[];
  readonly faultPlaces: number[];
}

/** How many earlier groups are searched for one that holds a support already. */
const SEARCHED_GROUPS = 64;

/** The cones of those nets and faults that depend on at most so many inputs, those of fewest inputs first. */
export function* smallCones(netlist: Netlist, nets: Int32Array, faults: Int32Array, most: number): Iterable<Cone> {
  const { kinds, firstPin, drivers, inputs } = netlist;
  const isLive = inOutputCones(netlist, () => true);
  const supports: Support[] = [];
  for (let node = 0; node < kinds.length; node++) {
    supports[node] = node < inputs ? [node] : [];
    for (let pin = firstPin[node]; pin < firstPin[node + 1]; pin++)
      supports[node] = union(supports[node], supports[drivers[pin]], most);
  }
  // A fault depends on the inputs of every output that it can reach.
  const reaches = supports.slice();
  for (let node = kinds.length - 1; node >= inputs; node--) {
    for (let pin = firstPin[node]; pin < firstPin[node + 1] && isLive[node]; pin++)
      reaches[drivers[pin]] = union(reaches[drivers[pin]], reaches[node], most);
  }
  const netSupports = Array.from(nets, (net) => supports[net]);
  const faultSupports = Array.from(faults, (fault) => reaches[faultNode(netlist, fault)]);
  for (const group of grouped(netSupports, faultSupports).reverse())
    yield extracted(netlist, isLive, group, nets, faults);
}

function union(first: Support, second: Support, most: number): Support {
  if (!first || !second) return undefined;
  if (first === second || first.length === 0) return second;
  const added = second.filter((input) => !first.includes(input));
  if (added.length === 0) return first;
  return first.length + added.length > most ? undefined : first.concat(added).sort((a, b) => a - b);
}

/** Lets a support share the simulation of a larger one. The largest come first. */
function grouped(netSupports: readonly Support[], faultSupports: readonly Support[]): Group[] {
  const groups: Group[] = [];
  const byInput = new Map<number, Group[]>();
  const bySupport = new Map<Support, Group>();
  const distinct = [...new Set([...netSupports, ...faultSupports])].filter((support) => support !== undefined);
  for (const support of distinct.sort((a, b) => b.length - a.length)) {
    const near = (support.length > 0 ? (byInput.get(support[0]) ?? []) : groups).slice(-SEARCHED_GROUPS);
    let group = near.find((each) => support.every((input) => each.support.includes(input)));
    if (!group) {
      group = { support, netPlaces: [], faultPlaces: [] };
      groups.push(group);
      for (const input of support) addTo(byInput, input, group);
    }
    bySupport.set(support, group);
  }
  for (const [place, support] of netSupports.entries()) bySupport.get(support)?.netPlaces.push(place);
  for (const [place, support] of faultSupports.entries()) bySupport.get(support)?.faultPlaces.push(place);
  return groups;
}

function extracted(whole: Netlist, isLive: Uint8Array, group: Group, nets: Int32Array, faults: Int32Array): Cone {
  const { kinds, firstPin, drivers, firstLoad, loads, readers } = whole;
  const { netPlaces, faultPlaces } = group;
  // A set's iteration takes in what is added on the way, so these loops reach all that lies ahead, and then behind.
  const members = new Set(faultPlaces.map((place) => faultNode(whole, faults[place])));
  for (const node of members) {
    for (let at = firstLoad[node]; at < firstLoad[node + 1]; at++)
      if (isLive[readers[loads[at]]]) members.add(readers[loads[at]]);
  }
  for (const place of netPlaces) members.add(nets[place]);
  for (const node of members) for (let pin = firstPin[node]; pin < firstPin[node + 1]; pin++) members.add(drivers[pin]);

  const nodes = [...members].sort((a, b) => a - b);
  const indices = new Map(nodes.map((node, index) => [node, index]));
  const own = (node: number) => indices.get(node) as number;
  const ownFirstPin = [0];
  const ownDrivers = [] as number[];
  for (const node of nodes) {
    for (let pin = firstPin[node]; pin < firstPin[node + 1]; pin++) ownDrivers.push(own(drivers[pin]));
    ownFirstPin.push(ownDrivers.length);
  }
  const inputs = nodes.filter((node) => kinds[node] === KIND.input);
  const outputs = nodes.filter((node) => kinds[node] === KIND.output).length;
  const netlist = linked({
    ...whole,
    inputs: inputs.length,
    gates: nodes.length - inputs.length - outputs,
    outputs,
    names: nodes.map((node) => whole.names[node]),
    kinds: Uint8Array.from(nodes, (node) => kinds[node]),
    firstPin: Int32Array.from(ownFirstPin),
    drivers: Int32Array.from(ownDrivers),
  });
  const ownFault = (fault: number) => {
    const node = faultNode(whole, fault);
    const pin = faultPin(whole, fault);
    if (pin < 0) return stemFault(own(node), fault & 1);
    return pinFault(netlist, ownFirstPin[own(node)] + pin - firstPin[node], fault & 1);
  };
  return {
    netlist,
    inputs,
    netPlaces,
    faultPlaces,
    nets: Int32Array.from(netPlaces, (place) => own(nets[place])),
    faults: Int32Array.from(faultPlaces, (place) => ownFault(faults[place])),
  };
}
