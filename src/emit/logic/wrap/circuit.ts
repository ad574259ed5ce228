import { claimName } from '../../../base/verilog-names.js';
import { firstOutput, type Netlist } from '../../../logic/netlist/netlist.js';
import { type Expression, escapedName, input, Module, output, type Signal } from '../../../rtl/index.js';
import { listOf } from '../../../sequences/binary.js';
import { commentText } from '../../files.js';
import { addGates } from '../netlist.js';

/** The wrapper's own ports and its instance of the circuit. A port of such a name gains a prefix. */
export const WRAPPER_NAMES = ['clk', 'rst_n', 'start', 'done', 'fail', 'bist_clear', 'circuit'];
export const TEST_PORTS = [
  input('start', 'A pulse of one clock begins the test'),
  output('done', 'Held from the end of the test until the next start'),
  output('fail', 'With done: the signature is not the golden one'),
];
export const PREFIX = 'circuit_';

/** A user's circuit as a module, and the names of its own ports in the netlist's order. */
export interface CircuitModule {
  readonly module: Module;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
}

/** An escaped name may hold anything printable, but preprocessors still see strings, macros and comments in it. */
function printable(name: string): string {
  return name.replace(/[^!-~]|["`]|\/(?=[/*])/g, '_') || '_';
}

/** The names of the nets, by node, and of the ports. A net keeps its name wherever Verilog allows. */
function namesOf(netlist: Netlist, module: string): { nets: string[]; inputs: string[]; outputs: string[] } {
  const { names, drivers, firstPin } = netlist;
  const end = firstOutput(netlist);
  const reserved = netlist.flipFlops > 0 ? [module, 'clk', 'bist_clear'] : [module];
  const taken = new Set([...reserved, ...WRAPPER_NAMES, ...names.slice(0, end)]);
  const fresh = (wanted: string) => claimName(taken, wanted);
  const nets = names.slice(0, end).map((name) => {
    if (reserved.includes(name)) return fresh(PREFIX + name);
    return printable(name) === name ? name : fresh(printable(name));
  });
  const portOf = (net: string) => (WRAPPER_NAMES.includes(net) ? fresh(PREFIX + net) : net);
  const inputs = nets.slice(0, netlist.inputs).map(portOf);
  const exported = new Set<number>();
  const outputs = names.slice(end).map((name, at) => {
    const driver = drivers[firstPin[end + at]];
    if (name === names[driver] && driver >= netlist.inputs && !exported.has(driver)) {
      exported.add(driver);
      return portOf(nets[driver]);
    }
    const own = WRAPPER_NAMES.includes(name) ? PREFIX + name : printable(name);
    return fresh(taken.has(own) ? `${own}_PO` : own);
  });
  return { nets: nets.map(escapedName), inputs: inputs.map(escapedName), outputs: outputs.map(escapedName) };
}

/** The circuit with no test logic but a clear, so that a user's own RTL can take its place. */
export function circuitModule(name: string, netlist: Netlist): CircuitModule {
  const module = new Module(
    name,
    `${commentText(netlist.name)}, gate by gate. RTL of the same ports and function can take its place.`,
  );
  const { nets, inputs, outputs } = namesOf(netlist, name);
  const hasState = netlist.flipFlops > 0;
  if (hasState) module.domain = { clock: module.input('clk', 'Rising edge') };
  const clear = hasState ? module.input('bist_clear', 'Sets all flip-flops to 0 at the clock edge') : undefined;
  const inputPorts = inputs.map((port, at) => module.input(port, `Input ${at + 1}`));
  const outputPorts = new Map(outputs.map((port, at) => [port, module.output(port, `Output ${at + 1}`)]));
  // A net that reaches no output stays, so that it can be forced like any other.
  const kept = (signal: Signal) => {
    module.keep(signal);
    return signal;
  };
  const gate = (node: number, value: Expression) => {
    const port = outputPorts.get(nets[node]);
    if (port) module.assign(port.set(value));
    return port ?? kept(module.wire(nets[node], value));
  };
  const values = addGates(module, netlist, {
    inputs: listOf(inputs.length, (node) =>
      nets[node] === inputs[node] ? inputPorts[node] : gate(node, inputPorts[node]),
    ),
    clear,
    flipFlop: (node) => outputPorts.get(nets[node]) ?? kept(module.register(nets[node])),
    gate,
  });
  module.assign(...[...outputPorts.values()].map((port, at) => port !== values[at] && port.set(values[at])));
  return { module, inputs, outputs };
}

/** The wrapper's inner names share a prefix with which no port of the circuit starts. */
export function innerPrefix(ports: readonly string[]): string {
  let prefix = 'bist_';
  const isUsed = (port: string) => port.startsWith(prefix);
  while (ports.some(isUsed)) prefix = `l${prefix}`;
  return prefix;
}
