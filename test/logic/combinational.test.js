import { describe, expect, it } from 'vitest';
import { Random } from '../../src/base/random.js';
import { faultList } from '../../src/logic/netlist/faults.js';
import { firstOutput, scanned } from '../../src/logic/netlist/netlist.js';
import { patternRows } from '../../src/logic/patterns.js';
import { storedPatterns } from '../../src/logic/simulate/block-simulator.js';
import { CombinationalSimulator } from '../../src/logic/simulate/combinational.js';
import { plainDetections, plainResponses } from '../../src/logic/simulate/reference.js';
import { cases, slow } from '../support/effort.js';
import { bench, randomNetlist, randomPatterns } from '../support/netlists.js';

const bitsOf = (masks, index, count) =>
  Array.from({ length: count }, (_, at) => (masks[16 * index + (at >> 5)] >>> at) & 1);

describe('the pattern kernel', () => {
  it('finds the first detections of the reference on random netlists', () => {
    for (let seed = 0; seed < cases(150); seed++) {
      const netlist = scanned(
        randomNetlist(seed, { inputs: 2 + (seed % 9), flipFlops: seed % 4, gates: 5 + (seed % 50) }),
      );
      const [faults, patterns] = [
        faultList(netlist, seed % 5 === 0),
        randomPatterns(seed, netlist.inputs, 1 + (seed % 45)),
      ];
      const expected = plainDetections(netlist, faults, patterns);
      expect(new CombinationalSimulator(netlist).firstDetections(faults, patterns), `seed ${seed}`).toEqual(expected);
    }
  });

  it('finds every detection in deep chains whose paths never all meet again', () => {
    for (let seed = 0; seed < cases(20); seed++) {
      const random = new Random(seed);
      const reach = 2 + (seed % 4);
      const gate = (at) => {
        const far = `g${at - 2 - random.below(reach - 1)}`;
        if (seed % 5 === 0 || random.below(12) > 0) return `NAND(g${at - 1}, g${at - 2}${seed % 3 ? '' : `, ${far}`})`;
        return `XOR(g${at - 1}, ${far}, g${random.below(6)})`;
      };
      const inputs = Array.from({ length: 6 }, (_, at) => `INPUT(g${at})`);
      const gates = Array.from({ length: 700 }, (_, at) => `g${at + 6} = ${gate(at + 6)}`);
      const netlist = bench([...inputs, 'OUTPUT(g705)', `OUTPUT(g${400 + seed})`, ...gates].join('\n'));
      const faults = faultList(netlist);
      const patterns = randomPatterns(seed, 6, 12);
      const [masks] = new CombinationalSimulator(netlist).detectionMasks(faults, patterns);
      const good = plainResponses(netlist, patterns);
      for (let index = seed; index < faults.length / 2; index += 41) {
        const faulty = plainResponses(netlist, patterns, faults[index]);
        const expected = faulty.map((outputs, at) => Number(`${outputs}` !== `${good[at]}`));
        expect(bitsOf(masks, index, 12), `seed ${seed}`).toEqual(expected);
      }
    }
  });

  slow('finds the first detections over several blocks, while it drops faults', () => {
    let late = 0;
    for (let seed = 0; seed < 4; seed++) {
      const netlist = randomNetlist(seed, { inputs: 10, gates: 30, outputs: 10 });
      const stimulus = { width: 10, count: 1400, seed, weights: new Array(10).fill(seed % 2 ? 0.03 : 0.97) };
      const expected = plainDetections(netlist, faultList(netlist), storedPatterns(stimulus));
      const simulator = new CombinationalSimulator(netlist);
      expect(simulator.firstDetections(faultList(netlist), stimulus)).toEqual(expected);
      expect(simulator.firstDetections(faultList(netlist), storedPatterns(stimulus))).toEqual(expected);
      late += expected.filter((first) => first >= 512).length;
    }
    expect(late).toBeGreaterThan(0);
  });

  slow('gives every detection, and the good values', () => {
    for (let seed = 0; seed < 20; seed++) {
      const netlist = randomNetlist(seed);
      const [faults, patterns, simulator] = [
        faultList(netlist, false),
        randomPatterns(seed, 6, 40),
        new CombinationalSimulator(netlist),
      ];
      const good = plainResponses(netlist, patterns);
      const [values] = simulator.goodMasks([firstOutput(netlist)], patterns);
      expect(bitsOf(values, 0, 40)).toEqual(good.map(([first]) => first));
      const [masks] = simulator.detectionMasks(faults, patterns);
      const expected = Array.from(faults, (fault) =>
        [...plainResponses(netlist, patterns, fault).map((row, at) => Number(`${row}` !== `${good[at]}`)), 0].join(''),
      );
      expect(Array.from(faults, (_, index) => bitsOf(masks, index, 41).join(''))).toEqual(expected);
    }
  });

  it('takes a ladder of 100,000 gates, in which every fault shows', () => {
    const rungs = Array.from(
      { length: 33_334 },
      (_, at) => `u${at} = AND(n${at}, s) v${at} = NOR(n${at}, s) n${at + 1} = NOR(u${at}, v${at})`,
    );
    const netlist = bench(`INPUT(n0) INPUT(s) OUTPUT(n33334)\n${rungs.join('\n')}`);
    const faults = faultList(netlist).filter((fault) => fault >> 1 !== 1);
    const firsts = new CombinationalSimulator(netlist).firstDetections(faults, { width: 2, count: 100, seed: 1 });
    expect(firsts.includes(-1)).toBe(false);
  });
});

describe('random patterns', () => {
  const column = (rows, input) => rows.reduce((sum, row) => sum + row[input], 0) / rows.length;

  it('start alike whatever their number, and differ by seed', () => {
    const rows = (count, seed) => patternRows(storedPatterns({ width: 70, count, seed }));
    expect(rows(1100, 1).slice(0, 600)).toEqual(rows(600, 1));
    expect(new Set([...rows(1100, 1), ...rows(1100, 2)].map(String)).size).toBe(2200);
  });

  it('follow their weights, each input on its own', () => {
    const weights = [0.5, 0.125, 0.9, 0.5];
    const rows = patternRows(storedPatterns({ width: 4, count: 40_000, seed: 1, weights }));
    for (const [input, weight] of weights.entries()) expect(Math.abs(column(rows, input) - weight)).toBeLessThan(0.01);
    expect(
      Math.abs(
        column(
          rows.filter(([first]) => first),
          1,
        ) - 0.125,
      ),
    ).toBeLessThan(0.01);
  });
});
