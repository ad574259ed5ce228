import { InputError } from '../../base/errors.js';
import { suggestion } from '../../base/names.js';
import { option } from '../../base/options.js';
import { abridged } from '../../base/text.js';
import type { ClockSource, Design, StateCell } from '../netlist/design.js';
import { type FaultModel, firstOutput, hasMark, MARK, type Netlist, scanned } from '../netlist/netlist.js';
import { X } from '../patterns.js';
import type { ChainDescription, DescribedChain } from './description.js';
import { Constants } from './paths.js';
import { type Chain, type Clocking, type Element, elementsOf, type ScanSetup, type Stage } from './setup.js';

/** Follows each chain back from its output, and refuses one that does not shift or that differs from its description. */
export function traceChains(design: Design, description: ChainDescription, faultModel?: FaultModel): ScanSetup {
  return new Tracer(design, description, faultModel).setup();
}

/** A flip-flop on the way back, with whether the way from the one before it inverts, and needs no scan enable. */
interface Link {
  readonly node: number;
  readonly inverts: number;
  readonly isBare: boolean;
}

class Tracer {
  private readonly logic: Netlist;
  private readonly nodes: Map<string, number>;
  private readonly cells: Map<number, StateCell>;
  private readonly held: Map<number, number>;
  private readonly shifting: Map<number, number>;
  private readonly scanIns: Set<number>;
  private readonly resets: number[];
  /** With the inputs that are held; with the resets off as well; and with the scan enable on too. */
  private readonly inTest: Constants;
  private readonly running: Constants;
  private readonly inShift: Constants;
  private readonly visited = new Set<number>();
  private readonly latches = new Map<number, { node: number; inverts: number }>();
  private readonly shiftSites = new Set<number>();
  private readonly lockUpSites = new Set<number>();

  constructor(
    private readonly design: Design,
    private readonly description: ChainDescription,
    faultModel?: FaultModel,
  ) {
    const { netlist, flipFlops } = design;
    const logic = scanned(netlist, faultModel);
    if (description.top !== undefined && description.top !== design.top)
      throw new InputError(`the chains are described for ${description.top}, but the top module is ${design.top}`);
    this.logic = logic;
    this.nodes = new Map(logic.names.slice(0, firstOutput(logic)).map((name, node) => [name, node]));
    this.cells = new Map(flipFlops.map((cell) => [this.node(cell.stored), cell]));
    this.held = new Map(Object.entries(description.hold).map(([name, value]) => [this.pin(name, 'input'), value]));
    this.scanIns = new Set(description.chains.map(({ scanIn }) => this.pin(scanIn, 'input')));
    const scanEnable = this.pin(description.scanEnable, 'input');
    const stuck = [...this.scanIns, scanEnable].find((input) => this.held.has(input));
    if (stuck !== undefined) throw new InputError(`${logic.names[stuck]} works the chains, so it cannot be held`);
    const enabled = new Map([...this.held, [scanEnable, 1]]);
    const idle = flipFlops.flatMap(({ controls }) =>
      controls.map(({ net, level }) => [this.node(net), 1 - level] as const),
    );
    const resets = [...new Constants(logic, enabled).demands(idle)].filter(
      ([node]) => node < netlist.inputs && !this.scanIns.has(node),
    );
    this.resets = resets.map(([node]) => node);
    this.shifting = new Map([...enabled, ...resets]);
    this.running = new Constants(logic, new Map([...this.held, ...resets]));
    this.inTest = new Constants(logic, this.held);
    this.inShift = new Constants(logic, this.shifting);
  }

  setup(): ScanSetup {
    const { logic, design, inTest } = this;
    const chains = this.description.chains.map((chain) => this.chain(chain));
    const elements = elementsOf({ chains });
    const controlsOf = ({ controls }: Element) => controls.map(({ node }) => node);
    const isInner = (nodes: number[]) => inTest.sourcesOf(nodes).some((node) => node >= design.netlist.inputs);
    const upset = isInner(elements.flatMap(controlsOf)) && elements.find((each) => isInner(controlsOf(each)));
    if (upset)
      throw new InputError(
        `the circuit can reset ${upset.cell} by itself between a capture and the unload; fix the pin that prevents this with ${option('hold')}`,
      );
    const clocks = [...new Set(elements.map(({ clock }) => clock.input))];
    const canRace = elements.some((each) => controlsOf(each).filter((node) => inTest.values[node] === X).length > 1);
    const ports = (first: number, count: number) => Array.from({ length: count }, (_, at) => first + at);
    return {
      logic,
      inputs: ports(0, design.netlist.inputs).filter((node) => !clocks.includes(logic.names[node])),
      outputs: ports(firstOutput(logic), design.netlist.outputs),
      clocks,
      scanEnable: this.pin(this.description.scanEnable, 'input'),
      chains,
      unchained: [
        ...design.flipFlops.filter(({ stored }) => !this.visited.has(this.node(stored))),
        ...design.latches.filter(({ output }) => !this.visited.has(this.nodes.get(output) ?? -1)),
      ].map(({ cell }) => cell),
      held: this.held,
      shifting: this.shifting,
      rivals: canRace ? this.resets : [],
      latches: this.latches,
      shiftSites: this.shiftSites,
      lockUpSites: this.lockUpSites,
    };
  }

