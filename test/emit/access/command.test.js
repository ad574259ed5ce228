import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { bistlab, folderWith, json } from '../../support/cli.js';
import { slow, some } from '../../support/effort.js';
import { requireTools } from '../../support/tools.js';
import { workbench } from '../../support/verilog.js';
import { emitted, headerValues, session } from './drivers.js';
import { openocd, playSvf } from './openocd.js';

// The ports before real controllers and collars, as the command line writes them.

beforeEach((context) => requireTools(context, 'iverilog', 'gcc', 'verilator', 'yosys', 'openocd'));

const WITH_SPARES = {
  module: 'spared',
  words: 16,
  bits: 8,
  mux: 2,
  ports: [{ clock: 'CK', enable: 'EN', write: 'WE', address: 'A', dataIn: 'D', dataOut: 'Q', spareWrite: 'SW' }],
  spares: { rows: 1, columns: 1 },
};
const INPUTS = {
  'two.csv': 'SA1,0x16\nSA0,0x63\n',
  'wide.csv': 'SA1,0x2f\nSA0,0x63\n',
  'first.csv': 'SA1,0x2\n',
  'masked.json': JSON.stringify({
    ...WITH_SPARES,
    ports: [{ ...WITH_SPARES.ports[0], spareWrite: undefined, mask: 'M', maskBits: 4 }],
    spares: undefined,
  }),
  'spared.json': JSON.stringify(WITH_SPARES),
};
const STATUS = 'show("status", `STATUS);';
const KEEPING = `put(\`COMMAND, \`COMMAND_START | \`COMMAND_KEEP_REPAIR); settle; ${STATUS}`;

function designOf(kind, flags, test = 'March C-') {
  const cwd = folderWith(INPUTS);
  const result = json(['emit', 'verilog', test, '--access', kind, ...flags.split(' '), '--out', 'rtl'], { cwd });
  const files = result.files.map((path) => ({ name: basename(path), text: readFileSync(join(cwd, path), 'utf8') }));
  const isPlain = files.some(({ name }) => name === 'mbist_ram.v');
  return {
    ...emitted(kind, files, result.top, isPlain ? { mbist_ram: '' } : {}),
    own: result.sources.map((path) => basename(path)),
  };
}

/** The rows of a fail log, without their cycles. */
function rowsOf(path) {
  const [header, ...rows] = readFileSync(path, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));
  const fields = ['element', 'address', 'expected', 'actual', 'run'];
  return rows.map((cells) => fields.map((field) => BigInt(cells[header.indexOf(field)] ?? 0)));
}

function simulatedLog(flags, test = 'March C-') {
  const cwd = folderWith(INPUTS);
  expect(bistlab(['simulate', test, ...flags.split(' '), '--log', 'log.csv'], { cwd }).status).toBe(1);
  return rowsOf(join(cwd, 'log.csv'));
}

function logOf({ element, address, expected, actual, run }) {
  return element.map((each, at) => [each, address[at], expected[at], actual[at], run[at]]);
}

describe.each([
  ['apb', '--pipeline 2 --latency 2', {}],
  ['wishbone', '--reset sync', {}],
  ['jtag', '--latency 0', { tckHalfPeriod: 11 }],
  ['jtag', '--reset sync --pipeline 1', { tckHalfPeriod: 409 }],
])('--access %s %s', (kind, more, clocks) => {
  slow('is clean, and passes a good memory before and after an abort', () => {
    const design = designOf(kind, `--memory 200x8 --programmable --program-size 10 ${more}`);
    workbench(design.files).lint(...design.own);
    workbench(design.files).synthesise(...design.own);
    const aborted = 'put(`COMMAND, `COMMAND_START); put(`COMMAND, `COMMAND_ABORT); settle;';
    const { status } = session(design, `test; ${STATUS} ${aborted} ${STATUS} test; ${STATUS}`, clocks);
    expect(status).toEqual(['DONE PASS', 'ABORTED', 'DONE PASS']);
  });

  slow('gives the log that the simulator writes', () => {
    const flags = '--memory 6x40 --inject wide.csv --backgrounds solid,checkerboard';
    const shown = session(designOf(kind, `${flags} ${more}`, 'MATS+'), 'show_log(0);', clocks);
    expect(logOf(shown)).toEqual(simulatedLog(flags, 'MATS+'));
    expect(shown.count).toEqual([BigInt(shown.element.length)]);
  });
});

