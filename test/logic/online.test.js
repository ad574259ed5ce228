import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Random } from '../../src/base/random.js';
import { datapathFiles } from '../../src/emit/logic/datapath-files.js';
import { firstSigns, gradeDatapath, passPatterns } from '../../src/logic/bist/online/grade.js';
import { designOnlineTest, gradeOnlineTest } from '../../src/logic/bist/online/online-test.js';
import { parseSchedule } from '../../src/logic/bist/online/parse.js';
import { planChecks } from '../../src/logic/bist/online/plan.js';
import { faultList, findFault } from '../../src/logic/netlist/faults.js';
import { patternRows } from '../../src/logic/patterns.js';
import { NO_FAULT, plainResponses } from '../../src/logic/simulate/reference.js';
import { folderWith, json, ROOT, refusal } from '../support/cli.js';
import { isCleanHardware, passesInIcarus } from '../support/devices.js';
import { slow, some } from '../support/effort.js';
import { requireTools } from '../support/tools.js';
import { workbench } from '../support/verilog.js';

const BENCHMARKS = [
  ['fir', 7, 4],
  ['iir', 6, 5],
  ['dct', 4, 6],
  ['wavelet', 7, 4],
  ['paulin', 4, 4],
  ['diffeq', 4, 5],
];
const CONSTRAINTS = ['area', 'delay'];
const TYPES = { '+': 'adder', '-': 'subtractor', '*': 'multiplier', '<': 'less-than' };

const pathOf = (name) => join(ROOT, `examples/logic/${name}.json`);
const example = (name) => JSON.parse(readFileSync(pathOf(name), 'utf8'));
const parsed = (file) => parseSchedule({ name: 'mine.json', text: JSON.stringify(file, null, 1) });
const pairs = ({ comparisons }) => comparisons.map(({ cycle, units }) => `${cycle} ${units.join('-')}`);
const upTo = (count) => Array.from({ length: count }, (_, at) => at + 1);

function adders(cycles, ...busy) {
  const units = busy.map((each, at) => ({ name: `A${at + 1}`, type: 'adder', busy: each }));
  return parsed({ cycles, types: { adder: { area: 2, wrapperArea: 1 } }, units });
}

function built(file, constraint, passes, options) {
  const design = designOnlineTest(parsed(file), { constraint, vectors: passes, ...options });
  const { gates } = design.hardware;
  return { ...design, gates, patterns: passPatterns(gates.netlist.inputs, design.plan.cycles, passes, 1) };
}

/** The solver with a wrapper around its adder and its less-than unit, and a duplicate of its subtractor. */
function mixed(width) {
  const file = { ...example('differential'), width, wrapperPatterns: 5 };
  file.types.adder.wrapperArea = file.types['less-than'].wrapperArea = 1;
  file.operations.push(
    ...['M1', 'M2'].map((unit) => ({ name: `by${unit}`, operator: '*', operands: ['more', 'a'], cycle: 4, unit })),
  );
  file.outputs.push('byM1', 'byM2');
  return file;
}

/** The same graph with no schedule, and its operations in the opposite order. */
function unscheduled({ cycles: _, operations, ...file }) {
  return {
    ...file,
    operations: operations.map(({ name, operator, operands }) => ({ name, operator, operands })).reverse(),
  };
}

function randomDataflow(random, width) {
  const cycles = 1 + random.below(5);
  const operators = upTo(1 + random.below(5)).map(() => random.pick(Object.keys(TYPES)));
  const units = operators.map((operator, at) => ({ name: `U${at}`, type: TYPES[operator] }));
  const operations = [];
  for (const cycle of upTo(cycles)) {
    const known = ['a', 'b', 'k', ...operations.map(({ name }) => name)];
    for (const [at, operator] of operators.entries()) {
      if (operations.length > 0 && random.below(3) === 0) continue;
      const operands = operations.length > 0 ? [random.pick(known), random.pick(known)] : ['a', 'b'];
      operations.push({ name: `t${operations.length}`, operator, operands, cycle, unit: `U${at}` });
    }
  }
  const types = Object.fromEntries(units.map(({ type }) => [type, { area: 2, wrapperArea: random.pick([1, 3]) }]));
  const constants = { k: random.below(1.5 * 2 ** width) - 2 ** (width - 1) };
  const outputs = operations.map(({ name }) => name);
  return { cycles, width, types, units, inputs: ['a', 'b'], constants, operations, outputs, wrapperPatterns: 2 };
}

