import { z } from 'zod';
import type { InputError, Source } from '../../../base/errors.js';
import { errorAtField, parseJson } from '../../../base/json.js';
import { suggestion } from '../../../base/names.js';
import { arrayOf, between, identifier as name, objectOf, version } from '../../../base/schemas.js';
import { counted, listed, withCommas } from '../../../base/text.js';
import { type Dataflow, OPERATORS, operatorOf, type Schedule, UNIT_TYPES } from './schedule.js';

const MOST = { cycles: 1024, units: 256, values: 4096, width: 32, wrapperPatterns: 1024, area: 1e12 };
const USUAL_WRAPPER_PATTERNS = 32;

const AREA = `should be a number from 0 to ${withCommas(MOST.area)}`;

const area = z.number({ error: AREA }).min(0, { error: AREA }).max(MOST.area, { error: AREA });
const integer = z.int({ error: 'should be a whole number' });

const COMMON = {
  version,
  cycles: between(1, MOST.cycles),
  types: z.record(z.string(), objectOf('a type', { area, wrapperArea: area.optional() }), {
    error: 'should be an object such as {"adder": {"area": 40, "wrapperArea": 90}}',
  }),
};
const UNIT = { name, type: z.string({ error: 'should be the name of one of the "types"' }) };

const BUSY_UNIT = objectOf('a unit', { ...UNIT, busy: z.array(integer, { error: 'should be a list of cycles' }) });
const OUTLINE = objectOf('a schedule without "operations"', {
  ...COMMON,
  units: arrayOf(BUSY_UNIT, MOST.units, 'units'),
});

const OPERATION = objectOf('an operation', {
  name,
  operator: z.enum(OPERATORS, { error: `should be ${listed(OPERATORS.map((each) => `"${each}"`))}` }),
  operands: z.tuple([name, name], { error: 'should be a list of two names' }),
  cycle: integer,
  unit: name,
});
const FULL = objectOf('a schedule', {
  ...COMMON,
  units: arrayOf(objectOf('a unit in a schedule with "operations"', UNIT), MOST.units, 'units'),
  width: between(2, MOST.width),
  inputs: arrayOf(name, MOST.values, 'names'),
  constants: z.record(z.string(), integer, { error: 'should be an object such as {"three": 3}' }).default({}),
  operations: arrayOf(OPERATION, MOST.values, 'operations'),
  outputs: arrayOf(name, MOST.values, 'names'),
  wrapperPatterns: between(2, MOST.wrapperPatterns).default(USUAL_WRAPPER_PATTERNS),
});

type Path = readonly (string | number)[];
type Refuse = (path: Path, reason: string) => InputError;

/** Reads a schedule's JSON, and refuses one that no datapath could follow. */
export function parseSchedule(source: Source): Schedule {
  const refuse: Refuse = (path, reason) => errorAtField(source, path, `field "${path.join('.')}": ${reason}`);
  // The version comes first, since a later one may have any fields.
  const error = 'a schedule should be an object with "cycles", "types" and "units"';
  const isFull = 'operations' in parseJson(source, z.looseObject({ version }, { error }));
  const file = isFull ? parseJson(source, FULL) : parseJson(source, OUTLINE);
  const { cycles } = file;
  const types = new Map(Object.entries(file.types));
  for (const [at, unit] of file.units.entries()) {
    if (file.units.findIndex((other) => other.name === unit.name) < at)
      throw refuse(['units', at, 'name'], `there is a unit named ${unit.name} already`);
    if (!types.has(unit.type)) throw refuse(['units', at, 'type'], unknown('type', unit.type, [...types.keys()]));
  }
  if ('operations' in file) {
    const dataflow = dataflowOf(file, refuse);
    const busyOf = (unit: string) => file.operations.filter((each) => each.unit === unit).map(({ cycle }) => cycle);
    return { cycles, types, dataflow, units: file.units.map((unit) => ({ ...unit, busy: busyOf(unit.name) })) };
  }
  for (const [at, unit] of file.units.entries()) {
    for (const [index, cycle] of unit.busy.entries()) {
      const path = ['units', at, 'busy', index];
      checkCycle(cycle, cycles, path, refuse);
      if (unit.busy.indexOf(cycle) < index) throw refuse(path, `${unit.name} is busy twice in cycle ${cycle}`);
    }
  }
  return { cycles, types, units: file.units };
}