  private node(name: string): number {
    const node = this.nodes.get(name);
    if (node === undefined) throw new Error(`the netlist has lost the net ${name}`);
    return node;
  }

  /** The node of a port's bit. That of a bus of one bit may have its index or not. */
  private pin(name: string, direction: 'input' | 'output'): number {
    const { logic, design } = this;
    const first = direction === 'input' ? 0 : firstOutput(logic);
    const names = logic.names.slice(
      first,
      first + (direction === 'input' ? design.netlist.inputs : design.netlist.outputs),
    );
    const at = names.includes(name) ? names.indexOf(name) : names.indexOf(name.replace(/\[0\]$/, ''));
    if (at >= 0) return first + at;
    const isPort = design.ports.some(
      (port) => port.direction === direction && port.bits.some((bit) => bit.name === name),
    );
    if (isPort)
      throw new InputError(
        `${name} is ${direction === 'input' ? 'a clock or a supply' : 'not driven'}, so a test cannot use it so`,
      );
    throw new InputError(`${design.top} has no ${direction} ${name}${suggestion(name, names)}`);
  }

  private dataOf(node: number): number {
    const { inputs, outputs } = this.design.netlist;
    return firstOutput(this.logic) + outputs + node - inputs;
  }

  private chain(described: DescribedChain): Chain {
    const scanOut = this.pin(described.scanOut, 'output');
    const broken = (place: string, why: string) =>
      new InputError(`the chain of ${described.scanOut} does not shift: it breaks at ${place}, ${why}`);
    const links: Link[] = [];
    const last = this.before(scanOut, described.scanOut, broken);
    let { source } = last;
    while (!this.scanIns.has(source)) {
      const { cell } = this.cells.get(source) as StateCell;
      if (this.visited.has(source)) throw broken(cell, 'which is in a ring or in two chains');
      this.visited.add(source);
      const step = this.before(this.dataOf(source), cell, broken);
      links.push({
        node: source,
        inverts: step.inverts,
        isBare: this.running.pathTo(this.dataOf(source)).source === step.source,
      });
      source = step.source;
    }
    if (links.length === 0 || this.visited.has(source))
      throw broken(
        this.logic.names[source],
        links.length === 0 ? 'which reaches it through no flip-flop' : 'which feeds two chains',
      );
    this.visited.add(source);

    let inverts = 0;
    const stages: Stage[] = [];
    const inOrder = links.toReversed();
    for (const [at, link] of inOrder.entries()) {
      inverts ^= link.inverts;
      const element = this.element(link.node, inverts, broken);
      const earlier = stages.at(-1)?.elements.at(-1);
      if (!earlier || earlier.isFalling || !element.isFalling) {
        stages.push({ cell: element, elements: [element] });
        continue;
      }
      // Both take one bit in one pulse, so one of them must be a lock-up stage.
      const isFirstLockUp = inOrder[at - 1].isBare && (!link.isBare || described.cells?.includes(element.cell));
      if (!isFirstLockUp && !link.isBare)
        throw broken(element.cell, `which takes the falling edge after ${earlier.cell} has taken the rising one`);
      const lockUp = isFirstLockUp ? earlier : element;
      stages[stages.length - 1] = { cell: isFirstLockUp ? element : earlier, elements: [earlier, element] };
      this.addLockUp(lockUp.node, lockUp.data);
    }
    if (described.cells) this.compare(described, source, stages);
    return { scanIn: source, scanOut, inverts: inverts ^ last.inverts, stages };
  }