describe('the plan', () => {
  test('keeps the length under the delay constraint, with a third adder', () => {
    const plan = planChecks(parsed(example('units')), 'delay');
    expect(pairs(plan)).toEqual(['1 A1-A3', '1 M1-M3', '1 S1-S2', '2 A2-A3', '3 M2-M3']);
    expect(plan).toMatchObject({ cycles: 4, wrappers: [], added: [{ name: 'A3' }, { name: 'S2' }] });
    expect(plan.area).toEqual({ before: 2 * 34 + 3 * 136 + 43, after: 3 * 34 + 3 * 136 + 2 * 43 });
  });

  test('compares the adders in a fifth cycle under the area constraint', () => {
    const plan = planChecks(parsed(example('units')), 'area');
    expect(pairs(plan)).toEqual(['1 M1-M3', '1 S1-S2', '3 M2-M3', '5 A1-A2']);
    expect(plan).toMatchObject({ cycles: 5, added: [{ name: 'S2' }] });
  });

  test.each(CONSTRAINTS)('wraps the subtractor in cycle 2 where that is no larger (%s)', (constraint) => {
    const file = example('units');
    file.types.subtractor.wrapperArea = 43;
    const plan = planChecks(parsed(file), constraint);
    expect(plan.wrappers).toEqual([{ unit: 'S1', cycle: 2 }]);
    expect(pairs(plan).join()).not.toContain('S');
    expect(plan.area.after - plan.area.before).toBe(constraint === 'area' ? 43 : 43 + 34);
  });

  test('duplicates a lone unit that is never idle, however small its wrapper', () => {
    expect(pairs(planChecks(adders(2, [1, 2]), 'area'))).toEqual(['1 A1-A2']);
  });

  test('lets idle units share a busy one, and an odd one join a checked one', () => {
    expect(pairs(planChecks(adders(1, [], [1], []), 'area'))).toEqual(['1 A2-A1', '1 A2-A3']);
    expect(pairs(planChecks(adders(1, [1], [1], [1]), 'area'))).toEqual(['2 A1-A2', '2 A1-A3']);
  });

  test('adds units again where the first new one is spent on a unit that had a check', () => {
    const plan = planChecks(adders(2, [1], [1, 2], [1, 2], [1, 2]), 'delay');
    expect(pairs(plan)).toEqual(['1 A1-A5', '1 A2-A6', '2 A3-A1', '2 A4-A5']);
  });

  test('checks every unit of a random schedule, and takes none from its own work', () => {
    const random = new Random(7);
    for (const round of upTo(300)) {
      const [cycles, load, constraint] = [1 + random.below(6), 1.3 * random.fraction(), CONSTRAINTS[round % 2]];
      const types = { p: { area: 2, wrapperArea: 1 }, q: { area: 2, wrapperArea: 3 }, r: { area: 1 } };
      const units = upTo(1 + random.below(12)).map((at) => ({
        ...{ name: `U${at}`, type: random.pick('pqr') },
        busy: upTo(cycles).filter(() => random.fraction() < load),
      }));
      const plan = planChecks(parsed({ cycles, types, units }), constraint);
      const all = new Map([...units, ...plan.added].map((unit) => [unit.name, unit]));
      expect(all.size).toBe(units.length + plan.added.length);
      expect(plan.cycles).toBeLessThanOrEqual(constraint === 'area' ? cycles + 1 : cycles);
      const checked = [...plan.comparisons.flatMap((each) => each.units), ...plan.wrappers.map(({ unit }) => unit)];
      expect(new Set(checked)).toEqual(new Set(all.keys()));
      const fed = new Map([...all.values()].flatMap(({ name, busy }) => busy.map((at) => [`${name} ${at}`, name])));
      for (const { unit, cycle } of plan.wrappers) expect(fed.has(`${unit} ${cycle}`)).toBe(false);
      for (const { cycle, units: names, operands } of plan.comparisons) {
        const [first, second] = names.map((name) => all.get(name));
        expect([first.type, first === second, cycle <= plan.cycles]).toEqual([second.type, false, true]);
        expect(first.busy.includes(cycle)).toBe(operands === 'borrowed');
        const from = operands === 'borrowed' ? first.name : 'random';
        for (const name of names) {
          expect(fed.get(`${name} ${cycle}`) ?? from).toBe(from);
          fed.set(`${name} ${cycle}`, from);
        }
      }
    }
  });
});

