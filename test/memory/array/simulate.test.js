import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { catalogueTest, parseFaults, parseMarch, simulate } from '../../../src/index.js';
import { memoryOf } from '../../../src/memory/array/geometry.js';
import { PATTERN_TESTS } from '../../../src/memory/plan/array-test.js';
import { faults, marchTests } from '../../support/arbitraries.js';
import { cases } from '../../support/effort.js';

const at = (text, ...cells) => ({
  kind: 'cells',
  fault: parseFaults(text)[0],
  cells: cells.map(([address, bit = 0]) => ({ address, bit })),
});
const failing = (test, memory, ...inject) =>
  simulate(parseMarch(test), memory, { inject }).failures.map(({ address, actual }) => [address, actual]);

describe('layout', () => {
  it('interleaves the words of a row, and applies both scrambles', () => {
    const memory = memoryOf({ words: 16, bits: 2, mux: 4, scramble: ['a0^a1', 'a1'], bitOrder: [1, 0], invert: 'r0' });
    // Address 6 is place 7: row 1, slot 3. Bit 0 lies in the second group of four columns.
    expect(memory.locate(6, 0)).toEqual({ row: 1, column: 7, isInverted: true });
    expect(memory.locate(1, 1)).toEqual({ row: 0, column: 1, isInverted: false });
  });

  it('maps cells to positions one to one', () => {
    for (const spec of [
      { words: 24, bits: 3, mux: 5, scramble: ['a2^a4', '~a0^a1', 'a0'] },
      { words: 7, bits: 1 },
    ]) {
      const memory = memoryOf(spec);
      for (let cell = 0; cell < spec.words * spec.bits; cell++) {
        const [address, bit] = [Math.floor(cell / spec.bits), cell % spec.bits];
        const { row, column } = memory.locate(address, bit);
        expect(memory.cellAt(row, column)).toEqual({ address, bit });
      }
    }
  });

  it.each([
    ['0x8', 'the number of words must be a whole number from 1'],
    ['8x1025', 'from 1 to 1,024'],
    ['eight', 'write WORDSxBITS'],
    [{ words: 16, bits: 8, columns: 12 }, 'a multiple of the 8 bits'],
    [{ words: 16, bits: 1, mux: 4, rows: 2 }, 'has 4 rows of 4 columns'],
    [{ words: 16, bits: 1, scramble: ['a1', 'a1'] }, 'sends two addresses to one place'],
    [{ words: 6, bits: 1, scramble: ['a1', 'a0'] }, 'a multiple of 4'],
    [{ words: 16, bits: 1, scramble: ['a9'] }, '"a9" must be one of the bits a0 to a3'],
    [{ words: 16, bits: 2, bitOrder: [1, 1] }, 'each bit from 0 to 1 once'],
  ])('refuses %j', (spec, message) => {
    expect(() => memoryOf(spec)).toThrow(message);
  });
});

describe('non-march tests', () => {
  it.each([
    ['Zero-One', 4 * 64],
    ['Checkerboard', 4 * 64],
    ['GALPAT', 4 * 64 ** 2 + 2 * 64],
    ['WALPAT', 2 * 64 ** 2 + 6 * 64],
    ['GALPAT-row', 2 * 64 * (1 + 2 + 2 * 7)],
    ['Sliding Diagonal', 2 * 64 * (1 + 8 + 2)],
    // Distances 1 and 2. A neighbour at distance d exists for 8 - d of 8 words, in each of four directions.
    ['Butterfly', 2 * (64 * (1 + 2 + 2) + 4 * 8 * (7 + 6))],
    ['Surround Disturb', 2 * (64 * 2 + 6 * 56)],
    ['Forced-Transition', (4 * 10 + 2) * 64],
    ['DADWRD', (2 * 10 + 2) * 64],
    ['RARWRD', (10 + 2) * 64],
  ])('%s takes %i operations on 8 by 8 cells', (pattern, operations) => {
    expect(simulate({ pattern }, '64x1').operations).toBe(operations);
  });

  it.each(PATTERN_TESTS.map(({ name }) => name))(
    '%s passes good cells of any layout, and finds a stuck one',
    (pattern) => {
      const memory = { words: 22, bits: 3, mux: 4, scramble: ['a0^a3'], invert: 'r0^c1' };
      // A fault that never fires makes the simulator check every word.
      const idle = Array.from({ length: 22 }, (_, address) => at('<0T/1/->', [address]));
      expect(simulate({ pattern }, memory, { inject: idle, orders: ['counter', 'lfsr'] }).passed).toBe(true);
      for (const stuck of ['SA0', 'SA1']) {
        const { failures } = simulate({ pattern }, memory, { inject: [at(stuck, [9, 2])] });
        expect(new Set(failures.map(({ address, expected, actual }) => `${address} ${expected ^ actual}`))).toEqual(
          new Set(['9 4']),
        );
      }
    },
  );

  it.each(PATTERN_TESTS.map(({ name }) => name))(
    '%s fails in the same cycles when every word is simulated',
    (pattern) => {
      const memory = { words: 22, bits: 1, mux: 4, scramble: ['a0^a3'] };
      const inject = [at('SA1', [9]), at('<0w1r1/0/0>', [21]), at('<0r0;1/0/->', [0], [5])];
      const idle = Array.from({ length: 22 }, (_, address) => at('<0T/1/->', [address]));
      expect(simulate({ pattern }, memory, { inject })).toEqual(
        simulate({ pattern }, memory, { inject: [...inject, ...idle] }),
      );
    },
  );

  it('says how long GALPAT would take on a huge memory', () => {
    expect(() => simulate({ pattern: 'GALPAT' }, '16Mx8')).toThrow(/would take about \d+ days.*`force`/);
  });
});

