import { expect, test } from 'vitest';
import { Random } from '../../../src/base/random.js';
import { memoryOf } from '../../../src/memory/array/geometry.js';
import { describeInjected, misfit } from '../../../src/memory/array/injected.js';
import { diagnose } from '../../../src/memory/diagnose/diagnose.js';
import { repair } from '../../../src/memory/diagnose/repair.js';
import { faultSet } from '../../../src/memory/faults/list.js';
import { catalogueTest } from '../../../src/memory/march/catalogue.js';
import { simulate } from '../../../src/memory/simulate/ram.js';
import { lineFaults } from '../../../src/sequences/line-faults.js';
import { slow, some } from '../../support/effort.js';

const MARCH_C = catalogueTest('March C-');
const TESTS = ['MATS+', 'March C-', 'March SS', 'March G', 'PMOVI', 'March RAW'].map(catalogueTest);
const RUNS = [{}, {}, { backgrounds: ['checkerboard'] }, { orders: ['gray'] }, { starts: [0, 3] }];
const [SA0, SA1] = faultSet('SAF');
const at = (fault, ...cells) => ({ kind: 'cells', fault, cells: cells.map(([address, bit]) => ({ address, bit })) });
const logOf = (memory, inject, march = MARCH_C) => simulate(march, memory, { inject }).failures;
const summary = ({ causes }) => causes.map(({ place, match }) => `${place}: ${match}`);

function isListed(injected, candidate) {
  if (candidate.match !== 'exact') return false;
  if (injected.kind !== 'cells') return candidate.name === describeInjected(injected);
  if (candidate.name !== injected.fault.name) return false;
  const holds = (ranges, { address, bit }) =>
    ranges.some(({ from, to, bits }) => from <= address && address <= to && (bits.length === 0 || bits.includes(bit)));
  if (candidate.kind === 'decoder') {
    const [known, other] = candidate.role === 'x' ? injected.cells : [...injected.cells].reverse();
    return known.address === candidate.address && (!other || holds(candidate.partner, other));
  }
  const [victim, ...others] = injected.cells;
  const isVictim = victim.address === candidate.victim.address && victim.bit === candidate.victim.bit;
  return isVictim && others.every((cell, index) => holds(candidate.aggressors[index], cell));
}

const KINDS = 'classic static dynamic DRF SOF AF linked row column data-line address-line'.split(' ');

test.each(some(KINDS))(
  'a random single fault (%s) is always among the exact candidates',
  { timeout: 600_000 },
  (kind) => {
    const random = new Random(KINDS.indexOf(kind));
    for (let left = Number(process.env.BISTLAB_CASES ?? 10); left > 0; ) {
      const run = random.pick(RUNS);
      const words = random.pick(run.orders ? [4, 16] : [4, 8, 13, 32]);
      const scramble = words !== 13 && random.below(2) ? ['a0^a1', 'a1'] : undefined;
      const spec = { words, bits: random.pick([1, 2, 4]), mux: random.pick([1, 2, 4]), scramble };
      const memory = memoryOf(spec);
      const march = random.below(8) ? random.pick(TESTS) : { pattern: random.pick(['Checkerboard', 'Butterfly']) };
      let [injected, faults] = [];
      if (kind === 'row' || kind === 'column')
        injected = { kind, index: random.below(memory[`${kind}s`]), value: random.below(2) };
      else if (kind.endsWith('line'))
        injected = { kind, fault: random.pick(lineFaults(kind === 'data-line' ? memory.bits : memory.addressBits)) };
      else {
        const fault = random.pick(faultSet(kind));
        injected = at(
          fault,
          ...Array.from({ length: fault.cells }, () => [random.below(words), random.below(spec.bits)]),
        );
        // The whole default list is slow on every case, and adds only other candidates.
        if (kind === 'linked' || left % 5 > 0) faults = [...new Set([fault, ...faultSet('SAF', 'AF')])];
      }
      if (misfit(injected, memory)) continue;
      const { failures } = simulate(march, spec, { ...run, inject: [injected] });
      if (failures.length === 0) continue;
      left--;
      const kept = ['address', 'expected', 'actual', ...['element', 'cycle'].filter(() => random.below(2))];
      const log = failures.map((failure) => Object.fromEntries(kept.map((field) => [field, failure[field]])));
      const { causes, unexplained } = diagnose(log, march, spec, { ...run, faults });
      const story = JSON.stringify([describeInjected(injected), march.name ?? march, spec, run, kept]);
      expect([causes.length, unexplained.length], story).toEqual([1, 0]);
      expect(
        causes[0].candidates.some((each) => isListed(injected, each)),
        story,
      ).toBe(true);
    }
  },
);

test('a row, a column that crosses it and stray cells are separate causes', () => {
  const lines = [
    { kind: 'row', index: 3, value: 0 },
    { kind: 'column', index: 5, value: 1 },
  ];
  const log = logOf({ words: 64, bits: 4, mux: 4 }, [...lines, at(SA1, [40, 3]), at(SA1, [50, 2])]);
  expect(summary(diagnose(log, MARCH_C, { words: 64, bits: 4, mux: 4 })).sort()).toEqual([
    'column 5: exact',
    'row 3: exact',
    'word 0x28 bit 3: exact',
    'word 0x32 bit 2: exact',
  ]);
});