describe('a schedule', () => {
  const operation = (at, change) => (file) => Object.assign(file.operations[at], change);
  test.each([
    [operation(1, { unit: 'M1' }), 'M1 is busy twice in cycle 1, with t1 and t2'],
    [operation(1, { operands: ['u', 't1'] }), 't1 is used in cycle 1, but is not made until the end of cycle 1'],
    [operation(1, { cycle: 5 }), 'there is no cycle 5'],
    [operation(1, { cycle: 0 }), 'there is no cycle 0'],
    [operation(1, { operands: ['u', 'dxx'] }), 'no value named "dxx"; did you mean "dx"?'],
    [operation(1, { unit: 'constructor' }), 'no unit named "constructor"'],
    [operation(1, { unit: 'S1' }), '"*" needs a unit of type multiplier, but S1 is of type subtractor'],
    [operation(1, { name: 'x' }), 'there is a value named x already'],
    [(file) => file.outputs.pop(), 'more is neither an operand nor an output'],
    [(file) => file.outputs.push('x'), 'x is no result of an operation'],
    [(file) => file.units.push(file.units[0]), 'there is a unit named M1 already'],
    [(file) => Object.assign(file.units[0], { type: 'toString' }), 'no type named "toString"'],
    [(file) => Object.assign(file.units[0], { busy: [1] }), 'has no field "busy"'],
    [(file) => Object.assign(file.constants, { three: 256 }), 'should be from -128 to 255'],
    [(file) => Object.assign(file, { version: 2, units: 0 }), 'this file has version 2'],
  ])('that is impossible is refused (%#)', (spoil, message) => {
    const file = example('differential');
    spoil(file);
    expect(() => parsed(file)).toThrow(message);
  });

  test('of busy cycles is checked too', () => {
    expect(() => adders(2, [1, 1])).toThrow('A1 is busy twice in cycle 1');
    expect(() => adders(2, [3])).toThrow('there is no cycle 3');
  });
});

