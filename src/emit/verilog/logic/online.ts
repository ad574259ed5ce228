import { counted } from '../../../base/text.js';
import { PARTS } from '../../../logic/bist/online/datapath.js';
import type { Plan } from '../../../logic/bist/online/plan.js';
import { type Operator, UNIT_TYPES } from '../../../logic/bist/online/schedule.js';
import {
  type Definition,
  type Expression,
  inputsOf,
  type Signal,
  type WordCircuit,
} from '../../../logic/bist/online/words.js';
import { type EmittedFile, emittedFile } from '../../files.js';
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
  section,
  source,
} from '../syntax.js';

const MEANINGS: Readonly<Record<string, string>> = {
  done: 'High in the first cycle after each pass',
  error: 'High for the clock after a failed check',
};

function busWidth({ width }: Signal): number | undefined {
  return width > 1 ? width : undefined;
}

export function datapathPorts(circuit: WordCircuit): Port[] {
  return [
    input('clk', 'Rising edge'),
    input('rst_n', 'Asynchronous, active low; cycle 1 follows'),
    ...inputsOf(circuit).map((port) => input(port.name, 'Hold for a whole pass', busWidth(port))),
    ...circuit.outputs.map((port) => output(port.name, MEANINGS[port.name] ?? 'Valid with done', busWidth(port))),
  ];
}

/** The datapath, and a module for each type of unit. */
export function datapathFiles(name: string, circuit: WordCircuit, plan: Plan): EmittedFile[] {
  checkModuleName(name);
  const { definitions } = circuit;
  const units = definitions.filter((definition) => definition.kind === 'unit');
  const part = (title: string, wanted: string) => [
    section(title),
    definitions.filter((definition) => definition.part === wanted).map(statement),
  ];
  const text = source(
    `// A datapath of ${counted(plan.cycles, 'cycle')} that checks its own units while it works.`,
    plan.comparisons.map(
      ({ cycle, units, operands }, at) =>
        `//   mismatch_${at + 1}: in cycle ${cycle}, ${units.join(' against ')} on ${operands} operands`,
    ),
    plan.wrappers.map(({ unit, cycle }) => `//   wrong_${unit}: in cycle ${cycle}, ${unit} between an LFSR and a MISR`),
    '',
    moduleOf(
      name,
      datapathPorts(circuit),
      definitions.filter(({ part }) => part !== PARTS.ports).map(declaration),
      part('Controller', PARTS.controller),
      part('Operands', PARTS.multiplexers),
      section('Units'),
      '// Synthesis must keep these apart: it would merge two units with equal operands, and their check with them.',
      units.map(({ unit, operator, operands: [left, right], signal }) => [
        '(* keep, keep_hierarchy, dont_touch = "true" *)',
        instanceOf(unitModule(name, operator), `unit_${unit}`, unitPorts(left, signal), {
          left: left.name,
          right: right.name,
          result: signal.name,
        }),
      ]),
      part('Results', PARTS.registers),
      part('Checks', PARTS.checkers),
      part('Outputs', PARTS.ports),
    ),
  );
  checkDistinct(name, text);
  const types = new Map(units.map((unit) => [unit.operator, unit]));
  return [
    emittedFile(`${name}.v`, text),
    ...[...types.values()].map(({ operator, operands, signal }) => {
      const module = unitModule(name, operator);
      const body = moduleOf(module, unitPorts(operands[0], signal), `assign result = left ${operator} right;`);
      return emittedFile(`${module}.v`, source(body));
    }),
  ];
}

function unitModule(name: string, operator: Operator): string {
  return `${name}_${UNIT_TYPES[operator].replace('-', '_')}`;
}

function unitPorts({ width }: Signal, result: Signal): Port[] {
  return [
    input('left', 'Unsigned', width),
    input('right', 'Unsigned', width),
    output('result', 'In the same cycle', busWidth(result)),
  ];
}

function declaration({ kind, signal }: Definition): string {
  return `${kind === 'register' ? 'reg ' : 'wire'} ${signal.width > 1 ? range(signal.width) : ''}${signal.name};`;
}

function statement(definition: Definition): Lines {
  const { name, width } = definition.signal;
  if (definition.kind === 'register') {
    const { reset, enable, next } = definition;
    return clocked(`${name} <= ${decimal(width, reset)};`, [
      enable ? spelled(enable) : true,
      `${name} <= ${spelled(next)};`,
    ]);
  }
  if (definition.kind !== 'wire') return undefined;
  const { value } = definition;
  if (value.kind !== 'choice' || value.cases.length === 1) return `assign ${name} = ${spelled(value)};`;
  return [`assign ${name} =`, indent(`${choiceLines(value).join('\n')};`)];
}

function choiceLines({ cases, otherwise }: Extract<Expression, { kind: 'choice' }>): string[] {
  return [...cases.map(([condition, value]) => `${nested(condition)} ? ${nested(value)} :`), nested(otherwise)];
}

function spelled(value: Expression): string {
  switch (value.kind) {
    case 'signal':
      return value.name;
    case 'constant':
      return decimal(value.width, value.value);
    case 'slice':
      return `${value.of.name}[${value.width > 1 ? `${value.low + value.width - 1}:` : ''}${value.low}]`;
    case 'joined':
      return `{${value.parts.map(spelled).join(', ')}}`;
    case 'infix':
      return value.operands.map(nested).join(` ${value.operator} `);
    case 'choice':
      return choiceLines(value).join(' ');
  }
}

function nested(value: Expression): string {
  return value.kind === 'infix' || value.kind === 'choice' ? `(${spelled(value)})` : spelled(value);
}
