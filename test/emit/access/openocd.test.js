import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { some } from '../../support/effort.js';
import { requireTools } from '../../support/tools.js';
import { openocd, playSvf } from './openocd.js';
import { failuresOf, memory, standInDesign, unit } from './stand-ins.js';

beforeEach((context) => requireTools(context, 'iverilog', 'openocd'));

const program = { size: 4, lines: [{ code: 0x52, text: 'w0' }] };
const wide = memory({ bits: 70, name: 'odd {name} $x "[y]' });
const design = standInDesign({ kind: 'jtag', idcode: 0x2badc0df }, [
  unit([memory(), memory({ logs: false })], { program }),
  unit([wide], { program, isRemote: true, runs: 2 }),
]);

describe('run.svf', () => {
  it.each([
    ['slow', 300],
    ['four times as fast as the slowest clock', 13],
  ])('passes on good memories with a TCK that is %s', async (_, tckHalfPeriod) => {
    const { status, output } = await playSvf(design, { tckHalfPeriod, otherHalfPeriod: 52 });
    expect([status, output]).toEqual([0, expect.stringContaining('programmed successfully')]);
  });

  it.each([
    ['a bad memory', 'broken = 4;'],
    ['a test that never ends', 'other_runs = 0;'],
    ['a system that stays in reset', 'rst_n = 0;'],
    ['a clock that stands', 'force clk = 0;'],
  ])('fails on %s', async (_, before) => {
    const { status, output } = await playSvf(design, { before });
    expect([status, output]).toEqual([1, expect.stringContaining('tdo check error')]);
  });
});

describe('the OpenOCD script', () => {
  const script = ['-f', 'mbist_openocd.tcl'];
  const set = (setting) => ['-c', `set ${setting}`];
  const HEADER = 'element,address,expected,actual,run';

  it('passes on good memories, and leaves logs with no failure', async () => {
    const { status, output, cwd } = await openocd(design, script);
    expect([status, output]).toEqual([0, expect.stringMatching(/memory 0, core.bank\[1].ram: passed.*^PASS$/ms)]);
    expect(readFileSync(join(cwd, 'mbist_fail_0.csv'), 'utf8')).toBe(`${HEADER}\n`);
  });

  it('saves wide words, and says when it has cut a log short', async () => {
    const options = { before: 'broken = 6;', tckHalfPeriod: 9 };
    const { status, output, cwd } = await openocd(design, [...set('BIST_MAX_FAILURES 3'), ...script], options);
    expect([status, output]).toEqual([1, expect.stringMatching(/memory 1.*failed.*3 of 4 failures saved.*^FAIL$/ms)]);
    const rows = failuresOf(wide, 2).map(({ element, address, expected, actual }) =>
      [element, ...[address, expected, actual].map((value) => `0x${value.toString(16)}`), 0].join(),
    );
    expect(readFileSync(join(cwd, 'mbist_fail_2.csv'), 'utf8').split('\n')).toEqual([HEADER, ...rows.slice(0, 3), '']);
  });

  it('runs on a TAP that the user has declared, and notices a wrong instruction', async () => {
    const chain = ['-c', 'transport select jtag; jtag newtap soc cpu -irlen 4', ...set('BIST_TAP soc.cpu')];
    expect((await openocd(design, [...chain, ...script])).status).toBe(0);
    const { status, output } = await openocd(design, [...chain, ...set('BIST_INSTRUCTION 7'), ...script]);
    expect([status, output]).toEqual([1, expect.stringContaining('is not in the scan chain')]);
  });

  it.each(
    some([
      ['other_runs = 0;', /the test did not end within 1 s/],
      ['rst_n = 0;', /the registers do not answer/],
      ['force tdo = 1;', /the IDCODE is 0xffffffff, and this script is for 0x2badc0df/],
    ]),
  )('fails, and says why, after %s', async (before, message) => {
    const { status, output } = await openocd(design, [...set('BIST_TIMEOUT 1'), ...script], { before });
    expect([status, output]).toEqual([1, expect.stringMatching(message)]);
  });
});