describe('the gates', () => {
  function expectTrueValues(file, constraint, passes, valuesOf, options) {
    const { plan, gates, patterns } = built(file, constraint, passes, options);
    const [rows, responses] = [patternRows(patterns), plainResponses(gates.netlist, patterns, NO_FAULT, 'zero')];
    const flags = responses.map((_, clock) => `${Number(clock > 0 && clock % plan.cycles === 0)}0`);
    expect(responses.map((bits) => bits.slice(-2).join(''))).toEqual(flags);
    for (const pass of upTo(passes)) {
      const words = rows[(pass - 1) * plan.cycles].join('').match(new RegExp(`.{${file.width}}`, 'g'));
      const expected = valuesOf(...words.map((word) => BigInt(`0b${word}`))).map((value) =>
        typeof value === 'boolean'
          ? Number(value)
          : BigInt.asUintN(file.width, value).toString(2).padStart(file.width, 0),
      );
      expect(responses[pass * plan.cycles].slice(0, -2).join('')).toBe(expected.join(''));
    }
  }

  test.each(CONSTRAINTS)('of the examples filter and integrate, without an error (%s)', (constraint) => {
    const taps = [-3n, 10n, 37n, 59n, 37n, 10n, -3n];
    expectTrueValues(example('fir'), constraint, 10, (...x) => [
      x.reduce((sum, each, at) => sum + each * taps[at], 0n),
    ]);
    const step = (x, y, u, dx, a) => [x + dx, y + u * dx, u - 3n * x * u * dx - 3n * y * dx, (x + dx) % 256n < a];
    expectTrueValues(example('differential'), constraint, 10, step);
  });

  test('of random dataflows give the true values, without an error', () => {
    const random = new Random(3);
    for (const round of upTo(50)) {
      const width = [32, 17, 16, 32][round - 1] ?? 2 + random.below(5);
      const file = randomDataflow(random, width);
      expectTrueValues(file, CONSTRAINTS[round % 2], 5, (a, b) => {
        const values = { a, b, k: file.constants.k };
        return file.operations.map(({ name, operator, operands }) => {
          const [x, y] = operands.map((operand) => BigInt.asUintN(width, BigInt(values[operand])));
          values[name] = { '+': x + y, '-': x - y, '*': x * y, '<': x < y }[operator];
          return values[name];
        });
      });
    }
  });

  test.each([
    ['shared registers', (file) => file, { shareRegisters: true }],
    ['checks in all idle cycles', (file) => file, { checks: 'all' }],
    ['a schedule that is made for them', unscheduled, { checks: 'all' }],
  ])('of random dataflows give the true values with %s', (_, rewritten, options) => {
    const random = new Random(4);
    for (const round of upTo(40)) {
      const file = randomDataflow(random, 3);
      const read = new Set(file.operations.flatMap(({ operands }) => operands));
      file.outputs = file.outputs.filter((name) => !read.has(name) || random.below(5) === 0);
      const valuesOf = (a, b) => {
        const values = { a, b, k: file.constants.k };
        for (const { name, operator, operands } of file.operations) {
          const [x, y] = operands.map((operand) => BigInt.asUintN(3, BigInt(values[operand])));
          values[name] = { '+': x + y, '-': x - y, '*': x * y, '<': x < y }[operator];
        }
        return file.outputs.map((name) => values[name]);
      };
      expectTrueValues(rewritten(file), CONSTRAINTS[round % 2], 5, valuesOf, options);
    }
  });

  test.each([4, 20])('of wrappers raise no false alarm at %i bits', (width) => {
    const file = { ...randomDataflow(new Random(1), width), cycles: 2, outputs: ['t'], wrapperPatterns: 3 };
    for (const [operator, type] of Object.entries(TYPES)) {
      Object.assign(file, { types: { [type]: { area: 1, wrapperArea: 1 } }, units: [{ name: 'U', type }] });
      file.operations = [{ name: 't', operator, operands: ['a', 'b'], cycle: 1, unit: 'U' }];
      expectTrueValues(file, 'area', 7, (x, y) => [{ '+': x + y, '-': x - y, '*': x * y, '<': x < y }[operator]]);
    }
  });

  slow('are graded as the plain simulator grades them', async () => {
    const { gates, patterns } = built(mixed(2), 'area', 5);
    const responsesOf = (fault) => plainResponses(gates.netlist, patterns, fault, 'zero');
    const [good, faults] = [responsesOf(NO_FAULT), faultList(gates.netlist)];
    const signs = await firstSigns(gates, faults, patterns);
    for (let at = 0; at < faults.length; at += 3) {
      const responses = responsesOf(faults[at]);
      expect(signs.offLine[at]).toBe(responses.findIndex((bits, clock) => bits.join() !== good[clock].join()));
      expect(signs.onLine[at]).toBe(responses.findIndex((bits) => bits.at(-1) === 1));
    }
    const [offLine, onLine] = [signs.offLine, signs.onLine].map((firsts) => firsts.filter((at) => at >= 0).length);
    expect(await gradeDatapath(gates, patterns)).toMatchObject({ total: faults.length, offLine, onLine });
  });

  test.each(CONSTRAINTS)(
    'raise the error for each stuck result bit, and for no stuck input (%s)',
    async (constraint) => {
      const { gates, patterns } = built({ ...mixed(4), wrapperPatterns: 32 }, constraint, 100);
      const signsOf = (pattern) => {
        const nodes = gates.netlist.names.flatMap((name, node) => (pattern.test(name) ? [2 * node, 2 * node + 1] : []));
        return firstSigns(gates, Int32Array.from(nodes), patterns);
      };
      const [results, inputs] = [await signsOf(/^result_\w+(\[\d\])?$/), await signsOf(/^in_/)];
      const words = constraint === 'area' ? 5 : 6;
      expect(results.onLine.filter((first) => first >= 0)).toHaveLength(2 * (4 * words + 1));
      expect([...inputs.onLine]).toEqual(new Array(2 * 4 * 5).fill(-1));
      expect(inputs.offLine).not.toContain(-1);
    },
  );
});

