import { counted } from '../../base/text.js';
import { PARTS } from '../../logic/bist/online/datapath.js';
import { byComparator, type Plan } from '../../logic/bist/online/plan.js';
import { type Operator, UNIT_TYPES } from '../../logic/bist/online/schedule.js';
import { type Definition, inputsOf, type WordCircuit } from '../../logic/bist/online/words.js';
import { checkModuleName, type Expression, HIGH, input, Module, output, type Signal, when } from '../../rtl/index.js';

const MEANINGS: Readonly<Record<string, string>> = {
  done: 'High in the first cycle after each pass',
  error: 'High for the clock after a failed check',
};

const OPERATIONS: Readonly<Record<Operator, (left: Signal, right: Signal) => Expression>> = {
  '+': (left, right) => left.plus(right),
  '-': (left, right) => left.minus(right),
  '*': (left, right) => left.times(right),
  '<': (left, right) => left.below(right),
};

/** The datapath, above a module for each type of unit. */
export function datapathModule(name: string, circuit: WordCircuit, plan: Plan): Module {
  const { definitions } = circuit;
  const module = new Module(
    checkModuleName(name),
    `A datapath of ${counted(plan.cycles, 'cycle')} that checks its own units while it works. Cycle 1 follows a reset.`,
    ...byComparator(plan.comparisons).flatMap((comparisons, at) =>
      comparisons.map(
        ({ cycle, units, operands }) =>
          `  mismatch_${at + 1}: in cycle ${cycle}, ${units.join(' against ')} on ${operands} operands`,
      ),
    ),
    ...plan.wrappers.map(({ unit, cycle }) => `  wrong_${unit}: in cycle ${cycle}, ${unit} between an LFSR and a MISR`),
  );
  module.addClock();
  for (const signal of inputsOf(circuit))
    module.addPort(input(signal.name, 'Hold for a whole pass', signal.busWidth), signal);
  for (const signal of circuit.outputs)
    module.addPort(output(signal.name, MEANINGS[signal.name] ?? 'Valid with done', signal.busWidth), signal);
  for (const { kind, signal, part } of definitions)
    if (part !== PARTS.ports) module.declare({ kind: kind === 'register' ? kind : 'signal', signal });

  const addPart = (title: string, wanted: string) => {
    module.section(title);
    for (const definition of definitions) {
      const { part, signal } = definition;
      if (part !== wanted) continue;
      if (definition.kind === 'wire') module.assign(signal.set(definition.value));
      if (definition.kind === 'register') module.clocked(when(definition.enable ?? HIGH, signal.set(definition.next)));
    }
  };
  addPart('Controller', PARTS.controller);
  addPart('Operands', PARTS.multiplexers);
  addUnits(module, definitions);
  addPart('Results', PARTS.registers);
  addPart('Checks', PARTS.checkers);
  addPart('Outputs', PARTS.ports);
  return module;
}

function addUnits(module: Module, definitions: readonly Definition[]): void {
  const types = new Map<Operator, Module>();
  module.section('Units');
  module.comment(
    'Synthesis must keep these apart: it would merge two units with equal operands, and their check with them.',
  );
  for (const { unit, operator, operands, signal } of definitions.filter((each) => each.kind === 'unit')) {
    const [left, right] = operands;
    const type = types.get(operator) ?? unitModule(module.name, operator, left.width, signal);
    types.set(operator, type);
    const attributes = 'keep, keep_hierarchy, dont_touch = "true"';
    module.instance(type, `unit_${unit}`, { left, right, result: signal }, { attributes });
  }
}

function unitModule(name: string, operator: Operator, width: number, result: Signal): Module {
  const module = new Module(`${name}_${UNIT_TYPES[operator].replace('-', '_')}`);
  const left = module.input('left', 'Unsigned', width);
  const right = module.input('right', 'Unsigned', width);
  module.assign(module.output('result', 'In the same cycle', result.busWidth).set(OPERATIONS[operator](left, right)));
  return module;
}
