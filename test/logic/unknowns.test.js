import { describe, expect, it } from 'vitest';
import { generateGradedTest } from '../../src/logic/atpg/graded-test.js';
import { faultList, faultName } from '../../src/logic/netlist/faults.js';
import { firstGate, KIND, MARK } from '../../src/logic/netlist/netlist.js';
import { parseNetlist } from '../../src/logic/netlist/parse.js';
import { plainDetections } from '../../src/logic/simulate/reference.js';
import { outcomeOf } from '../../src/logic/simulate/simulate.js';
import { cases } from '../support/effort.js';
import { allPatterns, randomNetlist, randomPatterns } from '../support/netlists.js';

/** A random netlist whose last two inputs are always X. */
function withUnknowns(seed, flipFlops = 0) {
  const netlist = randomNetlist(seed, { inputs: 8, gates: 50, outputs: 6, flipFlops });
  const kinds = netlist.kinds.slice();
  const marks = new Uint8Array(kinds.length);
  if (flipFlops > 0) {
    for (let node = firstGate(netlist); node < kinds.length; node++)
      if (kinds[node] === KIND.zero || kinds[node] === KIND.one) marks[node] = MARK.unknown;
    return { ...netlist, marks };
  }
  return {
    ...netlist,
    kinds: kinds.fill(KIND.zero, 6, 8),
    marks: marks.fill(MARK.unknown, 6, 8),
    inputs: 6,
    gates: 52,
  };
}

describe('with nets that are always X', () => {
  it.each([0, 3])('fault simulation agrees with the reference, with %d flip-flops', async (flipFlops) => {
    for (let seed = 0; seed < cases(15); seed++) {
      const netlist = withUnknowns(seed, flipFlops);
      const faults = faultList(netlist, false);
      const patterns = randomPatterns(seed, netlist.inputs, 140, seed % 2 ? 0.1 : 0);
      const { firsts } = await outcomeOf(netlist, faults, patterns, { start: 'zero' });
      expect(firsts).toEqual(plainDetections(netlist, faults, patterns, 'zero'));
    }
  });

  it.each([false, true])(
    'test generation settles each fault as trying every pattern does (cubes: %s)',
    async (cubes) => {
      let blocked = 0;
      for (let seed = 0; seed < cases(15); seed++) {
        const netlist = withUnknowns(seed);
        const faults = faultList(netlist, false);
        const undetected = (circuit, patterns) => {
          const firsts = plainDetections(circuit, faults, patterns);
          return faults.filter((_, at) => firsts[at] < 0);
        };
        // Without random patterns, the search itself must decide.
        const test = await generateGradedTest(netlist, faults, { cubes, effort: 1, randomPatterns: seed % 2 ? 0 : 64 });
        expect(test.redundant).toEqual(undetected(netlist, allPatterns(6)));
        expect(undetected(netlist, test.patterns)).toEqual(test.redundant);
        expect(Int32Array.from(Object.values(test.untestable).flatMap((kind) => [...kind])).sort()).toEqual(
          test.redundant.toSorted(),
        );
        const open = randomNetlist(seed, { inputs: 8, gates: 50, outputs: 6 });
        const firsts = plainDetections(open, test.redundant, allPatterns(8));
        expect(test.untestable.blocked).toEqual(test.redundant.filter((_, at) => firsts[at] >= 0));
        blocked += test.untestable.blocked.length;
      }
      expect(blocked).toBeGreaterThan(cases(100));
    },
  );
});

it('sorts the untestable faults into tied, unused and redundant', async () => {
  const netlist = parseNetlist('INPUT(a,b,c) OUTPUT(y,z) both=AND(a,b) y=OR(a,both) z=AND(c,gnd) spare=NOT(y)');
  const { untestable } = await generateGradedTest(netlist, faultList(netlist, false), {});
  const names = (faults) => Array.from(faults, (fault) => faultName(netlist, fault)).sort();
  expect(names(untestable.tied)).toEqual(['c /0', 'c /1', 'gnd /0', 'z /0']);
  expect(names(untestable.unused)).toEqual(['spare /0', 'spare /1', 'y->spare /0', 'y->spare /1']);
  expect(names(untestable.redundant)).toEqual(['a->both /0', 'b /0', 'b /1', 'both /0']);
});
