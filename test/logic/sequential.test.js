import { describe, expect, it } from 'vitest';
import { Random } from '../../src/base/random.js';
import { faultList } from '../../src/logic/netlist/faults.js';
import { packPatterns } from '../../src/logic/patterns.js';
import { plainDetections, plainResponses } from '../../src/logic/simulate/reference.js';
import { SequentialSimulator } from '../../src/logic/simulate/sequential.js';
import { degreeOf } from '../../src/sequences/polynomial.js';
import { signatureOf } from '../../src/sequences/signatures/registers.js';
import { cases, slow } from '../support/effort.js';
import { bench, randomNetlist, randomPatterns } from '../support/netlists.js';

const STARTS = ['unknown', 'zero'];

function advanceInSlices(simulator, patterns, seed, longest) {
  const random = new Random(seed);
  for (let from = 0, to = 0; from < patterns.count; from = to) {
    to = Math.min(patterns.count, from + random.below(longest + 1));
    simulator.advance(patterns, from, to);
  }
}

describe('the sequential kernel', () => {
  it('finds the first detections of the reference, from both starts, with and without X', () => {
    for (let seed = 0; seed < cases(60); seed++) {
      const netlist = randomNetlist(seed, { inputs: 1 + (seed % 5), flipFlops: seed % 7, gates: 5 + (seed % 31) });
      const [faults, simulator] = [faultList(netlist, false), new SequentialSimulator(netlist)];
      const patterns = randomPatterns(seed, netlist.inputs, 1 + (seed % 23), seed % 3 ? 0 : 0.2);
      for (const start of STARTS) {
        const expected = plainDetections(netlist, faults, patterns, start);
        expect(simulator.firstDetections(faults, patterns, start), `seed ${seed} from ${start}`).toEqual(expected);
        expect(simulator.live).toBe(expected.filter((first) => first < 0).length);
      }
    }
  });

  it('does so for hundreds of faults, in slices of any length', () => {
    for (let seed = 0; seed < 4; seed++) {
      const netlist = randomNetlist(seed, { flipFlops: 14, gates: 90, outputs: 8 });
      const [faults, simulator] = [faultList(netlist, false), new SequentialSimulator(netlist)];
      const [patterns, start] = [randomPatterns(seed, 6, 40, seed & 2 ? 0.05 : 0), STARTS[seed & 1]];
      const expected = plainDetections(netlist, faults, patterns, start);
      expect(faults.length).toBeGreaterThan(3 * 128);
      for (const longest of [1, 7, 60]) {
        simulator.begin(faults, { start });
        advanceInSlices(simulator, patterns, seed, longest);
        expect(simulator.firsts(), `seed ${seed}, slices up to ${longest}`).toEqual(expected);
      }
    }
  });

  it('does so in large circuits, where a group of faults changes few gates', () => {
    for (const [seed, unknown] of [0, 0.01].entries()) {
      const netlist = randomNetlist(seed, { inputs: 60, flipFlops: 150, gates: 1200, outputs: 60 });
      const [faults, patterns] = [faultList(netlist, false), randomPatterns(seed, 60, 24, unknown)];
      const firsts = new SequentialSimulator(netlist).firstDetections(faults, patterns, 'zero');
      const late = [...faults.keys()].filter((index) => firsts[index] > 4).slice(0, 20);
      const sample = late.concat([...faults.keys()].filter((index) => index % 300 === 0));
      const expected = plainDetections(
        netlist,
        Int32Array.from(sample, (index) => faults[index]),
        patterns,
        'zero',
      );
      expect(late.length).toBeGreaterThan(0);
      expect(sample.map((index) => firsts[index])).toEqual([...expected]);
    }
  });

  it('carries differing states over many blocks', () => {
    const bits = Array.from({ length: 9 }, (_, at) => {
      return `q${at} = DFF(d${at}) s${at} = XOR(q${at}, c${at}) d${at} = AND(s${at}, run) c${at + 1} = AND(q${at}, c${at})`;
    });
    const counter = bench(`INPUT(run) INPUT(c0) OUTPUT(c9)\n${bits.join('\n')}`);
    const rows = Array.from({ length: 620 }, (_, at) => [at === 3 ? 0 : 1, at % 10 ? 1 : 0]);
    const [faults, patterns] = [faultList(counter), packPatterns(rows, 2)];
    const simulator = new SequentialSimulator(counter);
    for (const start of STARTS) {
      const expected = plainDetections(counter, faults, patterns, start);
      expect(Math.max(...expected)).toBeGreaterThan(512);
      expect(simulator.firstDetections(faults, patterns, start)).toEqual(expected);
      simulator.begin(faults, { start });
      advanceInSlices(simulator, patterns, 1, 300);
      expect(simulator.firsts()).toEqual(expected);
    }
  });

  slow('gives the signatures of a register on the folded outputs, and drops nothing', () => {
    for (const [seed, polynomial] of [0b11n, 0b1011n, 0x11021n, 0x104c11db7n, 0x1000000afn].entries()) {
      const netlist = randomNetlist(seed, { flipFlops: 2 * seed, gates: 24, outputs: seed === 3 ? 35 : 5 });
      const [faults, patterns] = [faultList(netlist), randomPatterns(seed, 6, 150)];
      const fold = (row) => row.reduce((word, value, at) => word ^ (value << (at % degreeOf(polynomial))), 0) >>> 0;
      const signature = (fault) =>
        signatureOf(plainResponses(netlist, patterns, fault, 'zero').map(fold), {
          polynomial,
          form: 'internal',
          inputs: degreeOf(polynomial),
        });
      const good = signature();
      const errors = Uint32Array.from(faults, (fault) => signature(fault) ^ good);
      const firsts = plainDetections(netlist, faults, patterns, 'zero');
      const simulator = new SequentialSimulator(netlist);
      for (const longest of [5, 1000]) {
        simulator.begin(faults, { start: 'zero', polynomial });
        advanceInSlices(simulator, patterns, seed, longest);
        expect(simulator.signatures(), `seed ${seed}`).toEqual({ good, errors });
        expect(simulator.firsts()).toEqual(firsts);
        expect(simulator.live).toBe(faults.length);
      }
    }
  });

  it('takes a chain of 100,000 gates', () => {
    const links = Array.from({ length: 100_000 }, (_, at) => `n${at + 1} = NAND(n${at}, on)`);
    const netlist = bench(`INPUT(in) INPUT(on) OUTPUT(n100000) n0 = DFF(in)\n${links.join('\n')}`);
    const patterns = packPatterns(
      [0, 1, 0].map((value) => [value, 1]),
      2,
    );
    // The input's values reach the output a cycle later, so its stuck-at 0 shows in cycle 2, and its stuck-at 1 in cycle 1.
    expect([...new SequentialSimulator(netlist).firstDetections(Int32Array.of(0, 1), patterns, 'unknown')]).toEqual([
      2, 1,
    ]);
  });

  it('refuses what has no signature, and patterns of another width', () => {
    const netlist = randomNetlist(1, { flipFlops: 2 });
    const [faults, simulator] = [faultList(netlist), new SequentialSimulator(netlist)];
    expect(() => simulator.begin(faults, { start: 'unknown', polynomial: 0b1011n })).toThrow('start at 0');
    expect(() => simulator.begin(faults, { start: 'zero', polynomial: 1n << 33n })).toThrow('1 to 32 stages, not 33');
    simulator.begin(faults, { start: 'zero', polynomial: 0b1011n });
    expect(() => simulator.advance(randomPatterns(1, 6, 9, 0.5), 0, 9)).toThrow('without an X');
    expect(() => simulator.advance(randomPatterns(1, 5, 9), 0, 9)).toThrow('5 values, but the circuit has 6 inputs');
  });
});
