import { InputError } from '../../base/errors.js';
import { option } from '../../base/options.js';
import { counted } from '../../base/text.js';

/** What a node is. From `buffer` to `one` they are gates, in pairs of which the odd one inverts. */
export const KIND = {
  input: 0,
  flipFlop: 1,
  buffer: 2,
  not: 3,
  and: 4,
  nand: 5,
  or: 6,
  nor: 7,
  xor: 8,
  xnor: 9,
  zero: 10,
  one: 11,
  output: 12,
} as const;

/** What may be said of a node beyond its kind, as bits. */
export const MARK = {
  /** Its net is inside a library cell, or is one of its input pins. Neither the net nor its branches have faults. */
  inner: 1,
  /** A constant that is really X, such as the output of a black box. */
  unknown: 2,
  /** An input pin of a black box. */
  boxed: 4,
  /** A further output of a cell, or a tied pin, which is not counted as a gate. */
  extra: 8,
} as const;

/**
 * A circuit with one clock. Nodes go by index: the inputs, the flip-flops, the gates and the outputs, in that order.
 * Gates come after all that drives them, and the rest keep the order of the file. Each node but an output drives one net,
 * which has its name. It is plain data, so it can be sent to a thread.
 */
export interface Netlist {
  readonly name: string;
  /** How many there are of each. */
  readonly inputs: number;
  readonly flipFlops: number;
  readonly gates: number;
  readonly outputs: number;
  readonly names: readonly string[];
  readonly kinds: Uint8Array;
  /** Node n reads the pins from `firstPin[n]` up to `firstPin[n + 1]`. A flip-flop and an output have one each. */
  readonly firstPin: Int32Array;
  /** By pin: the node that drives it, and the node that reads it. */
  readonly drivers: Int32Array;
  readonly readers: Int32Array;
  /** Node n drives the pins that `loads` lists from `firstLoad[n]` up to `firstLoad[n + 1]`, in ascending order. */
  readonly firstLoad: Int32Array;
  readonly loads: Int32Array;
  /** What was odd about the file, but did no harm. */
  readonly warnings: readonly string[];
  /** By node. Left out where no node has any. */
  readonly marks?: Uint8Array;
  /** What the ideal view of full scan passes over, such as "several clocks". Left out where there is nothing. */
  readonly idealised?: readonly string[];
  /** Makes its faults transition faults. So many of the last inputs and outputs are scanned flip-flops. */
  readonly transitions?: { readonly flipFlops: number };
  /**
   * By node, in a netlist of two time frames: its twin before the launch, or -1. A fault on its stem acts only where the
   * twin has the stuck value. Only the kernels for 0 and 1 heed this.
   */
  readonly launches?: Int32Array;
}

export const FAULT_MODELS = ['stuck-at', 'transition'] as const;
export type FaultModel = (typeof FAULT_MODELS)[number];

export function hasMark({ marks }: Netlist, node: number, mark: number): boolean {
  return marks !== undefined && (marks[node] & mark) !== 0;
}

/** The nodes that are always X. */
export function unknownNodes({ marks }: Netlist): number[] {
  const nodes: number[] = [];
  marks?.forEach((mark, node) => {
    if (mark & MARK.unknown) nodes.push(node);
  });
  return nodes;
}

/** Whether a test has no control or no sight of some part. */
export function hasBoxes({ marks }: Netlist): boolean {
  return marks?.some((mark) => mark & (MARK.unknown | MARK.boxed)) ?? false;
}

/** The gates as a user counts them, for whom a library cell is one. */
export function countGates(netlist: Netlist): number {
  const uncounted = MARK.inner | MARK.unknown | MARK.extra;
  const marks = netlist.marks?.subarray(firstGate(netlist), firstOutput(netlist));
  return marks ? marks.filter((mark) => !(mark & uncounted)).length : netlist.gates;
}

/** Ends the name of a flip-flop that logic parts from the net which shows its value. */
export const STORED = '~stored';

/** What a pattern file calls the inputs. A scanned flip-flop goes by its output net. */
export function columnNames({ names, inputs }: Netlist): string[] {
  return names.slice(0, inputs).map((name) => (name.endsWith(STORED) ? name.slice(0, -STORED.length) : name));
}