test('a column in which most cells fail is a likely cause', () => {
  const memory = { words: 16, bits: 2, mux: 2 };
  const log = logOf(
    memory,
    [0, 2, 4, 8, 10, 14].map((address) => at(SA0, [address, 0])),
  );
  expect(summary(diagnose(log, MARCH_C, memory))).toEqual(['column 0: likely']);
});

test('a log of a stuck data line in 32Mx32 that was cut short is explained as a prefix', () => {
  const log = Array.from({ length: 5000 }, (_, address) => ({ address, expected: 0n, actual: 128n }));
  expect(summary(diagnose(log, MARCH_C, '32Mx32'))).toEqual(['data line 7: prefix']);
});

test('a fault that shows only from another power-up is listed with that assumption', () => {
  // The first w0 fails only on a cell that starts at 1, and MATS+ never reads after its last w0.
  const log = [{ address: 5, expected: 0n, actual: 1n, element: 1 }];
  const [{ candidates }] = diagnose(log, catalogueTest('MATS+'), '16x1', { faults: faultSet('TF') }).causes;
  expect(candidates).toMatchObject([{ name: '<1w0/1/->', assumes: { otherPowerUp: true } }]);
});

test('failures that no fault explains, or that the test cannot give, are kept', () => {
  const log = [
    { address: 5, expected: 0n, actual: 1n, element: 5, line: 2 },
    { address: 6, expected: 1n, actual: 0n, element: 1, line: 3 },
  ];
  expect(diagnose(log, MARCH_C, '16x1', { faults: [SA0] })).toMatchObject({
    unexplained: log,
    warnings: ['line 3: the test never expects 0x1 from word 0x6 in element 1'],
  });
  expect(() => diagnose(log.slice(1), MARCH_C, '16x1')).toThrow(/^line 3: /);
});

test('a repair has as few spares as brute force finds, and exists just when that finds one', () => {
  const random = new Random(7);
  for (let round = 0; round < 1500; round++) {
    const cells = Array.from({ length: random.below(14) }, () => [random.below(7), random.below(7)]);
    const spares = { rows: random.below(5), columns: random.below(5) };
    let fewest = Infinity;
    for (let choice = 0; choice < 128; choice++) {
      const rows = choice.toString(2).replaceAll('0', '').length;
      const columns = new Set(cells.filter(([row]) => !((choice >> row) & 1)).map(([, column]) => column)).size;
      if (rows <= spares.rows && columns <= spares.columns) fewest = Math.min(fewest, rows + columns);
    }
    const log = cells.map(([address, bit]) => ({ address, expected: 0n, actual: 1n << BigInt(bit) }));
    const { repairable, rows, columns, witnesses } = repair(log, { words: 7, bits: 7, mux: 1 }, spares);
    expect(repairable ? rows.length + columns.length : Infinity).toBe(fewest);
    if (repairable) {
      expect(rows.length <= spares.rows && columns.length <= spares.columns).toBe(true);
      expect(cells.every(([row, column]) => rows.includes(row) || columns.includes(column))).toBe(true);
    }
    for (const side of witnesses ? ['row', 'column'] : [])
      expect(new Set(witnesses.map((cell) => cell[side])).size).toBe(spares.rows + spares.columns + 1);
  }
});

slow('every address fault listed for a cut log of a large memory begins with that log when simulated', () => {
  const stuck = { kind: 'address-line', fault: { kind: 'stuck', line: 4, value: 0 } };
  const head = (fault, memory) =>
    logOf(memory, [fault])
      .slice(0, 100)
      .map(({ address, expected, actual }) => ({ address, expected, actual }));
  const log = head(stuck, '512x1');
  const [{ candidates }] = diagnose(log, MARCH_C, '32Mx1').causes;
  expect(candidates[0]).toMatchObject({ ...stuck, match: 'prefix' });
  for (const each of candidates.filter((fault) => !misfit(fault, memoryOf('512x1'))))
    expect(head(each, '512x1'), each.name).toEqual(log);
});

test('with spares, a diagnosis has the repair, and warns where spares cannot mend the cause', () => {
  const options = { spares: { rows: 1, columns: 0 } };
  const cell = diagnose(logOf('16x1', [at(SA0, [5, 0])]), MARCH_C, '16x1', options);
  expect(cell).toMatchObject({ warnings: [], repair: { repairable: true, rows: [1] } });
  const log = logOf('16x4', [{ kind: 'data-line', fault: { kind: 'stuck', line: 2, value: 1 } }]);
  expect(diagnose(log, MARCH_C, '16x4', options).warnings).toEqual([
    'spares do not mend a faulty data or address line',
  ]);
  expect(diagnose(log, MARCH_C, '16x4').warnings).toEqual([]);
});