describe('faults', () => {
  it('gives the same failures when only the words near the faults are simulated', () => {
    const placed = fc.tuple(
      faults({ cells: 3 }),
      fc.shuffledSubarray([...new Array(9).keys()], { minLength: 3 }),
      fc.nat(1),
    );
    const property = fc.property(
      marchTests(),
      fc.array(placed, { maxLength: 4 }),
      fc.constantFrom('counter', 'gray'),
      (test, drawn, order) => {
        const inject = drawn.map(([fault, addresses, bit]) => ({
          kind: 'cells',
          fault,
          cells: addresses.slice(0, fault.cells).map((address) => ({ address, bit })),
        }));
        const run = (more) => simulate(test, '9x4', { inject: [...inject, ...more], orders: [order], starts: [0, 4] });
        // Bits 2 and 3 always carry the same data, so this bridge does nothing but make every word count.
        expect(run([])).toEqual(run([{ kind: 'data-line', fault: { kind: 'and', first: 2, second: 3 } }]));
      },
    );
    fc.assert(property, { numRuns: cases(300) });
  });

  it('lets all faults on one cell act, and one set off the state fault of another', () => {
    expect(failing('{up(w1); up(r1)}', '4x1', at('<0w1;1/0/->', [0], [1]), at('<0;1/0/->', [3], [0]))).toEqual([
      [0, 0n],
      [3, 0n],
    ]);
  });

  it('sends whole words astray through a faulty decoder or address line', () => {
    expect(failing('{up(w0); up(r0,w1)}', '4x8', at('AF-C', [1], [3]))).toEqual([[3, 0xffn]]);
    expect(
      failing('{up(w0); up(r0,w1)}', '4x8', { kind: 'address-line', fault: { kind: 'stuck', line: 1, value: 0 } }),
    ).toEqual([
      [2, 0xffn],
      [3, 0xffn],
    ]);
  });

  it('sticks physical rows and columns', () => {
    const memory = { words: 6, bits: 2, mux: 2 };
    expect(failing('{up(w0); up(r0)}', memory, { kind: 'row', index: 1, value: 1 })).toEqual([
      [2, 3n],
      [3, 3n],
    ]);
    expect(failing('{up(w0); up(r0)}', memory, { kind: 'column', index: 2, value: 1 })).toEqual([
      [0, 2n],
      [2, 2n],
      [4, 2n],
    ]);
  });

  it('reaches the top bit of the widest word at the last address', () => {
    const { failures, operations } = simulate(catalogueTest('MATS+'), '4Gx1024', {
      inject: [at('SA1', [2 ** 32 - 1, 1023])],
    });
    expect([operations, failures]).toEqual([
      5 * 2 ** 32,
      [{ cycle: 3 * 2 ** 32 - 1, element: 1, run: 0, address: 2 ** 32 - 1, expected: 0n, actual: 1n << 1023n }],
    ]);
  });

  it('refuses a fault outside the memory', () => {
    expect(() => failing('{up(w0)}', '4x8', at('SA0', [4]))).toThrow(
      'word 4 is outside the memory, which has words 0 to 3',
    );
  });
});
