import { describe, expect, test } from 'vitest';
import { AtpgContext } from '../../src/logic/atpg/context.js';
import { simulateExhaustively } from '../../src/logic/atpg/exhaustive.js';
import { generateTest } from '../../src/logic/atpg/generate.js';
import { Prover } from '../../src/logic/atpg/prover.js';
import { Verdicts } from '../../src/logic/atpg/verdicts.js';
import { faultList, faultName } from '../../src/logic/netlist/faults.js';
import { packPatterns } from '../../src/logic/patterns.js';
import { CombinationalSimulator } from '../../src/logic/simulate/combinational.js';
import { plainDetections } from '../../src/logic/simulate/reference.js';
import { withSatSolver } from '../../src/node/sat.js';
import { slow, some } from '../support/effort.js';
import { adderChecker, lockstepChecker, parityChecker, residueChecker } from '../support/hard-circuits.js';
import { allPatterns, bench, randomNetlist } from '../support/netlists.js';

const namesOf = (netlist, faults) => Array.from(faults, (fault) => faultName(netlist, fault));
const missedBy = (netlist, faults, patterns) => {
  const firsts = new CombinationalSimulator(netlist).firstDetections(faults, patterns);
  return faults.filter((_, at) => firsts[at] < 0);
};

/** What a checker that is always 0 cannot show: its output at 0, and a fault on an input, which is just another input. */
function hiddenFaults({ names, inputs }) {
  return ['error /0', ...names.slice(0, inputs).flatMap((name) => [`${name} /0`, `${name} /1`])];
}

describe('each means of proof agrees with the simulation of all vectors', () => {
  const netlists = () => [
    ...[parityChecker(11, { ofNands: true }), adderChecker(6), lockstepChecker(4), residueChecker(4)].map((text) =>
      bench(text),
    ),
    ...Array.from({ length: 8 }, (_, seed) => randomNetlist(seed, { inputs: 12, gates: 90, outputs: 1 + 3 * seed })),
  ];

  test.each(
    some([
      ['with its diagrams', 2000],
      ['with so few steps that it needs the search, or gives up', 1],
    ]),
  )('the prover, %s', async (_, conflicts) => {
    const answers = { test: 0, redundant: 0, unknown: 0 };
    for (const netlist of netlists()) {
      const faults = faultList(netlist);
      const untestable = new Set(missedBy(netlist, faults, allPatterns(netlist.inputs)));
      const prover = new Prover(new AtpgContext(netlist, faults, 1, {}), conflicts);
      for (const [index, fault] of faults.entries()) {
        const answer = await prover.prove(index);
        answers[typeof answer === 'string' ? answer : 'test']++;
        if (answer === 'redundant') expect(untestable.has(fault)).toBe(true);
        else if (answer !== 'unknown')
          expect(plainDetections(netlist, Int32Array.of(fault), packPatterns([answer], netlist.inputs))[0]).toBe(0);
      }
    }
    expect(Math.min(answers.test, answers.redundant)).toBeGreaterThan(100);
    expect(answers.unknown > 0).toBe(conflicts === 1);
  });

  slow('the simulation of only the inputs that bear on a fault', async () => {
    let settled = 0;
    for (let seed = 0; seed < 10; seed++) {
      const netlist = randomNetlist(seed, { inputs: 16, gates: 40, outputs: 12 });
      const faults = faultList(netlist);
      const untestable = new Set(missedBy(netlist, faults, allPatterns(16)));
      const context = new AtpgContext(netlist, faults, 1, {});
      const verdicts = new Verdicts(context);
      await simulateExhaustively(context, verdicts, context.all, 2 ** (5 + seed) * context.circuit.cells.count);
      for (const fault of context.all.filter((each) => !verdicts.isOpen(each))) {
        expect(verdicts.isRedundant[fault] === 1).toBe(untestable.has(faults[fault]));
        settled++;
      }
    }
    expect(settled).toBeGreaterThan(500);
  });
});

