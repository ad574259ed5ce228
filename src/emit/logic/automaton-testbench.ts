import { parseRules, runAutomaton } from '../../logic/bist/evolve/automaton.js';
import { detections } from '../../logic/bist/evolve/grade.js';
import type { Netlist } from '../../logic/netlist/netlist.js';
import { formatValues, patternAt, patternRows } from '../../logic/patterns.js';
import { NO_FAULT, plainResponses } from '../../logic/simulate/reference.js';
import { type Cell, printModule } from '../../rtl/index.js';
import { benchNets, benchRun, benchTasks, commentedTask } from '../../rtl/testbench.js';
import { instanceOf, type Lines, moduleOf, range } from '../../rtl/text.js';
import { netlistModule } from './netlist.js';

export interface AutomatonDesign {
  readonly netlist: Netlist;
  /** In hexadecimal, as a search returns them. */
  readonly rules: readonly string[];
  readonly vectors: number;
  readonly skipZero?: boolean;
  readonly name?: string;
  /** Of the circuit in the testbench. */
  readonly fault?: number;
}

/** The automaton drives the circuit, and the testbench compares both with their models. */
export function automatonTestbench({ name, ports }: Cell, design: AutomatonDesign): Lines {
  const { netlist, rules, vectors, fault = NO_FAULT } = design;
  const circuit = netlistModule(`${name}_circuit`, netlist, fault);
  const { patterns } = runAutomaton(parseRules(rules, netlist.inputs), vectors, design.skipZero);
  const outputs = Math.max(1, netlist.outputs);
  const good = plainResponses(netlist, patterns, NO_FAULT, 'zero');
  const actual = fault === NO_FAULT ? good : plainResponses(netlist, patterns, fault, 'zero');
  const first = fault === NO_FAULT ? -1 : detections(netlist, Int32Array.of(fault), patterns)[0];
  const literal = (values: Uint8Array) => `${Math.max(1, values.length)}'b${formatValues(values) || 0}`;
  const nets = { in: 'pattern', out: 'response', restart: '!rst_n' };
  const testbench = moduleOf(
    `${name}_tb`,
    [],
    benchNets(ports),
    `wire ${range(outputs)}response;`,
    'integer cycle = 0, wrong_vectors = 0, wrong_responses = 0, first_detection = -1;',
    '',
    instanceOf(name, 'generator', ports),
    instanceOf(circuit.name, 'circuit', circuit.ports, nets),
    '',
    benchTasks(),
    commentedTask(
      "One clock, with the model's vector, its response, and the response of a good circuit.",
      `step(input ${range(netlist.inputs)}vector, input ${range(outputs)}expected, input ${range(outputs)}good)`,
      'if ($test$plusargs("trace")) $display("%0d: %b %b", cycle + 1, pattern, response);',
      'if (pattern !== vector) wrong_vectors = wrong_vectors + 1;',
      'if (response !== expected) wrong_responses = wrong_responses + 1;',
      'if (response !== good && first_detection < 0) first_detection = cycle;',
      'cycle = cycle + 1;',
      '@(negedge clk);',
    ),
    benchRun(
      '@(posedge clk) reset;',
      'enable = 1;',
      patternRows(patterns).map((row, at) => `step(${[row, actual[at], good[at]].map(literal).join(', ')});`),
      `check(wrong_vectors == 0, "the vectors are the model's");`,
      `check(wrong_responses == 0, "the responses are the model's");`,
      `check(first_detection == ${first}, "${first < 0 ? 'no vector shows a fault' : `vector ${first + 1} is the first to show the fault`}");`,
      ['reset;', 'enable = 0;', 'repeat (3) @(negedge clk);'],
      `check(pattern === ${literal(patternAt(patterns, 0))}, "it resets, and waits for enable");`,
    ),
  );
  return [testbench, '', printModule(circuit)];
}
