import {
  controllingValue,
  firstGate,
  firstOutput,
  hasMark,
  KIND,
  MARK,
  type Netlist,
  unknownNodes,
} from '../netlist/netlist.js';
import { ALWAYS } from './layout.js';
import {
  CELL_FIELDS,
  EFFECT,
  END_LINK,
  FAULT_FIELDS,
  FIRST_LINK,
  HOLD_ONE,
  HOLD_ZERO,
  IGNORE_LEFT,
  IGNORE_RIGHT,
  INDEX,
  LEFT,
  LINK_FIELDS,
  MEMBERS,
  NEAR,
  PAGE,
  RIGHT,
  SINK,
} from './sequential-layout.js';

/** A netlist as the sequential kernel takes it; see sequential-layout.ts. What no output depends on is left out. */
export interface SequentialCells {
  readonly count: number;
  readonly records: Int32Array;
  readonly links: Int32Array;
  /** The literal of each input, or 0 if it is left out, and of each output. */
  readonly inputs: Int32Array;
  readonly outputs: Int32Array;
  /** Those of the nodes that are always X, which the kernel takes as further inputs. */
  readonly unknowns: Int32Array;
  /** The sinks that feed flip-flops. */
  readonly latched: Int32Array;
  /** By fault: its `EFFECT`, or 0 if it is left out. */
  readonly effects: Int32Array;
}

/**
 * The nodes that the outputs depend on, depth first, so that neighbours lie close. A flip-flop comes twice: as itself
 * before its loads, and as its complement after its driver.
 */
function coneOrder(netlist: Netlist): number[] {
  const { kinds, firstPin, drivers } = netlist;
  const next = firstPin.slice();
  const isSeen = new Uint8Array(kinds.length);
  const gates = firstGate(netlist);
  const order: number[] = [];
  const roots: number[] = [];
  const stack: number[] = [];
  for (let node = kinds.length - 1; node >= firstOutput(netlist); node--) roots.push(node);
  while (roots.length > 0) {
    for (stack.push(roots.pop() as number); stack.length > 0; ) {
      const node = stack[stack.length - 1];
      if (next[node] === firstPin[node + 1]) {
        order.push(node < gates ? ~node : node);
        stack.pop();
        continue;
      }
      const driver = drivers[next[node]++];
      if (isSeen[driver]) continue;
      isSeen[driver] = 1;
      (driver < gates ? order : stack).push(driver);
      if (kinds[driver] === KIND.flipFlop) roots.push(driver);
    }
  }
  return order;
}

