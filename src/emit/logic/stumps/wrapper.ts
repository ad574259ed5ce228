import { counted } from '../../../base/text.js';
import type { Layout, PortBit } from '../../../logic/bist/stumps/layout.js';
import { testClocks } from '../../../logic/bist/stumps/models.js';
import type { ScanSelfTest } from '../../../logic/bist/stumps/self-test.js';
import type { Wire } from '../../../logic/netlist/schematic.js';
import {
  branches,
  bus,
  checkModuleName,
  constant,
  type Domain,
  type Expression,
  escapedName,
  LOW,
  Module,
  type Port,
  type Signal,
  when,
} from '../../../rtl/index.js';
import { source } from '../../../rtl/text.js';
import { degreeOf } from '../../../sequences/polynomial.js';
import { commentText, type EmittedFile, emittedFile } from '../../files.js';
import { moduleFile } from '../../module-file.js';
import { schematicText } from '../../scan/schematic.js';
import { innerPrefix, PREFIX, TEST_PORTS, WRAPPER_NAMES } from '../wrap/circuit.js';
import { controllerModule } from '../wrap/controller.js';
import { misrModule } from '../wrap/misr.js';
import { feedModule, sequencerModule } from './parts.js';
import { scanSelfTestTestbench } from './testbench.js';

/** The wrapper, the circuit with its chains, and last a testbench. */
export function scanSelfTestFiles(test: ScanSelfTest, name: string): EmittedFile[] {
  const { schematic, ports } = test.layout;
  const top = `${checkModuleName(name)}_circuit`;
  const prefix = innerPrefix(ports.map((port) => port.name));
  const wrapper = new WrapperBuilder(name, test, prefix).build(top);
  const heading = `// ${commentText(schematic.top)}, with scan chains. It works as before while scan_enable and test_mode are low.`;
  return [
    moduleFile(wrapper.hierarchy),
    emittedFile(`${top}.v`, `${heading}\n\n${schematicText({ ...schematic, top })}`),
    emittedFile(`${name}_tb.v`, source(scanSelfTestTestbench(wrapper, test, prefix))),
  ];
}

const portOf = ({ name, direction = 'input', range, nets }: Wire, meaning = ''): Port => ({
  name: escapedName(name),
  direction,
  meaning,
  width: range && nets.length,
});
const bitOf = (signal: Expression, bit: number) => (signal.width > 1 ? signal.bit(bit) : signal);

class WrapperBuilder {
  private readonly module: Module;
  private readonly layout: Layout;
  private readonly rising: Domain;
  /**
   * Where what goes into the circuit changes. A pulse is a rise and then a fall, so that must be the falling edge for
   * cells that take it, and for clocks that are switched.
   */
  private readonly driving: Domain;
  /** The clock of the circuit that is the wrapper's own `clk`. */
  private readonly mainClock: Wire | undefined;
  private readonly outer = new Map<Wire, Signal>();
  /** By net of an input: its value during the test. */
  private readonly applied = new Map<number | undefined, Expression>();

  constructor(
    name: string,
    private readonly test: ScanSelfTest,
    private readonly prefix: string,
  ) {
    const { netlist, patterns, cycles, layout } = test;
    const { schematic, insertion, chains, ports } = layout;
    this.layout = layout;
    this.module = new Module(
      name,
      `${commentText(netlist.name)} with a logic self-test (LBIST) of ${counted(patterns.count, 'vector')} through ${counted(chains.length, 'scan chain')}, which takes ${cycles} clocks.`,
      "While no test runs, the circuit's ports pass through.",
    );
    this.rising = this.module.addClock();
    const clocks = schematic.wires.filter(
      (wire) =>
        wire.direction === 'input' &&
        insertion.clocks.includes(wire.name) &&
        (ports.includes(wire) || wire.name === 'clk'),
    );
    this.mainClock = clocks.find((wire) => wire.name === 'clk') ?? clocks[0];
    const isPlain =
      this.mainClock &&
      insertion.clocks.length === 1 &&
      !chains.some(({ cells }) => cells.some((cell) => cell.isFalling));
    this.driving = isPlain ? this.rising : { ...this.rising, isFalling: true };
  }

