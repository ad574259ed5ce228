import { beforeEach, expect, it } from 'vitest';
import { Random } from '../../../src/base/random.js';
import { catalogueTest } from '../../../src/index.js';
import { memoryOf } from '../../../src/memory/array/geometry.js';
import { repair } from '../../../src/memory/diagnose/repair.js';
import { cases, some } from '../../support/effort.js';
import { requireTools } from '../../support/tools.js';
import { wrapped } from './wrapped.js';

beforeEach((context) => requireTools(context, 'iverilog'));

const MATS_PLUS = catalogueTest('MATS+');
const PORT = {
  clock: 'CK',
  enable: '!CS',
  write: '!WE',
  address: 'A',
  dataIn: 'D',
  dataOut: 'Q',
  mask: 'M',
  maskBits: 2,
};

function macro(rows, columns, more = {}) {
  const ports = [columns > 0 ? { ...PORT, spareWrite: 'SW' } : PORT];
  return { module: 'macro', words: 16, bits: 4, mux: 2, ports, spares: { rows, columns }, ...more };
}

/** Statements that leave just these cells stuck, and test the memory. */
function trial(cells) {
  const faults = cells.map(
    ({ address, bit, level = 1 }) => `dut.sram.${level ? 'ones' : 'zeros'}[${address}][${bit}] = 1;`,
  );
  return `dut.sram.mend; ${faults.join(' ')} self_test; $display("repaired=%h", repaired);
    if (fail) $display("wrong=0"); else begin fill; use_memory; end\n`;
}

it.each(
  some([
    [1, 0, {}],
    [0, 1, {}],
    [1, 1, { mux: 4 }],
    [2, 1, { mux: 1, latency: 2 }],
    [1, 2, { latency: 0 }],
    [2, 2, {}],
  ]),
)('with %i spare rows and %i spare columns repairs just what diagnose calls repairable', (rows, columns, more) => {
  const description = macro(rows, columns, more);
  const { words, bits, mux } = description;
  const random = new Random(7 * rows + columns);
  const maps = Array.from({ length: cases(120) }, () => {
    // Failures crowd into a few rows and bits, where the order of choices matters.
    const cells = Array.from({ length: random.below(2 * (rows + columns) + 2) }, () => ({
      address: (3 * random.below(10)) % words,
      bit: random.below(bits),
      level: random.below(2),
    }));
    const badRow = random.below(4 * rows + 1);
    const badColumn = random.below(4 * columns + 1);
    // A bad spare fails where no other spare can stand in for it.
    const freeBit = [0, 1, 2, 3].find((bit) => cells.every((cell) => cell.bit !== bit));
    const freeRow = [0, 1, 2, 3].find((row) => cells.every((cell) => Math.floor(cell.address / mux) !== row));
    const inRow = badRow < rows && freeBit !== undefined ? [{ address: words + badRow * mux, bit: freeBit }] : [];
    const inColumn =
      badColumn < columns && freeRow !== undefined ? [{ address: freeRow * mux, bit: bits + badColumn }] : [];
    const failures = cells.map(({ address, bit }) => ({ address, expected: 0n, actual: 1n << BigInt(bit) }));
    const spares = { rows: rows - inRow.length, columns: columns - inColumn.length };
    const { repairable } = repair(failures, { words, bits, mux }, spares);
    return { cells: [...cells, ...inRow, ...inColumn], repairable, isGood: cells.length === 0 };
  });
  const shown = wrapped(MATS_PLUS, description, {}).run(maps.map(({ cells }) => trial(cells)).join(''));
  expect(shown.fail).toEqual(maps.map(({ repairable }) => (repairable ? 0n : 1n)));
  expect(shown.repaired).toEqual(maps.map(({ repairable, isGood }) => (repairable && !isGood ? 1n : 0n)));
  expect(shown.wrong).toEqual(maps.map(() => 0n));
  expect(shown.violation).toBeUndefined();
  expect(new Set(shown.fail).size).toBe(2);
});

it('repairs a bad bit line and a bad word line, although each runs through the spare for the other', () => {
  const column = Array.from({ length: 9 }, (_, row) => ({ address: 2 * row + 1, bit: 3 }));
  const row = [6, 7].flatMap((address) => [0, 1, 2, 3, 4].map((bit) => ({ address, bit })));
  const shown = wrapped(MATS_PLUS, macro(1, 1), {}).run(trial([...column, ...row]));
  expect(shown).toMatchObject({ fail: [0n], repaired: [1n], wrong: [0n] });
});

it('uses a spare row or a spare column whose crossing is bad, but not both', () => {
  const crossing = { address: 16, bit: 4 };
  const row = [0, 1].map((bit) => ({ address: 4, bit }));
  const column = [9, 11].map((address) => ({ address, bit: 2 }));
  const statements = [[], row, column, [...row, ...column]].map((cells) => trial([crossing, ...cells]));
  const shown = wrapped(MATS_PLUS, macro(1, 1), {}).run(statements.join(''));
  expect(shown).toMatchObject({ fail: [0n, 0n, 0n, 1n], repaired: [0n, 1n, 1n, 0n], wrong: [0n, 0n, 0n, 0n] });
});

it('replaces a physical row where the addresses are scrambled', () => {
  const description = macro(1, 0, { scramble: ['a0', 'a1^a0'] });
  const cells = memoryOf(description)
    .addressesInRow(2)
    .map((address) => ({ address, bit: 0 }));
  expect(cells.map(({ address }) => address)).toEqual([4, 7]);
  const shown = wrapped(MATS_PLUS, description, {}).run(
    trial(cells) + trial([4, 5].map((address) => ({ address, bit: 0 }))),
  );
  expect(shown).toMatchObject({ fail: [0n, 1n], wrong: [0n, 0n] });
});

it('takes an X for a failure, and repairs it', () => {
  const shown = wrapped(MATS_PLUS, macro(1, 1), {}).run(
    trial([]).replace('self_test', "dut.sram.ones[5][1] = 1'bx; self_test"),
  );
  expect(shown).toMatchObject({ fail: [0n], repaired: [1n], wrong: [0n] });
});

it('does not let a spare column hide a mask pin that always writes', () => {
  const description = macro(0, 1, { ports: [{ ...PORT, maskBits: 1, spareWrite: 'SW' }] });
  const shown = wrapped(MATS_PLUS, description, { testMask: true }).run(
    `dut.sram.dead_lanes[2] = 1; ${trial([{ address: 0, bit: 2 }])}`,
  );
  expect(shown.fail).toEqual([1n]);
});

it('reads the repair register out, and works again after a reset once it is loaded, with no test', () => {
  const cells = [
    { address: 3, bit: 0 },
    { address: 3, bit: 1 },
    { address: 8, bit: 2 },
    { address: 12, bit: 2 },
  ];
  const shown = wrapped(MATS_PLUS, macro(1, 1), {}).run(`${trial(cells)}
    repair_in = repair_out; $display("register=%h", repair_out);
    reset; fill; use_memory;
    @(negedge clk) repair_load = 1; @(negedge clk) repair_load = 0; fill; use_memory;`);
  // Row 1 after its flag; and four bits up, a flag, bit 2 and slot 0.
  expect(shown.register).toEqual([0b0_10_1_001_1n]);
  expect(shown.wrong.map((count) => count > 0n)).toEqual([false, true, false]);
});
