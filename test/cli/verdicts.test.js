import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { emitC, emitProgram, emitVerilog, parseMarch, simulate } from '../../src/index.js';
import { examine } from '../../web/jobs/array.js';
import { bistlab, folderWith, json, refusal } from '../support/cli.js';
import { some } from '../support/effort.js';

const FILES = {
  // MATS+ never reads after its last w0, so it misses a cell that cannot fall.
  'cannot-fall.csv': 'TF,0x9,1\nTF,0x22,1\n',
  'stuck.csv': 'SAF,0x9,1\n',
  'empty.txt': '# nothing\n',
  'fails.csv': 'address,expected,actual\n',
  'system.json': JSON.stringify({
    version: 1,
    memories: [
      { name: 'buffer', rows: 8, bits: 8 },
      { name: 'lookup', kind: 'cam', rows: 4, segments: 2, bits: 4 },
    ],
  }),
};
const SYSTEM = ['--device', 'system', '--memory', 'system.json'];
const NO_READ = '{any(w0); up(w1)}';

/** Runs a command with `--json` and `--html`, and again for its closing paragraph. */
function verdicts(words, status = 0) {
  const cwd = folderWith(FILES);
  const result = json([...words, '--html', 'r.html'], { cwd, status });
  const page = readFileSync(join(cwd, 'r.html'), 'utf8');
  const [html, colour] = /<section class="verdict ?(\w*)"[\s\S]*?<\/section>/.exec(page);
  return { result, html, colour, closing: bistlab(words, { cwd }).stdout.split('\n\n').at(-1) };
}

describe('a pass with injected faults', () => {
  it.each(
    some([
      ['ram', '16x4', ''],
      ['replay', '16x4', ''],
      ['cache', '16x4', 'data-both='],
      ['cascade', '128x1', 'ram0='],
      ['system', 'system.json', 'buffer='],
    ]),
  )('says that they escaped, on the device %s', (device, memory, part) => {
    const words = ['simulate', 'MATS+', '--device', device, '--memory', memory, '--inject', `${part}cannot-fall.csv`];
    const { result, html, colour, closing } = verdicts(words);
    expect(result).toMatchObject({ passed: true, escaped: true });
    for (const text of [html, closing]) expect(text).toContain('2 injected faults escaped');
    expect(colour).toBe('');
  });

  it.each(
    some([
      ['ram', [], 0, 'good'],
      ['ram', ['--inject', 'stuck.csv'], 1, 'bad'],
      ['replay', [], 0, 'good'],
      ['replay', ['--inject', 'stuck.csv'], 1, 'bad'],
    ]),
  )('is the only escape: not on %s with %j', (device, inject, status, expected) => {
    const { result, colour, closing } = verdicts(
      ['simulate', 'MATS+', '--device', device, '--memory', '16x4', ...inject],
      status,
    );
    expect([result.escaped, colour]).toEqual([false, expected]);
    expect(closing).not.toContain('escaped');
  });

  it("is an escape in Koenemann's test too, whose mask must change some cell", () => {
    const words = ['signature', 'koenemann', '1011', '--polynomial', '1+x+x^3', '--mask'];
    // The mask leaves the stuck cell alone.
    expect(json([...words, '0001', '--stuck', '1=1'])).toMatchObject({ passed: true, escaped: true });
    expect(json([...words, '0001'])).toMatchObject({ passed: true, escaped: false });
    expect(refusal([...words, '0000'])).toContain('tests none');
  });

  it('is an escape in a halving search too', () => {
    // One write to a cell that holds 0, and none back, cannot show that it does not fall.
    const test = '{up(ra,wa*); up(ra*)}';
    const words = [
      'diagnose',
      '--test',
      test,
      '--memory',
      '64x1',
      '--search',
      'search-area',
      '--inject',
      'cannot-fall.csv',
    ];
    expect(json(words, { cwd: folderWith(FILES) })).toMatchObject({ rounds: [], passed: true, escaped: true });
  });
});

