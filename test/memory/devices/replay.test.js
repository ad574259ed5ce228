import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/base/random.js';
import { designFiles } from '../../../src/emit/devices/files.js';
import { replayDesign } from '../../../src/emit/devices/replay/design.js';
import { memoryOf } from '../../../src/memory/array/geometry.js';
import { campaign, deviceCampaign, faultListOf } from '../../../src/memory/campaign/campaign.js';
import { arrayPopulations } from '../../../src/memory/campaign/populations.js';
import { replay } from '../../../src/memory/devices/replay/replay.js';
import { diagnose } from '../../../src/memory/diagnose/diagnose.js';
import { parseFailLog } from '../../../src/memory/diagnose/fail-log.js';
import { findCatalogueTest } from '../../../src/memory/march/catalogue.js';
import { simulate } from '../../../src/memory/simulate/ram.js';
import { simulateDevice } from '../../../src/memory/simulate/simulate.js';
import { COMMAND, folderWith } from '../../support/cli.js';
import { faultsIn, isCleanHardware, passesInIcarus } from '../../support/devices.js';
import { slow, some } from '../../support/effort.js';
import { requireTools } from '../../support/tools.js';
import { workbench } from '../../support/verilog.js';

const build = (test, memory, options) => replay(findCatalogueTest(test), memoryOf(memory), options);
const run = (device, text) => simulateDevice(device, faultsIn(device, { ram: text }));
const bistlab = (cwd, ...words) => spawnSync(process.execPath, [COMMAND, ...words], { cwd, encoding: 'utf8' });

const TWO_STUCK = 'SAF,43,0\nSAF,72,1';
const FIVE = [
  [35, 9, 0x00n, 0x01n],
  [59, 5, 0xffn, 0xf7n],
  [93, 9, 0x00n, 0x01n],
  [133, 5, 0xffn, 0xf7n],
  [154, 9, 0x00n, 0x01n],
].map(([cycle, address, expected, actual]) => ({ cycle, address, expected, actual }));
const TWO_CAUSES = ['word 0x5 bit 3', 'word 0x9 bit 0'];

