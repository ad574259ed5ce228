import { formatRules, ROWS, type Rules, runAutomaton } from '../../../logic/bist/evolve/automaton.js';
import { detections } from '../../../logic/bist/evolve/grade.js';
import type { Netlist } from '../../../logic/netlist/netlist.js';
import { formatValues, patternRows } from '../../../logic/patterns.js';
import { NO_FAULT, plainResponses } from '../../../logic/simulate/reference.js';
import { commentText, type EmittedFile, emittedFile } from '../../files.js';
import { benchNets, benchTasks, benchVerdict } from '../bench.js';
import { netlistModule, netlistPorts } from '../netlist.js';
import {
  checkDistinct,
  checkModuleName,
  clocked,
  decimal,
  indent,
  input,
  instanceOf,
  type Lines,
  moduleOf,
  output,
  type Port,
  range,
  source,
} from '../syntax.js';

export const AUTOMATON_NAME = 'automaton';

export interface AutomatonDesign {
  readonly netlist: Netlist;
  readonly rules: Rules;
  readonly vectors: number;
  readonly name?: string;
  /** Of the circuit in the testbench. */
  readonly fault?: number;
}

function portsOf(stages: number): Port[] {
  return [
    input('clk', 'Rising edge'),
    input('rst_n', 'Asynchronous, active low; gives the first vector, which is zero'),
    input('enable', 'Steps to the next vector'),
    output('pattern', "The circuit's first input is the top bit", stages, true),
  ];
}

function automatonModule(name: string, { inputs: stages, names }: Netlist, rules: Rules): string {
  const bitOf = (stage: number) => stages - 1 - ((stage + stages) % stages);
  const rowOf = (stage: number) =>
    ['previous', 'pattern'].flatMap((bus) => [-1, 0, 1].map((step) => `${bus}[${bitOf(stage + step)}]`)).join(', ');
  const tables = formatRules(rules);
  const zero = decimal(stages, 0);
  return source(
    '// A cellular automaton that generates test vectors. Each stage of the ring looks its next value up in its rule.',
    moduleOf(
      name,
      portsOf(stages),
      tables.map(
        (rule, stage) =>
          `localparam ${range(ROWS)}RULE_${stage} = ${ROWS}'h${rule.slice(2)};  // Drives ${commentText(names[stage])}`,
      ),
      ['', `reg  ${range(stages)}previous;`, `wire ${range(stages)}following;`, ''],
      tables.map((_, stage) => `assign following[${bitOf(stage)}] = RULE_${stage}[{${rowOf(stage)}}];`),
      '',
      clocked(
        [`pattern <= ${zero};`, `previous <= ${zero};`],
        ['enable', 'pattern <= following;', 'previous <= pattern;'],
      ),
    ),
  );
}

/** Refuses a name that the automaton's module cannot have. */
export function checkAutomatonName(name: string, netlist: Netlist): void {
  checkDistinct(checkModuleName(name), automatonModule(name, netlist, new Uint8Array(ROWS * netlist.inputs)));
}

function testbench(name: string, { netlist, rules, vectors, fault = NO_FAULT }: AutomatonDesign): Lines {
  const { patterns } = runAutomaton(rules, vectors);
  const [ports, outputs] = [portsOf(netlist.inputs), Math.max(1, netlist.outputs)];
  const good = plainResponses(netlist, patterns, NO_FAULT, 'zero');
  const actual = fault === NO_FAULT ? good : plainResponses(netlist, patterns, fault, 'zero');
  const first = fault === NO_FAULT ? -1 : detections(netlist, Int32Array.of(fault), patterns)[0];
  const literal = (values: Uint8Array) => `${Math.max(1, values.length)}'b${formatValues(values) || 0}`;
  const nets = { in: 'pattern', out: 'response', restart: '!rst_n' };
  return moduleOf(
    `${name}_tb`,
    [],
    benchNets(ports),
    `wire ${range(outputs)}response;`,
    'integer cycle = 0, wrong_vectors = 0, wrong_responses = 0, first_detection = -1;',
    '',
    instanceOf(name, 'generator', ports),
    instanceOf(`${name}_circuit`, 'circuit', netlistPorts(netlist), nets),
    '',
    benchTasks(),
    '',
    "// One clock, with the model's vector, its response, and the response of a good circuit.",
    `task step(input ${range(netlist.inputs)}vector, input ${range(outputs)}expected, input ${range(outputs)}good);`,
    indent(
      'begin',
      indent(
        'if ($test$plusargs("trace")) $display("%0d: %b %b", cycle + 1, pattern, response);',
        'if (pattern !== vector) wrong_vectors = wrong_vectors + 1;',
        'if (response !== expected) wrong_responses = wrong_responses + 1;',
        'if (response !== good && first_detection < 0) first_detection = cycle;',
        'cycle = cycle + 1;',
        '@(negedge clk);',
      ),
      'end',
    ),
    'endtask',
    '',
    'initial begin',
    indent(
      '@(posedge clk) reset;',
      'enable = 1;',
      patternRows(patterns).map((row, at) => `step(${[row, actual[at], good[at]].map(literal).join(', ')});`),
      `check(wrong_vectors == 0, "the vectors are the model's");`,
      `check(wrong_responses == 0, "the responses are the model's");`,
      `check(first_detection == ${first}, "${first < 0 ? 'no vector shows a fault' : `vector ${first + 1} is the first to show the fault`}");`,
      ['reset;', 'enable = 0;', 'repeat (3) @(negedge clk);'],
      'check(pattern === 0, "it resets, and waits for enable");',
      benchVerdict(),
    ),
    'end',
  );
}

/** The automaton, and a testbench in which it drives the circuit. */
export function automatonFiles(design: AutomatonDesign): EmittedFile[] {
  const { netlist, rules, fault, name = AUTOMATON_NAME } = design;
  checkAutomatonName(name, netlist);
  return [
    emittedFile(`${name}.v`, automatonModule(name, netlist, rules)),
    emittedFile(`${name}_tb.v`, source(testbench(name, design), '', netlistModule(`${name}_circuit`, netlist, fault))),
  ];
}