  build(circuitName: string): Module {
    const { module, test, layout, prefix } = this;
    const { schematic, insertion, chains, length } = layout;
    const { polynomial, good: golden } = test.signature;
    const { start, done, fail } = module.addPorts(TEST_PORTS);
    this.addCircuitPorts();
    const signatureWidth = degreeOf(polynomial);
    const signature = module.signal(`${prefix}signature`, signatureWidth);
    const add = (role: string, part: (name: string) => Module, connections: Record<string, Expression>) =>
      module.instance(part(`${module.name}_${role}`), prefix + role, connections, { prefix });

    const clocks = testClocks(layout, test.patterns.count);
    const { preparing, running } = add(
      'controller',
      (name) => controllerModule(name, { clocks, signatureWidth, golden }),
      { start, signature, done, fail },
    );
    const { shifting, unloading, stopped } = add(
      'sequencer',
      (name) => sequencerModule(name, length, insertion.clocks.length),
      { preparing, running },
    );
    const { feed } = add('generator', (name) => feedModule(name, test.source.lfsr, chains.length), {
      load: preparing,
      step: shifting,
    });
    const testMode = this.retimed(running);
    const scanEnable = this.retimed(shifting);
    const scanIn = this.addInputCells(this.retimed(feed), scanEnable);
    const scanOut = module.signal(`${prefix}scan_out`, chains.length);
    const wires = schematic.wires.filter(({ direction }) => direction);
    const stops = stopped && this.retimed(stopped);
    module.instance({ name: circuitName, ports: wires.map((wire) => portOf(wire)) }, 'circuit', {
      ...Object.fromEntries(wires.map((wire) => [escapedName(wire.name), this.connection(wire, testMode, stops)])),
      scan_enable: scanEnable,
      test_mode: testMode,
      scan_in: scanIn,
      scan_out: scanOut,
    });
    add('misr', (name) => misrModule(name, polynomial, chains.length), {
      clear: preparing,
      enable: unloading,
      response: this.addOutputCells(scanOut, running, shifting),
      signature,
    });
    return module;
  }

  private addCircuitPorts(): void {
    const { ports } = this.layout;
    const taken = new Set(ports.map(({ name }) => name));
    for (const wire of ports) {
      if (wire === this.mainClock) continue;
      let { name } = wire;
      if (WRAPPER_NAMES.includes(name)) for (name = PREFIX + name; taken.has(name); ) name += '_';
      const meaning = `The circuit's${wire.direction === 'input' ? '; ignored during the test' : ''}`;
      this.outer.set(wire, this.module.addPort(portOf({ ...wire, name }, meaning)));
    }
  }

  private retimed(signal: Signal): Signal {
    if (!this.driving.isFalling) return signal;
    const late = this.module.register(`${signal.name}_late`, signal.busWidth);
    this.module.clockedIn(this.driving, late.set(signal));
    return late;
  }

  /** The cells keep their bits during a capture. Returns what they hand to the circuit's chains. */
  private addInputCells(feed: Signal, scanEnable: Signal): Expression {
    const { module } = this;
    const ends = this.layout.chains.map(({ inputs }, chain) => {
      if (inputs.length === 0) return bitOf(feed, chain);
      const cells = module.register(`${this.prefix}inputs${chain}`, inputs.length);
      module.clockedIn(this.driving, when(scanEnable, cells.set(cells.shiftedIn(bitOf(feed, chain)))));
      for (const [place, { net }] of inputs.entries()) this.applied.set(net, bitOf(cells, place));
      return bitOf(cells, inputs.length - 1);
    });
    return bus(ends);
  }

  /** Returns the ends of the whole chains. */
  private addOutputCells(scanOut: Signal, running: Signal, shifting: Signal): Expression {
    const { module } = this;
    const shown = (at: PortBit | undefined) => (at ? bitOf(this.outer.get(at.port) as Signal, at.bit) : LOW);
    const ends = this.layout.chains.map(({ outputs }, chain) => {
      if (outputs.length === 0) return bitOf(scanOut, chain);
      const cells = module.register(`${this.prefix}outputs${chain}`, outputs.length);
      module.clocked(
        branches(
          [shifting, cells.set(cells.shiftedIn(bitOf(scanOut, chain)))],
          [running, cells.set(bus(outputs.map(shown)))],
        ),
      );
      return bitOf(cells, outputs.length - 1);
    });
    return bus(ends);
  }

  /** The clocks that the test adds or switches follow `clk`, and the resets are off. */
  private connection(wire: Wire, testMode: Signal, stops: Signal | undefined): Expression | undefined {
    const { schematic, insertion } = this.layout;
    const { clock } = this.rising;
    const outer = this.outer.get(wire);
    if (wire.direction === 'output') return outer;
    const bits = wire.nets.toReversed().map((net, bit) => {
      const name = schematic.names[net as number] ?? '';
      const turn = insertion.clocks.indexOf(name);
      const own = outer && bitOf(outer, bit);
      let inTest = this.applied.get(net);
      if (turn >= 0) inTest = stops ? clock.and(stops.bit(turn).not()) : clock;
      if (Object.hasOwn(insertion.resets, name)) inTest = constant(1, insertion.resets[name]);
      return own && inTest ? testMode.choose(inTest, own) : (inTest ?? own ?? LOW);
    });
    return bus(bits);
  }
}