describe('replay', () => {
  it.each([0, 1, 3])('maps five failures, with the counter at the failing cycle, at a lag of %i', (lag) => {
    const { operations, failures, findings } = run(build('March C-', '16x8', { lag }), TWO_STUCK);
    expect([operations, findings.passes]).toEqual([160, 11]);
    expect(failures).toMatchObject(FIVE);
    expect(findings.observations).toMatchObject([
      ...FIVE.map(({ cycle }) => ({ outcome: 'captured', counter: cycle, stopCycle: cycle + lag })),
      { observe: 6, outcome: 'no such failure', fails: 5 },
    ]);
  });

  it('stops in the cycles 38, 62, 96, 136 and 157 at a lag of 3, and never for a sixth failure', () => {
    const results = [1, 2, 3, 4, 5, 6].map((observe) => run(build('March C-', '16x8', { lag: 3, observe }), TWO_STUCK));
    expect(results.map(({ findings }) => findings.observations[0].stopCycle)).toEqual([38, 62, 96, 136, 157, null]);
    expect(results.map(({ failures }) => failures)).toMatchObject([...FIVE.map((failure) => [failure]), []]);
    expect(results[5].passed).toBe(false);
  });

  it('stops in cycle 482,569 for a 27th failure in cycle 482,566', () => {
    // All 14 words fail in element 2. Element 4 starts in cycle 7 * 65,535 + 1, and reads the 13th of them 23,820 later.
    const words = Array.from({ length: 14 }, (_, at) => 65_534 - 11_910 - 1 + at);
    const device = build('March C-', '65535x1', { lag: 3, observe: 27 });
    const { findings } = run(device, words.map((word) => `SAF,${word},0`).join('\n'));
    expect(findings.observations).toMatchObject([{ stopCycle: 482_569, counter: 482_566, outcome: 'captured' }]);
  });

  it('does not reproduce a failure that needs the power-up state, and does not pass', () => {
    // The first w0 flips the cell. The locate pass leaves it at 1, so the next w0 is harmless.
    const { passed, failures, findings } = run(build('March C-', '16x1'), '<0w0/1/->,5');
    expect(findings.observations.map(({ outcome }) => outcome)).toEqual(['not reproduced', 'no such failure']);
    expect(findings.observations[0]).toMatchObject({
      counter: 27,
      registers: { address: 5, expected: '0x0', actual: '0x0' },
    });
    expect([passed, failures]).toEqual([false, []]);
  });

  it.each(['data-line,1,0', 'address-line,2,1', 'row,1,1', 'CFid,9,1,22,1', '<1T/0/->,7'])(
    'maps %s as a plain simulation does',
    (text) => {
      const device = build('March G', '12x4', { lag: 5, latency: 2 });
      const inject = faultsIn(device, { ram: text }).map(({ fault }) => fault);
      const { failures } = simulate(findCatalogueTest('March G'), '12x4', { inject });
      expect(failures.length).toBeGreaterThan(0);
      expect(run(device, text).failures).toMatchObject(failures);
    },
  );

  it('grades as a plain RAM is graded, or only by what it captures', async () => {
    const faults = ['SAF', 'TF', 'CFid', 'CFin', 'AF'];
    const { total, detected } = await campaign(findCatalogueTest('MATS+'), '4x2', faults, { any: 'up' });
    expect(await deviceCampaign(build('MATS+', '4x2', { observe: 1 }), faults)).toMatchObject({ total, detected });
    // March SS always shows <0w0/1/->. From a cell at 0 it does so in the first read, which then does not repeat.
    const grade = async (captured) =>
      (await deviceCampaign(build('March SS', '4x1', { observe: 1, lag: 0, latency: 0, captured }), ['<0w0/1/->']))
        .detected;
    expect([await grade(false), await grade(true)]).toEqual([4n, 0n]);
  });

  it('refuses numbers that are out of range', () => {
    expect(() => build('MATS+', '4x2', { observe: 0 })).toThrow('observe must be a whole number from 1');
    expect(() => build('MATS+', '4x2', { lag: 65 })).toThrow('lag must be a whole number from 0 to 64');
  });

  slow('writes a log that diagnose reads, and names the patent in its help', () => {
    const cwd = folderWith({ 'two.faults': 'SAF,0x2b,0\nSAF,0x48,1' });
    const common = ['March C-', '--memory', '16x8'];
    const device = ['simulate', ...common, '--device', 'replay'];
    expect(bistlab(cwd, ...device, '--inject', 'two.faults', '--log', 'map.csv').status).toBe(1);
    const { causes, unexplained } = JSON.parse(
      bistlab(cwd, 'diagnose', 'map.csv', '--test', ...common, '--json').stdout,
    );
    expect([causes.map(({ place }) => place).sort(), unexplained]).toEqual([TWO_CAUSES, []]);
    expect(bistlab(cwd, ...device, '--help').stdout).toMatch(/US 7,607,060.*2027-09-29/);
  });

  it('scans out a log in Icarus that diagnose reads', (context) => {
    requireTools(context, 'iverilog');
    const device = build('March C-', '16x8', { lag: 3 });
    const bench = workbench(designFiles(replayDesign(device), faultsIn(device, { ram: TWO_STUCK }), 'mbist'));
    const printed = bench.simulate(['mbist.v', 'mbist_ram.v', 'mbist_tb.v']);
    expect(printed.match(/(?<=STOP in cycle )\d+/g).map(Number)).toEqual([38, 62, 96, 136, 157]);
    const log = parseFailLog(
      { name: 'map.csv', text: readFileSync(join(bench.cwd, 'mbist_failures.csv'), 'utf8') },
      device.memory,
    );
    expect(log).toMatchObject(FIVE);
    const { causes, unexplained } = diagnose(log, findCatalogueTest('March C-'), '16x8');
    expect([causes.map(({ place }) => place).sort(), unexplained]).toEqual([TWO_CAUSES, []]);
  });

  it.for(
    some([
      ['March C-', { lag: 0, latency: 0 }, '<0w0/1/->,5', 'not reproduced'],
      ['MATS+', { lag: 1, latency: 0, observe: 9 }, 'SAF,0,0', 'no such failure, 1 counted'],
      ['March C-', { lag: 4, latency: 2, observe: 3 }, 'SAF,11,1', 'STOP in cycle 64, counter 60'],
      ['March G', { lag: 3, pauseCycles: 4 }, '<1T/0/->,7', 'expected 0x3, actual 0x1'],
    ]),
  )('runs %s %j in Icarus as in the model, good and with faults', ([test, options, text, shown], context) => {
    requireTools(context, 'iverilog', 'verilator', 'yosys');
    const device = build(test, '6x2', options);
    const filesFor = (faults) => designFiles(replayDesign(device), faults, 'mbist');
    expect(passesInIcarus(filesFor([]))).toContain('no such failure, 0 counted');
    isCleanHardware(filesFor([]), { lintOnly: test !== 'March G' });
    expect(passesInIcarus(filesFor(faultsIn(device, { ram: text })))).toContain(shown);
    const random = new Random(Number(process.env.TEST_SEED ?? 1), options.lag);
    const draw = (...names) => ({
      part: 0,
      fault: random.pick(arrayPopulations(faultListOf(names), device.memory)).draw(random),
    });
    // An address has only one decoder, so there is at most one such fault.
    const others = Array.from({ length: 3 }, () => draw('static', 'dynamic', 'SOF', 'DRF'));
    passesInIcarus(filesFor([draw('classic'), ...others]));
  });
});
