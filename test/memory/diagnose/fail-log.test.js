import { expect, test } from 'vitest';
import { memoryOf } from '../../../src/memory/array/geometry.js';
import { failLogHeader, failLogLine, parseFailLog } from '../../../src/memory/diagnose/fail-log.js';

const memory = memoryOf('64x8');
const read = (text, radix) => parseFailLog({ name: 'log', text }, memory, radix);

test('a log reads back as it was written', () => {
  const failure = { cycle: 1234, element: 12, address: 31, expected: 255n, actual: 7n, run: 10 };
  const text = `${failLogHeader(true)}\n${failLogLine(failure, memory, true)}`;
  expect(text).toBe('cycle,element,address,expected,actual,run\n1234,12,0x1f,0xff,0x07,10');
  expect(read(text)).toEqual([{ ...failure, line: 2 }]);
});

test.each([
  ['0X1F,0XFF,0XF7'],
  ['Lot 7\n0x1f;0xff;0xf7'],
  ['120,2,0x1f,0xff,0xf7'],
  ['1F FF F7'],
  ["1Fh,8'hFF,0xf7"],
  ['31,255,247', 'decimal'],
  ['Lot,7,Wafer,3,Die,9\n\nRead Data,Site,Fail Addr,Exp\n0xf7,A1,0x1f,0xff'],
  ['#,Address (dec),Expected,Observed\n1,31,FF,F7\n2,30,FF,FF'],
  ['# actual,expected,address\n0xf7,0xff,0x1f'],
])('the tester log %j has one failure', (text, radix) => {
  expect(read(text, radix)).toMatchObject([{ address: 31, expected: 255n, actual: 247n }]);
});

test('a cycle in scientific format is read only if every digit shows', () => {
  const log = (cycle) => `cycle;addr;exp;read\n-;-;;\n${cycle};0x1;0x0;0x1`;
  expect(['1.05E+02', '1,50E+02', '1.00E+00', '1,234'].map((text) => read(log(text))[0].cycle)).toEqual([
    105, 150, 1, 1234,
  ]);
  expect(() => read(log('1.05E+03'))).toThrow('rounded by a spreadsheet');
});

test('a header alone is a log of no failures', () => {
  expect(read('address,expected,actual\n')).toEqual([]);
});

test.each([
  ['', 'log:1:1: this is no fail log'],
  ['0x1,0x0,0x1\n17,0xff,0xf7', 'log:2:1: the address "17" could be hexadecimal or decimal; give --radix'],
  ['17,FF,F7', 'the address "17" could be'],
  ['0x1,0x0,0x1\n0x40,0xff,0xf7', 'log:2:1: the address 0x40 is outside the memory'],
  ['0x1,0x100,0x1', "log:1:5: the expected word 0x100 is wider than the memory's 8 bits"],
  ['1,0x1,0x0,0x1', 'a log of 4 columns is unclear; add a header'],
  ['0x1,0x0,0x1\n1,2,0x1,0x0,0x1', 'log:2:1: this row has 5 columns'],
  ['addr,exp,mask\n0x1,0x0,0x1', 'no column named actual'],
  ['addr,exp,read,got\n', 'both "read" and "got"'],
  ['addr,exp,read\n#N/A,0x0,0x1', 'log:2:1: the address "#N/A" is no'],
  ['addr,exp,read\n0x1,0x0', 'the actual word is missing'],
  ['addr,exp,read\n0x1,1.00E+05,0x1', 'rounded by a spreadsheet'],
])('the log %j is refused', (text, message) => {
  expect(() => read(text)).toThrow(message);
});