describe('the six benchmarks', () => {
  test.each(some(BENCHMARKS))('schedule %s in %i cycles on %i registers', (name, cycles, registers) => {
    const result = json(['logic', 'online', pathOf(`benchmarks/${name}`), '--constraint', 'delay', '--random', '1']);
    expect(result.cycles).toEqual({ before: cycles, after: cycles });
    expect(result.schedule.map((each) => each.name)).toEqual(
      example(`benchmarks/${name}`).operations.map((each) => each.name),
    );
    expect(new Set(result.schedule.map(({ register }) => register)).size).toBe(registers);
  });

  test.each(
    some([
      ['once', 0.55],
      ['all', 0.625],
    ]),
  )('reach the mean on-line coverage that is wanted with checks %s', async (checks, wanted) => {
    let mean = 0;
    for (const [name] of BENCHMARKS) {
      const { grade } = await gradeOnlineTest(built(example(`benchmarks/${name}`), 'delay', 300, { checks }));
      mean += grade.onLine / grade.total / BENCHMARKS.length;
    }
    expect(mean).toBeGreaterThanOrEqual(wanted);
  });

  test('leave no unit idle and unchecked when all cycles have checks', () => {
    for (const [name] of BENCHMARKS) {
      const schedule = parsed(example(`benchmarks/${name}`));
      const { added, comparisons } = planChecks(schedule, 'delay', 'all');
      for (const { name: unit, busy } of [...schedule.units, ...added]) {
        const checked = comparisons.filter(({ units }) => units.includes(unit)).map(({ cycle }) => cycle);
        expect(new Set([...busy, ...checked])).toEqual(new Set(upTo(schedule.cycles)));
      }
    }
  });

  test.each([
    [(file) => file.operations[0].operands.fill('t7', 0, 1), 'the graph has a cycle: t1 needs t7 needs t3 needs t1'],
    [(file) => file.operations[1].operands.fill('t2', 1), 'the graph has a cycle: t2 needs t2'],
    [(file) => file.units.pop(), '"-" needs a unit of type subtractor, and there is none'],
    [(file) => Object.assign(file.operations[3], { cycle: 1 }), 'this needs "cycles"'],
    [(file) => Object.assign(file, { cycles: 4 }), '"cycle" is missing'],
  ])('are refused when they are spoilt (%#)', (spoil, message) => {
    const file = example('benchmarks/paulin');
    spoil(file);
    expect(() => parsed(file)).toThrow(message);
  });
});

