import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createPool } from '../../dist/node/pool.js';
import { generatedPatterns } from '../../src/logic/generators.js';
import { faultList, faultName } from '../../src/logic/netlist/faults.js';
import { scanned } from '../../src/logic/netlist/netlist.js';
import { formatValues, patternRows } from '../../src/logic/patterns.js';
import { plainDetections, plainResponses } from '../../src/logic/simulate/reference.js';
import { outcomeOf, simulateFaults } from '../../src/logic/simulate/simulate.js';
import { degreeOf, primitivePolynomial } from '../../src/sequences/polynomial.js';
import { signatureOf } from '../../src/sequences/signatures/registers.js';
import { bistlab, folderWith, json, ROOT, refusal } from '../support/cli.js';
import { slow } from '../support/effort.js';
import { benchmark, benchmarkPath, randomNetlist, randomPatterns } from '../support/netlists.js';

function plainSignature(netlist, patterns, fault, polynomial) {
  const stages = degreeOf(polynomial);
  const fold = (row) => row.reduce((word, value, output) => (word ^ (value << (output % stages))) >>> 0, 0);
  return signatureOf(plainResponses(netlist, patterns, fault, 'zero').map(fold), {
    polynomial,
    form: 'internal',
    inputs: stages,
  });
}

describe('a fault simulation', () => {
  it.each([
    [0, 0],
    [0, 0.2],
    [3, 0],
  ])(
    'with %i flip-flops and a share %d of unknown inputs has the curve of the reference',
    async (flipFlops, unknown) => {
      const [netlist, patterns] = [randomNetlist(7, { flipFlops, outputs: 12 }), randomPatterns(1, 6, 60, unknown)];
      const firsts = plainDetections(netlist, faultList(netlist), patterns);
      const { curve, undetected, detected } = await simulateFaults(netlist, patterns);
      expect(undetected).toEqual(
        [...faultList(netlist)].filter((_, at) => firsts[at] < 0).map((fault) => faultName(netlist, fault)),
      );
      expect(curve.map((point) => point.detected)).toEqual(
        curve.map((point) => firsts.filter((at) => at >= 0 && at < point.patterns).length),
      );
      expect(curve.at(-1)).toEqual({ patterns: 60, detected });
      expect(detected).toBeGreaterThan(0);
    },
  );

  slow('finds the signatures, and so the aliasing, of a register that is clocked plainly', async () => {
    let aliased = 0;
    for (const [seed, [stages, outputs, count, flipFlops]] of [
      [3, 7, 20, 0],
      [1, 2, 9, 0],
      [32, 35, 530, 0],
      [4, 3, 1024, 0],
      [3, 7, 30, 2],
    ].entries()) {
      const [netlist, patterns] = [
        randomNetlist(seed, { gates: 14, outputs, flipFlops }),
        randomPatterns(seed, 6, count),
      ];
      const [faults, polynomial] = [faultList(netlist), primitivePolynomial(stages)];
      const good = plainSignature(netlist, patterns, undefined, polynomial);
      const errors = Uint32Array.from(faults, (fault) => plainSignature(netlist, patterns, fault, polynomial) ^ good);
      expect((await outcomeOf(netlist, faults, patterns, { polynomial, start: 'zero' })).signatures).toEqual({
        good,
        errors,
      });
      const firsts = plainDetections(netlist, faults, patterns, 'zero');
      const { signature } = await simulateFaults(netlist, patterns, { polynomial, start: 'zero' });
      expect(signature.aliased).toHaveLength(firsts.filter((first, at) => first >= 0 && errors[at] === 0).length);
      aliased += signature.aliased.length;
    }
    expect(aliased).toBeGreaterThan(0);
  });

  it('gives the same first detections on any number of threads', async (context) => {
    const [sequential, pool] = [benchmark(context, 's9234'), createPool(2)];
    onTestFinished(() => pool.close());
    const replies = [];
    const watched = { threads: 2, run: (...task) => replies[replies.push(pool.run(...task)) - 1] };
    await Promise.all([0, 1].map(() => pool.run('blocks', undefined)));
    for (const [netlist, count, options] of [
      [scanned(sequential), 3_000_000, {}],
      [scanned(sequential), 600, { polynomial: primitivePolynomial(8) }],
      [sequential, 300, { start: 'zero' }],
    ]) {
      const run = (more) =>
        outcomeOf(netlist, faultList(netlist), { width: netlist.inputs, count, seed: 1 }, { ...options, ...more });
      expect(await run({ pool: watched })).toEqual(await run({}));
    }
    expect(await Promise.all(replies)).toHaveLength(6);
  });

  it('stops when it is aborted', async () => {
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    await expect(simulateFaults(randomNetlist(1), { width: 6, count: 1e14, seed: 1 }, options)).rejects.toThrow(
      'aborted',
    );
  });
});

