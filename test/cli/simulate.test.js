import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bistlab, folderWith, json, refusal } from '../support/cli.js';

const FAULTS = 'SAF\t0x2b\t0\nSAF\t0x48\t1\n';
const SMALL = ['simulate', 'March C-', '--memory', '16x8'];
const INJECTED = [...SMALL, '--inject', 'f'];
const FAILURES = [
  [35, 1, 9, '0x00', '0x01'],
  [59, 2, 5, '0xff', '0xf7'],
  [93, 3, 9, '0x00', '0x01'],
  [133, 4, 5, '0xff', '0xf7'],
  [154, 5, 9, '0x00', '0x01'],
];

test('two stuck cells give exactly five failures, in the JSON, the log and the map', () => {
  const cwd = folderWith({ f: FAULTS });
  const result = json([...INJECTED, '--log', 'log', '--map', 'map'], { cwd, status: 1 });
  expect(result).toMatchObject({ passed: false, operations: 160, failed: 5 });
  expect(result.failures).toEqual(
    FAILURES.map(([cycle, element, address, expected, actual]) => ({ cycle, element, address, expected, actual })),
  );
  const lines = FAILURES.map((row) => `${row.with(2, `0x${row[2]}`)}\n`);
  expect(readFileSync(join(cwd, 'log'), 'utf8')).toBe(`cycle,element,address,expected,actual\n${lines.join('')}`);
  expect(readFileSync(join(cwd, 'map'), 'utf8')).toContain('5 failing reads');
  expect(readdirSync(cwd).sort()).toEqual(['f', 'log', 'map']);
});

test('a UTF-16 file with a title and semicolons reads as the clean one', () => {
  const f = Buffer.from('\ufeffFaults;;\r\n"SAF";"0X2B";0\r\nSAF;0X48;1\r\n', 'utf16le');
  const { failures } = json(INJECTED, { cwd: folderWith({ f }), status: 1 });
  expect(failures.map(Object.values)).toEqual(FAILURES);
});

test('a good memory passes quietly, and several runs add a column to the log', () => {
  const cwd = folderWith();
  const result = bistlab([...SMALL, '--starts', '0,4', '--log', 'log'], { cwd });
  expect(result).toMatchObject({ status: 0, stderr: '', stdout: expect.stringContaining('in 320 operations') });
  expect(readFileSync(join(cwd, 'log'), 'utf8')).toBe('cycle,element,address,expected,actual,run\n');
});

test('a run that is refused says how long it would take, and leaves the old log as it was', () => {
  const cwd = folderWith({ log: 'old' });
  expect(refusal(['simulate', 'GALPAT', '--memory', '32Mx32', '--log', 'log'], { cwd })).toMatch(/about .*--force/);
  expect([readdirSync(cwd), readFileSync(join(cwd, 'log'), 'utf8')]).toEqual([['log'], 'old']);
});

test('an output may not replace an input or another output, under any name', () => {
  const cwd = folderWith({ f: FAULTS });
  symlinkSync('f', join(cwd, 'link'));
  expect(refusal([...INJECTED, '--log', 'link'], { cwd })).toContain('is an input');
  expect(refusal([...INJECTED, '--log', 'out', '--map', './out'], { cwd })).toContain('two outputs');
  expect(refusal([...INJECTED, '--map', 'none/out'], { cwd })).toContain('no such folder');
  expect([readdirSync(cwd).sort(), readFileSync(join(cwd, 'f'), 'utf8')]).toEqual([['f', 'link'], FAULTS]);
});

test('--radix without a fault file is refused', () => {
  expect(refusal([...SMALL, '--radix', 'hex'])).toContain('--inject');
});