describe('the registers', () => {
  slow('have the same offsets in the data sheet as in the header', () => {
    const { files } = designOf('apb', '--memory 16x40 --spare-words 8 --programmable');
    const header = headerValues(files);
    const rows = [...files.find(({ name }) => name === 'mbist.md').text.matchAll(/^\| `(0x\w+)` \| (\w+) \|/gm)];
    expect(rows).toHaveLength(15);
    for (const [, offset, name] of rows) expect(Number(offset), name).toBe(header[name]);
  });

  slow('load a longer test, whose log is then that test’s', () => {
    const flags = '--memory 16x8 --inject two.csv';
    const cwd = folderWith();
    const [file] = json(['emit', 'program', 'March SS', '--out', '.'], { cwd }).files;
    const codes = readFileSync(join(cwd, file), 'utf8').match(/^[\da-f]{2}/gm);
    const load = codes.map((code, at) => `put(\`PROGRAM + ${4 * at}, 'h${code});`).join('');
    const shown = session(designOf('wishbone', `${flags} --programmable`, 'MATS+'), `${load} show_log(0);`);
    expect(logOf(shown)).toEqual(simulatedLog(flags, 'March SS'));
  });

  it.each(
    some([
      ['apb', '--memory 16x8 --spare-words 8'],
      ['wishbone', '--memory spared.json'],
      ['jtag', '--memory spared.json --reset sync'],
    ]),
  )('save a repair, and restore it after a reset, with --access %s %s', (kind, flags) => {
    const eachWord = 'for (n = 0; n < `REPAIR_WORDS; n = n + 1)';
    const shown = session(
      designOf(kind, `${flags} --inject two.csv`),
      `show_log(0); ${STATUS} show("repaired", \`REPAIRED);
      ${eachWord} begin transfer(0, \`REPAIR + 4 * n, 0); fuses[n] = value; end
      reset; show("repaired", \`REPAIRED); ${KEEPING}
      ${eachWord} begin put(\`REPAIR + 4 * n, fuses[n]); settle; end
      show("repaired", \`REPAIRED); ${KEEPING}`,
      { more: 'reg [31:0] fuses [0:3];' },
    );
    expect(logOf(shown)).toEqual(simulatedLog('--memory 16x8 --inject two.csv'));
    expect(shown.repaired).toEqual([1n, 0n, 1n]);
    expect(shown.status).toEqual(['DONE PASS', 'DONE FAIL CAPTURED', 'DONE PASS']);
  });

  slow('give the verdict of a signature, and no log', () => {
    const test = '{up(ra, w~a); up(r~a, wa); down(ra, w~a); down(r~a, wa)}';
    const fill = 'force mem_rdata = 1; test; release mem_rdata;';
    const design = designOf('apb', '--memory 16x8', test);
    expect(design.files.find(({ name }) => name.endsWith('.h')).text).not.toContain('FAILURE_ADDRESS');
    expect(session(design, `test; ${STATUS} ${fill} ${STATUS}`).status).toEqual(['DONE PASS', 'DONE FAIL']);
  });
});

describe('OpenOCD', () => {
  const diagnose = (cwd, log) => json(['diagnose', join(cwd, log), '--test', 'March C-', '--memory', '16x8']);

  slow('passes a good macro with run.svf, at the fastest TCK that the file allows', async () => {
    const design = designOf('jtag', '--memory 256x8 --macro ihp-sg13g2 --programmable --test-mask');
    const { status, output } = await playSvf(design, { tckHalfPeriod: 13 });
    expect(status, output).toBe(0);
  });

  slow('fails a bad memory with run.svf, and saves a log in which diagnose finds the faults', async () => {
    const flags = '--memory 16x8 --inject two.csv';
    const design = designOf('jtag', flags);
    expect(await playSvf(design)).toMatchObject({ status: 1, output: expect.stringContaining('tdo check error') });
    const { status, cwd } = await openocd(design, ['-f', 'mbist_openocd.tcl']);
    expect(status).toBe(1);
    expect(rowsOf(join(cwd, 'mbist_fail.csv'))).toEqual(simulatedLog(flags));
    const { causes } = diagnose(cwd, 'mbist_fail.csv');
    const found = causes.map(({ place, candidates }) => `${place}: ${candidates[0].name}`);
    expect(found).toEqual(['word 0x2 bit 6: SA1', 'word 0xc bit 3: SA0']);
  });

  slow('keeps the failures of the mask test out of the log for diagnose', async () => {
    const design = designOf('jtag', '--memory masked.json --test-mask --inject first.csv');
    const { output, cwd } = await openocd(design, ['-f', 'mbist_wrapper_openocd.tcl']);
    expect(output).toContain('6 of 6 failures saved, 3 of them in the extra log');
    expect(diagnose(cwd, 'mbist_wrapper_fail.csv').causes.map(({ place }) => place)).toEqual(['word 0x0 bit 2']);
    expect(rowsOf(join(cwd, 'mbist_wrapper_fail-extra.csv'))).toHaveLength(3);
  });

  slow('passes a repaired memory, and still saves its failures', async () => {
    const design = designOf('jtag', '--memory spared.json --inject two.csv');
    expect((await playSvf(design, { tckHalfPeriod: 13 })).status).toBe(0);
    const { status, output, cwd } = await openocd(design, ['-f', 'mbist_wrapper_openocd.tcl']);
    expect([status, output]).toEqual([0, expect.stringContaining('memory: repaired')]);
    expect(rowsOf(join(cwd, 'mbist_wrapper_fail.csv'))).toEqual(simulatedLog('--memory 16x8 --inject two.csv'));
  });
});