describe('generators', () => {
  const rows = (...words) =>
    patternRows(generatedPatterns(...words))
      .map(formatValues)
      .join(' ');

  it('give their published sequences, first input on top', () => {
    expect(rows('gray', 3)).toBe('000 001 011 010 110 111 101 100');
    expect(rows('external-lfsr:1+x+x^4', 4, { count: 5 })).toBe('1000 1100 1110 1111 0111');
    expect(rows('external-lfsr', 4, { count: 3, shifts: 2 })).toBe('1000 1110 0111');
    expect(rows('socrt:5', 7)).toBe('0000000 1111000 0001111 1100011 1010101');
  });

  it('continue a short register with a chain, which shows stages 1, 4 and 5 only four values under 1+x^3+x^4', () => {
    const seen = (polynomial) =>
      new Set(
        rows(`external-lfsr:${polynomial}`, 5)
          .split(' ')
          .map((row) => row[0] + row[3] + row[4]),
      );
    expect([...seen('1+x^3+x^4')].sort()).toEqual(['000', '011', '101', '110']);
    expect([seen('1+x+x^4').size, seen('1+x^2+x^3').size]).toEqual([8, 7]);
  });
});

describe('logic sim', () => {
  const ADDER = join(ROOT, 'examples/logic/adder.bench');
  const COUNTER = join(ROOT, 'examples/logic/counter.bench');

  it('detects all 34 faults of c17 with the counter values 15 to 24', (context) => {
    const cwd = folderWith({
      'p.txt': Array.from({ length: 10 }, (_, at) => (15 + at).toString(2).padStart(5, '0')).join('\n'),
    });
    const words = ['logic', 'sim', benchmarkPath(context, 'c17'), '--patterns', 'p.txt', '--uncollapsed'];
    expect(json(words, { cwd })).toMatchObject({ total: 34, detected: 34, patterns: 10, undetected: [] });
  });

  it('warns of the undriven net in s400, and goes on', (context) => {
    const { status, stdout, stderr } = bistlab([
      'logic',
      'sim',
      benchmarkPath(context, 's400'),
      '--scan',
      '--random',
      '1e5',
    ]);
    expect([status, stderr]).toEqual([0, expect.stringContaining('nothing drives Phi1H')]);
    expect(stdout).toContain('Detected: 418 of 424');
  });

  it('writes the patterns that it applied, and gates on the coverage', () => {
    const cwd = folderWith();
    const first = json(['logic', 'sim', ADDER, '--random', '3', '--out', 'p.txt', '--min', '100'], { cwd, status: 1 });
    expect(readFileSync(join(cwd, 'p.txt'), 'utf8')).toMatch(/^1: [01]{9}\n2: [01]{9}\n3: [01]{9}\n$/);
    expect(json(['logic', 'sim', ADDER, '--patterns', 'p.txt'], { cwd }).undetected).toEqual(first.undetected);
  });

  it.each([
    [[ADDER], 'the patterns are missing'],
    [[ADDER, '--random', '5', '--start', 'zero'], '--start is for flip-flops'],
    [[ADDER, '--random', '5', '--count', '5'], 'cannot be used with'],
    [[ADDER, '--generator', 'gray', '--count', '600'], 'gray has only 512 patterns'],
    [[ADDER, '--generator', 'gray', '--shifts', '2'], 'are for a shift register'],
    [[COUNTER, '--random', '5', '--signature', '8'], 'it needs --start zero'],
    [[COUNTER, '--random', '1e12'], 'too many to hold'],
  ])('refuses case %#', (words, message) => {
    expect(refusal(['logic', 'sim', ...words])).toContain(message);
  });
});
