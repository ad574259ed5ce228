import { describe, expect, test } from 'vitest';
import { generateTest } from '../../src/logic/atpg/generate.js';
import { faultList, faultName } from '../../src/logic/netlist/faults.js';
import { scanned } from '../../src/logic/netlist/netlist.js';
import { patternRows, X } from '../../src/logic/patterns.js';
import { CombinationalSimulator } from '../../src/logic/simulate/combinational.js';
import { plainDetections } from '../../src/logic/simulate/reference.js';
import { withSatSolver } from '../../src/node/sat.js';
import { some } from '../support/effort.js';
import { residueChecker } from '../support/hard-circuits.js';
import { allPatterns, bench, benchmark, benchmarkTable, randomNetlist } from '../support/netlists.js';

const missed = (faults, firsts) => [...faults.filter((_, at) => firsts[at] < 0)];
const ALL = allPatterns(6);

/** Holds a result to the plain simulator: on every vector for the verdicts, and on the test for its coverage. */
function expectExact(netlist, faults, result) {
  const untestable = missed(faults, plainDetections(netlist, faults, ALL));
  expect([...result.redundant], netlist.name).toEqual(untestable);
  expect(missed(faults, plainDetections(netlist, faults, result.patterns)), netlist.name).toEqual(untestable);
  expect([result.detected, result.aborted.length]).toEqual([faults.length - untestable.length, 0]);
}

describe('verdicts', () => {
  test.each(
    some([
      ['patterns', {}],
      ['cubes', { cubes: true, randomPatterns: 1 }],
      ['patterns that owe nothing to random ones', { randomPatterns: 0 }],
    ]),
  )('%s detect every fault that some vector detects, and the rest are redundant', async (_, options) => {
    for (let seed = 0; seed < 15; seed++) {
      const netlist = randomNetlist(seed, { gates: 10 + 2 * seed, outputs: 2 + (seed % 6) });
      const faults = faultList(netlist, seed % 3 > 0);
      expectExact(netlist, faults, await generateTest(netlist, faults, { ...options, seed, effort: 1 }));
    }
  });

  test('larger netlists agree with the simulation of all vectors', async () => {
    const all = allPatterns(13);
    for (let seed = 0; seed < 18; seed++) {
      const netlist = randomNetlist(seed, { inputs: 13, gates: 200, outputs: 25 });
      const faults = faultList(netlist);
      const options = { seed, effort: +(seed % 6 < 2), randomPatterns: 0, cubes: seed % 3 === 0 };
      const { redundant, aborted } = await generateTest(netlist, faults, options);
      expect([...redundant]).toEqual(missed(faults, new CombinationalSimulator(netlist).firstDetections(faults, all)));
      expect(aborted).toHaveLength(0);
    }
  });

  test('the solver finds the tests and the proofs that the search is not allowed to', async () => {
    const answers = new Set();
    await withSatSolver(async (z3) => {
      const solve = async (formula) => {
        const answer = await z3.solve(formula);
        answers.add(typeof answer === 'string' ? answer : 'model');
        return answer;
      };
      for (let seed = 0; seed < 3; seed++) {
        const netlist = randomNetlist(seed, { gates: 20, outputs: 5 });
        const faults = faultList(netlist);
        const options = { solver: { solve }, conflicts: 0, randomPatterns: 0, effort: 0 };
        expectExact(netlist, faults, await generateTest(netlist, faults, options));
      }
    });
    expect([...answers].sort()).toEqual(['model', 'unsatisfiable']);
  }, 60_000);

  test.each([
    ['no solver', undefined],
    ['a solver that gives up', { solve: async () => 'unknown' }],
  ])('with %s, what the search leaves is aborted and never called redundant', async (_, solver) => {
    const netlist = bench(residueChecker(9));
    const result = await generateTest(netlist, faultList(netlist), { conflicts: 2, solver, effort: 0 });
    expect(Array.from(result.aborted, (fault) => faultName(netlist, fault))).toContain('error /0');
    expect(result.detected + result.redundant.length + result.aborted.length).toBe(result.total);
  });

  test('a model that detects nothing is not believed', async () => {
    const netlist = bench(residueChecker(9));
    const solver = { solve: async ({ variables }) => new Uint8Array(variables + 1) };
    await expect(generateTest(netlist, faultList(netlist), { conflicts: 2, solver })).rejects.toThrow(
      /does not detect/,
    );
  });

  test('a chain 100,000 gates deep is tested from end to end', async () => {
    const gates = Array.from({ length: 100_000 }, (_, at) => `g${at + 1} = AND(g${at}, side)`);
    const netlist = bench(['INPUT(g0)', 'INPUT(side)', 'OUTPUT(g100000)', ...gates].join('\n'));
    const options = { effort: 0, randomPatterns: 0, cubes: true };
    const { redundant, aborted, patterns } = await generateTest(netlist, faultList(netlist), options);
    // It is one AND of two inputs, and any branch of the side input can be stuck at 1 unnoticed.
    expect([redundant.length, aborted.length, patterns.count]).toEqual([100_000, 0, 3]);
  }, 60_000);

  test.each([
    ['shows', 'BUFF(b)'],
    ['is masked', 'NOT(b)'],
  ])(
    'a long chain of forks whose end %s agrees with the simulation of all vectors',
    async (_, mask) => {
      const stage = (at) => [`p${at} = AND(l${at}, a)`, `q${at} = AND(l${at}, c)`, `l${at + 1} = NOR(p${at}, q${at})`];
      const gates = Array.from({ length: 400 }, (_, at) => stage(at)).flat();
      const ends = [`m = ${mask}`, 'f = AND(l400, b)', 'y = AND(f, m)', 'z = AND(f, m, a)'];
      const ports = ['l0', 'a', 'b', 'c'].map((name) => `INPUT(${name})`);
      const netlist = bench([...ports, 'OUTPUT(y)', 'OUTPUT(z)', ...gates, ...ends].join('\n'));
      const faults = faultList(netlist);
      const { redundant, aborted } = await generateTest(netlist, faults, { effort: 0, randomPatterns: 0 });
      const firsts = new CombinationalSimulator(netlist).firstDetections(faults, allPatterns(4));
      expect([[...redundant], aborted.length]).toEqual([missed(faults, firsts), 0]);
    },
    60_000,
  );

  test('all ISCAS circuits have their known numbers of redundant faults', async (context) => {
    const rows = benchmarkTable(context);
    expect(rows).toHaveLength(46);
    for (const { name, faults, redundant } of some(rows)) {
      const netlist = scanned(benchmark(context, name));
      const result = await generateTest(netlist, faultList(netlist), { effort: 0 });
      expect([name, result.detected, result.redundant.length]).toEqual([name, faults - redundant, redundant]);
    }
  }, 240_000);
});

