import { expect, test } from 'vitest';
import { memoryOf } from '../../../src/memory/array/geometry.js';
import { parseFailLog } from '../../../src/memory/diagnose/fail-log.js';
import { failLogWriter } from '../../../src/memory/simulate/fail-log-writer.js';

const memory = memoryOf('64x8');
const read = (text, radix) => parseFailLog({ name: 'log', text }, memory, radix);

test('a log reads back as it was written', () => {
  const failure = { cycle: 1234, element: 12, address: 31, expected: 255n, actual: 7n, run: 10 };
  const lines = [];
  failLogWriter((line) => lines.push(line), { rdata: 8 }, ['run'])(failure);
  const text = lines.join('');
  expect(text).toBe('cycle,element,address,expected,actual,run\n1234,12,0x1f,0xff,0x07,10\n');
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
  ['Byte Address,Word Address,Expected,Actual\n0x7c,0x1f,0xff,0xf7'],
  ['byte address,expected,actual\n0x1f,0xff,0xf7'],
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
  ['0x1,0x0,0x1\n17,0xff,0xf7', 'log:2:1: the address "17" could be hexadecimal or decimal; give `radix'],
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

const wide = (text, radix) => parseFailLog({ name: 'log', text }, memoryOf('64x16'), radix);
const HEADER = 'address,expected,actual\n';
const thrice = (line) => [1, 2, 3].map((number) => line.replace('N', number)).join('\n');

test.each([
  `fail,${HEADER}${thrice('#N,0x14,0x00,0x04')}`,
  `#,${HEADER}${thrice('#N,0x14,0x00,0x04')}`,
  `cycle,${HEADER}${thrice('#N,0x14,0x00,0x04')}`,
  `fail,${HEADER}${thrice('"#N","0x14","0x00","0x04"')}`,
  `chip,${HEADER}A,0x14,0,4\n"#B",0x14,0,4\n#3,0x14,0,4`,
  `fail,${HEADER}# 8,0x14,0,4\n# 9,0x14,0,4\n#10,0x14,0,4`,
  `fail address expected actual\n${thrice('#N 0x14 0x00 0x04')}`,
  `# address expected actual\n${thrice('#N 0x14 0x00 0x04')}`,
  `address,chip,expected,actual\n${thrice('0x14,#N,0x00,0x04')}`,
  `cycle,${HEADER}${thrice('N,0x14,0x00,0x04')}\n#4,0x15,0x00,0x04\n# 5,0x16,0x00,0x04`,
  `${HEADER}${thrice('0x14,0x00,0x04 # try #N, again')}`,
  `${HEADER}${thrice('0x14,0x00,0x04,a weak cell')}`,
  `\`\`\`csv\n${HEADER}${thrice('0x14,0x00,0x04')}\n\`\`\`\n`,
  `${HEADER}${thrice('0x14,0x00,0x04')}\nTotal,,3`,
  `${thrice('0x14,0x00,0x04')}\nTotal: 3 failures`,
  `| Address | Expected | Actual |\n|:--|--:|:-:|\n${thrice('| 0x14 | 0x00 | 0x04 |')}`,
  `# columns: actual, expected, address\n${thrice('0x04,0x00,0x14')}`,
  `# The expected and actual words at each address\n${thrice('0x14 0x00 0x04')}`,
  `address,expected,actual,2,1,0\n${thrice('0x14,0x00,0x04,1,0,0')}`,
])('the log %j has three failures of word 0x14, bit 2', (text) => {
  expect(wide(text)).toMatchObject(new Array(3).fill({ address: 0x14, expected: 0n, actual: 4n }));
});

test.each([
  'address,expected,actual,device,element\n0x14,0x00,0x04,"Chip #1",3',
  'address,expected,actual,device,element\n0x14,0x00,0x04,Chip #1,3',
  'address,expected,actual,device,element\n0x14,0x00,0x04, "# one" ,3',
  'address,expected,actual,"Chip #id",element\n0x14,0x00,0x04,A,3',
  'address,expected,actual,# of bits,element\n0x14,0x00,0x04,1,3',
  '"# of fail",address,expected,actual,element\n1,0x14,0x00,0x04,3',
  'address expected actual device element\n0x14 0x00 0x04 "Chip # 1" 3',
  'address,expected,actual,element\n0x14,0x00,0x04,#3',
])('a # that is text hides no column of %j', (text) => {
  expect(wide(text)).toEqual([{ address: 0x14, expected: 0n, actual: 4n, element: 3, line: 2 }]);
});

test.each([
  [`${HEADER}0x14,0x0,0b101`, 5n],
  [`${HEADER}0x14,0b0,0b0000_0101`, 5n],
  [`${HEADER}0x14,16'b0,16'b101`, 5n],
  ['address,expected (bin),Actual_Binary\n0x14,0000,0101', 5n],
  [`${HEADER}0x14,0a4f,0b10`, 0xb10n],
  [`${HEADER}0x14,0000,0b10`, 0xb10n],
  [`${HEADER}0x14,0000,001b`, 0x1bn],
  ['address,expected,actual (hex)\n0x14,0,0b10', 0xb10n],
])('the actual word of %j is %s', (text, actual) => {
  expect(wide(text)).toMatchObject([{ actual }]);
});

test.each([
  [thrice('addr 0x14 expected 0x00 actual 0x04'), 'log:1:1: this line has its values between words'],
  [thrice('# ERROR at address 0x14 expected 0x00 read 0x04'), 'log:1:3: this line has its values between words'],
  [thrice('addr=20,expected=0,actual=4'), 'log:1:1: this line has its values between words'],
  ['{"address": 20, "expected": 0, "actual": 4}', 'log:1:1: this line has its values between words'],
  ['addr 1f expected ff actual fe', 'log:1:1: this line has its values between words'],
  ['addr 1f expected ff actual xx', 'log:1:1: this line reads like a message'],
  [thrice('addr20,exp0,act4'), 'this line reads like a message'],
  ['addr 20 expected xx actual zz', 'log:1:1: this line reads like a message'],
  ['could not read expected address', 'log:1:1: this line reads like a message'],
  [`# ${HEADER}# 0x14,0x00,0x04`, 'log:2:3: this line holds values, but its # makes it a comment'],
  [`${HEADER}# ERROR at address 0x14 expected 0x00 read 0x04`, 'log:2:3: this line holds values'],
  [`chip,${HEADER}#A,0x14,0x00,0x04`, 'log:2:2: this line holds values'],
  [`A,0x14,0x00,0x04\nchip,${HEADER}`, 'log:1:1: this row holds values, but stands above the header'],
  ['addr 0x14 expected 0x00 actual 0x04\n0x15,0x00,0x04', 'log:1:1: this line has its values between words'],
  ['1F.FF,F7\n1E,FF,F7', 'log:1:1: a log of 2 columns is unclear'],
  [`${HEADER}0x1,0x0,0x4\naddress,actual,expected\n0x1,0x4,0x0`, 'log:3:1: this header has other columns'],
  ['actual expected address\n0x4,0x0,0x14', 'log:1:1: this line names the columns in another order'],
  ['# got,want,where\n0x4,0x0,0x14', 'log:1:3: this line names the columns in another order'],
  ['chip address expected actual\nchip 1 0x14 0x0 0x4', 'log:2:17: this cell has no heading'],
  ['Test Name Addr Exp Act Mask\nmarch 0x14 0x0 0x4 0xff', 'log:1:1: this header has 6 words'],
  [`cycle,${HEADER}1,004,0x14,0x0,0x4`, 'log:2:16: this cell has no heading'],
  ['Address (bytes),expected,actual\n0x14,0x0,0x4', 'log:1:1: these addresses count bytes'],
  ['byte_address,expected,actual\n0x14,0x0,0x4', 'log:1:1: these addresses count bytes'],
  ['address,expected,actual,note\n0x1,0x0,0x4,"\n0x2,0x0,0x4,"', 'log:2:13: a quote on this line is closed only'],
  [`${HEADER}Total,3`, 'log:2:1: this is a row of totals, but there are no rows above it'],
  [`chip,${HEADER}A,0x1,0,4\nTotal,1,0,4`, 'log:3:1: this is a row of totals'],
  [`${HEADER}0x14,ff,0b101`, 'log:2:9: the actual word "0b101" could be binary or hexadecimal'],
  [`${HEADER}0a,0b00,0b10`, 'could be binary or hexadecimal'],
  [`${HEADER}0x14,0x0,0100b`, 'could be binary or hexadecimal'],
  [`${HEADER}0x14,0x0,0b101`, 'could be binary or hexadecimal', 'hex'],
  [`${HEADER}14,0000000000000000,0000000000000100`, 'the actual word looks binary', 'hex'],
])('the log %j is not misread', (text, message, radix) => {
  expect(() => wide(text, radix)).toThrow(message);
});

test.each([
  '# address,expected,actual',
  'Address[5:0] Expected[15:0] Actual[15:0]',
  `Lot 7\n${HEADER}# 0 failures in 640 operations`,
])('%j is a log of no failures', (text) => {
  expect(wide(text)).toEqual([]);
});
