import { expect, test } from 'vitest';
import { Random } from '../../../src/base/random.js';
import { parseFaultFile } from '../../../src/memory/array/fault-file.js';
import { FaultyMemory } from '../../../src/memory/array/faulty-memory.js';
import { memoryOf } from '../../../src/memory/array/geometry.js';

const read = (text, radix, memory = memoryOf('64x8')) => parseFaultFile({ name: 'f', text }, memory, radix);

/** The six kinds as the manual words them. Each acts on the cells after a write, with the victim at 0. */
const MEANINGS = {
  SAF: (_old, now, value) => now.with(0, value),
  TF: (old, now, value) => (old[0] === value ? now.with(0, value) : now),
  AF: (old, now) => (old[1] !== now[1] ? now.with(0, now[1]) : now),
  CFin: (old, now, _value, other) => (old[1] !== now[1] && now[1] === other ? now.with(0, 1 - now[0]) : now),
  CFid: (old, now, value, other) => (old[1] !== now[1] && now[1] === other ? now.with(0, value) : now),
  CFst: (old, now, value, other) => (now[0] === value && now[1] !== other ? now.with(0, old[0]) : now),
};
const ROWS = { SAF: 'V', TF: 'V', AF: ',0x1', CFin: ',0x1,A', CFid: 'V,0x1,A', CFst: 'V,0x1,A' };

test.each(Object.keys(MEANINGS))('%s behaves as its definition says under random writes', (kind) => {
  const [memory, random] = [memoryOf('2x1'), new Random(1)];
  for (let values = 0; values < 4; values++) {
    const [value, other] = [values & 1, values >> 1];
    const [{ injected }] = read(`${kind},0x0,${ROWS[kind].replace('V', value).replace('A', other)}`, 'hex', memory);
    for (let trial = 0; trial < 30; trial++) {
      const faulty = new FaultyMemory(memory, [injected], true);
      let cells = [kind === 'SAF' ? value : 0, 0];
      for (let cycle = 1; cycle < 36; cycle += 3) {
        const [address, data] = [random.below(2), random.below(2)];
        faulty.write(cycle, address, BigInt(data));
        cells = MEANINGS[kind](cells, cells.with(address, data), value, other);
        expect([faulty.read(cycle + 1, 0), faulty.read(cycle + 2, 1)].map(Number)).toEqual(cells);
      }
    }
  }
});

const COUPLED = '<0w1;0/1/-> at word 0x4 bit 7, aggressor word 0x8 bit 2';

test.each([
  ['cfid,0X27,1,0X42,1', COUPLED],
  ['<0w1;0/1/->;0x27;;0x42', COUPLED],
  ['<0w1;0/1/->,0x27,0x42', COUPLED],
  ['My faults\nkind,victim,value,aggressor,value\nCFid,0x27,1,0x42,1', COUPLED],
  ['Note,Aggressor,Aggressor value,Type,Victim,Victim value\nweak,0x42,1,CFid,0x27,1', COUPLED],
  ['SAF,2b,0', 'SA0 at word 0x5 bit 3'],
  ['AF-B(1,and),0x8,,0x10', 'AF-B(1,and) at word 0x1 bit 0, and word 0x2 bit 0'],
  ['graph(1>3:i, 2>3:i),1,,2,,9', 'graph(1>3:i 2>3:i) at word 0x0 bit 1, and word 0x0 bit 2, and word 0x1 bit 1'],
  ['row,12,1', 'row 12 stuck at 1'],
  ['column,0xa,0', 'column 10 stuck at 0'],
  ['address line,2,1', 'address line 2 stuck at 1'],
  ['data-line,5,dom,2', 'data line 5 and 2 bridged (dom)'],
  ['row-decoder-open,12,1', 'row decoder line 12 open for bit 1'],
  ['hammer,0x27,100', 'row hammer at word 0x4 bit 7, threshold 100'],
])('%j becomes %s', (text, became) => {
  expect(read(text).map((entry) => entry.became)).toEqual([became]);
});

test('--radix says what bare addresses are, and 0x overrides it', () => {
  const words = (radix) => read('SA0,40\nSA0,0x40', radix).map(({ injected }) => injected.cells[0].address);
  expect([words('hex'), words('decimal')]).toEqual([
    [8, 8],
    [5, 8],
  ]);
});

test.each([
  ['# nothing\n', 'f:1:1: the fault file has no faults'],
  ['SAF,0x1,0\nSAF,27,0', 'f:2:5: the victim address "27" could be hexadecimal or decimal; give --radix'],
  ['SAF,0x1,0\n\nTF,0x200,0', 'f:3:4: the victim address 0x200 is outside the memory'],
  ['SAFF,0x1,0', 'did you mean "SAF"?'],
  ['SAF 1 0\nSAF,0x1,0', 'f:1:1: unknown kind'],
  ['SAF,0x1,2', 'f:1:9: the victim value must be 0 or 1'],
  ['SAF,0x1', 'the victim value is missing'],
  ['<0w1;0/1/->,0x27,1', 'f:1:18: this column must be empty'],
  ['CFid,0x1,0,0x1,1', 'needs 2 different cell'],
  ['RDF,0x1', 'stands for 2 faults'],
  ['<0w1/1/->,0x1', 'f:1:1: this primitive describes no fault'],
  ['row,32,0', 'f:1:5: row 32 is outside the memory'],
  ['data-line,1,xor,2', 'expected 0, 1, or a bridge'],
])('the fault file %j is refused', (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test('finds the tabs in a file whose rows hold only a primitive and one address', () => {
  const entries = parseFaultFile({ name: 'f.tsv', text: '<0w1/0/->\t0x1\n<1r1/0/0>\t0x2\t\t\n' }, memoryOf('4x1'));
  expect(entries.map(({ injected }) => [injected.fault.name, injected.cells[0].address])).toEqual([
    ['<0w1/0/->', 1],
    ['<1r1/0/0>', 2],
  ]);
});
