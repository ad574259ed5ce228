import { faultName, faultPin } from '../../logic/netlist/faults.js';
import { firstGate, firstOutput, KIND, type Netlist } from '../../logic/netlist/netlist.js';
import { NO_FAULT, type StartState } from '../../logic/simulate/reference.js';
import { commentText } from '../files.js';
import { bit, input, type Lines, moduleOf, output, type Port } from './syntax.js';

const OPERATORS: Readonly<Record<number, string>> = { [KIND.and]: ' & ', [KIND.or]: ' | ', [KIND.xor]: ' ^ ' };

/** The first input and the first output are the top bits of their buses. Only a netlist with flip-flops has the first two. */
export function netlistPorts({ inputs, outputs, flipFlops }: Netlist): Port[] {
  return [
    ...(flipFlops > 0
      ? [input('clk', 'Rising edge'), input('restart', 'Puts the flip-flops back to their start at the next edge')]
      : []),
    input('in', 'The first input is the top bit', Math.max(1, inputs)),
    output('out', 'The first output is the top bit', Math.max(1, outputs)),
  ];
}

/** A netlist, gate by gate and with at most one fault, as the circuit that a testbench puts under test. */
export function netlistModule(name: string, netlist: Netlist, fault = NO_FAULT, start: StartState = 'zero'): Lines {
  const { kinds, firstPin, drivers, names, inputs } = netlist;
  const stuck = bit(fault & 1);
  const netOf = (node: number) => (node === fault >> 1 ? stuck : `n${node}`);
  const operandsOf = (node: number) =>
    Array.from(drivers.subarray(firstPin[node], firstPin[node + 1]), (driver, at) =>
      firstPin[node] + at === faultPin(netlist, fault) ? stuck : netOf(driver),
    );
  const statement = (kind: number, node: number) => {
    if (kind === KIND.input) return `wire n${node} = in[${inputs - 1 - node}];`;
    if (kind === KIND.flipFlop) return `reg  n${node} = ${first};`;
    const value = operandsOf(node).join(OPERATORS[kind & ~1]) || bit(0);
    if (node >= firstOutput(netlist)) return `assign out[${kinds.length - 1 - node}] = ${value};`;
    return `wire n${node} = ${kind & 1 ? `~(${value})` : value};`;
  };
  const first = start === 'zero' ? bit(0) : "1'bx";
  const flipFlops = Array.from({ length: firstGate(netlist) - inputs }, (_, at) => inputs + at);
  return [
    `// ${commentText(netlist.name)}${fault === NO_FAULT ? '' : `, with the fault ${commentText(faultName(netlist, fault).replace('->', ' into ').replace('/', 'stuck at '))}`}.`,
    moduleOf(
      name,
      netlistPorts(netlist),
      Array.from(kinds, (kind, node) => `${statement(kind, node)}  // ${commentText(names[node])}`),
      flipFlops.map((node) => `always @(posedge clk) n${node} <= restart ? ${first} : ${operandsOf(node)[0]};`),
    ),
  ];
}