describe('tests', () => {
  test('a gate of n inputs gets its n + 1 patterns', async () => {
    const inputs = Array.from({ length: 40 }, (_, at) => `i${at}`);
    const netlist = bench(`${inputs.map((name) => `INPUT(${name})\n`).join('')}OUTPUT(y)\ny = NAND(${inputs})`);
    expect((await generateTest(netlist, faultList(netlist))).patterns.count).toBe(41);
  });

  test('a cube leaves free what its faults do not need', async () => {
    const netlist = bench('INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\ny = AND(a, b)');
    const rows = patternRows((await generateTest(netlist, faultList(netlist), { cubes: true })).patterns);
    expect(rows.map((row) => row.join('')).sort()).toEqual([`01${X}`, `10${X}`, `11${X}`]);
  });

  test('effort makes the test of c880 shorter', async (context) => {
    const netlist = benchmark(context, 'c880');
    const length = async (effort) => (await generateTest(netlist, faultList(netlist), { effort })).patterns.count;
    expect(await length(5)).toBeLessThan(await length(0));
  });

  test('a seed gives the same test again, and another seed another', async () => {
    const netlist = randomNetlist(1, { inputs: 20, gates: 100, outputs: 20 });
    const run = async (seed) => (await generateTest(netlist, faultList(netlist), { seed, effort: 1 })).patterns;
    expect(await run(5)).toEqual(await run(5));
    expect(await run(5)).not.toEqual(await run(6));
  });

  test('an abort during shortening gives a complete test, and one before it rejects', async () => {
    const netlist = randomNetlist(2, { gates: 35, outputs: 8 });
    const [faults, controller] = [faultList(netlist), new AbortController()];
    const onProgress = ({ stage }) => stage === 'shorten' && controller.abort();
    const options = { effort: 1e6, signal: controller.signal, onProgress };
    expectExact(netlist, faults, await generateTest(netlist, faults, options));
    controller.abort();
    await expect(generateTest(netlist, faults, options)).rejects.toThrow(/abort/);
  });

  test('flip-flops and senseless options are refused', async () => {
    const netlist = randomNetlist(1, { flipFlops: 2 });
    await expect(generateTest(netlist, faultList(netlist))).rejects.toThrow(/needs full scan/);
    const logic = scanned(netlist);
    await expect(generateTest(logic, faultList(logic), { effort: -1 })).rejects.toThrow(/effort must be/);
  });
});
