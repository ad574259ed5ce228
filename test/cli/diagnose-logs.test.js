import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bistlab, folderWith, json, ROOT, refusal } from '../support/cli.js';
import { slow, some } from '../support/effort.js';

const cwd = join(ROOT, 'test/fixtures/logs');
const byte = (from) => Array.from({ length: 8 }, (_, at) => from + at);
const data = (kind, dataBits, more) => ({ kind, dataBits, addressBits: [], ...more });
const address = (...addressBits) => ({ kind: 'address-line', dataBits: [], addressBits });
const cell = (at, bit) => data('cell', [bit], { place: expect.stringContaining(`${at} `) });

test.each(
  some([
    ['memtester.log', 'memtester', 11, cell('0x25b0', 1)],
    ['u-boot-quick.log', 'u-boot', 31, data('data-line', [23], { finding: 'Data bit 23 is stuck at 0.' })],
    ['u-boot-alternative.log', 'u-boot', 64, address(5)],
    ['litex.log', 'litex', 63, data('lane', byte(0))],
    ['memtest86plus.log', 'memtest86+', 79, address(5)],
    ['stressapptest.log', 'stressapptest', 29, data('data-line', [59], { finding: 'Data bit 59 is stuck at 1.' })],
    ['memtest86.log', 'memtest86', 75, data('data-line', [4], { finding: 'Data bit 4 fails now and then.' })],
    ['labelled.log', 'labelled', 31, data('data-line', [4, 5], { finding: expect.stringContaining('both read 1') })],
  ]),
)('%s has one cause, and a warning for its cut line', (file, format, failures, cause) => {
  const result = json(['diagnose', file], { cwd });
  expect(result).toMatchObject({ format, failures, causes: [cause], unexplained: [] });
  expect(result.warnings.filter((warning) => /^line \d+: .*cut off/.test(warning))).toHaveLength(1);
});

test("memtester's Stuck Address test alone names no line and no cell", () => {
  const { failures, causes } = json(['diagnose', 'memtester-alias.log'], { cwd });
  expect(failures).toBe(2);
  expect(causes).toMatchObject([
    { ...address(), finding: expect.stringContaining('address or data line is suspected') },
  ]);
});

test('a passing run has no cause, and totals alone are refused with the way to get the lines', () => {
  expect(json(['diagnose', 'passing.log'], { cwd })).toMatchObject({ format: 'memtester', failures: 0, causes: [] });
  expect(refusal(['diagnose', 'totals-only.log'], { cwd })).toMatch(/no line says where.*MEMTEST_DATA_DEBUG/);
});

test.each(
  some([
    ['line-lost.csv', '64x8', 127, [data('data-line', [4], { match: 'partial' })]],
    ['extra-cell.csv', '64x8', 129, [{ ...address(2), failures: 128 }, cell('0x29', 6)]],
    ['three-passes.csv', '64x8', 6, [{ ...cell('0x17', 1), match: 'exact', failures: 6 }]],
    ['run-time.csv', '4Kx32', 12, [cell('0xc00', 2)]],
    ['intermittent.csv', '64x8', 10, [data('data-line', [3], { match: 'partial' })]],
    ['two-address-lines.csv', '64x8', 192, [address(1, 4)]],
    ['dead-chip.csv', '64x32', 192, [data('lane', byte(16))]],
    [
      'shared-pins.csv',
      '256x1',
      768,
      [{ ...address(1, 2, 5, 6), doubts: [expect.stringContaining('one short between two pins')] }],
    ],
    ['bank-bit.csv', '96x8', 64, [data('lane', [3], { place: 'bit 3 of words 0x20 to 0x3f' })]],
    [
      'byte-addresses.csv',
      '64x32 --base 0x20000000 --byte-addresses',
      3,
      [data('cell', [7], { place: '0x200000a8 (word 0x2a) bit 7' })],
    ],
  ]),
)('%s of March C- on %s', (file, memory, failures, causes) => {
  const result = json(['diagnose', file, '--test', 'March C-', '--memory', ...memory.split(' ')], { cwd });
  expect(result).toMatchObject({ format: 'csv', failures, causes, unexplained: [], warnings: [] });
});

test('the answer begins with what is broken, and ends with the map', () => {
  const lines = bistlab(['diagnose', '-'], { input: readFileSync(join(cwd, 'memtester.log'), 'utf8') })
    .stdout.trimEnd()
    .split('\n');
  expect(lines[0]).toBe('A cell is bad: bit 1 of the word at 0x25b0.');
  expect(lines.at(-1)).toBe(`  0x25b0   ${'........  '.repeat(7)}......1.`);
});

test('a log in UTF-16 that is too large to decode whole reads like a small one', () => {
  const progress = 'Pattern 00000000  Writing...  Reading...\r\n'.repeat(60_000);
  const text = `\ufeff${progress}${readFileSync(join(cwd, 'u-boot-quick.log'), 'utf8')}`;
  const folder = folderWith({ 'wide.log': Buffer.from(text, 'utf16le') });
  expect(json(['diagnose', 'wide.log'], { cwd: folder })).toMatchObject({ failures: 31, causes: [{ dataBits: [23] }] });
});

test.each(
  some([
    [['--test', 'March C-'], '--test needs --memory'],
    [['--spare-rows', '1'], 'a repair needs --memory'],
    [['--backgrounds', 'solid'], '--backgrounds needs --test'],
    [['--mux', '2'], '--mux needs --memory'],
    [['--base', '20g'], 'It must be an address'],
    [['--test', 'March C-', '--memory', '64x32'], 'give --base or --byte-addresses'],
    [['--memory', '64x12', '--byte-addresses'], '--byte-addresses needs words of whole bytes'],
  ]),
)('%j is refused', (flags, message) => {
  expect(refusal(['diagnose', 'byte-addresses.csv', ...flags], { cwd })).toContain(message);
});

function reportOf(...words) {
  const folder = folderWith({});
  bistlab(['diagnose', ...words, '--html', 'report.html'], { cwd: folder });
  return readFileSync(join(folder, 'report.html'), 'utf8');
}

slow('the report opens with the finding and a key, and ties a cell to its mark and its repair', () => {
  const log = join(ROOT, 'examples/row-and-cell.csv');
  const page = reportOf(log, '--test', 'March C-', '--memory', '64x8', '--spare-rows', '1', '--spare-columns', '1');
  expect(page).toMatch(/"headline">Row 5, .* is stuck at 0\..*<h2>Key<\/h2>.*<h2>Plots/s);
  const key = page.slice(page.indexOf('<h2>Key'), page.indexOf('<h2>Plots'));
  for (const code of ['exact', 'WDF', 'CFid', 'dCFds', 'Needs']) expect(key).toContain(`<dt>${code}</dt>`);
  expect(page).toMatch(/<td>word 0x2a bit 3<\/td>.*<td>row 21, column 6<\/td><td>column 6<\/td>/);
  expect(page).toMatch(/paint-order="stroke">2<\/text>/);
});

test('the report lists every cause, however many there are', () => {
  const lines = Array.from(
    { length: 250 },
    (_, at) =>
      `addr 0x${(at * 977).toString(16)} expected 0x${'0'.repeat(8)} got 0x${(2 ** (at % 32)).toString(16).padStart(8, '0')}`,
  );
  const page = reportOf(join(folderWith({ 'cells.log': lines.join('\n') }), 'cells.log'));
  expect(page).toContain('Cells are bad in 250 separate places');
  expect(page.match(/<td>word 0x[\da-f]+ bit \d+<\/td>/g)).toHaveLength(250);
});