describe('two forms of one function are settled without the solver', () => {
  const settle = async (text) => {
    const netlist = bench(text);
    const faults = faultList(netlist, false);
    const result = await generateTest(netlist, faults, { effort: 0 });
    expect(namesOf(netlist, result.aborted)).toEqual([]);
    return { netlist, faults, result, redundant: namesOf(netlist, result.redundant) };
  };

  test('parity trees of 64 inputs', async () => {
    const { netlist, redundant } = await settle(parityChecker(64));
    // The one gate before `error` is the comparison.
    expect(redundant.sort()).toEqual([...hiddenFaults(netlist), 'g127 /0'].sort());
  });

  test('a 9 x 9 multiplier and its residue', async () => {
    const { netlist, faults, result } = await settle(residueChecker(9));
    expect(result.redundant).toEqual(missedBy(netlist, faults, allPatterns(18)));
  });

  test.each(
    some([
      ['parity trees of XORs and of NANDs', parityChecker(128, { ofNands: true })],
      ['adders of 64 bits', adderChecker(64)],
      ['multipliers of 16 bits in lockstep', lockstepChecker(16)],
      ['an adder of 24 bits and its residue', residueChecker(24, { isAdder: true })],
    ]),
  )(
    '%s',
    async (_, text) => {
      const { netlist, redundant } = await settle(text);
      expect(redundant).toEqual(expect.arrayContaining(hiddenFaults(netlist)));
    },
    60_000,
  );
});

describe('work that is stopped', () => {
  /** No means at hand can prove that its output is always 0. */
  const netlist = bench(residueChecker(20));
  const faults = faultList(netlist, false);
  const random = faults.length - missedBy(netlist, faults, { width: 40, count: 512, seed: 1 }).length;

  function expectHonest({ patterns, detected, redundant, aborted }) {
    expect([...missedBy(netlist, faults, patterns)].sort()).toEqual([...redundant, ...aborted].sort());
    expect(detected).toBe(faults.length - redundant.length - aborted.length);
    expect(detected).toBeGreaterThanOrEqual(random);
    expect(namesOf(netlist, aborted)).toContain('error /0');
  }

  test('before it begins still gives random patterns', async () => {
    expectHonest(await generateTest(netlist, faults, { stop: AbortSignal.abort() }));
  });

  test.each(
    some([
      ['search', {}],
      ['solve', { conflicts: 1e9 }],
      ['generate', { conflicts: 0 }],
      ['generate', { conflicts: 0, cubes: true }],
      ['shorten', { conflicts: 0, effort: 1e6 }],
    ]),
  )(
    'in the stage %s gives the patterns so far, with %o',
    async (wanted, options) => {
      const controller = new AbortController();
      const onProgress = ({ stage }) => stage === wanted && controller.abort();
      const result = await generateTest(netlist, faults, { ...options, stop: controller.signal, onProgress });
      expect(controller.signal.aborted).toBe(true);
      expectHonest(result);
    },
    60_000,
  );

  test('in the solver leaves its fault aborted', async () => {
    const controller = new AbortController();
    const result = await withSatSolver((z3) => {
      const solve = (formula, signal) => {
        setTimeout(() => controller.abort(), 200);
        return z3.solve(formula, signal);
      };
      return generateTest(netlist, faults, { conflicts: 0, solver: { solve }, stop: controller.signal });
    });
    expect(result.solverCalls).toBeGreaterThan(0);
    expectHonest(result);
  }, 60_000);

  test('is not needed for an end: the solver gives up after its conflicts, and then gets no more faults', async () => {
    const result = await withSatSolver((z3) => {
      const solve = (formula, signal, conflicts) => z3.solve(formula, signal, conflicts / 1000);
      return generateTest(netlist, faults, { conflicts: 0, effort: 0, solver: { solve } });
    });
    expect(result.solverCalls).toBeLessThan(result.aborted.length);
    expectHonest(result);
  }, 60_000);
});