describe('a pass that leaves something untested', () => {
  it.each(
    some([
      [['MATS+', ...SYSTEM], 'lookup'],
      [['cam', ...SYSTEM], 'buffer'],
      [['MATS+', '--device', 'two-port', '--memory', '16x4'], 'port B'],
      [['MATS+', '--device', 'ring', '--memory', '16x4', '--port', 'b'], 'port A'],
      [['MATS+', '--device', 'cache', '--memory', '16x4', '--no-comparator-test'], 'the tag comparators'],
      [['MATS+', '--device', 'cascade', '--memory', '16x1', '--per-half'], 'all but the first word of each half'],
      // A cascade takes two blocks, so the fifth has no partner.
      [['18', '--device', 'block-ram', '--memory', '8x36', '--copies', '5'], 'ram4'],
    ]),
  )('%j names %s, and is not green', (words, name) => {
    const { result, html, colour, closing } = verdicts(['simulate', ...words]);
    expect(result.untested).toContain(name);
    for (const text of [html, closing]) expect(text).toMatch(new RegExp(`Passed in part.*${name} untested`, 's'));
    expect(colour).toBe('');
  });

  it('is a plain pass once every memory is reached', () => {
    const { result, colour, closing } = verdicts(['simulate', 'all', ...SYSTEM]);
    expect([result.untested, colour]).toEqual([[], 'good']);
    expect(closing).toMatch(/^Passed: [^\n]*\n$/);
  });
});

describe('a test with no read', () => {
  it.each(
    some([
      [['simulate', NO_READ, '--memory', '16x4', '--log', 'log.csv']],
      [['simulate', 'GALPAT-row', '--memory', '16x4', '--mux', '1']],
      [['simulate', NO_READ, ...SYSTEM]],
      [['simulate', NO_READ, '--device', 'two-port', '--memory', '16x4', '--write-mode', 'write-first']],
      [['simulate', '{any(w0)}', '--device', 'ring', '--memory', '16x4']],
      ...['cache', 'cascade', 'replay'].map((device) => [
        ['simulate', NO_READ, '--device', device, '--memory', '16x1'],
      ]),
      [['diagnose', 'fails.csv', '--test', NO_READ, '--memory', '16x4']],
      [['emit', 'verilog', NO_READ, ...SYSTEM, '--out', 'rtl']],
      [['emit', 'c', NO_READ, '--out', 'firmware']],
    ]),
  )('is refused by %j, which leaves no file', (words) => {
    const cwd = folderWith(FILES);
    expect(refusal(words, { cwd })).toContain('has no read');
    expect(readdirSync(cwd).sort()).toEqual(Object.keys(FILES).sort());
  });

  it('is built by no emitter', async () => {
    const test = parseMarch(NO_READ);
    expect(() => emitC(test)).toThrow('has no read');
    expect(() => emitProgram(test)).toThrow('has no read');
    await expect(emitVerilog(test, '16x4')).rejects.toThrow('has no read');
  });

  it('does not pass in the library, which says why', () => {
    const unread = { passed: false, failed: 0, inconclusive: expect.stringContaining('has no read') };
    expect(simulate(parseMarch(NO_READ), '16x4')).toMatchObject(unread);
    expect(simulate({ pattern: 'GALPAT-row' }, { words: 16, bits: 4, mux: 1 })).toMatchObject(unread);
  });

  it('is still graded, at nothing', () => {
    expect(json(['coverage', NO_READ, '--faults', 'SAF']).results[0]).toMatchObject({ detected: 0, total: 2 });
  });
});

it.each([
  [['coverage', 'MATS+', '--faults', 'empty.txt']],
  [['campaign', 'MATS+', '--memory', '4x1', '--faults', 'empty.txt']],
  [['generate', '--faults', 'empty.txt']],
  [['simulate', 'MATS+', '--memory', '4x1', '--inject', 'empty.txt']],
])('%j refuses a list with no faults', (words) => {
  expect(refusal(words, { cwd: folderWith(FILES) })).toMatch(/is empty|has no faults/);
});

describe("the workbench's verdict", () => {
  const settings = {
    memory: '16x4',
    mux: '',
    scramble: '',
    bitOrder: '',
    invert: '',
    orders: '',
    starts: '',
    backgrounds: '',
  };
  const verdictOf = (test, text) =>
    examine({ settings: { ...settings, test }, file: 'fault file', text }, { report() {} }).verdict.text;

  it('names an escape, and is withheld from a test with no read', () => {
    expect(verdictOf('MATS+', FILES['cannot-fall.csv'])).toMatch(/^All 2 faults escaped/);
    expect(verdictOf(NO_READ, '')).toMatch(/^No verdict: the test has no read/);
  });
});