export function sequentialCellsOf(netlist: Netlist): SequentialCells {
  const { kinds, firstPin, drivers, firstLoad, loads } = netlist;
  const nodes = kinds.length;
  const gates = firstGate(netlist);
  const firstOut = firstOutput(netlist);
  const records = new Int32Array(CELL_FIELDS * (1 + nodes + 4 * drivers.length));
  const literals = new Int32Array(nodes);
  const effects = new Int32Array(2 * (nodes + drivers.length));
  const latched: number[] = [];
  const vanished: number[] = [];
  let count = 1;

  const and = (left: number, right: number) => {
    records[CELL_FIELDS * count + LEFT] = left;
    records[CELL_FIELDS * count + RIGHT] = right;
    return 2 * count++;
  };
  /** The site's faults hold a literal, or act on an operand of its cell that is the site's value, perhaps flipped. */
  const place = (site: number, literal: number, whenOne = HOLD_ONE) => {
    effects[2 * site + (literal & 1)] = 4 * (literal >> 1) + HOLD_ZERO;
    effects[2 * site + (~literal & 1)] = 4 * (literal >> 1) + whenOne;
    return literal;
  };
  const hasOneLoad = (node: number) => firstLoad[node + 1] - firstLoad[node] === 1;
  const ownsCell = (pin: number) => hasOneLoad(drivers[pin]) && effects[2 * drivers[pin]] !== 0;
  const buffered = (pin: number) => place(nodes + pin, and(literals[drivers[pin]], ALWAYS));
  /** The pin's value, in a cell that serves nothing else. */
  const alone = (pin: number) => (ownsCell(pin) ? place(nodes + pin, literals[drivers[pin]]) : buffered(pin));
  const sink = (pin: number) => {
    const cell = literals[drivers[pin]] >> 1;
    return records[CELL_FIELDS * cell + LEFT] >> 1 === cell ? buffered(pin) : alone(pin);
  };
  const gate = (kind: number, first: number, end: number) => {
    if (first === end) return and(0, ALWAYS);
    if (end - first === 1 || controllingValue(kind) < 0) {
      let sum = alone(first);
      for (let pin = first + 1; pin < end; pin++) {
        const term = alone(pin);
        sum = and(and(sum, term) ^ 1, and(sum ^ 1, term ^ 1) ^ 1);
      }
      return sum;
    }
    const flip = controllingValue(kind);
    let product = literals[drivers[first]] ^ flip;
    place(nodes + first, (2 * count) ^ flip, IGNORE_LEFT);
    for (let pin = first + 1; pin < end; pin++) {
      product = and(product, literals[drivers[pin]] ^ flip);
      place(nodes + pin, product ^ flip, IGNORE_RIGHT);
    }
    return product ^ flip;
  };

  const order = coneOrder(netlist);
  for (let at = 0; at < order.length; at++) {
    const node = order[at];
    if (node < 0) {
      const literal = sink(firstPin[~node]);
      records[CELL_FIELDS * (literal >> 1) + SINK] = literals[~node] ^ (literal & 1);
      latched.push(literal >> 1);
      continue;
    }
    const first = firstPin[node];
    const end = firstPin[node + 1];
    if (node < gates || hasMark(netlist, node, MARK.unknown)) literals[node] = place(node, and(2 * count, ALWAYS));
    else if (node >= firstOut) {
      literals[node] = place(node, sink(first));
      records[CELL_FIELDS * (literals[node] >> 1) + SINK] = ~(node - firstOut);
    } else if (end - first === 1 && hasOneLoad(node) && !ownsCell(first)) {
      literals[node] = literals[drivers[first]] ^ (kinds[node] & 1);
      vanished.push(node);
    } else literals[node] = place(node, gate(kinds[node], first, end) ^ (kinds[node] & 1));
  }
  // The faults of a gate that vanished lie on the pin that it leads to.
  for (const node of vanished.reverse()) {
    for (let value = 0; value < 2; value++) {
      const effect = effects[2 * (nodes + loads[firstLoad[node]]) + value];
      effects[2 * node + value] = effects[2 * (nodes + firstPin[node]) + (value ^ (kinds[node] & 1))] = effect;
    }
  }
  return {
    count,
    effects,
    links: linkCells(records, count),
    records: records.slice(0, CELL_FIELDS * count),

    inputs: literals.slice(0, netlist.inputs),
    outputs: literals.slice(firstOut),
    unknowns: Int32Array.from(unknownNodes(netlist), (node) => literals[node]),
    latched: Int32Array.from(latched),
  };
}

function linkCells(records: Int32Array, count: number): Int32Array {
  const room = new Int32Array(count);
  for (let cell = 1; cell < count; cell++) {
    for (let side = LEFT; side <= RIGHT; side++) {
      const operand = records[CELL_FIELDS * cell + side] >> 1;
      if (operand > 0 && operand >> 6 !== cell >> 6) room[operand]++;
    }
  }
  let total = 0;
  for (let cell = 0; cell < count; total += room[cell++])
    records[CELL_FIELDS * cell + FIRST_LINK] = records[CELL_FIELDS * cell + END_LINK] = total;
  const links = new Int32Array(LINK_FIELDS * total);
  for (let cell = 1; cell < count; cell++) {
    for (let side = LEFT; side <= RIGHT; side++) {
      const operand = records[CELL_FIELDS * cell + side] >> 1;
      if (operand === 0 || operand === cell) continue;
      const at = CELL_FIELDS * operand;
      const half = (cell >> 5) & 1;
      if (operand >> 6 === cell >> 6) {
        records[at + NEAR + half] |= 1 << cell;
        continue;
      }
      let end = records[at + END_LINK];
      if (end === records[at + FIRST_LINK] || links[LINK_FIELDS * (end - 1) + PAGE] !== cell >> 6)
        end = ++records[at + END_LINK];
      links[LINK_FIELDS * (end - 1) + PAGE] = cell >> 6;
      links[LINK_FIELDS * (end - 1) + MEMBERS + half] |= 1 << cell;
    }
  }
  return links;
}

/** The records of those faults that an output depends on, in the order of their cells. */
export function sequentialFaultRecords({ count, effects }: SequentialCells, faults: Int32Array): Int32Array {
  const next = new Int32Array(count + 1);
  for (let index = 0; index < faults.length; index++) next[(effects[faults[index]] >> 2) + 1]++;
  next[1] = 0;
  for (let cell = 1; cell < count; cell++) next[cell + 1] += next[cell];
  const records = new Int32Array(FAULT_FIELDS * next[count]);
  for (let index = 0; index < faults.length; index++) {
    const effect = effects[faults[index]];
    if (effect === 0) continue;
    const at = FAULT_FIELDS * next[effect >> 2]++;
    records[at + INDEX] = index;
    records[at + EFFECT] = effect;
  }
  return records;
}