describe('the Verilog', () => {
  const filesOf = (design, fault) => datapathFiles({ ...design, hardware: { ...design.hardware, fault } }, 'mine');

  test('is clean, and follows the gates clock by clock', (context) => {
    requireTools(context, 'iverilog', 'verilator');
    const oneCycle = { ...mixed(32), cycles: 1, inputs: ['x', 'dx'], outputs: ['x1'] };
    Object.assign(oneCycle, { operations: [oneCycle.operations[2]], units: oneCycle.units.slice(2) });
    for (const design of [built(mixed(4), 'area', 11), built(example('fir'), 'delay', 4), built(oneCycle, 'area', 9)]) {
      passesInIcarus(filesOf(design));
      isCleanHardware(filesOf(design), { lintOnly: true });
    }
  });

  test('of a scheduled graph is clean, and raises the error just when the gates do', (context) => {
    requireTools(context, 'iverilog', 'verilator');
    const design = built(example('benchmarks/diffeq'), 'delay', 12, { checks: 'all' });
    passesInIcarus(filesOf(design));
    isCleanHardware(filesOf(design), { lintOnly: true });
    for (const [name, isSeen] of [
      ['result_M2[4] /0', true],
      ['right_A2[1] /1', true],
      ['register_1[0] /1', false],
    ]) {
      const printed = passesInIcarus(filesOf(design, findFault(design.gates.netlist, name)));
      expect(printed.includes('error first rose'), name).toBe(isSeen);
    }
  });

  test('keeps both of two units with equal operands through synthesis', (context) => {
    requireTools(context, 'yosys', 'verilator');
    const file = { ...example('differential'), width: 3, inputs: ['x', 'dx'], outputs: ['x1'] };
    Object.assign(file, { operations: [file.operations[2]], units: [file.units[2]] });
    const files = filesOf(built(file, 'area', 1));
    const bench = workbench(files);
    bench.synthesise('mine.v', 'mine_adder.v');
    expect(readFileSync(join(bench.cwd, 'cells.txt'), 'utf8')).toMatch(/^ +mine_adder +2$/m);
    isCleanHardware(filesOf(built(mixed(3), 'area', 1)));
  });

  test('follows the gates with a fault in both, and fails with a fault in one', async (context) => {
    requireTools(context, 'iverilog');
    const design = built(mixed(4), 'area', 11);
    for (const name of ['result_M1[2] /1', 'result_A1[0] /0', 'result_L1 /0', 'left_S2[1] /0', 'misr_A1[3] /1']) {
      const fault = findFault(design.gates.netlist, name);
      const { onLine } = await firstSigns(design.gates, Int32Array.of(fault), design.patterns);
      expect(passesInIcarus(filesOf(design, fault))).toContain(`error first rose in clock ${onLine[0] + 1}\n`);
    }
    const spoilt = filesOf(design).map(({ name, text }) => ({ name, text: text.replace('left - ', 'left + ') }));
    expect(workbench(spoilt).simulate(spoilt.map(({ name }) => name))).toMatch(/FAIL\n$/);
  });
});

describe('the command', () => {
  const online = (path, ...words) => ['logic', 'online', path, '--constraint', 'area', ...words];

  test('grades, writes and applies --min to on-line coverage', () => {
    const words = online(pathOf('differential'), '--random', '50', '--verilog', 'rtl', '--min', '90');
    const result = json([...words, '--inject', 'value_y1[7] /0'], { status: 1, cwd: folderWith() });
    expect(result).toMatchObject({ cycles: { before: 4, after: 4 }, injected: { onLine: null } });
  });

  test('names the line of an impossible schedule', () => {
    const text = readFileSync(pathOf('differential'), 'utf8').replace(
      '"cycle": 1, "unit": "M2"',
      '"cycle": 1, "unit": "M1"',
    );
    const line = text.split('\n').findIndex((each) => each.includes('"name": "t2"')) + 1;
    expect(refusal(online('-'), { input: text })).toMatch(new RegExp(`:${line}:\\d+: .*M1 is busy twice`));
  });

  test('refuses an option that does not fit', () => {
    expect(refusal(online(pathOf('units'), '--seed', '2'))).toContain('--seed needs gates');
    const words = online(pathOf('fir'), '--verilog', 'rtl', '--inject', 'in_x0[0] /1');
    expect(refusal(words, { cwd: folderWith() })).toContain('the Verilog has no place for the fault');
  });
});