function unknown(what: string, name: string, known: readonly string[]): string {
  return `there is no ${what} named "${name}"${suggestion(name, known)}`;
}

function checkCycle(cycle: number, cycles: number, path: Path, refuse: Refuse): void {
  if (cycle < 1 || cycle > cycles)
    throw refuse(path, `there is no cycle ${cycle}: the schedule has ${counted(cycles, 'cycle')}, counted from 1`);
}

function dataflowOf(file: z.infer<typeof FULL>, refuse: Refuse): Dataflow {
  const { width, inputs, operations, outputs, wrapperPatterns } = file;
  const constants = new Map<string, number>();
  for (const [constant, value] of Object.entries(file.constants)) {
    const [least, size] = [-(2 ** (width - 1)), 2 ** width];
    const { error } = name.safeParse(constant);
    if (error) throw refuse(['constants', constant], error.issues[0].message);
    if (value < least || value >= size)
      throw refuse(['constants', constant], `should be from ${least} to ${size - 1}, to fit ${width} bits`);
    constants.set(constant, (value + size) % size);
  }
  checkBinding(file, refuse);
  checkValues(file, refuse);
  return { width, inputs, constants, operations, outputs, wrapperPatterns };
}

function checkBinding({ units, operations, cycles }: z.infer<typeof FULL>, refuse: Refuse): void {
  for (const [at, { type }] of units.entries()) {
    if (!operatorOf(type))
      throw refuse(['units', at, 'type'], `"${type}" cannot be built; use ${listed(Object.values(UNIT_TYPES))}`);
  }
  const types = new Map(units.map((unit) => [unit.name, unit.type]));
  const taken = new Map<string, string>();
  for (const [at, { name, operator, cycle, unit }] of operations.entries()) {
    checkCycle(cycle, cycles, ['operations', at, 'cycle'], refuse);
    const [path, slot, needed] = [['operations', at, 'unit'], `${unit} ${cycle}`, UNIT_TYPES[operator]];
    if (!types.has(unit)) throw refuse(path, unknown('unit', unit, [...types.keys()]));
    if (types.get(unit) !== needed)
      throw refuse(path, `"${operator}" needs a unit of type ${needed}, but ${unit} is of type ${types.get(unit)}`);
    if (taken.has(slot))
      throw refuse(path, `${unit} is busy twice in cycle ${cycle}, with ${taken.get(slot)} and ${name}`);
    taken.set(slot, name);
  }
}

function checkValues({ inputs, constants, operations, outputs }: z.infer<typeof FULL>, refuse: Refuse): void {
  /** Inputs and constants count as made in cycle 0. */
  const values = new Map<string, { made: number; path: Path }>();
  const declare = (value: string, made: number, path: Path) => {
    if (values.has(value)) throw refuse(path, `there is a value named ${value} already`);
    values.set(value, { made, path });
  };
  for (const [at, input] of inputs.entries()) declare(input, 0, ['inputs', at]);
  for (const constant of Object.keys(constants)) declare(constant, 0, ['constants', constant]);
  for (const [at, { name, cycle }] of operations.entries()) declare(name, cycle, ['operations', at, 'name']);

  const unused = new Set([...inputs, ...operations.map(({ name }) => name)]);
  const use = (value: string, path: Path) => {
    const made = values.get(value)?.made;
    if (made === undefined) throw refuse(path, unknown('value', value, [...values.keys()]));
    unused.delete(value);
    return made;
  };
  for (const [at, { operands, cycle }] of operations.entries()) {
    for (const [side, operand] of operands.entries()) {
      const path = ['operations', at, 'operands', side];
      const made = use(operand, path);
      if (made >= cycle)
        throw refuse(path, `${operand} is used in cycle ${cycle}, but is not made until the end of cycle ${made}`);
    }
  }
  for (const [at, output] of outputs.entries()) {
    if (use(output, ['outputs', at]) === 0) throw refuse(['outputs', at], `${output} is no result of an operation`);
    if (outputs.indexOf(output) < at) throw refuse(['outputs', at], `${output} is listed twice`);
  }
  for (const [value, { path }] of values)
    if (unused.has(value)) throw refuse(path, `${value} is neither an operand nor an output; use it or remove it`);
}