export function firstGate({ inputs, flipFlops }: Netlist): number {
  return inputs + flipFlops;
}

export function firstOutput({ kinds, outputs }: Netlist): number {
  return kinds.length - outputs;
}

/** The value that decides a gate alone, or -1 if there is none. */
export function controllingValue(kind: number): number {
  return kind >> 1 === KIND.and >> 1 ? 0 : kind >> 1 === KIND.or >> 1 ? 1 : -1;
}

/** Completes a netlist with the tables that follow from its pins. */
export function linked(core: Omit<Netlist, 'readers' | 'firstLoad' | 'loads'>): Netlist {
  const { kinds, firstPin, drivers } = core;
  const readers = new Int32Array(drivers.length);
  const firstLoad = new Int32Array(kinds.length + 1);
  const loads = new Int32Array(drivers.length);
  for (let node = 0; node < kinds.length; node++) {
    for (let pin = firstPin[node]; pin < firstPin[node + 1]; pin++) {
      readers[pin] = node;
      firstLoad[drivers[pin]]++;
    }
  }
  for (let node = 0; node < kinds.length; node++) firstLoad[node + 1] += firstLoad[node];
  for (let pin = drivers.length - 1; pin >= 0; pin--) loads[--firstLoad[drivers[pin]]] = pin;
  return { ...core, readers, firstLoad, loads };
}

/** For the work that knows no X, such as a self-test, whose signature one would spoil. */
export function checkKnown(netlist: Netlist): Netlist {
  const [source] = unknownNodes(netlist);
  if (source === undefined) return netlist;
  const reason = 'only fault simulation and test generation can do with that, so tie it to 0 or 1';
  throw new InputError(`in ${netlist.name} the net ${netlist.names[source]} can be X; ${reason}`);
}

/** For the work that knows neither a clock nor an X. */
export function checkCombinational(netlist: Netlist): Netlist {
  return checkKnown(checkNoFlipFlops(netlist));
}

export function checkNoFlipFlops(netlist: Netlist): Netlist {
  const { name, flipFlops } = netlist;
  if (flipFlops === 0) return netlist;
  throw new InputError(
    `${name} has ${counted(flipFlops, 'flip-flop')}; add ${option('scanned()')} to assume full scan, which makes each an input and an output`,
  );
}

/** The logic as full scan sees it: each flip-flop becomes an input after the inputs, and an output after the outputs. */
export function scanned(netlist: Netlist, faultModel: FaultModel = 'stuck-at'): Netlist {
  const { inputs, flipFlops, outputs, names } = netlist;
  if (faultModel === 'transition' && flipFlops === 0)
    throw new InputError(`${netlist.name} has no flip-flops to launch and capture a transition`);
  if (flipFlops === 0) return netlist;
  const nodes = names.length;
  const kinds = new Uint8Array(nodes + flipFlops).fill(KIND.output);
  kinds.set(netlist.kinds);
  kinds.fill(KIND.input, inputs, inputs + flipFlops);
  // The flip-flops' pins move from the front to the back.
  const pins = netlist.drivers.length;
  const drivers = new Int32Array(pins);
  drivers.set(netlist.drivers.subarray(flipFlops));
  drivers.set(netlist.drivers.subarray(0, flipFlops), pins - flipFlops);
  const firstPin = new Int32Array(kinds.length + 1);
  for (let node = inputs + flipFlops; node <= kinds.length; node++)
    firstPin[node] = (node < nodes ? netlist.firstPin[node] : pins + node - nodes) - flipFlops;
  const marks = netlist.marks && new Uint8Array(kinds.length);
  marks?.set(netlist.marks ?? []);
  return linked({
    ...netlist,
    ...(marks && { marks }),
    ...(faultModel === 'transition' && { transitions: { flipFlops } }),
    kinds,
    firstPin,
    drivers,
    inputs: inputs + flipFlops,
    flipFlops: 0,
    outputs: outputs + flipFlops,
    names: names.concat(names.slice(inputs, inputs + flipFlops)),
  });
}