  /** The flip-flop or the scan input whose value reaches a node while shifting, perhaps through a lock-up latch. */
  private before(
    end: number,
    place: string,
    broken: (place: string, why: string) => InputError,
  ): { source: number; inverts: number } {
    const { source, inverts, sites } = this.inShift.pathTo(end);
    for (const site of sites) this.shiftSites.add(site);
    if (this.cells.has(source) || this.scanIns.has(source)) return { source, inverts };
    const latch = this.design.latches.find(({ output }) => this.nodes.get(output) === source);
    if (!latch || this.visited.has(source)) {
      const sources = this.inShift.sourcesOf([end]);
      const isForced = ({ controls }: StateCell) =>
        controls.some(({ net, level }) => this.inShift.values[this.node(net)] !== 1 - level);
      const forced = sources.flatMap((node) => this.cells.get(node) ?? []).find(isForced);
      if (forced) throw broken(forced.cell, 'whose set or reset is not held off');
      const names = sources.map((node) => this.cells.get(node)?.cell ?? this.logic.names[node]);
      const others = abridged(names, 4);
      throw broken(
        place,
        names.length > 0 ? `which while shifting depends on ${others}` : 'which is constant while shifting',
      );
    }
    this.visited.add(source);
    const step = this.before(this.node(latch.data), latch.cell, broken);
    const earlier = this.cells.get(step.source);
    const later = this.cells.get(end - this.dataOf(0));
    const enable = this.clocking(latch.enable);
    const sides = [earlier, later ?? earlier].map((cell) => cell && this.clocking(cell.clock));
    if (
      !enable ||
      !sides.some((side) => side?.input === enable.input) ||
      sides.some((side) => side?.idleLevel !== 1 - enable.idleLevel)
    )
      throw broken(latch.cell, 'a latch that is not open just before the edge which the cells on both its sides take');
    this.latches.set(source, { node: step.source, inverts: step.inverts });
    this.addLockUp(source, this.node(latch.data));
    return { source: step.source, inverts: inverts ^ step.inverts };
  }

  private addLockUp(output: number, data: number): void {
    const { logic } = this;
    const { sites } = this.running.pathTo(data);
    const net = sites.findIndex((site) => site < firstOutput(logic) && !hasMark(logic, site, MARK.inner));
    for (const site of [output, ...sites.slice(0, net)]) this.lockUpSites.add(site);
  }

  private element(node: number, inverts: number, broken: (place: string, why: string) => InputError): Element {
    const { cell, clock: source, controls } = this.cells.get(node) as StateCell;
    const clock = this.clocking(source);
    if (!clock) throw broken(cell, `whose clock ${source.net} follows no one input; ${option('hold')} can choose one`);
    if (clock.gates.some((pins) => !pins.some((pin) => this.inShift.values[pin] === 1)))
      throw broken(cell, 'whose clock gate is not held open');
    return {
      cell,
      node,
      data: this.dataOf(node),
      clock,
      isFalling: clock.idleLevel === 1,
      controls: controls.map(({ net, level, value }) => ({ node: this.node(net), level, value })),
      inverts,
    };
  }

  private clocking({ net, inverts, gate }: ClockSource): Clocking | undefined {
    const flip = Number(inverts);
    if (gate) {
      const inner = this.clocking(gate.clock);
      if (inner?.idleLevel !== gate.idleLevel) return undefined;
      return {
        ...inner,
        idleLevel: inner.idleLevel ^ flip,
        gates: [...inner.gates, gate.enables.map((name) => this.node(name))],
      };
    }
    const node = this.nodes.get(net);
    if (node === undefined) return { input: net, idleLevel: flip, gates: [] };
    const path = this.inTest.pathTo(node);
    if (path.source >= this.design.netlist.inputs || this.shifting.has(path.source)) return undefined;
    const logic = node === path.source ? undefined : { node, idleLevel: path.inverts };
    return { input: this.logic.names[path.source], idleLevel: path.inverts ^ flip, logic, gates: [] };
  }

  private compare({ scanIn, scanOut, cells = [] }: DescribedChain, source: number, stages: readonly Stage[]): void {
    const found = [this.logic.names[source], ...stages.map(({ cell }) => cell.cell), scanOut];
    const described = [this.logic.names[this.pin(scanIn, 'input')], ...cells, scanOut];
    // From the end, since that is where the two are known to agree.
    const back = found.toReversed().findIndex((name, at) => name !== described.at(-1 - at));
    if (back >= 0)
      throw new InputError(
        `the description does not fit the netlist: it has ${described.at(-1 - back)} before ${found.at(-back)}, but the netlist has ${found.at(-1 - back)}`,
      );
  }
}
