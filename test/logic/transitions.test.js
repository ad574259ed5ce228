import { describe, expect, it } from 'vitest';
import { AtpgContext } from '../../src/logic/atpg/context.js';
import { simulateExhaustively } from '../../src/logic/atpg/exhaustive.js';
import { generateGradedTest } from '../../src/logic/atpg/graded-test.js';
import { Verdicts } from '../../src/logic/atpg/verdicts.js';
import { faultList, faultName, findFault } from '../../src/logic/netlist/faults.js';
import { KIND, MARK, scanned } from '../../src/logic/netlist/netlist.js';
import { twoFrames } from '../../src/logic/netlist/transitions.js';
import { packPatterns } from '../../src/logic/patterns.js';
import { plainDetections } from '../../src/logic/simulate/reference.js';
import { outcomeOf, simulateFaults } from '../../src/logic/simulate/simulate.js';
import { bistlab, folderWith, json, refusal } from '../support/cli.js';
import { cases } from '../support/effort.js';
import { allPatterns, bench, benchmarkPath, randomNetlist, randomPatterns } from '../support/netlists.js';

/** With `hasX`, its constants are X instead. */
function circuit(seed, hasX) {
  const netlist = scanned(randomNetlist(seed, { inputs: 2, flipFlops: 6, gates: 45 }), 'transition');
  const isConstant = (kind) => kind === KIND.zero || kind === KIND.one;
  return hasX ? { ...netlist, marks: netlist.kinds.map((kind) => (isConstant(kind) ? MARK.unknown : 0)) } : netlist;
}

describe('transition faults', () => {
  it('need a launch and a flip-flop that sees it, and collapse only through inverters', async () => {
    const netlist = scanned(
      bench('INPUT(a) OUTPUT(y) p = DFF(a) n = NOT(p) d = NAND(n, a) q = DFF(d) y = BUFF(q)'),
      'transition',
    );
    const names = Array.from(faultList(netlist), (fault) => faultName(netlist, fault));
    expect(names.filter((name) => name.endsWith('rise'))).toEqual(
      ['a', 'a->d', 'a->p', 'n', 'd', 'y'].map((site) => `${site} /rise`),
    );
    // With a at 1 and p at 0, the launch raises p, so that n falls and d rises.
    const { undetected } = await simulateFaults(netlist, packPatterns([[1, 0, 0]], 3));
    expect(names.filter((name) => !undetected.includes(name))).toEqual(['n /fall', 'd /rise']);
  });

  it.each([
    [false, 0],
    [false, 0.15],
    [true, 0],
  ])('are simulated as the reference does (X in the circuit: %s, in the patterns: %d)', async (hasX, share) => {
    for (let seed = 0; seed < cases(15); seed++) {
      const netlist = circuit(seed, hasX);
      const faults = faultList(netlist, seed % 2 === 0);
      const patterns = randomPatterns(seed, 8, 70, share);
      expect((await outcomeOf(netlist, faults, patterns, {})).firsts).toEqual(
        plainDetections(netlist, faults, patterns),
      );
    }
  });

  it.each([{}, { randomPatterns: 0 }, { randomPatterns: 0, conflicts: 1 }, { cubes: true }, { hasX: true }])(
    'are settled as trying every pattern does, with %j',
    async ({ hasX, ...options }) => {
      for (let seed = 0; seed < cases(10); seed++) {
        const netlist = circuit(seed, hasX);
        const faults = faultList(netlist, false);
        const undetected = (patterns) => {
          const firsts = plainDetections(netlist, faults, patterns);
          return faults.filter((_, at) => firsts[at] < 0);
        };
        const test = await generateGradedTest(netlist, faults, { ...options, effort: 1 });
        expect(test.redundant).toEqual(undetected(allPatterns(8)));
        expect(undetected(test.patterns)).toEqual(test.redundant);
      }
    },
  );

  it.for([
    ['s27', 52, 16],
    ['s208.1', 436, 157],
    ['s298', 596, 393],
    ['s386', 772, 270],
    ['s1488', 2976, 1177],
  ])('of %s are as many as trying every pattern shows', ([name, total, detected], context) => {
    const cwd = folderWith();
    const words = [benchmarkPath(context, name), '--scan', '--uncollapsed', '--fault-model', 'transition'];
    expect(json(['logic', 'atpg', ...words, '--out', 't.test'], { cwd })).toMatchObject({
      total,
      detected,
      redundant: total - detected,
    });
    expect(json(['logic', 'sim', ...words, '--patterns', 't.test'], { cwd })).toMatchObject({ total, detected });
  });

  it('keep their launch where all patterns of a few inputs are tried', async () => {
    // The data of r depends on b alone after the launch, whereas the launch also depends on the p that is loaded.
    const spare = Array.from({ length: 30 }, (_, at) => `INPUT(spare${at})`).join(' ');
    const netlist = scanned(bench(`INPUT(b) ${spare} OUTPUT(r) p = DFF(b) n = NOT(p) r = DFF(n)`), 'transition');
    const frames = twoFrames(netlist, Int32Array.of(findFault(netlist, 'n /rise'), findFault(netlist, 'n /fall')));
    const context = new AtpgContext(frames.netlist, frames.faults, 1, {});
    const verdicts = new Verdicts(context);
    await simulateExhaustively(context, verdicts, verdicts.open(), 1e6);
    expect([...verdicts.open(), ...verdicts.isRedundant]).toEqual([0, 0]);
  });

  it('are called untestable, and are refused where nothing can launch them', () => {
    const cwd = folderWith({ 'one.bench': 'INPUT(a) OUTPUT(q) q = DFF(a)', 'none.bench': 'INPUT(a) OUTPUT(a)' });
    const words = (text) => ['logic', ...text.split(' '), '--fault-model', 'transition'];
    expect(bistlab(words('atpg one.bench --scan --out t.test'), { cwd }).stdout).toMatch(/untestable +2/);
    expect(refusal(words('sim one.bench --random 4'), { cwd })).toContain('needs --scan');
    expect(refusal(words('sim none.bench --scan --random 4'), { cwd })).toContain('has no flip-flops to launch');
    expect(refusal(words('sim one.bench --scan --random 4 --signature 4'), { cwd })).toContain(
      'only found for stuck-at',
    );
  });
});
