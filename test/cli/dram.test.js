import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { Random } from '../../src/base/random.js';
import { parseDevice } from '../../src/dram.js';
import { parseTraceLine, scanPlainLine } from '../../src/memory/dram/trace.js';
import { DDR3_SOURCE } from '../memory/dram/support.js';
import { bistlab, folderWith, json, refusal } from '../support/cli.js';
import { some } from '../support/effort.js';

test('verify grades the eight tests, or the given ones with either checker', () => {
  const totals = (...words) =>
    json(['dram', 'verify', ...words]).results.map((each) => [each.test.name, each.detected, each.total]);
  expect(totals().map(([, detected]) => detected)).toEqual([26, 23, 23, 18, 18, 10, 13, 11]);
  expect(totals('mats++', '--checker', 'every-read')).toEqual([['MATS++', 16, 26]]);
  expect(totals('up(rd,wdc); up(rdc)')[0].slice(1)).toEqual([10, 26]);
});

test('run exits with 1 only when the memory failed, and logs events and commands', () => {
  const cwd = folderWith({ 'faults.tsv': 'SAF\t0x27\t0\n', 'ones.trc': '0x0 write ffffffffffffffff\n' });
  expect(json(['dram', 'run', '--flip', '0x27@3000'])).toMatchObject({ passed: true, verdict: 'corrected' });
  const words = ['dram', 'run', '--trace', 'ones.trc', '--inject', 'faults.tsv', '--log', 'log', '--commands', 'bus'];
  const result = json(words, { status: 1, cwd });
  expect(result).toMatchObject({
    verdict: 'hard-fault',
    events: [{ difference: '0x4f' }, {}, { kind: 'test-failed' }],
  });
  expect(readFileSync(join(cwd, 'log'), 'utf8')).toMatch(/^cycle,event,detail\n\d+,mismatch,/);
  expect(readFileSync(join(cwd, 'bus'), 'utf8')).toMatch(/^\d+,WR,0,0,0,0,0$/m);
});

test('a trace may be long, gzipped, piped, UTF-16 or without its last line break', () => {
  const text = Array.from(
    { length: 6000 },
    (_, at) => `0x${(8 * at).toString(16)} ${at % 3 ? 'P_MEM_RD' : 'BOFF'} ${at}`,
  ).join('\r\n');
  for (const input of [gzipSync(text), Buffer.from(`\ufeff${text}`, 'utf16le')])
    expect(json(['dram', 'run', '--trace', '-'], { input })).toMatchObject({ reads: 4000, writes: 2000, pending: 0 });
  expect(refusal(['dram', 'run', '--trace', '-'], { input: gzipSync(text).subarray(0, 500) })).toMatch(
    /cannot read <stdin>/,
  );
});

test('the three trace formats are told apart by their commands', () => {
  const read = (text) => parseTraceLine(text, 't', 1, 128);
  expect(read('0x2000D5C0 IFETCH  30')).toEqual({ kind: 'read', address: 0x2000d5c0, cycle: 30 });
  expect(read('0xffffffffffffffff\tP_MEM_WR 7')).toEqual({ kind: 'write', address: 2n ** 64n - 1n, cycle: 7 });
  expect(read('0x40 write 00000000000000012').data).toBe(1n + (2n << 64n));
  expect(() => read('0x40 READ')).toThrow('t:1:10: READ takes a cycle');
  expect(() => read('40 READ 1')).toThrow('t:1:1: the address must be 0x');
  expect(() => read(`0x40 write ${'f'.repeat(33)}`)).toThrow('wider than a burst');
});

test('the quick reader of plain lines agrees with the full one, or leaves the line to it', () => {
  const random = new Random(3);
  const pieces = [
    ['0x', '0x', '0x', '0X', ' 0x', ''],
    ['0', 'aF9', '1fffffffffffff', 'ffffffffffffffff', '00000000000000001', '', 'g', '1@'],
    [' ', ' ', '   ', '\t', ''],
    ['READ', 'WRITE', 'P_MEM_RD', 'BOFF', 'P_LOCK_WR', 'READS', 'read', ''],
    [' ', ' ', '  ', ''],
    ['0', '30', '99999999999', '100000000000', '', '3a', '-1'],
    ['', '', '', ' ', ' # note', ' 4'],
  ];
  let taken = 0;
  for (let trial = 0; trial < 20_000; trial++) {
    const line = pieces.map((choices) => random.pick(choices)).join('');
    const record = scanPlainLine(`7\n${line}\nREAD 5`, 2, 2 + line.length);
    if (!record) continue;
    taken++;
    expect(record, line).toEqual(parseTraceLine(line, 't', 1, 64, expect.unreachable));
  }
  expect(taken).toBeGreaterThan(100);
});

test('a bad or missing key names the file, line and key, and an unknown one is a warning', () => {
  const edited = (from, to) => ({ name: 'd.ini', text: DDR3_SOURCE.text.replace(from, to) });
  expect(() => parseDevice(edited('CL=7', 'CL = seven'))).toThrow(
    /^d.ini:12:6: CL must be a whole number .* not "seven"/,
  );
  expect(() => parseDevice(edited('tRP=7', ''))).toThrow(/^d.ini:\d+: the file ends without the key tRP/);
  const cwd = folderWith({ 'd.ini': `tRDC=3\n${DDR3_SOURCE.text}` });
  const { status, stderr } = bistlab(['dram', 'run', '--device', 'd.ini', '--cycles', '100'], { cwd });
  expect([status, stderr]).toEqual([0, expect.stringContaining('warning: d.ini:1: unknown key tRDC is ignored')]);
});

test.for(
  some([
    [['--trace', 'bad.trc'], /^bad.trc:2:6: unknown command "WRIET"; did you mean "WRITE"/],
    [['--trace', 'none.trc'], /cannot read none.trc: there is no such file/],
    [['--trace', 'empty.trc'], /empty.trc has no transactions/],
    [['--inject', 'row.csv'], /row.csv:1: the DRAM takes faults of single and coupled cells/],
    [['--megabytes', '3'], /3 MiB cannot be built from this device/],
    [['--flip', '0x200000@5'], /bit address of a soft error must be a whole number from 0 to 2,097,151/],
  ]),
)('run refuses %j', ([words, message]) => {
  const cwd = folderWith({ 'bad.trc': '0x0 READ 1\n0x40 WRIET 2\n', 'empty.trc': '', 'row.csv': 'row,3,0\n' });
  expect(refusal(['dram', 'run', ...words], { cwd })).toMatch(message);
});

test('a run in which nothing completes is no pass, and a run without a check claims no health', () => {
  expect(json(['dram', 'run', '--cycles', '3'], { status: 1 })).toMatchObject({ passed: false, tested: false });
  expect(bistlab(['dram', 'run', '--cycles', '100']).stdout).toContain('Verdict: none');
});

test('a trace that is cut short, and a fault that lies idle, are reported', () => {
  const cwd = folderWith({ 't.trc': '0x0 READ 0\n0x0 READ 99\n', 'f.tsv': 'SAF\t0x27\t0\n' });
  const run = (...words) => bistlab(['dram', 'run', '--trace', 't.trc', ...words], { cwd });
  expect(run('--cycles', '99').stderr).toContain('before the end of t.trc');
  expect(run('--cycles', '100').stderr).toBe('');
  expect(run('--inject', 'f.tsv').stdout).toContain('1 injected fault lay idle');
  expect(JSON.parse(run('--inject', 'f.tsv', '--json').stdout)).toMatchObject({ passed: true, escaped: true });
});
